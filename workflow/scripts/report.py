"""The article: one HTML file with the verdict, the figures, their claims and data, an explorer."""

import base64
import json
import re
import shlex
from pathlib import Path
from typing import Any

import jinja2
import yaml
from markupsafe import Markup, escape

from ..claims import summary
from ..claims.checks import RULES
from ..claims.evidence import CRITICAL
from ..planning.changes import SCALE
from ..report.explorer import explorers
from ..report.provenance import job_times, provenance
from . import job

_FOLDER = Path(__file__).parents[1] / "report"
_PIXELS_PER_DOT = 135 / 300


def report(spec: dict[str, Any], results: Path, images: Path) -> list[bytes]:
    """`spec` has each figure's `tables` and `timings`, the `config` files, and their `options`."""
    tables = results / "tables"
    claims = job.read_rows(results / "claims.csv")
    trials = job.read_rows(tables / "sensitivity" / "verdicts.csv")
    texts = yaml.safe_load((_FOLDER / "captions.yaml").read_bytes())
    figures, seeds = {}, set()
    for name, made in spec["tables"].items():
        panels = json.loads((tables / name / "parameters.json").read_text(encoding="utf-8"))
        seeds |= {panel["seed"] for panel in panels.values() if "seed" in panel}
        figures[name] = {
            "name": name,
            "title": _title(name, texts),
            "reading": "",
            **texts.get(name, texts["scenario"]),
            **_image(images / f"{name}.png"),
            **_data(tables / name, made + ["verdicts"] * (name == "sensitivity")),
            "claims": [row for row in claims if row["figure"] == name],
            "command": _command(name, spec["options"]),
            "panels": {p: {k: _brief(v) for k, v in own.items()} for p, own in panels.items()},
        }
    sensitivity = figures.pop("sensitivity")
    diagrams = [figure for figure in figures.values() if not figure["data"]]
    text = _template().render(
        counts=summary.counts(claims),
        doubtful=summary.doubtful(claims),
        moves=summary.moves(trials),
        untried=summary.untried(trials),
        diagrams=diagrams,
        figures=[figure for figure in figures.values() if figure["data"]],
        explorers=explorers(tables / "explorer"),
        sensitivity=sensitivity,
        trials=_by_choice_and_value(trials),
        rules=RULES,
        comparison=json.loads((results / "comparison.json").read_text(encoding="utf-8")),
        provenance=provenance(spec["config"], seeds),
        timings=job_times(spec["timings"]),
    )
    return [text.encode()]


def _template() -> jinja2.Template:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["symbols"] = _symbols
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return pages.get_template("report.html")


def _symbols(text: str) -> Markup:
    """Escaped, with names like n_ab and β_B set as in the paper."""
    pattern = r"\b([npLSCβ]\*?)_(ab|a|b)\b"
    subscript = re.compile(pattern, re.IGNORECASE).sub
    return Markup(subscript(lambda m: f"{m[1]}<sub>{m[2].upper()}</sub>", str(escape(text))))


def _title(name: str, texts: dict[str, Any]) -> str:
    if name not in texts:
        return name
    return f"Figure {int(name[3:])}" if name.startswith("fig") else name.capitalize()


def _image(path: Path) -> dict[str, Any]:
    png = path.read_bytes()
    width = round(int.from_bytes(png[16:20]) * _PIXELS_PER_DOT)
    return {"image": _embedded(png, "image/png"), "width": width}


def _data(folder: Path, made: list[str]) -> dict[str, Any]:
    changed = folder / "changes.csv"
    changes = job.read_rows(changed) if changed.exists() else []
    tables = [f"{name}.csv" for name in made if name != "changes"]
    return {
        "changes": [list(row.values()) for row in changes],
        "other_system": any(row["what"] not in (*SCALE, *CRITICAL, "p_joint") for row in changes),
        "data": {file: _embedded((folder / file).read_bytes(), "text/csv") for file in tables},
    }


def _command(name: str, options: list[str]) -> str:
    target = name.partition("/")[0]  # all scenarios share one
    return shlex.join(["./run", "snakemake", target, "--cores", "2", *options])


def _by_choice_and_value(trials: summary.Rows) -> dict[str, dict[str, summary.Rows]]:
    found: dict[str, dict[str, summary.Rows]] = {}
    for row in trials:
        values = found.setdefault(row["choice"], {})
        values.setdefault(row["value"], []).append(row)
    return found


def _embedded(data: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _brief(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_brief(item)}" for key, item in value.items())
    if isinstance(value, list) and len(value) > 8 and not isinstance(value[0], str):
        return f"{value[0]}, {value[1]}, …, {value[-1]} ({len(value)} values)"
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


if __name__ == "__main__":
    job.run(report)

"""One HTML file with the figures, their data, the claims, job times and provenance."""

import base64
import json
import os
import platform
import re
import subprocess
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import psutil
import yaml

from ..planning import ROOT
from . import job
from .verify import tally

_PACKAGES = ("mfn", "numpy", "numba", "scipy", "pandas", "matplotlib", "snakemake", "papermill")
_FOLDER = ROOT / "workflow" / "report"


def report(spec: dict[str, Any], results: Path, images: Path) -> list[bytes]:
    claims = job.read_rows(results / "claims.csv")
    captions = yaml.safe_load((_FOLDER / "captions.yaml").read_bytes())
    figures, seeds = [], set()
    for name, tables in spec["tables"].items():
        folder, png = results / "tables" / name, (images / f"{name}.png").read_bytes()
        panels = json.loads((folder / "parameters.json").read_text())
        seeds |= {panel["seed"] for panel in panels.values() if "seed" in panel}
        figures.append(
            {
                "name": name,
                "title": f"Figure {int(name[3:])}" if name in captions else name,
                "caption": captions.get(name, captions["scenario"]),
                "image": _embedded(png, "image/png"),
                "width": int.from_bytes(png[16:20]) * 135 // 300,
                "claims": [row for row in claims if row["figure"] == name],
                "panels": {p: {k: _brief(v) for k, v in own.items()} for p, own in panels.items()},
                "data": {
                    f"{t}.csv": _embedded((folder / f"{t}.csv").read_bytes(), "text/csv")
                    for t in tables
                },
            }
        )
    timings: dict[str, list[Any]] = {}
    for name, files in spec["timings"].items():
        for file in files:
            with suppress(FileNotFoundError, ValueError):  # a log, so it may be gone or empty
                timings.setdefault(name, []).append(job.read_timing(Path(file)))
    timings["all"] = [timing for own in timings.values() for timing in own]
    page = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    text = page.from_string((_FOLDER / "report.html").read_text(encoding="utf-8")).render(
        tally=tally(claims),
        doubtful=[row for row in claims if row["verdict"] in ("partly", "differs")],
        comparison=json.loads((results / "comparison.json").read_text()),
        figures=figures,
        timings={name: own for name, own in timings.items() if own},
        provenance=_provenance(spec["config"], seeds),
    )
    return [text.encode()]


def _embedded(data: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _brief(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_brief(item)}" for key, item in value.items())
    if isinstance(value, list) and len(value) > 8:
        return f"{value[0]}, {value[1]}, …, {value[-1]} ({len(value)} values)"
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def _provenance(config: list[str], seeds: set[int]) -> dict[str, str]:
    def git(*arguments: str) -> str:
        command = ["git", "--git-dir", ".git", *arguments]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout

    try:
        commit = git("rev-parse", "HEAD").strip()
        commit += ", modified" if git("status", "--porcelain") else ", not modified"
    except (OSError, subprocess.CalledProcessError):
        commit = "unknown: this is not a git checkout"
    processor = platform.processor()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = psutil.virtual_memory().total / 2**30
    return {
        "report made": time.strftime("%Y-%m-%d %H:%M UTC", time.gmtime()),
        "commit": commit,
        "config": ", then ".join(config),
        "seeds": ", ".join(map(str, sorted(seeds))),
        "versions": ", ".join(
            [f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in _PACKAGES)]
        ),
        "machine": f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.platform()}",
    }


if __name__ == "__main__":
    job.run(report)

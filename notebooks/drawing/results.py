"""A figure's folder of tables, panel by panel, and how it differs from the paper's."""

import copy
import json
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import Markdown, display

import mfn

from . import labels

REFERENCE = Path(__file__).parents[2] / "figures" / "reference"
STRATEGY = "free_space.strategy"
#: Changes that leave the paper's system as it is, and only sample it otherwise.
_SAMPLING = ("seed", "nodes", "runs", "sizes")
_MODEL = ("load", "free_space", "beta", "functionality", "correlation")
_SHORT_FORMS = {"strategies": STRATEGY, "sizes": "nodes", "beta_grid": "beta"}
_MOST_VARIANTS = 12


class Results:
    """`tables` by name, `parameters` by panel, and the rows of changes.csv that are parameters."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder).resolve()
        self.parameters = json.loads((self.folder / "parameters.json").read_text("utf-8"))
        self.tables = {path.stem: _read(path) for path in sorted(self.folder.glob("*.csv"))}
        rows = self.tables.get("changes", pd.DataFrame(columns=["panel", "what", "paper", "here"]))
        self.sampling = rows[rows["what"].isin(_SAMPLING)]
        self.changes = rows[~rows["what"].isin([*_SAMPLING, "p_ab", "p_a", "p_b", "p_joint"])]
        computed = self.tables.keys() - {"changes"}  # the paper's sketches have no numbers
        self.source = "paper" if self.folder.name.startswith("fig") and computed else "reference"
        self.notes: list[str] = []  # for the figure's face

    @cached_property
    def paper(self) -> dict[str, "Panel"]:
        """The same figure with the paper's parameters. Only a changed panel asks for it."""
        folder = REFERENCE / self.folder.name
        return {p.name: p for p in Results(folder).whole_panels()} if folder.is_dir() else {}

    def show(self) -> None:
        """The first rows of each table, and all that changed."""
        for name, table in self.tables.items():
            if len(table):
                heading = Markdown(f"**{name}.csv**, {len(table):,} rows")
                display(heading, table if name == "changes" else table.head(3))

    def whole_panels(self) -> list["Panel"]:
        panels = []
        for name, parameters in self.parameters.items():
            varied = {key: parameters[w] for w, key in _SHORT_FORMS.items() if w in parameters}
            own = {k: t[t["panel"] == name] for k, t in self.tables.items() if "panel" in t}
            lines = own.get("theory")
            if "beta" in varied and lines is not None and any(lines["beta_a"] != lines["beta_b"]):
                varied |= dict.fromkeys(["beta.A", "beta.B"], varied.pop("beta"))
            varied |= {key: _numbers(own) for key, own in parameters.get("vary", {}).items()}
            tables = {k: _with_keys(table, varied) for k, table in own.items() if k != "changes"}
            panels.append(Panel(self, name, parameters, tables, varied))
        return panels

    def panels(self, *within: str) -> list["Panel"]:
        """The panels, with one for each variant of the keys that do not vary `within` them."""
        return [variant for panel in self.whole_panels() for variant in panel.split(*within)]


@dataclass
class Panel:
    results: Results
    name: str
    parameters: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    varied: dict[str, list[Any]]
    #: The varied keys of which this panel shows one value.
    fixed: dict[str, Any] = field(default_factory=dict)

    @property
    def changes(self) -> pd.DataFrame:
        return self.results.changes[self.results.changes["panel"] == self.name]

    @property
    def paper(self) -> "Panel | None":
        """What the paper has in the place of a changed panel."""
        paper = self.results.paper.get(self.name) if len(self.changes) else None
        if paper and STRATEGY in self.varied:  # only those that the legend names
            names = [labels.STRATEGIES[own] for own in self.varied[STRATEGY]]
            rows = {k: t[t[STRATEGY].isin(names)] for k, t in paper.tables.items() if STRATEGY in t}
            paper = replace(paper, tables=paper.tables | rows)
        return paper and paper.only({k: v for k, v in self.fixed.items() if k in paper.varied})

    def table(self, name: str, *, inset: bool = False) -> pd.DataFrame:
        """Its rows as `mfn` would give them: the varied keys first, then the numbers."""
        table = self.tables[name]
        if "series" in table:
            table = table[(table["series"] == "inset") == inset]
        if "model" in table:
            table = table[table["model"] == "configured"]
        spent = {"panel", "series", "model", "beta_a", "beta_b", *self.fixed, *self.varied} - {"p"}
        numbers = [column for column in table if column not in spent]
        return table[[*(key for key in self.varied if key in table), *numbers]]

    def only(self, values: dict[str, Any]) -> "Panel":
        """The variant with these values."""
        tables = dict(self.tables)
        for key, value in values.items():
            for name, table in tables.items():
                if key in table:
                    tables[name] = table[table[key] == _cell(key, value, self.varied.get(key, []))]
        varied = {key: own for key, own in self.varied.items() if key not in values}
        return replace(self, tables=tables, varied=varied, fixed=self.fixed | values)

    def split(self, *within: str) -> list["Panel"]:
        keys = [key for key in self.varied if key not in within]
        variants = list(product(*(self.varied[key] for key in keys)))
        some = variants[:: math.ceil(len(variants) / _MOST_VARIANTS)]
        if len(some) < len(variants):
            self.results.notes.append(f"({self.name}): {len(some)} of {len(variants)} variants.")
        return [self.only(dict(zip(keys, values, strict=True))) for values in some]

    def constants(self) -> dict[str, Any]:
        """The parameters that all the variants of the panel share."""
        parameters = copy.deepcopy(self.parameters)
        for key in self.fixed | self.varied:
            group, _, own = key.partition(".")
            if own:
                parameters.setdefault(group, {}).pop(own, None)
            else:
                parameters[group] = "" if group in ("attack", "functionality") else {}
        return parameters

    def history(self, attack_sizes: list[float], vary: dict[str, list[Any]]) -> pd.DataFrame:
        """The recursion round by round, for this variant."""
        model = {key: self.parameters[key] for key in _MODEL if key in self.parameters}
        fixed = {key: [v] for key, v in self.fixed.items() if key.split(".")[0] in _MODEL}
        keys = {"attack_sizes": attack_sizes} | ({"vary": fixed | vary} if fixed | vary else {})
        return mfn.history(mfn.Scenario.from_dict(model | keys))


def _read(path: Path) -> pd.DataFrame:
    if path.stem == "changes":
        return pd.read_csv(path, dtype=str, keep_default_na=False)
    names = {"panel": str, "series": str}
    return pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""], low_memory=False)


def _with_keys(table: pd.DataFrame, varied: dict[str, list[Any]]) -> pd.DataFrame:
    """With a column for each varied key, also where the workflow calls it beta_a or series."""
    stand_ins = {"beta": "beta_a", "beta.a": "beta_a", "beta.b": "beta_b", STRATEGY: "series"}
    stand_ins |= {} if STRATEGY in varied else {"nodes": "series"}
    columns = {}
    for key, values in varied.items():
        held = [
            c for c in (key, stand_ins.get(key.lower())) if c in table and table[c].notna().any()
        ]
        if not held:
            continue
        column = table[held[0]]
        if key == STRATEGY:  # as categories, a strategy has the same colour in every panel
            columns[key] = pd.Categorical(column.map(labels.STRATEGIES), labels.STRATEGIES.values())
        elif _numeric(values):
            columns[key] = pd.to_numeric(column, errors="coerce")
        else:  # variants come in the order of their values
            pairs = table.groupby(
                ["beta_a", "beta_b"] if held[0] == "beta_a" else column, sort=False
            )
            columns[key] = pairs.ngroup().map(dict(enumerate(map(labels.plain, values))))
    return table.assign(**columns)


def _cell(key: str, value: Any, values: list[Any]) -> Any:
    if key == STRATEGY:
        return labels.STRATEGIES[value]
    return value if _numeric(values) else labels.plain(value)


def _numbers(values: list[Any]) -> list[Any]:
    """A constant load is text in parameters.json, but its values belong on an axis."""
    try:
        return [float(value) if isinstance(value, str) else value for value in values]
    except ValueError:
        return values


def _numeric(values: list[Any]) -> bool:
    return all(isinstance(value, int | float) for value in values)

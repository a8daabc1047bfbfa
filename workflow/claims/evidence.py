"""A figure's tables, handed out only where they were made with the paper's parameters."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from mfn import InputError

from ..planning.changes import read_parameters

MODEL = ("load", "free_space", "beta", "functionality", "network", "attack")
SIZES = ("n_ab", "n_a", "n_b")
ERRORS = ("se_ab", "se_a", "se_b")
CRITICAL = ("p_ab", "p_a", "p_b")
REGIMES = ("dual", "separate", "a_only", "b_only", "collapse")
_TEXT = ("panel", "series", "model", "regime")


class NotChecked(Exception):
    """The tables are not about what the paper describes."""


class Evidence:
    def __init__(self, figure: str, tables: Path, reference: Path) -> None:
        self.figure, self.folder, self.reference = figure, tables / figure, reference / figure
        self.panels, self.paper = read_parameters(self.folder), read_parameters(self.reference)
        self.table = cache(lambda name: read_table(self.folder / f"{name}.csv"))

    def differing(self, panel: str, *keys: str) -> list[str]:
        """Those of the model's keys and of `keys` that are not the paper's."""
        name, _, other_load = panel.partition(".")
        if name not in self.panels or name not in self.paper:
            return ["panels"]
        keys = (*MODEL, *keys, *["other_loads"] * bool(other_load))
        return [key for key in keys if self.panels[name].get(key) != self.paper[name].get(key)]

    def parameters(self, panel: str, *keys: str) -> dict[str, Any]:
        if differing := self.differing(panel, *keys):
            raise NotChecked(f"not the paper's {', '.join(differing)}")
        return self.panels[panel.partition(".")[0]]

    def _rows(self, table: str, panel: str, *keys: str, **values: Any) -> pd.DataFrame:
        self.parameters(panel, *keys)
        rows = self.table(table)
        for column, value in (values | {"panel": panel}).items():
            rows = rows if value is None else rows[rows[column] == value]
        if rows.empty:
            raise InputError(f"{self.folder / table}.csv: the rows of panel {panel} are missing")
        return rows

    def line(self, panel: str, beta: float | None = None) -> pd.DataFrame:
        keys = ("line_step", "attack_sizes", "cross_sections")
        return self._rows("theory", panel, *keys, beta_a=beta).set_index("p")

    def plane(self) -> pd.DataFrame:
        """n_A, with β_B down the rows and β_A along the columns."""
        rows = self._rows("theory", "a", "beta_grid", "attack_sizes")
        return rows.pivot(index="beta_b", columns="beta_a", values="n_a")

    def critical(self, panel: str, beta: float | None = None) -> pd.Series:
        return self._rows("critical", panel, "cross_sections", beta_a=beta).iloc[0]

    def boundaries(self, panel: str) -> pd.DataFrame:
        return self._rows("critical", panel, "beta_grid").set_index("beta_a")

    def regimes(self, panel: str, model: str) -> pd.DataFrame:
        return self._rows("regimes", panel, "beta_grid", model=model)

    def simulation(self, panel: str, series: str = "main") -> pd.DataFrame:
        keys = ("nodes", "runs", "attack_sizes", "inset")
        return self._rows("simulation", panel, *keys, series=series).set_index("p")

    def robustness(self, panel: str) -> pd.DataFrame:
        keys = ("nodes", "runs", "attack_sizes", "strategies")
        return self._rows("robustness", panel, *keys).set_index("series")


def read_table(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT, str))
        return table.astype({column: float for column in table if column not in _TEXT})
    except ValueError as error:
        raise InputError(f"{path}: not a table of numbers: {error}") from None

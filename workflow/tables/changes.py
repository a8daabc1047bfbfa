"""changes.csv: each changed parameter and each critical size, the paper's beside this run's."""

from pathlib import Path
from typing import Any

import pandas as pd

from ..planning.changes import Change, brief
from . import CRITICAL

_NO_LABELS = {*CRITICAL, "p_joint", "panel", "se_p_ab", "area", "se_area"}


def changes(found: list[Change], tables: dict[str, pd.DataFrame], paper: Path) -> list[Any]:
    rows: list[Any] = list(found)
    # The recursion's critical sizes are exact, so simulated ones serve only where it has none.
    name = next((name for name in ("critical", "robustness") if name in tables), None)
    if not (found and name and (paper / f"{name}.csv").exists()):
        return rows
    changed = {change.panel for change in found}
    then = _by_variant(pd.read_csv(paper / f"{name}.csv", dtype={"panel": str}))
    for (panel, variant), sizes in _by_variant(tables[name]).items():
        if panel.partition(".")[0] in changed:
            theirs = then.get((panel, variant)) or then.get((panel, ""), {})
            label = f"{panel} {variant}".strip()
            rows += [(label, what, theirs.get(what, ""), size) for what, size in sizes.items()]
    return rows


def _by_variant(table: pd.DataFrame) -> dict[tuple[str, str], dict[str, float]]:
    """A variant is named by the labels that tell a panel's rows apart."""
    found = {}
    for panel, rows in table.groupby("panel", sort=False):
        if "beta_a" in rows and rows["beta_a"].equals(rows["beta_b"]):
            rows = rows.drop(columns="beta_b").rename(columns={"beta_a": "beta"})
        keys = [key for key in rows if key not in _NO_LABELS and rows[key].nunique() > 1]
        for row in rows.to_dict("records"):
            words = [row["series"]] if row.get("series", "main") != "main" else []
            words += [f"{key}={brief(row[key])}" for key in keys if key != "series"]
            sizes = {what: row[what] for what in (*CRITICAL, "p_joint") if what in row}
            found[str(panel), " ".join(map(str, words))] = sizes
    return found

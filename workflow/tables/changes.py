"""changes.csv: each changed parameter and each critical size, the paper's beside this run's."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ..planning.changes import Change, brief
from . import CRITICAL

_SIZES = (*CRITICAL, "p_joint")
_NO_LABELS = {*_SIZES, "panel", "se_p_ab", "area", "se_area"}


def changes(found: list[Change], tables: dict[str, pd.DataFrame], paper: Path) -> list[Any]:
    rows: list[Any] = list(found)
    # The recursion's critical sizes are exact, so simulated ones serve only where it has none.
    name = next((name for name in ("critical", "robustness") if name in tables), None)
    if not (found and name and (paper / f"{name}.csv").exists()):
        return rows
    changed = {change.panel for change in found}
    then = pd.read_csv(paper / f"{name}.csv", dtype={"panel": str})
    for panel, own in tables[name].groupby("panel", sort=False):
        if str(panel).partition(".")[0] not in changed:
            continue
        theirs = then[then["panel"] == panel]
        keys = _telling(theirs)
        known = {_values(row, keys): row for row in theirs.to_dict("records")}
        for row, variant in zip(own.to_dict("records"), _variants(own), strict=True):
            label, old = f"{panel} {variant}".strip(), known.get(_values(row, keys), {})
            rows += [(label, what, old.get(what, ""), row[what]) for what in _SIZES if what in row]
    return rows


def _telling(rows: pd.DataFrame) -> list[str]:
    """The columns that tell a panel's variants apart."""
    return [key for key in rows.columns if key not in _NO_LABELS and rows[key].nunique() > 1]


def _values(row: dict[Any, Any], keys: list[str]) -> tuple[str, ...]:
    return tuple(brief(row.get(key)) for key in keys)


def _variants(rows: pd.DataFrame) -> Iterator[str]:
    if "beta_a" in rows and rows["beta_a"].equals(rows["beta_b"]):
        rows = rows.drop(columns="beta_b").rename(columns={"beta_a": "beta"})
    keys = [key for key in _telling(rows) if key != "series"]
    for row in rows.to_dict("records"):
        words = [str(row["series"])] if row.get("series", "main") != "main" else []
        yield " ".join(words + [f"{key}={brief(row[key])}" for key in keys])

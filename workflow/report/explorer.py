"""The explorer's tables, thinned to what a page can show. The page itself computes nothing."""

from pathlib import Path
from typing import Any

import numpy as np

from ..claims.evidence import CRITICAL, SIZES, read_table

_DIGITS = 4
_MOST_ROUNDS = 40


def explorers(folder: Path) -> dict[str, dict[str, Any]]:
    """For each panel, its grids, its critical sizes by β, and its cascades by β and then by p."""
    history, critical = (read_table(folder / f"{name}.csv") for name in ("history", "critical"))
    found = {}
    for panel, rows in history.groupby("panel", sort=False):
        edges = critical[critical["panel"] == panel].sort_values("beta_a")
        betas, sizes = sorted(set(rows["beta_a"])), sorted(set(rows["p"]))
        values, places = rows[["round", *SIZES]].to_numpy(), rows.groupby(["beta_a", "p"]).indices
        found[panel] = {
            "betas": betas,
            "sizes": sizes,
            "critical": edges[[*CRITICAL, "p_joint"]].round(_DIGITS).to_dict("list"),
            "cascades": [[_cascade(values[places[beta, p]]) for p in sizes] for beta in betas],
        }
    return found


def _cascade(exact: np.ndarray) -> dict[str, Any]:
    """Rows [round, n_AB, n_A, n_B] until nothing moves visibly, and the round where each is 0."""
    rounds, sizes, empty = exact[:, 0].astype(int), exact[:, 1:].round(_DIGITS), exact[:, 1:] == 0
    gone = [int(column.argmax()) if column.any() else None for column in empty.T]
    at_rest = int(((sizes == sizes[-1]) & (empty == empty[-1])).all(axis=1).argmax())
    kept = set(np.linspace(0, at_rest, _MOST_ROUNDS).round().astype(int))
    kept |= {max(0, k - back) for k in gone if k is not None for back in (0, 1, 2)}
    return {
        "rounds": [[int(rounds[k]), *sizes[k].tolist()] for k in sorted(kept)],
        "gone": [None if k is None else int(rounds[k]) for k in gone],
    }

"""Estimates from the runs of one series."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_RESAMPLES = 1000


@dataclass(frozen=True)
class Series:
    nodes: int
    attack_sizes: np.ndarray
    counts: np.ndarray  # (runs, attack sizes, 3)

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Series":
        rows = rows.drop_duplicates(["run", "p"]).sort_values(["run", "p"])
        sizes = rows["p"].unique()
        counts = rows[["ab", "a", "b"]].to_numpy().reshape(-1, len(sizes), 3)
        return cls(int(rows["total"].iloc[0]), sizes, counts)

    def weaker(self) -> "Series":
        """With one count only, that of the layer with fewer survivors."""
        return Series(self.nodes, self.attack_sizes, self.counts[..., 1:].min(2, keepdims=True))

    def mean(self) -> np.ndarray:
        return self.counts.mean(axis=0) / self.nodes

    def standard_error(self) -> np.ndarray:
        if (runs := len(self.counts)) < 2:
            return np.full(self.counts.shape[1:], np.nan)
        return self.counts.std(axis=0, ddof=1) / runs**0.5 / self.nodes

    def estimates(self, layer: int = 0) -> np.ndarray:
        """Columns p* and area; row 0 from all runs, the others from bootstrap resamples.

        Series with equally many runs are resampled alike, so their differences are paired.
        """
        runs, counts = len(self.counts), self.counts[..., layer]
        draws = np.random.default_rng(0).multinomial(runs, np.full(runs, 1 / runs), _RESAMPLES)
        times = np.vstack([np.ones(runs, int), draws])
        critical = _crossings(self.attack_sizes, times @ (counts > 0) / runs)
        area = np.trapezoid(times @ counts / (runs * self.nodes), self.attack_sizes)
        return np.column_stack([critical, area])


def _crossings(sizes: np.ndarray, alive: np.ndarray) -> np.ndarray:
    """p* as `mfn.critical` has it, for each row of shares of runs that keep survivors."""
    most, rows, last = alive > 0.5, np.arange(len(alive)), len(sizes) - 1
    k = last - most[:, ::-1].argmax(axis=1)  # the last size at which most runs do
    after = np.minimum(k + 1, last)
    fall = np.where(k < last, alive[rows, k] - alive[rows, after], np.nan)
    return sizes[k] + (alive[rows, k] - 0.5) / fall * (sizes[after] - sizes[k])

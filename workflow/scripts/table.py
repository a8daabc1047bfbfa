"""A figure's tables, from the parts that its jobs wrote. docs/tables.md describes the columns."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mfn._model.estimates import CRITICAL, ERRORS, SIZES, Tally, critical_size
from mfn._model.regimes import Span, critical_sizes
from mfn_files.output import as_csv

from . import job

Rows = list[dict[str, str]]
_RESAMPLES = 1000


@dataclass(frozen=True)
class Series:
    nodes: int
    attack_sizes: np.ndarray
    counts: np.ndarray  # (runs, attack sizes, 3)

    def estimates(self, layer: int = 0) -> np.ndarray:
        """Columns p* and area; row 0 from all runs, the others from bootstrap resamples.

        Series with equally many runs are resampled alike, so their differences are paired.
        """
        runs = len(self.counts)
        draws = np.random.default_rng(0).multinomial(runs, np.full(runs, 1 / runs), _RESAMPLES)
        times = np.vstack([np.ones(runs, int), draws])
        counts = self.counts[..., layer]
        critical = [
            critical_size(self.attack_sizes, alive) for alive in times @ (counts > 0) / runs
        ]
        area = np.trapezoid(times @ counts / (runs * self.nodes), self.attack_sizes)
        return np.column_stack([critical, area])


def grouped(rows: Rows, *keys: str) -> dict[tuple[str, ...], Rows]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return groups


def series_of(rows: Rows) -> dict[tuple[str, ...], Series]:
    result = {}
    for key, group in grouped(rows, "panel", "series").items():
        runs: dict[int, dict[float, list[int]]] = defaultdict(dict)
        for row in group:
            runs[int(row["run"])][float(row["p"])] = [int(row[k]) for k in ("ab", "a", "b")]
        sizes = sorted(runs[0])
        counts = np.array([[runs[run][p] for p in sizes] for run in sorted(runs)])
        result[key] = Series(int(group[0]["nodes"]), np.array(sizes), counts)
    return result


def simulation(rows: Rows, _: Any) -> bytes:
    out = []
    for key, series in series_of(rows).items():
        tally = Tally(series.nodes, len(series.attack_sizes))
        for counts in series.counts:
            tally.add(counts)
        values = np.column_stack([series.attack_sizes, tally.mean(), tally.standard_error()])
        out += [(*key, *row) for row in values.round(9).tolist()]
    return as_csv(("panel", "series", "p", *SIZES, *ERRORS), out)


def robustness(rows: Rows, _: Any) -> bytes:
    out = []
    for key, series in series_of(rows).items():
        both, only_a, only_b = (series.estimates(layer) for layer in range(3))
        error = both[1:].std(axis=0, ddof=1) if len(series.counts) > 1 else np.full(2, np.nan)
        out.append(
            (
                *key,
                *_rounded([both[0, 0], only_a[0, 0], only_b[0, 0], error[0], both[0, 1], error[1]]),
            )
        )
    return as_csv(("panel", "series", *CRITICAL, "se_p_ab", "area", "se_area"), out)


def critical(rows: Rows, _: Any) -> bytes:
    out = [
        (*key, *_thresholds(group, "configured"), _thresholds(group, "joint")[0])
        for key, group in grouped(rows, "panel", "beta_a", "beta_b").items()
    ]
    return as_csv(("panel", "beta_a", "beta_b", *CRITICAL, "p_joint"), out)


def gains(rows: Rows, panels: dict[str, Any]) -> bytes:
    """Each new strategy against the panel's best other one, with 95% intervals."""
    estimates = {key: series.estimates() for key, series in series_of(rows).items()}
    ratios: dict[str, list[np.ndarray]] = defaultdict(list)
    out = []

    def summary(gain: np.ndarray) -> list[float]:
        return _rounded(
            np.vstack([gain[0], np.quantile(gain[1:], [0.025, 0.975], axis=0)]).T.ravel()
        )

    for name, panel in panels.items():
        for new in panel["new_strategies"]:
            others = [other for other in panel["strategies"] if other != new] or [new]
            best = max(others, key=lambda other: np.nan_to_num(estimates[name, other][0, 0]))
            ratios[new].append(estimates[name, new] / estimates[name, best] - 1)
            out.append((name, new, best, *summary(ratios[new][-1])))
    out += [("mean", new, "", *summary(np.mean(each, axis=0))) for new, each in ratios.items()]
    measures = [
        f"{what}{end}" for what in ("gain_p_ab", "gain_area") for end in ("", "_low", "_high")
    ]
    return as_csv(("panel", "series", "against", *measures), out)


def ceiling(rows: Rows, panels: dict[str, Any]) -> bytes:
    out = []
    for name, panel in panels.items():
        simulated = "strategies" in panel
        own = [
            row
            for row in rows
            if row["panel"] == name.split(".")[1] and ("run" in row) == simulated
        ]
        if simulated:
            found = {key[1]: series.estimates()[0, 0] for key, series in series_of(own).items()}
        else:
            found = {panel["free_space"]["strategy"]: _thresholds(own, "configured")[0]}
        limit = panel["ceiling"]
        out += [(name, series, *_rounded([p, limit, limit - p])) for series, p in found.items()]
    return as_csv(("panel", "series", "p_ab", "ceiling", "distance"), out)


def convergence(rows: Rows, _: Any) -> bytes:
    """The distance from the recursion, averaged over attack sizes and the three final sizes."""
    theory = {
        (r["panel"], float(r["p"])): [float(r[n]) for n in SIZES] for r in rows if "n_ab" in r
    }
    out = []
    for (panel, _name), series in series_of([row for row in rows if "run" in row]).items():
        gap = series.counts / series.nodes - [theory[panel, p] for p in series.attack_sizes]
        of_runs = np.quantile(np.abs(gap).mean(axis=(1, 2)), [0.5, 0.1, 0.9])
        out.append((panel, series.nodes, *_rounded([*of_runs, np.abs(gap.mean(axis=0)).mean()], 9)))
    return as_csv(("panel", "nodes", "run_median", "run_low", "run_high", "of_mean"), out)


def _thresholds(rows: Rows, model: str) -> list[float]:
    spans = (row for row in rows if row["model"] == model)
    return critical_sizes(Span(float(r["p_from"]), float(r["p_to"]), r["regime"]) for r in spans)


def _rounded(values: Iterable[float], digits: int = 6) -> list[float]:
    return [round(float(value), digits) + 0.0 for value in values]


def table(spec: dict[str, Any], parts: Path) -> list[bytes]:
    rows = [row for name in spec["jobs"] for row in job.read_rows(parts / f"{name}.csv")]
    derived = (simulation, robustness, critical, gains, ceiling, convergence)
    for derive in derived:
        if derive.__name__ == spec["table"]:
            return [derive(rows, spec["panels"])]
    return [as_csv(list(rows[0]), (list(row.values()) for row in rows))]


if __name__ == "__main__":
    job.run(table)

"""The tables of a scenario. numba and pandas are imported late, so that refusals come at once."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import psutil
from tqdm import tqdm

from ._errors import InputError
from ._input.scenario import Reading
from ._model.allocation import Allocation
from ._model.estimates import CRITICAL, ERRORS, SIZES, Tally, critical_size
from ._model.regimes import critical_sizes
from ._model.setting import Setting
from ._scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame


def theory(scenario: Scenario) -> DataFrame:
    """Columns p, n_ab, n_a, n_b: the final sizes that the mean-field recursion gives."""
    reading = _reading(scenario)
    if obstacle := theory_obstacle(reading):
        reading.entries[obstacle[0]].fail(f"theory covers {obstacle[1]} only; use simulate")
    from ._model.mean_field import MeanField

    model, sizes = MeanField(reading.setting), reading.setting.attack_sizes
    rows = [(p, *model.final_sizes(p)) for p in _progress("attack sizes", iterable=sizes)]
    return _frame(rows, ("p", *SIZES))


def simulate(scenario: Scenario, *, threads: int = 1) -> DataFrame:
    """Columns p, n_ab, n_a, n_b, se_ab, se_a, se_b: means over runs and their standard errors.

    The result does not depend on `threads`. A single run has no standard errors (NaN).
    """
    sizes = _reading(scenario).setting.attack_sizes
    tally = _tally(scenario._reading, sizes, threads)
    rows = np.column_stack([sizes, tally.mean(), tally.standard_error()])
    return _frame(rows, ("p", *SIZES, *ERRORS))


def critical(scenario: Scenario, *, threads: int = 1) -> DataFrame:
    """One row, p_ab, p_a, p_b: the largest attacks that leave survivors.

    They come from the recursion where it applies. Otherwise they come from simulation, on the
    scenario's attack sizes together with steps of 0.01 over [0, 1].
    """
    reading = _reading(scenario)
    if not theory_obstacle(reading):
        from ._model.mean_field import MeanField

        return _frame([critical_sizes(MeanField(reading.setting).spans())], CRITICAL)
    sizes = sorted({*reading.setting.attack_sizes, *(k / 100 for k in range(101))})
    alive = _tally(reading, sizes, threads).alive()
    return _frame([[critical_size(sizes, share) for share in alive.T]], CRITICAL)


def describe(scenario: Scenario) -> dict[str, Any]:
    """How the scenario was read. Random graphs, and allocations on them, are those of run 0."""
    reading = _reading(scenario)
    setting = reading.setting
    rule = setting.free_space
    facts: dict[str, Any] = {"nodes": setting.nodes, "edges": _per_layer([0, 0])}
    if setting.network:
        check_memory(reading, 1)
        from ._model.runs import Run

        setting = _fitted(setting)
        rule, run = setting.free_space, Run(setting, 0)
        facts["edges"] = _per_layer([edges.shape[1] for edges in run.edges])
    facts["mean_load"] = _per_layer(setting.mean_load())
    facts["mean_free_space"] = _per_layer(
        setting.mean_free_space() or run.free_space(rule).mean(axis=1).tolist()
    )
    if isinstance(rule, Allocation) and rule.weights:
        facts["weights"] = rule.weights._asdict()
    sizes = setting.attack_sizes
    return facts | {
        "redistribution": "local" if setting.network else "global",
        "beta": _per_layer(setting.beta),
        "functionality": "joint" if setting.joint else "partial",
        "attack": setting.attack,
        "attack_sizes": {"count": len(sizes), "min": min(sizes), "max": max(sizes)},
        "runs": setting.runs,
        "seed": setting.seed,
        "notes": list(reading.notes),
    }


def allocate(scenario: Scenario) -> DataFrame:
    """Columns id, load_a, load_b, free_a, free_b: the nodes of run 0."""
    reading = scenario._reading
    check_memory(reading, 1)
    from ._model.runs import Run

    setting = _fitted(reading.setting)
    run = Run(setting, 0)
    values = np.vstack([run.load, run.free_space(setting.free_space)]).T
    table = _frame(values, ("load_a", "load_b", "free_a", "free_b"))
    table.insert(0, "id", np.arange(setting.nodes) if reading.names is None else reading.names)
    return table


def theory_obstacle(reading: Reading) -> tuple[str, str] | None:
    """The key that rules the recursion out, and what the recursion needs instead."""
    if reading.setting.attack != "random":
        return "attack", "random attacks"
    if reading.setting.network:
        return "network", "the global rule (no network)"
    for key in ("load", "free_space"):
        if reading.entries[key].has("file"):
            return key, "distributions (no tables)"
    return None


def check_memory(reading: Reading, runs_at_once: int) -> None:
    memory = psutil.virtual_memory().total
    for file in ("memory.max", "memory/memory.limit_in_bytes"):  # a container may have less
        with suppress(OSError, ValueError):
            memory = min(memory, int(Path("/sys/fs/cgroup", file).read_text()))
    if (need := runs_at_once * reading.setting.peak_bytes()) > memory:
        threads = f" on {runs_at_once} threads" * (runs_at_once > 1)
        reading.entries["nodes"].fail(
            f"{reading.setting.nodes} nodes{threads} need about {need / 2**30:.1f} GiB of memory, "
            f"and this machine has {memory / 2**30:.1f} GiB"
        )


def _reading(scenario: Scenario) -> Reading:
    if not isinstance(scenario, Scenario):
        raise TypeError("expected a Scenario; make one with Scenario.from_file or from_dict")
    return scenario._reading


def _tally(reading: Reading, attack_sizes: Sequence[float], threads: int) -> Tally:
    if threads < 1:
        raise InputError(f"threads: expected 1 or more, found {threads}")
    threads = min(threads, reading.setting.runs, 4 * (psutil.cpu_count() or 1))
    check_memory(reading, threads)
    from ._model.runs import Run

    setting = _fitted(reading.setting)
    tally = Tally(setting.nodes, len(attack_sizes))
    pending: deque[Future[np.ndarray]] = deque()  # short, so that memory does not grow with runs
    pool = ThreadPoolExecutor(threads)

    def survivors(index: int) -> np.ndarray:
        return Run(setting, index).survivors([setting.free_space], attack_sizes)[0]

    try:
        for index in _progress("runs", iterable=range(setting.runs)):
            ahead = range(index + len(pending), min(index + 2 * threads, setting.runs))
            pending.extend(pool.submit(survivors, later) for later in ahead)
            tally.add(pending.popleft().result())
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return tally


def _fitted(setting: Setting) -> Setting:
    rule = setting.free_space
    if not (isinstance(rule, Allocation) and rule.needs_fit()):
        return setting
    from ._model import tuning

    with _progress("fitting", total=tuning.GENERATIONS) as bar:
        weights = tuning.fit(setting, rule, bar.update)
    return replace(setting, free_space=replace(rule, weights=weights))


def _progress(label: str, **options: Any) -> Any:
    hidden = not (sys.stderr and sys.stderr.isatty())
    return tqdm(desc=label, unit="", delay=1, leave=False, disable=hidden, **options)


def _frame(rows: Any, columns: Sequence[str]) -> DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=list(columns))


def _per_layer(values: Sequence[Any]) -> dict[str, Any]:
    return dict(zip("AB", values, strict=True))

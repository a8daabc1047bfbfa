"""A scenario's results, as plain rows. numba is imported late, so that refusals come at once."""

import sys
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import psutil

from ._errors import InputError
from ._keys import Reading
from ._model.allocation import Allocation
from ._model.estimates import CRITICAL, ERRORS, SIZES, Tally, critical_size
from ._model.regimes import critical_sizes
from ._model.setting import Setting
from ._tuned.workspace import Workspace

if TYPE_CHECKING:
    from pandas import DataFrame


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Any

    def frame(self) -> "DataFrame":
        import pandas as pd  # slow to import, and a command that only prints can do without

        return pd.DataFrame(self.rows, columns=list(self.columns))


def theory(reading: Reading) -> Table:
    if obstacle := theory_obstacle(reading):
        reading.entries[obstacle[0]].fail(f"theory covers {obstacle[1]} only; use simulate")
    from ._model.mean_field import MeanField

    model, sizes = MeanField(reading.setting), reading.setting.attack_sizes
    rows = [(p, *model.final_sizes(p)) for p in _progress("attack sizes", iterable=sizes)]
    return Table(("p", *SIZES), rows)


def simulate(reading: Reading, threads: int) -> Table:
    sizes = reading.setting.attack_sizes
    tally = _tally(reading, sizes, threads)
    rows = np.column_stack([sizes, tally.mean(), tally.standard_error()])
    return Table(("p", *SIZES, *ERRORS), rows)


def critical(reading: Reading, threads: int) -> Table:
    if not theory_obstacle(reading):
        from ._model.mean_field import MeanField

        return Table(CRITICAL, [critical_sizes(MeanField(reading.setting).spans())])
    sizes = sorted({*reading.setting.attack_sizes, *(k / 100 for k in range(101))})
    alive = _tally(reading, sizes, threads).alive()
    return Table(CRITICAL, [[critical_size(sizes, share) for share in alive.T]])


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


def _tally(reading: Reading, attack_sizes: Sequence[float], threads: int) -> Tally:
    if threads < 1:
        raise InputError(f"threads: expected 1 or more, found {threads}")
    threads = min(threads, reading.setting.runs, 4 * (psutil.cpu_count() or 1))
    check_memory(reading, threads)
    from ._model.runs import Run

    setting = fitted(reading.setting)
    tally = Tally(setting.nodes, len(attack_sizes))
    pending: deque[Future[np.ndarray]] = deque()  # short, so that memory does not grow with runs
    pool, workspace = ThreadPoolExecutor(threads), Workspace()

    def survivors(index: int) -> np.ndarray:
        return Run(setting, index, workspace).survivors([setting], attack_sizes)[0]

    try:
        for index in _progress("runs", iterable=range(setting.runs)):
            ahead = range(index + len(pending), min(index + 2 * threads, setting.runs))
            pending.extend(pool.submit(survivors, later) for later in ahead)
            tally.add(pending.popleft().result())
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return tally


def fitted(setting: Setting) -> Setting:
    rule = setting.free_space
    if not (isinstance(rule, Allocation) and rule.needs_fit()):
        return setting
    from ._model import tuning

    with _progress("fitting", total=tuning.GENERATIONS) as bar:
        weights = tuning.fit(setting, rule, bar.update)
    return replace(setting, free_space=replace(rule, weights=weights))


def _progress(label: str, **options: Any) -> Any:
    from tqdm import tqdm

    hidden = not (sys.stderr and sys.stderr.isatty())
    return tqdm(desc=label, unit="", delay=1, leave=False, disable=hidden, **options)

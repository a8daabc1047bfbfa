"""`mfn simulate` on two threads, and on ten times the paper's N."""

import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from workflow.planning.plan import make_plan

from .measure import Cost, python
from .sweeps import first_batches

_PAPER_RUNS = 50
_TURNS = {_PAPER_RUNS: 10, 10 * _PAPER_RUNS: 4}  # by the runs of a job


def _cases() -> dict[str, dict[str, Any]]:
    jobs = first_batches(make_plan(), ("fig04", "fig10"))
    local_risk = {"vary": {"free_space.strategy": ["local_risk"]}}
    return {
        "global (Fig. 4a)": jobs["fig04 a main"].scenario,
        "local (Fig. 10a)": jobs["fig10 a main"].scenario | local_risk,
        "local (Fig. 10f)": jobs["fig10 f main"].scenario | local_risk,
    }


def _simulate(scenario: dict[str, Any], threads: int = 1, **changes: int) -> tuple[Cost, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        file, table = Path(folder, "scenario.yaml"), Path(folder, "table.csv")
        file.write_text(json.dumps(scenario | changes))
        cost = python("-m", "mfn", "simulate", file, "-o", table, "--threads", threads)
        return cost, table.read_bytes()


def threads() -> None:
    """Mean wall times of tries in turns. On a shared machine, the best try is mostly luck."""
    for (name, scenario), (runs, turns) in product(_cases().items(), _TURNS.items()):
        _simulate(scenario, runs=1, nodes=1000)  # compiles
        walls, tables = [], set()
        for _ in range(turns):
            tries = [_simulate(scenario, count, runs=runs) for count in (1, 2)]
            walls.append([*(cost.wall for cost, _ in tries), _two_processes(scenario, runs)])
            tables |= {table for _, table in tries}
        if len(tables) > 1:
            sys.exit(f"{name}: the output depends on the threads")
        one, two, apart = np.transpose(walls)
        print(
            f"{name}, {runs} runs: {one.mean():.1f} s, on two threads {two.mean():.1f} s "
            f"({one.mean() / two.mean():.2f}×; turns from {min(one / two):.2f} to "
            f"{max(one / two):.2f}), same bytes; two processes {one.mean() / apart.mean():.2f}×",
            flush=True,
        )


def _two_processes(scenario: dict[str, Any], runs: int) -> float:
    """What the machine gives to work that shares nothing: two commands, half the runs each."""
    with ThreadPoolExecutor(2) as pool:
        halves = [pool.submit(_simulate, scenario, runs=runs // 2) for _ in range(2)]
    return max(half.result()[0].wall for half in halves)


def size() -> None:
    """The same command at N and at 10·N. The short one runs before and after the long one."""
    for name, scenario in _cases().items():
        nodes = scenario["nodes"]
        _simulate(scenario, runs=1, nodes=1000)  # compiles
        idle, _ = _simulate(scenario, runs=1, nodes=1000)
        few, _ = _simulate(scenario, runs=5)
        before, large, after = (
            _simulate(scenario, runs=_PAPER_RUNS, nodes=factor * nodes)[0] for factor in (1, 10, 1)
        )
        small = before._replace(cpu=(before.cpu + after.cpu) / 2)
        print(
            f"{name}, {_PAPER_RUNS} runs: {small.cpu:.1f} CPU s at N = {nodes:.0e}, "
            f"{large.cpu:.1f} at ten times that ({large.cpu / small.cpu:.1f}×, or "
            f"{(large.cpu - idle.cpu) / (small.cpu - idle.cpu):.1f}× without start-up)\n"
            f"  {large.peak / (10 * nodes):.0f} bytes a node "
            f"({(large.peak - idle.peak) / (10 * nodes):.0f} without start-up); at N, "
            f"{few.peak >> 20} MiB for 5 runs and {small.peak >> 20} for {_PAPER_RUNS}",
            flush=True,
        )

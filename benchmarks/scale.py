"""`mfn simulate` on two threads, and on ten times the paper's N."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from workflow.planning.plan import make_plan

from .measure import Cost, python


def _cases() -> dict[str, dict[str, Any]]:
    figures = make_plan().figures
    chosen = {
        "global (Fig. 4a)": ("fig04", 0),
        "local (Fig. 10a)": ("fig10", 0),
        "local (Fig. 10f)": ("fig10", -1),
    }
    return {
        name: figures[figure].tables["simulation"][k].spec["scenario"]
        for name, (figure, k) in chosen.items()
    }


def _simulate(scenario: dict[str, Any], threads: int = 1, **changes: int) -> tuple[Cost, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        file, table = Path(folder, "scenario.yaml"), Path(folder, "table.csv")
        file.write_text(json.dumps(scenario | changes))
        cost = python("-m", "mfn", "simulate", file, "-o", table, "--threads", threads)
        return cost, table.read_bytes()


def threads() -> None:
    for name, scenario in _cases().items():
        _simulate(scenario, runs=1, nodes=1000)  # compiles
        runs = 100 if "network" in scenario else 200
        (one, table), (two, other) = (_simulate(scenario, count, runs=runs) for count in (1, 2))
        if table != other:
            sys.exit(f"{name}: the output depends on the threads")
        print(
            f"{name}, {runs} runs: {one.wall:.1f} s, on two threads {two.wall:.1f} s "
            f"({one.wall / two.wall:.2f}×), same bytes"
        )


def size() -> None:
    """Start-up is taken out of the times, which would flatter the ratio, but not out of memory."""
    for name, scenario in _cases().items():
        nodes = scenario["nodes"]
        _simulate(scenario, runs=1, nodes=1000)
        idle, _ = _simulate(scenario, runs=1, nodes=1000)
        few, _ = _simulate(scenario, runs=4)
        many, _ = _simulate(scenario, runs=40)
        large, _ = _simulate(scenario, runs=4, nodes=10 * nodes)
        ratio = 10 * (large.cpu - idle.cpu) / (many.cpu - idle.cpu)
        print(
            f"{name}, N = {10 * nodes:.0e}: {ratio:.1f}× the time per run, "
            f"{large.peak / (10 * nodes):.0f} bytes a node "
            f"({(large.peak - idle.peak) / (10 * nodes):.0f} beyond start-up); "
            f"at N = {nodes:.0e}, {few.peak / 2**20:.0f} MiB for 4 runs and "
            f"{many.peak / 2**20:.0f} for 40"
        )

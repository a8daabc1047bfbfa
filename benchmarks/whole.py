"""All of `snakemake all` from nothing, and what its job times imply for 32 cores."""

import heapq
import json
import tempfile
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from workflow.planning.plan import EXTENSIONS, PAPER, make_plan

from . import sweeps
from .measure import Cost, python


def workflow() -> None:
    plan = make_plan()
    runs = plan.figures["fig10"].panels["a"]["runs"]
    baseline = runs * (sweeps.per_run(sweeps.GLOBAL) + sweeps.per_run(sweeps.LOCAL))
    steps = plan.steps(PAPER)
    with tempfile.TemporaryDirectory() as folder:
        cost = _snakemake("all", folder)
        timings = {
            name: json.loads(Path(folder, f"results/timings/{name}.json").read_text())
            for name in steps
        }
        extensions = _snakemake("extensions", folder)
    for name, own in {"all": cost, "extensions, after all": extensions}.items():
        print(f"{name}: {own.cpu:.0f} CPU s, {own.wall:.0f} s on 2 cores, {own.peak >> 20} MiB")
    print(f"the baseline, estimated: {baseline:.0f} CPU s ({baseline / cost.cpu:.1f}× all)")
    shared = sum(timings[name]["cpu_seconds"] for name in plan.steps(EXTENSIONS) if name in steps)
    print(
        f"extensions: {extensions.cpu / cost.cpu:.2f}× all, and "
        f"{(extensions.cpu + shared) / cost.cpu:.2f}× with the jobs that the two share"
    )
    by_figure: Counter[str] = Counter()
    by_kind: Counter[str] = Counter()
    for name, timing in timings.items():
        figure, step = name.split("/")
        kind = plan.jobs[name].kernel if name in plan.jobs else step.split("-")[0]
        by_figure[figure] += timing["cpu_seconds"]
        by_kind["compile" if figure == "compile" else kind] += timing["cpu_seconds"]
    by_kind["snakemake"] = round(cost.cpu - by_kind.total())
    for totals in (by_figure, by_kind):
        print("CPU s:", ", ".join(f"{name} {seconds:.0f}" for name, seconds in totals.items()))
    seconds = {name: timing["wall_seconds"] for name, timing in timings.items()}
    jobs: dict[str, list[str]] = {name: [] for name in steps if name in plan.jobs}
    serial, parallel = makespan(jobs, seconds, 1), makespan(jobs, seconds, 32)
    print(
        f"computed, {len(jobs)} simulation and recursion jobs: {serial:.0f} s on 1 core, "
        f"{parallel:.1f} s on 32 ({serial / parallel:.1f}×)"
    )
    print(
        f"computed, everything: {makespan(steps, seconds, 32):.1f} s on 32 cores, critical path "
        f"{makespan(steps, seconds, len(steps)):.1f} s"
    )


def makespan(waits_for: Mapping[str, list[str]], seconds: Mapping[str, float], cores: int) -> float:
    """A free core takes the first ready job in the given order; it does not know the times."""
    waiting, done, now = dict(waits_for), set[str](), 0.0
    running: list[tuple[float, str]] = []
    while waiting or running:
        ready = [name for name, needs in waiting.items() if done.issuperset(needs)]
        for name in ready[: cores - len(running)]:
            del waiting[name]
            heapq.heappush(running, (now + seconds[name], name))
        now, finished = heapq.heappop(running)
        done.add(finished)
    return now


def _snakemake(target: str, folder: str) -> Cost:
    folders = f"folders={{results: {folder}/results, figures: {folder}/figures}}"
    options = ["--cores", 2, "--quiet", "all", "--config", folders]
    return python("-m", "snakemake", target, *options, sample_children=True)

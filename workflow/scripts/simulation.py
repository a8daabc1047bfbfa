"""One batch of runs: the numbers of survivors in each run, series and attack size."""

from pathlib import Path
from typing import Any

import mfn
from mfn._model.allocation import Weights
from mfn._model.runs import Run
from mfn._tuned.workspace import Workspace
from mfn_files.output import as_csv

from . import job

COLUMNS = ("panel", "series", "nodes", "run", "p", "ab", "a", "b")


def simulation(spec: dict[str, Any], *fits: Path) -> list[bytes]:
    series = spec["series"]
    for row in (row for path in fits for row in job.read_rows(path)):
        series[row["series"]]["weights"] = {name: row[name] for name in Weights._fields}
    settings = {
        name: mfn.Scenario.from_dict(spec["scenario"] | {"free_space": rule})._reading.setting
        for name, rule in series.items()
    }
    shared, workspace, rows = next(iter(settings.values())), Workspace(), []
    variants = list(settings.values())
    for index in range(*spec["runs"]):
        counts = Run(shared, index, workspace).survivors(variants, shared.attack_sizes).tolist()
        for name, sweep in zip(settings, counts, strict=True):
            for p, survivors in zip(shared.attack_sizes, sweep, strict=True):
                rows.append((spec["panel"], name, shared.nodes, index, p, *survivors))
    return [as_csv(COLUMNS, rows)]


if __name__ == "__main__":
    job.run(simulation)

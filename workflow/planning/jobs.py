"""Cutting a panel's work into jobs of a few seconds. A job's `spec` is all that it is told."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mfn._model.allocation import Allocation

from .panels import Panel

_BETAS_PER_JOB = 41
_NODES_PER_JOB = 5 * 10**7  # over its runs
_MODEL = ("load", "free_space", "beta", "functionality")


@dataclass(frozen=True)
class Job:
    name: str  # figure/panel-what
    program: str  # recursion, simulation or fit
    kernel: str  # recursion, global or local
    spec: dict[str, Any]
    fits: Sequence["Job"] = ()
    megabytes: int = 300
    minutes: int = 10


def recursion_jobs(
    figure: str,
    panel: Panel,
    table: str,
    betas: Sequence[float] | None = None,
    label: str | None = None,
    **extra: Any,
) -> list[Job]:
    """Jobs for `theory` or `regimes`, at the panel's own β or at each β_A = β_B of `betas`."""
    panel.require_theory()
    label = label or panel.name
    spec = {
        "table": table,
        "panel": label,
        "scenario": {key: panel.scenario[key] for key in _MODEL},
        **extra,
    }
    if betas is None:
        return [Job(f"{figure}/{label}-{table}", "recursion", "recursion", spec)]
    return [
        Job(
            f"{figure}/{label}-{table}-{start:03}",
            "recursion",
            "recursion",
            spec | {"betas": betas[start : start + _BETAS_PER_JOB]},
        )
        for start in range(0, len(betas), _BETAS_PER_JOB)
    ]


def simulation_jobs(
    figure: str, series: Mapping[str, Panel], runs_per_job: Mapping[str, int], label: str = "runs"
) -> list[Job]:
    """The series differ only in free space, so each run's draws serve them all."""
    panel = next(iter(series.values()))
    setting, files = panel.reading.setting, panel.reading.files
    kernel = "local" if setting.network else "global"
    megabytes = 250 + math.ceil(
        setting.peak_bytes() / 2**20 + sum(f.stat().st_size for f in files) / 2**17
    )
    shared = {key: value for key, value in panel.scenario.items() if key != "runs"}
    common: dict[str, Any] = {"panel": panel.name}
    if files:  # They count by content: a changed file may well be older than the results.
        common["data"] = list(map(_digest, files))
    stem, fits = f"{figure}/{panel.name}", []
    for name, variant in series.items():
        rule = variant.reading.setting.free_space
        if isinstance(rule, Allocation) and rule.needs_fit():
            scenario = shared | {"free_space": variant.scenario["free_space"], "attack_sizes": 0}
            spec = common | {"series": name, "scenario": scenario}
            minutes = 10 + setting.nodes // 20_000
            fits.append(Job(f"{stem}-fit", "fit", kernel, spec, (), megabytes + 200, minutes))
    batch = max(1, min(runs_per_job[kernel], _NODES_PER_JOB // setting.nodes))
    work = batch * len(series) * len(setting.attack_sizes) * setting.nodes
    rules = {name: variant.scenario["free_space"] for name, variant in series.items()}
    common |= {"scenario": shared, "series": rules}
    return [
        Job(
            f"{stem}-{label}-{start:03}",
            "simulation",
            kernel,
            common | {"runs": [start, min(start + batch, setting.runs)]},
            fits,
            megabytes,
            minutes=10 + work // 10**8,
        )
        for start in range(0, setting.runs, batch)
    ]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

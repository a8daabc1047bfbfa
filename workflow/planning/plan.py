"""The whole config, checked: every figure with its tables and jobs."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mfn import InputError
from mfn._keys import KEYS
from mfn_files import limits
from mfn_files.entry import Entry
from mfn_files.text import fold
from mfn_files.yaml_file import read_yaml

from .figures import Figure
from .jobs import Job
from .layers import merge, read_config
from .panels import RULES, check_name

ROOT = Path(os.path.relpath(Path(__file__).parents[2]))
REFERENCE = ROOT / "figures" / "reference"
PAPER = [f"fig{number:02}" for number in range(1, 11)]
EXTENSIONS = [f"ext{number:02}" for number in range(1, 5)]
_KINDS = {
    "fig02": Figure.overload_plane,
    "fig04": Figure.curves,
    "fig05": Figure.curves,
    "fig06": Figure.beta_plane,
    "fig07": Figure.phases,
    "fig08": Figure.phases,
    "fig09": Figure.curves,
    "fig10": Figure.strategies,
    "ext03": Figure.strategies,
    "ext04": Figure.finite_size,
}
_GENERAL = ("seed", "runs", "nodes", "line_step", "runs_per_job", "folders")


@dataclass(frozen=True)
class Plan:
    results: str
    figure_folder: str
    figures: dict[str, Figure]
    scenarios: list[str]
    jobs: dict[str, Job]
    sources: list[str]  # of the config

    def steps(self, figures: Sequence[str]) -> dict[str, list[str]]:
        """The names of the timings behind these figures, each with those that it waits for."""
        steps: dict[str, list[str]] = {}
        for name in figures:
            tables = [f"{name}/parameters"]
            steps[tables[0]] = []
            for table, jobs in self.figures[name].tables.items():
                for job in jobs:
                    steps[f"compile/{job.kernel}"] = []
                    steps[job.name] = [f"compile/{job.kernel}", *(fit.name for fit in job.fits)]
                tables.append(f"{name}/table-{table}")
                steps[tables[-1]] = [job.name for job in jobs]
            steps[f"{name}/notebook"] = tables
        return steps


def load_plan(overrides: Sequence[Path], options: Mapping[str, Any]) -> Plan:
    """Stop with one message if the config has a mistake."""
    try:
        return make_plan(overrides, options)
    except InputError as error:
        print(f"mfn: {error}", file=sys.stderr, flush=True)
        os._exit(2)  # Snakemake would add a traceback to any exception


def make_plan(overrides: Sequence[Path] = (), options: Mapping[str, Any] | None = None) -> Plan:
    top, sources = read_config(ROOT / "config" / "config.yaml", overrides, options or {})
    fields = top.fields((*_GENERAL, *_KINDS, "ext01"), ("scenarios",))
    batches = fields["runs_per_job"]
    per_rule = (
        batches.fields(RULES) if isinstance(batches.value, dict) else dict.fromkeys(RULES, batches)
    )
    runs_per_job = {rule: entry.whole_number(1, limits.RUNS) for rule, entry in per_rule.items()}
    folders = {
        key: _folder(entry)
        for key, entry in fields["folders"].fields(("results", "figures")).items()
    }

    figures = {name: Figure(name, top, runs_per_job) for name in PAPER + EXTENSIONS}
    for name, read in _KINDS.items():
        read(figures[name], fields[name])
    figures["ext01"].strategies(_laid_over(fields["fig10"], fields["ext01"]))
    figures["ext01"].beside(figures["fig10"])
    figures["ext02"].ceiling(figures["fig09"], figures["ext01"])
    scenarios = _scenarios(fields["scenarios"]) if "scenarios" in fields else {}
    for name, entry in scenarios.items():
        figures[name] = Figure(name, top, runs_per_job)
        figures[name].scenario(entry)
    jobs = {
        job.name: job
        for figure in figures.values()
        for table in figure.tables.values()
        for job in table
    }
    return Plan(folders["results"], folders["figures"], figures, list(scenarios), jobs, sources)


def _laid_over(base: Entry, over: Entry) -> Entry:
    """`over` also wins against what the panels of `base` set for themselves."""
    over.fields((), ("strategies", "attack_sizes"))
    panels = (
        {name: merge(panel, over) for name, panel in base.items()["panels"].items().items()}
        if base.has("panels")
        else {}
    )
    merged = merge(base, over)
    return (
        replace(merged, value=merged.items() | {"panels": replace(merged, value=panels)})
        if panels
        else merged
    )


def _folder(entry: Entry) -> str:
    folder = os.path.normpath(os.path.expanduser(entry.text()))
    if re.search(r"[{}\x00-\x1f]", folder):
        entry.fail("Snakemake cannot use a path with braces or control codes")
    if Path(folder).resolve().is_relative_to(REFERENCE.resolve()):
        entry.fail("the reference is written only by the target refresh_reference")
    return folder


def _scenarios(listed: Entry) -> dict[str, Entry]:
    """A list of files, or names with a file or a scenario each."""
    if isinstance(listed.value, dict):
        named = list(listed.value.items())
    else:
        files = listed.elements() if isinstance(listed.value, list) else [listed]
        named = [(re.sub("[^a-z0-9]+", "_", fold(item.path().stem)), item) for item in files]
    scenarios: dict[str, Entry] = {}
    for name, entry in named:
        check_name(name, entry)
        if f"scenarios/{name}" in scenarios:
            entry.fail(f"a second scenario is named {name}")
        scenario = entry if isinstance(entry.value, dict) else read_yaml(entry.path())
        scenario.fields((), KEYS)
        scenarios[f"scenarios/{name}"] = scenario
    return scenarios

"""The whole config, checked: every figure with its tables and parts."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mfn_files.entry import Entry
from mfn_files.text import fold
from mfn_files.yaml_file import read_yaml

from . import REFERENCE, config, keys, unused
from .config import check_name, pair
from .figures import KEYS, SCENARIO, TABLES, Figure

_RESERVED = ("parts", "tables", "logs", "notebooks", "timings", "marks", "reference", "scenarios")


@dataclass(frozen=True)
class Plan:
    store: str  # of the parts, which all names share
    results: str
    figure_folder: str
    figures: dict[str, Figure]
    sources: list[str]  # of the config
    warnings: list[str]

    def named(self, prefix: str) -> list[str]:
        return [name for name in self.figures if name.startswith(prefix)]


def make_plan(overrides: Sequence[Path] = (), options: Mapping[str, Any] | None = None) -> Plan:
    files = config.read_files(overrides, options or {})
    names, top = config.section_names(files), config.general(files)
    figures: dict[str, Figure] = {}
    warnings = list(unused.strays(files, names))
    for name in names:
        figures[name] = read_figure(files, name, figures)
        warnings += [*unused.review(files, figures[name]), *unused.alike(figures[name])]
    for name, entry in _scenarios(top["scenarios"]).items() if "scenarios" in top else ():
        tables = ["simulation", "robustness", "theory", "regimes", "critical"]
        (notebook,) = keys.sources("notebooks/scenario.py")
        figures[name] = Figure(
            name, entry, notebook, tables[: 2 if config.network(entry) else None]
        )
        inherited = {key: top[key] for key in ("line_step", "runs_per_job")}
        figures[name].add("a", config.batched(replace(entry, value=entry.items() | inherited)))
    if len(figures) > len(names):
        warnings += unused.beside_scenarios(files)
    folders = top["folders"].fields(("results", "figures"))
    own = _own_folder(top["name"]) if "name" in top else ""
    store, results = (_folder(folders["results"], inner) for inner in ("", own))
    sources = [file.source for file in files]
    for figure in figures.values():
        warnings += [note for panel in figure.panels.values() for note in panel.get("notes", ())]
    once = list(dict.fromkeys(warnings))
    return Plan(store, results, _folder(folders["figures"], own), figures, sources, once)


def read_figure(files: list[Entry], name: str, earlier: dict[str, Figure]) -> Figure:
    section = config.section(files, name)
    found = keys.sources(f"notebooks/{check_name(name, section)}.py", f"notebooks/{name}_*.py")
    if len(found) > 1:
        section.fail(f"both {found[0]} and {found[1]} claim this figure; rename one")
    figure = Figure(name, section, found[0] if found else None, [])
    defined = files[0].items().get(name)
    if defined and not defined.has("tables"):  # a drawing: its keys hold a number for each layer
        if drawn := defined.items() | section.fields((), defined.items()):
            pairs = {key: pair(entry, "AB") for key, entry in drawn.items()}
            figure.panels["a"] = {
                key: {layer: e.number(1e-9 * (key != "beta")) for layer, e in both.items()}
                for key, both in pairs.items()
            }
        return figure
    own = config.EXTENDING if section.has("extends") else (*KEYS, "panels")
    fields = section.fields(("tables",), (*config.STRUCTURE, *own))
    figure.tables = [item.choice(TABLES) for item in fields["tables"].elements()]
    figure.lines = fields["lines"].flag() if "lines" in fields else True
    for panel, entry in config.panels(files, name).items():
        figure.add(panel, entry)
    if "extends" in fields:
        figure.extend(earlier[fields["extends"].choice(earlier)])
    for item in fields["collects"].elements() if "collects" in fields else ():
        figure.collect(earlier[item.choice(earlier)])
    if not figure.panels:
        section.fail("there is no panel" if "panels" in fields else "the key 'load' is missing")
    return figure


def _own_folder(entry: Entry) -> str:
    if check_name(fold(entry.text()), entry) in _RESERVED:
        entry.fail("the workflow has a folder of this name; choose another")
    return entry.text()


def _folder(entry: Entry, inner: str) -> str:
    folder = os.path.normpath(os.path.join(os.path.expanduser(entry.text()), inner))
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
        if f"scenarios/{check_name(name, entry)}" in scenarios:
            entry.fail(f"a second scenario is named {name}")
        scenario = entry if isinstance(entry.value, dict) else read_yaml(entry.path())
        scenario.fields((), SCENARIO)
        scenarios[f"scenarios/{name}"] = scenario
    return scenarios

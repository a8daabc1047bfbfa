"""A section of the config as a figure: its panels, its tables, and the parts behind them."""

import json
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import mfn
from mfn_files import limits
from mfn_files.entry import Entry
from mfn_files.output import as_cell

from . import config, keys, spellings
from .changes import Change, changes
from .parts import Part, parts, values_of
from .spellings import OPTIONS, VARIED, Case

#: The commands of `mfn` that each table is made from. `ceiling` takes the one that applies.
TABLES = {
    "theory": {"theory"},
    "regimes": {"regimes"},
    "critical": {"regimes"},
    "history": {"history"},
    "simulation": {"runs"},
    "robustness": {"runs"},
    "gains": {"runs"},
    "convergence": {"theory", "runs"},
    "ceiling": set(),
}
MODEL = ("load", "free_space", "beta", "functionality", "attack", "correlation", "network")
SCENARIO = (*MODEL, "attack_sizes", "nodes", "runs", "seed", "vary")
KEYS = (*SCENARIO, *OPTIONS, *VARIED, "runs_per_job")


@dataclass
class Figure:
    name: str
    section: Entry  # of the config
    notebook: Path | None
    tables: list[str]
    lines: bool = True  # whether `theory` fills in the curves between the attack sizes
    panels: dict[str, dict[str, Any]] = field(default_factory=dict)  # for parameters.json
    cases: list[tuple[Case, list[Part]]] = field(default_factory=list)

    def add(self, name: str, entry: Entry) -> None:
        runs_per_job = entry.fields((), KEYS)["runs_per_job"].whole_number(1, limits.RUNS)
        scenario = mfn.Scenario.from_dict(config.only(entry, SCENARIO))  # type: ignore[arg-type]
        commands = self.commands(entry)
        usable = usable_keys(commands, self.lines, entry)
        options = config.only(entry, usable & set(OPTIONS)).items()
        if commands & {"theory", "regimes"} and (obstacle := config.network(entry)):
            obstacle.fail("this figure shows the recursion, which covers the global rule only")
        for key, item in entry.under("vary").items():
            if key.startswith("attack_sizes"):
                item.fail("a figure draws all its attack sizes; list them under 'attack_sizes'")
        for label, load in entry.under("other_loads").items():
            config.check_name(label, load)
        panel = spellings.read_panel(scenario, options)
        shown = spellings.shown(panel, "runs" in commands)
        self.panels[name] = {k: v for k, v in shown.items() if k in usable or k in VARIED}
        if scenario.notes or self.name.startswith("scenarios/"):
            self.panels[name]["notes"] = list(scenario.notes)
        for case in spellings.cases(name, panel, commands, self.lines):
            for key, values in case.scenario.get("vary", {}).items():
                numbers = {value for value in values if isinstance(value, float)}
                if len(set(map(as_cell, numbers))) < len(numbers):
                    entry.fail(f"two values of {key} are the same in a table, which has 10 digits")
            try:
                self.cases.append((case, parts(case, runs_per_job)))
            except mfn.InputError as error:  # varied values that are wrong only together
                entry.fail(str(error).removeprefix("scenario: "))

    def commands(self, panel: Entry) -> set[str]:
        commands = set().union(*(TABLES[table] for table in self.tables))
        if "ceiling" in self.tables:
            commands.add("runs" if config.network(panel) else "regimes")
        return commands

    def extend(self, other: "Figure") -> None:
        """Keep the other figure's series beside ours."""
        for name, shown in self.panels.items():
            own, theirs = shown.get("strategies", []), other.panels[name].get("strategies", [])
            shown |= {"new_strategies": own, "strategies": list(dict.fromkeys(own + theirs))}
        self.cases += other.cases

    def collect(self, other: "Figure") -> None:
        """Take in the other figure's panels, as far as our tables need them."""
        for name, shown in other.panels.items():
            self.panels[label := f"{other.name}.{name}"] = shown
            own = [(c, p) for c, p in other.cases if (c.panel, c.series) == (name, "main")]
            needed = set().union(*(TABLES[table] for table in self.tables))
            if "ceiling" in self.tables:
                needed.add("regimes" if any(c.command == "regimes" for c, _ in own) else "runs")
            self.cases += [
                (case._replace(panel=label), found)
                for case, found in own
                if case.command.split()[0] in needed
            ]

    def parts(self) -> list[Part]:
        own = [part for _, found in self.cases for part in found]
        return list({p.name: p for p in [*own, *(p.fit for p in own if p.fit)]}.values())

    def made(self) -> list[str]:
        """The tables that it lists, and those that its options bring along."""
        lines = any(case.command.startswith("theory") for case, _ in self.cases)
        fits = "simulation" in self.tables and any(part.fit for part in self.parts())
        return list(dict.fromkeys([*self.tables, *["theory"] * lines, *["weights"] * fits]))

    def files(self) -> list[str]:
        return ["parameters.json", *(f"{table}.csv" for table in self.made()), "changes.csv"]

    @cached_property
    def changes(self) -> list[Change]:
        return changes(self.name, json.loads(json.dumps(self.panels, default=os.path.abspath)))

    @cached_property
    def spec(self) -> str:
        """All that the job which makes its tables is told."""
        sources = [
            {
                "panel": case.panel,
                "series": case.series,
                "part": part.name,
                "fit": part.fit and part.fit.name,
                "vary": part.scenario.get("vary", {}),
                "beta": part.scenario.get("beta"),
                "functionality": values_of(case.scenario, "functionality"),
            }
            for case, found in self.cases
            for part in found
        ]
        spec: dict[str, Any] = {"tables": self.made(), "panels": self.panels, "sources": sources}
        spec |= {"changes": self.changes, "name": self.name}
        return json.dumps(spec, default=os.path.abspath)

    @cached_property
    def tables_key(self) -> str:
        paper = keys.sources(f"figures/reference/{self.name}/*") if self.changes else []
        return keys.key(keys.tables(), self.spec, paper)


def usable_keys(commands: set[str], lines: bool, panel: Entry) -> set[str]:
    """The keys that bear on a panel whose tables come from these commands."""
    usable = {*MODEL, "vary"}
    if commands - {"regimes"}:
        usable |= {"attack_sizes"}
    if "runs" in commands or config.network(panel):
        usable |= {"nodes", "runs", "seed"}
    if "runs" in commands:
        usable |= {"runs_per_job"}
    if commands >= {"theory", "regimes", "runs"}:
        usable |= {"inset", "marked_attack_size", "other_loads"}
    elif "regimes" in commands and "beta" in panel.under("vary"):
        usable |= {"cross_sections"}
    if ("theory" in commands and lines) or ("cross_sections" in usable & panel.items().keys()):
        usable |= {"line_step"}
    return usable

"""A figure's section of the config, as checked panels."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from mfn._keys import KEYS, Reading, read_grid, read_scenario
from mfn._model.allocation import Allocation
from mfn._model.graphs import ErdosRenyi, ScaleFree
from mfn._tables import check_memory, theory_obstacle
from mfn_files.entry import Entry

from .layers import merge

RULES = ("global", "local")


@dataclass(frozen=True)
class Panel:
    name: str
    entry: Entry  # everything that applies to the panel
    reading: Reading
    scenario: dict[str, Any]  # the same setting always gives the same plain values

    @classmethod
    def read(cls, name: str, entry: Entry) -> "Panel":
        items = {key: item for key, item in entry.items().items() if key in KEYS}
        if "nodes" in items and isinstance(items["nodes"].value, dict):
            items["nodes"] = items["nodes"].fields(RULES)[RULES["network" in items]]
        reading = read_scenario(replace(entry, value=items))
        check_memory(reading, 1)
        return cls(name, entry, reading, _plain(reading))

    def changed(self, **changes: Entry | dict[str, Any] | float) -> "Panel":
        entry = self.entry
        over = {
            key: new if isinstance(new, Entry) else Entry.of(new, entry.source, entry.folder, key)
            for key, new in changes.items()
        }
        return Panel.read(self.name, merge(entry, replace(entry, value=over)))

    def option(self, key: str) -> Entry:
        if not self.entry.has(key):
            self.entry.fail(f"the key '{key}' is missing")
        return self.entry.items()[key]

    def grid(self, key: str) -> list[float]:
        return sorted(set(read_grid(self.option(key), fractions=key == "inset")))

    def require_theory(self) -> None:
        if obstacle := theory_obstacle(self.reading):
            self.reading.entries[obstacle[0]].fail(
                f"this figure shows the recursion, which covers {obstacle[1]} only"
            )


def read_panels(
    top: Entry, section: Entry, options: Collection[str], fixed: Collection[str] = ()
) -> list[Panel]:
    """A section without `panels` is one panel. `fixed` are scenario keys that it may not set."""
    allowed = [key for key in (*KEYS, *options) if key not in fixed]
    fields = section.fields((), (*allowed, "panels"))
    parts = (
        fields.pop("panels").items() if "panels" in fields else {"a": replace(section, value={})}
    )
    if not parts:
        section.fail("there is no panel")
    inherited = {key: top.items()[key] for key in ("seed", "runs", "nodes", "line_step")}
    shared = merge(replace(section, value=inherited), replace(section, value=fields))
    panels = []
    for name, part in parts.items():
        check_name(name, part)
        part.fields((), allowed)
        entry = merge(shared, part)
        items = dict(entry.items())
        if "beta" in fixed:
            items["beta"] = replace(entry, value="0")
        if _names_files(items) and not (section.has("nodes") or part.has("nodes")):
            del items["nodes"]
        if "strategies" in items and "free_space" in items:
            if items["free_space"].has("strategy") or not items["free_space"].has("budget"):
                items["free_space"].fail("give only a budget here; 'strategies' lists the rest")
            first = {"strategy": items["strategies"].elements()[0]}
            items["free_space"] = merge(items["free_space"], replace(entry, value=first))
        panels.append(Panel.read(name, replace(entry, value=items)))
    return panels


def check_name(name: str, entry: Entry) -> None:
    if not re.fullmatch("[a-z0-9_]{1,60}", name):
        entry.fail("a name may hold only letters, digits and underscores, as it goes into paths")


def _names_files(items: dict[str, Entry]) -> bool:
    tables = any(entry.has("file") for entry in items.values())
    return tables or ("network" in items and not items["network"].has("kind"))


def _plain(reading: Reading) -> dict[str, Any]:
    setting, entries = reading.setting, reading.entries
    free, graph = setting.free_space, setting.network and setting.network[0]
    plain: dict[str, Any] = {}
    for key, values in (("load", setting.load), ("free_space", free)):
        if entries[key].has("file"):
            plain[key] = _as_written(entries[key], ("file",))
        elif isinstance(values, Allocation):
            plain[key] = {"strategy": values.strategy, "budget": values.budget}
            if values.weights:
                plain[key]["weights"] = values.weights._asdict()
        else:
            plain[key] = {"A": str(values[0]), "B": str(values[1])}
    if isinstance(graph, ErdosRenyi | ScaleFree):
        kind = "erdos_renyi" if isinstance(graph, ErdosRenyi) else "scale_free"
        plain["network"] = {"kind": kind, **vars(graph)}
    elif graph:
        plain["network"] = _as_written(entries["network"], ("file", "a", "b"))
    return plain | {
        "beta": dict(zip("AB", setting.beta, strict=True)),
        "functionality": "joint" if setting.joint else "partial",
        "attack": setting.attack,
        "attack_sizes": sorted(set(setting.attack_sizes)),
        "nodes": setting.nodes,
        "runs": setting.runs,
        "seed": setting.seed,
    }


def _as_written(entry: Entry, paths: Collection[str]) -> dict[str, Any]:
    plain: dict[str, Any] = {}
    for key, item in entry.items().items():
        listed = isinstance(item.value, list)
        value = [part.text() for part in item.elements()] if listed else item.text()
        plain[key.upper() if len(key) == 1 else key] = str(item.path()) if key in paths else value
    return plain

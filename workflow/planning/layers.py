"""Laying one piece of config over another."""

import functools
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mfn_files.entry import Entry
from mfn_files.yaml_file import read_yaml

#: The ways to write a load, a free space or a network. Keys of two ways never mix.
_FORMS = (
    {"file", "id", "layers"},
    {"strategy", "budget", "weights"},
    {"kind", "mean_degree", "exponent", "min_degree"},
)
#: Keys for which one value stands for several.
_SHORTHANDS = {
    "beta": ("a", "b"),
    "nodes": ("global", "local"),
    "runs_per_job": ("global", "local"),
}


def read_config(
    defaults: Path, overrides: Sequence[Path], options: Mapping[str, Any]
) -> tuple[Entry, list[str]]:
    """The defaults, then each --configfile, then --config; and the names of these sources."""
    layers = [read_yaml(path) for path in (defaults, *overrides)]
    for k, layer in enumerate(layers):
        if layer.has("overrides"):  # ./run passes files by reference
            layers[k] = read_yaml(Path(os.path.relpath(layer.items()["overrides"].text())))
    layers.append(Entry.of(options, "--config", Path()))
    layers = [layer for layer in layers if layer.value and layer.items()]
    return functools.reduce(merge, layers), [layer.source for layer in layers]


def merge(base: Entry, over: Entry, key: str = "") -> Entry:
    """Mappings merge key by key, and anything else is replaced. `none` removes a key."""
    if not isinstance(over.value, dict):
        return over
    if key in _SHORTHANDS and isinstance(base.value, str):
        base = replace(base, value=dict.fromkeys(_SHORTHANDS[key], base))
    if not isinstance(base.value, dict) or (
        key in ("load", "free_space", "network") and not _same_form(base, over)
    ):
        return over
    items = dict(base.value)
    for name, entry in over.value.items():
        if name in items and entry.value == "none":
            del items[name]
        else:
            items[name] = merge(items[name], entry, name) if name in items else entry
    return replace(over, value=items)


def _same_form(base: Entry, over: Entry) -> bool:
    if base.has("kind") and over.has("kind"):
        return base.items()["kind"].value == over.items()["kind"].value
    old, new = ([bool(form & entry.items().keys()) for form in _FORMS] for entry in (base, over))
    return old == new

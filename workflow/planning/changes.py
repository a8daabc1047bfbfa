"""How a figure's parameters differ from the paper's, which the reference records."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from mfn import InputError

from . import REFERENCE
from .spellings import VARIED

Panels = dict[str, dict[str, Any]]
#: Parameters that set how exact a result is, and not what it is about.
SCALE = ("seed", "nodes", "runs")
_DERIVED = ("mean_load", "mean_free_space", "ceiling", "notes", "new_strategies")


class Change(NamedTuple):
    panel: str
    what: str
    paper: str
    here: str


def changes(figure: str, panels: Panels) -> list[Change]:
    if not (REFERENCE / figure / "parameters.json").exists():
        return []
    paper, found = read_parameters(REFERENCE / figure), []
    for name in panels | paper:
        if name not in panels or name not in paper:
            found.append(Change(name, "panel", *("drawn" * (name in p) for p in (paper, panels))))
            continue
        then, now = dict(_flat(paper[name])), dict(_flat(panels[name]))
        varied = [VARIED.get(key, key.removeprefix("vary.")).lower() for key in now.keys() - then]
        for key in now | then:
            # A key that now varies is told once, and files bring their own number of nodes.
            told = key not in now and key.lower().startswith((*varied, "nodes"))
            if now.get(key) != then.get(key) and not told:
                found.append(Change(name, key, brief(then.get(key)), brief(now.get(key))))
    return found


def read_parameters(folder: Path) -> Panels:
    try:
        panels = json.loads((folder / "parameters.json").read_text())
    except ValueError as error:
        raise InputError(f"{folder / 'parameters.json'}: not valid JSON: {error}") from None
    usual = {"functionality": "partial", "attack": "random"}  # which older tables may leave out
    return {name: usual | panel if "load" in panel else panel for name, panel in panels.items()}


def brief(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {brief(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        if len(value) > 4 and all(isinstance(item, int | float) for item in value):
            steps = {round(high - low, 9) for low, high in itertools.pairwise(value)}
            how = f"by {steps.pop():g}" if len(steps) == 1 else f"in {len(value)} values"
            if len(steps) < 2 or len(value) > 8:
                return f"{value[0]:g} to {value[-1]:g} {how}"
        return ", ".join(map(brief, value))
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _flat(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif key not in _DERIVED:
            yield prefix + key, value

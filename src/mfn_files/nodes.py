"""One numbering of the nodes that network files and tables name."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .edges import simple_edges
from .network import Layer
from .sheet import loose_name
from .table import Table
from .text import fail, quoted

_WHOLE = re.compile("0|-?[1-9][0-9]{0,17}")


class Nodes:
    """The union of the files' nodes, by value if all ids are integers, else as they appear."""

    def __init__(self, layers: Sequence[Layer], tables: Sequence[Table], notes: list[str]) -> None:
        files: list[Layer | Table] = [*layers, *tables]
        ids = [file.names for file in files]
        whole = all(part.dtype.kind == "i" or all(map(_WHOLE.fullmatch, part)) for part in ids)
        if layers and all(part is ids[0] for part in ids) and whole == (ids[0].dtype != object):
            self.names, places = ids[0], np.tile(np.arange(len(ids[0])), len(ids))  # one file
        elif whole:
            joined = np.concatenate([part.astype(np.int64) for part in ids])
            self.names, places = np.unique(joined, return_inverse=True)
        else:
            import pandas as pd

            texts = [
                part if part.dtype == object else part.astype(str).astype(object) for part in ids
            ]
            places, self.names = pd.factorize(np.concatenate(_reconciled(files, texts, notes)))
        for file, part in zip(files, ids, strict=True):
            if file.guessed and (odd := [name for name in map(str, part) if not name.isascii()]):
                notes.append(
                    f"{file.source}: not Unicode; Windows-1252 gives ids like {quoted(odd[0])}"
                )
        parts = np.split(places, np.cumsum([len(part) for part in ids])[:-1])
        self._places = dict(zip(files, parts, strict=True))
        if layers:
            self._check_overlap(layers[1], parts[0], parts[1], notes)

    def _check_overlap(self, second: Layer, a: np.ndarray, b: np.ndarray, notes: list[str]) -> None:
        shared = np.count_nonzero(np.isin(a, b, kind="table"))
        if shared < min(len(a), len(b)) / 10:
            few = f"only {shared} of their {len(a)} and {len(b)} nodes" if shared else "no node"
            notes.append(
                f"{second.source}: the two layers have {few} in common; they begin with the ids "
                f"{quoted(str(self.names[a[0]]))} and {quoted(str(self.names[b[0]]))}"
            )
        if self.names.dtype != object and len(a) and len(b):
            low, high = sorted((self.names[own.min()], self.names[own.max()]) for own in (a, b))
            if low[0] == 0 and high == (1, low[1] + 1):
                notes.append(
                    f"{second.source}: one layer has the ids 0 to {low[1]} and the other 1 to "
                    f"{high[1]}; nodes are matched by their ids, so number both in one way"
                )
        if alone := len(self.names) - (len(a) + len(b) - shared):
            notes.append(f"{alone} nodes of the tables are in neither layer, and have no edges")

    def edges(self, layer: Layer) -> np.ndarray:
        places = self._places[layer]
        if np.array_equal(places, np.arange(len(places))):
            return layer.edges
        return simple_edges(*places[layer.edges])

    def values(self, table: Table, what: str) -> np.ndarray:
        values = np.full((2, len(self.names)), np.nan)
        values[:, self._places[table]] = table.values
        if len(missing := self.names[np.isnan(values[0])]):
            more = f", nor have {len(missing) - 1} more" if len(missing) > 1 else ""
            ids = f"the table's ids begin with {quoted(str(table.names[0]))}"
            fail(table.source, f"node {quoted(str(missing[0]))} has no {what}{more}; {ids}")
        return values


def _reconciled(
    files: Sequence[Layer | Table], names: list[np.ndarray], notes: list[str]
) -> list[np.ndarray]:
    """Match ids across files by their `loose_name`, unless one file tells such ids apart."""
    if all(part is names[0] for part in names) or not any(
        isinstance(f.source, Path) for f in files
    ):
        return names  # Python's labels are meant as they are
    foreign = [{name for name in part if not name.isascii()} for part in names]
    for file, own in zip(files, foreign, strict=True):
        for other, theirs in zip(files, foreign, strict=True):
            if file.guessed and own and theirs and own.isdisjoint(theirs) and not other.guessed:
                fail(
                    file.source,
                    f"the file is not Unicode, and names such as {quoted(min(own))} "
                    f"match none in {other.source}; save it as UTF-8",
                )
    loose = [list(map(loose_name, part)) for part in names]
    if any(len(set(keys)) < len(keys) for keys in loose):
        return names
    first: dict[str, str] = {}
    matched = [
        np.array(list(map(first.setdefault, keys, part)), object)
        for keys, part in zip(loose, names, strict=True)
    ]
    for file, old, new in zip(files, names, matched, strict=True):
        if len(changed := np.flatnonzero(old != new)):
            notes.append(
                f"{file.source}: matched {len(changed)} ids to other spellings, "
                f"such as {quoted(old[changed[0]])} to {quoted(new[changed[0]])}"
            )
    return matched

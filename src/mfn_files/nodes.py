"""One numbering of the nodes that network files and tables name."""

import re
from collections.abc import Sequence

import numpy as np

from . import InputError
from .edges import simple_edges
from .network import Layer
from .table import Table
from .text import quoted

_WHOLE = re.compile("0|-?[1-9][0-9]{0,17}")


class Nodes:
    """The union of the files' nodes, by value if all ids are integers, else as they appear."""

    def __init__(self, layers: Sequence[Layer], tables: Sequence[Table], notes: list[str]) -> None:
        files: list[Layer | Table] = [*layers, *tables]
        ids = [np.asarray(file.names, getattr(file.names, "dtype", object)) for file in files]
        whole = all(part.dtype.kind == "i" or all(map(_WHOLE.fullmatch, part)) for part in ids)
        if all(part is ids[0] for part in ids) and whole == (ids[0].dtype != object):
            self.names, places = ids[0], np.tile(np.arange(len(ids[0])), len(ids))  # one file
        elif whole:
            joined = np.concatenate([part.astype(np.int64) for part in ids])
            self.names, places = np.unique(joined, return_inverse=True)
        else:
            import pandas as pd

            texts = [
                part if part.dtype == object else part.astype(str).astype(object) for part in ids
            ]
            places, self.names = pd.factorize(np.concatenate(_reconciled(files, texts)))
        for file, part in zip(files, ids, strict=True):
            if file.guessed and (odd := [name for name in map(str, part) if not name.isascii()]):
                notes.append(
                    f"{file.path}: not Unicode; Windows-1252 gives ids like {quoted(odd[0])}"
                )
        parts = np.split(places, np.cumsum([len(part) for part in ids])[:-1])
        self._places = {id(file): part for file, part in zip(files, parts, strict=True)}
        if layers and not np.isin(parts[0], parts[1], kind="table").any():
            notes.append(f"{layers[1].path}: the two layers have no node in common")

    def edges(self, layer: Layer) -> np.ndarray:
        places = self._places[id(layer)]
        if np.array_equal(places, np.arange(len(places))):
            return layer.edges
        return simple_edges(*places[layer.edges])

    def values(self, table: Table, what: str) -> np.ndarray:
        values = np.full((2, len(self.names)), np.nan)
        values[:, self._places[id(table)]] = table.values
        if len(missing := self.names[np.isnan(values[0])]):
            more = f", nor have {len(missing) - 1} more" if len(missing) > 1 else ""
            raise InputError(f"{table.path}: node {quoted(str(missing[0]))} has no {what}{more}")
        return values


def _reconciled(files: Sequence[Layer | Table], names: list[np.ndarray]) -> list[np.ndarray]:
    """Match 007 with 7 and OSLO with Oslo across files, unless one file tells such ids apart."""
    foreign = [{name for name in part if not name.isascii()} for part in names]
    for file, own in zip(files, foreign, strict=True):
        for other, theirs in zip(files, foreign, strict=True):
            if file.guessed and own and theirs and own.isdisjoint(theirs) and not other.guessed:
                raise InputError(
                    f"{file.path}: the file is not Unicode, and names such as {quoted(min(own))} "
                    f"match none in {other.path}; save it as UTF-8"
                )
    loose = [[(n.lstrip("0") if n.isdigit() else n.casefold()) for n in part] for part in names]
    if any(len(set(keys)) < len(keys) for keys in loose):
        return names
    first: dict[str, str] = {}
    return [
        np.array(list(map(first.setdefault, keys, part)), object)
        for keys, part in zip(loose, names, strict=True)
    ]

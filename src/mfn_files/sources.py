"""The data that a scenario's `load`, `free_space` and `network` point to, on one set of nodes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .entry import Entry
from .network import Layer, read_layers
from .nodes import Nodes
from .table import Table, read_table
from .text import fold


class Data(NamedTuple):
    names: np.ndarray  # the nodes' ids
    values: dict[str, tuple[np.ndarray, np.ndarray]]  # by key: a value for each layer and node
    edges: list[np.ndarray]  # of layers A and B, if the network is given
    files: list[Path]
    notes: list[str]  # what was ignored or assumed


def is_data(key: str, entry: Entry) -> bool:
    """Whether a scenario's key points to data, and not to a distribution or a random graph."""
    if key == "network":
        return not entry.has("kind")
    return key in ("load", "free_space") and entry.has("file")


def with_paths(key: str, entry: Entry) -> dict[str, object]:
    """An entry that `is_data` as plain values, each file as a `Path` from the working folder."""
    paths = ("file", "a", "b") if key == "network" else ("file",)
    return {
        name.upper() if len(name) == 1 else name: item.path() if name in paths else item.plain()
        for name, item in entry.items().items()
    }


def read_data(load: Entry | None, free_space: Entry | None, network: Entry | None) -> Data:
    """Each argument is None unless it `is_data`, and at least one is given."""
    notes: list[str] = []
    listed = {key: e for key, e in {"load": load, "free_space": free_space}.items() if e}
    tables = {key: _table(entry, notes) for key, entry in listed.items()}
    layers = _layers(network, notes) if network else []
    _check_ids(list(listed.values()), bool(layers))
    known = Nodes(layers, list(tables.values()), notes)
    values = {key: known.values(table, key.replace("_", " ")) for key, table in tables.items()}
    sources: list[Layer | Table] = [*layers, *tables.values()]
    return Data(
        known.names,
        {key: (rows[0], rows[1]) for key, rows in values.items()},
        [known.edges(layer) for layer in layers],
        list(dict.fromkeys(source.path for source in sources)),
        list(dict.fromkeys(notes)),
    )


def _table(entry: Entry, notes: list[str]) -> Table:
    fields = entry.fields(("file", "A", "B"), ("id", "decimal"))
    marks = {"point": ".", "comma": ","}
    return read_table(
        fields["file"].path(),
        fields["id"].text() if "id" in fields else None,
        [fields["A"].text(), fields["B"].text()],
        marks[fields["decimal"].choice(marks)] if "decimal" in fields else None,
        notes,
    )


def _check_ids(tables: Sequence[Entry], has_network_files: bool) -> None:
    """Rows can stand for nodes without ids only if there is nothing to match them with."""
    files = {table.items()["file"].path() for table in tables}
    needed = has_network_files or len(files) > 1 or any(table.has("id") for table in tables)
    for table in tables:
        if needed and not table.has("id"):
            table.fail("the key 'id' is missing; it names the column of node ids")


def _layers(entry: Entry, notes: list[str]) -> list[Layer]:
    multiplex = entry.has("file") or entry.has("layers")
    if not (multiplex or entry.has("A") or entry.has("B")):
        if isinstance(entry.value, dict):
            entry.fields((), ("kind", "mean_degree", "exponent", "min_degree"))
        entry.fail("give {kind: ...}, {A: FILE, B: FILE} or {file: FILE, layers: [1, 2]}")
    fields = entry.fields(("file", "layers") if multiplex else ("A", "B"), ("columns", "header"))
    header = fields["header"].flag() if "header" in fields else None
    columns = None
    if "columns" in fields:
        columns = [item.text() for item in fields["columns"].elements(2 + multiplex)]
        if len(set(map(fold, columns))) < len(columns):
            fields["columns"].fail("a column is named twice")
    if multiplex:
        chosen = [item.text() for item in fields["layers"].elements(2)]
        return read_layers(fields["file"].path(), chosen, columns, header, notes)
    paths = [fields[layer].path() for layer in "AB"]
    read = {path: read_layers(path, None, columns, header, notes) for path in dict.fromkeys(paths)}
    return [read[path][0] for path in paths]

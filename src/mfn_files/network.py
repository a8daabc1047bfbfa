"""Network files of any supported format, as layers of named nodes."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from . import InputError, limits
from .edge_layout import Layout, find_layout
from .edge_list import Rows, read_rows
from .edges import simple_edges
from .entry import suggestion
from .markup import markup_kind, read_markup
from .sheet import Sheet, node_name
from .text import fold, quoted, read_text


class Layer(NamedTuple):
    path: Path
    names: np.ndarray  # integers, or strings as objects
    edges: np.ndarray  # (2, M): places in `names`
    guessed: bool  # the encoding


def read_layers(
    path: Path,
    layers: list[str] | None,
    columns: list[str] | None,
    header: bool | None,
    notes: list[str],
) -> list[Layer]:
    """The chosen layers of a multiplex list or, with no choice, the file's one graph."""
    text = read_text(path, limits.DATA_BYTES)
    if kind := markup_kind(path, text.data):
        if layers:
            raise InputError(f"{path}: a {kind} file holds one layer; give it as network A or B")
        rows, ignored = read_markup(path, text.data, kind)
        parts = [(rows.names, rows.codes)]
    else:
        sheet = Sheet(path, text)
        layout = find_layout(sheet, bool(layers), columns, header)
        rows = read_rows(sheet, layout, notes)
        if header is None and not layers and layout.start == sheet.head[0].line:
            _check_first_row(sheet, layout, rows, notes)
        ignored = ["weights or other columns"] if layout.width > len(layout.columns) else []
        if skipped := [row for row in sheet.head if row.line < layout.start]:
            top = quoted(" ".join((layout.header or skipped[-1]).cells))
            ignored.append(f"the header {top} (up to line {skipped[-1].line})")
        chosen = [_rows_of(path, rows, layer) for layer in layers] if layers else [rows.codes]
        parts = [_used_only(rows.names, ends) for ends in chosen]
    result, loops, repeats = [], 0, 0
    for names, (u, v) in parts:
        result.append(Layer(path, names, simple_edges(u, v), text.guessed))
        own_loops = int(np.count_nonzero(u == v))
        loops, repeats = loops + own_loops, repeats + len(u) - own_loops - result[-1].edges.shape[1]
    counted = {"self-loops": loops, "repeated or reversed edges": repeats}
    if ignored := [f"{count} {what}" for what, count in counted.items() if count] + ignored:
        notes.append(f"{path}: read as undirected; ignored {', '.join(ignored)}")
    for names, _ in parts:
        if names.dtype == object and (doubt := _doubtful(names.tolist())):
            notes.append(f"{path}: {doubt}")
    return result


def _doubtful(names: list[str]) -> str | None:
    """Ids that may be slips of the hand. They are kept as they are, but not in silence."""
    words = [name for name in names if not name.isdigit()]
    if 0 < 4 * len(words) < len(names):
        return f"most ids are whole numbers, but {quoted(words[0])} is a node too"
    loose = [name.casefold().rstrip(".") for name in words]
    if len(set(loose)) < len(loose):
        first: dict[str, str] = {}
        for key, name in zip(loose, words, strict=True):
            if first.setdefault(key, name) != name:
                return f"{quoted(first[key])} and {quoted(name)} are two nodes"
    return None


def _used_only(names: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Integers are also put in order, as `Nodes` will number them."""
    used = np.zeros(len(names), bool)
    used[ends.ravel("K")] = True
    kept = np.flatnonzero(used)
    if names.dtype != object:
        kept = kept[np.argsort(names[kept])]
    number = np.empty(len(names), np.int32)
    number[kept] = np.arange(len(kept))
    return names[kept], number[ends]


def _rows_of(path: Path, rows: Rows, layer: str) -> np.ndarray:
    present = {str(rows.names[code]): code for code in np.flatnonzero(np.bincount(rows.codes[0]))}
    matches = [name for name in present if fold(name) == fold(node_name(layer))]
    if not matches:
        raise InputError(f"{path}: there is no layer {quoted(layer)}; {suggestion(layer, present)}")
    if layer in present:  # else every spelling of it counts
        matches = [layer]
    return rows.codes[1:, np.isin(rows.codes[0], [present[name] for name in matches])]


def _check_first_row(sheet: Sheet, layout: Layout, rows: Rows, notes: list[str]) -> None:
    """An edge whose ends occur nowhere else may be a header, or the counts of nodes and edges."""
    first, rest = rows.codes[:, 0], rows.codes[:, 1:]
    names = [str(name) for name in rows.names[first]]
    counts_edges = len(sheet.head) > 5 and names[1] == str(rest.shape[1]) and first[1] not in rest
    if counts_edges and names[0] == str(len(np.unique(rest))):
        sheet.fail(
            layout.start,
            "this could be an edge or the counts of nodes and edges; "
            "add 'header: true' or 'header: false' to the scenario's network",
        )
    if not any(map(str.isdigit, names)) and first[0] not in rest and first[1] not in rest:
        notes.append(
            f"{sheet.path}: read line {layout.start}, {quoted(' '.join(names))}, as an edge; "
            "if it is a header, add 'header: true' to the scenario's network"
        )

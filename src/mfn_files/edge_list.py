"""An edge list as a graph, once no other choice of its columns makes clearly more sense."""

import itertools
import re
from typing import NoReturn

import numpy as np

from .edge_cells import Cells, read_cells
from .edge_layout import Layout, find_layout, names_ends
from .graph import Graph
from .sheet import MISSING, Sheet
from .text import quoted


def read_edge_list(
    sheet: Sheet, multiplex: bool, columns: list[str] | None, header: bool | None, notes: list[str]
) -> Graph:
    layout = find_layout(sheet, multiplex, columns, header)
    if not layout.sure and (extended := _extended_columns(sheet, layout, multiplex)):
        layout = layout._replace(columns=extended, sure=True)
    if not columns and len(layout.columns) == 3:
        _check_layer(sheet, layout)
    codes, names = cells = read_cells(sheet, layout, layout.columns, notes)
    ends = codes[::2] if len(codes) == 4 else codes[-2:]
    bipartite = not multiplex and re.match(rb"%\s*bip\b", sheet.raw)  # as KONECT marks it
    if not (layout.sure or bipartite) and (layout.others or multiplex):
        _refuse_rivals(sheet, layout, cells, notes)
    if header is None and not multiplex and layout.start == sheet.head[0].line:
        _check_first_row(sheet, layout, cells, notes)
    if layout.named_rows and not layout.sure and max(layout.columns) + 1 in layout.others:
        notes.append(
            f"{sheet.path}: the header is shorter than the rows; if their first cell only names "
            f"them, give 'columns: {[k + 2 for k in layout.columns]}' in the scenario's network"
        )
    notes += sheet.note_comments(layout.header.line + 1 if layout.header else layout.start)

    titled = None if layout.named_rows else layout.header
    titles = [titled.cell(k) if titled else "" for k in layout.columns]
    shown = [quoted(t) if t else str(k + 1) for k, t in zip(layout.columns, titles, strict=True)]
    graph = Graph(f"an edge list with the columns {', '.join(shown)}", names, ends)
    if multiplex:
        graph.layers = codes[1::2] if len(codes) == 4 else codes[[0, 0]]
        present = np.flatnonzero(_values(graph.layers, names))
        graph.layer_codes = {str(names[code]): int(code) for code in present}
    if bipartite and _overlap(*(_values(column, names) for column in ends)):
        graph.names = np.array([f"{side}{name}" for side in "uv" for name in names], object)
        graph.ends = ends + np.array([[0], [len(names)]])
        graph.how += ", which number two sets of nodes (here u1, u2 … and v1, v2 …)"
    if layout.width > len(layout.columns) or sheet.has_attributes:
        graph.ignored.append("weights or other columns")
    if skipped := [row for row in sheet.head if row.line < layout.start]:
        top = quoted(" ".join((layout.header or skipped[-1]).cells))
        graph.ignored.append(f"the header {top} (up to line {skipped[-1].line})")
    return graph


def _values(column: np.ndarray, names: np.ndarray) -> np.ndarray:
    present = np.zeros(len(names), bool)
    present[column] = True
    return present


def _overlap(first: np.ndarray, second: np.ndarray) -> float:
    """The share of two columns' values that both have. It is large for the two ends of edges."""
    return float((first & second).sum() / max(1, (first | second).sum()))


def _refuse(sheet: Sheet, layout: Layout, readings: list[str]) -> NoReturn:
    shown = ", ".join(quoted(" ".join(row.cells)) for row in layout.rows[:3])
    sheet.fail(
        layout.start,
        f"the rows {shown} … can be read in more than one way; in the scenario's network, "
        + "; or ".join(readings),
    )


def _extended_columns(sheet: Sheet, layout: Layout, multiplex: bool) -> list[int] | None:
    """In muxViz's extended lists, a row stays in its layer or joins a node to itself in another."""
    rows = layout.rows
    alike = sum(row.cell(0) == row.cell(2) or row.cell(1) == row.cell(3) for row in rows)
    if layout.width not in (4, 5) or 3 not in layout.others or not alike or len(rows) < 3:
        return None
    if not (multiplex and layout.width == 5) and 4 * alike < len(rows):
        return None
    codes, names = read_cells(sheet, layout, [0, 1, 2, 3], None)
    values = [_values(column, names) for column in codes]
    swapped = (values[0] | values[2]).sum() < (values[1] | values[3]).sum()
    u, a, v, b = columns = [1, 0, 3, 2] if swapped else [0, 1, 2, 3]
    inside = codes[a] == codes[b]
    if _values(codes[a, inside], names).sum() < 2 or _overlap(values[a], values[b]) < 0.75:
        return None
    if multiplex and np.mean(inside | (codes[u] == codes[v])) >= 0.8:
        return columns
    if not multiplex and inside.mean() < 0.25:
        return None
    other = f"add 'columns: {[k + 1 for k in columns]}'" if multiplex else "use 'file' and 'layers'"
    own = f"add 'columns: {[k + 1 for k in layout.columns]}' for '{'layer ' * multiplex}node node'"
    _refuse(sheet, layout, [f"{other} for rows of 'node layer node layer'", own])


def _refuse_rivals(sheet: Sheet, layout: Layout, cells: Cells, notes: list[str]) -> None:
    """The rules are in docs/files.md, under "Which columns are the ends"."""
    *layer, first, second = layout.columns
    u, v = cells.codes[-2:]
    firsts, seconds = _values(u, cells.names), _values(v, cells.names)
    own, rows = _overlap(firsts, seconds), len(u)
    counts = firsts.sum() == rows > seconds.sum()  # the first column may number the rows
    times = bool(layout.header) and first > 1  # as 'start' and 'end' may be
    flawed = counts or times
    if firsts.sum() <= 1000:  # it may number layers
        pairs = (u.astype(np.int64) * len(firsts) + v)[u != v]
        flawed |= rows - len(np.unique(pairs)) >= max(2, rows / 10)
    if own > 0.5 and not flawed and 2 * np.count_nonzero(u == v) < rows:
        return
    columns = sorted(layout.columns + layout.others)
    codes, names = read_cells(sheet, layout, columns, None)
    real = np.ones(len(names), bool)
    if names.dtype == object:
        real[:] = [name.lower() not in MISSING for name in names]
    values = [_values(column, names) & real for column in codes]
    rivals = {}
    for i, j in itertools.combinations(range(len(columns)), 2):
        share, shared = _overlap(values[i], values[j]), (values[i] & values[j]).sum()
        small = not times and (values[i] | values[j]).sum() < min(firsts.sum(), seconds.sum())
        if {columns[i], columns[j]} == {first, second} or small or shared < 3 or share < 0.1:
            continue
        loops = np.mean((codes[i] == codes[j]) & real[codes[i]])
        if share < 0.25:
            pairs = codes[i].astype(np.int64) * len(names) + codes[j]
            better = share > 4 * own and not loops and len(np.unique(pairs)) == rows
        else:
            better = share >= max(2 * own, own + 0.25) and loops <= 0.02
            better |= (flawed or own > 0.5) and loops <= 0.0005
        if better:
            rivals[columns[i] + 1, columns[j] + 1] = share
    readings = []
    numbers_rows = layout.variety(0) == 1
    for pair in sorted(rivals, key=lambda pair: (numbers_rows and 1 in pair, -rivals[pair]))[:3]:
        rest = [k + 1 for k in layer + columns if k + 1 not in pair][: len(layer)]
        readings.append(f"add 'columns: {[*rest, *pair]}' ({rivals[pair]:.0%} of ids at both ends)")
    if readings:
        readings.append(f"add 'columns: {[k + 1 for k in layout.columns]}' ({own:.0%})")
        if not layer and (2, 3) in rivals and 2 * firsts.sum() <= rows:
            readings.append("use 'file' and 'layers' for rows of 'layer node node'")
        _refuse(sheet, layout, readings)
    if (counts or own < 0.25) and rows > 3 and layout.others:
        sign = (
            f"only {own:.0%} of the ids are in both" if own < 0.25 else "the first has no id twice"
        )
        notes.append(
            f"{sheet.path}: took columns {first + 1} and {second + 1} for the two ends, although "
            f"{sign}; to settle it, add 'columns' to the scenario's network"
        )


def _check_layer(sheet: Sheet, layout: Layout) -> None:
    """The first column is the layer by default, but not if it is an end or numbers the rows."""
    layer, *ends = layout.columns
    if layer in ends or (layout.others and len(layout.rows) > 5 and layout.variety(layer) == 1):
        free = layout.others if layout.sure else sorted(ends + layout.others)
        likely = sorted(free, key=layout.variety)[:1]
        example = list(dict.fromkeys(likely + ends + free))[:3]
        sheet.fail(
            layout.start,
            f"column {layer + 1} is no layer; give the layer and the two ends with 'columns'"
            + f", as in 'columns: {[k + 1 for k in example]}'" * len(likely),
        )


def _check_first_row(sheet: Sheet, layout: Layout, cells: Cells, notes: list[str]) -> None:
    """An edge whose ends occur nowhere else may be a header, or the counts of nodes and edges."""
    first, rest = cells.codes[:, 0], cells.codes[:, 1:]
    names = [str(name) for name in cells.names[first]]
    counts_edges = len(sheet.head) > 5 and names[1] == str(rest.shape[1]) and first[1] not in rest
    if counts_edges and names[0] == str(len(np.unique(rest))):
        sheet.fail(
            layout.start,
            "this could be an edge or the counts of nodes and edges; "
            "add 'header: true' or 'header: false' to the scenario's network",
        )
    counts = layout.start == 1 and sheet.head[0].counts_from() == 0  # as pandas names columns
    unseen = not any(map(str.isdigit, names)) and all(k not in rest for k in first)
    if names_ends(names) or unseen or (counts and (sheet.separator != " " or first[0] not in rest)):
        notes.append(
            f"{sheet.path}: read line {layout.start}, {quoted(' '.join(names))}, as an edge; "
            "if it is a header, add 'header: true' to the scenario's network"
        )

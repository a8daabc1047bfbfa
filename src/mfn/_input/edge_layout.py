"""Where an edge list's rows begin, and which of their cells name the layer and the two ends."""

import re
from collections import Counter
from typing import NamedTuple

from .numbers import is_number
from .sheet import MISSING, Row, Sheet
from .text import fold, quoted

_FROM = {"source", "src", "from", "origin", "start", "tail", "sender", "von", "fbus", "f"}
_TO = {"target", "tgt", "dst", "dest", "destination", "to", "end", "head", "receiver", "nach"}
_TO |= {"tbus", "t"}
_NODE = {"node", "vertex", "bus", "station", "id", "name", "actor", "u", "v", "i", "j"}
_INDEX = {"", "id", "uid", "index", "edge", "edge_id", "line", "line_id", "no", "nr", "unnamed:_0"}
_PREAMBLE = 20  # rows in which a header is looked for


class Layout(NamedTuple):
    start: int  # the first line of data
    header: Row | None
    columns: list[int]  # of [layer,] node, node
    width: int  # the usual number of cells


def find_layout(
    sheet: Sheet, multiplex: bool, columns: list[str] | None, has_header: bool | None
) -> Layout:
    """`columns` are names in the header, or positions from 1."""
    places = list(range(2 + multiplex))
    header = None
    if columns and not all(re.fullmatch("[1-9][0-9]{0,3}", column) for column in columns):
        header, places = sheet.find_header(columns)
    else:
        if columns:
            places = [int(column) - 1 for column in columns]
        if has_header is not False:
            header = _find_header(sheet.head, places) or (sheet.head[0] if has_header else None)
        if header and not columns:
            places = _named_places(sheet, header, multiplex)
    rows = [row for row in sheet.head if header is None or row.line > header.line]
    if has_header is not False:
        rows = _after_preamble(sheet, rows, places)
    if not rows:
        sheet.fail(sheet.head[-1].line, "the file ends here without an edge")
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    if header and sheet.separator != " ":
        width = (
            max(width, len(header.cells)) if len(header.cells) <= max(places) else len(header.cells)
        )
    if not columns:
        _refuse_other_shapes(sheet, rows, multiplex, header)
    return Layout(rows[0].line, header, places, width)


def _words(cell: str) -> set[str]:
    return set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", cell).lower()))


def _numeric_columns(rows: list[Row]) -> list[int]:
    """Judged on the later rows, which no title reaches."""
    later = rows[min(len(rows) // 2, _PREAMBLE) :]
    return [
        k
        for k in range(min(20, max(len(row.cells) for row in later)))
        if sum(k < len(row.cells) and is_number(row.cells[k]) for row in later) > 0.6 * len(later)
    ]


def _find_header(head: list[Row], places: list[int]) -> Row | None:
    """The first row that reads like column names, none of which is a node further down."""
    numeric = _numeric_columns(head)
    width = Counter(len(row.cells) for row in head[::-1]).most_common(1)[0][0]
    found = None
    for k, row in enumerate(head[: min(_PREAMBLE, max(1, len(head) - 1))]):
        below = {
            cell for later in head[k + 1 :] if later.cells != row.cells for cell in later.cells
        }
        names = [row.cells[j] for j in places if j < len(row.cells) and row.cells[j]]
        if len(row.cells) <= max(places) or any(map(is_number, row.cells)) or below & set(names):
            continue
        known = _FROM | _TO | _NODE | {"layer"}
        known -= {word for cell in below for word in _words(cell)}  # as in "node 17"
        if sum(bool(_words(cell) & known) for cell in row.cells) >= 2 and (
            k == 0
            or numeric
            or any(_words(cell) & _FROM for cell in row.cells)
            or len(head[0].cells) != width
        ):
            return row
        above_numbers = any(
            j < len(row.cells) and row.cells[j].lower() not in MISSING for j in numeric
        )
        earlier_data = any(
            all(j < len(r.cells) and is_number(r.cells[j]) for j in numeric) for r in head[:k]
        )
        if not found and above_numbers and not earlier_data and len(row.cells) >= width:
            found = row
    return found


def _named_places(sheet: Sheet, header: Row, multiplex: bool) -> list[int]:
    def having(words: set[str]) -> list[int]:
        return [k for k, cell in enumerate(header.cells) if _words(cell) & words]

    layer = having({"layer"})
    if sheet.separator == " " and len(header.cells) != len(sheet.head[-1].cells):
        return list(range(2 + multiplex))  # names with spaces: they do not line up with the cells
    if len(layer) > 1 or (layer and not multiplex):
        sheet.fail(
            header.line,
            "this list names layers; read it as {file: ..., layers: [..., ...]}"
            if len(layer) == 1
            else "more than one column names a layer; choose with 'columns'",
        )
    layer = (layer or [0]) if multiplex else []
    for ends in (having(_FROM) + having(_TO), having(_NODE - {"id", "name"})):
        if len(set(ends) - set(layer)) == len(ends) == 2:
            return layer + ends
    rest = [k for k in range(max(len(header.cells), 3)) if k not in layer]
    if len(header.cells) > 2 + multiplex and (
        fold(header.cells[rest[0]]) in _INDEX or len(having(_FROM)) > 1
    ):
        listed = ", ".join(map(quoted, header.cells[:12]))
        sheet.fail(header.line, f"which of {listed} are the ends? Name them with 'columns'")
    return layer + rest[:2]


def _after_preamble(sheet: Sheet, rows: list[Row], places: list[int]) -> list[Row]:
    """Drop titles and units: leading rows with no number where the list has numbers."""
    if not rows:
        return rows
    numeric = _numeric_columns(rows)
    for k, row in enumerate(rows[:_PREAMBLE]):
        below = {cell for later in rows[k + 1 :] for cell in later.cells}
        if below & {
            row.cells[j] for j in places if j < len(row.cells) and not is_number(row.cells[j])
        }:
            return rows[k:]
        ids = [j for j in places if j in numeric]
        fits = [j < len(row.cells) and is_number(row.cells[j]) for j in ids or numeric]
        lone_title = len(row.cells) == 1 and not is_number(row.cells[0])
        if not lone_title and (
            any(fits)
            or not fits
            or (not ids and len(row.cells) == len(places) and "(" not in "".join(row.cells))
        ):
            if (
                not all(fits)
                and ids
                and all(
                    is_number(r.cells[j]) for r in rows[k + 1 :] for j in ids if j < len(r.cells)
                )
            ):
                sheet.fail(
                    row.line,
                    "this could be a title or an edge; put # before a title, "
                    "or add 'header: false' to the scenario's network",
                )
            return rows[k:]
    return rows


def _refuse_other_shapes(
    sheet: Sheet, rows: list[Row], multiplex: bool, header: Row | None
) -> None:
    """Matrices, and lists of the other kind, would be read without an error but wrongly."""
    escape = "; if it is not, give the positions as 'columns: " + (
        "[1, 2, 3]'" if multiplex else "[1, 2]'"
    )
    width = len(rows[0].cells)
    square = width - len(rows) in (0, 1) or width > len(rows) > 100
    if square and len(rows) > 2 and all(len(row.cells) == width for row in rows):
        shift = max(0, min(1, width - len(rows)))
        if all(
            row.cells[k + shift] in ("0", "0.0")
            or re.fullmatch(r"0\.0+e\+00", row.cells[k + shift])
            for k, row in enumerate(rows)
        ):
            sheet.fail(
                rows[0].line, "this looks like an adjacency matrix, not an edge list" + escape
            )
    if header or any(len(row.cells) < 3 for row in rows):
        return
    first, second, third = ({row.cells[k] for row in rows} for k in range(3))
    if (
        not multiplex
        and len(first) * 2 <= min(len(second), len(third))
        and 3 * len(second & third) > len(third)
        and width < 5
    ):
        sheet.fail(
            rows[0].line,
            "this looks like rows of 'layer node node', for 'file' and 'layers'" + escape,
        )
    if multiplex and not second & third and len(first) > max(2, len(third) - 1) and first & second:
        sheet.fail(
            rows[0].line, "this looks like rows of 'node node weight', with no layers" + escape
        )

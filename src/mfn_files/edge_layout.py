"""Where an edge list's rows begin, and which of their cells name the layer and the two ends."""

import re
from collections import Counter
from typing import NamedTuple

from .numbers import is_number
from .sheet import MISSING, Row, Sheet, node_name
from .text import fold, quoted

_FROM = {"source", "src", "from", "origin", "start", "tail", "sender", "von", "fbus"}
_TO = {
    "target",
    "tgt",
    "dst",
    "dest",
    "destination",
    "to",
    "end",
    "head",
    "receiver",
    "nach",
    "tbus",
}
_NODE = {"node", "vertex", "bus", "station", "actor", "u", "v", "i", "j"}
_KNOWN = _FROM | _TO | _NODE | {"layer", "id", "name"}
_NO_END = {"", "id", "uid", "index", "edge", "edge_id", "line", "line_id", "no", "nr", "weight"}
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
    for _ in range(_PREAMBLE * (has_header is not False)):
        if not (rows and _is_preamble(sheet, rows, places, bool(header))):
            break
        del rows[0]
    if not rows:
        sheet.fail(sheet.head[-1].line, "the file ends here without an edge")
    width = _usual_width(rows)
    if header and sheet.separator != " ":
        width = len(header.cells) if len(header.cells) > max(places) else width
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
        if sum(is_number(row.cell(k)) for row in later) > 0.6 * len(later)
    ]


def _recurs(rows: list[Row], k: int, places: list[int]) -> bool:
    """Whether an id of row k is an id further down too, which a header's or title's is not."""
    below = {row.cell(j) for row in rows[k + 1 :] if row.cells != rows[k].cells for j in places}
    return any(rows[k].cell(j) in below - {""} for j in places)


def _find_header(head: list[Row], places: list[int]) -> Row | None:
    """The first row of known column names or, failing that, of words above columns of numbers."""
    numeric, width = _numeric_columns(head), _usual_width(head)
    above_numbers = []
    for k, row in enumerate(head[: min(_PREAMBLE, max(1, len(head) - 1))]):
        if _recurs(head, k, places):
            break
        if len(row.cells) <= max(places) or any(map(is_number, row.cells)):
            continue
        known = _KNOWN.difference(
            *(_words(later.cell(j)) for later in head[-3:] if later != row for j in places)
        )
        if sum(bool(_words(cell) & known) for cell in row.cells) >= 2:
            return row
        after_data = any(
            is_number(earlier.cell(j))
            for earlier in head[:k]
            for j in numeric[-1:]
            if len(earlier.cells) == width > 2
        )
        if (
            len(row.cells) >= width
            and not after_data
            and any(row.cell(j).lower() not in MISSING for j in numeric)
        ):
            above_numbers.append(row)
    return above_numbers[0] if above_numbers else None


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def _named_places(sheet: Sheet, header: Row, multiplex: bool) -> list[int]:
    def having(words: set[str]) -> list[int]:
        return [k for k, cell in enumerate(header.cells) if _words(cell) & words]

    if sheet.separator == " " and len(header.cells) != _usual_width(sheet.head):
        return list(range(2 + multiplex))  # names with spaces do not line up with the cells
    layer = having({"layer"})
    if len(layer) > 1:
        sheet.fail(header.line, "more than one column names a layer; choose with 'columns'")
    if layer and not multiplex:
        sheet.fail(header.line, "this list names layers; read it with 'file' and 'layers'")
    layer = (layer or [0]) if multiplex else []
    for ends in (having(_FROM) + having(_TO), having(_NODE)):
        if len(set(ends) - set(layer)) == len(ends) == 2:
            return layer + ends
    ends = [k for k in range(3) if k not in layer][:2]
    unlikely = [fold(header.cell(k)) in _NO_END for k in ends]
    if (
        len(having(_FROM)) > 1
        or fold(header.cell(ends[1])) == "weight"
        or (unlikely[0] and len(header.cells) > 2)
    ):
        listed = ", ".join(map(quoted, header.cells[:12]))
        sheet.fail(header.line, f"which of {listed} are the two ends? Name them with 'columns'")
    return layer + ends


def _is_preamble(sheet: Sheet, rows: list[Row], places: list[int], after_header: bool) -> bool:
    """Whether the first row is a title or units: it has words where the list has numbers."""
    row, numeric = rows[0], _numeric_columns(rows)
    if len(row.cells) == 1:
        return not (after_header or is_number(row.cells[0]) or _recurs(rows, 0, places))
    numbered = [j for j in places if j in numeric]
    fits = [is_number(row.cell(j)) for j in numbered or numeric]
    if numbered and any(fits) and not all(fits) and not after_header:
        word = row.cell(numbered[fits.index(False)])
        if word.lower() not in MISSING and all(word not in later.cells for later in rows[1:]):
            sheet.fail(
                row.line,
                "this could be a title or an edge; put # before a title, "
                "or add 'header: false' to the scenario's network",
            )
    has_words = any(row.cell(j).lower() not in MISSING for j in numbered or numeric)
    return has_words and not any(fits) and not _recurs(rows, 0, places)


def _refuse_other_shapes(
    sheet: Sheet, rows: list[Row], multiplex: bool, header: Row | None
) -> None:
    """Matrices, and lists of the other kind, would be read without an error but wrongly."""

    def refuse(shape: str) -> None:
        positions = "[1, 2, 3]" if multiplex else "[1, 2]"
        sheet.fail(
            rows[0].line, f"this looks like {shape}; if it is not, add 'columns: {positions}'"
        )

    width = len(rows[0].cells)
    for square in (rows, rows[1:]):  # with and without a row, and a column, of labels
        size = len(square)
        if size > 2 and (width - size in (0, 1) or width > size > 100):
            for labels in (0, 1):
                if all(node_name(row.cell(k + labels)) == "0" for k, row in enumerate(square)):
                    refuse("an adjacency matrix, which mfn does not read")
    if header or any(len(row.cells) < 3 for row in rows):
        return
    first, second, third = ({row.cells[k] for row in rows} for k in range(3))
    few_firsts = 2 * len(first) <= min(len(second), len(third))
    if not multiplex and few_firsts and 3 * len(second & third) > len(third) and width < 5:
        refuse("rows of 'layer node node', which need 'file' and 'layers'")
    if (
        multiplex
        and len(first) > 2
        and first & second
        and len(second & third) < 2 < len(second)
        and len(first) >= len(third)
    ):
        refuse("rows of 'node node weight', with no layers")

"""Where an edge list's rows begin, and which of their cells name the layer and the two ends."""

import re
from collections import Counter
from typing import NamedTuple

from .numbers import is_number
from .sheet import MISSING, POSITION, Row, Sheet, node_name
from .text import fold, quoted

_FROM = {"source", "src", "from", "origin", "start", "tail", "sender", "von", "fbus"}
_TO = {"target", "tgt", "dst", "dest", "destination", "to", "end", "head", "receiver", "nach"}
_TO |= {"tbus"}
_NODE = {"node", "vertex", "bus", "station", "actor", "u", "v", "i", "j"}
_KNOWN = _FROM | _TO | _NODE | {"layer", "id", "name"}
_NO_END = {"", "id", "uid", "index", "edge", "edge_id", "line", "line_id", "no", "nr", "weight"}
_QUANTITY = {"weight", "time", "date", "year", "timestamp", "valid", "length", "cost", "capacity"}
_PREAMBLE = 20  # rows in which a header is looked for


class Layout(NamedTuple):
    rows: list[Row]  # the first ones of data
    header: Row | None
    columns: list[int]  # of node, node; of layer, node, node; or of node, layer, node, layer
    width: int  # the usual number of cells
    sure: bool  # the scenario or the header says which columns these are
    named_rows: bool  # the first column may name the rows, as pandas and R do without a title
    others: list[int]  # further columns that could hold nodes

    @property
    def start(self) -> int:
        return self.rows[0].line

    def variety(self, place: int) -> float:
        """The distinct values of a column, per row. At 1 it could number or name the rows."""
        return len({row.cell(place) for row in self.rows}) / len(self.rows)


def find_layout(
    sheet: Sheet, multiplex: bool, columns: list[str] | None, has_header: bool | None
) -> Layout:
    """`columns` are names in the header, or positions from 1."""
    places, header, sure = list(range(2 + multiplex)), None, bool(columns)
    by_name = columns and not all(map(POSITION.fullmatch, columns))
    if columns and by_name:
        header, places = sheet.find_header(columns)
        if len(set(places)) < len(places):
            sheet.fail(header.line, "'columns' gives a column twice, by name and by position")
    else:
        if columns:
            places = [int(column) - 1 for column in columns]
        if has_header is not False:
            header = _find_header(sheet.head, places) or (sheet.head[0] if has_header else None)
            header = header and sheet.aligned(header)
        if header and not columns:
            places, sure = _named_places(sheet, header, multiplex)
    rows = [row for row in sheet.head if header is None or row.line > header.line]
    for _ in range(_PREAMBLE * (has_header is not False)):
        if not (rows and _is_preamble(sheet, rows, places, bool(header))):
            break
        del rows[0]
    if not rows:
        sheet.fail(
            sheet.head[-1].line,
            f"the file ends without an edge; cells were cut at {sheet.separated_by}",
        )
    width = usual = _usual_width(rows)
    short = bool(header and len(header.cells) < width)
    if short and (by_name or not columns):
        sure = False  # the header may lack a cell at its start
    named_rows = short and len({row.cells[0] for row in rows}) == len(rows)
    if header and sheet.separator != " " and len(header.cells) > max(places):
        width = len(header.cells)
    if not columns:
        _refuse_matrix(sheet, rows, places, sure)
    others = [
        k
        for k in range(min(max(width, usual * named_rows), 12))
        if k not in places
        and not (header and _words(header.cell(max(k - named_rows, 0))) & _QUANTITY)
        and not any(_is_fraction(row.cell(k)) for row in rows)
    ]
    return Layout(rows, header, places, width, sure, named_rows, others)


def _is_fraction(cell: str) -> bool:
    """A whole number counts too if it is written as weights are, like 1.000000."""
    return bool(re.search(r"^-?\d*[.,]\d+$", node_name(cell)) or re.search(r"[.,]0{4,}$", cell))


def _words(cell: str) -> set[str]:
    return set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", cell).lower()))


def names_ends(cells: list[str]) -> bool:
    """Whether these could be a header such as 'source', 'target'."""
    words = set(map(fold, cells))
    return bool(words & _FROM and words & _TO)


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
    own = {rows[k].cell(j) for j in places} - {""}
    below = (row for row in rows[k + 1 :] if row.cells != rows[k].cells)
    return any(row.cell(j) in own for row in below for j in places)


def _find_header(head: list[Row], places: list[int]) -> Row | None:
    """The first row of known column names or, failing that, of words above columns of numbers."""
    numeric, width = _numeric_columns(head), _usual_width(head)
    top, *below = head
    indexed = len(top.cells) < width and all(r.cells[0] == str(k) for k, r in enumerate(below))
    if top.counts_from() == 0 and (indexed or not top.cells[0]):  # pandas' 0,1 beside its index
        return top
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


def _named_places(sheet: Sheet, header: Row, multiplex: bool) -> tuple[list[int], bool]:
    """The columns, and whether their names leave no doubt."""

    def having(words: set[str], alone: bool = False) -> list[int]:
        """With `alone`, only in names such as 'source', 'From Bus' or 'node_2'."""
        return [
            k
            for k, own in enumerate(map(_words, header.cells))
            if own & words
            and not own & (_QUANTITY | {"layer"})
            and not (alone and own - words - _NODE - {"id", "name", "a", "b"})
        ]

    if sheet.separator == " " and len(header.cells) != _usual_width(sheet.head):
        return list(range(2 + multiplex)), False  # names with spaces do not line up with the cells
    layer = [k for k, cell in enumerate(header.cells) if "layer" in _words(cell)]
    if layer and not multiplex:
        sheet.fail(header.line, "this list names layers; read it with 'file' and 'layers'")
    if len(layer) > 2:
        sheet.fail(header.line, "more than two columns name a layer; choose with 'columns'")
    named, layer = set(layer), (layer or [0]) if multiplex else []
    plain = having(_FROM - {"start"}, True) + having(_TO - {"end"}, True)
    for ends in (plain, having(_NODE, True), having(_FROM) + having(_TO), having(_NODE)):
        if len(set(ends) - named) == len(ends) == 2:
            if len(layer) == 2:
                return [ends[0], layer[0], ends[1], layer[1]], True
            # 'start' and 'end' may be times.
            return layer + ends, min(ends) < 2 or ends in (plain, having(_NODE, True))
    ends = [k for k in range(4) if k not in layer][:2]
    if (
        len(having(_FROM)) > 1
        or len(layer) == 2
        or fold(header.cell(ends[1])) == "weight"
        or (fold(header.cell(ends[0])) in _NO_END and len(header.cells) > 2)
    ):
        listed = ", ".join(map(quoted, header.cells[:12]))
        titled = [k for k in range(len(header.cells)) if fold(header.cells[k]) not in _NO_END]
        example = list(dict.fromkeys(layer[:1] + titled + ends))[: 2 + multiplex]
        sheet.fail(
            header.line,
            f"which of {listed} are the two ends? Name them with 'columns', "
            f"as in 'columns: {[k + 1 for k in example]}'",
        )
    return layer + ends, False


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


def _refuse_matrix(sheet: Sheet, rows: list[Row], places: list[int], named: bool) -> None:
    """It would be read without an error, but wrongly."""
    width = len(rows[0].cells)
    wide = width > (5 if len(rows) == 2 else max(25, len(rows) - 1))  # two rows may be the ends
    found = wide and not named and all(map(is_number, rows[0].cells))
    for square in (rows, rows[1:]):  # with and without a row, and a column, of labels
        size = len(square)
        if size > 2 and (width - size in (0, 1) or width > size > 100):
            for labels in (0, 1):
                diagonal = {node_name(row.cell(k + labels)) for k, row in enumerate(square)}
                cells = {cell for row in square for cell in row.cells[labels:][:99]}
                found |= diagonal == {"0"} or sorted(map(node_name, cells)) == ["0", "1"]
    if found:
        sheet.fail(
            rows[0].line,
            "this looks like a matrix; save an adjacency matrix with scipy.io.mmwrite or, "
            f"if each row is an edge, add 'columns: {[k + 1 for k in places]}'",
        )

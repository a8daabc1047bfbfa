"""Columns of an edge list, through pandas' parser, with each distinct cell looked at once."""

import io
import itertools
import re
from typing import Any, NamedTuple, NoReturn

import numpy as np

from . import limits
from .edge_layout import Layout
from .numbers import is_number
from .sheet import MISSING, RULE, TOTAL, Sheet, node_name
from .text import blamed, quoted

#: Bytes from which ids are first tried as integers. Beside a file with names, integers are
#: numbered by value and text as it appears, so another size here would change results.
_LARGE = 2 * 2**20


class Cells(NamedTuple):
    codes: np.ndarray  # (columns, rows): places in `names`
    names: np.ndarray  # integers, or strings as objects


def read_cells(sheet: Sheet, layout: Layout, columns: list[int], notes: list[str] | None) -> Cells:
    """The rows are checked as edges unless `notes` is None."""
    if max(layout.width, *columns) > limits.COLUMNS:
        sheet.fail(layout.start, f"more columns than the limit of {limits.COLUMNS}")
    stream = io.BytesIO(sheet.data)
    start = sum(len(stream.readline()) for _ in range(layout.start - 1))
    if len(sheet.data) > _LARGE and (cells := _integers(sheet, layout, columns, start)):
        return cells
    data = re.sub(b"\n" + RULE + b"+(?=\n)", b"\n", sheet.data[start:])
    breaks = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    lines = layout.start + np.flatnonzero(np.diff(breaks, prepend=-1) > 1)
    # Bytes of a fixed width are several times faster than Python's strings, but cut long names.
    for kind in ("S16", "S64", "O"):
        with blamed(sheet.path, "cannot split the rows"):
            try:
                parts, initials = _parse(sheet, layout, columns, data, 0, kind)
            except ValueError:
                _explain(sheet, layout)
                raise
        ids = np.stack([np.asarray(part, kind) for part in parts], axis=1).ravel()
        if kind == "O" or not ids.view(np.uint8)[ids.itemsize - 1 :: ids.itemsize].any():
            break
    if len(ids) != len(lines) * len(columns):
        _explain(sheet, layout)
        sheet.fail(layout.start, "a quotation mark below is not closed")
    codes, distinct = _numbered(ids)
    if (names := list(map(node_name, distinct))) != distinct:
        place = {name: k for k, name in enumerate(dict.fromkeys(names))}
        codes, names = np.array([place[name] for name in names])[codes], list(place)
    cells = Cells(codes.astype(np.int32).reshape(-1, len(columns)).T, np.array(names, object))
    return cells if notes is None else _checked(sheet, layout, cells, initials, lines, notes)


def _parse(
    sheet: Sheet, layout: Layout, columns: list[int], data: bytes, start: int, kind: str | None
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The chosen columns as `kind`; and every column's first bytes, which are 0 where empty."""
    import pandas as pd

    count, top = max(layout.width, max(columns) + 1), data[start : start + 2**14]
    if sheet.separator != " ":  # spreadsheets add empty cells
        marks = max(line.count(sheet.separator.encode()) for line in top.split(b"\n"))
        count = max(count, min(marks + 1, limits.COLUMNS))
    count += 2 if kind else b" \n" in top
    kinds: Any = dict.fromkeys(set(range(count)) - set(columns), "S1")
    kinds |= dict.fromkeys(columns if kind else [], kind)
    stream = io.BytesIO(data)
    stream.seek(start)
    frame = pd.read_csv(
        stream,
        sep=sheet.separator,
        skipinitialspace=bool(kind or re.search(rb"(^|[\s,;|]) ", top)),  # it is slower
        names=range(count),
        index_col=False,
        dtype=kinds,
        na_filter=False,
    )
    filled = np.broadcast_to(np.uint8(ord("0")), len(frame))
    initials = [
        filled if k in columns else np.asarray(frame[k], "S1").view(np.uint8) for k in range(count)
    ]
    return [frame[k].to_numpy() for k in columns], initials


def _integers(sheet: Sheet, layout: Layout, columns: list[int], start: int) -> Cells | None:
    """None unless all rows are alike, and each id is a plain integer, unlike 007 or +7."""
    data, rows = sheet.data, layout.rows
    if len(rows[0].cells) > layout.width:
        return None  # pandas would cut this row, and any as wide, without an error
    head = [row.cell(k) for row in rows for k in columns]
    if not all(map(str.isdigit, head)) or data.find(b'"', start) >= 0 or _has_padding(data, start):
        return None
    with blamed(sheet.path, "cannot split the rows"):
        try:
            ids, initials = _parse(sheet, layout, columns, data, start, None)
        except ValueError:
            return None
    if (
        any(column.dtype != np.int64 or column.min() < 0 for column in ids)
        or any(column.any() for column in initials[layout.width :])
        or (sheet.separator == " " and not initials[layout.width - 1].all())
    ):
        return None
    top, count = int(max(column.max() for column in ids)), len(ids) * len(ids[0])
    if top < min(4 * count, 2**31):
        return Cells(np.array(ids, np.int32), np.arange(top + 1))
    if top >= 10**18:
        return None
    codes, names = _ranked(np.concatenate(ids))
    return Cells(codes.reshape(len(ids), -1), names)


def _ranked(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Places among the distinct ids, and those. Sorting each id with its place beats hashing."""
    bits = len(ids).bit_length()
    if int(ids.max()) >> (64 - bits):
        import pandas as pd

        codes, names = pd.factorize(ids, sort=True)
        return codes.astype(np.int32), names
    keys = ids.view(np.uint64) << bits
    keys |= np.arange(len(ids), dtype=np.uint32)
    keys.sort()
    places = (keys & (2**bits - 1)).view(np.int64)
    keys >>= bits
    first = np.r_[True, keys[1:] != keys[:-1]]
    codes = np.empty(len(ids), np.int32)
    codes[places] = first.cumsum(dtype=np.int32) - 1
    return codes, keys[first].view(np.int64)


def _has_padding(data: bytes, start: int) -> bool:
    """Whether a cell begins with a zero or a plus before a digit."""
    chars = np.frombuffer(data, np.uint8)
    for low in range(start, len(data), 2**17):
        block = chars[low : low + 2**17 + 2]
        zeros = (block[1:-1] == ord("0")) & (block[:-2] - np.uint8(ord("-")) > ord(":") - ord("-"))
        if zeros.any() and (zeros & (block[2:] - np.uint8(ord("0")) < 10)).any():
            return True
    signed = b"+" in data and re.search(rb"\+(?<![eE]\+)\d", data)
    return bool(signed or re.match(rb"0\d", data[start : start + 2]))


def _numbered(ids: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Codes in the order of appearance, and what they stand for. Bytes go eight at a time."""
    import pandas as pd

    if ids.dtype == object:
        codes, names = pd.factorize(ids)
        return codes, names.tolist()
    words = ids.view(np.uint64).reshape(len(ids), -1).T
    codes = pd.factorize(words[0])[0]
    for word in filter(np.any, words[1:]):
        own, distinct = pd.factorize(word)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    names = np.empty(codes.max() + 1, ids.dtype)
    names[codes] = ids
    return codes, b"\n".join(names.tolist()).decode().split("\n")


def _explain(sheet: Sheet, layout: Layout) -> None:
    """Find the row at which pandas gave up."""
    for line, cells in sheet.rows(layout.start):
        if len(cells) > layout.width + 1:
            _refuse_width(sheet, layout, line)


def _refuse_width(sheet: Sheet, layout: Layout, line: int) -> NoReturn:
    cells = sheet.row(line).cells
    if len(cells) <= max(layout.columns) or not all(cells[k] for k in layout.columns):
        wanted = ["two nodes", "a layer and two nodes", "two nodes and their layers"]
        cause = f"expected {wanted[len(layout.columns) - 2]} in a row separated by"
    else:
        cause = f"{len(cells)} cells where other rows have {layout.width}; "
        cause += "give one edge to a row, and quote any name that contains"
    hint = "; if each row is a node and its neighbours, add 'format: adjlist'"
    ragged = len({len(row.cells) for row in sheet.head}) > 2
    sheet.fail(line, f"{cause} {sheet.separated_by}{hint * ragged}")


def _checked(
    sheet: Sheet,
    layout: Layout,
    cells: Cells,
    initials: list[np.ndarray],
    lines: np.ndarray,
    notes: list[str],
) -> Cells:
    """Without repeated headers and rows of totals. Any other odd row is refused or noted."""
    import pandas as pd

    codes, names = cells
    empty = (names == "")[codes].any(axis=0)
    keep = ~_repeated_headers(sheet, layout, cells, lines, notes)
    totals = np.zeros(len(names), bool)
    worded = np.flatnonzero(~np.fromiter(map(str.isdigit, names), bool))
    totals[worded] = list(map(bool, map(TOTAL.fullmatch, names[worded])))
    numbered = all(map(str.isdigit, names[codes[:, :100][:, ~totals[codes[0, :100]]].ravel()]))
    sums = []
    for k in np.flatnonzero(keep & (empty | (numbered & totals[codes[0]]))).tolist():
        if k and TOTAL.fullmatch(sheet.row(lines[k]).cell(0)):
            sums.append(k)
        elif empty[k]:
            _refuse_width(sheet, layout, lines[k])
    keep[sums] = False
    notes += sheet.note(lines[sums], "skipped line {}, a row of totals")

    # A name that contains the separator shifts the cells. An optional weight does no harm.
    widths, words = np.zeros(len(lines), np.int16), np.zeros(len(lines), bool)
    for k, initial in enumerate(initials):
        widths[initial > 0] = k + 1
        if k > max(layout.columns):
            words |= (initial > 0) & ~np.isin(initial, list(b"0123456789+-.,"))
    extra = widths - layout.width
    uneven = keep & ((extra > 0) | ((extra < 0) & (sheet.separator == " ")))
    shifted = words | (abs(extra) > 1)
    if uneven.any():  # a weight in the place of a node
        fractions = np.array([bool(re.fullmatch(r"-?\d*[.,]\d+", name)) for name in names])
        shifted |= fractions[codes].any(axis=0) & (2 * fractions.sum() < len(names))
    for line in lines[uneven & shifted][:1]:
        _refuse_width(sheet, layout, line)
    if uneven.any():
        notes.append(
            f"{sheet.path}: {uneven.sum()} rows, the first on line {lines[uneven][0]}, have a cell "
            "more or fewer than the others; it is taken for an optional weight"
        )
    if not keep.any():
        sheet.fail(layout.start, "the file ends here without an edge")
    if not keep.all():
        flat, used = pd.factorize(codes.T[keep].ravel())
        codes, names, lines = flat.reshape(-1, len(codes)).T, names[used], lines[keep]

    _check_names(sheet, Cells(codes, names), lines)
    return Cells(codes, names)


def _repeated_headers(
    sheet: Sheet, layout: Layout, cells: Cells, lines: np.ndarray, notes: list[str]
) -> np.ndarray:
    """Which rows are the header again. An edge may join nodes that have the columns' names."""
    found = np.zeros(len(lines), bool)
    if header := layout.header:
        titles = [node_name(header.cell(k)) for k in layout.columns]
        matches = [(cells.names == t)[own] for t, own in zip(titles, cells.codes, strict=True)]
        alike = np.all(matches, axis=0)
        for k in np.flatnonzero(alike):
            row = sheet.row(lines[k]).cells
            numbers = map(is_number, row)  # they show an edge, as under pandas' header 0,1
            found[k] = not (all(numbers) if row == header.cells else any(numbers))
        notes += sheet.note(lines[found], "skipped line {}, which repeats the header")
        notes += sheet.note(lines[alike & ~found], "read line {}, like the header, as an edge")
    return found


def _check_names(sheet: Sheet, cells: Cells, lines: np.ndarray) -> None:
    words = list(itertools.filterfalse(str.isdigit, cells.names))
    odd = [name for name in words if name[0] in "#%" or name.lower() in MISSING]
    in_quotes = set(re.findall(rb'"([#%][^"]*)"', sheet.data)) if odd else set()
    numbered = all(name.lower() in MISSING or is_number(name) for name in words)
    for name in odd:
        if name.lower() in MISSING and (numbered or name[0] == "#"):
            cause = f"{quoted(name)} stands where a node's id must"
        elif name[0] in "#%" and name.split('"')[0].encode() not in in_quotes:
            cause = f"a row that began with {quoted(name)} would be a comment; quote it"
        else:
            continue
        sheet.fail(lines[(cells.names == name)[cells.codes].any(axis=0)][0], cause)

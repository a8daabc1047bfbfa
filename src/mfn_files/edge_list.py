"""The rows of an edge list. Large, regular files take a fast path to the same result."""

import io
import re
from typing import NamedTuple

import numpy as np

from .edge_layout import Layout
from .numbers import is_number
from .sheet import MISSING, TOTAL, Sheet, node_name
from .text import quoted

_LARGE = 2 * 2**20  # bytes; a smaller file is read before numba has loaded
_UNUSUAL = re.compile(rf"^([-=:+|]|{TOTAL.pattern}$)|\t", re.IGNORECASE | re.MULTILINE)


class Rows(NamedTuple):
    codes: np.ndarray  # (columns, rows): places in `names`
    names: np.ndarray  # integers, or strings as objects


def read_rows(sheet: Sheet, layout: Layout, notes: list[str]) -> Rows:
    rows = read_regular(sheet, layout) if len(sheet.data) > _LARGE else None
    return rows or read_any(sheet, layout, notes)


def read_any(sheet: Sheet, layout: Layout, notes: list[str]) -> Rows:
    number: dict[str, int] = {}
    first_lines: list[int] = []
    codes: list[int] = []
    for row in sheet.rows(layout.start):
        if layout.header and row.cells == layout.header.cells:
            continue
        ids = [node_name(row.cell(k)) for k in layout.columns]
        if TOTAL.fullmatch(row.cells[0]) and (
            not all(ids) or (number and all(map(str.isdigit, number)))
        ):
            notes.append(f"{sheet.path}: skipped line {row.line}, a row of totals")
            continue
        if not all(ids):
            wanted = "a layer and two nodes" if len(ids) == 3 else "two nodes"
            sheet.fail(row.line, f"expected {wanted} in a row separated by {sheet.separated_by}")
        _check_width(sheet, layout, *row)
        codes += [number.setdefault(name, len(number)) for name in ids]
        first_lines += [row.line] * (len(number) - len(first_lines))
    if not codes:
        sheet.fail(layout.start, "the file ends here without an edge")
    _check_names(sheet, dict(zip(number, first_lines, strict=True)))
    shaped = np.array(codes, np.int64).reshape(-1, len(layout.columns)).T
    return Rows(shaped, np.array(list(number), object))


def _check_names(sheet: Sheet, lines: dict[str, int]) -> None:
    numbered = all(name.lower() in MISSING or is_number(name) for name in lines)
    for name, line in lines.items():
        if name.lower() in MISSING and (numbered or name[0] == "#"):
            sheet.fail(line, f"{quoted(name)} stands where a node's id must")
        if name[0] in "#%" and f'"{name}"'.encode() not in sheet.data:
            sheet.fail(line, f"a row that began with {quoted(name)} would be a comment; quote it")


def _check_width(sheet: Sheet, layout: Layout, line: int, cells: list[str]) -> None:
    """A name that contains the separator shifts the cells. An optional weight does no harm."""
    extra = len(cells) - layout.width
    if extra == 0 or (extra < 0 and sheet.separator != " "):
        return
    rest = cells[max(layout.columns) + 1 :]
    if abs(extra) > 1 or not all(is_number(cell) or cell == "{}" for cell in rest):
        sheet.fail(
            line,
            f"{len(cells)} cells where other rows have {layout.width}; give one edge to a row, "
            f"and quote any name that contains {sheet.separated_by}",
        )


def read_regular(sheet: Sheet, layout: Layout) -> Rows | None:
    """None if any row needs a closer look."""
    data, stream = sheet.data, io.BytesIO(sheet.data)
    start = sum(len(stream.readline()) for _ in range(layout.start - 1))
    last_line = data[-1000:].rstrip().rpartition(b"\n")[2].decode(errors="ignore")
    if (
        len(data) >= 2**32 - 1
        or any(data.find(mark, start) >= 0 for mark in (b"#", b"%", b"{"))
        or TOTAL.match(last_line.lstrip(' "'))
    ):
        return None
    from .edge_scan import scan_ids

    if not (scanned := scan_ids(data, start, sheet.separator, layout.width, layout.columns)):
        return None
    codes, names = scanned
    if names.dtype == object:
        cleaned = list(map(node_name, names))
        special = MISSING.union(map(str.lower, layout.header.cells if layout.header else []))
        if not special.isdisjoint(map(str.lower, cleaned)) or _UNUSUAL.search("\n".join(cleaned)):
            return None
        if cleaned != names.tolist():
            number = {name: k for k, name in enumerate(dict.fromkeys(cleaned))}
            codes = np.array([number[name] for name in cleaned], np.int32)[codes]
            names = np.array(list(number), object)
    return Rows(codes.reshape(-1, len(layout.columns)).T, names)

"""The rows of an edge list. Large, regular files go through pandas; the result is the same."""

import io
import re
import warnings
from typing import NamedTuple

import numpy as np

from .edge_layout import Layout
from .numbers import is_number
from .sheet import MISSING, TOTAL, Sheet, node_name
from .text import quoted

_LARGE = 200_000  # bytes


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
    import pandas as pd

    ids = _id_cells(sheet, layout)
    if ids is None:
        return None
    if ids.dtype != object and ids.min() >= 0 and ids.max() < 4 * len(ids):
        codes, names = ids, np.arange(ids.max() + 1)
    else:
        codes, names = pd.factorize(ids)
    if ids.dtype == object:
        cleaned = list(map(node_name, names))
        special = MISSING | {
            cell.lower() for cell in (layout.header.cells if layout.header else [])
        }
        joined = "\n" + "\n".join(cleaned)
        if (
            joined.count("\n") > len(cleaned)
            or re.search(r"\n[-=:+|]", joined)
            or TOTAL.fullmatch(ids[-len(layout.columns)])
        ):
            return None
        if not special.isdisjoint(map(str.lower, cleaned)):
            return None
        if cleaned != names.tolist():
            again, names = pd.factorize(np.array(cleaned, object))
            codes = again[codes]
    return Rows(codes.reshape(-1, len(layout.columns)).T, names)


def _id_cells(sheet: Sheet, layout: Layout) -> np.ndarray | None:
    """Row by row, as integers where that loses nothing, else as strings."""
    import pandas as pd

    stream = io.BytesIO(sheet.data)
    start = sum(len(stream.readline()) for _ in range(layout.start - 1))
    first = next(row for row in sheet.head if row.line == layout.start)
    if not max(layout.columns) < len(first.cells) == layout.width:
        return None
    if any(sheet.data.find(mark, start) >= 0 for mark in (b"#", b"%", b"{")):
        return None
    numbered = all(first.cells[k].isdigit() for k in layout.columns)
    numbered = numbered and _plain_digits(sheet.data, start)
    spaced = sheet.separator == " "
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_csv(
                stream,
                sep=r"\s+" if spaced else sheet.separator,
                header=None,
                dtype=None if numbered else dict.fromkeys(layout.columns, object),
                na_filter=False,
                skipinitialspace=not spaced,
            )
    except (ValueError, OverflowError):
        return None
    if frame.shape[1] < layout.width or (frame.iloc[:, layout.width :] != "").any(axis=None):
        return None
    if spaced and layout.width - 1 not in layout.columns and (frame[layout.width - 1] == "").any():
        return None
    ids = np.stack([frame[k].to_numpy() for k in layout.columns], axis=1).ravel()
    return None if numbered and ids.dtype.kind != "i" else ids


def _plain_digits(data: bytes, start: int) -> bool:
    """Whether no cell begins like 007 or +7, which pandas would take for node 7."""
    if data.find(b"+", start) >= 0 or re.compile(rb"0[0-9]").match(data, start):
        return False
    text = np.frombuffer(data, np.uint8)
    for at in range(start, len(text), 2**18):  # in pieces that fit the processor's cache
        part = text[at : at + 2**18 + 2]
        outside_number = part[:-2] - np.uint8(ord(".")) > 11  # not one of ./0123456789
        digit = part[2:] - np.uint8(ord("0")) < 10
        if (outside_number & (part[1:-1] == ord("0")) & digit).any():
            return False
    return True

"""The rows of an edge list. Large, regular files go through pandas; the result is the same."""

import io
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
    codes: list[int] = []
    suspect: dict[str, int] = {}
    for line, cells in sheet.rows(layout.start):
        if layout.header and cells == layout.header.cells:
            continue
        ids = [node_name(cells[k]) if k < len(cells) else "" for k in layout.columns]
        if TOTAL.fullmatch(cells[0]) and (not all(ids) or (_numbered(number) and len(number) > 1)):
            notes.append(f"{sheet.path}: skipped line {line}, a row of totals")
            continue
        if not all(ids):
            wanted = "a layer and two nodes" if len(ids) == 3 else "two nodes"
            sheet.fail(line, f"expected {wanted} in a row separated by {sheet.separated_by}")
        _check_width(sheet, layout, line, cells)
        for name in ids:
            if name not in number:
                number[name] = len(number)
                if name.lower() in MISSING:
                    suspect[name] = line
                if name[0] in "#%" and f'"{name}"'.encode() not in sheet.data:
                    sheet.fail(
                        line,
                        f"rows that begin with {quoted(name)} would be comments; quote such names",
                    )
            codes.append(number[name])
    if suspect and all(is_number(name) or name in suspect for name in number):
        name, line = next(iter(suspect.items()))
        sheet.fail(line, f"{quoted(name)} stands where a node's number must")
    shaped = np.array(codes, np.int64).reshape(-1, len(layout.columns)).T
    return Rows(shaped, np.array(list(number), object))


def _numbered(names: dict[str, int]) -> bool:
    return all(map(str.isdigit, names))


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

    start = 0
    for _ in range(layout.start - 1):
        start = sheet.data.index(b"\n", start) + 1
    if any(sheet.data.find(mark, start) >= 0 for mark in (b"#", b"%", b"{")):
        return None
    first = next(row for row in sheet.head if row.line == layout.start)
    if len(first.cells) != layout.width or max(layout.columns) >= layout.width:
        return None
    numbered = all(first.cells[k].isdigit() for k in layout.columns) and _plain_digits(
        sheet.data, start
    )
    stream = io.BytesIO(sheet.data)
    stream.seek(start)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            frame = pd.read_csv(
                stream,
                sep=r"\s+" if sheet.separator == " " else sheet.separator,
                header=None,
                dtype=None if numbered else dict.fromkeys(layout.columns, object),
                na_filter=False,
                skipinitialspace=sheet.separator != " ",
            )
    except (ValueError, OverflowError):
        return None
    if frame.shape[1] != layout.width:
        return None
    if (
        sheet.separator == " "
        and frame.iloc[:, -1].dtype.kind not in "iuf"
        and layout.width - 1 not in layout.columns
    ) and (frame.iloc[:, -1] == "").any():
        return None
    ids = np.stack([frame[k].to_numpy() for k in layout.columns], axis=1).ravel()
    if numbered and ids.dtype.kind != "i":
        return None
    if numbered and ids.min() >= 0 and ids.max() < 4 * len(ids):
        codes, names = ids, np.arange(ids.max() + 1)
    else:
        codes, names = pd.factorize(ids)
    if not numbered:
        cleaned = [node_name(name) for name in names]
        header = set(layout.header.cells) if layout.header else set()
        odd = (
            name
            for name in cleaned
            if name.lower() in MISSING or "\n" in name or name[0] in "-=:+|" or name in header
        )
        if any(True for _ in odd) or TOTAL.fullmatch(str(frame.iloc[-1, 0])):
            return None
        if cleaned != names.tolist():
            again, names = pd.factorize(np.array(cleaned, object))
            codes = again[codes]
    return Rows(codes.reshape(-1, len(layout.columns)).T, names)


def _plain_digits(data: bytes, start: int) -> bool:
    """Whether no cell begins like 007 or +7, which pandas would take for node 7."""
    text = np.frombuffer(data, np.uint8)
    if data.find(b"+", start) >= 0 or (
        data[start] == ord("0") and data[start + 1 : start + 2].isdigit()
    ):
        return False
    for at in range(start, len(text), 2**18):
        part = text[at : at + 2**18 + 2]
        after_separator = part[:-2] - np.uint8(ord(".")) > 11
        if (
            (part[1:-1] == ord("0")) & after_separator & (part[2:] - np.uint8(ord("0")) < 10)
        ).any():
            return False
    return True

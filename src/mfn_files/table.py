"""Two columns of non-negative numbers from a CSV table, with the nodes that they belong to."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from . import InputError, limits
from .numbers import readings
from .sheet import MISSING, TOTAL, Row, Sheet, node_name
from .text import quoted, read_text


class Table(NamedTuple):
    path: Path
    names: list[str]
    values: np.ndarray  # (2, rows)
    guessed: bool  # the encoding


def read_table(
    path: Path, id_column: str | None, columns: list[str], decimal: str | None, notes: list[str]
) -> Table:
    """Without an id column, the nodes are the rows' numbers, from 0."""
    text = read_text(path, limits.DATA_BYTES)
    sheet = Sheet(path, text)
    header, places = sheet.find_header(columns + ([id_column] if id_column else []))
    rows = [row for row in sheet.rows(header.line + 1) if row.cells != header.cells]
    for row in rows:
        if len(row.cells) > len(header.cells):
            sheet.fail(
                row.line,
                f"{len(row.cells)} cells under a header of {len(header.cells)}; "
                f"quote any cell that contains {sheet.separated_by}",
            )
    rows = [Row(row.line, [row.cell(k) for k in places]) for row in rows]
    if len(rows) > 1 and _is_units(rows[0].cells):
        notes.append(f"{path}: skipped line {rows.pop(0).line}, which holds no numbers")
    if not rows:
        raise InputError(f"{path}: the table has no rows")
    values = _values(sheet, rows, columns, decimal)
    names = [node_name(row.cells[2]) if id_column else str(k) for k, row in enumerate(rows)]
    if _ends_in_total(sheet, names, values, bool(id_column)):
        notes.append(f"{path}: skipped line {rows.pop().line}, a row of totals")
        names, values = names[:-1], values[:, :-1]
    seen: dict[str, int] = {}
    for name, row in zip(names, rows, strict=True):
        if not name:
            sheet.fail(row.line, "the id is missing")
        if seen.setdefault(name, row.line) != row.line:
            sheet.fail(row.line, f"node {quoted(name)} has a row already, on line {seen[name]}")
    return Table(path, names, values, text.guessed)


def _is_units(cells: list[str]) -> bool:
    """A second header row has words where the values belong, and no node's id."""
    label = cells[2].lower() if len(cells) > 2 else ""
    if any(map(str.isdigit, "".join(cells))) or all(cell.lower() in MISSING for cell in cells[:2]):
        return False
    return not label.isalpha() or label in ("id", "name", "text", "unit", "units")


def _ends_in_total(sheet: Sheet, names: list[str], values: np.ndarray, has_ids: bool) -> bool:
    if len(names) < 2:
        return False
    adds_up = bool(np.allclose(values[:, :-1].sum(axis=1), values[:, -1], rtol=1e-3))
    if not has_ids:
        last_line = sheet.data.rstrip(b'\n\t ,;"').rpartition(b"\n")[2].decode().strip('"')
        return adds_up and bool(TOTAL.match(last_line))
    odd_one_out = all(map(str.isdigit, names[:-1])) and not any(map(str.isdigit, names[-1]))
    labelled = bool(TOTAL.fullmatch(names[-1]))
    return adds_up + labelled + (odd_one_out or not names[-1]) >= 2


def _values(sheet: Sheet, rows: list[Row], columns: list[str], decimal: str | None) -> np.ndarray:
    """One decimal mark serves the whole table; the cells that allow only one decide which."""
    cells = [(row.line, columns[k], row.cells[k]) for row in rows for k in range(2)]
    read = {cell: readings(cell) for _, _, cell in cells}
    marks = {decimal} if decimal else {".", ","}
    for line, column, cell in cells:
        if not marks & read[cell].keys():
            cause = (
                "is not a number" if cell.lower() not in MISSING else "stands where a number must"
            )
            cause = "has another decimal mark than the table" if read[cell] else cause
            found = f"{quoted(cell)} {cause}" if cell else "the value is missing"
            sheet.fail(line, f"column {quoted(column)}: {found}")
        marks &= read[cell].keys()
    mark = min(marks) if len(marks) == 1 else _likely_mark(sheet, cells, read)
    for line, column, cell in cells:
        if not 0 <= (value := read[cell][mark]) <= limits.LARGEST:
            cause = "negative" if value < 0 else f"above the limit of {limits.LARGEST:g}"
            sheet.fail(line, f"column {quoted(column)}: {quoted(cell)} is {cause}")
    return np.array([read[cell][mark] for _, _, cell in cells]).reshape(-1, 2).T.copy()


def _likely_mark(
    sheet: Sheet, cells: list[tuple[int, str, str]], read: dict[str, dict[str, float]]
) -> str:
    """Where every mark is followed by three digits, it may also separate thousands."""
    open_cells = [(line, cell) for line, _, cell in cells if read[cell]["."] != read[cell][","]]
    used = {mark for _, cell in open_cells for mark in ".," if mark in cell}
    if not used or (used == {"."} and sheet.separator != ";"):
        return "."
    if len(used) == 1 and sheet.separator == ";" and len(open_cells) == len(cells):
        return used.pop()
    line, cell = open_cells[0]
    sheet.fail(
        line,
        f"{quoted(cell)} could be {read[cell]['.']:g} or {read[cell][',']:g}; "
        "add 'decimal: point' or 'decimal: comma' beside 'file' in the scenario",
    )

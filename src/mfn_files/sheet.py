"""Rows and cells of a delimited text file, for edge lists and tables alike."""

import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, NoReturn

from . import InputError
from .entry import suggestion
from .numbers import is_number
from .text import Text, fold, quoted

_HEAD = 200  # rows that decide the layout
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_REMARK = re.compile(r'[ \t]([#%]( |$)|(?<=\d.)[#%](?!\d))[^"]*$')
_RULE = re.compile(r"[-=:+| \t,;\"]*")
_ERRORS = ("#n/a", "#div/0!", "#ref!", "#value!", "#name?", "#num!", "#null!")  # of spreadsheets
MISSING = {"", "na", "n/a", "nan", "null", "none", "-", "?", "inf", "-inf", *_ERRORS}
_WHOLE = re.compile(r"-?[0-9]+[.,]00?|[0-9]([.,][0-9]{1,20})?[eE]\+(0?[0-9]|1[0-7])")
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"[^"]*$')
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt)\b[\w :]{0,12}", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, without the empty ones at the end

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


def node_name(cell: str) -> str:
    """A cell as a node's id. Programs write 12 as 12.0 or 1.2e+01, so these are one node."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_NARROW)
    cell = cell.strip()
    if cell[:1] <= "9" and _WHOLE.fullmatch(cell):
        value = Decimal(cell.replace(",", "."))
        return f"{value.to_integral():f}" if value == value.to_integral() else cell
    return cell


class Sheet:
    def __init__(self, path: Path, text: Text) -> None:
        self.path, self.data = path, text.data
        if re.match(rb'\s*(<[?!a-zA-Z]|[{\[]\s*["{\[])', self.data[:200]):
            raise InputError(f"{path}: this is XML, HTML or JSON, not rows of cells")
        lines = (line for _, line in self._lines() if not self._is_comment(line))
        self.separator = _find_separator(list(itertools.islice(lines, _HEAD)))
        self.head = list(itertools.islice(self.rows(), _HEAD))
        if not self.head:
            raise InputError(f"{path}: the file holds nothing but comments")

    def fail(self, line: int, cause: str) -> NoReturn:
        raise InputError(f"{self.path}, line {line}: {cause}")

    @property
    def separated_by(self) -> str:
        return _SEPARATORS[self.separator]

    def rows(self, start: int = 1) -> Iterator[Row]:
        """From line `start` on, without comments and empty rows."""
        for number, line in self._lines():
            if number >= start and not self._is_comment(line):
                cells = self._split(number, line)
                if cells:
                    yield Row(number, cells)

    def find_header(self, names: Sequence[str]) -> tuple[Row, list[int]]:
        """The first row that has all these columns, and their places. It may be a comment."""
        wanted = [fold(name) for name in names]
        best, most = self.head[0], (-1, 0)
        for number, line in itertools.islice(self._lines(), _HEAD):
            if self._is_comment(line):
                line = line.lstrip("#% \t").replace('"', "")
            row = Row(number, self._split(number, line, header=True))
            folded = [fold(cell) for cell in row.cells]
            if all(name in folded for name in wanted):
                for name in names:
                    if folded.count(fold(name)) > 1:
                        self.fail(number, f"two columns are named {quoted(name)}")
                return row, [folded.index(name) for name in wanted]
            score = sum(name in folded for name in wanted), sum(not is_number(c) for c in folded)
            if score > most:
                best, most = row, score
        missing = next(name for name in names if fold(name) not in map(fold, best.cells))
        self.fail(best.line, f"no column {quoted(missing)}; {suggestion(missing, best.cells)}")

    def _lines(self) -> Iterator[tuple[int, str]]:
        lines = enumerate(io.BytesIO(self.data), 1)
        for number, raw in lines:
            line = raw.decode().rstrip("\n")
            if (
                line.count('"') % 2
                and _OPEN_QUOTE.search(line.replace('""', ""))
                and not self._is_comment(line)
            ):
                line = self._with_rest_of_cell(number, line, lines)
            if not _RULE.fullmatch(line) and not (number == 1 and line[:4].lower() == "sep="):
                yield number, line

    def _with_rest_of_cell(self, number: int, line: str, lines: Iterator[tuple[int, bytes]]) -> str:
        """A quoted cell may hold line breaks. They become spaces."""
        for _, raw in itertools.islice(lines, 100):
            line += " " + raw.decode().rstrip("\n")
            if line.count('"') % 2 == 0 and re.search(rb'"([,;\t]|$)', raw):
                return line
        self.fail(number, "a quotation mark is not closed")

    @staticmethod
    def _is_comment(line: str) -> bool:
        return line.lstrip().startswith(("#", "%")) and not line[:9].lower().startswith(_ERRORS)

    def _split(self, number: int, line: str, header: bool = False) -> list[str]:
        if not header and ("#" in line or "%" in line):
            line = _REMARK.sub("", line)
        if self.separator == " ":
            line = re.sub(r" \{.*\}$", " {}", line.replace("\t", " ").strip(" "))  # NetworkX's
        if '"' in line or self.separator == " ":
            try:
                cells = next(
                    csv.reader([line + "\n"], delimiter=self.separator, skipinitialspace=True)
                )
            except csv.Error as error:
                self.fail(number, f"cannot split the row: {error}")
            if cells and "\n" in cells[-1]:
                self.fail(number, "a quotation mark is not closed")
        else:
            cells = line.split(self.separator)
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells


def _find_separator(lines: list[str]) -> str:
    """The first of tab, semicolon, comma and bar that cuts most rows and is not mere content."""
    lines = [re.sub(r'"[^"]*"|\{.*\}', "x", _REMARK.sub("", line[:2000])) for line in lines]
    for separator in "\t;,|":
        cut = [line for line in lines if separator in line]
        last = [line for line in lines[-4:] if separator in line]
        if 2 * len(cut) < len(lines) and 2 * len(last) <= len(lines[-4:]):
            continue
        firsts = [line.split(separator)[0].strip() for line in cut]
        if separator == "\t" and all(first.endswith((",", ";")) for first in firsts):
            continue  # 1,<tab>2
        if separator == "\t" and all(re.fullmatch(r"[\d.\s]+", line) for line in cut[1:] or cut):
            spaced = (re.match(r"\s*\d+ +\d", line) for line in lines)
            if any(spaced):
                continue  # spaces and tabs mixed
        if separator in "\t;" and all(first.count(",") > 1 for first in firsts):
            continue  # a,b,remark; more
        if separator == "," and all(
            re.fullmatch(r"\s*([^\s,]+\s+){2,}-?\d+,\d+(\s.*)?", c) for c in cut
        ):
            continue  # 1 2 0,5
        return separator
    return " "

"""Files as UTF-8 text with plain line ends, however they were saved."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

import psutil

from . import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: Formats that could be mistaken for a list: their suffixes, and how their files begin.
_FOREIGN = {
    "an Excel workbook (.xlsx, .xls)": (".xlsx .xlsm .xls", rb"\xd0\xcf\x11\xe0|PK\x03\x04.*xl/"),
    "an OpenDocument spreadsheet": (".ods", rb"PK\x03\x04.*opendocument"),
    "a compressed file": (".zip .gz .bz2 .xz", rb"PK\x03\x04|\x1f\x8b|BZh\d1AY|\xfd7zXZ"),
    "a Pajek file": (".paj", rb"(?i)(\s*[%#][^\n]*\n)*\s*\*(vertices|network|arcs|edges)\b"),
    "a Matrix Market file": (".mtx", rb"(?i)\s*%+MatrixMarket"),
    "a multinet (.mpx) file": (".mpx", rb"(.*\n)?#(TYPE( +[Mm]ulti\w+)?|LAYERS|ACTORS) *\n"),
    "a GEXF file": (".gexf", rb".*<gexf"),
    "a Graphviz file": (".dot .gv", rb"\s*(strict\s+)?(di)?graph\b[^\n,;]*\{"),
    "a DIMACS file": (".dimacs", rb"(c\b[^\n]*\n)*p (edge|sp|col) \d+ \d+"),
    "a UCINET file": (".dl", rb"(?i)dl\s+n\s*="),
    "a MATLAB file": (".mat", rb"MATLAB \d"),
    "an adjacency list": (".adjlist", rb"(?!)"),
}


class Text(NamedTuple):
    data: bytes
    guessed: bool  # it was not Unicode, so letters beyond ASCII may have come out as others


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("mfn-western", _as_western)


def read_text(path: Path, limit: int) -> Text:
    _refuse_foreign(path, b"")
    data = _read_bytes(path, limit)
    _refuse_foreign(path, data)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    guessed = False
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"{path}: this is binary, or {encoding.upper()} cut short") from None
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")
        decoded = data.decode("utf-8", "mfn-western").encode()
        data, guessed = decoded, decoded != data
    if b"\0" in data:
        raise InputError(f"{path}: this is a binary file, not text")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"`" in data:  # pasted from Markdown
        data = re.sub(rb"(?m)^```\w* *$", b"", data)
    data = data.removesuffix(b"\x1a")
    if not data or data.isspace():
        raise InputError(f"{path}: the file is empty")
    _refuse_foreign(path, data)
    return Text(data, guessed)


def _read_bytes(path: Path, limit: int) -> bytes:
    limit = min(limit, psutil.virtual_memory().total // 8)  # parsing takes several copies
    data = b""
    try:
        size = path.stat().st_size
        if size <= limit:
            with path.open("rb") as file:
                data = file.read(size or limit + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot read the file: {cause}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit // 2**20} MiB")
    return data


def _refuse_foreign(path: Path, data: bytes) -> None:
    for name, (suffixes, start) in _FOREIGN.items():
        if path.suffix.lower() in suffixes.split() or re.match(start, data[:4000], re.DOTALL):
            raise InputError(
                f"{path}: this is {name}, which mfn does not read; "
                "save it as plain CSV or, for a network, as an edge list, GML or GraphML"
            )


def quoted(text: str) -> str:
    """Users' text as it goes into a message: short, on one line, and with no control codes."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def fold(name: str) -> str:
    """A key or column name without its letter case and its kind of spacing."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", name).strip().casefold())

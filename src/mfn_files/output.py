"""What is written: tables as CSV, in files that appear whole or not at all."""

import csv
import io
import math
import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any


def as_cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else f"{value:.10g}"


def as_csv(columns: Sequence[str], rows: Sequence[Sequence[Any]], exact: bool = False) -> bytes:
    """`exact` is for reading back: all digits, and quotes around text, which may begin with #."""
    text = io.StringIO()
    named = exact and any(isinstance(value, str) for value in rows[0])
    quoting: Any = csv.QUOTE_NONNUMERIC if named else csv.QUOTE_MINIMAL
    writer = csv.writer(text, lineterminator="\n", quoting=quoting)
    writer.writerow(columns)
    writer.writerows(row if exact else map(as_cell, row) for row in rows)
    return text.getvalue().encode()


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file under a hidden name, then rename them. An `OSError` names the file."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
                path.write_bytes(data)
                continue
            target = path.resolve()
            draft = drafts[target] = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        for draft in drafts.values():
            if os.path.lexists(draft):
                draft.unlink()

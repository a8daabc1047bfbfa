"""What all scripts share: arguments, whole outputs, one message on failure, and a timing."""

import argparse
import csv
import json
import os
import resource
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from mfn import ConvergenceError, InputError
from mfn_files.output import write_files

_START = time.monotonic() - time.process_time()  # until here, the process has only computed


class Failure(Exception):
    """An expected way to fail; its text says all."""


def run(work: Callable[..., Sequence[bytes]]) -> None:
    """Call `work(spec, *paths)` and write what it returns to the outputs, in order."""
    parser = argparse.ArgumentParser()
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--output", nargs="*", type=Path, default=[])
    parser.add_argument("--timing", type=Path, required=True)
    options = parser.parse_args()
    name = options.output[0] if options.output else options.timing.stem
    try:
        contents = work(json.load(sys.stdin), *options.paths)
        files = dict(zip(options.output, contents, strict=True))
        write_files({options.timing: _timing(), **files})
    except (Failure, InputError, ConvergenceError) as error:
        sys.exit(f"mfn: {name}: {error}")
    except OSError as error:
        sys.exit(f"mfn: {error.filename or name}: {error.strerror}")
    print(time.strftime("%F %T"), "finished", name, flush=True)
    os._exit(0)  # tearing down the compiler takes longer than many jobs


def _timing() -> bytes:
    """From the start of the process, with its children."""
    usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    unit = 2**20 if sys.platform == "darwin" else 2**10
    timing = {
        "cpu_seconds": round(sum(part.ru_utime + part.ru_stime for part in usage), 2),
        "wall_seconds": round(time.monotonic() - _START, 2),
        "peak_megabytes": round(sum(part.ru_maxrss for part in usage) / unit),
    }
    return json.dumps(timing).encode()


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

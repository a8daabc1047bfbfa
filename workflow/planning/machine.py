"""What a run needs from the machine that starts it."""

import fcntl
import os
import sys
from pathlib import Path

import psutil


def spare_megabytes() -> int:
    """So that `--cores 32` on a small machine starts no more jobs than fit."""
    return int(0.7 * psutil.virtual_memory().total / 2**20)


def lock(results: str) -> None:
    """One run at a time in a folder. The system frees the lock when this process ends."""
    Path(results).mkdir(parents=True, exist_ok=True)
    file = os.open(Path(results, ".lock"), os.O_CREAT | os.O_WRONLY, 0o666)
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        print(f"mfn: another run is writing to {results}; wait for it", file=sys.stderr, flush=True)
        os._exit(1)
    except OSError:
        pass  # Some cluster file systems have no locks.

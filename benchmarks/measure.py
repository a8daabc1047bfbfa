"""Timing a call or a process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import psutil


class Cost(NamedTuple):
    cpu: float  # seconds, with all children
    wall: float
    peak: int  # bytes: the most that the process and its children held together


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.process_time()
    result = work(*arguments)
    return time.process_time() - start, result


def python(*arguments: object, stdin: str = "", sample_children: bool = False) -> Cost:
    command: Sequence[str] = [sys.executable, *map(str, arguments)]
    start, peak = time.perf_counter(), 0
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True)
    assert process.stdin
    with process.stdin:
        process.stdin.write(stdin)
    while True:
        done, status, usage = os.wait4(process.pid, os.WNOHANG if sample_children else 0)
        if done:
            break
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            family = [parent, *parent.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.25)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    own_peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, peak or own_peak)

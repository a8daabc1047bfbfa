"""Where the results come from: the code, the config, the machine, and the time that it took."""

import os
import platform
import re
import subprocess
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import psutil

from ..planning import ROOT
from ..scripts.job import read_timing

_PACKAGES = ("mfn", "numpy", "numba", "scipy", "pandas", "matplotlib", "snakemake", "papermill")


def provenance(config: list[str], seeds: set[int]) -> dict[str, str]:
    def git(*arguments: str) -> str:
        command = ["git", "--git-dir", ".git", *arguments]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout

    try:
        commit = git("rev-parse", "HEAD").strip()
        commit += ", modified" if git("status", "--porcelain") else ", not modified"
    except (OSError, subprocess.CalledProcessError):
        commit = "unknown: this is not a git checkout"
    processor = platform.processor()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = psutil.virtual_memory().total / 2**30
    return {
        "report made": time.strftime("%Y-%m-%d %H:%M UTC", time.gmtime()),
        "commit": commit,
        "config": ", then ".join(config),
        "seeds": ", ".join(map(str, sorted(seeds))),
        "versions": ", ".join(
            [f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in _PACKAGES)]
        ),
        "machine": f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.platform()}",
    }


def job_times(files: dict[str, list[str]]) -> list[tuple[str, int, str]]:
    """For each section, and for all, the number of timed jobs and their CPU seconds."""
    seconds: dict[str, float] = {}
    for file in {file for own in files.values() for file in own}:
        with suppress(FileNotFoundError, ValueError):  # a log, so it may be gone or empty
            seconds[file] = read_timing(Path(file))["cpu_seconds"]
    timed = {name: [seconds[f] for f in own if f in seconds] for name, own in files.items()}
    timed["together"] = list(seconds.values())
    return [(name, len(own), f"{sum(own):.1f}") for name, own in timed.items() if own]

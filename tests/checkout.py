"""A copy of the project, as from a source archive, in which the quick workflow runs."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
PARTS = [
    "Snakefile",
    "run",
    "config",
    "figures/reference",
    "notebooks",
    "profiles",
    "src",
    "workflow",
]


class Checkout:
    def __init__(self, root):
        self.root = root
        self.results, self.figures = root / "results/quick", root / "figures/quick"

    @classmethod
    def fresh(cls, root):
        root.mkdir()
        for part in PARTS:
            if (ROOT / part).is_dir():
                ignore = shutil.ignore_patterns("__pycache__", "*.egg-info")
                shutil.copytree(ROOT / part, root / part, ignore=ignore)
            else:
                shutil.copy(ROOT / part, root)
        return cls(root)

    def clone(self, root):
        """With its results."""
        return Checkout(shutil.copytree(self.root, root))

    def start(self, *arguments, override="", cores=2):
        files = [self.root / "config/quick.yaml"]
        if override:
            files.append(self.root / "mine.yaml")
            files[-1].write_bytes(override if isinstance(override, bytes) else override.encode())
        by_reference = runpy.run_path(str(self.root / "run"))["by_reference"]
        options = by_reference(["--cores", str(cores), "--configfile", *map(str, files)])
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, *options],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root / "src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def make(self, *arguments, status=0, **options):
        with self.start(*arguments, **options) as process:
            output = process.stdout.read()
        assert process.returncode == status, output[-5000:]
        return output

    def planned(self, *targets, **options):
        """The first outputs of the jobs that would run, without their folders' common start."""
        output = self.make(*targets, "--dry-run", **options)
        return set(re.findall(r"^    output: \w+/quick/([^,\n]+)", output, re.MULTILINE))

    def table(self, figure, name):
        return pd.read_csv(self.results / "tables" / figure / f"{name}.csv")

    def products(self):
        """The bytes of every table and figure."""
        files = [*self.results.glob("tables/**/*.*"), *self.figures.glob("**/*.*")]
        return {str(file.relative_to(self.root)): file.read_bytes() for file in files}

    @contextmanager
    def edited(self, name, old, new):
        path = self.root / name
        text, before = path.read_text(), path.stat()
        assert old in text
        path.write_text(text.replace(old, new, 1))
        try:
            yield
        finally:
            path.write_text(text)
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

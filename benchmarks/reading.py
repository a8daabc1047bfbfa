"""Edge lists, from the file to a checked scenario, beside `pandas.read_csv` and a plain list."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import mfn

from .measure import timed


def edge_lists() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _beside_pandas(Path(folder, "edges.txt"), rows=5_000_000, nodes=1_000_000)
        _beside_plain(Path(folder), rows=1_000_000, nodes=200_000)


def _beside_pandas(path: Path, rows: int, nodes: int) -> None:
    rng = np.random.default_rng(1)
    ends = rng.integers(nodes, size=(2, rows))
    forms = {
        "numbers, commas, header": (np.arange(nodes), ",", {}),
        "numbers, spaces, weights": (np.arange(nodes), " ", {"weight": rng.random(rows).round(3)}),
        "sparse numbers, tabs": (rng.choice(10**12, nodes, replace=False), "\t", {}),
        "names, commas": (np.array([f"bus_{k}" for k in range(nodes)], object), ",", {}),
    }
    for name, (ids, separator, extra) in forms.items():
        table = pd.DataFrame({"source": ids[ends[0]], "target": ids[ends[1]], **extra})
        table.to_csv(path, sep=separator, index=False)
        theirs, ours = _least(partial(pd.read_csv, path, sep=separator), partial(_read, path))
        print(f"{name}: pandas {theirs:.2f} s, mfn {ours:.2f} s ({ours / theirs:.2f}×)", flush=True)


def _beside_plain(folder: Path, rows: int, nodes: int) -> None:
    ends = np.random.default_rng(1).integers(nodes, size=(rows, 2)).tolist()
    text = "".join(f"{u} {v}\n" for u, v in ends)
    forms = {
        "a comment at the end": text + "# end\n",
        "{} after each edge": text.replace("\n", " {}\n"),
        "{'weight': 0.5} after each edge": text.replace("\n", " {'weight': 0.5}\n"),
        "a remark after each edge": text.replace("\n", " # ok\n"),
        "a row of totals": text + "Total\n",
    }
    plain, other = folder / "plain.txt", folder / "other.txt"
    plain.write_text(text)
    for name, form in forms.items():
        other.write_text(form)
        base, ours = _least(partial(_read, plain), partial(_read, other))
        print(f"{name}: plain {base:.2f} s, this {ours:.2f} s ({ours / base:.2f}×)", flush=True)


def _read(path: Path) -> None:
    pair = {"A": 1, "B": 1}
    network = {"A": path, "B": path}
    mfn.Scenario.from_dict({"load": pair, "free_space": pair, "beta": 0, "network": network})


def _least(*readers: Callable[[], object]) -> np.ndarray:
    return np.min([[timed(read)[0] for read in readers] for _ in range(3)], axis=0)

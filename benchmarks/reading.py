"""Five million edges, from the file to a checked scenario, beside `pandas.read_csv`."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import mfn

from .measure import timed

_ROWS, _NODES = 5_000_000, 1_000_000


def edge_lists() -> None:
    rng = np.random.default_rng(1)
    ends = rng.integers(_NODES, size=(2, _ROWS))
    forms = {
        "numbers, commas, header": (np.arange(_NODES), ",", {}),
        "numbers, spaces, weights": (
            np.arange(_NODES),
            " ",
            {"weight": rng.random(_ROWS).round(3)},
        ),
        "sparse numbers, tabs": (rng.choice(10**12, _NODES, replace=False), "\t", {}),
        "names, commas": (np.array([f"bus_{k}" for k in range(_NODES)], object), ",", {}),
    }
    pair = {"A": 1, "B": 1}
    for name, (ids, separator, extra) in forms.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "edges.txt")
            table = pd.DataFrame({"source": ids[ends[0]], "target": ids[ends[1]], **extra})
            table.to_csv(path, sep=separator, index=False)
            scenario = {
                "load": pair,
                "free_space": pair,
                "beta": 0,
                "network": {"A": path, "B": path},
            }
            readers = (
                partial(pd.read_csv, path, sep=separator),
                partial(mfn.Scenario.from_dict, scenario),
            )
            theirs, ours = np.min([[timed(read)[0] for read in readers] for _ in range(3)], axis=0)
        print(f"{name}: pandas {theirs:.2f} s, mfn {ours:.2f} s ({ours / theirs:.2f}×)", flush=True)

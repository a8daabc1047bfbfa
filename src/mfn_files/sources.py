"""The data that a scenario's `load`, `free_space` and `network` point to, on one set of nodes."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from .entry import Entry


class Data(NamedTuple):
    names: np.ndarray  # the nodes' ids
    values: dict[str, tuple[np.ndarray, np.ndarray]]  # by key: a value for each layer and node
    edges: list[np.ndarray]  # of layers A and B, if the network is given
    files: list[Path]
    notes: list[str]  # what was read, ignored or assumed


def is_data(key: str, entry: Entry) -> bool:
    """Whether a scenario's key points to data, and not to a distribution or a random graph."""
    if key == "network":
        return not entry.has("kind")
    return key in ("load", "free_space") and (entry.has("file") or entry.has("table"))


def with_paths(key: str, entry: Entry) -> dict[str, object]:
    """An entry that `is_data` as plain values, each file as a `Path` from the working folder."""
    paths = ("file", "a", "b") if key == "network" else ("file",)
    return {
        name.upper() if len(name) == 1 else name: (
            item.path() if name in paths and item.held is None else item.plain()
        )
        for name, item in entry.items().items()
    }


def read_data(load: Entry | None, free_space: Entry | None, network: Entry | None) -> Data:
    """Each argument is None unless it `is_data`, and at least one is given."""
    from .gather import gather  # a job without data does not pay for loading the readers

    return gather(load, free_space, network)

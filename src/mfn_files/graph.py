"""What a network file holds, whatever its format."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from . import limits
from .sheet import node_name
from .text import fail, fold, quoted, within_memory

EVERY = -1  # layer


@dataclass
class Graph:
    how: str  # it was read, for the note
    names: np.ndarray  # integers, or strings as objects
    ends: np.ndarray  # (2, M): places in `names`
    members: dict[int, Sequence[int] | np.ndarray] = field(default_factory=dict)  # by layer
    layers: np.ndarray | None = None  # (2, M): the layer at each end
    layer_codes: dict[str, int] = field(default_factory=dict)  # by name
    attributes: dict[str, list[str]] = field(default_factory=dict)  # of nodes, by folded name
    by_label: bool = False  # the format's ids are mere references, so labels come first
    ignored: list[str] = field(default_factory=list)


def as_pairs(values: Iterable[Sequence[int]]) -> np.ndarray:
    return np.array(list(values), np.int64).reshape(-1, 2).T


def check_count(path: Path, nodes: int, bytes_each: int = 256) -> None:
    """A short file can announce any number of nodes."""
    limit = min(limits.NODES, within_memory(limits.DATA_BYTES) // bytes_each)
    if not 0 < nodes <= limit:
        fail(path, f"the graph has {f'more than the limit of {limit}' if nodes else 'no'} nodes")


def from_records(
    path: Path,
    how: str,
    nodes: Sequence[tuple[object, Mapping[str, object]]],
    edges: Iterable[tuple[object, object]],
    may_add_nodes: bool = False,
) -> Graph:
    """From nodes as (id, attributes), and edges as pairs of ids. A missing id is None."""
    found: dict[str, tuple[object, Mapping[str, object]]] = {}
    for k, (node, attributes) in enumerate(nodes, 1):
        if not (name := _name(node)):
            fail(path, f"node number {k} has no id")
        if found.setdefault(name, (node, attributes)) != (node, attributes):
            fail(path, f"two nodes have the id {quoted(name)}")
    place = {name: k for k, name in enumerate(found)}
    ends = []
    for k, edge in enumerate(edges, 1):
        for end, name in zip(("source", "target"), map(_name, edge), strict=True):
            if not name:
                fail(path, f"edge number {k} has no {end}")
            if name not in place and not may_add_nodes:
                fail(path, f"the {end} of edge number {k}, {quoted(name)}, is not among the nodes")
            ends.append(place.setdefault(name, len(place)))
    check_count(path, len(place))
    graph = Graph(how, np.array(list(place), object), np.array(ends, np.int64).reshape(-1, 2).T)
    graph.members[EVERY] = np.arange(len(place))
    for key, count in Counter(key for _, own in found.values() for key in own).items():
        if 2 * count < len(found):
            continue  # it could not name the nodes
        values = [_name(found[name][1].get(key)) if name in found else "" for name in place]
        graph.attributes.setdefault(fold(key), values)
    if len(found) < len(nodes):
        graph.ignored.append(f"{len(nodes) - len(found)} repeated nodes")
    if added := list(place)[len(found) :]:
        graph.how += f" that does not declare {len(added)} of its nodes, such as {quoted(added[0])}"
    return graph


def _name(value: object) -> str:
    text = "" if value is None else str(value)
    return node_name(text if text.isascii() else text.encode(errors="replace").decode())

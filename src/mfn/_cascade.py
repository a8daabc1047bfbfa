"""One cascade on the caller's own arrays."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mfn_files.edges import simple_edges
from mfn_files.limits import LARGEST

from ._errors import InputError


@dataclass(frozen=True, eq=False)
class CascadeResult:
    """Both arrays have shape (2, N); row 0 is layer A.

    `failure_round` is 0 for attacked nodes, t for those overloaded in round t, −1 for survivors.
    """

    alive: NDArray[np.bool_]
    failure_round: NDArray[np.int32]


def cascade(
    load: ArrayLike,
    free_space: ArrayLike,
    attacked: ArrayLike,
    beta: float | Sequence[float] = (0.0, 0.0),
    graphs: Sequence[Any] | None = None,
    functionality: Literal["partial", "joint"] = "partial",
    *,
    nodes: Sequence[Hashable] | None = None,
) -> CascadeResult:
    """Fail the attacked nodes in both layers and run the cascade to its end.

    A node works in layer A while L_A + β_B·L_B ≤ C_A, where C_A is the initial value of the left
    side plus its free space S_A; likewise in B.

    Args:
        load: initial loads, shape (2, N).
        free_space: shape (2, N).
        attacked: a boolean mask of length N.
        beta: (β_A, β_B), or one number for both. β_A is the weight of A's load on layer B.
        graphs: for the local rule, the two layers as symmetric scipy.sparse matrices or undirected
            NetworkX graphs. Weights and self-loops are ignored. None means the global rule.
        functionality: "joint" makes a failure in one layer a failure in both.
        nodes: the NetworkX node behind each column. By default nodes 0 … N − 1 are their own
            columns; other labels come in the order of graph A, then of graph B.
    """
    loads, free = _amounts(load, "load"), _amounts(free_space, "free_space")
    if loads.ndim != 2 or len(loads) != 2 or not loads.size:
        raise InputError(f"load: expected shape (2, N) with N ≥ 1, found {loads.shape}")
    if free.shape != loads.shape:
        raise InputError(f"free_space: expected shape {loads.shape}, found {free.shape}")
    size, mask = loads.shape[1], np.asarray(attacked)
    if mask.dtype != bool or mask.shape != (size,):
        raise InputError(f"attacked: expected {size} booleans, found {mask.shape} of {mask.dtype}")
    factors = _amounts(beta, "beta").ravel()
    if len(factors) not in (1, 2):
        raise InputError("beta: expected (beta_A, beta_B) or one number")
    if functionality not in ("partial", "joint"):
        raise InputError(f"functionality: expected 'partial' or 'joint', found {functionality!r}")
    pair, joint = (float(factors[0]), float(factors[-1])), functionality == "joint"
    edges = None if graphs is None else _edges(graphs, size, nodes)

    from ._tuned import global_rule, local_rule

    order, removed = np.argsort(~mask, kind="stable"), int(mask.sum())
    if edges is None:
        rounds = np.empty(loads.shape, np.int32)
        rounds[:, order] = global_rule.failure_rounds(
            loads.take(order, axis=1), free.take(order, axis=1), pair, joint, removed
        )
    else:
        network = local_rule.Network.from_edges(edges, order)
        rounds = local_rule.failure_rounds(network, loads, free, pair, joint, removed)
    return CascadeResult(rounds < 0, rounds)


def _amounts(values: Any, name: str) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float) + 0.0  # the sum turns −0.0 into 0.0
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: expected an array of numbers ({error})") from None
    if (bad := ~((array >= 0) & (array <= LARGEST))).any():
        place = np.argwhere(bad)[0].tolist() or ""
        found = np.extract(bad, array)[0]
        raise InputError(f"{name}{place}: {found} is not between 0 and {LARGEST:g}")
    return array


def _edges(graphs: Any, size: int, nodes: Sequence[Hashable] | None) -> list[np.ndarray]:
    if not isinstance(graphs, Sequence) or len(graphs) != 2:
        raise InputError("graphs: expected a pair, for layers A and B")
    labelled = [graph for graph in graphs if hasattr(graph, "is_directed")]
    column = _columns(labelled, size, nodes) if labelled else {}
    result = []
    for layer, graph in zip("AB", graphs, strict=True):
        if hasattr(graph, "is_directed"):
            if graph.is_directed():
                raise InputError(f"graphs: layer {layer} is directed; pass graph.to_undirected()")
            pairs = [(column[u], column[v]) for u, v in graph.edges()]
            u, v = np.array(pairs, np.int64).reshape(-1, 2).T
        elif hasattr(graph, "nonzero") and getattr(graph, "shape", None) == (size, size):
            u, v = graph.nonzero()
            upper, lower = (simple_edges(u[side], v[side]) for side in (u < v, u > v))
            if not np.array_equal(upper, lower):
                raise InputError(f"graphs: the matrix of layer {layer} is not symmetric")
        else:
            raise InputError(f"graphs: layer {layer} is no NetworkX graph or {size}×{size} matrix")
        result.append(simple_edges(u, v))
    return result


def _columns(graphs: list[Any], size: int, nodes: Sequence[Hashable] | None) -> dict[Hashable, int]:
    present = dict.fromkeys(node for graph in graphs for node in graph)
    if nodes is None:
        nodes = range(size) if present.keys() <= set(range(size)) else list(present)
    column = {node: k for k, node in enumerate(nodes)}
    if len(column) != size or len(nodes) != size:
        raise InputError(f"graphs: found {len(column)} different nodes for {size} columns of load")
    for node in present:
        if node not in column:
            raise InputError(f"nodes: {node!r} is in a graph but not in this list")
    return column

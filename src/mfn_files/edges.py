"""A graph as an array of shape (2, M): its edges u < v, each once."""

import numpy as np


def simple_edges(u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """The undirected graph with these edges, without self-loops and repeats."""
    keys = np.minimum(u, v).astype(np.int64, copy=False)
    keys <<= 32
    keys |= np.maximum(u, v)
    keys[u == v] = -1
    keys.sort()
    first = keys >= 0
    first[1:] &= keys[1:] != keys[:-1]
    keys = keys[first]
    edges = np.empty((2, len(keys)), np.int32)
    np.right_shift(keys, 32, out=edges[0])
    np.bitwise_and(keys, 0xFFFFFFFF, out=edges[1])
    return edges

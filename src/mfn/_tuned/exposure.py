"""What each node stands to receive from its neighbours."""

import numpy as np

from .jit import kernel, prefetch

_AHEAD = 64  # how early, in edges, memory is asked for


def exposure(
    edges: np.ndarray, share: np.ndarray, risk: float, spread: float, peak: float
) -> np.ndarray:
    """risk·Σ s + spread·√(Σ s²) + peak·max s, over the shares s of each node's neighbours."""
    totals = np.zeros((len(share), 3))
    _add_shares(edges, share, totals)
    return risk * totals[:, 0] + spread * np.sqrt(totals[:, 1]) + peak * totals[:, 2]


@kernel
def _add_shares(edges: np.ndarray, share: np.ndarray, totals: np.ndarray) -> None:
    flat, last = totals.reshape(-1), edges.shape[1] - 1
    for end in range(2):
        for k in range(edges.shape[1]):
            later = min(k + _AHEAD, last)
            prefetch(flat, 3 * edges[end, later] + 1)
            prefetch(share, edges[1 - end, later])
            taker, given = np.uint32(edges[end, k]), share[np.uint32(edges[1 - end, k])]
            totals[taker, 0] += given
            totals[taker, 1] += given * given
            totals[taker, 2] = max(totals[taker, 2], given)

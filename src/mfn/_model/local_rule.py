"""Cascades under local redistribution.

A failed node's load goes in equal parts to its surviving neighbours in that layer. If it has
none, the load is *stranded* and goes in equal parts to all the layer's survivors; that part is the
same for everybody, so it is kept as one number per layer.

Nodes are tested in blocks. A block is tested again only when one of its nodes has received load,
or when stranded load may have used up the smallest slack that the last test found in it.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .allocation import effective
from .graphs import degrees
from .jit import bits, from_bits, helper, kernel, prefetch, trailing_zeros

_BLOCK = 256  # nodes that are tested together
_BATCH = 32  # failing nodes whose neighbours are fetched from memory together
_RETEST = -1.0


class Network(NamedTuple):
    """Both layers as adjacency lists, with the nodes renumbered in order of their degrees.

    Nodes that fail together are visited by number, so the loops over their neighbours have lengths
    that the processor can predict.
    """

    original: np.ndarray  # the node behind each new number
    first: np.ndarray  # (2, N + 1): where a node's neighbours start
    neighbours: np.ndarray

    @classmethod
    def from_edges(cls, graphs: Sequence[np.ndarray], nodes: int) -> "Network":
        degree = np.array([degrees(edges, nodes) for edges in graphs])
        original = np.lexsort(degree.clip(max=255).astype(np.uint8)).astype(np.uint32)
        number = np.empty_like(original)
        number[original] = np.arange(nodes)
        first = np.zeros((2, nodes + 1), np.uint32)
        first[:, 1:] = degree.take(original, axis=1)
        first = np.cumsum(first, dtype=np.uint32).reshape(first.shape)
        neighbours = np.empty(first[1, -1], np.uint32)
        for layer, edges in enumerate(graphs):
            _list_neighbours(edges, number, first[layer, number], neighbours)
        return cls(original, first, neighbours)


@kernel
def _list_neighbours(
    edges: np.ndarray, number: np.ndarray, place: np.ndarray, neighbours: np.ndarray
) -> None:
    """`place` is where each node's next neighbour goes."""
    for end in range(2):
        for k in range(edges.shape[1]):
            node = np.uint32(edges[end, k])
            neighbours[place[node]] = number[np.uint32(edges[1 - end, k])]
            place[node] += 1


class _Nodes(NamedTuple):
    """Per-node arrays of shape (2, N), padded to whole blocks."""

    load: np.ndarray
    excess: np.ndarray  # received from neighbours; −load once failed
    alive: np.ndarray
    failing: np.ndarray  # a list of the nodes that fail in this round
    failed_in: np.ndarray
    safe_until: np.ndarray  # one number per block, see _test
    flags: np.ndarray  # scratch, (2, _BLOCK) bytes
    words: np.ndarray  # the same memory, eight bytes at a time
    shares: np.ndarray  # scratch, _BATCH numbers


def survivors(
    network: Network,
    load: np.ndarray,
    frees: Iterable[np.ndarray],
    beta: tuple[float, float],
    joint: bool,
    rank: np.ndarray,
    removed: np.ndarray,
) -> np.ndarray:
    """Survivors (AB, A, B) for each free space and each attack, on the nodes with rank < k.

    Where the attacked nodes' load goes does not depend on free space, so all share that step.
    """
    nodes, rank = _intact(network, load), rank[network.original].astype(np.int32)
    cases = []
    for free in (_renumbered(network, free) for free in frees):
        capacity = effective(nodes.load, beta) + free
        # A layer is doomed once its survivors' capacity is less than its load. Proof: while it has
        # survivors they carry the whole load, in a final state each carries at most its capacity,
        # and no node recovers. The margin covers rounding.
        spare = (1 + 1e-9) * capacity.sum(axis=1) - nodes.load.sum(axis=1)
        attacked = [
            np.bincount(rank + 1, layer[: len(rank)]).cumsum()[removed] for layer in capacity
        ]
        cases.append((free, capacity, spare - np.transpose(attacked)))
    counts = np.zeros((len(cases), len(removed), 3), np.int64)
    for k, size in enumerate(removed.tolist()):
        hopeful = [c for c, (_, _, spare) in enumerate(cases) if spare[k].max() >= 0]
        if hopeful:
            stranded = _attack(network, nodes, rank, size, False)
        for c in hopeful:
            own, (free, capacity, spare) = nodes, cases[c]
            if c != hopeful[-1]:
                own = nodes._replace(excess=nodes.excess.copy(), alive=nodes.alive.copy())
            after_attack = len(rank) - size, stranded, tuple(spare[k])
            counts[c, k] = _cascade(network, own, free, capacity, beta, joint, *after_attack, False)
    return counts


def failure_rounds(
    network: Network,
    load: np.ndarray,
    free: np.ndarray,
    beta: tuple[float, float],
    joint: bool,
    attacked: np.ndarray,
) -> np.ndarray:
    """The round in which each node fails in each layer: 0 if attacked, −1 if never."""
    nodes, free = _intact(network, load), _renumbered(network, free)
    nodes.failed_in[:] = -1
    spared = (~attacked[network.original]).astype(np.int32)
    stranded = _attack(network, nodes, spared, 1, True)
    _cascade(
        network, nodes, free, free, beta, joint, int(spared.sum()), stranded, (np.inf, np.inf), True
    )
    rounds = np.empty(load.shape, np.int32)
    rounds[:, network.original] = nodes.failed_in[:, : len(attacked)]
    return rounds


def _renumbered(network: Network, values: np.ndarray) -> np.ndarray:
    return np.pad(values.take(network.original, axis=1), [(0, 0), (0, -values.shape[1] % _BLOCK)])


def _intact(network: Network, load: np.ndarray) -> _Nodes:
    load, flags = _renumbered(network, load), np.zeros((2, _BLOCK), np.uint8)
    return _Nodes(
        load,
        excess=np.zeros(load.shape),
        alive=np.zeros(load.shape, np.uint8),
        failing=np.empty(load.shape, np.uint32),
        failed_in=np.empty(load.shape, np.int32),  # untouched memory costs nothing
        safe_until=np.empty(load.shape[1] // _BLOCK),
        flags=flags,
        words=flags.view(np.int64),
        shares=np.empty(_BATCH),
    )


@kernel
def _attack(
    network: Network, nodes: _Nodes, rank: np.ndarray, removed: int, record: bool
) -> tuple[float, float]:
    """Restore every node, fail those with rank < removed, and return the stranded loads."""
    excess, alive, flags, failing = nodes.excess, nodes.alive, nodes.flags, nodes.failing
    for layer in range(2):
        for i in range(len(rank)):
            excess[layer, i] = 0.0
            alive[layer, i] = rank[i] >= removed
    count = 0
    for start in range(0, len(rank), _BLOCK):
        for j in range(_BLOCK):
            flags[0, j] = (start + j < len(rank)) & (alive[0, np.uint64(start + j)] == 0)
        count = _list_flagged(nodes.words, failing, 0, start, count)
    for k in range(count):
        failing[1, k] = failing[0, k]
    for i in failing[0, : count * record]:
        nodes.failed_in[0, i] = nodes.failed_in[1, i] = 0
    left = len(rank) - count
    return _shed(network, nodes, 0, count, left, 0.0), _shed(network, nodes, 1, count, left, 0.0)


@kernel
def _cascade(
    network: Network,
    nodes: _Nodes,
    free: np.ndarray,
    capacity: np.ndarray,
    beta: tuple[float, float],
    joint: bool,
    spared: int,
    stranded: tuple[float, float],
    spare: tuple[float, float],
    record: bool,
) -> tuple[int, int, int]:
    """The rounds after the attack. It stops as soon as all is certain to be lost."""
    n_a = n_b = spared
    spare_a, spare_b = spare
    stranded_a, stranded_b = stranded
    nodes.safe_until[:] = _RETEST
    now = 0
    while True:
        now += 1
        fail_a, fail_b = _test(nodes, free, beta, joint, stranded_a, stranded_b)
        if fail_a + fail_b == 0:
            break
        n_a, n_b = n_a - fail_a, n_b - fail_b
        spare_a -= _remove(nodes, capacity, 0, fail_a, now, record)
        spare_b -= _remove(nodes, capacity, 1, fail_b, now, record)
        doomed_a, doomed_b = spare_a < 0 or n_a == 0, spare_b < 0 or n_b == 0
        if (doomed_a or doomed_b) if joint else (doomed_a and doomed_b):
            return 0, 0, 0
        stranded_a += _shed(network, nodes, 0, fail_a, n_a, stranded_a)
        stranded_b += _shed(network, nodes, 1, fail_b, n_b, stranded_b)
    n_ab = 0
    for i in range(nodes.alive.shape[1]):
        n_ab += nodes.alive[0, i] & nodes.alive[1, i]
    return n_ab, n_a, n_b


@helper
def _list_flagged(
    words: np.ndarray, failing: np.ndarray, layer: int, start: int, count: int
) -> int:
    """Append a block's flagged nodes to a layer's list, and return its new length."""
    for group in range(_BLOCK // 64):
        mask = 0
        for word in range(8):  # bit 8·byte + word stands for node 8·word + byte
            mask |= words[layer, 8 * group + word] << word
        while mask:
            bit = trailing_zeros(mask)
            failing[layer, np.uint64(count)] = start + 64 * group + 8 * (bit & 7) + (bit >> 3)
            count, mask = count + 1, mask & (mask - 1)
    return count


@helper
def _remove(
    nodes: _Nodes, capacity: np.ndarray, layer: int, count: int, now: int, record: bool
) -> float:
    """Take the failing nodes out of a layer and return the capacity that it loses."""
    lost = 0.0
    for k in range(count):
        i = nodes.failing[layer, k]
        nodes.alive[layer, i] = 0
        lost += capacity[layer, i]
        if record:
            nodes.failed_in[layer, i] = now
    return lost


@helper
def _shed(
    network: Network, nodes: _Nodes, layer: int, count: int, left: int, stranded: float
) -> float:
    """Pass on the failing nodes' load and return the rise in stranded load per survivor."""
    first, neighbours = network.first[layer], network.neighbours
    load, excess, alive = nodes.load[layer], nodes.excess[layer], nodes.alive[layer]
    failing, shares, safe_until = nodes.failing[layer], nodes.shares, nodes.safe_until
    one, last = np.uint64(1), count - 1
    unclaimed = 0.0
    for batch in range(0, count, _BATCH):
        size = min(_BATCH, count - batch)
        for k in range(size):
            near = failing[np.uint64(min(batch + k + 24, last))]
            far = failing[np.uint64(min(batch + k + 48, last))]
            prefetch(first, far)
            prefetch(load, far)
            prefetch(excess, far)
            prefetch(neighbours, first[near])

            i = failing[np.uint64(batch + k)]
            carried = load[i] + excess[i] + stranded
            excess[i] = -load[i]
            takers = 0
            for arc in range(np.uint64(first[i]), np.uint64(first[i + one])):
                takers += alive[neighbours[arc]]
                prefetch(excess, neighbours[arc])
            unclaimed += carried * (takers == 0)
            shares[k] = carried / max(takers, 1)
        for k in range(size):
            i, share = failing[np.uint64(batch + k)], shares[k]
            for arc in range(np.uint64(first[i]), np.uint64(first[i + one])):
                excess[neighbours[arc]] += share * alive[neighbours[arc]]
    if count > len(safe_until):
        safe_until[:] = _RETEST  # cheaper than finding the few blocks that were not touched
    else:
        for i in failing[:count]:
            for arc in range(np.uint64(first[i]), np.uint64(first[i + one])):
                safe_until[neighbours[arc] // np.uint32(_BLOCK)] = _RETEST
    return unclaimed / max(left, 1)


@helper
def _test(
    nodes: _Nodes,
    free: np.ndarray,
    beta: tuple[float, float],
    joint: bool,
    stranded_a: float,
    stranded_b: float,
) -> tuple[int, int]:
    """List the overloaded nodes of each layer as failing, and return their numbers.

    Stranded load raises no node's effective load by more than it raises `level`. So an untouched
    block is safe until `level` has risen by its smallest slack (less a margin for rounding).
    """
    level = max(1.0, beta[0]) * stranded_a + max(1.0, beta[1]) * stranded_b
    excess, alive, flags = nodes.excess, nodes.alive, nodes.flags
    fail_a = fail_b = 0
    for block in range(len(nodes.safe_until)):
        if level <= nodes.safe_until[block]:
            continue
        start, least = block * _BLOCK, bits(np.inf)
        for j in range(_BLOCK):
            i = np.uint64(start + j)
            a, b = alive[0, i] != 0, alive[1, i] != 0
            excess_a = excess[0, i] + (stranded_a if a else 0.0)
            excess_b = excess[1, i] + (stranded_b if b else 0.0)
            slack_a = free[0, i] - (excess_a + beta[1] * excess_b)
            slack_b = free[1, i] - (excess_b + beta[0] * excess_a)
            slack_a, slack_b = slack_a if a else np.inf, slack_b if b else np.inf
            least = min(least, min(bits(slack_a), bits(slack_b)))
            over_a, over_b = slack_a < 0, slack_b < 0
            flags[0, j], flags[1, j] = over_a | (joint & over_b), over_b | (joint & over_a)
        if least >= 0:
            nodes.safe_until[block] = level + 0.999 * from_bits(least)
        else:
            nodes.safe_until[block] = _RETEST
            fail_a = _list_flagged(nodes.words, nodes.failing, 0, start, fail_a)
            fail_b = _list_flagged(nodes.words, nodes.failing, 1, start, fail_b)
    return fail_a, fail_b

"""Ways to spend a budget of free space, E[S_A] + E[S_B], and the limit on all of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .distributions import Distribution, Proportional, constant
from .graphs import degrees

SHARED_STRATEGIES = ("layer_weighted", "equal", "tolerance")
NETWORK_STRATEGIES = ("local_risk", "tuned")


class Weights(NamedTuple):
    """How much each measure of a node's exposure counts; see `exposures`."""

    mean: float = 0.0
    risk: float = 0.0
    spread: float = 0.0
    peak: float = 0.0
    own: float = 0.0


LOCAL_RISK = Weights(risk=1.0)
LAYER_WEIGHTED = Weights(mean=1.0)


@dataclass(frozen=True)
class Allocation:
    strategy: str
    budget: float
    weights: Weights | None = None  # of `tuned`; None until fitted

    def needs_fit(self) -> bool:
        return self.strategy == "tuned" and self.weights is None


def effective(values: np.ndarray, beta: tuple[float, float]) -> np.ndarray:
    """(x_A + β_B·x_B, x_B + β_A·x_A)."""
    return np.array([values[0] + beta[1] * values[1], values[1] + beta[0] * values[0]])


def shared_free_space(
    allocation: Allocation, mean_load: tuple[float, float], beta: tuple[float, float]
) -> tuple[Distribution | Proportional, Distribution | Proportional]:
    """The three strategies that need no network."""
    if allocation.strategy == "tolerance":
        factor = Proportional(allocation.budget / sum(mean_load))
        return factor, factor
    weight = np.ones(2) if allocation.strategy == "equal" else effective(np.array(mean_load), beta)
    free = allocation.budget * weight / weight.sum()
    return constant(free[0]), constant(free[1])


def exposures(
    graphs: Sequence[np.ndarray], load: np.ndarray, mean_load: tuple[float, float]
) -> np.ndarray:
    """Shape (5, 2, N), in the order of `Weights`.

    A neighbour v would pass on the share L_v / deg(v). `risk` is the sum of these shares (the
    paper's r), `spread` the root of their summed squares and `peak` the largest. `mean` is the
    layer's mean load and `own` the node's load.
    """
    nodes = load.shape[1]
    out = np.zeros((len(Weights._fields), 2, nodes))
    for layer, edges in enumerate(graphs):
        mean, risk, spread, peak, own = out[:, layer]
        share = load[layer] / degrees(edges, nodes).clip(1)
        for giver, taker in (edges, edges[::-1]):
            given = share[giver]
            risk += np.bincount(taker, given, nodes)
            spread += np.bincount(taker, given**2, nodes)
            np.maximum.at(peak, taker, given)
        np.sqrt(spread, out=spread)
        mean[:], own[:] = mean_load[layer], load[layer]
    return out


def weighted_free_space(
    exposure: np.ndarray, weights: Weights, budget: float, beta: tuple[float, float]
) -> np.ndarray:
    """Free space in proportion to effective exposure, spending the budget exactly."""
    need = np.zeros(exposure.shape[1:])
    for weight, measure in zip(weights, exposure, strict=True):
        if weight:
            need += weight * measure
    need = effective(need, beta)
    if not need.any():  # a graph without edges: nobody is more exposed than another
        need += 1
    return need * (budget * need.shape[1] / need.sum())


def ceiling(
    mean_load: Sequence[float], mean_free: Sequence[float], beta: tuple[float, float]
) -> np.ndarray:
    """Per layer, the random attack beyond which the spared capacity cannot hold the load."""
    load = np.array(mean_load)
    capacity = effective(load, beta) + mean_free
    return 1 - np.divide(load, capacity, out=np.zeros(2), where=capacity > 0)


def budget_ceiling(mean_load: Sequence[float], budget: float, beta: tuple[float, float]) -> float:
    """The bound on p*_AB for any allocation of `budget` that does not know the random attack."""
    load = np.array(mean_load)
    return float(1 - load.sum() / (effective(load, beta).sum() + budget))

"""Everything that defines an experiment, already checked."""

from dataclasses import dataclass

import numpy as np

from .allocation import NETWORK_STRATEGIES, Allocation, shared_free_space
from .distributions import Distribution, Proportional
from .graphs import Graph

#: An array holds one given value per node.
Load = Distribution | np.ndarray
FreeSpace = Distribution | Proportional | np.ndarray
Rule = tuple[FreeSpace, FreeSpace] | Allocation
ATTACKS = ("random", "highest_load", "highest_degree")


@dataclass(frozen=True, eq=False)
class Setting:
    load: tuple[Load, Load]
    free_space: Rule
    beta: tuple[float, float]
    joint: bool
    network: tuple[Graph, Graph] | None  # None means the global rule
    attack: str
    attack_sizes: tuple[float, ...]
    nodes: int
    runs: int
    seed: int

    def mean_load(self) -> tuple[float, float]:
        """The distributions' means, or the sample means of given loads."""
        return float(self.load[0].mean()), float(self.load[1].mean())

    def mean_free_space(self) -> list[float] | None:
        """None if it depends on the graphs."""
        rule, mean_load = self.free_space, self.mean_load()
        if isinstance(rule, Allocation):
            if rule.strategy in NETWORK_STRATEGIES:
                return None
            rule = shared_free_space(rule, mean_load, self.beta)
        return [
            free.alpha * load if isinstance(free, Proportional) else float(free.mean())
            for free, load in zip(rule, mean_load, strict=True)
        ]

    def has_given_values(self) -> bool:
        free = () if isinstance(self.free_space, Allocation) else self.free_space
        return any(isinstance(source, np.ndarray) for source in (*self.load, *free))

    def peak_bytes(self) -> float:
        """A generous estimate of the memory that one run needs."""
        if self.network is None:
            return 130.0 * self.nodes
        return 220.0 * self.nodes + 40 * sum(g.expected_edges(self.nodes) for g in self.network)

"""One Monte Carlo run: its loads, graphs and attack order, and the cascades on them."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .._tuned import global_rule, local_rule
from .._tuned.workspace import Workspace
from . import allocation, graphs
from .allocation import Allocation
from .distributions import Distribution, Proportional
from .setting import FreeSpace, Rule, Setting

_LOAD, _FREE, _GRAPH, _ATTACK = range(4)


class Run:
    """Run number `index` of a setting. Its attack sizes and allocations all share these draws.

    Each draw has a random stream of its own, which depends only on the seed, on what is drawn and
    on `index`. Training runs have streams that no other run has. Under the global rule,
    with a `workspace`, the next draw of loads or of free spaces overwrites the last.
    """

    def __init__(
        self,
        setting: Setting,
        index: int,
        workspace: Workspace | None = None,
        training: bool = False,
    ) -> None:
        # The local rule gains little from one, and keeps its peak low by freeing as it goes.
        self._workspace = None if setting.network else workspace
        self._setting = setting
        self._key = (int(training), index)
        # Drawn on first use. Before Python 3.12, all threads would queue for a cached_property.
        self._load: np.ndarray | None = None
        self._edges: list[np.ndarray] | None = None

    def _stream(self, what: int, layer: int = 0) -> np.random.Generator:
        key = (*self._key, what, layer)
        return np.random.default_rng(np.random.SeedSequence(self._setting.seed, spawn_key=key))

    def _values(self, sources: Sequence[FreeSpace], what: int) -> np.ndarray:
        shape = 2, self._setting.nodes
        out = self._workspace.array(what, shape) if self._workspace else np.empty(shape)
        for layer, source in enumerate(sources):
            if isinstance(source, Distribution):
                source.fill(out[layer], self._stream(what, layer))
            elif isinstance(source, Proportional):
                np.multiply(self.load[layer], source.alpha, out=out[layer])
            else:
                out[layer] = source
        return out

    @property
    def load(self) -> np.ndarray:
        if self._load is None:
            self._load = self._values(self._setting.load, _LOAD)
        return self._load

    @property
    def edges(self) -> list[np.ndarray]:
        if self._edges is None:
            self._edges = [
                graph.draw(self._setting.nodes, self._stream(_GRAPH, layer))
                for layer, graph in enumerate(self._setting.network or ())
            ]
        return self._edges

    def order(self) -> np.ndarray:
        """The nodes in the order in which they are attacked; ties are broken at random."""
        setting = self._setting
        order = self._stream(_ATTACK).permutation(setting.nodes)
        if setting.attack == "random":
            return order
        if setting.attack == "highest_load":
            score = self.load.sum(axis=0)
        else:
            score = np.sum([graphs.degrees(edges, setting.nodes) for edges in self.edges], axis=0)
        return order[np.argsort(-score[order], kind="stable")]

    def free_space(self, rule: Rule) -> np.ndarray:
        if not isinstance(rule, Allocation):
            return self._values(rule, _FREE)
        mean_load, beta = self._setting.mean_load(), self._setting.beta
        if rule.strategy in allocation.SHARED_STRATEGIES:
            shared = allocation.shared_free_space(rule, mean_load, beta)
            return self._values(shared, _FREE)
        weights = allocation.LOCAL_RISK if rule.strategy == "local_risk" else rule.weights
        assert weights is not None, "tuned must be fitted first"
        return allocation.weighted_free_space(
            self.edges, self.load, mean_load, beta, rule.budget, weights
        )

    def survivors(self, rules: Sequence[Rule], attack_sizes: Sequence[float]) -> np.ndarray:
        """Survivors, of shape (rules, attack sizes, 3). An attack takes round(p·N) nodes."""
        setting, load, frees = self._setting, self.load, map(self.free_space, rules)
        removed = np.rint(np.array(attack_sizes) * setting.nodes).astype(np.int64)
        if setting.network is not None:
            cases = list(frees)  # in this order, the least is held at once
            network = local_rule.Network.from_edges(self.edges, self.order())
            self._edges = self._load = None
            load = network.renumbered(load)
            cases = [network.renumbered(cases.pop(0)) for _ in rules]
            return local_rule.survivors(network, load, cases, setting.beta, setting.joint, removed)
        # Independently drawn nodes are in random order already.
        if setting.attack != "random" or setting.has_given_values():
            in_order = partial(np.take, indices=self.order(), axis=1)
            load, frees = in_order(load), map(in_order, frees)
        rest = setting.beta, setting.joint, removed, self._workspace or Workspace()
        return np.array([global_rule.survivors(load, free, *rest) for free in frees])

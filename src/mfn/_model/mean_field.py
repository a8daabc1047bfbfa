"""What the recursion says: final sizes, and the outcome over all attack sizes."""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from .._errors import ConvergenceError
from . import recursion
from .allocation import Allocation, ceiling, shared_free_space
from .distributions import Distribution
from .regimes import REGIMES, Span
from .setting import Setting

ROUND_LIMIT = 200_000
_SIZE_TOLERANCE = 1e-12
_REGIME_TOLERANCE = 1e-8  # moves a threshold by about as much
_SCAN_STEP = 1e-3
_FINE_STEP = 1e-4
_FINE_REACH = (1, 4)  # scan steps searched finely, below and above a change of regime
_RESOLUTION = 5e-7


class MeanField:
    """The recursion for a setting with distributions, the global rule and random attacks."""

    def __init__(self, setting: Setting) -> None:
        free = setting.free_space
        if isinstance(free, Allocation):
            free = shared_free_space(free, setting.mean_load(), setting.beta)
        self._layers = []
        for own_load, own_free in zip(setting.load, free, strict=True):
            assert isinstance(own_load, Distribution) and not isinstance(own_free, np.ndarray)
            self._layers.append(recursion.as_layer(own_load, own_free))
        self._beta, self._joint = setting.beta, setting.joint

    def _solve(self, p: float, tolerance: float) -> tuple[tuple[float, float, float], np.ndarray]:
        for limit in (ROUND_LIMIT // 100, ROUND_LIMIT):  # a short history is much cheaper to make
            history = np.empty((2, limit + 1, len(recursion.COLUMNS)))
            n_ab, n_a, n_b, rounds = recursion.iterate(
                *self._layers, self._beta, self._joint, float(p), tolerance, history
            )
            if rounds >= 0:
                return (n_ab, n_a, n_b), history[:, : rounds + 1]
        raise ConvergenceError(
            f"the recursion has not settled after {ROUND_LIMIT} rounds at p = {p}, "
            f"beta = {self._beta}; p is probably right at a threshold, so move it a little"
        )

    def final_sizes(self, p: float) -> tuple[float, float, float]:
        return self._solve(p, _SIZE_TOLERANCE)[0]

    def history(self, p: float) -> np.ndarray:
        """Rows (n_AB, n_A, n_B, Q_A, Q_B), after the attack and after each round."""
        if p >= 1:
            return np.array([[0, 0, 0, np.inf, np.inf]])
        past = self._solve(p, _SIZE_TOLERANCE)[1]
        g, n, q = (past[..., column] for column in (recursion.G, recursion.N, recursion.Q))
        dual = np.minimum(g.prod(axis=0), n.min(axis=0))
        rows = np.vstack([(1 - p) * dual, (1 - p) * n, np.where(n > 0, q, np.inf)]).T
        return rows[:-1] if np.array_equal(rows[-1, :3], rows[-2, :3]) else rows

    def curve(self, attack_sizes: Iterable[float], halvings: int) -> np.ndarray:
        """Rows (p, n_AB, n_A, n_B), with steps halved up to `halvings` times where n is steep."""
        sizes = {p: self.final_sizes(p) for p in attack_sizes}
        for _ in range(halvings):
            for low, high in itertools.pairwise(sorted(sizes)):
                if math.dist(sizes[low], sizes[high]) > 0.003:
                    middle = round((low + high) / 2, 12)
                    sizes[middle] = self.final_sizes(middle)
        return np.array([(p, *sizes[p]) for p in sorted(sizes)])

    def spans(self) -> list[Span]:
        """The outcome over 0 ≤ p ≤ 1.

        Survival can come back at a larger attack, so every p up to the capacity ceiling is
        scanned. Narrow returns crowd next to a change of regime, so the scan is finer there.
        """
        seen: dict[float, str] = {}

        def look(p: float) -> bool:
            p = round(p, 12)
            if new := 0 <= p <= 1 and p not in seen:
                n_ab, n_a, n_b = self._solve(p, _REGIME_TOLERANCE)[0]
                seen[p] = REGIMES[n_ab > 0, n_a > 0, n_b > 0]
            return new

        def changes() -> list[tuple[float, float]]:
            return [(p, q) for p, q in itertools.pairwise(sorted(seen)) if seen[p] != seen[q]]

        load = [layer.load.mean for layer in self._layers]
        free = [layer.free.mean for layer in self._layers]
        for k in range(math.ceil(max(ceiling(load, free, self._beta)) / _SCAN_STEP) + 2):
            look(k * _SCAN_STEP)
        below, above = (round(reach * _SCAN_STEP / _FINE_STEP) for reach in _FINE_REACH)
        while sum(
            look((round(low / _FINE_STEP) + k) * _FINE_STEP)
            for low, _ in changes()
            for k in range(-below, above + 1)
        ):
            pass
        while wide := [(low, high) for low, high in changes() if high - low > _RESOLUTION]:
            for low, high in wide:
                look((low + high) / 2)
        edges = changes()
        starts = [0.0, *((low + high) / 2 for low, high in edges)]
        regimes = [seen[0.0], *(seen[high] for _, high in edges)]
        return list(map(Span, starts, [*starts[1:], 1.0], regimes))

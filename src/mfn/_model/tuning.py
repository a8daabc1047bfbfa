"""The fit behind `strategy: tuned`: the weights that maximise the area under n_AB."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from .allocation import LAYER_WEIGHTED, LOCAL_RISK, Allocation, Weights, budget_ceiling
from .graphs import Given
from .runs import Run
from .setting import Setting

EVALUATIONS = 100
_NODES = 20_000  # at most, of a training run on a random graph
_TOTAL_NODES = 120_000  # over all training runs
_MOST_RUNS = 48
_POINTS = 20  # attack sizes per training run


def fit(setting: Setting, rule: Allocation, step: Callable[[], object] = lambda: None) -> Weights:
    """Only training runs are seen. `step` is called once per evaluation."""
    assert setting.network is not None
    graph = setting.network[0]
    if not (isinstance(graph, Given) or setting.has_given_values()):
        dense = round(4 * graph.expected_edges(setting.nodes) / setting.nodes)
        setting = replace(setting, nodes=min(setting.nodes, max(_NODES, dense)))
    count = min(_MOST_RUNS, max(1, _TOTAL_NODES // setting.nodes))
    runs = [Run(setting, index, training=True) for index in range(count)]
    reach = budget_ceiling(setting.mean_load(), rule.budget, setting.beta)

    def area(weights: Weights) -> float:
        """The runs' grids interleave, so that together they resolve a collapse finely."""
        total = 0.0
        for k, run in enumerate(runs):
            grid = reach * (np.arange(_POINTS) + (k + 0.5) / count) / _POINTS
            total += run.survivors(replace(rule, weights=weights), grid.tolist())[:, 0].sum()
        return total * reach / (_POINTS * count * setting.nodes)

    def normalised(x: np.ndarray) -> Weights:
        x = x.clip(0) if x.max() > 0 else np.ones_like(x)
        return Weights(*(x / x.sum()).round(3).tolist())

    areas: dict[Weights, float] = {}

    def loss(x: np.ndarray) -> float:
        step()
        if (weights := normalised(x)) not in areas:
            areas[weights] = area(weights)
        return -areas[weights]

    size = len(Weights._fields)
    for special_case in (LOCAL_RISK, LAYER_WEIGHTED):
        loss(np.array(special_case))
    options = {"maxfev": EVALUATIONS - 2, "initial_tr_radius": 0.2, "final_tr_radius": 0.005}
    minimize(loss, np.full(size, 0.3), method="COBYQA", bounds=[(0, 1)] * size, options=options)
    return max(areas, key=areas.__getitem__)

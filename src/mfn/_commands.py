"""The public functions of a scenario."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _tables
from ._keys import Reading
from ._model.allocation import Allocation
from ._scenario import Scenario

if TYPE_CHECKING:
    from pandas import DataFrame


def theory(scenario: Scenario) -> DataFrame:
    """Columns p, n_ab, n_a, n_b: the final sizes that the mean-field recursion gives."""
    return _tables.theory(_reading(scenario)).frame()


def simulate(scenario: Scenario, *, threads: int = 1) -> DataFrame:
    """Columns p, n_ab, n_a, n_b, se_ab, se_a, se_b: means over runs and their standard errors.

    The result does not depend on `threads`. A single run has no standard errors (NaN).
    """
    return _tables.simulate(_reading(scenario), threads).frame()


def critical(scenario: Scenario, *, threads: int = 1) -> DataFrame:
    """One row, p_ab, p_a, p_b: the largest attacks that leave survivors.

    They come from the recursion where it applies. Otherwise they come from simulation, on the
    scenario's attack sizes together with steps of 0.01 over [0, 1].
    """
    return _tables.critical(_reading(scenario), threads).frame()


def describe(scenario: Scenario) -> dict[str, Any]:
    """How the scenario was read. Random graphs, and allocations on them, are those of run 0."""
    reading = _reading(scenario)
    setting = reading.setting
    rule = setting.free_space
    facts: dict[str, Any] = {"nodes": setting.nodes, "edges": _per_layer([0, 0])}
    if setting.network:
        _tables.check_memory(reading, 1)
        from ._model.runs import Run

        setting = _tables.fitted(setting)
        rule, run = setting.free_space, Run(setting, 0)
        facts["edges"] = _per_layer([edges.shape[1] for edges in run.edges])
    facts["mean_load"] = _per_layer(setting.mean_load())
    facts["mean_free_space"] = _per_layer(
        setting.mean_free_space() or run.free_space(setting).mean(axis=1).tolist()
    )
    if isinstance(rule, Allocation) and rule.weights:
        facts["weights"] = rule.weights._asdict()
    sizes = setting.attack_sizes
    return facts | {
        "redistribution": "local" if setting.network else "global",
        "beta": _per_layer(setting.beta),
        "functionality": "joint" if setting.joint else "partial",
        "attack": setting.attack,
        "attack_sizes": {"count": len(sizes), "min": min(sizes), "max": max(sizes)},
        "runs": setting.runs,
        "seed": setting.seed,
        "notes": list(reading.notes),
    }


def allocate(scenario: Scenario) -> DataFrame:
    """Columns id, load_a, load_b, free_a, free_b: the nodes of run 0."""
    reading = scenario._reading
    _tables.check_memory(reading, 1)
    from ._model.runs import Run

    setting = _tables.fitted(reading.setting)
    run = Run(setting, 0)
    values = np.vstack([run.load, run.free_space(setting)]).T
    table = _tables.Table(("load_a", "load_b", "free_a", "free_b"), values).frame()
    table.insert(0, "id", np.arange(setting.nodes) if reading.names is None else reading.names)
    return table


def _reading(scenario: Scenario) -> Reading:
    if not isinstance(scenario, Scenario):
        raise TypeError("expected a Scenario; make one with Scenario.from_file or from_dict")
    return scenario._reading


def _per_layer(values: Sequence[Any]) -> dict[str, Any]:
    return dict(zip("AB", values, strict=True))

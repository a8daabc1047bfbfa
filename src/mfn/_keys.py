"""The scenario format: from entries to a checked `Setting`."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mfn_files import limits
from mfn_files.entry import Entry
from mfn_files.sources import is_data, read_data
from mfn_files.text import quoted

from . import _notation as notation
from ._model.allocation import NETWORK_STRATEGIES, SHARED_STRATEGIES, Allocation, Weights
from ._model.graphs import ErdosRenyi, Given, Graph, ScaleFree
from ._model.setting import ATTACKS, Rule, Setting

REQUIRED = ("load", "free_space", "beta")
DEFAULTS = {
    "functionality": "partial",
    "attack": "random",
    "attack_sizes": {"start": 0, "stop": 1, "step": 0.01},
    "nodes": 100_000,
    "runs": 10,
    "seed": 1,
}
KEYS = (*REQUIRED, "network", *DEFAULTS)


class Reading(NamedTuple):
    setting: Setting
    entries: dict[str, Entry]  # by key, with the defaults
    names: np.ndarray | None  # the nodes' ids, if files give them
    files: list[Path]
    notes: list[str]  # what was ignored or assumed


def read_scenario(root: Entry) -> Reading:
    given = root.fields(REQUIRED, KEYS)
    entries = Entry.of(DEFAULTS, root.source, root.folder).items() | given
    # Cheap checks come before any data file is read.
    beta = read_beta(entries["beta"])
    joint = entries["functionality"].choice(("partial", "joint")) == "joint"
    attack = entries["attack"].choice(ATTACKS)
    attack_sizes = read_grid(entries["attack_sizes"])
    nodes = entries["nodes"].whole_number(1, limits.NODES)
    runs = entries["runs"].whole_number(1, limits.RUNS)
    seed = entries["seed"].whole_number(0, 2**128)
    network_entry = entries.get("network")
    if attack == "highest_degree" and not network_entry:
        entries["attack"].fail("highest_degree needs a network")

    network: tuple[Graph, Graph] | None = None
    names = None
    values: dict[str, Any] = {}
    files: list[Path] = []
    notes: list[str] = []
    sources = [
        entries[k] if k in entries and is_data(k, entries[k]) else None
        for k in ("load", "free_space", "network")
    ]
    if any(sources):
        names, values, edges, files, notes = read_data(*sources)
        if "nodes" in given and nodes != len(names):
            given["nodes"].fail(f"the files name {len(names)} nodes; leave this key out")
        nodes = len(names)
        if edges:
            network = Given(edges[0]), Given(edges[1])
    if network_entry and not network:
        graph = _random_graph(network_entry, nodes)
        network = graph, graph

    load = values.get("load") or _per_layer(
        entries["load"], lambda text, layer: notation.distribution(text)
    )
    free = entries["free_space"]
    if free.has("strategy") or free.has("budget"):
        free_space: Rule = _allocation(free, bool(network), load[0].mean() + load[1].mean())
    else:
        free_space = values.get("free_space") or _per_layer(free, notation.free_space)
    setting = Setting(
        load, free_space, beta, joint, network, attack, attack_sizes, nodes, runs, seed
    )
    return Reading(setting, entries, names, files, notes)


def read_beta(entry: Entry) -> tuple[float, float]:
    if isinstance(entry.value, dict):
        fields = entry.fields(("A", "B"))
        return fields["A"].number(), fields["B"].number()
    if isinstance(entry.value, list):
        entry.fail("give one number, or {A: ..., B: ...}")
    return entry.number(), entry.number()


def read_grid(entry: Entry, fractions: bool = True) -> tuple[float, ...]:
    """{start, stop, step} with the stop included, a list, or one number."""

    def value(item: Entry) -> float:
        if (number := item.number()) > 1 and fractions:
            item.fail(f"{quoted(item.text())} is outside [0, 1]; give a fraction, not a percentage")
        return number

    if isinstance(entry.value, dict):
        fields = entry.fields(("start", "stop", "step"))
        start, stop, step = (Decimal(repr(value(fields[key]))) for key in ("start", "stop", "step"))
        if stop < start:
            entry.fail("the bounds are reversed: stop is below start")
        if step == 0:
            fields["step"].fail("the step must be positive")
        count = math.floor((stop - start) / step + Decimal("1e-9")) + 1
        points = (float(min(stop, start + k * step)) for k in range(count))
    else:
        items = entry.elements() if isinstance(entry.value, list) else [entry]
        count, points = len(items), (value(item) for item in items)
    if count > limits.GRID_POINTS:
        entry.fail(f"more points than the limit of {limits.GRID_POINTS}")
    return tuple(points)


def _per_layer(entry: Entry, parse: Callable[..., Any]) -> Any:
    if not isinstance(entry.value, dict):
        entry.fail("give a value for each layer, under the keys A and B")
    fields = entry.fields(("A", "B"))
    return tuple(fields[layer].parsed(partial(parse, layer=layer)) for layer in "AB")


def _allocation(entry: Entry, has_network: bool, mean_load: float) -> Allocation:
    fields = entry.fields(("strategy", "budget"), ("weights",))
    strategy = fields["strategy"].choice(SHARED_STRATEGIES + NETWORK_STRATEGIES)
    if strategy in NETWORK_STRATEGIES and not has_network:
        fields["strategy"].fail(f"{strategy} needs a network")
    if strategy != "equal" and mean_load < 1 / limits.LARGEST:
        fields["strategy"].fail(f"{strategy} shares the budget by load, and every load is zero")
    weights = None
    if "weights" in fields:
        if strategy != "tuned":
            fields["weights"].fail("only the strategy 'tuned' takes weights")
        named = fields["weights"].fields((), Weights._fields)
        weights = Weights(
            **{key: item.number(0, 10 if key == "power" else 1e6) for key, item in named.items()}
        )
        if not any(weights._replace(power=0, tilt=0)):
            fields["weights"].fail("at least one weight must be positive")
    return Allocation(strategy, fields["budget"].number(), weights)


def _random_graph(entry: Entry, nodes: int) -> Graph:
    kind = entry.items()["kind"]
    if nodes < 2:
        entry.fail("a network needs at least 2 nodes")
    if kind.choice(("erdos_renyi", "scale_free")) == "erdos_renyi":
        degree = entry.fields(("kind", "mean_degree"))["mean_degree"]
        if degree.number() > nodes - 1:
            degree.fail(f"{nodes} nodes cannot have a mean degree above {nodes - 1}")
        graph: Graph = ErdosRenyi(degree.number())
    else:
        fields = entry.fields(("kind", "exponent"), ("min_degree",))
        least = (
            fields["min_degree"].whole_number(1, nodes - 1)
            if "min_degree" in fields
            else min(2, nodes - 1)
        )
        graph = ScaleFree(fields["exponent"].number(1, 100), least)
    if graph.expected_edges(nodes) > limits.EDGES:
        entry.fail(f"each layer would have more than the limit of {limits.EDGES:g} edges")
    return graph

"""Whether the nodes of a graph file go by their ids or by an attribute, such as their labels."""

import itertools
import operator
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .entry import suggestion
from .network import Layer
from .sheet import loose_name
from .table import Table
from .text import fail, fold, quoted

_ID = ""  # the naming by the file's own ids
_NAMES = ("name", "_nx_name", "igraphnxname")  # igraph keeps NetworkX's nodes under the last two


def name_nodes(
    layers: Sequence[Layer], tables: Sequence[Table], attribute: str | None, notes: list[str]
) -> None:
    """Give each layer's nodes the names under which the other files know them."""
    layers = list(dict.fromkeys(layers))
    if attribute:
        keys = [_asked_for(layer, attribute) for layer in layers]
        if not any(keys) and fold(attribute) != "id":
            fail(
                layers[0].source, f"its nodes have no attribute {quoted(attribute)}; leave out 'id'"
            )
    elif any(layer.attributes for layer in layers):
        keys = _best_fit(layers, tables)
    else:
        return
    for layer, key in zip(layers, keys, strict=True):
        if key:
            layer.names = np.array(layer.attributes[key], object)
            notes.append(f"{layer.source}: nodes go by their attribute {quoted(key)}")
        elif labels := _labels(layer):
            fault = _fault(labels)
            if fault or labels != layer.names.tolist():
                reason = f", as {fault}" if fault else ", and not by their labels"
                notes.append(f"{layer.source}: nodes go by their ids{reason}")


def _asked_for(layer: Layer, attribute: str) -> str:
    key = fold(attribute)
    if key in layer.attributes:
        if fault := _fault(layer.attributes[key]):
            fail(layer.source, f"{quoted(attribute)} cannot name the nodes, as {fault}")
        return key
    if layer.attributes and key != "id":
        known = suggestion(attribute, ["id", *layer.attributes])
        fail(layer.source, f"its nodes have no attribute {quoted(attribute)}; {known}")
    return _ID


def _fault(labels: list[str]) -> str | None:
    if not all(labels):
        return f"{labels.count('')} of them have no label"
    label, count = Counter(labels).most_common(1)[0]
    return f"{count} of them have the label {quoted(label)}" if count > 1 else None


def _labels(layer: Layer) -> list[str] | None:
    present = [layer.attributes[k] for k in (*_NAMES, "label") if any(layer.attributes.get(k, ()))]
    return min(present, key=lambda labels: bool(_fault(labels)), default=None)


def _namings(layer: Layer) -> dict[str, set[str]]:
    """Each way to name the nodes. The first is the format's own."""
    keys: list[str] = [
        k for k in ("label", *_NAMES) if k in layer.attributes and not _fault(layer.attributes[k])
    ]
    keys.insert(layer.by_label and "label" in keys, _ID)
    return {key: _loose(layer.attributes[key] if key else layer.names.tolist()) for key in keys}


def _loose(names: Sequence[object]) -> set[str]:
    return {loose_name(str(name)) for name in names}


def _best_fit(layers: list[Layer], tables: Sequence[Table]) -> list[str]:
    namings = [_namings(layer) for layer in layers]
    listed = [_loose(table.names.tolist()) for table in tables]

    def fit(keys: tuple[str, ...]) -> float:
        """The least share of its nodes that a file has in common with another."""
        sets = [naming[key] for naming, key in zip(namings, keys, strict=True)]
        pairs = [*itertools.combinations(sets, 2), *itertools.product(sets, listed)]
        return min((len(a & b) / min(len(a), len(b)) for a, b in pairs), default=1)

    usual, *_ = choices = list(itertools.product(*namings))
    if len(layers) == 2 and (clash := _clash(*layers)):
        choices = [keys for keys in choices if all(keys)]
        if not choices:
            fail(
                layers[1].source,
                f"the node {quoted(clash)} has another id in {layers[0].source}, and the labels "
                "are not distinct; make them so, or add 'id: id' to match the nodes by their ids",
            )
    # Ids that count the nodes match other numbers by chance, so they are a last resort.
    kept = [keys for keys in choices if all(map(operator.ge, map(bool, keys), map(bool, usual)))]
    best = max(kept, key=fit)
    if not fit(best):
        best = next((keys for keys in choices if fit(keys) == 1), best)
    for k, (layer, key) in enumerate(zip(layers, best, strict=True)):
        others_fixed = listed or (len(layers) == 2 and not _labels(layers[1 - k]))
        for rival in namings[k] if others_fixed and not key and fit(best) else ():
            tied = rival and fit((*best[:k], rival, *best[k + 1 :])) == fit(best)
            if tied and layer.attributes[rival] != layer.names.tolist():
                fail(
                    layer.source,
                    f"both its nodes' ids and their {rival}s match the other files; "
                    f"add 'id: id' or 'id: {rival}' to the scenario's network",
                )
    return list(best)


def _clash(a: Layer, b: Layer) -> str | None:
    """A label which shows that the ids of two files merely count their nodes, each in its order."""
    labels = [_labels(a) or [], _labels(b) or []]
    ids = []  # of each file, by the labels that it has once
    for layer, own in zip((a, b), labels, strict=True):
        numbers = {str(name).removeprefix("n") for name in layer.names}
        counting = [set(map(str, range(first, first + len(numbers)))) for first in (0, 1)]
        if not own or numbers not in counting:
            return None
        counts = Counter(own)
        ids.append({k: name for k, name in zip(own, layer.names, strict=True) if counts[k] == 1})
    shared = [label for label in ids[0] if label and label in ids[1]]
    if moved := [label for label in shared if ids[0][label] != ids[1][label]]:
        return moved[0]
    if any(map(_fault, labels)) or not (shared or a.by_label or b.by_label):
        return None
    taken = set(ids[1].values())
    return next((k for k, name in ids[0].items() if k not in ids[1] and name in taken), None)

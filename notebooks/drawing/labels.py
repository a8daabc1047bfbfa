"""A panel's parameters in words, so that titles follow the config."""

from typing import Any

STRATEGIES = {
    "local_risk": "local-risk",
    "layer_weighted": "layer-weighted",
    "equal": "equal",
    "tolerance": "equal tolerance",
    "tuned": "tuned",
}


def beta(panel: dict[str, Any]) -> str:
    a, b = panel["beta"]["A"], panel["beta"]["B"]
    text = rf"$\beta_A = \beta_B = {a:g}$" if a == b else rf"$\beta_A = {a:g}$, $\beta_B = {b:g}$"
    return text + ", joint" * (panel["functionality"] == "joint")


def loads(panel: dict[str, Any]) -> str:
    """The families of the two loads, such as Wei–Par."""
    if "file" in panel["load"]:
        return "given loads"
    names = {"U": "Uni", "Par": "Par", "Wei": "Wei"}
    return "–".join(names.get(panel["load"][layer].split("(")[0], "constant") for layer in "AB")


def network(panel: dict[str, Any]) -> str:
    if "network" not in panel:
        return "global rule"
    graph = panel["network"]
    if graph.get("kind") == "erdos_renyi":
        return rf"ER $\langle k \rangle = {graph['mean_degree']:g}$"
    return rf"SF $\gamma = {graph['exponent']:g}$" if "kind" in graph else "given network"


def allocation(panel: dict[str, Any]) -> str:
    strategy = panel["free_space"].get("strategy")
    if strategy is None:
        return "given free space"
    return f"{STRATEGIES[strategy]}, budget {panel['free_space']['budget']:g}"

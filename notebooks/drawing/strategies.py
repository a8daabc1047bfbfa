"""n_AB against attack size, one curve for each way to allocate free space."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import mfn

from . import labels
from .page import PAGE, grid, letter, one_legend, rows

STYLES: dict[str, dict[str, Any]] = {
    "tuned": {"color": "black", "marker": "D", "markersize": 4},
    "local_risk": {"color": "#d55e00", "marker": "o", "markersize": 2.9},
    "layer_weighted": {"color": "#0072b2", "marker": "s", "markersize": 2.6},
    "equal": {"color": "#009e73", "marker": "^", "markersize": 2.9},
    "tolerance": {"color": "#cc79a7", "marker": "x", "markersize": 2.9},
}
_THIN: dict[str, Any] = {"linewidth": 0.6, "markeredgewidth": 0.55}


def draw_strategies(axes: Axes, simulation: pd.DataFrame) -> None:
    names = simulation["series"].map(labels.STRATEGIES)
    strategy = pd.Categorical(names, labels.STRATEGIES.values())  # the same colours in each panel
    mfn.plot(simulation.assign(series=strategy)[["series", "p", "n_ab", "se_ab"]], axes=axes)


def legend_handles(table: pd.DataFrame, **style: Any) -> list[Line2D]:
    shared: dict[str, Any] = _THIN | {"markersize": 4.5, "fillstyle": "none"} | style
    present = [name for name in STYLES if name in set(table["series"])]
    return [Line2D([], [], label=labels.STRATEGIES[n], **STYLES[n] | shared) for n in present]


def strategy_panels(panels: dict[str, dict[str, Any]], simulation: pd.DataFrame) -> Figure:
    figure, all_axes = grid(len(panels), 3, PAGE, 1.95)
    for axes, (name, panel) in zip(all_axes, panels.items(), strict=True):
        draw_strategies(axes, rows(simulation, panel=name))
        letter(axes, name, f"{labels.network(panel)}, {labels.loads(panel)}")
    one_legend(figure, "lower")
    return figure

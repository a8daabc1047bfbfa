"""Final sizes against attack size: lines from the recursion, markers from simulation."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mfn._plot import SERIES, draw_curves, draw_markers, legend_handles

from .page import grid, letter, rows

Panel = dict[str, Any]


def curve_panels(
    panels: dict[str, Panel],
    theory: pd.DataFrame,
    simulation: pd.DataFrame,
    title: Callable[[Panel], str],
    columns: int,
    width: float,
    height: float,
) -> Figure:
    figure, all_axes = grid(len(panels), columns, width, height)
    for axes, (name, panel) in zip(all_axes, panels.items(), strict=True):
        lines = rows(theory, panel=name)
        draw_curves(axes, lines, rows(simulation, panel=name, series="main"))
        for markers in axes.lines if len(panel["attack_sizes"]) > 40 else []:
            markers.set(markersize=2.8, markeredgewidth=0.55)
        letter(axes, name, title(panel))
        if "marked_attack_size" in panel:
            p = panel["marked_attack_size"]
            axes.axvline(p, color="0.35", linestyle="--", linewidth=0.7, zorder=0)
            axes.annotate(
                f"$p = {p:g}$", (p, 0.98), (3, 0), va="top", size=8, textcoords="offset points"
            )
        if "inset" in panel:
            _inset(axes, lines, rows(simulation, panel=name, series="inset"))
    figure.legend(handles=legend_handles(theory, simulation), loc="outside upper center", ncols=3)
    return figure


def _inset(axes: Axes, lines: pd.DataFrame, markers: pd.DataFrame) -> None:
    """The layer that is larger there, on the finer grid."""
    column = max(("n_a", "n_b"), key=lambda name: markers[name].mean())
    colour, marker, _ = SERIES[column]
    lines = lines[lines["p"].between(markers["p"].min(), markers["p"].max())]
    inset = axes.inset_axes((0.57, 0.745, 0.41, 0.235))
    inset.plot(lines["p"], lines[column], color=colour, linewidth=0.5)
    style = {"markersize": 2, "markeredgewidth": 0.45, "linestyle": ""}
    draw_markers(inset, markers, column, color=colour, marker=marker, **style)
    inset.margins(x=0.01, y=0.08)
    inset.locator_params(nbins=3)
    inset.tick_params(labelsize=6.5, length=1.5, pad=1.2)
    (left, right), (bottom, top) = inset.get_xlim(), inset.get_ylim()
    axes.indicate_inset((left, bottom, right - left, top - bottom), edgecolor="0.3", linewidth=0.5)

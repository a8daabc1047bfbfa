"""Final sizes against attack size: lines from the recursion, markers from simulation."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import mfn

from .page import grid, letter, one_legend, rows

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
        mfn.plot(lines, rows(simulation, panel=name, series="main"), axes=axes)
        letter(axes, name, title(panel))
        if "marked_attack_size" in panel:
            p = panel["marked_attack_size"]
            axes.axvline(p, color="0.35", linestyle="--", linewidth=0.7, zorder=0)
            axes.annotate(
                f"$p = {p:g}$", (p, 0.98), (3, 0), va="top", size=8, textcoords="offset points"
            )
        if "inset" in panel:
            _inset(axes, lines, rows(simulation, panel=name, series="inset"))
    one_legend(figure, "upper", handlelength=1.5, columnspacing=0.9)
    return figure


def _inset(axes: Axes, lines: pd.DataFrame, markers: pd.DataFrame) -> None:
    """The layer that is larger there, on the finer grid."""
    column = max(("n_a", "n_b"), key=lambda name: markers[name].mean())
    lines = lines[lines["p"].between(markers["p"].min(), markers["p"].max())]
    inset = axes.inset_axes((0.57, 0.745, 0.41, 0.235))
    mfn.plot(lines[["p", column]], markers[["p", column, column.replace("n_", "se_")]], axes=inset)
    inset.set(xlabel="", ylabel="", autoscaley_on=True)
    inset.legend([], [])
    for line in inset.lines:
        line.set(linewidth=0.5, markersize=2, markeredgewidth=0.45)
    inset.margins(x=0.01, y=0.08)
    inset.locator_params(nbins=3)
    inset.tick_params(labelsize=6.5, length=1.5, pad=1.2)
    (left, right), (bottom, top) = inset.get_xlim(), inset.get_ylim()
    axes.indicate_inset((left, bottom, right - left, top - bottom), edgecolor="0.3", linewidth=0.5)

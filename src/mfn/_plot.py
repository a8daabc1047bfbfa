"""Robustness curves in the paper's colours and markers."""

from __future__ import annotations

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

STYLE = Path(__file__).with_name("paper.mplstyle")
#: Colour, marker and label of each final size.
SERIES = {
    "n_a": ("#d62728", "^", "$n_A$"),
    "n_b": ("#8f5fc4", "o", "$n_B$"),
    "n_ab": ("#123f94", "x", "$n_{AB}$"),
}


def plot(*tables: DataFrame) -> Figure:
    """A Matplotlib figure of tables from `theory`, as lines, and `simulate`, as markers."""
    if not tables or not all({"p", *SERIES} <= set(table) for table in tables):
        raise InputError("plot: expected tables with the columns p, n_ab, n_a and n_b")
    import matplotlib.style
    from matplotlib.figure import Figure

    with matplotlib.style.context(["default", STYLE]):
        figure = Figure(figsize=(3.4, 2.6))
        axes = figure.subplots()
        draw_curves(axes, *tables)
        axes.legend(handles=legend_handles(*tables), loc="upper right")
        figure.draw_without_rendering()  # ticks are made late, and must be made in this style
    return figure


def draw_curves(axes: Axes, *tables: DataFrame) -> None:
    for table in tables:
        table = table.sort_values("p")
        for column, (colour, marker, _) in SERIES.items():
            if "se_ab" in table:
                draw_markers(axes, table, column, color=colour, marker=marker, linestyle="")
            else:
                axes.plot(table["p"], table[column], color=colour)
    axes.margins(x=0.015)
    axes.set(xlabel="attack size $p$", ylabel="final size", ylim=(-0.03, 1.03))


def draw_markers(axes: Axes, table: DataFrame, column: str, **style: Any) -> None:
    """Open markers with bars of one standard error."""
    errors = table[column.replace("n_", "se_")].fillna(0)
    axes.errorbar(table["p"], table[column], errors, fillstyle="none", elinewidth=0.5, **style)


def legend_handles(*tables: DataFrame) -> list[Any]:
    from matplotlib.lines import Line2D

    simulated = ["se_ab" in table for table in tables]
    return [
        Line2D(
            [],
            [],
            color=colour,
            marker=marker if any(simulated) else "",
            linestyle="" if all(simulated) else "-",
            fillstyle="none",
            label=label,
        )
        for colour, marker, label in SERIES.values()
    ]


def image(figure: Figure, kind: str) -> bytes:
    """PNG, PDF or SVG, with no date in it, so that the bytes repeat."""
    import matplotlib.style

    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    stream = io.BytesIO()
    with matplotlib.style.context(["default", STYLE]):
        figure.savefig(stream, format=kind, metadata=undated.get(kind))
    return stream.getvalue()

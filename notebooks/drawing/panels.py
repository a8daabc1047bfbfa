"""`draw`: a figure's panels by `mfn.plot`, with the paper's curves behind those that changed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

import mfn

from . import labels
from .page import FAINT, PAGE, Title, lay_out, one_legend
from .results import STRATEGY, Panel, Results

SIZES = ("n_ab", "n_a", "n_b", "q_a", "q_b")


def draw(
    results: Results,
    *names: str,
    title: Title = lambda panel: "",
    sizes: Sequence[str] = SIZES,
    columns: int = 3,
    width: float = PAGE,
    height: float = 2.3,
    rows_by: Title = lambda panel: "",
) -> Figure:
    """The tables `names` of each panel, `columns` panels to a row that is `height` inches high.

    `title` puts a panel's parameters in words, and a new row begins where `rows_by` changes. A
    panel that sweeps a key gets a row to itself, with axes for each of the `sizes`.
    """
    panels = [p for whole in results.whole_panels() for p in whole.split(*_swept(whole, names))]
    rows: list[list[tuple[Panel, float]]] = []
    wide: list[int] = []
    for panel in panels:
        cuts = len(_cuts(panel, names))
        alone = bool(cuts) or len(_views(panel, names, sizes)) > 1
        full = not rows or len(rows[-1]) == columns or len(rows) - 1 in wide
        if alone or full or rows_by(panel.parameters) != rows_by(rows[-1][0][0].parameters):
            rows.append([])
        wide += [len(rows) - 1] * alone
        rows[-1].append(
            (panel, max(height, 1.2 * cuts, 3.4 * bool(cuts)) + 1.5 * _has_inset(panel, names))
        )
    used = max(map(len, rows)) / columns
    width = PAGE if wide else max(width * used, min(width, 0.6 * PAGE))
    figure, places = lay_out(rows, title, width, wide, max(columns, 2) if wide else 1)
    for panel, (place, name) in zip(panels, places, strict=True):
        if _phases(names):
            _phase_diagram(figure, place, panel, names).set(**name)
        else:
            _curves(figure, place, panel, names, sizes).set(**name)
    one_legend(figure)
    return figure


def _phases(names: Sequence[str]) -> bool:
    return set(names) <= {"regimes", "critical"}


def _cuts(panel: Panel, names: Sequence[str]) -> list[float]:
    return panel.parameters.get("cross_sections", []) if _phases(names) else []


def _has_inset(panel: Panel, names: Sequence[str]) -> bool:
    """Not if all has collapsed before it."""
    wanted = "inset" in panel.parameters and "simulation" in names
    return wanted and bool(panel.table("simulation", inset=True).filter(SIZES).any(axis=None))


def _swept(panel: Panel, names: Sequence[str]) -> list[str]:
    """The key that varies within a panel: the paper's own, or else the one with most values."""
    counts = {key: len(values) for key, values in panel.varied.items() if len(values) > 1}
    if _phases(names) and "beta" in panel.varied:
        return ["beta"]
    if STRATEGY in panel.varied:
        counts[STRATEGY] = len(labels.STRATEGIES)
    return [] if "history" in names else sorted(counts, key=lambda key: -counts[key])[:1]


def _views(panel: Panel, names: Sequence[str], sizes: Sequence[str]) -> list[list[str]]:
    """The sizes on each of the panel's axes."""
    tables = [panel.table(name) for name in names]
    own = [size for size in sizes if size in tables[0]]
    several = not _phases(names) and len({p for table in tables for p in table["p"]}) > 1
    if several and (panel.varied or "history" in names):
        return [[size] for size in own]
    return [view for kind in "nq" if (view := [size for size in own if size[0] == kind])]


def _curves(
    figure: Figure, place: SubplotSpec, panel: Panel, names: Sequence[str], sizes: Sequence[str]
) -> Axes:
    views, inset = _views(panel, names, sizes), _has_inset(panel, names)
    cells = place.subgridspec(1 + inset, len(views), height_ratios=[2.1, 1][: 1 + inset])
    nested = inset or len(views) > 1  # axes in a grid of their own do not line up with others
    row = [figure.add_subplot(cells[0, k] if nested else place) for k in range(len(views))]
    mfn.plot(*(_keep(panel.table(name), sizes) for name in names), axes=row)
    for axes, view in zip(row, views, strict=True):
        if axes.get_xlabel() != "attack size $p$":
            continue
        limits = axes.get_xlim()
        _paper_behind(axes, panel.paper, names[0], view)
        axes.set_xlim(limits)
        if (p := panel.parameters.get("marked_attack_size")) is not None:
            if not limits[0] <= p <= limits[1]:
                axes.set_xlim(min(limits[0], p - 0.01), max(limits[1], 1.35 * p))
            axes.axvline(p, color="0.35", linestyle="--", linewidth=0.7, zorder=0, gid="mark")
            axes.annotate(f"$p = {p:g}$", (p, 0.98), (3, 0), "data", "offset points", va="top")
    _cut_empty_end(row)
    for k, axes in enumerate(row if inset else []):
        _inset(figure.add_subplot(cells[1, k]), axes, panel, views[k])
    return row[0]


def _keep(table: pd.DataFrame, sizes: Sequence[str]) -> pd.DataFrame:
    return table.drop(columns=[size for size in SIZES if size in table and size not in sizes])


def _cut_empty_end(row: list[Axes]) -> None:
    """Where all has collapsed within half of the axis, end the axis soon after."""
    points = np.vstack([line.get_xydata() for axes in row for line in axes.lines])
    last = points[points[:, 1] > 1e-4, 0].max(initial=0)
    left, right = row[0].get_xlim()
    if row[0].get_xlabel() == "attack size $p$" and 0 < last - left < (right - left) / 2:
        after = points[points[:, 0] > last, 0].min(initial=right)
        first = points[points[:, 0] > left, 0].min()
        span = 1.2 * (after - first)
        for axes in row:
            axes.set_xlim(first - 0.015 * span, min(first + span, right))


def _inset(inset: Axes, axes: Axes, panel: Panel, view: list[str]) -> None:
    """The size that is largest there, on the finer grid. It goes below, where it hides nothing."""
    lines, markers = panel.table("theory"), panel.table("simulation", inset=True)
    size = max(view, key=lambda size: markers[size].mean())
    lines = lines[lines["p"].between(markers["p"].min(), markers["p"].max())]
    others = set(inset.figure.axes)
    mfn.plot(_keep(lines, [size]), _keep(markers, [size]), axes=inset)
    for addition in [inset.get_legend(), *set(inset.figure.axes) - others]:
        if addition:  # the panel has them already
            addition.remove()
    for line in inset.lines:
        line.set_linewidth(0.6)
    inset.set(title="inset: the framed part, on a finer grid", autoscaley_on=True)
    inset.margins(x=0.01, y=0.08)
    (left, right), (bottom, top) = inset.get_xlim(), inset.get_ylim()
    frame = (left, bottom, right - left, top - bottom)
    axes.indicate_inset(frame, edgecolor="0.2", linewidth=0.6, alpha=1)


def _phase_diagram(figure: Figure, place: SubplotSpec, panel: Panel, names: Sequence[str]) -> Axes:
    cuts = _cuts(panel, names)
    cells = place.subgridspec(len(cuts) or 1, 2, width_ratios=[1.35, 1])
    main = figure.add_subplot(cells[:, 0] if cuts else place)
    mfn.plot(*(panel.table(name) for name in names), axes=main)
    for line in _paper_behind(main, panel.paper, "critical", []):
        main.set_xlim(0, min(1, max(main.get_xlim()[1], 1.05 * line.get_xydata()[:, 0].max())))
    for k, beta in enumerate(cuts):
        if not main.yaxis_inverted():  # a few values are strips, and no axis
            main.axhline(beta, color="0.3", linewidth=0.35, gid="mark")
        axes, cut = figure.add_subplot(cells[k, 1]), panel.only({"beta": beta})
        mfn.plot(cut.table("theory"), cut.table("regimes"), axes=axes)
        _paper_behind(axes, cut.paper, "theory", SIZES)
        axes.set(xlim=main.get_xlim(), title=rf"$\beta = {beta:g}$")
        if k < len(cuts) - 1:
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
    return main


def _paper_behind(axes: Axes, paper: Panel | None, name: str, sizes: Sequence[str]) -> list[Any]:
    """Copy the paper's lines, faintly, if they belong on the same axes."""
    if not paper or name not in paper.tables or paper.table(name).empty:
        return []
    theirs = Figure().add_subplot()
    mfn.plot(_keep(paper.table(name), sizes), axes=theirs)
    if name == "critical" and (axes.yaxis_inverted() or theirs.get_ylabel() != axes.get_ylabel()):
        return []
    dashes = ["-", "--", ":", "-."] if name == "critical" else ["-"] * len(theirs.lines)
    look: Any = FAINT | {
        "zorder": 1.5,
        "gid": "faint",
        "label": f"the {paper.results.source}'s parameters",
    }
    return [
        axes.plot(*line.get_data(), color=line.get_color(), linestyle=dash, **look)[0]
        for line, dash in zip(theirs.lines, dashes, strict=True)
    ]

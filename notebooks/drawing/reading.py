"""How to read a figure, in sentences that are computed, and so hold for any parameters."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from IPython.display import Markdown, display

import mfn

from . import labels
from .page import save
from .results import STRATEGY, Panel

_CRITICAL = {"p_ab": "$p^*_{AB}$", "p_a": "$p^*_A$", "p_b": "$p^*_B$", "p_joint": "joint $p^*$"}
_REGIMES = {
    "dual": "both layers",
    "separate": "each layer, but no node in both",
    "a_only": "A only",
    "b_only": "B only",
    "collapse": "collapse",
}
_VISIBLE = 0.002  # a smaller rise does not show in a figure


def say(sentences: Iterable[str]) -> None:
    display(Markdown("\n".join(f"- {sentence}" for sentence in sentences)))


def name(panel: Panel) -> str:
    """The panel and its variant, with the user's text kept from Markdown and HTML."""
    text = ", ".join(
        [f"({panel.name})", *(f"{k} = {labels.plain(v)}" for k, v in panel.fixed.items())]
    )
    return "**" + re.sub(r"[^\w (),.=-]|_", lambda found: f"&#{ord(found[0])};", text) + "**"


def outcomes(panel: Panel) -> str:
    """What an ever larger attack leaves."""
    spans = list(panel.table("regimes").itertuples())
    steps = [f"{_REGIMES[span.regime]} up to $p$ = {span.p_to:.3f}" for span in spans[:-1]]
    steps = steps if len(steps) < 6 else [*steps[:3], "several more changes", steps[-1]]
    joint = panel.table("critical")["p_joint"].iloc[0]
    return (
        f"{name(panel)}: {'; '.join([*steps, _REGIMES[spans[-1].regime]])}. "
        f"Under joint functionality all is lost at {joint:.3f}."
    )


def agreement(panel: Panel) -> str:
    sizes, lines = ["n_ab", "n_a", "n_b"], panel.table("theory").set_index("p")
    markers = panel.table("simulation").set_index("p")
    gaps = (markers[sizes] - lines[sizes]).dropna().abs().max(axis=1)
    around = lines[sizes][np.abs(lines.index - gaps.idxmax()) < 0.002]
    steep = ", where a line jumps" * bool(np.ptp(around.to_numpy(), axis=0).max() > 0.05)
    return (
        f"{name(panel)}: {(gaps < 0.005).sum()} of {len(gaps)} attack sizes agree within 0.005. "
        f"The largest gap is {gaps.max():.2g}, at $p$ = {gaps.idxmax():g}{steep}."
    )


def boundaries(panel: Panel) -> str:
    """How the critical sizes move with a key."""
    table = panel.table("critical")
    key = table.columns[0] if panel.varied else None
    ends = table.sort_values(key).iloc[[0, -1]] if key else table.iloc[[0, -1]]
    moves = [f"{s} {ends[c].iloc[0]:.3f} → {ends[c].iloc[1]:.3f}" for c, s in _CRITICAL.items()]
    gain = table["p_ab"] - table["p_joint"]
    span = (
        f", from {labels.symbol(key)} = {ends[key].iloc[0]} to {ends[key].iloc[1]}" if key else ""
    )
    return (
        f"{name(panel)}{span}: {', '.join(moves)}. $p^*_{{AB}}$ less the joint threshold lies "
        f"between {gain.min():.3f} and {gain.max():.3f}."
    )


def ranking(panel: Panel) -> str:
    """The strategies by their simulated critical size."""
    table = panel.table("robustness").reindex(columns=[STRATEGY, "p_ab"])
    ranked = table.sort_values("p_ab", ascending=False, na_position="first").to_numpy()
    return f"{name(panel)}, by $p^*_{{AB}}$: " + ", ".join(
        f"{strategy} " * pd.notna(strategy) + ("beyond the grid" if pd.isna(p) else f"{p:.3f}")
        for strategy, p in ranked
    )


class Rise(NamedTuple):
    """A stretch of a curve over which a layer gains survivors."""

    height: float
    layer: str
    ends: list[float]
    panel: Panel


def _rises(panel: Panel, along: str) -> Iterator[Rise]:
    table = panel.table("theory").sort_values(along)
    for layer in "AB":
        x, y = table[along].to_numpy(), table[f"n_{layer.lower()}"].to_numpy()
        for stretch in np.split(np.arange(len(y)), np.flatnonzero(np.diff(y) <= 0) + 1):
            if (height := y[stretch[-1]] - y[stretch[0]]) > _VISIBLE:
                yield Rise(height, layer, x[stretch[[0, -1]]].tolist(), panel)


def oscillation(panels: Iterable[Panel], along: str = "p") -> None:
    """Follow the cascades at the foot and at the top of the rise that is highest and widest."""
    rises = [rise for panel in panels for rise in _rises(panel, along)]
    if not rises:
        say([f"No layer's final size rises visibly with {labels.symbol(along)}."])
        return
    rise = max(rises, key=lambda rise: rise.height * np.ptp(rise.ends))
    panel, own, other = rise.panel, rise.layer, "AB".replace(rise.layer, "")
    if along == "p":
        history = panel.history(rise.ends, {})
    else:
        history = panel.history([float(panel.table("theory")["p"].iloc[0])], {along: rise.ends})
    size, load = f"n_{own.lower()}", f"q_{other.lower()}"
    shown = history[list(dict.fromkeys([along, "p", "round", size, "n_ab", load]))]
    figure = mfn.plot(shown)
    for line in (line for axes in figure.axes for line in axes.lines):
        line.set_marker("o" if np.size(line.get_xdata()) < 40 else "")
    save(figure, None)
    sentences = [
        f"{name(panel)}: $n_{own}$ rises by {rise.height:.3f}, between these two cascades."
    ]
    for value, rounds in history.groupby(along):
        losses = -np.diff(rounds[size], append=rounds[size].iloc[-1])
        before = rounds.iloc[losses.argmax()]
        loss = (
            f"Its largest loss, {losses.max():.3f}, follows round {before['round']:.0f}, which "
            f"leaves $n_{{AB}}$ = {before['n_ab']:.3f} under $q_{other}$ = {before[load]:.3g}."
            if losses.max() > 0.0005
            else f"It loses only the attacked nodes: $q_{other}$ never gets large enough."
        )
        end = f"$n_{own}$ ends at {rounds[size].iloc[-1]:.3f}"
        sentences.append(f"At {labels.symbol(along)} = {value:.6g}, {end}. {loss}")
    say(sentences)

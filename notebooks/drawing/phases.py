"""Phase diagrams in the (p, β) plane."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .page import rows

#: The fills differ in lightness too, so that they stay apart in grey.
REGIMES = {
    "dual": ("#b9e2ad", "both layers"),
    "separate": ("#6f9ee0", "each layer, no node in both"),
    "a_only": ("#f7b562", "A only"),
    "b_only": ("#2a9490", "B only"),
    "collapse": ("#fdeaf0", "collapse"),
}
BOUNDARIES: dict[str, dict[str, Any]] = {
    "p_ab": {"color": "black", "linestyle": "-", "linewidth": 0.8, "label": "$p^*_{AB}$"},
    "p_a": {"color": "black", "linestyle": "--", "linewidth": 1.0, "label": "$p^*_A$"},
    "p_b": {"color": "black", "linestyle": ":", "linewidth": 1.6, "label": "$p^*_B$"},
    "p_joint": {"color": "#d62728", "linestyle": "-.", "linewidth": 1.0, "label": "$p^*$, joint"},
}
_PIXELS = 1200


def reach(critical: pd.DataFrame) -> float:
    """The end of the p axis: a little past the last collapse."""
    return float(np.clip(1.1 * critical[["p_a", "p_b"]].to_numpy().max(), 0.01, 1))


def phase_diagram(axes: Axes, regimes: pd.DataFrame, critical: pd.DataFrame) -> None:
    p = (np.arange(_PIXELS) + 0.5) / _PIXELS * reach(critical)
    by_beta = list(rows(regimes, model="configured").groupby("beta_a"))
    betas = np.array([beta for beta, _ in by_beta])
    spans = [(group["p_to"].to_numpy(), group["regime"].tolist()) for _, group in by_beta]
    picture = []
    for place in np.interp(np.linspace(betas[0], betas[-1], _PIXELS), betas, range(len(betas))):
        ends, names = spans[round(place)]
        (low, below), (high, above) = spans[int(place)], spans[int(np.ceil(place))]
        if below == above:  # the same regimes on both sides: their edges move linearly
            ends = low + (place % 1) * (high - low)
        colours = np.array([to_rgb(REGIMES[name][0]) for name in names])
        picture.append(colours[np.searchsorted(ends, p)])
    extent = (0, reach(critical), betas[0], betas[-1])
    axes.imshow(picture, extent=extent, origin="lower", aspect="auto")
    for column, style in BOUNDARIES.items():
        axes.plot(critical[column], critical["beta_a"], **style)
    axes.set(xlabel="attack size $p$", ylabel=r"cross-layer influence $\beta$")


def shade(axes: Axes, regimes: pd.DataFrame) -> None:
    for span in rows(regimes, model="configured").itertuples():
        axes.axvspan(span.p_from, span.p_to, color=(REGIMES[span.regime][0], 0.6), lw=0, zorder=0)


def legend_handles(regimes: pd.DataFrame) -> list[Any]:
    present = set(regimes["regime"])
    fills = [
        Patch(facecolor=colour, edgecolor="0.5", linewidth=0.4, label=label)
        for name, (colour, label) in REGIMES.items()
        if name in present
    ]
    return fills + [Line2D([], [], **style) for style in BOUNDARIES.values()]

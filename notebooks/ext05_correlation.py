# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Extension 5: when the two loads go together (not from the paper)
#
# The paper's figures draw a node's two loads independently. How do the critical sizes and the
# regimes of Figure 7 move with their rank correlation $\rho$?

# %% tags=["parameters"]
tables = "../figures/reference/ext05"  # your own run: "../results/tables/ext05"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
import numpy as np
from drawing import PAGE, Results, grid, labels, mark_as_extension, one_legend, reading, save

import mfn

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# On the left, the regimes and critical sizes from the recursion, with circles for the simulated
# critical sizes. On the right, layer A's final size at the ends and in the middle of the range.

# %%
RHO = "correlation.L_A ~ L_B"
CRITICAL = ["p_ab", "p_a", "p_b"]
CIRCLES = {"color": "black", "markersize": 3.5, "fillstyle": "none", "label": "simulation"}


def title(panel):
    return labels.join(labels.loads(panel), labels.beta(panel))


panels = results.panels(RHO)
twice = [panel for panel in panels for _ in range(2)]
figure, all_axes = grid(twice, title, columns=2, width=PAGE, height=3.2)
for left, right, panel in zip(all_axes[::2], all_axes[1::2], panels, strict=True):
    lines, markers, found = map(panel.table, ("theory", "simulation", "robustness"))
    mfn.plot(panel.table("regimes"), panel.table("critical"), axes=left)
    if RHO in panel.varied:
        heights = found[RHO]
        if left.yaxis_inverted():  # a few values get a strip each, at 0, 1, …
            heights = heights.map(panel.varied[RHO].index)
        left.plot(found[CRITICAL].to_numpy().ravel(), heights.repeat(len(CRITICAL)), "o", **CIRCLES)
        left.set_ylabel(r"rank correlation $\rho$ of $L_A$ and $L_B$")
    values = sorted(panel.varied.get(RHO, [None]), key=lambda rho: rho or 0)
    middle = min(values, key=lambda rho: abs(rho or 0))
    for k, rho in enumerate(dict.fromkeys([values[0], middle, values[-1]])):
        own, dots = (t if rho is None else t[t[RHO] == rho] for t in (lines, markers))
        (line,) = right.plot(own["p"], own["n_a"], color=f"C{k + 1}")
        right.plot(dots["p"][::2], dots["n_a"][::2], "o", **CIRCLES | {"color": line.get_color()})
        if rho is not None and len(alive := own[own["n_a"] > 0]):
            end = alive["p"].iloc[-1], alive["n_a"].iloc[-1] * (0.4 + 0.2 * (k % 2))
            text = rf"$\rho={rho:g}$"
            side = {"ha": "left" if k == 1 else "right", "color": line.get_color()}
            right.annotate(text, end, (9 if k == 1 else -3, 0), "data", "offset points", **side)
    right.set(xlabel="attack size $p$", ylabel="$n_A$", title="layer A")
    right.legend(handles=[line for line in left.lines if line.get_label() == "simulation"])
one_legend(figure)
mark_as_extension(figure)
save(figure, output, results)

# %% [markdown]
# ## How to read it


# %%
def check(panel):
    exact, found = (panel.table(name)[CRITICAL].to_numpy() for name in ("critical", "robustness"))
    gap = np.nanmax(np.abs(exact - found), initial=0)
    return f"{reading.name(panel)}: simulation finds each critical size to within {gap:.3f}."


reading.say([*map(reading.boundaries, panels), *map(check, panels)])

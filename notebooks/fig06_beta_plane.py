# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 6: layer A over both influence factors
#
# $\beta_B$ acts on A directly, and $\beta_A$ only by way of B. How do the two together set the
# recursion's $n_A$, at one attack size?

# %% tags=["parameters"]
tables = "../figures/reference/fig06"  # your own run: "../results/tables/fig06"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
from drawing import COLUMN, PAGE, Results, grid, reading, save

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# The colours end at $1 - p$, where A loses only the attacked nodes.

# %%
SIZE, LABEL, COLOURS = "n_a", "$n_A$", "viridis"

planes = [
    (panel, p)
    for panel in results.panels("beta", "beta.A", "beta.B")
    for p in panel.tables["theory"]["p"].unique()
]
panels = [panel for panel, _ in planes]
width = COLUMN if len(panels) == 1 else PAGE
figure, all_axes = grid(panels, lambda panel: "", columns=2, width=width, height=2.55)
for axes, (panel, p) in zip(all_axes, planes, strict=True):
    theory = panel.tables["theory"]
    n = theory[theory["p"] == p].pivot(index="beta_b", columns="beta_a", values=SIZE)
    low = min(n.min(axis=None), 0.99 * (1 - p))
    mesh = axes.pcolormesh(
        n.columns, n.index, n, cmap=COLOURS, vmin=low, vmax=1 - p, rasterized=True
    )
    figure.colorbar(mesh, label=f"{LABEL} at $p = {p:g}$", pad=0.03)
    axes.set(xlabel=r"$\beta_A$", ylabel=r"$\beta_B$")
    if min(n.shape) > 1:
        axes.set(xlim=n.columns[[0, -1]], ylim=n.index[[0, -1]])
save(figure, output, results)

# %% [markdown]
# ## Can more influence leave more?
#
# When B collapses, A loses nodes that still work in both layers as the excess load $q_B$ shoots up.
# $\beta_A$ sets the pace of B's cascade, and so how many those are. `mfn.history` follows two
# cascades on the top edge of the plane, at the foot and at the top of its most prominent rise.

# %%
panel, p = planes[0]
if "beta.A" in panel.varied:
    edge = {"beta.B": max(panel.varied["beta.B"])} if "beta.B" in panel.varied else {}
    reading.oscillation([panel.only(edge | {"p": p})], along="beta.A")

# %% [markdown]
# ## How to read it


# %%
def extremes(panel, p):
    theory = panel.tables["theory"].query("p == @p")
    worst = theory.loc[theory[SIZE].idxmin()]
    spared = (theory[SIZE] > 1 - p - 0.01).mean()
    return (
        rf"{reading.name(panel)}, $p$ = {p:g}: {LABEL} is within 0.01 of $1 - p$ on {spared:.0%} "
        rf"of the plane. It is least, {worst[SIZE]:.3f}, at $\beta_A$ = {worst['beta_a']:g} and "
        rf"$\beta_B$ = {worst['beta_b']:g}."
    )


reading.say(extremes(*plane) for plane in planes)

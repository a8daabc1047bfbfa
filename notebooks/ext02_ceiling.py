# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Extension 2: how far is each allocation from the ceiling? (not from the paper)
#
# The nodes that a random attack spares must be able to hold all the load. For every allocation of a
# budget that is made before the attack, that bounds the largest attack after which both layers
# live, and with it $p^*_{AB}$. docs/extensions.md derives the bounds.

# %% tags=["parameters"]
tables = "../figures/reference/ext02"  # your own run: "../results/tables/ext02"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
from drawing import PAGE, Results, labels, mark_as_extension, one_legend, reading, save
from matplotlib.figure import Figure

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# Above, two allocations under the global rule, as $\beta$ grows. A *specialist* has free space in
# one layer only, so after any attack no node works in both. Below, the allocations of Figures 9
# and 10 and of Extension 1.

# %%
MARKERS = "os^xDv"  # as in Figure 10, in the order of labels.STRATEGIES
LARGEST = "largest $p$ at which both layers live"


def mark(axes, rows, x, y, line):
    for k, (strategy, label) in enumerate(labels.STRATEGIES.items()):
        if len(own := rows[rows["series"] == strategy]):
            style = {"color": f"C{k}", "fillstyle": "none", "markersize": 5, "label": label}
            axes.plot(own[x], own[y], MARKERS[k] + line, **style)
    axes.legend()


panels = results.parameters
ceiling = results.tables["ceiling"]
if "p_both" not in ceiling:  # a table of the first release
    ceiling = ceiling.assign(p_both=ceiling["p_ab"])
names = {name: labels.join(labels.network(own), labels.loads(own)) for name, own in panels.items()}
ceiling = ceiling.assign(setting=ceiling["panel"].map(names))
swept = ceiling["panel"].map(lambda name: "beta_grid" in panels[name]).astype(bool)
sweeps, others = list(ceiling[swept].groupby("panel")), ceiling[~swept]

figure = Figure(figsize=(PAGE, 2.6 + 2.3 * bool(sweeps)))
cells = figure.add_gridspec(1 + bool(sweeps))
if sweeps:
    top = figure.add_subfigure(cells[0]).subplots(1, len(sweeps), sharey=True, squeeze=False)[0]
    for axes, (name, rows) in zip(top, sweeps, strict=True):
        axes.plot("beta_a", "ceiling", "k", data=rows.sort_values("beta_a"), label="ceiling")
        mark(axes, rows, "beta_a", "p_both", ":")
        axes.set(title=f"({labels.escape(name)}) {names[name]}", xlabel=r"$\beta$")
    top[0].set_ylabel(LARGEST.replace(" both", "\nboth"))

axes = figure.add_subfigure(cells[-1]).subplots()
axes.plot(others["ceiling"], others["setting"], "k|", markersize=14, mew=1.4)
mark(axes, others, "p_both", "setting", "")
axes.grid(axis="y", color="0.88", linewidth=0.5)
axes.margins(y=0.08)
axes.invert_yaxis()
betas = {labels.beta(panels[name]) for name in others["panel"]}
axes.set(xlabel=LARGEST, xlim=(0, None), title=betas.pop() if len(betas) == 1 else "")
one_legend(figure)
mark_as_extension(figure)
save(figure, output, results)

# %% [markdown]
# ## How to read it


# %%
def closeness(name, rows):
    best = rows.loc[rows.groupby("beta_a")["p_both"].idxmax()]
    gap = (best["ceiling"] - best["p_both"]).max()
    leads = best.groupby("series")["beta_a"].agg(lambda own: ", ".join(map("{:g}".format, own)))
    return f"**({name})**: the best allocation is at most {gap:.4f} below the ceiling. " + " ".join(
        rf"`{series}` leads at $\beta$ = {values}." for series, values in leads.items()
    )


reading.say(closeness(*sweep) for sweep in sweeps)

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
# The nodes that a random attack spares must be able to hold all the load. That bounds $p^*_{AB}$
# for every allocation of a budget that is made before the attack; docs/extensions.md derives the
# bound.

# %% tags=["parameters"]
tables = "../figures/reference/ext02"  # your own run: "../results/tables/ext02"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import PAGE, Results, labels, mark_as_extension, one_legend, save
from matplotlib.figure import Figure

results = Results(tables)
results.show()

# %%
MARKERS = "os^xDv"  # as in Figure 10, in the order of labels.STRATEGIES

ceiling = results.tables["ceiling"]
settings = {
    name: labels.join(labels.network(panel), labels.loads(panel))
    for name, panel in results.parameters.items()
}
ceiling = ceiling.assign(setting=ceiling["panel"].map(settings))

figure = Figure(figsize=(PAGE, 2.75))
axes = figure.subplots()
axes.plot(ceiling["ceiling"], ceiling["setting"], "k|", markersize=14, mew=1.4, label="ceiling")
for k, (strategy, label) in enumerate(labels.STRATEGIES.items()):
    if len(own := ceiling[ceiling["series"] == strategy]):
        style = {"color": f"C{k}", "fillstyle": "none", "markersize": 5.5, "label": label}
        axes.plot(own["p_ab"], own["setting"], MARKERS[k], **style)
axes.grid(axis="y", color="0.88", linewidth=0.5)
axes.margins(y=0.08)
axes.invert_yaxis()
axes.set(xlabel="critical attack size $p^*_{AB}$", xlim=(0, None))
axes.legend()
one_legend(figure)
mark_as_extension(figure)
save(figure, output, results)

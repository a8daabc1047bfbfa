# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Sensitivity: what depends on our choices? (not from the paper)
#
# The paper gives the exponent of its scale-free layers, but not their smallest or largest degree.
# Here Figure 10 is run again, with fewer runs, for other values of both.

# %% tags=["parameters"]
tables = "../figures/reference/sensitivity"  # your own run: "../results/tables/sensitivity"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
from drawing import PAGE, Results, grid, labels, mark_as_extension, one_legend, reading, save
from drawing.results import STRATEGY

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# Each allocation's critical attack size, with bars of two standard errors. The panels in which no
# degree varies are not drawn: they are the Erdős–Rényi layers that one claim compares with.

# %%
DEGREE = "network.min_degree"
MARKERS = "os^xDv"  # as in Figure 10, in the order of labels.STRATEGIES


def title(panel):
    return labels.join(labels.network(panel), labels.loads(panel))


panels = [p for p in results.panels(DEGREE, STRATEGY) if {DEGREE, STRATEGY} <= p.varied.keys()]
if not panels:
    raise ValueError(f"no panel of sensitivity varies both {DEGREE} and the strategies")
figure, all_axes = grid(panels, title, columns=3, width=PAGE, height=1.95)
for axes, panel in zip(all_axes, panels, strict=True):
    table = panel.table("robustness")
    for k, label in enumerate(labels.STRATEGIES.values()):
        if len(own := table[table[STRATEGY] == label]):
            style = {"color": f"C{k}", "fillstyle": "none", "markersize": 5}
            axes.plot(own[DEGREE], own["p_ab"], marker=MARKERS[k], label=label, **style)
            axes.errorbar(own[DEGREE], own["p_ab"], 2 * own["se_p_ab"], fmt="none", **style)
    axes.set(xlabel="smallest degree", ylabel="$p^*_{AB}$")
    axes.sharex(all_axes[0])
    axes.locator_params("x", integer=True)
    axes.set_ylim(0, max(panel.parameters["attack_sizes"]))
    axes.margins(x=0.1)
    axes.legend()
one_legend(figure)
mark_as_extension(figure)
save(figure, output, results)

# %% [markdown]
# ## How to read it

# %%
reading.say(map(reading.ranking, results.panels(STRATEGY)))

# %% [markdown]
# These are the verdicts that move, against those of our own choices. The marker step says how well
# a value that the paper reads off Figure 4a is known; it needs no further runs.

# %%
results.tables["verdicts"].query("moved == 1")[["choice", "value", "id", "verdict", "measured"]]

# %% [markdown]
# # Extension 4: which N is enough? (not from the paper)
#
# The distance between simulation and recursion, averaged over the attack sizes and over $n_{AB}$,
# $n_A$ and $n_B$. Bands hold the middle 80% of single runs. The grey line falls as $N^{-1/2}$.

# %% tags=["parameters"]
tables = "../figures/reference/ext04"  # your own run: "../results/tables/ext04"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import labels
from drawing.page import (
    PAGE,
    grid,
    letter,
    mark_as_extension,
    read_parameters,
    read_table,
    rows,
    save,
)

panels, convergence = read_parameters(tables), read_table(tables, "convergence")

figure, all_axes = grid(len(panels), 2, PAGE, 2.5)
for axes, (name, panel) in zip(all_axes, panels.items(), strict=True):
    own = rows(convergence, panel=name)
    nodes = own["nodes"]
    axes.fill_between(nodes, own["run_low"], own["run_high"], color="#0072b2", alpha=0.2, lw=0)
    axes.loglog(nodes, own["run_median"], "o-", color="#0072b2", label="one run (median)")
    axes.loglog(
        nodes,
        own["of_mean"],
        "s--",
        color="#d55e00",
        fillstyle="none",
        label=f"mean of {panel['runs']} runs",
    )
    axes.loglog(nodes, nodes**-0.5, ":", color="0.4", label="$N^{-1/2}$")
    if axes is not all_axes[0]:
        axes.sharey(all_axes[0])
    axes.set(xlabel="nodes $N$", ylabel="distance from the recursion")
    axes.legend(loc="lower left")
    letter(axes, name, f"{labels.loads(panel)}, {labels.beta(panel)}")
all_axes[0].autoscale()
mark_as_extension(figure)
save(figure, output)

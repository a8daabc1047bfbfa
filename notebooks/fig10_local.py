# %% [markdown]
# # Figure 10: allocations under local redistribution
#
# A failed node's load goes to its neighbours, on Erdős–Rényi (ER) or scale-free (SF) layers. No
# recursion covers this, so every point is a mean over runs and the lines only join them.
# *Local-risk* gives each node free space in proportion to what its neighbours could pass to it.
# Within a run, all strategies meet the same graphs, loads and attack.

# %% tags=["parameters"]
tables = "../figures/reference/fig10"  # your own run: "../results/tables/fig10"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing.page import read_parameters, read_table, save
from drawing.strategies import strategy_panels

figure = strategy_panels(read_parameters(tables), read_table(tables, "simulation"))
save(figure, output)

# %% [markdown]
# The critical attack size $p^*_{AB}$, at which half of the runs still keep survivors:

# %%
read_table(tables, "robustness").pivot(index="panel", columns="series", values="p_ab")

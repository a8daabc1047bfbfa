# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 10: allocations under local redistribution
#
# A failed node's load goes to its neighbours, on Erdős–Rényi (ER) or scale-free (SF) layers.
# *Local-risk* gives each node free space in proportion to what its neighbours could pass to it.
# Does that beat the allocations that ignore the network? Within a run, all strategies meet the
# same graphs, loads and attack.

# %% tags=["parameters"]
tables = "../figures/reference/fig10"  # your own run: "../results/tables/fig10"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
from drawing import PAGE, Results, draw, labels, reading, save

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# No recursion covers the local rule, so every point is a mean over runs, and the lines only join
# them. Where curves coincide, their markers take turns.


# %%
def title(panel):
    return labels.join(labels.network(panel), labels.loads(panel))


figure = draw(results, "simulation", sizes=["n_ab"], title=title, columns=3, width=PAGE, height=2)
save(figure, output, results)

# %% [markdown]
# ## How to read it
#
# The critical attack size is that at which half of the runs still keep survivors.

# %%
reading.say(map(reading.ranking, results.panels("free_space.strategy")))

# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 9: ways to spend one budget of free space
#
# The budget is $E[S_A] + E[S_B]$. *Layer-weighted* splits it by the layers' effective mean loads
# and *equal* in halves; both give all nodes of a layer the same free space. *Equal tolerance* makes
# free space proportional to each node's load. Which withstands the largest attack?

# %% tags=["parameters"]
tables = "../figures/reference/fig09"  # your own run: "../results/tables/fig09"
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
# Lines are the mean-field recursion, which is exact as $N \to \infty$. Markers are means over
# simulated runs, with bars of one standard error. Where curves coincide, their markers take turns.
# An axis on which all has collapsed early ends there, so mind the scales.

# %%
figure = draw(
    results, "theory", "simulation", title=labels.allocation, columns=3, width=PAGE, height=2.05
)
save(figure, output, results)

# %% [markdown]
# ## How to read it

# %%
reading.say(map(reading.outcomes, results.panels()))

# %% [markdown]
# The critical attack sizes. Rows such as `a.par_uni` repeat a panel with other loads.

# %%
results.tables["critical"]

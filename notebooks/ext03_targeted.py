# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Extension 3: targeted attacks (not from the paper)
#
# What if the attacker takes the nodes with the highest total load or the highest total degree, in
# place of random ones? Only *tuned* knows the kind of attack: it is fitted again for each panel.

# %% tags=["parameters"]
tables = "../figures/reference/ext03"  # your own run: "../results/tables/ext03"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
from drawing import PAGE, Results, draw, labels, mark_as_extension, reading, save

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# Every point is a mean over runs. Where curves coincide, their markers take turns.


# %%
def title(panel):
    return labels.join(labels.network(panel), labels.attack(panel))


figure = draw(
    results,
    "simulation",
    sizes=["n_ab"],
    title=title,
    rows_by=labels.network,
    width=PAGE,
    height=1.85,
)
mark_as_extension(figure)
save(figure, output, results)

# %% [markdown]
# ## How to read it
#
# The critical attack size is that at which half of the runs still keep survivors.

# %%
reading.say(map(reading.ranking, results.panels("free_space.strategy")))

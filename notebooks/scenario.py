# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own scenario
#
# The workflow runs this notebook for each entry under `scenarios`. As it stands, it reads the
# tables of Figure 5.

# %% tags=["parameters"]
tables = "../figures/reference/fig05"  # your own run: "../results/tables/scenarios/NAME"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
from drawing import Results, draw, save

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# Markers are means over runs, with one standard error. Lines are the recursion, where it applies;
# otherwise they only join the markers. The varied key with the most values gets the colours.

# %%
names = [name for name in ("theory", "simulation") if name in results.tables]
figure = draw(results, *names, height=2.6)
save(figure, output, results)

# %% [markdown]
# What was ignored or assumed in the data files:

# %%
[note for panel in results.parameters.values() for note in panel.get("notes", [])]

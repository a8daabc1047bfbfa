# %% [markdown]
# # Extension 1: a fitted allocation (not from the paper)
#
# Figure 10 with one more strategy. *Tuned* mixes several measures of what a node may receive from
# its neighbours, with weights fitted on smaller training graphs. The runs drawn here are not those
# that the fit saw. docs/extensions.md gives the rule.

# %% tags=["parameters"]
tables = "../figures/reference/ext01"  # your own run: "../results/tables/ext01"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing.page import mark_as_extension, read_parameters, read_table, save
from drawing.strategies import strategy_panels

figure = strategy_panels(read_parameters(tables), read_table(tables, "simulation"))
mark_as_extension(figure)
save(figure, output)

# %% [markdown]
# The relative gain over the best other strategy, with 95% bootstrap intervals over runs:

# %%
read_table(tables, "gains")

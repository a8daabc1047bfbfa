# %% [markdown]
# # Your own scenario
#
# The workflow runs this notebook for each entry under `scenarios`. Markers are means over runs,
# with one standard error. Lines are the recursion, where it applies.

# %% tags=["parameters"]
tables = "../results/tables/scenarios/NAME"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing.page import read_parameters, read_table, save

import mfn

panel = read_parameters(tables)["a"]
names = ["simulation", "theory"] if "line_step" in panel else ["simulation"]
save(mfn.plot(*(read_table(tables, name) for name in names)), output)

# %% [markdown]
# What was ignored or assumed in the data files:

# %%
panel["notes"]

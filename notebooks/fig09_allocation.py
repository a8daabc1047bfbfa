# %% [markdown]
# # Figure 9: three ways to spend one budget of free space
#
# The budget is $E[S_A] + E[S_B]$. *Layer-weighted* splits it by the layers' effective mean loads
# and *equal* in halves; both give all nodes of a layer the same free space, so a layer fails all
# at once. *Equal tolerance* makes free space proportional to each node's load, so lightly loaded
# nodes fail early.

# %% tags=["parameters"]
tables = "../figures/reference/fig09"  # your own run: "../results/tables/fig09"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import labels
from drawing.curves import curve_panels
from drawing.page import PAGE, read_parameters, read_table, save

panels = read_parameters(tables)
theory, simulation = read_table(tables, "theory"), read_table(tables, "simulation")
save(curve_panels(panels, theory, simulation, labels.allocation, 3, PAGE, 2.05), output)

# %% [markdown]
# The critical attack sizes. Rows such as `a.par_uni` repeat a panel with other loads.

# %%
read_table(tables, "critical")

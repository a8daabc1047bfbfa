# %% [markdown]
# # Figure 5: a fragile layer pulls on a robust one
#
# $\beta_B$ is the weight of B's load on layer A. At $\beta_B = 0$, A never notices B's collapse.
# At larger values, A loses nodes during B's last rounds, and how many depends on exactly how those
# rounds fall: hence the oscillation. The dashed line marks the attack size of Figure 6.

# %% tags=["parameters"]
tables = "../figures/reference/fig05"  # your own run: "../results/tables/fig05"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import labels
from drawing.curves import curve_panels
from drawing.page import PAGE, read_parameters, read_table, save

panels = read_parameters(tables)
theory, simulation = read_table(tables, "theory"), read_table(tables, "simulation")
save(curve_panels(panels, theory, simulation, labels.beta, 3, PAGE, 2.05), output)

# %% [markdown]
# The critical attack sizes, beside that of the same system under joint functionality:

# %%
read_table(tables, "critical")

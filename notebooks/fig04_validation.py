# %% [markdown]
# # Figure 4: the recursion against simulation
#
# Lines are the mean-field recursion, which is exact as $N \to \infty$. Markers are means over
# simulated runs under the global rule, with bars of one standard error (mostly smaller than the
# markers). With the paper's parameters, the layers of (a) collapse one after the other, and in (b)
# $n_A$ oscillates once B is gone: a larger attack can end B a round sooner, and spare A its worst
# load.

# %% tags=["parameters"]
tables = "../figures/reference/fig04"  # your own run: "../results/tables/fig04"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import labels
from drawing.curves import curve_panels
from drawing.page import COLUMN, read_parameters, read_table, save

panels = read_parameters(tables)
theory, simulation = read_table(tables, "theory"), read_table(tables, "simulation")


def title(panel):
    return f"{labels.loads(panel)}, {labels.beta(panel)}"


save(curve_panels(panels, theory, simulation, title, 1, COLUMN, 2.5), output)

# %% [markdown]
# The critical attack sizes, beside that of the same system under joint functionality:

# %%
read_table(tables, "critical")

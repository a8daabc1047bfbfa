# %% [markdown]
# # Figure 8: the outcomes for other distributions
#
# Colours and curves are those of Figure 7. Which layer goes first, and whether partial
# functionality gains anything over joint functionality, depends on the distributions. The kinks
# are real: a layer that collapses at one attack size can survive a larger one, and the curves mark
# the largest.

# %% tags=["parameters"]
tables = "../figures/reference/fig08"  # your own run: "../results/tables/fig08"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import labels, phases
from drawing.page import PAGE, grid, letter, one_legend, read_parameters, read_table, rows, save

panels = read_parameters(tables)
regimes, critical = read_table(tables, "regimes"), read_table(tables, "critical")

figure, all_axes = grid(len(panels), 2, PAGE, 2.8)
for axes, (name, panel) in zip(all_axes, panels.items(), strict=True):
    phases.phase_diagram(axes, rows(regimes, panel=name), rows(critical, panel=name))
    letter(axes, name, labels.loads(panel))
one_legend(figure, "lower", handlelength=1.8, columnspacing=0.9, handletextpad=0.4)
save(figure, output)

# %% [markdown]
# # Extension 3: targeted attacks (not from the paper)
#
# The attacker takes the nodes with the highest total load or the highest total degree, in place of
# random ones. Only *tuned* knows the kind of attack: it is fitted again for each panel.

# %% tags=["parameters"]
tables = "../figures/reference/ext03"  # your own run: "../results/tables/ext03"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import labels
from drawing.page import (
    PAGE,
    letter,
    mark_as_extension,
    one_legend,
    read_parameters,
    read_table,
    rows,
    save,
)
from drawing.strategies import draw_strategies
from matplotlib.figure import Figure

panels, simulation = read_parameters(tables), read_table(tables, "simulation")
lines = {}  # one row of panels for each network
for name, panel in panels.items():
    lines.setdefault(labels.network(panel), []).append(name)

figure = Figure(figsize=(PAGE, 1.85 * len(lines) + 0.4))
cells = figure.add_gridspec(len(lines), max(map(len, lines.values())))
for y, (network, names) in enumerate(lines.items()):
    for x, name in enumerate(names):
        axes = figure.add_subplot(cells[y, x])
        draw_strategies(axes, rows(simulation, panel=name))
        letter(axes, name, f"{network}, {panels[name]['attack'].replace('_', ' ')}")
one_legend(figure, "lower")
mark_as_extension(figure)
save(figure, output)

# %% [markdown]
# The critical attack size $p^*_{AB}$:

# %%
read_table(tables, "robustness").pivot(index="panel", columns="series", values="p_ab")

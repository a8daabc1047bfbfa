# %% [markdown]
# # Figure 7: the five outcomes of a cascade
#
# For $\beta_A = \beta_B = \beta$, the colour says which of $n_{AB}$, $n_A$ and $n_B$ stay
# positive. The black curves are the largest attacks that leave each of them positive. The red
# curve is the threshold of the same system under joint functionality, which has only two outcomes.
# The small panels cut the diagram at the thin horizontal lines.

# %% tags=["parameters"]
tables = "../figures/reference/fig07"  # your own run: "../results/tables/fig07"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from itertools import count

from drawing import phases
from drawing.page import PAGE, letter, one_legend, read_parameters, read_table, rows, save
from matplotlib.figure import Figure

import mfn

panels = read_parameters(tables)
regimes, critical = read_table(tables, "regimes"), read_table(tables, "critical")

# %%
figure = Figure(figsize=(PAGE, 3.6 * len(panels) + 0.4))
letters = (chr(ord("a") + k) for k in count())
for place, (name, panel) in zip(figure.add_gridspec(len(panels)), panels.items(), strict=True):
    cuts = panel.get("cross_sections", [])
    cells = place.subgridspec(max(1, len(cuts)), 2, width_ratios=[1.35, 1])
    main = figure.add_subplot(cells[:, 0] if cuts else cells[:, :])
    phases.phase_diagram(main, rows(regimes, panel=name), rows(critical, panel=name))
    letter(main, next(letters))
    for k, beta in enumerate(cuts):
        main.axhline(beta, color="0.3", linewidth=0.35)
        axes = figure.add_subplot(cells[k, 1])
        lines = rows(read_table(tables, "theory"), panel=name, beta_a=beta)
        mfn.plot(lines, rows(regimes, panel=name, beta_a=beta, model="configured"), axes=axes)
        axes.get_legend().remove()
        axes.set(xlim=main.get_xlim(), xlabel="")
        axes.tick_params(labelbottom=k == len(cuts) - 1)
        letter(axes, next(letters), rf"$\beta = {beta:g}$")
    if cuts:
        axes.set_xlabel("attack size $p$")
one_legend(figure, "lower", handlelength=1.8, columnspacing=0.9, handletextpad=0.4)
if cuts:
    axes.legend(axes.lines, ["$n_{AB}$", "$n_A$", "$n_B$"], loc="upper right", borderaxespad=0.2)
save(figure, output)

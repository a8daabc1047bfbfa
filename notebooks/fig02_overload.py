# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 2: when is a node overloaded?
#
# A node works in layer A while $L_A + \beta_B L_B \le C_A$, and in layer B while
# $L_B + \beta_A L_A \le C_B$. The two lines cut the plane of its loads into four parts. With
# partial functionality each part is a state of its own. With joint functionality, crossing either
# line fails the node in both layers.

# %% tags=["parameters"]
tables = "../figures/reference/fig02"  # your own run: "../results/tables/fig02"
output = None  # a path without a suffix, to write PDF and PNG

# %%
import numpy as np
from drawing import COLOURS, COLUMN, Results, save
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

results = Results(tables)
panel = results.parameters["a"]
(beta_a, beta_b), (c_a, c_b) = panel["beta"].values(), panel["capacity"].values()
reach = np.clip(1.1 / max(min(beta_a * c_a / c_b, beta_b * c_b / c_a), 0.5), 1.1, 1.65)
load_a, load_b = np.meshgrid(np.linspace(0, reach * c_a, 600), np.linspace(0, reach * c_b, 600))
slack_a, slack_b = c_a - load_a - beta_b * load_b, c_b - load_b - beta_a * load_a
state = (slack_a >= 0) + 2 * (slack_b >= 0)
names = {
    "collapse": "fails in\nboth",
    "a_only": "A\nonly",
    "b_only": "B only",
    "dual": "works in\nboth",
}
colours = ListedColormap([COLOURS[name] for name in names])

# %%
figure = Figure(figsize=(COLUMN, 2))
both = figure.subplots(1, 2)
cases = [("a", "partial", state), ("b", "joint", 3 * (state == 3))]
for axes, (name, functionality, states) in zip(both, cases, strict=True):
    extent = (0, load_a.max(), 0, load_b.max())
    axes.imshow(
        states,
        cmap=colours,
        vmin=0,
        vmax=3,
        origin="lower",
        extent=extent,
        aspect="auto",
        interpolation_stage="rgba",
    )
    for slack, style in ((slack_a, "-"), (slack_b, "--")):
        axes.contour(load_a, load_b, slack, [0], colors="black", linewidths=0.8, linestyles=style)
    for value, text in enumerate(names.values()):
        if (inside := state == value).mean() > 0.1 and (states == value).any():
            centre = load_a[inside].mean(), load_b[inside].mean()
            axes.text(
                *centre,
                text,
                ha="center",
                va="center",
                size=8,
                color="white" if value == 2 else "black",
            )
    axes.set_xticks([0, c_a], ["0", "$C_A$"])
    axes.set_yticks([0, c_b], ["0", "$C_B$"])
    axes.set(xlabel="$L_A$", ylabel="$L_B$", title=f"({name}) {functionality}")
for style, label in (("-", r"$L_A + \beta_B L_B = C_A$"), ("--", r"$L_B + \beta_A L_A = C_B$")):
    both[0].plot([], [], style, color="black", label=label)
for value, (name, text) in enumerate(names.items()):
    if 0 < (state == value).mean() <= 0.1:  # too small to hold its name
        both[0].fill([], [], color=COLOURS[name], label=text.replace("\n", " "))
figure.legend(loc="outside lower center", ncols=2)
save(figure, output, results)

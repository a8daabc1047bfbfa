# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 1: two layers on one set of nodes
#
# Each layer has its own edges and carries its own kind of load. A node that fails in a layer hands
# that layer's load to its neighbours there; load never crosses between layers. Here $v_1$ has
# failed in both layers, $v_2$ in A alone and $v_3$ in B alone. This is a sketch: it reads no
# table.

# %% tags=["parameters"]
tables = "../figures/reference/fig01"  # your own run: "../results/tables/fig01"
output = None  # a path without a suffix, to write PDF and PNG

# %%
import numpy as np
from drawing import COLOURS, COLUMN, save
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

places = np.array(
    [
        (1.0, 1.2),
        (4.9, 0.55),
        (8.0, 1.7),
        (2.3, 2.55),
        (2.9, 0.45),
        (3.7, 1.7),
        (6.0, 1.75),
        (5.4, 2.75),
        (6.8, 0.6),
        (6.7, 2.7),
    ]
)
layers = {
    "A": {"height": 4.1, "failed": [0, 1], "edges": "03 04 45 15 16 18 35 37 67 26 28 29"},
    "B": {"height": 0.0, "failed": [0, 2], "edges": "03 05 14 45 56 57 16 68 26 28 29 79"},
}


def project(points, height):
    """A layer is a sheet, seen from the front and above."""
    x, y = np.transpose(points)
    return np.column_stack([x + 0.45 * y, y + height])


# %%
figure = Figure(figsize=(COLUMN, 2.55))
axes = figure.subplots()
for name, layer in layers.items():
    colour, failed = COLOURS[name], layer["failed"]
    sheet = project([(-0.3, -0.35), (9.6, -0.35), (9.6, 3.2), (-0.3, 3.2)], layer["height"])
    axes.add_patch(Polygon(sheet, facecolor=(colour, 0.08), edgecolor=colour, linewidth=0.6))
    axes.text(*(sheet[2] - (0.35, 0.15)), f"layer {name}", color=colour, ha="right", va="top")
    at = project(places, layer["height"])
    for u, v in (map(int, edge) for edge in layer["edges"].split()):
        u, v = (v, u) if v in failed else (u, v)
        if u in failed:
            arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 5, "shrinkB": 3.5, "lw": 1}
            axes.annotate("", at[v], at[u], arrowprops=arrow | {"mutation_scale": 8})
        else:
            axes.plot(*at[[u, v]].T, color="0.55", linewidth=0.6, zorder=1)
    axes.plot(*at[3:].T, "o", markersize=5.5, color="0.35", markerfacecolor="white")
    for k in range(3):
        axes.plot(
            *at[k],
            "o",
            markersize=9,
            color="black",
            markerfacecolor="black" if k in failed else "white",
        )
        axes.plot(
            *at[k], "x" if k in failed else "", markersize=4.5, color="white", markeredgewidth=1.1
        )
        offset = [(-20, -11), (4, -11), (6, -2)][k]
        axes.annotate(f"$L_{{{k + 1},{name}}}$", at[k], offset, textcoords="offset points", size=8)
for k in range(3):
    x, y = project(places, 0)[k]
    axes.plot([x, x], [y, y + layers["A"]["height"]], ":", color="0.3", linewidth=0.7, zorder=0)
    axes.text(x + 0.08, 3.38, f"$v_{k + 1}$")
axes.set(xlim=(-0.5, 11.15), ylim=(-0.45, 7.4))
axes.set_axis_off()
save(figure, output)

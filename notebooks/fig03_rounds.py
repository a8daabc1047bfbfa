# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 3: the rounds of a cascade
#
# After the attack, all survivors work in both layers: they form $\mathcal{N}_{AB,0}$. In round $t$
# a cohort $\mathcal{F}_{A,t}$ loses layer B and joins the nodes that work in A alone, and
# $\mathcal{F}_{B,t}$ does the opposite. Any node can also fail altogether. What the failed nodes
# shed sets the excess loads $Q_{A,t}$ and $Q_{B,t}$. Each cohort keeps the threshold of its own
# round, which is why the recursion needs its whole history. This is a sketch: it reads no table.

# %% tags=["parameters"]
tables = "../figures/reference/fig03"  # your own run: "../results/tables/fig03"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import COLOURS, COLUMN, save
from matplotlib.figure import Figure

figure = Figure(figsize=(COLUMN, 2.35))
axes = figure.subplots()
ROUNDS = 3


def box(t, y, regime, name):
    style = {"boxstyle": "round,pad=0.3", "facecolor": COLOURS[regime], "linewidth": 0.6}
    colour = "white" if regime == "b_only" else "black"
    axes.text(
        t, y, rf"$\mathcal{{N}}_{{{name},{t}}}$", ha="center", va="center", bbox=style, color=colour
    )


def arrow(start, end, **style):
    shape = {"arrowstyle": "-|>", "mutation_scale": 7, "shrinkA": 0, "shrinkB": 0, "lw": 0.7}
    axes.annotate("", end, start, arrowprops=shape | {"color": "black"} | style)


# %%
for t in range(ROUNDS):
    axes.text(t, 1.75, f"$t = {t}$", ha="center")
    axes.text(t, -1.85, f"$Q_{{A,{t}}},\\ Q_{{B,{t}}}$", ha="center", size=8)
    box(t, 0, "dual", "AB")
    arrow((t + 0.22, 0), (t + 0.77, 0))
    for y, regime, own, other in ((1.1, "a_only", "A", "B"), (-1.1, "b_only", "B", "A")):
        arrow((t + 0.2, 0.18 * y), (t + 0.76, 0.82 * y))
        axes.text(t + 0.54, 0.42 * y, rf"$\mathcal{{F}}_{{{own},{t}}}$", va="center", size=8)
        if t > 0:
            box(t, y, regime, rf"{own}\backslash {other}")
            arrow((t + 0.24, y), (t + 0.75, y))
    for y in (-1.1, 0, 1.1) if t else (0,):
        arrow((t, y - 0.22), (t, y - 0.52), color="0.55")
for y in (-1.1, 0, 1.1):
    axes.text(ROUNDS - 0.17, y, r"$\cdots$", va="center")
axes.plot([], [], color="black", linewidth=0.7, label="keeps a layer")
axes.plot([], [], color="0.55", linewidth=0.7, label="fails altogether")
figure.legend(loc="outside lower center", ncols=2)
axes.set(xlim=(-0.32, ROUNDS + 0.02), ylim=(-2, 2))
axes.set_axis_off()
save(figure, output)

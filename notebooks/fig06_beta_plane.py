# %% [markdown]
# # Figure 6: layer A over both influence factors
#
# The recursion's $n_A$ at one attack size. $\beta_B$ acts on A directly. $\beta_A$ acts by
# speeding up B's collapse, and each band is one round more or fewer of that collapse. The
# brightest colour is $1 - p$, where A loses only the attacked nodes.

# %% tags=["parameters"]
tables = "../figures/reference/fig06"  # your own run: "../results/tables/fig06"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing.page import COLUMN, grid, read_table, save

theory = read_table(tables, "theory")
p, n_a = theory["p"][0], theory.pivot(index="beta_b", columns="beta_a", values="n_a")

figure, (axes,) = grid(1, 1, COLUMN, 2.55)
mesh = axes.pcolormesh(n_a.columns, n_a.index, n_a, cmap="viridis", vmax=1 - p, rasterized=True)
figure.colorbar(mesh, label=f"$n_A$ at $p = {p:g}$", pad=0.03)
axes.set(
    xlabel=r"$\beta_A$", ylabel=r"$\beta_B$", xlim=n_a.columns[[0, -1]], ylim=n_a.index[[0, -1]]
)
save(figure, output)

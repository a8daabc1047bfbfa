# %% [markdown]
# # Extension 2: how far is each allocation from the ceiling? (not from the paper)
#
# The nodes that a random attack spares must be able to hold all the load. That bounds $p^*_{AB}$
# for every allocation of a budget that is made before the attack; docs/extensions.md derives the
# bound.

# %% tags=["parameters"]
tables = "../figures/reference/ext02"  # your own run: "../results/tables/ext02"
output = None  # a path without a suffix, to write PDF and PNG

# %%
from drawing import labels
from drawing.page import PAGE, grid, mark_as_extension, read_parameters, read_table, save
from drawing.strategies import STYLES, legend_handles

panels, ceiling = read_parameters(tables), read_table(tables, "ceiling")
settings = {name: f"{labels.network(p)}, {labels.loads(p)}" for name, p in panels.items()}
ceiling["setting"] = ceiling["panel"].map(settings)

figure, (axes,) = grid(1, 1, PAGE, 2.5)
for row in ceiling.itertuples():
    style = STYLES[row.series] | {"markersize": 5.5}
    axes.plot([row.p_ab], [row.setting], fillstyle="none", **style)
(limit,) = axes.plot(
    ceiling["ceiling"],
    ceiling["setting"],
    "k|",
    markersize=14,
    markeredgewidth=1.4,
    label="ceiling",
)
axes.grid(axis="y", color="0.88", linewidth=0.5)
axes.margins(y=0.08)
axes.invert_yaxis()
axes.set(xlabel="critical attack size $p^*_{AB}$", xlim=(0, None))
handles = [*legend_handles(ceiling, linestyle=""), limit]
figure.legend(handles=handles, loc="outside lower center", ncols=6, handletextpad=0.2)
mark_as_extension(figure)
save(figure, output)

# %% [markdown]
# # From your own network to a plot
#
# A made-up valley has eight towns, joined by power lines (layer A) and by data links (layer B).
# How many towns can it lose? Open this file as a notebook in Jupyter with jupytext, or run it with
# `./run python docs/tutorial.py`. It works in a temporary folder.

# %%
import tempfile
from pathlib import Path

import networkx as nx
import pandas as pd

import mfn

folder = Path(tempfile.mkdtemp(prefix="mfn-tutorial-"))

# %% [markdown]
# ## One cascade
#
# Power runs in a ring. Data goes through Alder, with two side links. Each town has a load in each
# layer. It has room for 60% more power, and for three times its data on top.

# %%
towns = pd.DataFrame(
    {"power": [9, 4, 3, 6, 2, 5, 3, 4], "data": [8, 2, 1, 3, 1, 2, 2, 1]},
    pd.Index(["Alder", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Oak"], name="town"),
)
power = nx.cycle_graph(towns.index)
data = nx.star_graph(towns.index)
data.add_edges_from([("Birch", "Elm"), ("Hazel", "Oak")])

load = towns.to_numpy().T
free_space = load * [[0.6], [3]]
attacked = towns.index == "Hazel"
result = mfn.cascade(load, free_space, attacked, 0.2, [power, data], nodes=towns.index)
print(pd.DataFrame(result.failure_round.T, towns.index, towns.columns))

# %% [markdown]
# The table has the round in which each town fails: 0 is the attack, and −1 is never. The whole
# power ring falls, and yet data still flows. That is partial functionality.
#
# ## Many attacks
#
# A *scenario* names the files and the experiment. Here it spends 8 units of free space per town,
# in proportion to what a town stands to receive from its neighbours.

# %%
towns.to_csv(folder / "towns.csv")
for name, graph in {"power": power, "data": data}.items():
    nx.to_pandas_edgelist(graph).to_csv(folder / f"{name}.csv", index=False)
(folder / "valley.yaml").write_text("""
network: {A: power.csv, B: data.csv}
load: {file: towns.csv, id: town, A: power, B: data}
free_space: {strategy: local_risk, budget: 8}
beta: 0.2
attack_sizes: {start: 0, stop: 0.75, step: 0.125}
runs: 200
""")
scenario = mfn.Scenario.from_file(folder / "valley.yaml")
print(mfn.describe(scenario))

# %% [markdown]
# Check that the counts and the notes are what you expect, then simulate. In a shell the same is
# `mfn simulate valley.yaml --plot valley.png`.

# %%
curves = mfn.simulate(scenario)
figure = mfn.plot(curves)
figure.savefig(folder / "valley.png", dpi=200)
print(curves, f"The plot is {folder / 'valley.png'}", sep="\n")
figure

# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 8: the outcomes for other distributions
#
# Which layer goes first with other loads and free spaces, and does partial functionality still gain
# over joint functionality?

# %% tags=["parameters"]
tables = "../figures/reference/fig08"  # your own run: "../results/tables/fig08"
output = None  # a path without a suffix, to write PDF and PNG

# %% [markdown]
# ## The tables

# %%
from drawing import PAGE, Results, draw, labels, reading, save

results = Results(tables)
results.show()

# %% [markdown]
# ## The figure
#
# For $\beta_A = \beta_B = \beta$, the colour says which of $n_{AB}$, $n_A$ and $n_B$ stay
# positive. The black curves are the largest attacks that leave each of them positive. The red
# curve is the threshold of the same system under joint functionality, which has only two outcomes.
# A curve can have kinks, since a layer that collapses at one attack size can survive a larger one.

# %%
figure = draw(results, "regimes", "critical", title=labels.loads, columns=2, width=PAGE, height=2.8)
save(figure, output, results)

# %% [markdown]
# ## How to read it

# %%
reading.say(map(reading.boundaries, results.panels("beta")))

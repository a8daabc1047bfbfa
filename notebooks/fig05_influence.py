# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 5: one layer pulls on the other
#
# $\beta_B$ is the weight of B's load on layer A. How does it change what is left of A? The dashed
# line marks one attack size, for comparison with Figure 6.

# %% tags=["parameters"]
tables = "../figures/reference/fig05"  # your own run: "../results/tables/fig05"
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
# Lines are the mean-field recursion, which is exact as $N \to \infty$. Markers are means over
# simulated runs, with bars of one standard error. Where curves coincide, their markers take turns.

# %%
figure = draw(
    results, "theory", "simulation", title=labels.beta, columns=3, width=PAGE, height=2.05
)
save(figure, output, results)

# %% [markdown]
# ## Can a larger attack leave more?
#
# A layer that is about to collapse piles its load on its last nodes, and through $\beta$ that
# excess load $q$ fails them in the other layer too. A node that has already left the collapsing
# layer is spared. So the other layer loses those who still work in both when $q$ shoots up, and
# their number depends on how the rounds happen to fall. `mfn.history` follows the two cascades at
# the foot and at the top of the most prominent rise in the figure.

# %%
reading.oscillation(results.panels())

# %% [markdown]
# ## How to read it

# %%
reading.say(map(reading.outcomes, results.panels()))
reading.say(map(reading.agreement, results.panels()))

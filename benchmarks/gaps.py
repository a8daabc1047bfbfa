"""How far the better of two allocations stays below the ceiling, for random loads and β."""

from itertools import product

import numpy as np

import mfn

_CASES = 25


def below_ceiling() -> None:
    for share, alike in product((2.4, 1, 0.5), (True, False)):
        gaps = np.array([_gap(np.random.default_rng(k), share, alike) for k in range(_CASES)])
        print(
            f"budget {share} of the load, β_A {'=' if alike else '≠'} β_B: "
            f"{np.sum(gaps > 0.01)} of {_CASES} gaps above 0.01, the largest {gaps.max():.3f}",
            flush=True,
        )


def _gap(rng: np.random.Generator, share: float, alike: bool) -> float:
    load, (a, b) = {layer: _law(rng) for layer in "AB"}, rng.random(2)
    beta = {"A": a, "B": a if alike else b}
    bare = mfn.Scenario.from_dict({"load": load, "free_space": {"A": 0, "B": 0}, "beta": beta})
    budget = share * sum(mfn.describe(bare)["mean_load"].values())
    both = bare.replace(
        free_space={"budget": budget},
        vary={"free_space.strategy": ["layer_weighted", "specialist"]},
    )
    alive = mfn.regimes(both).query("regime in ('dual', 'separate')")
    return mfn.describe(both)["ceiling"] - max(alive["p_to"], default=0)


def _law(rng: np.random.Generator) -> str:
    """One of the paper's families, with parameters in about its ranges."""
    low, width = rng.uniform(5, 150), rng.uniform(10, 200)
    laws = [
        f"U({low}, {low + width})",
        f"Par({low}, {rng.uniform(2, 5)})",
        f"Wei({low}, {width}, {0.4 * 15 ** rng.random()})",
    ]
    return laws[rng.integers(3)]

"""What the paper says about Figures 9 and 10."""

import math

from .checks import STEP, Claim, Outcome, Z, agrees, ends, near, onset, rising, together
from .evidence import Evidence

_LOADS = ("", ".par_uni", ".uni_wei")
_PANELS = "abcdef"
_SMALL = 0.1  # a relative lead that counts as small


def _free_space(e: Evidence, panel: str, *expected: float) -> Outcome:
    found = e.parameters(panel)["mean_free_space"]
    return together(near(f"S_{layer}", found[k], expected[k], 0.5) for k, layer in enumerate("AB"))


def _tolerance_factor(e: Evidence) -> Outcome:
    panel = e.parameters("c")
    return near("α", panel["mean_free_space"][0] / panel["mean_load"][0], 2.4, 0.05)


def _all_at_once(e: Evidence) -> Outcome:
    parts = []
    for panel, layer in ((panel, layer) for panel in "ab" for layer in "ab"):
        gap = e.critical(panel)[f"p_{layer}"] - onset(e.line(panel), f"n_{layer}")
        parts.append(near(f"({panel}) p_{layer} − first loss", gap, 0, STEP))
    return together([*parts, ends("(a) n_ab", e.line("a")["n_ab"], True)])


def _ranked(e: Evidence, lower: str, higher: str) -> Outcome:
    """In p*_AB, for all three loads, every panel of `lower` is below every panel of `higher`."""
    parts = []
    for load in _LOADS:
        below, above = ([e.critical(p + load)["p_ab"] for p in group] for group in (lower, higher))
        parts.append(
            rising({f"{load[1:] or 'wei_par'}: ({lower})": max(below), f"({higher})": min(above)})
        )
    return together(parts)


def _trade(e: Evidence) -> Outcome:
    orders = {"p_b": "ab", "p_a": "ba", "p_ab": "ba"}
    return together(
        rising({f"{column} ({p})": e.critical(p)[column] for p in order})
        for column, order in orders.items()
    )


def _leads(e: Evidence, measure: str) -> Outcome:
    parts = []
    for panel in _PANELS:
        table = e.robustness(panel)
        pair = table.loc[[table[measure].drop("local_risk").idxmax(), "local_risk"]]
        margin = Z * math.hypot(*pair[f"se_{measure}"])
        own = rising({f"({panel}) {name}": value for name, value in pair[measure].items()}, margin)
        parts.append(Outcome(own.measured, f"{Z} standard errors", own.held))
    return together(parts)


def _gain(e: Evidence, panel: str) -> float:
    p = e.robustness(panel)["p_ab"]
    return float(p["local_risk"] / p.drop("local_risk").max() - 1)


def _fifteen_percent(e: Evidence) -> Outcome:
    gains = [_gain(e, panel) for panel in _PANELS]
    held = [sum(abs(gain - 0.15) <= 0.05 for gain in gains) > 1, max(gains) <= 0.2]
    return Outcome(", ".join(f"{gain:.0%}" for gain in gains), "±5 points", held)


def _runner_up(e: Evidence) -> Outcome:
    second = [e.robustness(p)["p_ab"].nlargest(2).index[-1] == "layer_weighted" for p in _PANELS]
    return Outcome(f"second in {sum(second)} of 6", "most panels", [sum(second) > 3])


def _small_lead(e: Evidence) -> Outcome:
    thresholds = (e.robustness(panel)["p_ab"] for panel in _PANELS)
    leads = [p["layer_weighted"] / p["tolerance"] - 1 for p in thresholds]
    held = sum(lead < _SMALL for lead in leads) >= 3
    return Outcome(
        ", ".join(f"{lead:.0%}" for lead in leads), f"under {_SMALL:.0%} in half", [held]
    )


def _wider_on_scale_free(e: Evidence) -> Outcome:
    pairs = [(_gain(e, er), _gain(e, sf)) for er, sf in zip("abc", "def", strict=True)]
    measured = ", ".join(f"ER {er:.0%} and SF {sf:.0%}" for er, sf in pairs)
    return Outcome(measured, "most loads", [sum(sf > er for er, sf in pairs) > 1])


CLAIMS = {
    "fig09": [
        Claim(
            "agreement",
            "Simulated means lie on the recursion's lines.",
            "every marker",
            lambda e: together(agrees(e, panel) for panel in "abc"),
        ),
        Claim(
            "split",
            "The layer-weighted rule splits the budget unevenly.",
            "584 and 136",
            lambda e: _free_space(e, "a", 584, 136),
        ),
        Claim(
            "halves",
            "The equal rule gives each layer half.",
            "360 and 360",
            lambda e: _free_space(e, "b", 360, 360),
        ),
        Claim("alpha", "The budget fixes the tolerance factor.", "2.4", _tolerance_factor),
        Claim(
            "all-at-once",
            "With equal shares, a layer follows 1 − p until it fails whole.",
            "no loss before the collapse",
            _all_at_once,
        ),
        Claim(
            "aligned",
            "Layer-weighted: both layers collapse at one attack size.",
            "p_a = p_b",
            lambda e: near("p_a − p_b", e.critical("a")["p_a"] - e.critical("a")["p_b"], 0, STEP),
        ),
        Claim(
            "staggered",
            "Equal: one layer collapses before the other.",
            "p_a < p_b",
            lambda e: rising(e.critical("b")[["p_a", "p_b"]].to_dict()),
        ),
        Claim(
            "best",
            "Layer-weighted has the largest p*_AB, for each of three loads.",
            "(b), (c) < (a)",
            lambda e: _ranked(e, "bc", "a"),
        ),
        Claim(
            "trade",
            "Equal shares raise p*_B at the cost of p*_A and p*_AB.",
            "p_b up, p_a and p_ab down",
            _trade,
        ),
        Claim(
            "early",
            "Equal tolerance starts to lose nodes earliest.",
            "(c) < (b) < (a)",
            lambda e: rising({f"first loss ({p})": onset(e.line(p), "n_ab") for p in "cba"}),
        ),
        Claim(
            "worst",
            "Equal tolerance has the smallest p*_AB, for each of three loads.",
            "(c) < (a), (b)",
            lambda e: _ranked(e, "c", "ab"),
        ),
    ],
    "fig10": [
        Claim(
            "total-load",
            "The three settings have the same mean load.",
            "300",
            lambda e: together(
                near(f"({p}) load", sum(e.parameters(p)["mean_load"]), 300, 0.5) for p in "abc"
            ),
        ),
        Claim(
            "best-threshold",
            "Local-risk has the largest p*_AB in every setting.",
            "first of four",
            lambda e: _leads(e, "p_ab"),
        ),
        Claim(
            "best-size",
            "Local-risk has the largest area under n_AB in every setting.",
            "first of four",
            lambda e: _leads(e, "area"),
        ),
        Claim(
            "gain",
            "Its lead over the runner-up goes up to about 15%, in several settings.",
            "several near 15%, none far above",
            _fifteen_percent,
            "The paper understates the lead, on our reading of its graphs and of the local rule.",
        ),
        Claim("runner-up", "Layer-weighted is usually second.", "most panels", _runner_up),
        Claim(
            "small-lead",
            "Its lead over equal tolerance is often small.",
            "often under 10%",
            _small_lead,
        ),
        Claim(
            "scale-free",
            "Local-risk's lead is generally wider on scale-free graphs.",
            "most loads",
            _wider_on_scale_free,
        ),
    ],
}

"""What the paper says about Figures 9 and 10."""

import math

import pandas as pd

from .checks import (
    Claim,
    Outcome,
    close,
    ends,
    equal,
    in_cases,
    onset,
    panels_agree,
    printed,
    rising,
    together,
)
from .evidence import CRITICAL, SIZES, Evidence

_LOADS = ("", ".par_uni", ".uni_wei")
_PANELS = "abcdef"
_NAMES = {
    "local_risk": "local-risk",
    "layer_weighted": "layer-weighted",
    "equal": "equal",
    "tolerance": "equal tolerance",
}


def _free_space(e: Evidence, panel: str, *expected: str) -> Outcome:
    found = e.parameters(panel)["mean_free_space"]
    return together(printed(f"S_{layer}", found[k], expected[k]) for k, layer in enumerate("AB"))


def _tolerance_factor(e: Evidence) -> Outcome:
    panel = e.parameters("c")
    return printed("α", panel["mean_free_space"][0] / panel["mean_load"][0], "2.4")


def _thresholds(line: pd.DataFrame) -> pd.Series:
    """As far as a line tells, which is refined where it ends."""
    last = (line.index[line[size] > 0].max() for size in SIZES)
    return pd.Series(dict(zip(CRITICAL, last, strict=True)))


def _all_at_once(e: Evidence, *panels: str) -> Outcome:
    parts = []
    for panel in panels:
        line = e.line(panel)
        lead = max(_thresholds(line)[f"p_{layer}"] - onset(line, f"n_{layer}") for layer in "ab")
        parts += [equal(f"({panel}) collapse − first loss", lead), ends("n_ab", line["n_ab"], True)]
    return together(parts)


def _ranked(e: Evidence, lower: str, higher: str) -> Outcome:
    """In p*_AB, for all three loads, every panel of `lower` is below every panel of `higher`."""
    parts = []
    for load in _LOADS:
        below, above = ([e.critical(p + load)["p_ab"] for p in group] for group in (lower, higher))
        parts.append(
            rising({f"{load[1:] or 'wei_par'}: ({lower})": max(below), f"({higher})": min(above)})
        )
    return together(parts)


def _trade(e: Evidence, name: str, shifted: pd.Series, gains: str) -> Outcome:
    """Against the layer-weighted split, the threshold `gains` rises and the other two fall."""
    parts = []
    for column in ("p_a", "p_b", "p_ab"):
        pair = [(f"{column} ({name})", shifted[column]), (f"{column} (a)", e.critical("a")[column])]
        parts.append(rising(dict(reversed(pair) if column == gains else pair)))
    return together(parts)


def _priority(e: Evidence) -> Outcome:
    shifted = {layer: _thresholds(e.of("variants").line(f"to_{layer}")) for layer in "ab"}
    return together(_trade(e, f"more to {k.upper()}", at, f"p_{k}") for k, at in shifted.items())


def _ordered(e: Evidence, panel: str, measure: str, lower: str, higher: str) -> Outcome:
    pair = e.robustness(panel).loc[[lower, higher]]
    labels = f"({panel}) {_NAMES[lower]}", _NAMES[higher]
    return rising(dict(zip(labels, pair[measure], strict=True)), math.hypot(*pair[f"se_{measure}"]))


def _best_but(e: Evidence, panel: str, measure: str, *strategies: str) -> str:
    return str(e.robustness(panel)[measure].drop(list(strategies)).idxmax())


def _leads(e: Evidence, measure: str) -> Outcome:
    rivals = {panel: _best_but(e, panel, measure, "local_risk") for panel in _PANELS}
    outcome = together(_ordered(e, p, measure, rivals[p], "local_risk") for p in _PANELS)
    lost: dict[str, str] = {}
    for panel, rival in rivals.items():
        if all(_ordered(e, panel, measure, "local_risk", rival).held):
            lost[rival] = lost.get(rival, "") + panel
    for rival, panels in lost.items():
        where = "all three scale-free panels" if panels == "def" else f"({', '.join(panels)})"
        outcome = outcome.noting(f"Local-risk loses to {_NAMES[rival]} in {where} of Fig. 10.")
    return outcome


def _fifteen_percent(e: Evidence, panel: str) -> Outcome:
    """The lead reaches 15%, to one marker step. The paper sets it no upper limit."""
    p, step = e.robustness(panel)["p_ab"], e.marker_step(panel)
    best, second = p["local_risk"], p.drop("local_risk").max()
    held = bool(best > second and best + step >= 1.15 * second)
    return Outcome(f"({panel}) {best / second - 1:.0%}", f"read off: ±{step:g} in p", [held])


def _runner_up(e: Evidence, panel: str) -> Outcome:
    """Local-risk is set aside, so that this does not repeat the claim that it is the best."""
    third = _best_but(e, panel, "p_ab", "local_risk", "layer_weighted")
    return _ordered(e, panel, "p_ab", third, "layer_weighted")


def _small_lead(e: Evidence, panel: str) -> Outcome:
    p = e.robustness(panel)["p_ab"]
    return close(f"({panel}) p_ab", p["layer_weighted"], p["tolerance"])


def _wider_on_scale_free(e: Evidence, *panels: str) -> Outcome:
    leads, errors = {}, []
    for graph, panel in zip(("ER", "SF"), panels, strict=True):
        pair = e.robustness(panel).loc[[_best_but(e, panel, "p_ab", "local_risk"), "local_risk"]]
        leads[f"({panel}) {graph}"] = round(pair["p_ab"].diff().iloc[1], 4)
        errors += list(pair["se_p_ab"])
    return rising(leads, math.hypot(*errors))


CLAIMS = {
    "fig09": [
        Claim(
            "agreement",
            "Simulated means lie on the recursion's lines.",
            "every marker",
            lambda e: panels_agree(e, "abc"),
        ),
        Claim(
            "split",
            "The layer-weighted rule splits the budget unevenly.",
            "584 and 136",
            lambda e: _free_space(e, "a", "584", "136"),
        ),
        Claim(
            "halves",
            "The equal rule gives each layer half.",
            "360 and 360",
            lambda e: _free_space(e, "b", "360", "360"),
        ),
        Claim("alpha", "The budget fixes the tolerance factor.", "2.4", _tolerance_factor),
        Claim(
            "all-at-once",
            "With equal shares, a layer follows 1 − p until it fails whole.",
            "no loss before the collapse",
            lambda e: _all_at_once(e, "a", "b"),
        ),
        Claim(
            "all-at-once-other-loads",
            "It does so for the other two pairs of loads too.",
            "no loss before the collapse",
            lambda e: _all_at_once(
                e.of("variants"), "a_par_uni", "b_par_uni", "a_uni_wei", "b_uni_wei"
            ),
        ),
        Claim(
            "aligned",
            "Layer-weighted: both layers collapse at one attack size.",
            "p_a = p_b",
            lambda e: equal("p_a − p_b", e.critical("a")["p_a"] - e.critical("a")["p_b"]),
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
            lambda e: _trade(e, "b", e.critical("b"), "p_b"),
        ),
        Claim(
            "priority",
            "Moving budget to either layer raises its threshold, at the cost of the other two.",
            "one up, two down, in both directions",
            _priority,
            "The paper gives no amount. We move a tenth of the budget from the split of (a).",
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
                printed(f"({p}) load", sum(e.parameters(p)["mean_load"]), "300") for p in "abc"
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
            "Its lead over the runner-up reaches about 15% in several settings.",
            "15% or more in several",
            lambda e: in_cases("several", (_fifteen_percent(e, p) for p in _PANELS)),
            "The sentence sets no upper limit, and some of our leads are far larger.",
        ),
        Claim(
            "runner-up",
            "Layer-weighted is typically the best of the other three.",
            "most panels",
            lambda e: in_cases("most", (_runner_up(e, p) for p in _PANELS)),
        ),
        Claim(
            "small-lead",
            "Its lead over equal tolerance is often small.",
            "half of the panels",
            lambda e: in_cases("half", (_small_lead(e, p) for p in _PANELS)),
        ),
        Claim(
            "scale-free",
            "Local-risk's lead is generally wider on scale-free graphs.",
            "most loads",
            lambda e: in_cases("most", (_wider_on_scale_free(e, *p) for p in ("ad", "be", "cf"))),
        ),
    ],
}

"""What the paper says about Figures 4 to 6."""

import numpy as np
import pandas as pd

from .checks import (
    CLOSE,
    RISE,
    STEP,
    Claim,
    Outcome,
    Z,
    agrees,
    ends,
    has_no_jump,
    largest_rise,
    near,
    onset,
    rises,
    rising,
    together,
)
from .evidence import Evidence


def _three_groups(e: Evidence) -> Outcome:
    line = e.line("a")
    both = line["n_ab"]
    p = line.index[(both > 0) & (line["n_a"] > both + 1e-6) & (line["n_b"] > both + 1e-6)]
    return together([near("from p", p.min(), 0.18, 0.005 + STEP), near("to p", p.max(), 0.3, 0.05)])


def _simulated_rise(e: Evidence) -> Outcome:
    inset = e.simulation("b", "inset")
    low, high = (inset["n_a"] + sign * Z * inset["se_a"] for sign in (-1, 1))
    rise = float((low - high.cummin()).max())
    measured = f"simulated n_A rises by {rise:.3f} more than its errors allow"
    return together(
        [Outcome(measured, f"{Z} standard errors", [rise > 0]), agrees(e, "b", "inset")]
    )


def _weak_influence(e: Evidence) -> Outcome:
    band = e.plane().loc[:0.1]
    return near("lowest n_A", band.min(axis=None), 0.8, CLOSE)


def _sensitivity(e: Evidence) -> Outcome:
    spread = e.plane().max(axis=1) - e.plane().min(axis=1)
    ranges = {"β_B ≤ 0.1": spread.loc[:0.1].mean(), "β_B ≥ 0.5": spread.loc[0.5:].mean()}
    return rising({f"range over β_A at {name}": value for name, value in ranges.items()}, RISE)


def _darkest_corner(e: Evidence) -> Outcome:
    low, high = slice(0, 0.5), slice(0.5, 1)
    corners = [(high, high), (high, low), (low, high), (low, low)]
    strong, *others = (e.plane().loc[corner].mean(axis=None) for corner in corners)
    return rising({"mean n_A there": strong, "in the next quarter": min(others)}, RISE)


def _turns(rows: pd.DataFrame) -> float:
    """The mean number of times that a row changes between falling and rising."""
    steps = np.diff(rows.to_numpy())
    return float(np.mean([np.count_nonzero(np.diff(row[abs(row) > RISE] > 0)) for row in steps]))


def _bands(e: Evidence) -> Outcome:
    upper = e.plane().loc[0.5:]
    turns = {
        "turns at β_A ≥ 0.5": _turns(upper.loc[:, 0.5:]),
        "at β_A ≤ 0.5": _turns(upper.loc[:, :0.5]),
    }
    return rising(turns, 1)


def _not_monotone(e: Evidence) -> Outcome:
    both_ways = {"β_A": e.plane().T, "β_B": e.plane()}
    worst = {name: lines[lines.apply(largest_rise).idxmax()] for name, lines in both_ways.items()}
    each = together(rises(f"along {name}, n_A", curve) for name, curve in worst.items())
    return Outcome(each.measured, each.tolerance, [any(each.held)])


CLAIMS = {
    "fig04": [
        Claim(
            "agreement",
            "Simulated means lie on the recursion's lines.",
            "every marker",
            lambda e: together(agrees(e, panel) for panel in "ab"),
        ),
        Claim(
            "a-onset",
            "(a) Layer A first loses more than the attacked nodes near p = 0.09.",
            "0.09",
            lambda e: near("p", onset(e.line("a"), "n_a"), 0.09, 0.005 + STEP),
            "The lightest nodes of A give way earlier, and that is already a jump.",
        ),
        Claim(
            "b-onset",
            "(a) Layer B stays on 1 − p until about p = 0.18.",
            "0.18",
            lambda e: near("p", onset(e.line("a"), "n_b"), 0.18, 0.005 + STEP),
            "B leaves the line earlier, but gently, so a plot shows it late.",
        ),
        Claim(
            "three-groups",
            "(a) A-only, B-only and dual nodes coexist over a range of attacks.",
            "0.18 to 0.3",
            _three_groups,
            "The range begins where B leaves 1 − p, which is earlier than stated.",
        ),
        Claim(
            "layers-jump",
            "(a) Each layer ends in a jump.",
            "two jumps",
            lambda e: together(ends(n, e.line("a")[n], True) for n in ("n_a", "n_b")),
        ),
        Claim(
            "dual-continuous",
            "(a) n_AB declines without a jump.",
            "no jump",
            lambda e: together(
                [ends("n_ab", e.line("a")["n_ab"], False), has_no_jump("n_ab", e.line("a")["n_ab"])]
            ),
            "Only its last approach to zero is continuous; it jumps when A starts to fail.",
        ),
        Claim(
            "b-fragile",
            "(b) Layer B collapses before layer A.",
            "p_b < p_a",
            lambda e: rising(e.critical("b")[["p_b", "p_a"]].to_dict()),
        ),
        Claim(
            "a-recovers",
            "(b) With B gone, a larger attack can leave more of A.",
            "n_a rises",
            lambda e: rises("n_a", e.line("b").query("n_b == 0")["n_a"]),
        ),
        Claim(
            "both-oscillate",
            "(b) Both n_A and n_AB oscillate.",
            "both rise somewhere",
            lambda e: together(rises(n, e.line("b")[n]) for n in ("n_a", "n_ab")),
            "n_AB is zero from B's collapse on, which is where the oscillation begins.",
        ),
        Claim(
            "inset",
            "(b) Simulation on a finer grid shows the oscillation too.",
            "a significant rise, on the line",
            _simulated_rise,
        ),
    ],
    "fig05": [
        Claim(
            "agreement",
            "Simulated means lie on the recursion's lines.",
            "every marker",
            lambda e: together(agrees(e, panel) for panel in "abc"),
            "In (b), p = 0.28 lies next to a corner of n_A, which a finite N rounds off.",
        ),
        Claim(
            "uncoupled",
            "With β_B = 0, n_A never rises.",
            "no rise",
            lambda e: rises("n_a", e.line("a")["n_a"], False),
        ),
        Claim(
            "coupled",
            "With β_B = 0.25 and 0.5, n_A is not monotone.",
            "a rise in both",
            lambda e: together(rises(f"({p}) n_a", e.line(p)["n_a"]) for p in "bc"),
        ),
        Claim(
            "amplitude",
            "The oscillation grows from β_B = 0.25 to 0.5.",
            "(b) < (c)",
            lambda e: rising(
                {f"largest rise ({p})": largest_rise(e.line(p)["n_a"]) for p in "bc"}, RISE
            ),
        ),
        Claim(
            "threshold",
            "A's critical attack size falls from β_B = 0.25 to 0.5.",
            "(c) < (b)",
            lambda e: rising({f"p_a ({p})": e.critical(p)["p_a"] for p in "cb"}),
        ),
    ],
    "fig06": [
        Claim(
            "weak",
            "Up to β_B = 0.1, layer A stays close to 1 − p whatever β_A is.",
            "0.8",
            _weak_influence,
        ),
        Claim(
            "sensitivity",
            "β_A matters more when β_B is large.",
            "a wider range of n_A",
            _sensitivity,
        ),
        Claim(
            "corner",
            "A loses most where both factors are large.",
            "the upper right quarter is lowest",
            _darkest_corner,
        ),
        Claim(
            "not-monotone",
            "Stronger influence does not always leave less of A.",
            "a rise along β_A or β_B",
            _not_monotone,
        ),
        Claim(
            "bands",
            "At large β_B, bands alternate more narrowly where β_A is small.",
            "more turns on the left",
            _bands,
        ),
    ],
}

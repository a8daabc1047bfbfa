"""What the paper says about Figures 4 to 6."""

import math

import numpy as np

from .checks import (
    VISIBLE,
    Claim,
    Outcome,
    agrees,
    close,
    ends,
    has_no_jump,
    largest_rise,
    onset,
    oscillates,
    panels_agree,
    read_off,
    recoveries,
    rises,
    rising,
    together,
)
from .evidence import Evidence


def _onset(e: Evidence, column: str, expected: float) -> Outcome:
    return read_off("p", onset(e.line("a"), column), expected, e.marker_step("a"))


def _three_groups(e: Evidence) -> Outcome:
    line, step = e.line("a"), e.marker_step("a")
    both = line["n_ab"]
    p = line.index[(both > 0) & (line["n_a"] > both + 1e-6) & (line["n_b"] > both + 1e-6)]
    return together([read_off("from p", p.min(), 0.18, step), read_off("to p", p.max(), 0.3, step)])


def _inset(e: Evidence) -> Outcome:
    """Each rise of the line that spans two marker steps is simulated too, and without a shift."""
    line, markers = e.line("b"), e.simulation("b", "inset")
    spans = (markers.loc[low:high] for low, high in recoveries(line["n_a"]))
    resolved = [span for span in spans if len(span) > 2]
    if len(resolved) < 2:
        return Outcome(f"the line has {len(resolved)} rises there", "at least two", [False])
    seen = together(
        rising({f"n_a({p:g})": n for p, n in tips["n_a"].items()}, math.hypot(*tips["se_a"]))
        for tips in (span.iloc[[0, -1]] for span in resolved)
    )
    start = resolved[0].index[0]
    on_line = agrees(f"from p = {start:g},", line, markers.loc[start:], math.inf)
    return together([seen, Outcome(on_line.measured, on_line.tolerance, on_line.held)]).noting(
        f"Below p = {start:g} the line rises within less than two marker steps."
    )


def _timing(e: Evidence) -> Outcome:
    """n_A peaks just where B's collapse takes a round less, to one step of the grid."""
    history = e.of("timing").history("a")
    final = history.groupby("p")["n_a"].last()
    rounds = history[history["n_b"] == 0].groupby("p")["round"].min().reindex(final.index)
    sooner = np.flatnonzero(rounds.diff() < 0)
    peaks = final.index.get_indexer([peak for _, peak in recoveries(final)])
    matched = np.isin(np.subtract.outer(sooner, peaks), (0, 1))
    measured = (
        f"{matched.any(axis=0).sum()} of {len(peaks)} recoveries end where B goes a round sooner, "
        f"and {matched.any(axis=1).sum()} of {len(sooner)} such places end one "
        f"(from {rounds.iloc[0]:g} rounds to {rounds.iloc[-1]:g})"
    )
    held = [bool(matched.size and matched.any(axis=axis).all()) for axis in (0, 1)]
    return Outcome(measured, f"visible: over {VISIBLE}; read off: one step in p", held)


def _joint_is_monotone(e: Evidence) -> Outcome:
    return together(
        rises(f"Fig. {name}, joint: n_a", e.of("variants").line(f"joint_{name}")["n_a"], False)
        for name in ("4b", "5b", "5c")
    )


def _sensitivity(e: Evidence) -> Outcome:
    spread = e.plane().max(axis=1) - e.plane().min(axis=1)
    ranges = {"β_B ≤ 0.1": spread.loc[:0.1].mean(), "β_B ≥ 0.5": spread.loc[0.5:].mean()}
    return rising({f"range over β_A at {name}": value for name, value in ranges.items()})


def _darkest_corner(e: Evidence) -> Outcome:
    plane, low, high = e.plane(), slice(0, 0.5), slice(0.5, 1)
    corners = [(high, high), (high, low), (low, high), (low, low)]
    strong, *others = (plane.loc[corner].mean(axis=None) for corner in corners)
    darkest = plane <= np.quantile(plane, 0.1)
    share = darkest.loc[high, high].to_numpy().sum() / darkest.to_numpy().sum()
    parts = [
        rising({"mean n_A there": strong, "in the next quarter": min(others)}),
        Outcome(f"it has {share:.0%} of the darkest tenth", "how many: most", [share > 0.5]),
    ]
    beta_b, beta_a = plane.stack().idxmin()
    return together(parts).noting(f"The darkest point is at β_A = {beta_a:g}, β_B = {beta_b:g}.")


def _bands(e: Evidence) -> Outcome:
    upper = e.plane().loc[0.5:]
    right, left = (
        np.mean([len(recoveries(row)) for _, row in half.iterrows()])
        for half in (upper.loc[:, 0.5:], upper.loc[:, :0.5])
    )
    return Outcome(
        f"{left:.1f} bands in a row at β_A ≤ 0.5, and {right:.1f} beyond",
        f"visible: over {VISIBLE}, at least twice",
        [bool(left >= 2 and left > right)],
    )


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
            lambda e: panels_agree(e, "ab"),
        ),
        Claim(
            "wider-agreement",
            "They agree for other loads and free spaces too, and for unequal β.",
            "every marker",
            lambda e: panels_agree(e.of("validation"), "abcdef"),
            "The paper does not list these settings. Ours put each family of loads in each layer, "
            "with free space both independent and proportional.",
        ),
        Claim(
            "a-onset",
            "(a) Layer A first loses more than the attacked nodes near p = 0.09.",
            "0.09",
            lambda e: _onset(e, "n_a", 0.09),
            "The onset is a jump, which markers show at the first grid point past it.",
        ),
        Claim(
            "b-onset",
            "(a) Layer B stays on 1 − p until about p = 0.18.",
            "0.18",
            lambda e: _onset(e, "n_b", 0.18),
            "B leaves the line gently, so a plot shows it late.",
        ),
        Claim(
            "three-groups",
            "(a) A-only, B-only and dual nodes coexist over a range of attacks.",
            "0.18 to 0.3",
            _three_groups,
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
            "both rise repeatedly",
            lambda e: together(oscillates(n, e.line("b")[n]) for n in ("n_a", "n_ab")),
            "n_AB is zero from B's collapse on, which is where the oscillation begins.",
        ),
        Claim(
            "inset",
            "(b) Simulation on a finer grid shows the oscillation too.",
            "each rise of the line",
            _inset,
        ),
        Claim(
            "timing",
            "(b) A recovers because B collapses in fewer rounds.",
            "a recovery for each round saved",
            _timing,
        ),
        Claim(
            "joint-monotone",
            "Under joint functionality the oscillations are absent.",
            "no rise",
            _joint_is_monotone,
        ),
    ],
    "fig05": [
        Claim(
            "agreement",
            "Simulated means lie on the recursion's lines.",
            "every marker",
            lambda e: panels_agree(e, "abc"),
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
            lambda e: rising({f"largest rise ({p})": largest_rise(e.line(p)["n_a"]) for p in "bc"}),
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
            lambda e: close("lowest n_A", e.plane().loc[:0.1].min(axis=None), 0.8),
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
            "more bands on the left",
            _bands,
        ),
    ],
}

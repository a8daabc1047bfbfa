"""What the paper says about Figures 7 and 8."""

from .checks import (
    CLOSE,
    VISIBLE,
    Claim,
    Outcome,
    above,
    ends,
    equal,
    has_no_jump,
    read_off,
    rising,
    together,
    trend,
)
from .evidence import REGIMES, Evidence


def _outcomes(e: Evidence, model: str, expected: set[str]) -> Outcome:
    spans = e.regimes("a", model)
    found = set(spans["regime"][spans["p_to"] - spans["p_from"] > VISIBLE])
    return Outcome(", ".join(sorted(found)), f"visible: over {VISIBLE}", [found == expected])


def _order(e: Evidence, beta: float, *columns: str) -> Outcome:
    return rising(e.critical("a", beta)[list(columns)].to_dict())


def _weak_order(e: Evidence) -> Outcome:
    at = e.critical("a", 0.1)
    return together([equal("p_b − p_ab", at["p_b"] - at["p_ab"]), _order(e, 0.1, "p_b", "p_a")])


def _b_gradual(e: Evidence) -> Outcome:
    outcome = ends("n_b at β = 1", e.line("a", 1)["n_b"], False)
    weak, strong = (has_no_jump("n_A", e.line("a", b).query("n_a > 0")["n_a"]) for b in (0.1, 1))
    if all(outcome.held) or all(weak.held) or not all(strong.held):
        return outcome
    return outcome.noting(
        f"The sentence does fit n_A, so its label may be swapped: at β = 0.1, {weak.measured}, "
        "and at β = 1 it declines smoothly until A collapses."
    )


def _beats_joint(e: Evidence) -> Outcome:
    return above(e.boundaries("a").eval("p_ab - p_joint"))


def _overlaps(e: Evidence) -> Outcome:
    at = e.boundaries("b")
    with_a, with_b, near = at["p_a"] - at["p_ab"], at["p_b"] - at["p_ab"], CLOSE * at["p_ab"]
    cases = {
        "p_ab = p_b alone": (with_b <= VISIBLE) & (with_a > near),
        "p_ab = p_a alone": (with_a <= VISIBLE) & (with_b > near),
        "all three": (with_a <= near) & (with_b <= near),
    }
    measured = ", ".join(f"{name} at {where.sum()} values of β" for name, where in cases.items())
    tolerance = f"visible: ±{VISIBLE}; close: ±{CLOSE:.0%}"
    return Outcome(measured, tolerance, [bool(where.sum() > 1) for where in cases.values()])


def _smaller_gain(e: Evidence) -> Outcome:
    gain = {p: e.boundaries(p).eval("p_ab - p_joint").mean() for p in "ab"}
    return rising({"mean gain in (b)": gain["b"], "half that in (a)": gain["a"] / 2})


def _shrinks_and_grows(e: Evidence) -> Outcome:
    at = e.boundaries("b")
    edge, width = at["p_a"], at["p_a"] - at["p_b"]
    outcome = together(
        rising({f"p_a({beta:g})": edge[beta] for beta in (edge.idxmin(), end)})
        for end in edge.index[[0, -1]]
    )
    return outcome.noting(
        "We judge the region's edge p*_A, the range of attacks that A survives. Its width does not "
        f"shrink: it opens at β = {width.index[width > VISIBLE].min():g}, after a B-only region "
        "has closed, and then grows."
    )


CLAIMS = {
    "fig07": [
        Claim(
            "five-regimes",
            "All five outcomes occur.",
            "five",
            lambda e: _outcomes(e, "configured", set(REGIMES)),
        ),
        Claim(
            "order-weak",
            "At β = 0.1, dual survival ends with layer B, and A lasts longer.",
            "p_ab = p_b < p_a",
            _weak_order,
        ),
        Claim(
            "order-medium",
            "At β = 0.6, dual survival ends first, then B, then A.",
            "p_ab < p_b < p_a",
            lambda e: _order(e, 0.6, "p_ab", "p_b", "p_a"),
        ),
        Claim(
            "order-strong",
            "At β = 1, dual survival ends first, then A, then B.",
            "p_ab < p_a < p_b",
            lambda e: _order(e, 1, "p_ab", "p_a", "p_b"),
        ),
        Claim(
            "a-weakens",
            "Layer A's threshold falls as β grows.",
            "falling",
            lambda e: trend("p_a", e.boundaries("a")["p_a"], -1),
        ),
        Claim(
            "b-strengthens",
            "Layer B's threshold rises as β grows.",
            "rising",
            lambda e: trend("p_b", e.boundaries("a")["p_b"], 1),
        ),
        Claim(
            "abrupt",
            "At β = 0.1, n_AB and n_B both end in a jump.",
            "two jumps",
            lambda e: together(ends(n, e.line("a", 0.1)[n], True) for n in ("n_ab", "n_b")),
        ),
        Claim(
            "b-drop",
            "At small β, layer B drops at about p = 0.2.",
            "0.2",
            lambda e: read_off("p_b", e.critical("a", 0.1)["p_b"], 0.2, e.marker_step("a")),
        ),
        Claim(
            "dual-gradual",
            "At larger β, n_AB reaches zero continuously.",
            "no final jump",
            lambda e: together(
                ends(f"n_ab at β = {b}", e.line("a", b)["n_ab"], False) for b in (0.6, 1)
            ),
        ),
        Claim(
            "b-gradual",
            "At large β, n_B reaches zero continuously too.",
            "no final jump",
            _b_gradual,
            "B's survivors must hold the layer's whole load, which a few cannot.",
        ),
        Claim(
            "joint-outcomes",
            "Joint functionality has only two outcomes.",
            "collapse, dual",
            lambda e: _outcomes(e, "joint", {"dual", "collapse"}),
        ),
        Claim(
            "beats-joint",
            "Dual survival lasts longer than under joint functionality.",
            "p_ab > p_joint",
            _beats_joint,
        ),
    ],
    "fig08": [
        Claim(
            "a-overlap",
            "(a) Dual survival ends together with layer B.",
            "p_ab = p_b",
            lambda e: equal("largest gap", e.boundaries("a").eval("p_b - p_ab").max()),
        ),
        Claim(
            "a-beats-joint",
            "(a) Dual survival lasts longer than under joint functionality.",
            "p_ab > p_joint",
            _beats_joint,
        ),
        Claim(
            "b-overlaps",
            "(b) p*_AB meets p*_B, p*_A, or both, in different ranges of β.",
            "three ranges",
            _overlaps,
        ),
        Claim(
            "b-small-gain",
            "(b) The gain over joint functionality is not comparable to (a).",
            "less than half",
            _smaller_gain,
        ),
        Claim(
            "b-reversal",
            "(b) As β grows, the A-only region first recedes, then advances.",
            "p_a falls, then rises",
            _shrinks_and_grows,
        ),
    ],
}

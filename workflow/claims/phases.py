"""What the paper says about Figures 7 and 8."""

from mfn._model.regimes import REGIMES

from .checks import STEP, Claim, Outcome, ends, everywhere, near, rising, together
from .evidence import Evidence

_NEARLY = 0.01  # for thresholds that are said to nearly coincide


def _outcomes(e: Evidence, model: str, expected: set[str]) -> Outcome:
    spans = e.regimes("a", model)
    found = set(spans["regime"][spans["p_to"] - spans["p_from"] > STEP])
    return Outcome(", ".join(sorted(found)), f"wider than {STEP} in p", [found == expected])


def _order(e: Evidence, beta: float, *columns: str) -> Outcome:
    return rising(e.critical("a", beta)[list(columns)].to_dict())


def _weak_order(e: Evidence) -> Outcome:
    at = e.critical("a", 0.1)
    return together(
        [near("p_b − p_ab", at["p_b"] - at["p_ab"], 0, STEP), _order(e, 0.1, "p_b", "p_a")]
    )


def _trend(e: Evidence, column: str, sign: int) -> Outcome:
    """The ends differ in the stated direction, and no stretch runs the other way."""
    curve = e.boundaries("a")[column]
    signed = sign * curve
    first_last = {f"{column}({beta:g})": curve[beta] for beta in curve.index[[0, -1]][::sign]}
    reversal = near("largest reversal", (signed.cummax() - signed).max(), 0, STEP)
    return together([rising(first_last), reversal])


def _beats_joint(e: Evidence) -> Outcome:
    at = e.boundaries("a")
    return everywhere(
        "values of β", at["p_ab"] > at["p_joint"] + STEP, f"apart by more than {STEP}"
    )


def _overlaps(e: Evidence) -> Outcome:
    at = e.boundaries("b")
    with_a, with_b = at["p_a"] - at["p_ab"], at["p_b"] - at["p_ab"]
    cases = {
        "p_ab = p_b alone": (with_b <= STEP) & (with_a > _NEARLY),
        "p_ab = p_a alone": (with_a <= STEP) & (with_b > _NEARLY),
        "all three": (with_a <= _NEARLY) & (with_b <= _NEARLY),
    }
    measured = ", ".join(f"{name} at {where.sum()} values of β" for name, where in cases.items())
    tolerance = f"equal within {STEP}, nearly equal within {_NEARLY}"
    return Outcome(measured, tolerance, [bool(where.sum() > 1) for where in cases.values()])


def _smaller_gain(e: Evidence) -> Outcome:
    gain = {p: (e.boundaries(p)["p_ab"] - e.boundaries(p)["p_joint"]).mean() for p in "ab"}
    return rising({"mean gain in (b)": gain["b"], "half that in (a)": gain["a"] / 2})


def _shrinks_and_grows(e: Evidence) -> Outcome:
    at = e.boundaries("b")
    width = (at["p_a"] - at["p_b"]).clip(lower=0)
    first, narrowest, last = (
        {f"width at β = {beta:g}": width[beta]}
        for beta in (width.index[0], width.idxmin(), width.index[-1])
    )
    distinct = width.idxmin() not in width.index[[0, -1]]
    both = together([rising(narrowest | first), rising(narrowest | last)])
    return both if distinct else Outcome(both.measured, both.tolerance, [False])


CLAIMS = {
    "fig07": [
        Claim(
            "five-regimes",
            "All five outcomes occur.",
            "five",
            lambda e: _outcomes(e, "configured", set(REGIMES.values())),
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
            lambda e: _trend(e, "p_a", -1),
            "It falls overall, but not at every step.",
        ),
        Claim(
            "b-strengthens",
            "Layer B's threshold rises as β grows.",
            "rising",
            lambda e: _trend(e, "p_b", 1),
            "It rises overall, but not at every step.",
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
            lambda e: near("p_b", e.critical("a", 0.1)["p_b"], 0.2, 0.05 + STEP),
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
            lambda e: ends("n_b at β = 1", e.line("a", 1)["n_b"], False),
            "The jump shrinks with β but stays: a layer's survivors must hold its whole load.",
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
            lambda e: near("largest gap", e.boundaries("a").eval("p_b - p_ab").max(), 0, STEP),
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
            "(b) The A-only region first narrows with β, then widens.",
            "narrowest inside the range",
            _shrinks_and_grows,
        ),
    ],
}

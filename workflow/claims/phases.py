"""What the paper says about Figures 7 and 8."""

from .checks import STEP, Claim, Outcome, ends, everywhere, near, rising, together
from .evidence import REGIMES, Evidence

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
    at, parts = e.boundaries("b"), []
    region = at["p_a"] - at["p_b"]
    for name, curve in {"p_a": at["p_a"], "the width": region[region > STEP]}.items():
        least, ends_at = curve.min(), curve.iloc[[0, -1]].tolist()
        measured = (
            f"{name} goes from {ends_at[0]:.3f} to {ends_at[1]:.3f}, its least is {least:.3f}"
        )
        parts.append(Outcome(measured, f"apart by more than {STEP}", [min(ends_at) > least + STEP]))
    return together(parts)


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
            lambda e: _trend(e, "p_a", -1),
        ),
        Claim(
            "b-strengthens",
            "Layer B's threshold rises as β grows.",
            "rising",
            lambda e: _trend(e, "p_b", 1),
            "It dips a little at small β before it rises.",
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
            "The jump stays: the survivors must hold the layer's whole load, which a few cannot.",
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
            "At β = 0 the two thresholds are equal.",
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
            "(b) As β grows, p*_A and the A-only region first shrink, then grow.",
            "each is least inside the range",
            _shrinks_and_grows,
            "The region's edge p*_A does turn back, but p*_B falls faster, so it only widens.",
        ),
    ],
}

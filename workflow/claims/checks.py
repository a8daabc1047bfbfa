"""The kinds of check, and their tolerances. None of them depends on a result.

- A value that the paper prints is good to half of its last digit, plus one step of our grid.
- Lines are refined to steps of 1.6e-5 where they are steep, so a fall of JUMP within one step is
  a discontinuity. A square-root singularity falls by about 0.004 there.
- Simulation may be Z standard errors off. Among the 1,000 markers, chance alone stays within that.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .evidence import ERRORS, SIZES, Evidence

STEP = 1e-3  # of the recursion's lines and scans
JUMP = 0.02
RISE = 1e-4  # a hundred times the recursion's accuracy
CLOSE = 0.05  # for "close to" and "limited", in final size
Z = 4


@dataclass(frozen=True)
class Outcome:
    measured: str
    tolerance: str
    held: list[bool]  # for each part of the claim

    @property
    def verdict(self) -> str:
        return "reproduced" if all(self.held) else "partly" if any(self.held) else "differs"


@dataclass(frozen=True)
class Claim:
    id: str
    claim: str
    expected: str
    check: Callable[[Evidence], Outcome]
    why: str = ""  # shown if the claim does not hold


def together(outcomes: Iterable[Outcome]) -> Outcome:
    parts = list(outcomes)
    return Outcome(
        "; ".join(part.measured for part in parts),
        "; ".join(dict.fromkeys(term for part in parts for term in part.tolerance.split("; "))),
        [held for part in parts for held in part.held],
    )


def near(name: str, value: float, expected: float, tolerance: float) -> Outcome:
    return Outcome(
        f"{name} = {value:.4g}", f"±{tolerance:.2g}", [abs(value - expected) <= tolerance]
    )


def rising(values: Mapping[str, float], margin: float = STEP) -> Outcome:
    """Each value exceeds the one before it by more than `margin`."""
    held = all(high - low > margin for low, high in itertools.pairwise(values.values()))
    measured = ", ".join(f"{name} = {value:.4g}" for name, value in values.items())
    return Outcome(measured, f"apart by more than {margin:.2g}", [held])


def everywhere(where: str, holds: Iterable[bool], tolerance: str) -> Outcome:
    held = [bool(each) for each in holds]
    return Outcome(f"holds at {sum(held)} of {len(held)} {where}", tolerance, held)


def ends(name: str, curve: pd.Series, abruptly: bool) -> Outcome:
    last = float(curve[curve > 0].iloc[-1]) if (curve > 0).any() else math.nan
    held = curve.iloc[-1] == 0 and (last > JUMP if abruptly else last <= JUMP)
    return Outcome(f"{name} reaches 0 from {last:.3f}", f"a jump exceeds {JUMP}", [bool(held)])


def has_no_jump(name: str, curve: pd.Series) -> Outcome:
    fall = -curve.diff()
    measured = f"{name} falls by at most {fall.max():.3f} at once, at p = {fall.idxmax():.3f}"
    return Outcome(measured, f"a jump exceeds {JUMP}", [bool(fall.max() <= JUMP)])


def largest_rise(curve: pd.Series) -> float:
    return float((curve - curve.cummin()).max())


def rises(name: str, curve: pd.Series, expected: bool = True) -> Outcome:
    rise = largest_rise(curve)
    return Outcome(
        f"{name} rises by up to {rise:.3f}", f"a rise exceeds {RISE}", [(rise > RISE) == expected]
    )


def onset(line: pd.DataFrame, column: str) -> float:
    """The first attack size at which more than the attacked nodes are lost."""
    return float(line.index[line[column] < 1 - line.index - 1e-6].min())


def off_the_line(line: pd.DataFrame, markers: pd.DataFrame, nodes: int, z: float) -> pd.DataFrame:
    """By how much each marker exceeds its allowance; positive means that it is off.

    In a finite system the sample mean of the load acts like a shift of p by about 1/√N. Within
    three such shifts of a jump or an onset, runs fall on either side, so a marker may lie anywhere
    in the range that the line covers there. Elsewhere it must meet the line's own value.
    """
    reach, sizes = 3 / math.sqrt(nodes), list(SIZES)
    excess = []
    for p, marker in markers.iterrows():
        nearby = line.loc[p - reach : p + reach, sizes]
        value = low = high = np.array([np.interp(p, line.index, line[size]) for size in sizes])
        lost = nearby.lt(1 - nearby.index - 1e-6, axis=0)
        steep = (nearby.max() - nearby.min()).max() > JUMP + 2 * reach
        if (
            steep
            or (lost.any() & ~lost.all()).any()
            or ((nearby > 0).any() & (nearby == 0).any()).any()
        ):
            low, high = np.minimum(value, nearby.min()), np.maximum(value, nearby.max())
        mean, error = marker[sizes].to_numpy(float), marker[list(ERRORS)].to_numpy(float)
        excess.append(np.maximum(low - mean, mean - high) - z * error - 1 / nodes)
    return pd.DataFrame(np.array(excess), markers.index, sizes)


def agrees(evidence: Evidence, panel: str, series: str = "main") -> Outcome:
    line, markers = evidence.line(panel), evidence.simulation(panel, series)
    within = (off_the_line(line, markers, evidence.parameters(panel)["nodes"], Z) <= 0).to_numpy()
    tolerance = f"{Z} standard errors; near a jump, the line's range within 3/√N in p"
    return Outcome(
        f"({panel}) {within.sum()} of {within.size} markers", tolerance, [bool(within.all())]
    )

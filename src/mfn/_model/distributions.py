"""The distributions of load and free space, in the notation of the paper's captions."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

Family = Literal["constant", "U", "Par", "Wei"]


def _shortest(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


@dataclass(frozen=True)
class Distribution:
    """One of four families. The first parameter is always the smallest possible value.

    - constant (c)
    - U(a, b): uniform on [a, b]
    - Par(m, b): P[X > x] = (m / x)^b
    - Wei(m, λ, k): P[X > x] = exp(−((x − m) / λ)^k)
    """

    family: Family
    parameters: tuple[float, ...]

    def __str__(self) -> str:
        listed = ", ".join(map(_shortest, self.parameters))
        return listed if self.family == "constant" else f"{self.family}({listed})"

    def mean(self) -> float:
        low, *rest = self.parameters
        match self.family:
            case "constant":
                return low
            case "U":
                return (low + rest[0]) / 2
            case "Par":
                return low * rest[0] / (rest[0] - 1)
            case "Wei":
                return low + rest[0] * math.gamma(1 + 1 / rest[1])

    def fill(self, out: np.ndarray, rng: np.random.Generator) -> None:
        """Overwrite `out` with independent samples."""
        low, *rest = self.parameters
        match self.family:
            case "constant":
                out[:] = low
            case "U":
                rng.random(out=out)
                out *= rest[0] - low
                out += low
            case "Par":
                rng.standard_exponential(out=out)
                out *= 1 / rest[0]
                np.exp(out, out=out)
                out *= low
            case "Wei":
                rng.standard_exponential(out=out)
                out **= 1 / rest[1]
                out *= rest[0]
                out += low


def constant(value: float) -> Distribution:
    return Distribution("constant", (float(value),))


@dataclass(frozen=True)
class Proportional:
    """Free space S = α·L, node by node."""

    alpha: float

    def __str__(self) -> str:
        return f"{_shortest(self.alpha)} * L"

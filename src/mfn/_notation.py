"""Distributions as the paper's captions write them. Faults are `ValueError`s."""

import re
import unicodedata

from mfn_files import limits
from mfn_files.entry import suggestion
from mfn_files.numbers import number
from mfn_files.text import quoted

from ._model.distributions import Distribution, Family, Proportional, constant

_NAMES: dict[str, Family] = {
    "U": "U",
    "Uni": "U",
    "Uniform": "U",
    "Par": "Par",
    "Pareto": "Par",
    "Wei": "Wei",
    "Weibull": "Wei",
}
_PARAMETERS = {"U": "min, max", "Par": "min, shape", "Wei": "min, scale, shape"}
_SMALLEST_SHAPE = 0.05  # below it, nodes too rare for the recursion to count carry the load


def distribution(text: str) -> Distribution:
    call = re.fullmatch(r"(\w+) ?\((.*)\)", " ".join(text.split()))
    if not call:
        if re.match(r"[^\W\d]", text) or text.endswith("L"):
            forms = ", ".join(f"{name}({listed})" for name, listed in _PARAMETERS.items())
            raise ValueError(f"{quoted(text)} is not a number, nor one of {forms}")
        return constant(_amount(text))
    family = _NAMES.get(unicodedata.normalize("NFKC", call[1]).capitalize())
    if family is None:
        raise ValueError(f"unknown distribution {quoted(call[1])}; {suggestion(call[1], _NAMES)}")
    count = len(_PARAMETERS[family].split())
    for separator in (";", ", ", ","):  # the first two leave room for decimal commas
        if len(parts := call[2].split(separator)) == count:
            return _checked(family, [_amount(part.strip()) for part in parts])
    raise ValueError(f"{quoted(text)} needs {count} numbers: {family}({_PARAMETERS[family]})")


def free_space(text: str, layer: str) -> Distribution | Proportional:
    """A distribution, or a multiple of the node's load: 3 * L, 3L, L * 3 or 3 L_A."""
    compact = " ".join(re.sub("[×·x]", "*", text).split())
    load = r"L(?:_?(?P<layer>[AB]))?"
    multiple = re.fullmatch(rf"(?P<alpha>[^*()A-DF-Z]*?) ?\*? ?{load}", compact, re.IGNORECASE)
    multiple = multiple or re.fullmatch(rf"{load} ?\* ?(?P<alpha>.+)", compact, re.IGNORECASE)
    if not multiple:
        return distribution(text)
    if (multiple["layer"] or layer).upper() != layer:
        raise ValueError(f"free space in layer {layer} can be a multiple of that layer's load only")
    return Proportional(_amount(multiple["alpha"] or "1"))


def _amount(text: str) -> float:
    value = number(text)
    if value < 0:
        raise ValueError(f"{quoted(text)} is negative")
    if value > limits.LARGEST or 0 < value < 1 / limits.LARGEST:
        raise ValueError(f"{quoted(text)} is outside {1 / limits.LARGEST:g} to {limits.LARGEST:g}")
    return value


def _checked(family: Family, values: list[float]) -> Distribution:
    result = Distribution(family, tuple(values))
    low, second, last = values[0], values[1], values[-1]
    if family == "U" and second == low:
        return constant(low)
    if family == "U" and second < low:
        raise ValueError(f"the bounds of {result} are reversed")
    if family == "Par" and low == 0:
        raise ValueError(f"the minimum of {result} must be positive")
    if family == "Par" and last <= 1:
        raise ValueError(f"{result} has no mean; its shape must be above 1")
    if family == "Wei" and (second == 0 or last < _SMALLEST_SHAPE):
        raise ValueError(
            f"{result} needs a positive scale and a shape of {_SMALLEST_SHAPE} or more"
        )
    return result

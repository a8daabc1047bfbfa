"""Overload cascades in two-layer flow networks with partial functionality.

An independent implementation of the model of İrsoy and Yağan (arXiv:2607.02844). The names in
`__all__` are the whole public interface.
"""

from ._cascade import CascadeResult, cascade
from ._commands import critical, describe, simulate, theory
from ._errors import ConvergenceError, InputError
from ._plot import plot
from ._scenario import Scenario

__all__ = [
    "CascadeResult",
    "ConvergenceError",
    "InputError",
    "Scenario",
    "cascade",
    "critical",
    "describe",
    "plot",
    "simulate",
    "theory",
]

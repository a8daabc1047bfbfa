"""Memory that one run hands on to the next."""

import threading

import numpy as np
from numpy.typing import DTypeLike


class Workspace(threading.local):
    """Named arrays, a set for each thread.

    Fresh memory must be mapped and zeroed by the system, which under the global rule costs a fifth
    of a run and makes threads wait for each other.
    """

    def __init__(self) -> None:
        self._arrays: dict[tuple[object, ...], np.ndarray] = {}

    def array(self, name: object, shape: tuple[int, ...], dtype: DTypeLike = float) -> np.ndarray:
        """Uninitialised, and the caller's until the same is asked for again."""
        key = name, shape, dtype
        if key not in self._arrays:
            self._arrays[key] = np.empty(shape, dtype)
        return self._arrays[key]

"""How kernels are compiled.

numba notices edits only in a cached function's own file, so no kernel calls into another file,
except for the one-instruction intrinsics below.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numba.extending
from llvmlite import ir
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class _Cache(FunctionCache):
    """numba's cache, which here loads machine code without first preparing to compile.

    Those preparations import much of numba and SciPy, a third of the start-up of every process.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # This step is private to numba, so the public one backs it up.
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # damaged, or left by a release whose kernels took other types
            self.flush()
            return None


def _compiler(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

    def compile_lazily(function: Callable[..., Any]) -> Any:
        dispatcher = numba.njit(**options)(function)
        with suppress(RuntimeError):  # With no writable cache folder, compile once per process.
            dispatcher._cache = _Cache(function)
        return dispatcher

    return compile_lazily


def intrinsic(definition: Callable[..., Any]) -> Any:
    return numba.extending.intrinsic(definition)


#: A function that Python calls.
kernel = _compiler()
#: A function that only kernels call.
helper = _compiler(no_cpython_wrapper=True)
#: A helper whose sums and minima may be reordered, which lets its loops use vector lanes.
vectorised = _compiler(no_cpython_wrapper=True, fastmath={"reassoc", "nsz", "nnan"})


@intrinsic
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """Ask the processor to fetch `array[index]` of a 1-D array. Harmless beyond the array's end."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])

    return numba.void(array, index), emit


@intrinsic
def bits(_typing: Any, value: Any) -> Any:
    """A float's bit pattern. Minima of these vectorise, and order non-negative floats alike."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(64))

    return numba.int64(numba.float64), emit


@intrinsic
def from_bits(_typing: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.DoubleType())

    return numba.float64(numba.int64), emit


@intrinsic
def trailing_zeros(_typing: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return numba.int64(numba.int64), emit

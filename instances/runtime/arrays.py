"""Array types, and the decorators for compiled loops over them."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.core.options import DefaultOptions
from numpy.typing import NDArray

from workbench.instances.runtime.compiling import listen_to_compiler
from workbench.instances.runtime.kernel_cache import KernelCache

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Records = NDArray[Any]  # with named fields

Function = TypeVar("Function", bound=Callable[..., Any])

listen_to_compiler()


def kernel(function: Function) -> Function:
    """Compile a function with Numba, cached on disk.

    Python handles neither the clock nor Ctrl-C while a kernel runs, so a kernel does a bounded
    piece of work and its driver looks at the deadline between calls.
    """
    return _compiled(function)


def lean_kernel(function: Function) -> Function:
    """As `kernel`, for a function that neither allocates nor returns an array.

    Numba otherwise counts a reference, atomically, for each array that a kernel hands to another.
    In a search made of small calls that is half of the time.
    """
    # Numba's own library uses the option, but does not promise it.
    return _compiled(function, _nrt=False) if hasattr(DefaultOptions, "_nrt") else kernel(function)


def reordering_kernel(function: Function) -> Function:
    """As `kernel`, but free to add floats in any order, so that sums are vectorised."""
    return _compiled(function, fastmath={"reassoc"})


def clipping_kernel(function: Function) -> Function:
    """As `kernel`, for floats that are never NaN, so that `min` and `max` are one instruction."""
    return _compiled(function, fastmath={"nnan", "nsz", "contract"})


def _compiled(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    # No kernel is called from C, and that wrapper can take longer to compile than the body.
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)


class Rows(NamedTuple):
    """A graph as kernels take it: vertex v's entries are `start[v]` to `start[v + 1]`.

    A loop is an entry like any other, with twice its weight.
    """

    start: Ints  # int64
    neighbour: Ints  # int32, ascending within a row
    weight: Floats
    degree: Floats

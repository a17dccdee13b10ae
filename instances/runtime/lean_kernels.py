"""Kernels that make no array, and so need not count references to arrays.

Numba otherwise counts one, atomically, for each array that a kernel hands to another. In a search
made of small calls that is half of the time.
"""

from typing import Any, cast

from numba.core.options import DefaultOptions

from workbench.instances.runtime.arrays import Function, kernel


def lean_kernel(function: Function) -> Function:
    """As `kernel`, for a function that neither allocates nor returns an array."""
    compiled: Any = kernel(function)
    if hasattr(DefaultOptions, "_nrt"):  # Numba's own library uses it, but does not promise it
        compiled.targetoptions["_nrt"] = False
    return cast(Function, compiled)

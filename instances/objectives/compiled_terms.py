"""A `CommunityObjective` as kernels compute it.

The built-in terms are written out a second time here, and only guide a search: what it finds is
scored by `communities`. For the user's own function, the kernel calls back into Python.
"""

import ctypes
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import float64
from numba.extending import intrinsic

from workbench.instances.objectives.communities import CommunityObjective, Density, MapEquation
from workbench.instances.runtime.arrays import kernel

DENSITY, MAP_EQUATION, CALLBACK = range(3)
REMEMBERED = 2**18
Callback = ctypes.CFUNCTYPE(*[ctypes.c_double] * 4)


class Terms(NamedTuple):
    """Which formula, the sum of the degrees, the address of any callback, and the cut of any
    communities that a search leaves out."""

    formula: int
    total: float
    address: int = 0
    other_cut: float = 0.0


@contextmanager
def compiled_terms(objective: CommunityObjective) -> Iterator[Terms]:
    """An error cannot pass through a kernel, so one in a callback is raised when the block ends."""
    if isinstance(objective, Density | MapEquation):
        yield Terms(DENSITY if isinstance(objective, Density) else MAP_EQUATION, objective.total)
        return
    errors: list[BaseException] = []

    @lru_cache(REMEMBERED)
    def term(size: float, cut: float, degree: float) -> float:
        try:
            degree = min(degree, objective.total)  # a search's weights are rounded up
            figures = [int(size)], [max(degree - cut, 0.0) / 2], [degree]
            return math.nan if errors else objective.term(*map(np.array, figures))[0]
        except BaseException as error:
            errors.append(error)
            return math.nan  # which no comparison takes for a gain

    callback = Callback(term)
    yield Terms(CALLBACK, objective.total, ctypes.cast(callback, ctypes.c_void_p).value or 0)
    if errors:
        raise errors[0]


@kernel
def community_term(terms: Terms, size: float, cut: float, degree: float) -> float:
    """The merit of one community, which may be empty."""
    if size == 0:
        return 0.0
    if terms.formula == DENSITY:
        return (degree - 2 * cut) / size
    if terms.formula == MAP_EQUATION:
        return 2 * _h(cut / terms.total) - _h((cut + degree) / terms.total)
    return _call(terms.address, size, cut, degree)


@kernel
def shared_term(terms: Terms, cut: float) -> float:
    """The merit that depends on the total cut, a constant aside."""
    return -_h((cut + terms.other_cut) / terms.total) if terms.formula == MAP_EQUATION else 0.0


@kernel
def _h(share: float) -> float:
    return share * math.log2(share) if share > 0 else 0.0


@intrinsic
def _call(_: Any, address: Any, size: Any, cut: Any, degree: Any) -> Any:
    """Call the `Callback` at an address. As a mere number, that needs no kernel of its own."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * 3)
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return float64(address, float64, float64, float64), generate

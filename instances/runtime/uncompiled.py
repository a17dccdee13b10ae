"""Running kernels as plain Python, where that answers sooner than compiling them.

Python is about a hundred times slower, which on a tiny graph is still a fraction of the time that
compiling takes. It stands in only for a kernel that is marked `interpretable`, only in the first
process that lacks its machine code, and only until the allowance is spent. The next process
compiles the kernel, so that all later ones are quick.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, partial
from types import FunctionType
from typing import Any

import numpy as np

from workbench.instances.runtime.kernel_cache import KernelCache

Function = Callable[..., Any]


@dataclass
class Allowance:
    """The seconds that kernels may run uncompiled, and those that they have."""

    seconds: float
    spent: float = 0.0
    granted: dict[Function, bool] = field(default_factory=dict)

    @property
    def used(self) -> bool:
        """Whether any kernel ran uncompiled."""
        return any(self.granted.values())


_allowance: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def uncompiled_for(seconds: float) -> Iterator[Allowance]:
    """Within the block, this thread may run kernels uncompiled for so many seconds in all."""
    token = _allowance.set(allowance := Allowance(seconds))
    try:
        yield allowance
    finally:
        _allowance.reset(token)


def stand_in(function: Function, stored: KernelCache, signature: object) -> Function | None:
    """What to call in place of the kernel's machine code, or None to load or compile that."""
    allowance = _allowance.get()
    if allowance is None or allowance.spent >= allowance.seconds:
        return None
    if function not in allowance.granted:
        allowance.granted[function] = not stored.holds(signature) and stored.first_wanted()
    return partial(_charged, allowance, function) if allowance.granted[function] else None


def interpreted(function: Function, *arguments: Any) -> Any:
    """Call a kernel's function, and all that it calls, as plain Python."""
    with np.errstate(all="ignore"):  # machine code wraps integers and divides by zero in silence
        return _boxed(_plain(function)(*arguments))


def _charged(allowance: Allowance, function: Function, *arguments: Any) -> Any:
    began = time.perf_counter()
    value = interpreted(function, *arguments)
    allowance.spent += time.perf_counter() - began
    return value


@cache
def _plain(function: Function) -> Function:
    """A copy of the function that finds plain functions under the names of kernels."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if callee := getattr(names.get(name), "py_func", None):
            names[name] = _plain(callee)
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)


def _boxed(value: Any) -> Any:
    """Machine code returns Python's numbers, and never NumPy's."""
    if type(value) is tuple:
        return tuple(map(_boxed, value))
    return value.item() if isinstance(value, np.generic) else value

"""What happens when a kernel is called with types that it has no machine code for.

Numba gives each function two wrappers, for calls from Python and from C. For a function that takes
records of arrays, they take longer to compile than its body. So no kernel gets the second, and a
kernel that another kernel calls is compiled without either.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from numba.core import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from workbench.instances.runtime.garbage import collection_paused
from workbench.instances.runtime.kernel_cache import KernelCache
from workbench.instances.runtime.uncompiled import stand_in


class Kernel(CPUDispatcher):
    """A function as Python calls it."""

    interpretable = False
    """Whether Python may run it in place of its machine code (see `uncompiled.py`)."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(
            function, targetoptions=options | {"nopython": True, "no_cfunc_wrapper": True}
        )
        self._cache = KernelCache(function)

    def compile(self, signature: Any) -> Callable[..., Any]:
        """Numba calls this, and then what it returns."""
        if self.interpretable and (plain := stand_in(self.py_func, self._cache, signature)):
            return plain
        with global_compiler_lock, collection_paused(tidy=True):  # the lock stops the clock
            return super().compile(signature)

    @cached_property
    def _numba_type_(self) -> Any:
        """What another kernel finds under this one's name."""
        self._inner = _InnerKernel(self)  # the type refers to it only weakly
        return types.Dispatcher(self._inner)


def is_compiled(kernel: Any) -> bool:
    """Whether some process has compiled it as it stands, or Numba is switched off."""
    return not isinstance(kernel, Kernel) or kernel._cache.holds_any()


class _InnerKernel(CPUDispatcher):
    """A function as other kernels call it. A call from Python would crash."""

    def __init__(self, outer: Kernel) -> None:
        options = outer.targetoptions | {"no_cpython_wrapper": True}
        super().__init__(outer.py_func, targetoptions=options)
        self._outer, self._cache = outer, KernelCache(outer.py_func, inner=True)

    def compile(self, signature: Any) -> Callable[..., Any]:
        if self._outer.interpretable:  # Python calls it too, and one compilation serves both
            CPUDispatcher.compile(self._outer, signature)
        if signature in self._outer.overloads and signature not in self.overloads:
            self.add_overload(self._outer.overloads[signature])
        return super().compile(signature)

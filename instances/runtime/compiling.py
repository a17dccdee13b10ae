"""While Numba compiles or loads machine code, the clock stands still, and the user is told why."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from workbench.instances.runtime.clock import say_once, set_back
from workbench.instances.runtime.garbage import collection_paused

COMPILING = "Compiling inner loops on first use; later runs load them from disk."

CompilerObserver = Callable[[str | None], None]
"""Is given the name of each kernel whose compilation begins, and None when the run goes on."""

_observers: list[CompilerObserver] = []
_busy = False


@contextmanager
def observing_compiler(observer: CompilerObserver) -> Iterator[None]:
    """Within the block, tell the observer what this process and its workers compile."""
    _observers.append(observer)
    try:
        yield
    finally:
        _observers.remove(observer)


def announce(kernel: str | None) -> None:
    """Tell the log, once, and each observer."""
    if kernel is not None:
        say_once(logging.INFO, COMPILING)
    for observer in list(_observers):
        observer(kernel)


def compiler_is_busy() -> bool:
    """Whether the clock stands still for Numba. It is set back only afterwards."""
    return _busy


def listen_to_compiler() -> None:
    """Subscribe to Numba's events. They nest, since a kernel's callees are compiled within it."""
    from numba.core import event

    class LockListener(event.Listener):
        """Numba holds its lock both to compile and to load. Several threads may wait for it."""

        depth, counting, pause = 0, threading.Lock(), ExitStack()

        def on_start(self, _: object) -> None:
            with self.counting:
                self.depth += 1
                if self.depth == 1:
                    self.pause.enter_context(_paused())

        def on_end(self, _: object) -> None:
            with self.counting:
                self.depth -= 1
                if self.depth == 0:
                    self.pause.close()

    class CompileListener(event.Listener):
        depth, announced = 0, False

        def on_start(self, started: Any) -> None:
            self.depth += 1
            function = started.data["dispatcher"].py_func
            if str(function.__module__).startswith("workbench."):  # not Numba's, or a user's
                self.announced = True
                announce(function.__name__)

        def on_end(self, _: object) -> None:
            self.depth -= 1
            if self.depth == 0 and self.announced:
                self.announced = False
                announce(None)

    event.register("numba:compiler_lock", LockListener())
    event.register("numba:compile", CompileListener())


@contextmanager
def _paused() -> Iterator[None]:
    global _busy
    began, _busy = time.perf_counter(), True
    with collection_paused(tidy=True):
        yield
    set_back(time.perf_counter() - began)
    _busy = False

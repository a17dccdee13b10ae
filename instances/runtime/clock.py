"""Time as methods see it: a clock that stands still during compilation, and deadlines."""

import logging
import math
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from numbers import Real

from workbench.instances.errors import InputError

log = logging.getLogger("workbench")

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
ECHO_SECONDS = 1.0
"""`timeout` and job schedulers signal a process and then its group, which is one request."""

_compiling_seconds = 0.0
_interrupted = False


class _Pauses(threading.local):
    seconds = 0.0


_pauses = _Pauses()


def now() -> float:
    """Wall seconds from an arbitrary origin, less those spent on kernels or `off_the_clock`."""
    return time.perf_counter() - _compiling_seconds - _pauses.seconds


@contextmanager
def off_the_clock() -> Iterator[None]:
    """After the block, this thread's clock is set back to where it stood before."""
    began = now()
    try:
        yield
    finally:
        _pauses.seconds += now() - began


@contextmanager
def on_the_clock() -> Iterator[None]:
    """Undo any `off_the_clock` in the block, for a method that works on in another process."""
    paused = _pauses.seconds
    try:
        yield
    finally:
        _pauses.seconds = paused


def set_back(seconds: float) -> None:
    """Take seconds that went on compiling off the clock of every thread."""
    global _compiling_seconds
    _compiling_seconds += seconds


@cache
def say_once(level: int, text: str) -> None:
    """Log a note, unless this process has logged it before, for itself or for a worker."""
    log.log(level, text)


def interrupted() -> bool:
    """Whether Ctrl-C was pressed inside the current `graceful_interrupt` block."""
    return _interrupted


@contextmanager
def sigterm_as_interrupt() -> Iterator[None]:
    """Treat SIGTERM as Ctrl-C. For our own processes: a library leaves its caller's alone."""
    if not _takes_signals() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    _let_forks_be_terminated()
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@cache
def _let_forks_be_terminated() -> None:
    """A user's method may start a `multiprocessing` pool, which ends its processes by SIGTERM."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: signal.signal(signal.SIGTERM, signal.SIG_DFL))


@contextmanager
def graceful_interrupt(second_raises: bool = True) -> Iterator[None]:
    """Let Ctrl-C expire every deadline, so methods return what they have."""
    first = 0.0

    def handle(number: int, _: object) -> None:
        global _interrupted
        nonlocal first
        if not _interrupted:
            _interrupted, first = True, time.monotonic()
        elif second_raises and (number == signal.SIGINT or time.monotonic() > first + ECHO_SECONDS):
            raise KeyboardInterrupt

    ours = [each for each in STOP_SIGNALS if signal.getsignal(each) is signal.default_int_handler]
    if not (ours and _takes_signals()):
        yield  # an outer block, or the caller's own handler, is in charge
        return
    for each in ours:
        signal.signal(each, handle)
    try:
        yield
    finally:
        for each in ours:
            signal.signal(each, signal.default_int_handler)
        forget_interrupt()


def forget_interrupt() -> None:
    """Let deadlines run again."""
    global _interrupted
    _interrupted = False


def _takes_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


def check_time_limit(seconds: float | None) -> None:
    """Refuse a time limit that is negative or not a number."""
    if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
        raise InputError(f"the time limit must be at least 0 seconds, not {seconds!r}")


class Deadline:
    """When a method must stop: after some seconds (None for never), or at Ctrl-C."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else now() + seconds
        self.cut_short = False
        """Whether `expired` has ever answered yes, so that some work was left undone."""

    def __reduce__(self) -> tuple[type, tuple[float]]:
        """A pickled deadline keeps the seconds left, since another process has another clock."""
        return Deadline, (self.remaining(),)

    def remaining(self) -> float:
        """Seconds left; infinite without a limit."""
        return 0.0 if _interrupted else max(0.0, self._end - now())

    def expired(self) -> bool:
        """Whether to stop now. Ask only while there is work left, since a yes marks the run."""
        if self.remaining() == 0.0:
            self.cut_short = True
        return self.cut_short

    def share(self, fraction: float) -> "Deadline":
        """An earlier deadline, for a step that may use this fraction of the time left."""
        return Deadline(fraction * self.remaining())

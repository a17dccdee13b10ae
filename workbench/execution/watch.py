"""Stopping code that outlasts its limit: a worker is killed, and any other process is signalled."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import NamedTuple

from workbench.instances.errors import InputError
from workbench.instances.runtime.clock import interrupted, now
from workbench.instances.runtime.compiling import compiler_is_busy

SECONDS_BETWEEN_ALARMS = 0.1
LONGEST_ALARM = 1e8
"""The system's timer takes no more seconds than about this."""


class TimeLimitError(InputError):
    """A user's code was stopped at its time limit. `counters` are those that it had recorded."""

    def __init__(self, message: str, counters: Mapping[str, float] | None = None) -> None:
        super().__init__(message)
        self.counters = counters or {}


class WorkerWatch(NamedTuple):
    """A stretch of work. `foreign` code heeds no deadline, so Ctrl-C kills it at once."""

    seconds: float | None = None
    foreign: bool = False


class _Alarm(BaseException):
    """It passes through a user's `except Exception`."""


_tell: Callable[[str, object], None] | None = None
_current = WorkerWatch()


def report_to(tell: Callable[[str, object], None]) -> None:
    """Make this process a worker, whose parent hears of each watch."""
    global _tell
    _tell = tell


def is_worker() -> bool:
    """Whether this process is a worker, so that what it prints is kept with its run."""
    return _tell is not None


def with_grace(seconds: float) -> float:
    """When to kill a user's method: one that heeds its time limit needs a moment to answer."""
    return seconds + max(0.5, 0.05 * seconds)


@contextmanager
def watched(seconds: float | None, foreign: bool = False) -> Iterator[None]:
    """If the block outlasts its limit, a worker is killed. Elsewhere `foreign` code gets an alarm.

    Runs that a user's code starts do not lift the watch over that code. Any other outer watch
    starts anew after the block.
    """
    global _current
    if _tell is None or _current.foreign:
        with _alarm_after(seconds) if foreign and seconds is not None else nullcontext():
            yield
        return
    outer, _current = _current, WorkerWatch(seconds, foreign)
    _tell("watch", _current)
    try:
        yield
    finally:
        _current = outer
        _tell("watch", outer)
        if foreign and interrupted():  # the signal may have cut it short, or killed its program
            raise KeyboardInterrupt


def note_progress(doing: object) -> None:
    """Say where a long call has got to. If its worker dies, the reply's `doing` is this."""
    if _tell is not None:
        _tell("doing", doing)


@contextmanager
def _alarm_after(seconds: float) -> Iterator[None]:
    """Stop Python code as Ctrl-C does, though not under a debugger, with a `TimeLimitError`.

    Only the main thread of a Unix process has an alarm, and one that is in use is left alone.
    """
    has_alarm = hasattr(signal, "SIGALRM") and threading.current_thread() is threading.main_thread()
    if not has_alarm or signal.getsignal(signal.SIGALRM) != signal.SIG_DFL:
        yield
        return
    end = now() + with_grace(seconds)

    def ring(*_: object) -> None:
        if now() >= end and not compiler_is_busy() and sys.gettrace() is None:
            raise _Alarm

    signal.signal(signal.SIGALRM, ring)
    try:
        try:
            first = min(with_grace(seconds), LONGEST_ALARM)
            signal.setitimer(signal.ITIMER_REAL, first, SECONDS_BETWEEN_ALARMS)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except _Alarm:
        raise TimeLimitError(f"no answer within {seconds:g} s, so it was stopped") from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)  # again, in case it rang just before the first
        signal.signal(signal.SIGALRM, signal.SIG_DFL)

"""A run's progress: ever better partitions and bounds against time, and the method's own counts.

Values here are merits, so that more is always better. Scoring is off the method's clock, but a
worker is killed by the wall clock. So steps that come too fast to score wait, and each replaces the
one before it, until scoring has again taken only a small share of the time.
"""

import copy
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from workbench.instances.errors import InputError
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import now, off_the_clock

MOST_STEPS = 1000
"""A longer trace loses every second step."""
FREE_SECONDS, SHARE = 0.05, 0.03
"""Scoring may take this long, and beyond that this share of the run."""
WAIT_SECONDS = 0.05


class Step(NamedTuple):
    """The best value and the tightest bound that a method had after some seconds."""

    seconds: float
    value: float | None
    bound: float | None = None


class Progress(NamedTuple):
    """All that a run has recorded so far."""

    steps: tuple[Step, ...]
    partition: Partition | None
    counters: Mapping[str, float]


Listener = Callable[[Progress], None]


class Recorder:
    """Collects the steps of one run.

    Attributes:
        read: From what the method offers to a partition of the graph. None ignores its offers.
    """

    def __init__(
        self,
        merit: Callable[[Partition], float | None],
        read: Callable[[Any], Partition] | None,
        listener: Listener | None,
    ) -> None:
        self.read, self._merit, self._listener = read, merit, listener
        self._began, self._spent = now(), 0.0
        self._steps: list[Step] = []
        self._best: Partition | None = None
        self._counters: dict[str, float] = {}
        self._waiting: tuple[float, Any] | None = None
        self._timer: threading.Timer | None = None
        self._fault: InputError | None = None
        self._lock = threading.RLock()

    def restart(self, read: Callable[[Any], Partition]) -> None:
        """Count the seconds from now, when the user's own code starts."""
        self.read, self._began = read, now()

    def offer(self, communities: Any, counters: Mapping[str, float]) -> None:
        """Note a partition, or counts, or both."""
        seconds = now() - self._began
        with off_the_clock(), self._lock:
            self._counters.update(counters)
            at_once = self._spent < FREE_SECONDS + SHARE * seconds
            if communities is not None and self.read is not None:
                self._waiting = seconds, communities if at_once else _snapshot(communities)
            if at_once:
                self._catch_up()
            elif self._timer is None:
                self._timer = threading.Timer(max(WAIT_SECONDS, SHARE * seconds), self._catch_up)
                self._timer.daemon = True
                self._timer.start()
            if self._fault is not None:
                raise self._fault

    def stands(self, value: float | None, bound: float | None) -> None:
        """Note an exact method's own figures."""
        with self._lock:
            self._add(Step(now() - self._began, value, bound))

    def finish(self) -> Progress:
        """Score what still waits. A recorded partition that is none is an InputError."""
        self._catch_up()
        if self._fault is not None:
            raise self._fault
        return self._progress()

    def close(self) -> None:
        """The run is over, so its listener hears no more."""
        with self._lock:
            self._listener = None

    def _catch_up(self) -> None:
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            began, waiting, self._waiting, self._timer = now(), self._waiting, None, None
            try:
                if waiting is not None and self.read is not None:
                    partition = self.read(waiting[1])
                    if self._add(Step(waiting[0], self._merit(partition))):
                        self._best = partition
            except (InputError, TypeError) as error:
                self._fault = InputError(f"the recorded communities are not a partition: {error}")
            if self._listener is not None:
                self._listener(self._progress())
            self._spent += now() - began

    def _add(self, step: Step) -> bool:
        """Keep what is better in it, and say whether anything was."""
        last = self._steps[-1] if self._steps else Step(0.0, None)
        value = max((v for v in (last.value, step.value) if v is not None), default=None)
        bound = min((b for b in (last.bound, step.bound) if b is not None), default=None)
        if (value, bound) == (last.value, last.bound):
            return False
        if len(self._steps) == MOST_STEPS:
            del self._steps[1::2]
        self._steps.append(Step(step.seconds, value, bound))
        return True

    def _progress(self) -> Progress:
        return Progress(tuple(self._steps), self._best, dict(self._counters))


_recorder: ContextVar[Recorder | None] = ContextVar("recorder", default=None)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def current_recorder() -> Recorder | None:
    """That of the run which this thread is in."""
    return _recorder.get()


def current_listener() -> Listener | None:
    """Whoever is to hear of the next run's progress."""
    return _listener.get()


def improved(labels: Any) -> None:
    """For a heuristic: these labels are its best so far. Outside a run this does nothing."""
    if (recorder := _recorder.get()) is not None and recorder.read is not None:
        recorder.offer(labels, {})


def stands(value: float | None, bound: float | None) -> None:
    """For an exact method: its best merit and its bound so far, where it has them."""
    if (recorder := _recorder.get()) is not None:
        recorder.stands(value, bound)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Tell `listener` the progress of a run in this block, though not of a run inside that run."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def recording(
    merit: Callable[[Partition], float | None], read: Callable[[Any], Partition] | None
) -> Iterator[Recorder]:
    """The block is one run."""
    recorder = Recorder(merit, read, _listener.get())
    token = _recorder.set(recorder)
    try:
        with listening(None):
            yield recorder
    finally:
        _recorder.reset(token)
        recorder.close()


def _snapshot(communities: Any) -> Any:
    """A copy that the method's later moves leave alone."""
    if isinstance(communities, Mapping):
        nested = isinstance(next(iter(communities.values()), None), set | list)
        return {k: copy.copy(v) for k, v in communities.items()} if nested else dict(communities)
    if isinstance(communities, Iterator | list | tuple):
        items = list(communities)
        return [copy.copy(item) for item in items] if items and _is_group(items[0]) else items
    return copy.copy(communities)


def _is_group(item: object) -> bool:
    return hasattr(item, "__len__") and not isinstance(item, str)

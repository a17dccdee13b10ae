"""Calls that are made elsewhere: the one interface to workers. `execution/` has the pools."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any

from workbench.instances.runtime.clock import interrupted
from workbench.instances.status import Status

POLL_SECONDS = 0.1


@dataclass(frozen=True, eq=False)
class Call:
    """`function(subject, *arguments)`, for a function that a worker can import.

    The subject, such as a graph, goes to a worker once for consecutive calls that share it.
    """

    function: Callable[..., Any]
    subject: object
    arguments: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Reply:
    """A call's value or, if `fault` is set, why there is none.

    Attributes:
        fault: `failed`, or `time_limit` or `interrupted` if the worker was killed for that.
        output: The end of what the call printed.
        doing: What the call last gave to `note_progress`.
        environment: The hardware and versions of the process that made the call.
    """

    value: Any = None
    fault: Status | None = None
    reason: str = ""
    output: str = ""
    doing: object = None
    environment: Mapping[str, object] = field(default_factory=dict)


class WorkerPool(ABC):
    """Makes calls, beginning them in about the order of their submission.

    Attributes:
        workers: How many processes can take calls at the moment.
        cores: For how many a search plans. That decides its course, so it is the number that was
            asked for, whatever the machine has, and it never falls.
        caller_helps: Whether a search should cancel calls that wait, and make them itself.
        most_pending: How many calls `replies` has submitted at a time.
    """

    workers, cores, caller_helps, most_pending = 0, 1, False, 1

    @abstractmethod
    def submit(self, call: Call) -> Future[Reply]:
        """A call that fails has a reply too. The future raises only what is the pool's fault."""

    @abstractmethod
    def close(self) -> None:
        """End every process that the pool started."""

    def replies(self, calls: Iterable[Call]) -> Iterator[tuple[Call, Reply]]:
        """Each call with its reply, as they finish. After Ctrl-C no more calls start.

        A call is taken from `calls` only when there is room for it.
        """
        waiting, pending = iter(calls), dict[Future[Reply], Call]()
        finished: SimpleQueue[Future[Reply]] = SimpleQueue()

        def fill() -> None:
            while len(pending) < self.most_pending and not interrupted():
                if (call := next(waiting, None)) is None:
                    return
                future = self.submit(call)
                pending[future] = call
                future.add_done_callback(finished.put)

        fill()
        while pending and self._worth_waiting():
            try:  # briefly, since Python handles a signal that another thread took only afterwards
                future = finished.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            call, reply = pending.pop(future), future.result()
            fill()  # first, so that the worker is busy while the caller deals with the reply
            yield call, reply

    def _worth_waiting(self) -> bool:
        return True


def describe_error(error: BaseException) -> str:
    """An exception's type and message on one line."""
    message = " ".join(str(error).split())
    return f"{type(error).__name__}: {message}" if message else type(error).__name__

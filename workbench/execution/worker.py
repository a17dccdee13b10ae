"""The caller's side of one worker: hand it a call, and kill it if it breaks a limit."""

import logging
import math
import pickle
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple

from workbench.execution.process import WorkerProcess
from workbench.execution.watch import WorkerWatch, with_grace
from workbench.instances.runtime.calls import POLL_SECONDS, Call, Reply
from workbench.instances.runtime.clock import interrupted, say_once
from workbench.instances.runtime.compiling import announce
from workbench.instances.status import Status

SECONDS_TO_WIND_UP = 60.0
"""After Ctrl-C, how long our own methods get to answer. One step of the prover on 2,000 vertices
takes many seconds on a busy machine."""
SILENT_SECONDS = 2.0
SUBJECTS_KEPT = 8
"""A search takes turns among the components of its graph."""
STOPPED = Status.INTERRUPTED, "stopped by Ctrl-C"


class Parcel(NamedTuple):
    """A pickled call. Parcels with the same `token` have the same subject."""

    token: str
    subject: bytes
    call: bytes


class Parcels:
    """Pickles each call, and each subject once for the calls that share it.

    Args:
        placed: From a token and its pickled subject to what stands for that in a parcel.
    """

    def __init__(self, placed: Callable[[str, bytes], Any] = lambda _, subject: subject) -> None:
        self._placed = placed
        self._recent: dict[int, tuple[object, str, Any]] = {}  # a subject that is held keeps its id

    def of(self, call: Call) -> Parcel:
        """The call, ready to be sent."""
        known = self._recent.pop(id(call.subject), None)
        if known is None:
            token = secrets.token_hex(8)
            known = call.subject, token, self._placed(token, pickle.dumps(call.subject))
        self._recent[id(call.subject)] = known
        if len(self._recent) > SUBJECTS_KEPT:
            del self._recent[next(iter(self._recent))]
        return Parcel(*known[1:], pickle.dumps((call.function, call.arguments)))


class Worker:
    """Makes one call at a time in a child process, which is replaced if it had to be killed."""

    def __init__(self, threads: int | None, memory_limit: float) -> None:
        self._threads, self._memory_limit = threads, memory_limit
        self._process: WorkerProcess | None = None
        self._messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._token = ""
        self._environment: Mapping[str, object] = {}
        self._doing: object = None

    def call(self, parcel: Parcel, abandoned: Callable[[], bool]) -> Reply:
        """The call's reply, whatever becomes of the process. An abandoned call ends at once."""
        if self._process is not None and self._process.popen.poll() is not None:
            self.close()  # it died while idle, which is no fault of this call
        process, self._doing = self._process or self._start(), None
        subject = None if parcel.token == self._token else parcel.subject
        self._token = parcel.token
        with suppress(OSError):  # a dead process is noticed below
            assert process.popen.stdin is not None
            process.popen.stdin.write(pickle.dumps((subject, parcel.call)))
            process.popen.stdin.flush()
        fault, content = self._wait(process, abandoned)
        if fault is None:
            return Reply(content, output=process.take_output(), environment=self._environment)
        fault = Status.INTERRUPTED if interrupted() else fault
        return Reply(None, fault, content, self.close(), self._doing, self._environment)

    def abort(self) -> None:
        """From another thread, make the call that is under way fail at once."""
        if process := self._process:
            process.popen.kill()

    def close(self) -> str:
        """End the process, and return the last of its output."""
        process, self._process, self._token = self._process, None, ""
        return "" if process is None else process.kill()

    def _start(self) -> WorkerProcess:
        self._process = WorkerProcess(self._threads, self._memory_limit)
        self._messages = SimpleQueue()
        pipe = self._process.popen.stdout
        threading.Thread(target=_listen, args=(pipe, self._messages), daemon=True).start()
        return self._process

    def _wait(
        self, process: WorkerProcess, abandoned: Callable[[], bool]
    ) -> tuple[Status | None, Any]:
        """No fault and the value, or a fault and its reason."""
        watch, since = WorkerWatch(), time.monotonic()
        compiling_since: float | None = None  # the watch stands still, as the run's own clock does
        next_poll, asked_to_stop = since + POLL_SECONDS, math.inf
        while True:
            try:
                kind, content = self._messages.get(timeout=POLL_SECONDS)
            except Empty:
                kind, content = "" if process.popen.poll() is None else "ended", None
            now = time.monotonic()
            match kind:
                case "value":
                    return None, content
                case "error":
                    return Status.FAILED, content
                case "interrupted":
                    return STOPPED
                case "ended":
                    return Status.FAILED, process.ending()
                case "watch":
                    watch, since = content, now
                case "doing":
                    self._doing = content
                case "environment":
                    self._environment = content
                case "compiling":
                    announce(content)
                    since += now - (compiling_since or now)
                    compiling_since = now if content else None
                case "note":
                    say_once(*content)
            if now < next_poll:
                continue
            next_poll = now + POLL_SECONDS
            if interrupted():
                process.interrupt()
                asked_to_stop = min(asked_to_stop, now)
            if abandoned() or now >= asked_to_stop + (0 if watch.foreign else SECONDS_TO_WIND_UP):
                return STOPPED
            if now > asked_to_stop + SILENT_SECONDS:
                say_once(
                    logging.INFO,
                    "Waiting for the best partition so far; press Ctrl-C again to stop at once.",
                )
            spent = (compiling_since or now) - since
            if watch.seconds is not None and spent > with_grace(watch.seconds):
                process.print_stack()
                return Status.TIME_LIMIT, f"no answer within {watch.seconds:g} s, so it was killed"
            if self._memory_limit < math.inf and process.memory() > 1e9 * self._memory_limit:
                return Status.FAILED, f"killed at the memory limit of {self._memory_limit:.3g} GB"
            process.trim_output()


def _listen(pipe: IO[bytes], messages: SimpleQueue[tuple[str, Any]]) -> None:
    with pipe, suppress(Exception):  # a killed process may leave half a message
        while True:
            messages.put(pickle.load(pipe))
    messages.put(("ended", None))

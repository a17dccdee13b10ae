"""Calls on a Dask cluster. Each Dask thread minds a worker of ours, so the limits hold there."""

import logging
import secrets
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from workbench.execution.calls import Call, Reply, describe_error
from workbench.execution.memory import memory_share
from workbench.execution.worker import POLL_SECONDS, Parcel, Worker, parcels
from workbench.instances.errors import InputError
from workbench.instances.result import Status
from workbench.instances.runtime.clock import interrupted

IN_FLIGHT = 2_000
"""Enough waiting calls to fill a large cluster, and to make an adaptive one grow."""

LARGE_SUBJECT = 20_000
"""A subject of more bytes goes to the scheduler once, and not with each call."""

CONNECT_SECONDS = 10
IDLE_SECONDS = 60
"""After this long an idle worker ends, in case its study was killed and cannot say so."""

log = logging.getLogger("workbench")


def connect(address: str) -> Any:
    """A Dask client of this scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs the Dask extra; in the project's folder: pip install '.[dask]'"
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there ({error})") from error


class Cluster:
    """The client's side. Dask makes the calls of a lost machine again elsewhere."""

    def __init__(self, address: str, threads: int | None, memory_limit: float | None) -> None:
        self._client = connect(address)
        self._address, self._study = address, secrets.token_hex(8)
        self._limits = threads, memory_limit
        self._pending: dict[Any, Call] = {}
        if not self._client.nthreads():
            log.info(f"Waiting for a Dask worker to join {address}")

    def replies(self, calls: Iterable[Call]) -> Iterator[tuple[Call, Reply]]:
        """See `Pool`. Ctrl-C drops the calls that are under way."""
        try:
            yield from self._replies(calls)
        except Exception as error:
            raise InputError(
                f"{self._address}: {self._cause_of(error)}. Finished runs are in the output "
                "folder; give the same command again to resume"
            ) from error

    def _replies(self, calls: Iterable[Call]) -> Iterator[tuple[Call, Reply]]:
        finished: SimpleQueue[Any] = SimpleQueue()
        submitting = self._submitted(calls)
        while not interrupted():
            for future, call in islice(submitting, min(50, IN_FLIGHT - len(self._pending))):
                self._pending[future] = call
                future.add_done_callback(finished.put)
            if not self._pending:
                return
            try:
                future = finished.get(timeout=POLL_SECONDS)
            except Empty:
                if self._client.status != "running":
                    raise ConnectionError from None
                continue
            reply = future.result()
            yield self._pending.pop(future), reply

    def close(self) -> None:
        """See `Pool`. The cluster itself runs on."""
        if self._client.status == "running":
            with suppress(Exception):  # whatever is out of reach ends by itself when idle
                self._client.cancel(list(self._pending))
                self._client.run(end_study, self._study, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=CONNECT_SECONDS)

    def _submitted(self, calls: Iterable[Call]) -> Iterator[tuple[Any, Call]]:
        token, subject = "", None
        for call, parcel in parcels(calls):
            if parcel.token != token:
                token, subject = parcel.token, parcel.subject
                if len(subject) > LARGE_SUBJECT:
                    # A task and not `scatter`: Dask can make it again if its holder is lost.
                    subject = self._client.submit(bytes, subject, key=f"graph-{token}")
            arguments = self._study, token, subject, parcel.call, *self._limits
            yield (
                self._client.submit(call_in_worker, *arguments, key=f"run-{secrets.token_hex(8)}"),
                call,
            )

    def _cause_of(self, error: Exception) -> str:
        if self._client.status != "running" or isinstance(error, ConnectionError):
            return "the Dask scheduler no longer answers"
        cause = f"the cluster could not make a run ({describe_error(error)})"
        # Dask wraps a failed import in an error of its own, about deserialising.
        if isinstance(error, ImportError) or "deserializ" in str(error).lower():
            return f"{cause}; its scheduler and workers need this package installed"
        return cause


# The rest runs in Dask's worker processes.

_idle: dict[Worker, tuple[str, threading.Timer]] = {}
_ended: set[str] = set()
_lock = threading.Lock()


def call_in_worker(
    study: str, token: str, subject: bytes, call: bytes, threads: int | None, memory: float | None
) -> Reply:
    """Make a call in a worker of ours that this study has left idle, or in a new one."""
    from distributed import get_worker

    if study in _ended:
        return Reply(fault=Status.INTERRUPTED)
    worker = _take_idle(study) or Worker(
        threads, memory or memory_share(get_worker().state.nthreads)
    )
    reply = worker.call(Parcel(token, subject, call), lambda: study in _ended)
    timer = threading.Timer(0 if study in _ended else IDLE_SECONDS, _retire, [worker])
    timer.daemon = True
    with _lock:
        _idle[worker] = study, timer
    timer.start()
    return reply


def _take_idle(study: str) -> Worker | None:
    """A worker serves one study, so that the next gets the user's files afresh."""
    with _lock:
        worker = next((each for each, (owner, _) in _idle.items() if owner == study), None)
        if worker is not None:
            _idle.pop(worker)[1].cancel()
        return worker


def _retire(worker: Worker) -> None:
    with _lock:
        was_idle = _idle.pop(worker, None)
    if was_idle:
        worker.close()


def end_study(study: str) -> None:
    """End the study's workers, and refuse its further calls."""
    _ended.add(study)
    while worker := _take_idle(study):
        worker.close()

"""The workers of a Dask cluster, for one search. Each Dask thread minds a process of ours."""

import asyncio
import hashlib
import math
import pickle
import secrets
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import cache
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from workbench.execution import cluster
from workbench.execution.calls import Reply, describe_error
from workbench.execution.search_workers import value_of, warn_once
from workbench.instances.errors import InputError
from workbench.instances.result import Status
from workbench.models.prover.parallel.subtrees import explore

WORKER_SECONDS = 10
"""How long a scheduler may take to get its first worker."""
CALLS_PER_THREAD = 2
"""One runs while the next is on its way. The others wait here for whichever worker is free."""
LOOK_SECONDS = 1.0
SEARCH_LAYERS = ("instances", "models", "heuristics", "execution")
SAME_VERSION = "the scheduler and every worker need the same version of this package as here"


class ClusterWorkers:
    """See `Workers`. Dask makes the calls of a lost machine again elsewhere.

    This process only hands out jobs, unless the cluster has no worker left or no longer answers.
    """

    def __init__(self, address: str) -> None:
        self._address, self._search = address, secrets.token_hex(8)
        self._client, self._closed = cluster.connect(address), threading.Event()
        self._loop: asyncio.AbstractEventLoop = self._client.loop.asyncio_loop
        self._subjects: WeakKeyDictionary[object, tuple[str, Any]] = WeakKeyDictionary()
        self._numbers, self._room = count(), asyncio.Semaphore(0)
        self._threads: dict[str, int] = {}  # of each worker
        self._calls: Counter[str] = Counter()  # that each worker has been given
        self.count, self.here = 0, False
        try:
            self._check_workers()
        except BaseException:
            self._client.close(timeout=cluster.CONNECT_SECONDS)
            raise
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()
        for _ in range(self.count):  # the processes start and import while the root is solved
            self.submit(_nothing, explore, b"")

    def submit(
        self, function: Callable[[Any, bytes], bytes], subject: object, argument: bytes
    ) -> Future[bytes | None]:
        """See `Workers`."""
        if self.here or self._client.status != "running":
            lost: Future[bytes | None] = Future()
            lost.set_result(None)
            return lost
        if subject not in self._subjects:
            token = secrets.token_hex(8)
            # A task and not `scatter`: Dask can make it again if its holder is lost.
            held = self._client.submit(
                bytes, pickle.dumps(subject), key=f"problem-{token}", priority=1
            )
            self._subjects[subject] = token, held
        call = pickle.dumps((_checked_call, (_own_fingerprint(), function, argument)))
        arguments = self._search, *self._subjects[subject], call, 1, math.inf
        # On the client's own loop, so that many reports can be fetched at once.
        return asyncio.run_coroutine_threadsafe(self._value(arguments), self._loop)

    def close(self) -> None:
        """End our processes on the workers. The cluster itself runs on."""
        self._closed.set()
        if self._client.status == "running":
            with suppress(Exception):  # whatever is out of reach ends by itself when idle
                self._ask(self._client.run, cluster.end_study, self._search, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=cluster.CONNECT_SECONDS)
        self._watcher.join()

    def _ask(self, method: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        """Call a method of the client, but do not wait for ever on a silent machine."""

        async def asked() -> Any:
            return await method(*arguments, **keywords)

        return self._client.sync(asked, callback_timeout=cluster.CONNECT_SECONDS)

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"{self._address}: the Dask scheduler has no worker; start one with "
                f"`dask worker {self._address}`"
            ) from None
        for worker, theirs in self._client.run(fingerprint, on_error="return").items():
            if theirs != _own_fingerprint():
                cause = describe_error(theirs) if isinstance(theirs, Exception) else "other code"
                raise InputError(
                    f"{self._address}: the worker at {worker} cannot take part ({cause}); "
                    f"{SAME_VERSION}"
                )
        self._follow(self._client.nthreads())

    def _watch(self) -> None:
        while not self._closed.wait(LOOK_SECONDS):
            try:
                self._follow(self._ask(self._client.nthreads))
            except Exception:
                self.here = True
            if self.here and not self._closed.is_set():
                warn_once(
                    f"{self._address}: no Dask worker answers; the search continues on this "
                    "machine."
                )

    def _follow(self, threads: dict[str, int]) -> None:
        """Workers come and go. A loss leaves `count`, and so the course of the search, alone."""
        self._threads, self.here = threads or self._threads, not threads
        before, self.count = self.count, max(self.count, sum(threads.values()), 1)
        for _ in range(CALLS_PER_THREAD * (self.count - before)):
            self._loop.call_soon_threadsafe(self._room.release)

    async def _value(self, arguments: tuple[object, ...]) -> bytes | None:
        async with self._room:
            try:
                return value_of(await self._reply(arguments))
            except CancelledError:  # the scheduler is gone, which `_watch` reports
                return None
            except Exception as error:
                return value_of(Reply(fault=Status.FAILED, reason=describe_error(error)))

    async def _reply(self, arguments: tuple[object, ...]) -> Reply:
        """From the least busy worker. Dask would choose the few that already hold the subject."""
        threads, number = self._threads, next(self._numbers)
        worker = min(threads, key=lambda each: self._calls[each] / threads[each])
        self._calls[worker] += 1
        try:
            return await self._client.submit(
                cluster.call_in_worker,
                *arguments,
                key=f"subtree-{self._search}-{number}",
                priority=-number,
                workers=[worker],
                allow_other_workers=True,
            )
        finally:
            self._calls[worker] -= 1


def fingerprint() -> str:
    """A hash of the package's code, which can change while its version number stays."""
    folders = (Path(import_module(f"workbench.{layer}").__path__[0]) for layer in SEARCH_LAYERS)
    files = (path for folder in folders for path in folder.rglob("*.py"))
    hashes = sorted(hashlib.sha256(path.read_text("utf-8").encode()).digest() for path in files)
    return hashlib.sha256(b"".join(hashes)).hexdigest()


_own_fingerprint = cache(fingerprint)


def _checked_call(
    subject: object, expected: str, function: Callable[[Any, bytes], bytes], argument: bytes
) -> bytes:
    """For a worker that has joined since the search began."""
    if _own_fingerprint() != expected:
        raise InputError(SAME_VERSION)
    return function(subject, argument)


def _nothing(subject: object, argument: bytes) -> bytes:
    return argument

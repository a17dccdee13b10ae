"""A Dask cluster as a pool. Dask makes the calls of a lost machine again elsewhere."""

import asyncio
import logging
import math
import secrets
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from itertools import count
from typing import Any

from workbench.execution.on_cluster import (
    SAME_VERSION,
    PoolTerms,
    code_fingerprint,
    end_pool,
    reply_from_worker,
)
from workbench.execution.worker import Parcel, Parcels
from workbench.instances.errors import InputError
from workbench.instances.runtime.calls import Call, Reply, WorkerPool, describe_error
from workbench.instances.runtime.clock import interrupted, say_once

LARGE_SUBJECT = 20_000
"""A subject of more bytes goes to the scheduler once, and not with each call."""
CONNECT_SECONDS = 10
WORKER_SECONDS = 10
"""How long a search waits for the scheduler to get its first worker."""
CALLS_PER_THREAD = 2
"""In a search, one runs while the next is on its way."""
LOOK_SECONDS = 1.0


class DaskPool(WorkerPool):
    """Gives its calls to the scheduler, which keeps them until there are workers."""

    most_pending = 2_000  # enough to fill a large cluster, and to make an adaptive one grow

    def __init__(self, address: str, threads: int | None, memory_limit: float | None) -> None:
        self._address, self._client = address, _connect(address)
        self._loop: asyncio.AbstractEventLoop = self._client.loop.asyncio_loop
        self._terms = PoolTerms(secrets.token_hex(8), code_fingerprint(), threads, memory_limit)
        self._parcels, self._numbers = Parcels(self._at_scheduler), count()
        self.workers = self.cores = sum(self._client.nthreads().values())

    def submit(self, call: Call) -> Future[Reply]:
        """On the client's own loop, so that many replies can be fetched at once."""
        if self._client.status != "running":
            lost = Future[Reply]()
            lost.set_exception(ConnectionError("the Dask scheduler no longer answers"))
            return lost
        return asyncio.run_coroutine_threadsafe(self._reply(self._parcels.of(call)), self._loop)

    def replies(self, calls: Iterable[Call]) -> Iterator[tuple[Call, Reply]]:
        """See `WorkerPool`. Ctrl-C drops the calls that are under way."""
        if not self.workers:
            say_once(logging.INFO, f"Waiting for a Dask worker to join {self._address}")
        try:
            yield from super().replies(calls)
        except Exception as error:
            raise InputError(
                f"{self._address}: {self._cause_of(error)}. Finished runs are in the output "
                "folder; give the same command again to resume"
            ) from error

    def close(self) -> None:
        """End our processes on the workers. The cluster itself runs on."""
        if self._client.status == "running":
            with suppress(Exception):  # whatever is out of reach ends by itself when idle
                self._ask(self._client.run, end_pool, self._terms, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=CONNECT_SECONDS)

    def _worth_waiting(self) -> bool:
        if self._client.status != "running":
            raise ConnectionError
        return not interrupted()

    async def _reply(self, parcel: Parcel, **placement: Any) -> Reply:
        number = next(self._numbers)
        key = f"call-{self._terms.name}-{number}"
        return await self._client.submit(
            reply_from_worker, self._terms, *parcel, key=key, priority=-number, **placement
        )

    def _at_scheduler(self, token: str, subject: bytes) -> Any:
        if len(subject) <= LARGE_SUBJECT:
            return subject
        # A task and not `scatter`: Dask can make it again if its holder is lost.
        return self._client.submit(bytes, subject, key=f"subject-{token}", priority=1)

    def _ask(self, method: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        """Call a method of the client, but do not wait for ever on a silent machine."""

        async def asked() -> Any:
            return await method(*arguments, **keywords)

        return self._client.sync(asked, callback_timeout=CONNECT_SECONDS)

    def _cause_of(self, error: Exception) -> str:
        if self._client.status != "running" or isinstance(error, ConnectionError):
            return "the Dask scheduler no longer answers"
        if isinstance(error, InputError):
            return str(error)
        cause = f"the cluster could not make a run ({describe_error(error)})"
        # Dask wraps a failed import in an error of its own, about deserialising.
        if isinstance(error, ImportError) or "deserializ" in str(error).lower():
            return f"{cause}; {SAME_VERSION}"
        return cause


class PacedDaskPool(DaskPool):
    """For a search, whose calls are short and share one subject.

    Dask would send them to the few workers that already hold that subject. So they wait here, and
    each goes to the least busy worker. The caller helps only while no worker answers.
    """

    def __init__(self, address: str) -> None:
        super().__init__(address, 1, math.inf)
        self._room, self._closed = asyncio.Semaphore(0), threading.Event()
        self._threads: dict[str, int] = {}  # of each Dask worker
        self._calls: Counter[str] = Counter()  # that each has been given
        self.cores = 0
        try:
            self._check_workers()
        except BaseException:
            super().close()
            raise
        self._follow(self._client.nthreads())
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def close(self) -> None:
        """See `DaskPool`."""
        self._closed.set()
        super().close()
        self._watcher.join()

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"{self._address}: the Dask scheduler has no worker; start one with "
                f"`dask worker {self._address}`"
            ) from None
        for worker, theirs in self._client.run(code_fingerprint, on_error="return").items():
            if theirs != self._terms.code:
                cause = describe_error(theirs) if isinstance(theirs, Exception) else "other code"
                raise InputError(
                    f"{self._address}: the worker at {worker} cannot take part ({cause}); "
                    f"{SAME_VERSION}"
                )

    def _watch(self) -> None:
        while not self._closed.wait(LOOK_SECONDS):
            try:
                self._follow(self._ask(self._client.nthreads))
            except Exception:
                self._follow({})

    def _follow(self, threads: dict[str, int]) -> None:
        """Workers come and go. A loss leaves `cores`, and so the course of the search, alone."""
        self._threads = threads or self._threads
        self.workers, self.caller_helps = sum(threads.values()), not threads
        before, self.cores = self.cores, max(self.cores, self.workers, 1)
        for _ in range(CALLS_PER_THREAD * (self.cores - before)):
            self._loop.call_soon_threadsafe(self._room.release)

    async def _reply(self, parcel: Parcel, **placement: Any) -> Reply:
        async with self._room:
            threads = self._threads
            worker = min(threads, key=lambda each: self._calls[each] / threads[each])
            self._calls[worker] += 1
            try:
                return await super()._reply(parcel, workers=[worker], allow_other_workers=True)
            finally:
                self._calls[worker] -= 1


def _connect(address: str) -> Any:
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

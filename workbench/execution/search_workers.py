"""The processes of this machine that work for one search, and the choice of them or a cluster."""

import logging
import math
import pickle
import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import cache
from queue import LifoQueue
from typing import Any
from weakref import WeakKeyDictionary

from workbench.execution.calls import Reply
from workbench.execution.environment import usable_cores
from workbench.execution.worker import Parcel, Worker
from workbench.instances.result import Status
from workbench.instances.runtime.threads import thread_limit
from workbench.models.prover.parallel.workers import Workers

log = logging.getLogger("workbench")


@contextmanager
def open_workers(threads: int | None, scheduler: str | None = None) -> Iterator[Workers | None]:
    """Those of a Dask cluster, or enough to fill `threads` cores, or None for this one alone.

    Without `threads`, those of the enclosing `limit_threads` block count, as in a study.
    """
    threads = threads or thread_limit()
    if scheduler is not None:
        from workbench.execution.search_cluster import ClusterWorkers

        with closing(ClusterWorkers(scheduler)) as cluster:
            yield cluster
    elif threads is not None and threads > 1:
        with closing(LocalWorkers(threads)) as processes:
            yield processes
    else:
        yield None


class LocalWorkers:
    """This process and up to `count` − 1 others, each started at its first call. See `Workers`.

    They are processes because a search node spends much of its time holding Python's lock.
    """

    here = True

    def __init__(self, count: int) -> None:
        self.count, self._closed = count, False
        # More than there are cores would only fill the memory. The search goes by `count` alone.
        others = max(1, min(count, usable_cores()) - 1)
        self._all = [Worker(1, math.inf) for _ in range(others)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._all:
            self._idle.put(worker)
        self._minders = ThreadPoolExecutor(others)
        self._subjects: WeakKeyDictionary[object, tuple[str, bytes]] = WeakKeyDictionary()

    def submit(
        self, function: Callable[[Any, bytes], bytes], subject: object, argument: bytes
    ) -> Future[bytes | None]:
        """See `Workers`."""
        if subject not in self._subjects:
            self._subjects[subject] = secrets.token_hex(8), pickle.dumps(subject)
        parcel = Parcel(*self._subjects[subject], pickle.dumps((function, (argument,))))
        return self._minders.submit(self._call, parcel)

    def close(self) -> None:
        """End the processes, and the threads that mind them."""
        self._closed = True
        self._minders.shutdown(wait=False, cancel_futures=True)
        for worker in self._all:
            worker.abort()
        self._minders.shutdown()
        for worker in self._all:
            worker.close()

    def _call(self, parcel: Parcel) -> bytes | None:
        worker = self._idle.get()
        try:
            reply = worker.call(parcel, lambda: self._closed)
        except OSError as error:  # no process could be started
            reply = Reply(fault=Status.FAILED, reason=str(error))
        finally:
            self._idle.put(worker)
        return None if self._closed else value_of(reply)


def value_of(reply: Reply) -> bytes | None:
    """What the call returned; or None, with a warning if it failed."""
    if reply.fault == Status.FAILED:
        warn_once(
            f"A worker failed ({reply.reason}); the main process takes over its search nodes."
        )
    return reply.value


@cache
def warn_once(text: str) -> None:
    """Many jobs may fail for one reason."""
    log.warning(text)

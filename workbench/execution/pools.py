"""The pools of this machine, and the choice between them and a cluster."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, nullcontext
from queue import LifoQueue

from workbench.execution.environment import this_environment, usable_cores
from workbench.execution.worker import Parcel, Parcels, Worker
from workbench.instances.runtime.calls import Call, Reply, WorkerPool
from workbench.instances.runtime.clock import interrupted
from workbench.instances.runtime.memory import memory_share
from workbench.instances.runtime.threads import thread_limit


def open_pool(
    jobs: int = 1,
    scheduler: str | None = None,
    threads: int | None = None,
    memory_limit: float | None = None,
) -> AbstractContextManager[WorkerPool]:
    """For independent runs: a Dask cluster, or else `jobs` workers, or with 0 this process.

    Args:
        threads: For the linear algebra of each worker.
        memory_limit: GB for each worker; by default an equal share of most of what we may use.
    """
    if scheduler is not None:
        from workbench.execution.cluster import DaskPool

        return closing(DaskPool(scheduler, threads, memory_limit))
    if jobs == 0:
        return closing(ThisProcess())
    return closing(LocalPool(jobs, threads, memory_limit or memory_share(jobs)))


def open_workers(
    threads: int | None, scheduler: str | None = None
) -> AbstractContextManager[WorkerPool | None]:
    """For one search: a Dask cluster, or enough to fill `threads` cores, or None for just this one.

    Without `threads`, those of the enclosing `limit_threads` block count, as in a study. They are
    processes, because a search node spends much of its time holding Python's lock.
    """
    if scheduler is not None:
        from workbench.execution.cluster import PacedDaskPool

        return closing(PacedDaskPool(scheduler))
    threads = threads or thread_limit() or 1
    if threads == 1:
        return nullcontext()
    # More processes than cores would only fill the memory.
    pool = LocalPool(max(1, min(threads, usable_cores()) - 1), 1, math.inf)
    pool.cores, pool.caller_helps = threads, True
    return closing(pool)


class ThisProcess(WorkerPool):
    """Calls are made here, where a debugger can follow them and no limit can kill them."""

    def submit(self, call: Call) -> Future[Reply]:
        """Make it at once. What it raises is not caught."""
        value, made = call.function(call.subject, *call.arguments), Future[Reply]()
        made.set_result(Reply(value, environment=this_environment()))
        return made

    def replies(self, calls: Iterable[Call]) -> Iterator[tuple[Call, Reply]]:
        """Each reply is handed over before the next call begins."""
        for call in calls:
            if interrupted():
                return
            yield call, self.submit(call).result()

    def close(self) -> None:
        """There is nothing to end."""


class LocalPool(WorkerPool):
    """Worker processes, each started at its first call and minded by a thread."""

    def __init__(self, workers: int, threads: int | None, memory_limit: float) -> None:
        self.workers = self.cores = self.most_pending = workers
        self._all = [Worker(threads, memory_limit) for _ in range(workers)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._all:
            self._idle.put(worker)
        self._minders, self._parcels, self._closed = ThreadPoolExecutor(workers), Parcels(), False

    def submit(self, call: Call) -> Future[Reply]:
        """See `WorkerPool`."""
        return self._minders.submit(self._reply, self._parcels.of(call))

    def close(self) -> None:
        """See `WorkerPool`."""
        self._closed = True
        self._minders.shutdown(wait=False, cancel_futures=True)
        for worker in set(self._all) - set(self._idle.queue):
            worker.abort()
        self._minders.shutdown()
        for worker in self._all:
            worker.close()

    def _reply(self, parcel: Parcel) -> Reply:
        worker = self._idle.get()
        try:
            return worker.call(parcel, lambda: self._closed)
        finally:
            self._idle.put(worker)

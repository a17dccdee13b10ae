"""A parallel search whose result does not depend on how fast the workers are.

A fixed number of jobs is out at a time. Their reports are taken strictly in the order of their
submission, and the window is filled up after each one. So every job is a function of the reports
before it, and the whole search is a function of the number of workers. A node stays in the
frontier until its report is taken, so the bound is always valid, and a lost job loses nothing.
"""

import logging
import pickle
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass

from workbench.instances.runtime.calls import Call, Reply, WorkerPool, describe_error
from workbench.instances.runtime.clock import say_once
from workbench.instances.status import Status
from workbench.models.prover.parallel.subtrees import (
    SearchSetup,
    SubtreeJob,
    SubtreeReport,
    explore,
    exploring,
)
from workbench.models.prover.search.frontier import Frontier
from workbench.models.prover.search.node import Node
from workbench.models.prover.search.proof import NodeProof
from workbench.models.prover.search.waiting import size_of

JOBS_PER_WORKER = 4
"""The others have work to do while the oldest job takes this many times as long as theirs."""
LARGE_BYTES = 2**23
"""While the nodes that are out average more than this, the window is half as wide."""
STEPS_PER_JOB = 30
"""About a tenth of a second. With open nodes to spare, it grows with the number of workers, so
that reports reach this process no faster than it can take them."""
WARM_UP_STEPS = 1
WAIT_SECONDS = 0.02


@dataclass(eq=False)
class _PendingJob:
    """A job whose report has not been taken."""

    node: Node
    size: int
    job: bytes
    future: Future[Reply]

    @property
    def reply(self) -> Reply:
        """It has no value while the job is out, or if that was lost."""
        if not self.future.done() or self.future.cancelled():
            return Reply()
        if error := self.future.exception():
            return Reply(fault=Status.FAILED, reason=describe_error(error))
        return self.future.result()


class Window:
    """The jobs of one search that are out."""

    def __init__(self, shared: SearchSetup, pool: WorkerPool) -> None:
        self._shared, self._pool = shared, pool
        self._out: deque[_PendingJob] = deque()
        self._own: tuple[_PendingJob, Iterator[bytes | None]] | None = None
        self._cold = True

    def step(self, frontier: Frontier) -> list[tuple[int, NodeProof]]:
        """Take the next report, or else work or wait a little. Return the proofs that came in."""
        self._fill(frontier)
        oldest = self._out[0]
        if report := oldest.reply.value:
            return self._take(self._out.popleft().node, report, frontier)
        if own := self._own or self._claim():
            out, steps = self._own = own
            if report := next(steps):
                out.future, self._own = Future(), None
                out.future.set_result(Reply(report))
        else:
            wait([oldest.future], WAIT_SECONDS)
        return []

    def close(self, frontier: Frontier) -> list[tuple[int, NodeProof]]:
        """Take the reports that are there, and let the nodes of the other jobs wait again."""
        # Which reports are there depends on the clock, and must not change a proven result.
        wanted = frontier.bound >= self._shared.goal.cutoff(frontier).level
        proofs, self._own = [], None
        while self._out:
            out = self._out.popleft()
            if wanted and (report := out.reply.value):
                proofs += self._take(out.node, report, frontier)
            else:
                out.future.cancel()
                frontier.replace(out.node, [out.node])
        return proofs

    def _fill(self, frontier: Frontier) -> None:
        count = self._pool.cores
        while frontier.waiting and len(self._out) < (width := self._width(count)):
            node, spare = frontier.take(), len(frontier.waiting)
            size = size_of(node)
            if self._cold and size < LARGE_BYTES:
                # A worker takes a second or two to start, and should hold up no job that counts.
                for _ in range(self._pool.workers):
                    self._submit(self._job(node, frontier, WARM_UP_STEPS, hurried=True))
            self._cold = False
            steps = STEPS_PER_JOB * min(count, 1 + spare // width)
            job = self._job(node, frontier, steps, hurried=frontier.open < width)
            self._out.append(_PendingJob(node, size, job, self._submit(job)))

    def _width(self, count: int) -> int:
        large = sum(out.size for out in self._out) > LARGE_BYTES * len(self._out)
        return count * JOBS_PER_WORKER // (2 if large else 1)

    def _submit(self, job: bytes) -> Future[Reply]:
        return self._pool.submit(Call(explore, self._shared, (job,)))

    def _job(self, node: Node, frontier: Frontier, steps: int, hurried: bool) -> bytes:
        cutoff = self._shared.goal.cutoff(frontier)
        return pickle.dumps(
            SubtreeJob(node, frontier.labels, frontier.value, cutoff, steps, hurried)
        )

    def _claim(self) -> tuple[_PendingJob, Iterator[bytes | None]] | None:
        """The oldest job that was lost, or that no worker has begun if this process works too."""
        if not self._pool.workers:
            say_once(logging.WARNING, "No worker answers; the search continues on this machine.")
        for out in self._out:
            lost = out.future.done() and not out.reply.value
            if lost and out.reply.fault == Status.FAILED:
                say_once(
                    logging.WARNING,
                    f"A worker failed ({out.reply.reason}); the main process takes over its "
                    "search nodes.",
                )
            if lost or (self._pool.caller_helps and out.future.cancel()):
                return out, exploring(self._shared, out.job)
        return None

    def _take(self, node: Node, pickled: bytes, frontier: Frontier) -> list[tuple[int, NodeProof]]:
        report: SubtreeReport = pickle.loads(pickled)
        self._shared.goal.accept(*report.found, frontier)
        frontier.replace(node, report.open, report.dropped)
        frontier.visited += report.visited
        return report.log

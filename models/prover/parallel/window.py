"""A parallel search whose result does not depend on how fast the workers are.

A fixed number of jobs is out at a time. Their reports are taken strictly in the order of their
submission, and the window is filled up after each one. So every job is a function of the reports
before it, and the whole search is a function of the number of workers. A node stays in the
frontier until its report is taken, so the bound is always valid, and a lost job loses nothing.
"""

import os
import pickle
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass

from workbench.models.prover.parallel.subtrees import Job, Report, Shared, explore, exploring
from workbench.models.prover.parallel.workers import Workers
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
class _Out:
    """A job whose report has not been taken."""

    node: Node
    size: int
    job: bytes
    future: Future[bytes | None]

    @property
    def report(self) -> bytes | None:
        return self.future.result() if self.future.done() and not self.future.cancelled() else None


class Window:
    """The jobs of one search that are out."""

    def __init__(self, shared: Shared, workers: Workers) -> None:
        self._shared, self._workers = shared, workers
        self._out: deque[_Out] = deque()
        self._own: tuple[_Out, Iterator[bytes | None]] | None = None
        self._cold = True

    def step(self, frontier: Frontier) -> list[tuple[int, NodeProof]]:
        """Take the next report, or else work or wait a little. Return the proofs that came in."""
        self._fill(frontier)
        oldest = self._out[0]
        if report := oldest.report:
            return self._take(self._out.popleft().node, report, frontier)
        if own := self._own or self._claim():
            out, steps = self._own = own
            if report := next(steps):
                out.future, self._own = Future(), None
                out.future.set_result(report)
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
            if wanted and (report := out.report):
                proofs += self._take(out.node, report, frontier)
            else:
                out.future.cancel()
                frontier.replace(out.node, [out.node])
        return proofs

    def _fill(self, frontier: Frontier) -> None:
        count = self._workers.count
        while frontier.waiting and len(self._out) < (width := self._width(count)):
            node, spare = frontier.take(), len(frontier.waiting)
            size = size_of(node)
            if self._cold and size < LARGE_BYTES:
                self._warm_up(self._job(node, frontier, WARM_UP_STEPS, hurried=True))
            self._cold = False
            steps = STEPS_PER_JOB * min(count, 1 + spare // width)
            job = self._job(node, frontier, steps, hurried=frontier.open < width)
            future = self._workers.submit(explore, self._shared, job)
            self._out.append(_Out(node, size, job, future))

    def _width(self, count: int) -> int:
        large = sum(out.size for out in self._out) > LARGE_BYTES * len(self._out)
        return count * JOBS_PER_WORKER // (2 if large else 1)

    def _warm_up(self, job: bytes) -> None:
        """A worker takes a second or two to start, and should hold up no job that counts."""
        others = min(self._workers.count, os.cpu_count() or 1) - 1
        for _ in range(others if self._workers.here else 0):
            self._workers.submit(explore, self._shared, job)

    def _job(self, node: Node, frontier: Frontier, steps: int, hurried: bool) -> bytes:
        cutoff = self._shared.goal.cutoff(frontier)
        return pickle.dumps(Job(node, frontier.labels, frontier.value, cutoff, steps, hurried))

    def _claim(self) -> tuple[_Out, Iterator[bytes | None]] | None:
        """The oldest job that was lost, or that no worker has begun if this process works too."""
        for out in self._out:
            lost = out.future.done() and not out.report
            if lost or (self._workers.here and out.future.cancel()):
                return out, exploring(self._shared, out.job)
        return None

    def _take(self, node: Node, pickled: bytes, frontier: Frontier) -> list[tuple[int, NodeProof]]:
        report: Report = pickle.loads(pickled)
        self._shared.goal.accept(*report.found, frontier)
        frontier.replace(node, report.open, report.dropped)
        frontier.visited += report.visited
        return report.log

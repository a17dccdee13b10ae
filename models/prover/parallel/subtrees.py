"""A counted amount of work below one search node.

What comes back depends on the job alone, not on the process that did it or on the clock. Jobs and
their reports are pickled even within one process, so that the arrays have the same layout.
"""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.threads import limit_threads
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.frontier import Frontier
from workbench.models.prover.search.goal import Goal
from workbench.models.prover.search.node import Node
from workbench.models.prover.search.proof import NodeProof
from workbench.models.prover.search.settings import Cutoff, Settings
from workbench.models.prover.search.step import step
from workbench.models.prover.search.waiting import Waiting

OVERTIME = 4
"""To end the node that it has begun, a job may take this many times its steps. A node in the
middle of its relaxation is several times as large to send."""


@dataclass(frozen=True, eq=False)
class SearchSetup:
    """What all the jobs of a search have in common."""

    problem: DenseProblem
    goal: Goal
    settings: Settings


class SubtreeJob(NamedTuple):
    """A node, the incumbent and the cutoff of the moment, and when to stop.

    Attributes:
        hurried: Stop at the first branching, since other workers are short of nodes.
    """

    node: Node
    labels: Ints
    value: float
    cutoff: Cutoff
    steps: int
    hurried: bool


class SubtreeReport(NamedTuple):
    """The nodes that take the place of the job's, and what was proven and found on the way."""

    open: list[Node]
    log: list[tuple[int, NodeProof]]
    dropped: float
    visited: int
    found: tuple[Ints, Floats]


def explore(shared: SearchSetup, job: bytes) -> bytes:
    """Do a job, and return its report."""
    return next(filter(None, exploring(shared, job)))


def exploring(shared: SearchSetup, pickled: bytes) -> Iterator[bytes | None]:
    """Do a job step by step: None after each step, and then the report."""
    job: SubtreeJob = pickle.loads(pickled)
    goal, log = shared.goal.for_subtree(job.cutoff), []
    frontier = Frontier(Waiting(shared.problem, spills=False), job.labels, job.value)
    frontier.waiting.add(job.node)
    for steps in range(1, OVERTIME * job.steps + 1):
        with limit_threads(1):
            ended = step(frontier, goal, shared.settings)
        if ended and shared.settings.keep_proof:
            log.append(ended)
        if not frontier.open or (ended and (job.hurried or steps >= job.steps)):
            break
        yield None
    nodes = [frontier.waiting.take() for _ in range(frontier.open)]
    yield pickle.dumps(
        SubtreeReport(nodes, log, frontier.dropped, frontier.visited, goal.found(frontier))
    )

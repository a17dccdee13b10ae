"""Branch and bound on one problem: in this process, and on the workers too once it proves long."""

from collections.abc import Iterable, Iterator

import numpy as np

from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.calls import WorkerPool
from workbench.models.prover.encoding import encoded
from workbench.models.prover.parallel.subtrees import SearchSetup
from workbench.models.prover.parallel.window import Window
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import plain_bound
from workbench.models.prover.relaxations.semidefinite import Iterate
from workbench.models.prover.search.frontier import Frontier
from workbench.models.prover.search.goal import Goal
from workbench.models.prover.search.node import Node
from workbench.models.prover.search.proof import NodeProof
from workbench.models.prover.search.records import ProofLog
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.search.step import step
from workbench.models.prover.search.waiting import Waiting

MOST_VERTICES = 2000
"""For a search under constraints, for all optima or for a split. A step then takes a second."""

STEPS_ALONE = 20
"""After the first branching. A search that ends within them starts no worker."""


class BranchAndBound:
    """Call `step` while the frontier has open nodes. Its value and bound are valid throughout."""

    def __init__(
        self,
        problem: DenseProblem,
        labels: Ints,
        goal: Goal,
        settings: Settings,
        workers: WorkerPool | None = None,
    ) -> None:
        self.problem, self.goal, self.settings = problem, goal, settings
        self.frontier = Frontier(Waiting(problem), labels, problem.value(labels))
        root = Node(problem, np.arange(problem.size), Iterate.cold(problem.size))
        root.tighten(plain_bound(problem))
        self.frontier.waiting.add(root)
        self.log = ProofLog()
        self._window = Window(SearchSetup(problem, goal, settings), workers) if workers else None
        self._steps = 0

    def step(self) -> None:
        """Do a little work, or wait a moment for the workers."""
        frontier, window = self.frontier, self._window
        if frontier.open > 1:
            self._steps += 1
        if window and self._steps > STEPS_ALONE:
            self._record(window.step(frontier))
        elif ended := step(frontier, self.goal, self.settings):
            self._record([ended])

    @property
    def latest_size(self) -> int:
        """The vertices of the node that is under way in this process, or 1 if there is none."""
        node = next(self.open_nodes(), None)
        return node.problem.size if isinstance(node, Node) else 1

    def close(self) -> None:
        """Take what the workers have finished, and call off the rest. The search can go on."""
        if self._window:
            self._record(self._window.close(self.frontier))

    def open_nodes(self) -> Iterator[Node | bytes]:
        """All that are not in the log: those at a worker as they were sent, some encoded."""
        yield from self.frontier.taken
        yield from self.frontier.waiting

    def restore(self, nodes: Iterable[Node], dropped: float, visited: int) -> None:
        """Before the first step, put the open nodes of an earlier search in place of the root."""
        self.frontier.replace(self.frontier.take(), nodes, dropped)
        self.frontier.visited = visited

    def _record(self, proofs: list[tuple[int, NodeProof]]) -> None:
        if self.settings.keep_proof:
            for node, proof in proofs:
                self.log.add(node, encoded(proof))

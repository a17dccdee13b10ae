"""When a search must stop, so that its certificate is written and checked within the time limit.

That takes time in proportion to the proof, so the time kept back grows as the proof does. The rates
are half as much again as were measured on one core.
"""

import math
from collections.abc import Sequence

from workbench.instances.runtime.clock import Deadline, now
from workbench.models.prover.branch_and_bound import BranchAndBound
from workbench.models.prover.components import Component
from workbench.models.prover.search.node import Node
from workbench.models.prover.search.proof import ROOT, Fixing
from workbench.models.prover.search.waiting import size_of
from workbench.models.prover.set_partitioning.listing import ColumnEnumeration, Listed

LEAST_SHARE = 0.2
"""Of the time limit, for whatever the rates miss."""
MOST_SHARE_ON_RESUMING = 0.5
"""A proof from a checkpoint must gain, even if checking it takes longer than the whole limit."""
SECONDS_PER_EDGE, SECONDS_PER_NUMBER = 1.2e-6, 1e-6
"""For exact arithmetic on the graph, and for each number in a large graph's bound."""
SECONDS_PER_BYTE, SECONDS_PER_LISTING_STEP = 2e-7, 4e-8
"""For the proofs of search nodes, and for the list of communities, which is made again."""
SECONDS_BETWEEN_ESTIMATES = 0.05


class SearchDeadline(Deadline):
    """The run's deadline, less the time that a certificate of `components` will take."""

    def __init__(self, whole: Deadline, edges: int, resumed: bool) -> None:
        seconds = whole.remaining()
        super().__init__(seconds)
        self.components: Sequence[Component] = ()
        self._for_edges, self._least = SECONDS_PER_EDGE * edges, LEAST_SHARE * seconds
        self._most = MOST_SHARE_ON_RESUMING * seconds if resumed else math.inf
        self._kept, self._next_estimate = 0.0, -math.inf
        self._listing_steps: dict[BranchAndBound, int] = {}  # of the roots that have ended

    def remaining(self) -> float:
        """Seconds left for the search."""
        if (left := super().remaining()) == math.inf:
            return left
        if now() >= self._next_estimate:
            needed = min(sum(map(self._seconds_for, self.components)), self._most)
            self._kept = self._for_edges + max(needed, self._least)
            self._next_estimate = now() + SECONDS_BETWEEN_ESTIMATES
        return max(left - self._kept, 0.0)

    def spare(self, size: int) -> float:
        """What would be left of the limit after certifying a large graph's bound of this size."""
        return super().remaining() - self._for_edges - min(SECONDS_PER_NUMBER * size, self._most)

    def _seconds_for(self, component: Component) -> float:
        if component.cycles and component.source is component.cycles:
            return SECONDS_PER_NUMBER * component.cycles.state.size
        if component.arcs and component.source is component.arcs:
            return SECONDS_PER_NUMBER * component.arcs.size
        if (search := component.search) is None:
            return SECONDS_PER_NUMBER * component.sparse.proof_size if component.sparse else 0.0
        size = search.log.size
        root = None if ROOT in search.log else next(search.open_nodes(), None)
        if isinstance(root, Node):  # each of its fixings is written, and its last bound
            size += size_of([s for s in root.proof[:-1] if isinstance(s, Fixing)] + root.proof[-1:])
        return SECONDS_PER_BYTE * size + SECONDS_PER_LISTING_STEP * self._listed(search)

    def _listed(self, search: BranchAndBound) -> int:
        """The steps that its root has spent on listing communities."""
        if search in self._listing_steps:
            return self._listing_steps[search]
        if ROOT in search.log:
            steps = search.log[ROOT].steps
            self._listing_steps[search] = sum(s.steps for s in steps if isinstance(s, Listed))
            return self._listing_steps[search]
        root = next(search.open_nodes(), None)
        if not isinstance(root, Node):
            return 0
        stages = (root.start, *root.proof)
        return sum(each.steps for each in stages if isinstance(each, ColumnEnumeration | Listed))

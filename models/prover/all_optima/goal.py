"""The goal of a search that lists every partition that reaches a floor.

Nodes are bounded, fixed and branched on as ever, but against the floor, so that no tie is lost. A
node that holds such a partition can never be closed by its bound. It is closed by `enumeration`,
which is tried after every round for about as long as the round took.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.all_optima.enumeration import PrunedEnumeration
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.frontier import Frontier
from workbench.models.prover.search.node import Node
from workbench.models.prover.search.settings import Cutoff

PLAIN_STEPS = 5_000
"""Before any relaxation. It settles small nodes, and must exceed the size of every problem."""
FEWEST_STEPS, STEPS_PER_PAIR, MOST_STEPS = 20_000, 4, 300_000
"""After a round."""


@dataclass
class Shortlist:
    """The best `most` partitions met of those within `within` of the very best.

    Attributes:
        tie: Values closer than this are the same value.
        shown: The vertices by which partitions are told apart.
        entries: For each partition of those vertices, its value and all its labels.
        whole: False for the part that a worker lists. Its best may not be the very best, so it is
            never saturated.
    """

    within: float
    most: int
    tie: float
    shown: Ints
    entries: dict[Partition, tuple[float, Ints]] = field(default_factory=dict)
    best: float = -np.inf
    floor: float = -np.inf
    whole: bool = True
    saturated: bool = False
    """Whether the list is full of ties for the best, so that nothing more can get on it."""

    def add(self, labels: Ints, values: Floats) -> int:
        """Take in partitions, raise the floor as they allow, and count those that were new."""
        before = len(self.entries)
        for row, value in zip(labels, values.tolist(), strict=True):
            self.entries.setdefault(Partition(row[self.shown]), (value, row))
        new = len(self.entries) - before
        if new and (values.max() > self.best or len(self.entries) >= self.most):
            self.best = max(self.best, float(values.max()))
            least, ranked = self.best - self.within - self.tie, self.ranked()[: self.most]
            self.entries = {key: entry for key, entry in ranked if entry[0] >= least}
            self.floor = max(self.floor, least)
            if len(self.entries) == self.most:
                last = ranked[-1][1][0]
                self.floor = last + self.tie
                self.saturated = self.whole and last >= self.best - self.tie
        return new

    def part_above(self, floor: float) -> "Shortlist":
        """An empty list for a worker, which wants nothing below this floor."""
        return Shortlist(self.within, self.most, self.tie, self.shown, floor=floor, whole=False)

    def ranked(self) -> list[tuple[Partition, tuple[float, Ints]]]:
        """The entries, best first."""
        return sorted(self.entries.items(), key=lambda item: -item[1][0])


@dataclass(frozen=True)
class NearOptima:
    """Fills a shortlist that already holds an optimum."""

    problem: DenseProblem
    listed: Shortlist
    margin: float
    deadline: Deadline

    def cutoff(self, frontier: Frontier) -> Cutoff:
        """The shortlist's floor."""
        return Cutoff(self.listed.floor - self.margin, self.margin)

    def collect(self, node: Node, frontier: Frontier) -> bool:
        """Enumerate the node if that is quick; else ask to branch if more rounds cannot help."""
        if node.rounded is None:
            return node.bound < self.listed.floor or self._enumerated(node, PLAIN_STEPS)
        # The bound will stay above a partition that the node holds, so most of the room will stay.
        held = self.problem.value(node.rounded)
        node.stalled = node.history[-1] - held < held - self.listed.floor
        steps = FEWEST_STEPS + STEPS_PER_PAIR * node.problem.size**2
        return self._enumerated(node, min(steps, MOST_STEPS))

    def for_subtree(self, cutoff: Cutoff) -> "NearOptima":
        """One with an empty list."""
        return replace(self, listed=self.listed.part_above(cutoff.level))

    def found(self, frontier: Frontier) -> tuple[Ints, Floats]:
        """The list."""
        entries = self.listed.entries.values()
        return np.array([row for _, row in entries]), np.array([value for value, _ in entries])

    def accept(self, labels: Ints, values: Floats, frontier: Frontier) -> None:
        """Those that still reach the floor."""
        wanted = values >= self.listed.floor
        self.listed.add(labels[wanted], values[wanted])

    def _enumerated(self, node: Node, steps: int) -> bool:
        """Whether a walk of about this length has listed all that is wanted of the node."""
        assert node.latest is not None
        walk, listed, allowed = PrunedEnumeration(node.problem, node.latest), self.listed, steps
        while not (walk.finished or listed.saturated) and walk.steps < allowed:
            labels, values = walk.advance(listed.floor, allowed - walk.steps)
            if limits := node.problem.limits:
                kept = np.array([limits.allow(row) for row in labels], dtype=np.bool_)
                labels, values = labels[kept], values[kept]
            if listed.add(labels[:, node.vertex], values):
                allowed = min(walk.steps + steps, 4 * MOST_STEPS)  # go on while it pays
            if not self.deadline.remaining():
                break
        return walk.finished or listed.saturated

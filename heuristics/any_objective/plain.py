"""A plain iterated local search, which needs nothing of the objective but its values.

It moves single vertices and merges communities for as long as that gains. Then it kicks the best
partition, by merging two communities and splitting one at random, and descends again. Every
candidate is scored afresh, so a sweep costs about m calls of the objective.

Under constraints, a partition that is nearer to keeping them is better, whatever its value. The
objective is called only for those that keep them all. Must-linked vertices move as one.
"""

from collections.abc import Iterable

import numpy as np

from workbench.instances.constraints import UNCONSTRAINED, Constraints, ends_of
from workbench.instances.errors import check_whole
from workbench.instances.objectives.communities import PartitionObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition, joined_by
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Flags, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import improved

KICKS = 20


def plain(
    objective: PartitionObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    kicks: int = KICKS,
) -> Outcome:
    """The best partition after so many kicks."""
    return Outcome(_Descent(objective, UNCONSTRAINED, rng, deadline).iterated(kicks))


def limited(
    problem: Problem, rng: np.random.Generator, deadline: Deadline, *, kicks: int = KICKS
) -> Outcome:
    """The same under constraints. If it finds no allowed partition, it returns the nearest."""
    assert isinstance(problem.scorer, PartitionObjective)
    return Outcome(_Descent(problem.scorer, problem.constraints, rng, deadline).iterated(kicks))


class _Descent:
    def __init__(
        self,
        objective: PartitionObjective,
        constraints: Constraints,
        rng: np.random.Generator,
        deadline: Deadline,
    ) -> None:
        self.objective, self.constraints = objective, constraints
        self.rng, self.deadline = rng, deadline
        self.tails, self.heads = objective.graph.skeleton.adjacency.nonzero()
        self.group = self.labels = constraints.groups(objective.nodes)
        self.rank = self._rank(self.labels)

    def iterated(self, kicks: int) -> Partition:
        check_whole("plain: kicks", kicks, 0)
        best, rng = (self.rank, self.labels), self.rng
        for _ in range(kicks + 1):
            self._descend()
            if self.rank >= best[0]:
                best = self.rank, self.labels
                improved(self.labels)
            if self.deadline.expired():
                break
            labels = best[1].copy()
            merged, into, split = rng.choice(labels, 3)
            labels[labels == merged] = into
            labels[(labels == split) & (rng.random(len(labels)) < 0.5)[self.group]] = len(labels)
            self.labels = Partition(labels).labels
            self.rank = self._rank(self.labels)
        return Partition(best[1])

    def _descend(self) -> None:
        before = None
        while self.rank != before:
            before = self.rank
            for group in self.rng.permutation(self.group.max() + 1):
                self._move(self.group == group)
            for label in self.rng.permutation(self.labels.max() + 1) if self.rank == before else ():
                self._move(self.labels == label)

    def _move(self, moved: Flags) -> None:
        """Put these vertices in the best community: a neighbour's, a random one or a new one."""
        if not moved.any() or self.deadline.expired():
            return
        labels = self.labels
        targets: Iterable[int] = range(labels.max() + 2)
        if self.rank[0] == 0:
            near = labels[self.heads[moved[self.tails]]].tolist()
            targets = {*near, int(self.rng.choice(labels)), int(labels.max()) + 1}
        for target in sorted(set(targets) - {labels[moved][0]}):
            trial = Partition(np.where(moved, target, labels)).labels
            if not self.deadline.expired() and (rank := self._rank(trial)) > self.rank:
                self.rank, self.labels = rank, trial

    def _rank(self, labels: Ints) -> tuple[int, float]:
        """More is better. Short of the constraints, more edges inside are taken for better."""
        if violation := self._violation(labels) if self.constraints else 0:
            return -violation, float((labels[self.tails] == labels[self.heads]).sum())
        return 0, self.objective.merit(Partition(labels))

    def _violation(self, labels: Ints) -> int:
        """Vertices and communities too many or too few, joined cannot-links, and loose pieces."""
        limits, sizes, n = self.constraints, np.bincount(labels), len(labels)
        misfit = np.abs(sizes - sizes.clip(limits.min_size or 1, limits.max_size or n)).sum()
        count = np.clip(len(sizes), limits.min_communities or 1, limits.max_communities or n)
        first, second = ends_of(limits.apart)
        violation = misfit + abs(len(sizes) - count) + (labels[first] == labels[second]).sum()
        if limits.connected:
            inside = labels[self.tails] == labels[self.heads]
            violation += joined_by(self.tails[inside], self.heads[inside], n).max() + 1 - len(sizes)
        return int(violation)

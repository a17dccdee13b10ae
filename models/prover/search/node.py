"""A node of the search: a smaller problem, how it maps back, and the steps that shrink it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import Any

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints
from workbench.models.prover.problem import DenseProblem, groups_joined_by
from workbench.models.prover.relaxations.dual import Bound
from workbench.models.prover.relaxations.linear import Linear
from workbench.models.prover.relaxations.semidefinite import Iterate, Semidefinite
from workbench.models.prover.search.bonds import RIDGE, find_bonds
from workbench.models.prover.search.proof import ROOT, Bounding, Fixing, Step, children_of
from workbench.models.prover.search.reductions import (
    Repulsions,
    Unfit,
    find_merges,
    repelled_pairs,
)
from workbench.models.prover.set_partitioning.listing import ColumnEnumeration
from workbench.models.prover.set_partitioning.pool import ColumnPool


class Phase(IntEnum):
    """How far the work on a node has come."""

    NEW = auto()
    REDUCING = auto()
    REDUCED = auto()
    RELAXING = auto()
    ROUND_OVER = auto()
    LISTING = auto()
    PRICING = auto()


@dataclass(eq=False)
class Node:
    """The partitions that are left after some pairs were joined and others separated.

    It is arrays and numbers only, so that a copy in a file or another process goes on alike.

    Attributes:
        vertex: The vertex here that each vertex of the root has become.
        start: Where the node's next relaxation begins, or how the set-partitioning bound stands.
        bound: None of these partitions scores more.
        excluded: Nor does any that a fixing has left out score more than this.
        history: The node's own bound after each round. Its parent's would hide the early progress.
        latest: The bound of the step just made, if it gave one.
        rounded: A partition of the root's vertices, near the last round's X.
    """

    problem: DenseProblem
    vertex: Ints
    start: Iterate | ColumnEnumeration | ColumnPool
    bound: float = np.inf
    excluded: float = -np.inf
    id: int = ROOT
    phase: Phase = Phase.NEW
    relaxation: Semidefinite | Linear | None = None
    history: list[float] = field(default_factory=list)
    latest: Bound | None = None
    rounded: Ints | None = None
    stalled: bool = False
    proof: list[Step] = field(default_factory=list)
    random_state: Mapping[str, Any] | None = None

    @contextmanager
    def random_numbers(self) -> Iterator[np.random.Generator]:
        """The node's own stream: seeded by its id, and taken up where it was left."""
        rng = np.random.default_rng(self.id)
        rng.bit_generator.state = self.random_state or rng.bit_generator.state
        yield rng
        self.random_state = rng.bit_generator.state

    def tighten(self, bound: Bound) -> None:
        """Take this bound if it is lower, in place of a weaker one on the same partitions."""
        if bound.value < self.bound:
            self.bound = bound.value
            if self.proof and isinstance(self.proof[-1], Bounding):
                self.proof.pop()
            self.proof.append(Bounding(bound.dual, bound.value))

    def reduce(self, rules: tuple[str, ...]) -> bool:
        """Merge or else separate what the reductions allow, and say whether they allowed anything.

        Merges come first, since a pair that is apart can stand in the way of one. A list of
        communities allows neither: they move a vertex, which can take a partition off the list.
        """
        if self.problem.infeasible() or not isinstance(self.start, Iterate):
            return False
        limits, apart = self.problem.limits, self.problem.apart
        if limits and (pairs := limits.unfit(apart) & ~apart).any():
            self.proof.append(Unfit(pairs))
            self.problem = self.problem.separated(pairs)
            return True
        if (merges := find_merges(self.problem, rules)) is not None:
            self.proof.append(merges)
            self._contract(merges.group)
            return True
        if self.id != ROOT or "repulsion" not in rules:
            return False
        if (pairs := repelled_pairs(self.problem)).any():
            self.proof.append(Repulsions(pairs))
            self.problem = self.problem.without(pairs)
        return bool(pairs.any())

    def fix(self, fixing: Fixing) -> None:
        """Keep only the partitions that agree with a fixing."""
        self.proof.append(fixing)
        self.problem = self.problem.separated(fixing.apart)
        self._contract(fixing.group)

    def children(self, i: int, j: int) -> "tuple[Node, Node]":
        """The node in which this pair is together, and the one in which it is apart."""
        pair = np.zeros_like(self.problem.apart)
        pair[i, j] = True
        start = self.start._replace(penalty=0.0) if isinstance(self.start, Iterate) else self.start
        together, apart = (
            Node(self.problem, self.vertex, start, self.bound, self.excluded, child)
            for child in children_of(self.id)
        )
        together._contract(groups_joined_by(pair))
        apart.problem = self.problem.separated(pair)
        if isinstance(self.start, ColumnPool):
            apart.start = self.start.separated(i, j)
        return together, apart

    def _contract(self, group: Ints) -> None:
        assert not isinstance(self.start, ColumnEnumeration)
        if group.max() + 1 < len(group):
            self.problem = self.problem.contracted(group)
            self.start = self.start.contracted(group)
            self.vertex = group[self.vertex]


def fixing_from(bound: Bound, cutoff: float, bonds: bool = False) -> tuple[Fixing, float]:
    """Fix each pair whose other state scores below the cutoff; and bound what that excludes."""
    costs = np.abs(bound.reduced)
    fixed = bound.value - costs < cutoff
    apart, together = fixed & (bound.reduced < 0), fixed & (bound.reduced > 0)
    fixing = Fixing(bound.dual, apart, groups_joined_by(together), together)
    least = costs.min(where=fixed, initial=np.inf)
    if bonds:
        layers, loss, group = find_bonds(bound, bound.value - cutoff, fixing.group)
        if layers:
            fixing = fixing._replace(group=group, bonds=layers, loss=loss)
            least = min(least, (1 - RIDGE) * loss)
    return fixing, bound.value - least


def branching_pair(problem: DenseProblem, x: Floats) -> tuple[int, int]:
    """An open pair that the relaxation leaves most in doubt, between vertices of high degree."""
    score = (np.minimum(x, 1 - x) + 1e-9) * np.outer(problem.degree, problem.degree)
    i, j = divmod(int(np.where(problem.open_pairs(), score, -1).argmax()), problem.size)
    return i, j

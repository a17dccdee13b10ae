"""The state of a search for the optimum: the best partition and the least bound so far."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from scipy import sparse

from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem


class Conditions(NamedTuple):
    """A problem's constraints on its core, with its `core_edges` and the test of a partition."""

    constraints: Constraints = UNCONSTRAINED
    edges: sparse.csr_array | None = None
    allow: Callable[[Partition], bool] = lambda _: True

    @classmethod
    def of(cls, problem: Problem) -> "Conditions":
        """Those of this problem."""
        return cls(
            problem.core_constraints,
            problem.core_edges,
            lambda partition: not problem.fault(problem.from_core(partition)),
        )


NO_CONDITIONS = Conditions()


class Incumbent:
    """Valid from the moment it is made, so a search may stop anywhere.

    Until an allowed partition is offered, it has an empty one of value −∞.
    """

    def __init__(
        self, objective: PairObjective, start: Partition, conditions: Conditions = NO_CONDITIONS
    ) -> None:
        self.objective, self._conditions = objective, conditions
        self.partition, self.value = Partition([]), -math.inf
        self.bound = objective.trivial_bound()
        self.offer(start if objective.nodes > 1 else Partition([0]))
        if objective.nodes == 1:  # there is no other partition
            self.tighten(self.value + objective.rounding_error)

    def offer(self, partition: Partition) -> None:
        """Keep this partition if it is allowed, and the scorer finds it better."""
        value = self.objective.score(partition) if partition.count else -math.inf
        if value > self.value and self._conditions.allow(partition):
            self.partition, self.value = partition, value

    def tighten(self, bound: float) -> None:
        """Keep this valid bound if it is lower."""
        self.bound = min(self.bound, bound)

    @property
    def proven(self) -> bool:
        """Whether the bound shows the partition to be optimal, or that there is none."""
        if not self.partition.count:
            return self.bound == -math.inf
        return self.objective.proves(self.bound, self.value)

    def outcome(self, cap: int | None = None, **details: object) -> Outcome:
        """What the search hands back."""
        if self.partition.count:
            return Outcome(self.partition, self.bound, cap, details)
        reason = self._conditions.constraints.none_found(cap)
        none = Outcome.without_partition(self.bound, reason, cap)
        return replace(none, details={**details, **none.details})

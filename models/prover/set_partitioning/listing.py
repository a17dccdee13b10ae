"""The root's way from a problem to the pool of all communities that a better partition can have.

Among the best partitions, one with the most communities has no vertex that could leave for a
community of its own without loss. So only communities in which every vertex gains are listed. This
drops ties, and is false under a limit on the number of communities.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import EPSILON
from workbench.models.prover.relaxations.semidefinite import Iterate
from workbench.models.prover.set_partitioning.cuts import SizeCuts
from workbench.models.prover.set_partitioning.generation import GRAINS, Generation, grain_of
from workbench.models.prover.set_partitioning.master import values_of
from workbench.models.prover.set_partitioning.planning import PricingPlan, plan_for
from workbench.models.prover.set_partitioning.pool import ColumnPool, rounding_in_grains
from workbench.models.prover.set_partitioning.search import Cases, Searched, Tables, search_on
from workbench.models.prover.set_partitioning.tabu import Room

MOST_ENTRIES = 2**27
"""In the pool's matrix. A longer list is given up."""
OVERRUN = 10
"""So is a search that has taken this many times `most_steps`, since the plan only estimates."""

MOST_VERTICES = 256
"""No search over the sets of more vertices has been seen to end."""
LARGEST_SIZE = 64
"""The greatest limit on size for which cuts are tabulated."""
NODES_PER_WEIGHT, GAP_OF_GROWTH = 15, 4
"""If the root's gap is g typical weights, the semidefinite search takes about 15·g·exp((g/4)²)
search nodes. That is a rough fit to random graphs, and errs high on dense ones, which list fast."""
STEPS_PER_PAIR = 100
"""A search node takes as long as this many planned steps of listing for each pair of vertices."""
FEWEST_NODES = 12
"""Finding the prices and the plan takes as long as five search nodes, and may be in vain."""
MOST_STEPS = 1e11
"""These take an hour or so, during which the bound does not move."""


def can_list(problem: DenseProblem, margin: float) -> bool:
    """Whether the bound holds for this problem, and is precise enough to close a node."""
    if not problem.allows_leaving or problem.size > MOST_VERTICES:
        return False
    if (limits := problem.limits) and (
        limits.min_communities > 1 or limits.max_size > LARGEST_SIZE
    ):
        return False
    return 5 * rounding_in_grains(problem.size) * grain_of(problem) < margin


def steps_worth_taking(problem: DenseProblem, gap: float) -> float:
    """As long as branching would take to close this gap; 0 if that is soon done."""
    attractions = 2 * problem.weight[(problem.weight > 0) & ~problem.apart]
    typical = float(np.sqrt(np.square(attractions / problem.unit).mean())) * problem.unit
    weights = min(gap / typical, 10 * GAP_OF_GROWTH)
    nodes = NODES_PER_WEIGHT * weights * math.exp((weights / GAP_OF_GROWTH) ** 2)
    if nodes < FEWEST_NODES:
        return 0.0
    return min(STEPS_PER_PAIR * problem.size**2 * nodes, MOST_STEPS)


@stored("listed")
class Listed(NamedTuple):
    """The proof that no community has a profit, and that all of at least −`slack` are listed.

    The weights, the prices and the plan's covers are in the plan's order; its ceilings are proven.
    The prices are net of the `crowds`, which are in the problem's order and have `multipliers`.
    """

    grain: float
    weight: Ints
    prices: Ints
    plan: PricingPlan
    slack: int
    steps: int
    crowds: SizeCuts | None = None
    multipliers: Floats | None = None


class Complete(NamedTuple):
    """The pool, its proof, and a bound on the partitions that have any other community."""

    pool: ColumnPool
    proof: Listed
    excluded: float


@stored("listing")
@dataclass(eq=False)
class ColumnEnumeration:
    """Call `step` until it gives the pool, or the semidefinite relaxation's state to go back to.

    Attributes:
        most_steps: Give up if the exact search would be longer.
        proven: How many of the plan's ceilings are proven. The list comes after the last.
        cases: What is left of the search for the next ceiling or the list, if it has begun.
        found: The list so far, in the plan's order of the vertices.
    """

    generation: Generation
    fallback: Iterate
    most_steps: float
    plan: PricingPlan | None = None
    proven: int = 1
    cases: Cases | None = None
    slack: int = 0
    found: list[Flags] = field(default_factory=list)
    steps: int = 0

    def step(self, problem: DenseProblem, level: float) -> Complete | Iterate | None:
        """Work for a moment towards the communities of partitions that score at least `level`."""
        if self.steps > OVERRUN * self.most_steps:
            return self.fallback
        generation = self.generation
        # Every vertex alone scores the constant, so nothing less is wanted, whatever the level.
        goal = max(level - _raised(problem.constant), 0) / generation.grain
        if generation.tau:
            self.generation = generation.after_round(goal)
            return None
        if self.cases is None:
            self.slack = max(0, math.ceil(generation.prices.sum() - goal))
        if self.plan is None:
            if np.abs(generation.net().weight).sum() > 4 * GRAINS:  # too much for 32 bits
                return self.fallback
            self.plan = plan_for(generation, self.slack, self.most_steps)
            return self.fallback if self.plan is None else None
        if self.proven < len(self.plan.ceilings):
            self._prove_ceiling(self.plan)
            return None
        return self._list(problem, self.plan)

    def _prove_ceiling(self, plan: PricingPlan) -> None:
        k = self.proven
        searched = self._search(plan, plan.covers[k], k, plan.ceilings[k] + 1, rising=True)
        plan.ceilings[k] = searched.profits.max(initial=plan.ceilings[k])
        if self.cases is None:
            self.proven += 1

    def _list(self, problem: DenseProblem, plan: PricingPlan) -> Complete | Iterate | None:
        generation, back = self.generation, np.argsort(plan.order)
        net = generation.net()
        prices = net.prices[plan.order].astype(np.int64)
        searched = self._search(plan, prices, problem.size, -self.slack, rising=False)
        if (searched.profits > 0).any():
            best = np.argsort(-searched.profits)[: problem.size]
            self.generation = generation.reopened(searched.found[best][:, back])
            self.cases, self.found = None, []
            if generation.cuts:  # the ceilings hold at any prices but those of the cuts
                self.plan, self.proven = None, 1
            return None
        if len(searched.found):
            self.found.append(searched.found.copy())
        if sum(sets.size for sets in self.found) > MOST_ENTRIES:
            return self.fallback
        if self.cases is not None:
            return None
        members = np.vstack((searched.found[:0], *self.found))
        members = np.ascontiguousarray(members[np.lexsort(np.packbits(members, axis=1).T)][:, back])
        grain, weight = generation.grain, generation.weight[plan.order][:, plan.order]
        # Huge negative weights stay raised, as in a certificate. No value is below the one there.
        exact = np.maximum(2 * problem.weight, (generation.weight - 2) * grain) / grain
        values = values_of(members, exact) + rounding_in_grains(members.sum(axis=1))
        # Where links and null model nearly cancel, a weight's error is large beside the weight.
        values += 8 * EPSILON * problem.unit / grain
        cuts, total = generation.cuts, int(generation.prices.sum())
        pool = ColumnPool(members, values, generation.prices, grain, problem.constant, cuts)
        proof = Listed(grain, weight, prices, plan, self.slack, self.steps, cuts, net.multipliers)
        return Complete(pool, proof, _raised(problem.constant) + (total - self.slack - 1) * grain)

    def _search(
        self, plan: PricingPlan, prices: Ints, first: int, least: int, rising: bool
    ) -> Searched:
        generation, ordered = self.generation, np.ix_(plan.order, plan.order)
        weight, plain = (
            generation.net().weight[ordered].astype(np.int64),
            generation.weight[ordered],
        )
        room = Room(generation.room.sizes[plan.order], generation.room.most)
        tables = Tables.of(weight, prices, plan.covers, plan.ceilings[: self.proven], plain, room)
        cases = Cases.whole(len(weight), first) if self.cases is None else self.cases
        searched = search_on(tables, cases, int(least), rising)
        self.cases = searched.cases if len(searched.cases.open) else None
        self.steps += searched.steps
        return searched


def _raised(constant: float) -> float:
    return constant + 4 * EPSILON * abs(constant)

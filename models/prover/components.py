"""An objective as the sum of its components, each bounded in the way that suits its size.

No pair from two of the objective's `blocks` has a positive weight, so parting a community along
them loses nothing. For modularity they are the graph's connected components.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.calls import WorkerPool
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.bounds import dense_entries, sparse_bound, sparse_steps
from workbench.models.prover.branch_and_bound import BranchAndBound
from workbench.models.prover.large.bound import LargeBound
from workbench.models.prover.large.witness import Witness
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.goal import Optimum
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.sparse.search import BALANCED, CycleSearch, CycleState, suits_cycles

Improve = Callable[[PairObjective, Partition, np.random.Generator, Deadline], Partition]
"""A local search: from a partition to one that is no worse."""


@dataclass(frozen=True)
class ProofContext:
    """What all the components share.

    Attributes:
        fits: Whether there is time left to certify a large graph's bound, if that is wanted.
    """

    objective: PairObjective
    deadline: Deadline
    improve: Improve
    settings: Settings
    workers: WorkerPool | None = None
    fits: Callable[[Witness], bool] = lambda _: True

    def margin(self, size: int) -> float:
        """A component moves in the objective's exact steps; a tolerance has to be shared out."""
        precision = self.objective.precision
        return precision.slack * (1 if precision.exact else 0.99 * size / self.objective.nodes)


@dataclass(eq=False)
class Component:
    """Some vertices, their best partition, and its part of the value with a bound on it.

    Attributes:
        group: The vertex of the search that each member is.
        sparse: The bound for large graphs, until the search begins.
        sparse_steps: How many steps that has had; its best bound is the `witness`.
        by_cycles: Whether the search on the cycle LP, `cycles`, comes before all else.
        two_sides: Whether that search is for at most two communities.
        source: What gave the bound. None for the trivial bound.
        seconds: The time spent on it.
        enough: At this value the work stops, since `margin` is too coarse from there on.
        constrained: Whether its search keeps to the constraints, so that its bound needs them.
    """

    members: Ints
    labels: Ints
    value: float
    bound: float
    margin: float
    group: Ints
    sparse: LargeBound | None = None
    sparse_steps: int = 0
    witness: Witness | None = None
    search: BranchAndBound | None = None
    by_cycles: bool = False
    two_sides: bool = False
    cycles: CycleSearch | None = None
    source: BranchAndBound | Witness | CycleSearch | None = None
    seconds: float = 0.0
    enough: float = np.inf
    constrained: bool = False

    @property
    def proven(self) -> bool:
        """Whether the bound is within the margin of the value."""
        return self.bound < self.value + self.margin

    @property
    def entries(self) -> int:
        """The size of its dense matrices; 0 if it is too large to have any."""
        return dense_entries(len(self.members))

    def step(self, context: ProofContext) -> bool:
        """Raise the value or lower the bound a little. Say whether more work could help."""
        only_cycles = self.two_sides and self.search is None
        if self.by_cycles and (self.begin_cycles(context).promising or only_cycles):
            return self._cycle_step()
        if self.search is None and (witness := self._next_witness(context)):
            self.witness, self.sparse_steps = witness, self.sparse_steps + 1
            if context.fits(witness):
                self._tighten(witness.bound, witness)
            return not self.proven
        if not self.entries:
            return self._cycle_step()
        search = self.begin_search(context)
        if search.frontier.open:
            search.step()
        self._take_from(search)
        return bool(search.frontier.open) and not self.proven and self.value < self.enough

    def rest(self) -> None:
        """Take back what the workers have of it, and free them."""
        if self.search is not None:
            self.search.close()
            self._take_from(self.search)

    def offer(self, labels: Ints, value: float) -> None:
        """Take this partition of the members, which must be allowed, unless it is worse."""
        if value < self.value:
            return
        self.labels, self.value = labels, value
        if self.search is not None:
            frontier = self.search.frontier
            frontier.labels = np.empty_like(frontier.labels)
            frontier.labels[self.group] = labels
            frontier.value = self.search.problem.value(frontier.labels)

    def begin_search(self, context: ProofContext) -> BranchAndBound:
        """Its search, which is made on first use."""
        if self.search is None:
            problem = DenseProblem.of(context.objective, self.members)
            part = context.objective.restricted(self.members)
            polish = partial(_polished, context.improve, part, deadline=context.deadline)
            goal = Optimum(problem, polish, self.margin)
            self.search = BranchAndBound(
                problem, self.labels, goal, context.settings, context.workers
            )
            self.sparse = None
        return self.search

    def begin_cycles(self, context: ProofContext, saved: CycleState | None = None) -> CycleSearch:
        """Its search on the cycle LP, which is made on first use."""
        if self.cycles is None:
            polish = partial(_polished, context.improve, deadline=context.deadline)
            where = context.objective, self.members, self.labels, self.margin
            keep_proof = context.settings.keep_proof
            self.cycles = CycleSearch(*where, polish, self.two_sides, keep_proof, saved)
        return self.cycles

    def _cycle_step(self) -> bool:
        if (cycles := self.cycles) is None or cycles.state.finished:
            return False
        if self.value > cycles.value:
            cycles.offer(self.labels)
        cycles.step()
        self.offer(cycles.labels, cycles.value)
        self._tighten(cycles.bound, cycles)
        return not self.proven and self.value < self.enough

    def _next_witness(self, context: ProofContext) -> Witness | None:
        objective, members = context.objective, self.members
        if self.sparse_steps >= sparse_steps(objective, len(members)):
            return None
        self.sparse = self.sparse or sparse_bound(objective, members, self.labels, context.deadline)
        # The first step counts even if there is nothing to do, since it gives the trivial bound.
        return self.sparse.best if self.sparse.step() or not self.witness else None

    def _take_from(self, search: BranchAndBound) -> None:
        self.labels, self.value = search.frontier.labels[self.group], search.frontier.value
        self._tighten(search.frontier.bound, search)

    def _tighten(self, bound: float, source: BranchAndBound | Witness | CycleSearch) -> None:
        if bound < self.bound:
            self.bound, self.source = bound, source


def _polished(
    improve: Improve,
    part: PairObjective,
    labels: Ints,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Ints:
    return improve(part, Partition(labels), rng, deadline).labels


def components_of(context: ProofContext, start: Partition) -> list[Component]:
    """The components, smallest first, each with its part of `start` and the trivial bound."""
    objective, block = context.objective, context.objective.blocks()
    start = Partition(block * start.count + start.labels)
    values, bounds = objective.shares(start), objective.trivial_shares()
    components = []
    for members in sorted(Partition(block).groups(), key=len):
        size, labels = len(members), start.labels[members] - start.labels[members].min()
        value, bound = float(values[members].sum()), float(bounds[members].sum())
        margin = context.margin(size)
        components.append(Component(members, labels, value, bound, margin, np.arange(size)))
        balanced = bound - value < BALANCED * bound
        components[-1].by_cycles = suits_cycles(objective, members, context.settings, balanced)
    return components

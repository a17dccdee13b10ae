"""An objective as the sum of its components, each bounded in the way that suits its size.

No pair from two of the objective's `blocks` has a positive weight, so parting a community along
them loses nothing. For modularity they are the graph's connected components.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.calls import WorkerPool
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.bounds import (
    arc_search,
    dense_entries,
    first_merges,
    most_entries,
    sparse_steps,
)
from workbench.models.prover.branch_and_bound import BranchAndBound
from workbench.models.prover.chains.arcs import ArcSearch
from workbench.models.prover.contraction import contracted
from workbench.models.prover.improving import LARGE, Evolve, Improve, SideSearch, crossed
from workbench.models.prover.large.bound import LargeBound, LargeBoundState
from workbench.models.prover.large.low_rank.rounds import Spare
from workbench.models.prover.large.witness import Witness
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.goal import Optimum
from workbench.models.prover.search.reductions import Merges
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.sparse.search import BALANCED, CycleSearch, CycleState, suits_cycles

Source = BranchAndBound | Witness | CycleSearch | ArcSearch


@dataclass(frozen=True)
class ProofContext:
    """What all the components share.

    Attributes:
        spare: The seconds left after certifying a large graph's bound, if that is wanted.
    """

    objective: PairObjective
    deadline: Deadline
    improve: Improve
    settings: Settings
    workers: WorkerPool | None = None
    spare: Spare = lambda _: np.inf
    evolve: Evolve | None = None

    def margin(self, size: int) -> float:
        """A component moves in the objective's exact steps; a tolerance has to be shared out."""
        precision = self.objective.precision
        return precision.slack * (1 if precision.exact else 0.99 * size / self.objective.nodes)


@dataclass(eq=False)
class Component:
    """Some vertices, their best partition, and its part of the value with a bound on it.

    Attributes:
        group: The vertex of the search, and of `part`, that each member is.
        merges: Those made before any bound, pass by pass; None until they have been looked for.
        part: Its part of the objective after them.
        arcs: The search on a long ring or chain, which comes first.
        sparse: The bound for large graphs, until the search begins.
        sparse_steps: How many steps that has had; its best bound is the `witness`.
        by_cycles: Whether the search on the cycle LP, `cycles`, comes before all else.
        two_sides: Whether that search is for at most two communities.
        source: What gave the bound. None for the trivial bound.
        seconds: The time spent on it.
        enough: At this value the work stops, since `margin` is too coarse from there on.
        searchable: False under constraints that no search can hold, and that its bound ignores.
        constrained: Whether its search keeps to the constraints, so that its bound needs them.
        certified: Whether its proof is kept for a certificate, which takes more memory.
    """

    members: Ints
    labels: Ints
    value: float
    bound: float
    margin: float
    group: Ints
    merges: list[Merges] | None = None
    part: PairObjective | None = None
    arcs: ArcSearch | None = None
    sparse: LargeBound | None = None
    sparse_steps: int = 0
    witness: Witness | None = None
    search: BranchAndBound | None = None
    by_cycles: bool = False
    two_sides: bool = False
    cycles: CycleSearch | None = None
    source: Source | None = None
    seconds: float = 0.0
    enough: float = np.inf
    searchable: bool = True
    constrained: bool = False
    certified: bool = False
    side_search: SideSearch | None = None

    @property
    def proven(self) -> bool:
        """Whether the bound is within the margin of the value."""
        return self.bound < self.value + self.margin

    @property
    def entries(self) -> int:
        """The size of its dense matrices; 0 if it is too large to have any."""
        if not self.searchable:
            return 0
        if self.part is None and not self.by_cycles:  # the first merges are still to come
            return most_entries(len(self.members))
        size = self.part.nodes if self.part else len(self.members)
        return dense_entries(size, self.by_cycles, self.certified)

    @property
    def grouped_labels(self) -> Ints:
        """The partition on the groups. One that it divides goes with its last member."""
        labels = np.empty(self.group.max() + 1, np.int64)
        labels[self.group] = self.labels
        return labels

    def reduced(self, context: ProofContext) -> PairObjective:
        """Its `part`, which is made on first use. The merges hold only without constraints."""
        if self.part is None:
            part = context.objective.restricted(self.members)
            if self.merges is None:
                self.merges = first_merges(part, context.settings, context.deadline)
            for merges in self.merges:
                part, self.group = contracted(part, merges.group), merges.group[self.group]
            self.part = part
            self.arcs = arc_search(part, context.settings) if self.searchable else None
            if context.evolve and len(self.members) > LARGE:
                generations = context.evolve(part, context.deadline)
                self.side_search = SideSearch(generations, len(part.rows.weight) + part.nodes)
        return self.part

    def step(self, context: ProofContext) -> bool:
        """Raise the value or lower the bound a little. Say whether more work could help."""
        only_cycles = self.two_sides and self.search is None
        if self.by_cycles and (self.begin_cycles(context).promising or only_cycles):
            return self._cycle_step(context.deadline)
        if self.search is None and not self.by_cycles and self._arc_step(context):
            return not self.proven
        if self.search is None and not self.by_cycles and self._sparse_step(context):
            self._search_aside(0)
            return not self.proven
        if self.search is None and not self.entries:
            return self._cycle_step(context.deadline)
        search = self.begin_search(context)
        if search.frontier.open:
            search.step()
        self._take_from(search)
        if self.side_search:
            self._search_aside(search.latest_size)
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
            frontier.labels = self.grouped_labels
            frontier.value = self.search.problem.value(frontier.labels)

    def begin_search(self, context: ProofContext) -> BranchAndBound:
        """Its search, which is made on first use."""
        if self.search is None:
            part = self.reduced(context)
            problem = DenseProblem.of(part, np.arange(part.nodes))
            problem = replace(problem, unit=context.objective.unit)
            polish = partial(_polished, context.improve, part, deadline=context.deadline)
            cross = partial(crossed, context.improve, part, context.deadline)
            goal = Optimum(problem, polish, self.margin, cross if part.nodes > LARGE else None)
            self.search = BranchAndBound(
                problem, self.grouped_labels, goal, context.settings, context.workers
            )
            self.sparse = None
        return self.search

    def begin_sparse(
        self, context: ProofContext, saved: LargeBoundState | None = None
    ) -> LargeBound:
        """Its bound for large graphs, which is made on first use."""
        if self.sparse is None:
            part, modularity = self.reduced(context), isinstance(context.objective, Modularity)
            self.sparse = LargeBound(
                part, modularity, self.grouped_labels, context.deadline, saved, context.spare
            )
        return self.sparse

    def begin_cycles(self, context: ProofContext, saved: CycleState | None = None) -> CycleSearch:
        """Its search on the cycle LP, which is made on first use."""
        if self.cycles is None:
            polish = partial(_polished, context.improve, deadline=context.deadline)
            where = context.objective, self.members, self.labels, self.margin
            keep_proof = context.settings.keep_proof
            self.cycles = CycleSearch(*where, polish, self.two_sides, keep_proof, saved)
        return self.cycles

    def _cycle_step(self, deadline: Deadline) -> bool:
        if (cycles := self.cycles) is None or cycles.state.finished:
            return False
        if self.value > cycles.value:
            cycles.offer(self.labels)
        cycles.step(deadline)
        self.offer(cycles.labels, cycles.value)
        self._tighten(cycles.bound, cycles)
        return not self.proven and self.value < self.enough

    def _arc_step(self, context: ProofContext) -> bool:
        """Say whether the search over arcs took one."""
        part = self.reduced(context)
        if (arcs := self.arcs) is None:
            return False
        if searching := len(arcs.starts) > 0:
            arcs.step()
            found = Partition(arcs.labels)
            self.offer(found.labels[self.group], part.score(found))
        if not len(arcs.starts) and context.spare(arcs.size) >= 0:  # perhaps only in a later run
            self._tighten(arcs.bound, arcs)
        return searching or self.proven

    def _sparse_step(self, context: ProofContext) -> bool:
        """Say whether the sparse bound took one."""
        part, deadline = self.reduced(context), context.deadline
        if self.sparse_steps >= sparse_steps(context.objective, part, self.entries > 0, deadline):
            return False
        sparse = self.begin_sparse(context)
        worked, self.witness = sparse.step(), sparse.best
        self.sparse_steps += 1
        if self.witness and context.spare(self.witness.size) >= 0:
            self._tighten(self.witness.bound, self.witness)
        return worked or self.proven

    def _search_aside(self, dense_size: int) -> None:
        if self.part and self.side_search and (found := self.side_search.after_step(dense_size)):
            self.offer(found.labels[self.group], self.part.score(found))

    def _take_from(self, search: BranchAndBound) -> None:
        # A partition that divides a group may be better than the search's own.
        if search.frontier.value >= self.value or not self.merges:
            self.labels, self.value = search.frontier.labels[self.group], search.frontier.value
        self._tighten(search.frontier.bound, search)

    def _tighten(self, bound: float, source: Source) -> None:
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
        components[-1].certified = context.settings.keep_proof
        balanced = bound - value < BALANCED * bound
        components[-1].by_cycles = suits_cycles(objective, members, context.settings, balanced)
    return components

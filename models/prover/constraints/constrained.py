"""The prover under side constraints.

Pairs that must be together are contracted, and the search itself handles the other constraints.
Where parting a community between two components breaks none of them, each is solved alone, and
those that no constraint reaches are solved as usual.

Constraints can force negative weight into a community, so the size of the terms that matter is
known only from an allowed partition. When the search finds a far better one, it begins again at
that one's finer precision, and without the pairs that this one shows to be forbidden.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.constraints import Constraints, ends_of
from workbench.instances.errors import TooLargeError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition, connected_pieces
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.branch_and_bound import MOST_VERTICES, BranchAndBound
from workbench.models.prover.components import Component, Improve, ProofContext, components_of
from workbench.models.prover.constraints.colouring import colouring
from workbench.models.prover.constraints.feasibility import allowed_labels
from workbench.models.prover.constraints.repair import repaired
from workbench.models.prover.limits import Limits
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.prove import ALONE, ProofStanding, Prover, ProverSetup
from workbench.models.prover.relaxations.dual import plain_bound
from workbench.models.prover.search.goal import Optimum
from workbench.models.prover.search.proof import Fixing
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.sparse.rounding import first_sides
from workbench.models.prover.sparse.search import suits_cycles

TWO_SIDES, ONLY_CYCLES_ABOVE = Constraints(max_communities=2), 2000
RESTART_SHARE = 0.1
"""A search serves until the incumbent's distance from the trivial bound falls to this share."""


def prove_constrained(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    *,
    constraints: Constraints,
    improve: Improve,
    edges: sparse.csr_array | None = None,
    gap: float = 0.0,
    watch: Callable[[ProofStanding], None] | None = None,
    settings: Settings | None = None,
    setup: ProverSetup = ALONE,
) -> Outcome:
    """As `prove`, among the partitions that keep to the constraints. `start` need not.

    Args:
        edges: By which the communities must be connected, if they must.
    """
    context = setup.context(objective, deadline, improve, settings)
    ended = run_constrained(context, start, constraints, edges, setup, lambda p: p.run(gap, watch))
    return ended if isinstance(ended, Outcome) else ended.outcome(constraints.max_communities)


def run_constrained(
    context: ProofContext,
    start: Partition,
    constraints: Constraints,
    edges: sparse.csr_array | None,
    setup: ProverSetup,
    run: Callable[[Prover], None],
) -> Prover | Outcome:
    """The last prover that was `run`; or the outcome, if no allowed partition was found."""
    objective, deadline = context.objective, context.deadline
    if _only_by_cycles(objective, constraints):
        return _run_on_two_sides(context, setup, run)
    if constraints.max_communities and only_bounded(objective, constraints):
        return _run_without_search(context, start, constraints.max_communities, setup, run)
    constraints, blocks = binding(objective, constraints, edges), []
    for members in reach(objective, constraints, edges):
        problem, group = dense_problem(objective, constraints, members, edges)
        block = _Block(members, problem, group)
        if (first := _first_labels(block, start, setup, deadline)) is None:
            bound = objective.trivial_bound() if deadline.cut_short else -math.inf
            reason = _why_none(problem, constraints)
            return Outcome.without_partition(bound, reason, constraints.max_communities)
        blocks.append((block, first))

    reached = {v for block, _ in blocks for v in block.members.tolist()}
    ceiling, resumed = float(objective.trivial_shares()[sorted(reached)].sum()), setup.resumed
    while True:
        value = sum(block.problem.value(first) for block, first in blocks)
        least_loss = RESTART_SHARE * (ceiling - value)
        sized = objective.near(objective.trivial_bound() - least_loss)
        enough = np.inf if sized is objective else ceiling - least_loss
        context = replace(context, objective=sized)
        own = [_component(context, block, first, enough - value) for block, first in blocks]
        if constraints == TWO_SIDES and suits_cycles(sized, own[0].members, context.settings):
            own[0].by_cycles = own[0].two_sides = True
        free = [each for each in components_of(context, start) if each.members[0] not in reached]
        prover = _ConnectingProver(context, [*free, *own], setup, edges)
        run(prover)
        # An earlier run may have closed nodes at a coarser margin.
        stuck = resumed and prover.finished and not all(each.proven for each in own)
        start, resumed = prover.partition(), False
        blocks = [(block, block.labels_in(start)) for block, _ in blocks]
        if not (stuck or value < enough <= sum(each.value for each in own)):
            return prover


def _only_by_cycles(objective: PairObjective, constraints: Constraints) -> bool:
    """Whether the search on the cycle LP takes the problem, and a dense one is out of reach."""
    large = objective.nodes > ONLY_CYCLES_ABOVE
    return large and constraints == TWO_SIDES and not objective.coupling.any()


def only_bounded(objective: PairObjective, constraints: Constraints) -> bool:
    """Whether they are just a cap, on too many vertices for any search."""
    just_a_cap = constraints.given() == ["max_communities"]
    large = objective.nodes > MOST_VERTICES
    return just_a_cap and large and not _only_by_cycles(objective, constraints)


def _run_without_search(
    context: ProofContext,
    start: Partition,
    cap: int,
    setup: ProverSetup,
    run: Callable[[Prover], None],
) -> Prover:
    """The start within the cap, and the bound for large graphs, which holds for all partitions."""
    objective, members = context.objective, np.arange(context.objective.nodes)
    first = Partition(np.minimum(start.labels, cap - 1))
    value, ceiling = float(objective.shares(first).sum()), float(objective.trivial_shares().sum())
    about = first.labels, value, ceiling, context.margin(len(members)), members
    # Merges could leave too few vertices for that bound, and `evolve` knows no cap.
    whole = Component(members, *about, merges=[], searchable=False)
    run(prover := Prover(replace(context, evolve=None), [whole], setup))
    return prover


def _run_on_two_sides(
    context: ProofContext, setup: ProverSetup, run: Callable[[Prover], None]
) -> Prover:
    """As `run_constrained`, with no dense matrix."""
    objective, members = context.objective, np.arange(context.objective.nodes)
    ceiling, resumed = float(objective.trivial_shares().sum()), setup.resumed
    first = max(
        Partition(first_sides(objective)),
        *setup.partitions,
        Partition(0 * members),
        key=objective.score,
    )
    while True:
        value = float(objective.shares(first).sum())
        least_loss = RESTART_SHARE * (ceiling - value)
        context = replace(context, objective=objective.near(objective.trivial_bound() - least_loss))
        about = first.labels, value, ceiling, context.margin(len(members)), members
        whole = Component(members, *about, by_cycles=True, two_sides=True, constrained=True)
        whole.enough = np.inf if context.objective is objective else ceiling - least_loss
        run(prover := Prover(context, [whole], setup))
        stuck = resumed and prover.finished and not whole.proven
        if not (stuck or value < whole.enough <= whole.value):
            return prover
        first, resumed = prover.partition(), False


class _Block(NamedTuple):
    """Vertices that are searched together, their problem, and the vertex of it that each is in."""

    members: Ints
    problem: DenseProblem
    group: Ints

    def labels_in(self, partition: Partition) -> Ints:
        labels = np.empty(self.problem.size, dtype=np.int64)
        labels[self.group] = partition.labels[self.members]
        return Partition(labels).labels.copy()


class _ConnectingProver(Prover):
    """Hands back the connected pieces of its communities, if there are `edges`."""

    def __init__(
        self,
        context: ProofContext,
        components: list[Component],
        setup: ProverSetup,
        edges: sparse.csr_array | None,
    ) -> None:
        super().__init__(context, components, setup)
        self._edges = edges

    def partition(self) -> Partition:
        found = super().partition()
        return (
            found if self._edges is None else Partition(connected_pieces(self._edges, found.labels))
        )


def _first_labels(
    block: _Block, start: Partition, setup: ProverSetup, deadline: Deadline
) -> Ints | None:
    """Allowed ones. None if there are none, or time ran out."""
    problem, wished = block.problem, block.labels_in(start)
    if problem.infeasible():
        return None
    known = [block.labels_in(each) for each in setup.partitions[-1:]]
    tries = [repaired(problem, each, each) for each in (wished, *known)]
    if found := [each for each in tries if problem.allows(each)]:
        return max(found, key=problem.value)
    labels = colouring(problem.apart, problem.parts or problem.size, deadline)
    if labels is not None and not problem.allows(labels := repaired(problem, labels, labels)):
        labels = allowed_labels(problem, deadline)
    return None if labels is None else repaired(problem, labels, labels)


def _why_none(problem: DenseProblem, constraints: Constraints) -> str:
    if problem.parts and not problem.limits:
        return f"the pairs kept apart need more communities than {problem.parts}"
    return constraints.none_found(constraints.max_communities)


def _component(context: ProofContext, block: _Block, first: Ints, enough_gain: float) -> Component:
    members, problem, group = block
    problem, value = replace(problem, unit=context.objective.unit), problem.value(first)
    if not context.settings.keep_proof:
        problem = problem.without_forbidden(value)
    margin = context.margin(len(members))
    goal = Optimum(problem, partial(_polished, problem, first), margin)
    search = BranchAndBound(problem, first, goal, context.settings, context.workers)
    if context.settings.keep_proof and (forbidden := problem.forbidden(value)).any():
        # A certificate needs this as a step of the proof.
        root, none = search.frontier.take(), np.zeros_like(forbidden)
        dual, forbidden = plain_bound(problem).dual, forbidden & ~problem.apart
        if forbidden.any():
            root.fix(Fixing(dual, forbidden, np.arange(problem.size), none))
        root.problem = problem.without(problem.forbidden(value))
        search.frontier.replace(root, [root])
    about = first[group], value, search.frontier.bound, margin, group
    enough = value + enough_gain
    return Component(members, *about, search=search, source=search, enough=enough, constrained=True)


def binding(
    objective: PairObjective, constraints: Constraints, edges: sparse.csr_array | None
) -> Constraints:
    """Without `connected`, if parting communities into their pieces loses and breaks nothing."""
    held = constraints.max_communities or constraints.together or (constraints.min_size or 1) > 1
    if edges is None or held or not objective.gains_need_links:
        return constraints
    gaining = sparse.triu(objective.links() > 0, 1).tocsr()
    return replace(constraints, connected=bool(gaining.multiply(edges).nnz < gaining.nnz))


def reach(
    objective: PairObjective, constraints: Constraints, edges: sparse.csr_array | None
) -> list[Ints]:
    """The sets of vertices that must be searched under the constraints, each by itself."""
    n, connected = objective.nodes, constraints.connected
    counted = constraints.max_communities or (constraints.min_communities or 1) > 1
    if counted or ((constraints.min_size or 1) > 1 and not connected):
        return [np.arange(n)]
    block = objective.blocks()
    if connected and objective.gains_need_links:
        block = connected_components(edges + (objective.links() > 0), directed=False)[1]
    named = np.isin(block, block[constraints.named()])
    limited = named | connected | (np.bincount(block)[block] > (constraints.max_size or n))
    groups = Partition(np.where(named, -1, block)).groups()
    return sorted((members for members in groups if limited[members[0]]), key=len)


def check_size(
    objective: PairObjective, constraints: Constraints, edges: sparse.csr_array | None
) -> None:
    """Refuse constraints that reach more vertices than a search can hold."""
    if _only_by_cycles(objective, constraints) or only_bounded(objective, constraints):
        return
    sizes = [len(each) for each in reach(objective, binding(objective, constraints, edges), edges)]
    if (size := max(sizes, default=0)) > MOST_VERTICES:
        raise TooLargeError(
            f"{objective.title}: the components with constraints have {size:,} vertices, "
            f"and the limit is {MOST_VERTICES:,}; solve without them for a bound"
        )


def dense_problem(
    objective: PairObjective,
    constraints: Constraints,
    members: Ints,
    edges: sparse.csr_array | None = None,
) -> tuple[DenseProblem, Ints]:
    """The problem on components that can be solved alone, and the vertex of it for each member."""
    if not np.isin(constraints.named(), members).any():
        constraints = replace(constraints, together=(), apart=())
    n, inner = len(members), constraints.among(members)
    apart, group = np.zeros((n, n), dtype=np.bool_), inner.groups(n)
    apart[ends_of(inner.apart)] = True
    problem = DenseProblem.of(objective, members, inner.max_communities or 0)
    sizes, fewest = (inner.min_size or 1, min(inner.max_size or n, n)), inner.min_communities or 1
    if sizes != (1, n) or fewest > 1 or inner.connected:
        among = edges[members][:, members] if edges is not None and inner.connected else None
        # A vertex without weights takes up room, and is then worth branching on.
        degree = problem.degree
        degree = np.where(degree > 0, degree, degree.mean() or problem.unit)
        problem = replace(
            problem, degree=degree, limits=Limits(np.arange(n), *sizes, fewest, among)
        )
    return problem.separated(apart).contracted(group), group


def _polished(problem: DenseProblem, fallback: Ints, labels: Ints, _: np.random.Generator) -> Ints:
    return repaired(problem, labels, fallback)

"""The prover under side constraints.

Pairs that must be together are contracted; the search itself handles pairs that must be apart and
a limit on the communities. The components that the constraints reach are solved as one. Parting a
community between it and another component breaks no constraint, so the others are solved as usual.

Constraints can force negative weight into a community, so the size of the terms that matter is
known only from an allowed partition. When the search finds a far better one, it begins again at
that one's finer precision, and without the pairs that this one shows to be forbidden.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.instances.constraints import Constraints, ends_of
from workbench.instances.errors import TooLargeError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.branch_and_bound import MOST_VERTICES, BranchAndBound
from workbench.models.prover.components import Component, Improve, ProofContext, components_of
from workbench.models.prover.constraints.colouring import colouring
from workbench.models.prover.constraints.repair import repaired
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.prove import ALONE, ProofStanding, Prover, ProverSetup
from workbench.models.prover.search.goal import Optimum
from workbench.models.prover.search.settings import Settings

RESTART_SHARE = 0.1
"""A search serves until the incumbent's distance from the trivial bound falls to this share."""


def prove_constrained(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    *,
    constraints: Constraints,
    improve: Improve,
    names: Sequence[Hashable] | None = None,
    gap: float = 0.0,
    watch: Callable[[ProofStanding], None] | None = None,
    settings: Settings | None = None,
    setup: ProverSetup = ALONE,
) -> Outcome:
    """As `prove`, among the partitions that keep to the constraints. `start` need not.

    Args:
        names: What a message calls each vertex; by default its number.
    """
    members, cap = reach(objective, constraints), constraints.max_communities
    if reason := _contradiction(constraints, names or range(objective.nodes)):
        return Outcome.without_partition(-math.inf, reason, cap)
    problem, group = dense_problem(objective, constraints, members)

    def on_groups(partition: Partition) -> Ints:
        labels = np.empty(problem.size, dtype=np.int64)
        labels[group] = partition.labels[members]
        return labels

    if setup.partitions:
        allowed: Ints | None = on_groups(setup.partitions[-1])
    else:
        allowed = colouring(problem.apart, problem.parts or problem.size, deadline)
    if allowed is None:
        bound = objective.trivial_bound() if deadline.cut_short else -math.inf
        reason = f"the pairs kept apart need more communities than {cap}"
        return Outcome.without_partition(bound, reason, cap)
    wished = on_groups(start)
    first = max((repaired(problem, each, allowed) for each in (wished, allowed)), key=problem.value)

    reached, ceiling = set(members.tolist()), float(objective.trivial_shares()[members].sum())
    resumed = setup.resumed
    while True:
        value = problem.value(first)
        least_loss = RESTART_SHARE * (ceiling - value)
        sized = objective.near(objective.trivial_bound() - least_loss)
        context = setup.context(sized, deadline, improve, settings)
        problem = replace(problem, unit=sized.unit).without_forbidden(value)
        constrained = _component(context, problem, members, group, first)
        constrained.enough = np.inf if sized is objective else ceiling - least_loss
        free = [each for each in components_of(context, start) if each.members[0] not in reached]
        prover = Prover(context, [*free, constrained], setup)
        prover.run(gap, watch)
        # An earlier run may have closed nodes at a coarser margin.
        stuck = resumed and prover.finished and not constrained.proven
        start, resumed = prover.partition(), False
        first = on_groups(start)
        if not (stuck or value < constrained.enough <= problem.value(first)):
            return prover.outcome(cap)


def _component(
    context: ProofContext, problem: DenseProblem, members: Ints, group: Ints, first: Ints
) -> Component:
    margin = context.margin(len(members))
    goal = Optimum(problem, partial(_polished, problem, first), margin)
    search = BranchAndBound(problem, first, goal, context.settings, context.workers)
    value, bound = search.frontier.value, search.frontier.bound
    return Component(members, first[group], value, bound, margin, group, search=search)


def reach(objective: PairObjective, constraints: Constraints) -> Ints:
    """The vertices of the components that are constrained. The others can be solved alone."""
    component = objective.blocks()
    named = np.isin(component, component[constraints.named()])
    return np.flatnonzero(named | bool(constraints.max_communities))


def check_size(objective: PairObjective, constraints: Constraints) -> None:
    """Refuse constraints that reach more vertices than a search can hold."""
    if (size := len(reach(objective, constraints))) > MOST_VERTICES:
        raise TooLargeError(
            f"{objective.title}: the components with constraints have {size:,} vertices, "
            f"and the limit is {MOST_VERTICES:,}; solve without them for a bound"
        )


def dense_problem(
    objective: PairObjective, constraints: Constraints, members: Ints
) -> tuple[DenseProblem, Ints]:
    """The problem on `reach` or more, and the vertex of it that each member has become."""
    inner = constraints.among(members)
    apart = np.zeros((len(members), len(members)), dtype=np.bool_)
    apart[ends_of(inner.apart)] = True
    group = inner.groups(len(members))
    problem = DenseProblem.of(objective, members, inner.max_communities or 0)
    return problem.separated(apart).contracted(group), group


def _polished(problem: DenseProblem, fallback: Ints, labels: Ints, _: np.random.Generator) -> Ints:
    return repaired(problem, labels, fallback)


def _contradiction(constraints: Constraints, names: Sequence[Hashable]) -> str | None:
    group = constraints.groups(len(names))
    for u, v in constraints.apart:
        if group[u] == group[v]:
            return f"{names[u]!r} and {names[v]!r} would have to be both together and apart"
    return None

"""The prover under side constraints.

Pairs that must be together are contracted; the search itself handles pairs that must be apart and
a limit on the communities. The components that the constraints reach are solved as one. Parting a
community between it and another component breaks no constraint, so the others are solved as usual.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

import numpy as np

from workbench.instances.errors import TooLargeError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.components import Component, Improve, components_of
from workbench.models.prover.constraints.colouring import colouring
from workbench.models.prover.constraints.constraints import SideConstraints
from workbench.models.prover.constraints.repair import repaired
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.prove import ALONE, ProofStanding, Prover, ProverSetup
from workbench.models.prover.search.branch_and_bound import MOST_VERTICES, BranchAndBound
from workbench.models.prover.search.goal import Optimum
from workbench.models.prover.search.settings import Settings


class NoPartitionError(Exception):
    """No partition keeps to the constraints, or the deadline came before one was found."""


def prove_constrained(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    *,
    constraints: SideConstraints,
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
    members = constraints.reach(objective)
    if len(members) > MOST_VERTICES:
        raise TooLargeError(
            f"{objective.title}: the components with constraints have {len(members):,} vertices, "
            f"and the limit is {MOST_VERTICES:,}; solve without them for a bound"
        )
    problem, group = constraints.problem(objective, members)
    _refuse_contradiction(constraints, names or range(objective.nodes))

    def on_groups(partition: Partition) -> Ints:
        labels = np.empty(problem.size, dtype=np.int64)
        labels[group] = partition.labels[members]
        return labels

    if setup.partitions:
        allowed: Ints | None = on_groups(setup.partitions[-1])
    else:
        allowed = colouring(problem.apart, problem.parts or problem.size, deadline)
    if allowed is None:
        raise NoPartitionError(f"the pairs kept apart need more communities than {problem.parts}")
    wished = on_groups(start)
    first = max((repaired(problem, each, allowed) for each in (wished, allowed)), key=problem.value)

    context = setup.context(objective, deadline, improve, settings)
    margin = context.margin(len(members))
    goal = Optimum(problem, partial(_polished, problem, first), margin)
    search = BranchAndBound(problem, first, goal, context.settings, context.workers)
    value, bound = search.frontier.value, search.frontier.bound
    constrained = Component(members, first[group], value, bound, margin, group, search=search)
    reached = set(members.tolist())
    free = [each for each in components_of(context, start) if each.members[0] not in reached]
    prover = Prover(context, [*free, constrained], setup)
    prover.run(gap, watch)
    return prover.outcome(cap=constraints.parts or None)


def _polished(problem: DenseProblem, fallback: Ints, labels: Ints, _: np.random.Generator) -> Ints:
    return repaired(problem, labels, fallback)


def _refuse_contradiction(constraints: SideConstraints, names: Sequence[Hashable]) -> None:
    group = constraints.groups(len(names))
    for u, v in constraints.apart:
        if group[u] == group[v]:
            pair = f"{names[u]!r} and {names[v]!r}"
            raise NoPartitionError(f"{pair} would have to be both together and apart")

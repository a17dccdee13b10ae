"""The best split of a community in two: the same search, with at most two parts."""

from collections.abc import Callable

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Flags, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.branch_and_bound import BranchAndBound
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.goal import Optimum
from workbench.models.prover.search.settings import Settings


def best_split_by_search(
    objective: PairObjective,
    members: Ints,
    deadline: Deadline,
    start: Flags,
    refine: Callable[[Flags], Flags],
) -> Flags:
    """The side of each member in the split that gains most, perhaps all on one side.

    At the deadline this is the best split found, and `deadline.cut_short` is set.
    """
    problem = DenseProblem.of(objective, members, parts=2)
    margin = objective.precision.for_share(problem.degree.sum() / problem.unit or 1.0).slack
    goal = Optimum(problem, lambda labels, _: refine(labels != labels[0]).astype(np.int64), margin)
    first = max(np.zeros(len(members), np.int64), start.astype(np.int64), key=problem.value)
    search = BranchAndBound(problem, first, goal, Settings())
    while search.frontier.open and not deadline.expired():
        search.step()
    return search.frontier.labels != search.frontier.labels[0]

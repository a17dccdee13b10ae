"""The exact methods for sums over communities, and for any function of a partition."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from workbench.heuristics.any_objective import multilevel, plain
from workbench.instances.errors import TooLargeError
from workbench.instances.objectives.communities import (
    CommunityObjective,
    Density,
    MapEquation,
    PartitionObjective,
)
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import recording
from workbench.methods.exact.core import START_SHARE, allowed_start
from workbench.models.branch_and_price.search import MOST_VERTICES, branch_and_price
from workbench.models.exhaustive.by_communities import best_by_dp, best_by_enumeration
from workbench.options.solving import SolveOptions

MOST_ENUMERATED = {"communities": 14, "partition": 12}
MOST_FOR_DP = 24
"""At these sizes the methods take minutes."""
INSTANT = 8
"""An exhaustive search of so few vertices is over sooner than a heuristic."""


def enumerate_partitions(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """Score every allowed partition."""
    _check_size(problem, MOST_ENUMERATED[problem.objective.kind], "enumeration")
    return _exhausted(best_by_enumeration, problem, options, deadline)


def dp(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """Find the best partition of every set of vertices."""
    _check_size(problem, MOST_FOR_DP, "the subset DP")
    return _exhausted(best_by_dp, problem, options, deadline)


def solve_by_columns(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """Branch and price. Unless `impossible`, its constraints allow the must-linked groups."""
    objective, constraints = problem.scorer, problem.constraints
    assert isinstance(objective, Density | MapEquation)
    _check_size(problem, MOST_VERTICES, "branch and price")
    groups = Partition(constraints.groups(objective.nodes))
    known = [groups, *_given(problem, options), *_guessed(problem, deadline)]
    return branch_and_price(objective, constraints, max(known, key=objective.merit), deadline)


def _check_size(problem: Problem, most: int, method: str) -> None:
    if (nodes := problem.graph.nodes) > most:
        raise TooLargeError(
            f"{problem.graph.title}: for {problem.objective.name}, {method} takes at most {most:,} "
            f"vertices, not {nodes:,}; `run` and `compare` give the best that heuristics find"
        )


def _exhausted(
    search: Callable[..., Partition | None],
    problem: Problem,
    options: SolveOptions,
    deadline: Deadline,
) -> Outcome:
    """A search that was stopped proves nothing, and leaves the trivial bound."""
    objective, cap = _scorer(problem), problem.constraints.max_communities
    cap = cap if cap and cap < objective.nodes else None
    known = _given(problem, options)
    known += _guessed(problem, deadline) if objective.nodes > INSTANT else []
    found = search(objective, problem.constraints, deadline)
    if not (candidates := [found, *known] if found else known):
        bound = objective.trivial_bound() if deadline.cut_short else -math.inf
        return Outcome.without_partition(bound, "no partition is allowed", cap)
    best = max(candidates, key=objective.merit)
    if deadline.cut_short:
        return Outcome(best, objective.trivial_bound(), cap, closed=False)
    terms = objective.terms(best)
    details = {"tolerance": (error := ROUNDING * float(np.abs(terms).sum()))}
    return Outcome(best, math.fsum(terms) + error, cap, details, closed=True)


def _given(problem: Problem, options: SolveOptions) -> list[Partition]:
    return [] if options.start is None else [allowed_start(problem, options.start)]


def _guessed(problem: Problem, deadline: Deadline) -> list[Partition]:
    """A heuristic's partition, if it is allowed."""
    objective = _scorer(problem)
    how: tuple[Any, ...] = np.random.default_rng(0), deadline.share(START_SHARE)
    with recording(objective.merit, None):
        if isinstance(objective, CommunityObjective) and not problem.constraints:
            found = multilevel.memetic(objective, *how, generations=objective.nodes).partition
        else:
            found = plain.limited(problem, *how, kicks=5).partition
    return [] if problem.fault(found) else [found]


def _scorer(problem: Problem) -> PartitionObjective:
    assert isinstance(problem.scorer, PartitionObjective)
    return problem.scorer

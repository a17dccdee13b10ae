"""Enumeration and the subset DP, as exact methods."""

from workbench.instances.outcome import Outcome
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.exact.core import best_start, completed
from workbench.models.exhaustive import enumeration, subset_dp
from workbench.models.incumbent import Conditions
from workbench.options.solving import SolveOptions


def enumerate_partitions(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """Score every partition."""
    problem.core.require_at_most(enumeration.MOST_VERTICES, "enumeration", "the prover")
    start = best_start(problem, options, deadline)
    outcome = enumeration.solve_by_enumeration(
        problem.core, deadline, start, Conditions.of(problem)
    )
    return completed(outcome, problem, options, deadline)


def dp(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """Find the best partition of every set of vertices."""
    problem.core.require_at_most(subset_dp.MOST_VERTICES, "the subset DP", "the prover")
    start = best_start(problem, options, deadline)
    outcome = subset_dp.solve_by_dp(problem.core, deadline, start, Conditions.of(problem))
    return completed(outcome, problem, options, deadline)

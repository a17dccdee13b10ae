"""A user's own bound or exact method: a function that ends with `return communities, bound`."""

import math
from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any

from workbench.execution.watch import watched
from workbench.instances.errors import InputError
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import off_the_clock
from workbench.methods.exact.referee import Claim, provers_answer, rule, seconds_for_bound
from workbench.methods.user.functions import user_code


def is_bound(answer: object) -> bool:
    """Whether the function's answer is meant as communities and a bound."""
    if not (isinstance(answer, tuple | list) and len(answer) == 2):
        return False
    communities, bound = answer
    return isinstance(bound, Real) and not (
        isinstance(bound, bool) or isinstance(communities, Real)
    )


def judged_bound(
    name: str, answer: Any, read: Callable[[Any], Partition], problem: Problem, limit: float | None
) -> Outcome:
    """The answer, with the verdict on its bound."""
    communities, bound = answer[0], problem.objective.merit(float(answer[1]))
    if math.isnan(bound):
        raise InputError(f"{name} returned a bound that is not a number")
    partition, value = Partition([]), math.nan
    if communities is not None:
        if isinstance(communities, Iterator):
            with watched(limit, foreign=True), user_code(name):
                communities = list(communities)
        try:
            partition = read(communities)
        except (InputError, TypeError) as error:
            raise InputError(f"{name} returned no valid partition: {error}") from error
        if fault := problem.fault(partition):
            raise InputError(f"the partition of {name} {fault}")
        value = problem.measure.score(partition)
    cap, seconds = problem.core_constraints.max_communities, seconds_for_bound(limit)
    with off_the_clock():
        ruling = rule(
            Claim(math.nan, value, bound, only_bound=True),
            problem.objective,
            problem.measure,
            lambda: provers_answer(problem, cap, seconds),
        )
    details = {"bound_only": True} if communities is None else {}
    return Outcome(
        partition, bound, cap, details | ruling.details, closed=True, confirmed=ruling.confirmed
    )

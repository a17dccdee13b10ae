"""A second proof for an optimum that huge weights have left with a coarse tolerance.

Constraints may force a pair of weight −1e15 into a community, and a weight of 1e15 may tie two
vertices together. Beside either, a bound in floats cannot tell the light weights apart. But if the
heavy weights are multiples of a unit that outweighs all the light ones together, the partitions are
ranked by their heavy weights first and by the light ones next. Any smaller such unit ranks them
alike, so the problem is solved again with one.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from workbench.instances.outcome import Outcome
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import recording
from workbench.methods.task import BOUNDS_IN_DETAILS
from workbench.options import unwatched
from workbench.options.solving import SolveOptions

HEAVY = 100
"""A weight is heavy if it is this many times all the lighter ones together."""


def solve_finely(
    method: Callable[[Problem, SolveOptions, Deadline], Outcome],
    problem: Problem,
    options: SolveOptions,
    deadline: Deadline,
) -> Outcome:
    """The method's outcome, with the second proof if that is finer."""
    outcome, pairs, graph = method(problem, options, deadline), problem.pairs, problem.graph
    if not outcome.partition.count:
        return outcome
    value = pairs.score(outcome.partition)
    coarse = pairs.near(value).precision
    if coarse.exact or not coarse.proves(outcome.bound, value):
        return outcome

    null_model = float(np.abs(pairs.coupling) @ np.square(np.abs(pairs.factors).sum(axis=0)))
    weights = graph.adjacency.copy()
    weights.data, unit = _compressed(weights.data, null_model + (options.within or 0.0))
    lighter = replace(problem, graph=replace(graph, adjacency=weights))
    fine = lighter.pairs.near(lighter.pairs.score(outcome.partition)).precision
    # Only a tolerance well below the new unit means the same in the problem itself.
    finer = fine.margin < (coarse.margin if fine.exact else min(coarse.margin, unit) / HEAVY)
    if not (unit < math.inf and finer):
        return outcome

    start = outcome.partition if options.warm_start else None
    with recording(lighter.pairs.score, None):  # its values are not the problem's
        again = replace(options, start=start, checkpoint=None, watch=unwatched)
        second = method(lighter, again, deadline)
    best = max(second.partition, outcome.partition, key=lighter.pairs.score)
    fine = lighter.pairs.near(lighter.pairs.score(best)).precision
    details = {**outcome.details, **second.details}
    details |= {key: outcome.details[key] for key in BOUNDS_IN_DETAILS if key in outcome.details}
    if not fine.proves(second.bound, lighter.pairs.score(best)):
        bound = max(outcome.bound, pairs.score(best))
        return replace(second, partition=best, bound=bound, details=details, closed=False)
    details["tolerance"] = tolerance = 0.0 if fine.exact else fine.margin
    bound = pairs.score(best) + tolerance
    return replace(second, partition=best, bound=bound, details=details, closed=True)


def _compressed(weights: Floats, others: float) -> tuple[Floats, float]:
    """With each class of heavy weights in a unit that is just large enough; and the least unit.

    Args:
        others: The size of whatever counts beside the weights.
    """
    sizes, order = np.abs(weights), np.argsort(np.abs(weights))
    lighter, unit = others + np.cumsum(sizes[order]), math.inf
    for last in np.flatnonzero(sizes[order[1:]] > HEAVY * lighter[:-1])[::-1]:
        heavy, heaviest_light = order[last + 1 :], sizes[order[last]]
        fractions = [Fraction(size) for size in np.unique(sizes[heavy]).tolist()]
        denominator = math.lcm(*(each.denominator for each in fractions))
        old = math.gcd(*(int(each * denominator) for each in fractions)) / denominator
        # A multiple of a light weight keeps the step in which the values move.
        new = heaviest_light * 2.0 ** math.ceil(math.log2(2 * lighter[last] / heaviest_light))
        if new < old:
            sizes[heavy], unit = sizes[heavy] / old * new, new
    return np.copysign(sizes, weights), unit

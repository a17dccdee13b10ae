"""Whether listing communities will end a proof sooner than branching on the semidefinite bound."""

import math

import numpy as np

from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.set_partitioning.generation import grain_of
from workbench.models.prover.set_partitioning.pool import rounding_in_grains

MOST_VERTICES = 256
"""No search over the sets of more vertices has been seen to end."""
GROWTH = 1.6
"""The semidefinite search has about e to this power more nodes for each typical weight of gap."""
STEPS_PER_PAIR = 20
"""One of its nodes takes as long as this many steps of exact pricing for each pair of vertices."""
FEWEST_STEPS, MOST_STEPS = 5e7, 1e11
"""Finding the prices and the plan takes about as long as the first. The second takes an hour or
so, during which the bound does not move."""


def can_list(problem: DenseProblem, margin: float) -> bool:
    """Whether the bound holds for this problem, and is precise enough to close a node."""
    if problem.parts or problem.size > MOST_VERTICES:
        return False
    return 5 * rounding_in_grains(problem.size) * grain_of(problem) < margin


def steps_worth_taking(problem: DenseProblem, gap: float) -> float:
    """As long as branching would take to close this gap; 0 if that is soon done."""
    attractions = 2 * problem.weight[(problem.weight > 0) & ~problem.apart]
    typical = float(np.sqrt(np.square(attractions / problem.unit).mean())) * problem.unit
    steps = STEPS_PER_PAIR * problem.size**2 * math.exp(min(GROWTH * gap / typical, 50))
    return min(steps, MOST_STEPS) if steps >= FEWEST_STEPS else 0.0

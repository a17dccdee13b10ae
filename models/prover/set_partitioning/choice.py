"""Whether listing communities will end a proof sooner than branching on the semidefinite bound."""

import math

import numpy as np

from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.set_partitioning.generation import grain_of
from workbench.models.prover.set_partitioning.pool import rounding_in_grains

MOST_VERTICES = 256
"""No search over the sets of more vertices has been seen to end."""
NODES_PER_WEIGHT, GAP_OF_GROWTH = 15, 4
"""If the root's gap is g typical weights, the semidefinite search takes about 15·g·exp((g/4)²)
search nodes. That is a rough fit to random graphs, and errs high on dense ones, which list fast."""
STEPS_PER_PAIR = 100
"""A search node takes as long as this many planned steps of listing for each pair of vertices."""
FEWEST_NODES = 12
"""Finding the prices and the plan takes as long as five search nodes, and may be in vain."""
MOST_STEPS = 1e11
"""These take an hour or so, during which the bound does not move."""


def can_list(problem: DenseProblem, margin: float) -> bool:
    """Whether the bound holds for this problem, and is precise enough to close a node."""
    if problem.parts or problem.size > MOST_VERTICES:
        return False
    return 5 * rounding_in_grains(problem.size) * grain_of(problem) < margin


def steps_worth_taking(problem: DenseProblem, gap: float) -> float:
    """As long as branching would take to close this gap; 0 if that is soon done."""
    attractions = 2 * problem.weight[(problem.weight > 0) & ~problem.apart]
    typical = float(np.sqrt(np.square(attractions / problem.unit).mean())) * problem.unit
    weights = min(gap / typical, 10 * GAP_OF_GROWTH)
    nodes = NODES_PER_WEIGHT * weights * math.exp((weights / GAP_OF_GROWTH) ** 2)
    if nodes < FEWEST_NODES:
        return 0.0
    return min(STEPS_PER_PAIR * problem.size**2 * nodes, MOST_STEPS)

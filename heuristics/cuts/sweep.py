"""The best prefix of the second eigenvector's order, and Cheeger's bounds on the optimum.

For conductance and the normalised cut the vector solves Lx = λDx, and otherwise Lx = λx. The
optimum and the prefix both lie between the bounds:

    conductance      λ₂/2 ≤ φ ≤ √(2λ₂)
    normalised cut   λ₂ ≤ ncut ≤ 2·√(2λ₂)
    ratio cut        λ₂ ≤ rcut ≤ 2·√(2λ₂·d_max)

The cost is that of one eigenvector. Shi and Malik, IEEE Trans. Pattern Anal. Mach. Intell. 22, 888
(2000).
"""

import math

import numpy as np

from workbench.heuristics.cuts.machinery.spectral_order import (
    first_least,
    prefix_cuts,
    spectral_order,
)
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline


def sweep(objective: CutObjective, rng: np.random.Generator, deadline: Deadline) -> Outcome:
    """Two parts of any sizes."""
    graph, name = objective.graph, objective.cut.name
    matrix, degree = graph.standard_matrix(), graph.rows.degree
    by_volume = name in ("conductance", "normalized-cut")
    mass, unit = (degree, 1.0) if by_volume else (np.ones(graph.nodes), objective.unit)
    order, quotient, floor = spectral_order(matrix, mass, deadline)

    cuts, masses = prefix_cuts(matrix, order)[1:-1], _both_sides(mass[order])
    costs = _both_sides(degree[order]) - cuts if name == "ratio-association" else cuts
    terms = unit * costs / np.where(masses > 0, masses, 1)
    profile = terms.max(axis=0) if name == "conductance" else terms.sum(axis=0)
    labels = np.zeros(graph.nodes, np.uint32)
    labels[order[first_least(-objective.cut.merit(1.0) * profile) + 1 :]] = 1

    details = {"lambda2": unit * quotient}
    if name != "ratio-association":
        # The upper bound holds for any vector, so also for one that has not converged.
        reach = math.sqrt(2 * quotient * (1.0 if by_volume else degree.max()))
        factor = unit * (0.5 if name == "conductance" else 1.0)
        details |= {"cheeger_lower": factor * floor, "cheeger_upper": 2 * factor * reach}
    return Outcome(Partition(labels), details=details, profile=profile)


def _both_sides(values: Floats) -> Floats:
    """The totals of each proper prefix, and of what follows it."""
    return np.array([np.cumsum(values)[:-1], np.cumsum(values[::-1])[-2::-1]])

"""Modularity: Q = Σ_s [m_s/m − γ·(d_s/2m)²].

Here m_s is the weight inside community s, and d_s is the sum of its degrees. As a sum over pairs,
W_ij = A_ij/2m − γ·k_i·k_j/(2m)². Newman and Girvan, Phys. Rev. E 69, 026113 (2004).
"""

import math
from dataclasses import dataclass

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.objectives.precision import Precision, simple_ratio
from workbench.instances.partition import Partition


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Modularity(PairObjective):
    """A method that is defined for modularity alone takes this, and may read its graph and γ."""

    graph: Graph
    resolution: float

    @classmethod
    def of(cls, graph: Graph, resolution: float = 1.0) -> "Modularity":
        """With whole weights and γ = p/r, Q moves in steps of 2/(r·(2m)²)."""
        check_resolution(resolution)
        rows, ratio = graph.rows, simple_ratio(float(resolution))
        total = float(rows.weight.sum())
        whole = not (rows.weight % 1).any()
        step = 2 / (ratio.denominator * total**2) if whole and ratio is not None else 0.0
        return cls(
            graph.title,
            rows,
            factors=rows.degree[:, None],
            coupling=np.array([resolution], dtype=np.float64),
            scale=total,
            precision=Precision.of_step(step),
            gains_need_links=True,
            graph=graph,
            resolution=float(resolution),
        )


def modularity(graph: Graph, partition: Partition, resolution: float = 1.0) -> float:
    """Q of one partition.

    >>> triangles = Graph.from_edges(6, [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5])
    >>> modularity(triangles, Partition([0, 0, 0, 1, 1, 1])) == 5 / 14
    True
    """
    return Modularity.of(graph, resolution).score(partition)


def check_resolution(resolution: float) -> None:
    """Refuse a resolution for which the methods here are not defined."""
    if not (math.isfinite(resolution) and resolution >= 0):
        raise InputError(f"the resolution must be a finite number of at least 0, not {resolution}")

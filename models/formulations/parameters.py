"""The parameters of the two quadratic models, as plain numbers."""

from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.arrays import Ints

LARGEST_WHOLE = 1500
SPAN = 100.0
ALL = slice(None)


class Parameters(NamedTuple):
    """Some vertices of a graph, numbered from 0, and the edges among them.

    Attributes:
        ends: The two vertices of each edge r, whose weight is `w[r]`.
        k: The degrees in the whole graph, in multiples of `unit`. Small whole numbers stay as
            they are. Any others are scaled to add up to 100: solvers' tolerances are absolute,
            and they take a coefficient such as 1/(2m)² = 1e-10 for zero.
        domain: That of a sum of k: integers or reals.
        m: The weight of the whole graph.
    """

    ends: list[tuple[int, int]]
    w: list[float]
    k: list[float]
    unit: float
    domain: Any
    m: float
    resolution: float

    @classmethod
    def of(cls, objective: Modularity, members: Ints | slice = ALL, *, loops: bool) -> "Parameters":
        """Vertex i is `members[i]`."""
        edges = sparse.triu(objective.links()[members][:, members], int(not loops), format="coo")
        ends = list(zip(edges.row.tolist(), edges.col.tolist(), strict=True))
        w = np.where(edges.row == edges.col, edges.data / 2, edges.data).tolist()
        k = objective.rows.degree[members]
        whole = k.sum() <= LARGEST_WHOLE and not (k % 1).any()
        unit, domain = (1.0, pyo.Integers) if whole else (float(k.sum()) / SPAN, pyo.Reals)
        m = objective.scale / 2
        return cls(ends, w, (k / unit).tolist(), unit, domain, m, objective.resolution)

    def by_falling_degree(self) -> list[int]:
        """The order in which vertices are fixed, to break symmetry."""
        return sorted(range(len(self.k)), key=lambda i: -self.k[i])

"""A component's pair objective as the low-rank bound takes it, scaled so that its links total 1."""

from typing import NamedTuple

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Floats
from workbench.models.prover.large.network import Network, network_of


class SparseProblem(NamedTuple):
    """The objective is at most `size` times the sum of these terms over a partition.

    They are `loops`, the `capacity` of each edge that is not cut, and for each ordered pair that is
    together, minus the null model `null·diag(signs)·nullᵀ`.
    """

    network: Network
    loops: float
    null: Floats
    signs: Floats
    size: float

    @classmethod
    def of(cls, part: PairObjective) -> "SparseProblem":
        """A negative link that only forbids a pair is raised, or it would swamp the others."""
        rows, links = part.rows, part.links().copy()
        if rows.weight.min(initial=0) < 0 < rows.weight.max(initial=0):
            links.data = np.maximum(links.data, -links.maximum(0).sum(axis=1).max())
            sizes = abs(links).sum(axis=1)
            degree = np.minimum(rows.degree, sizes + sizes.mean() / 100)
            rows = rows._replace(weight=links.data, degree=degree)
        total = float(rows.degree.sum())
        null = part.factors / total * np.sqrt(np.abs(part.coupling) * (total / part.scale))
        loops, signs = links.trace() / total, np.where(part.coupling < 0, -1.0, 1.0)
        return cls(network_of(rows), float(loops), null, signs, total / part.scale)

    @property
    def resolution(self) -> float:
        """The size of the null model's greatest column. For modularity this is γ."""
        return float(np.square(np.abs(self.null).sum(axis=0)).max(initial=0))

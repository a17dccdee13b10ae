"""The clique partitioning polytope of a few vertices, as the list of its corners.

It is the convex hull of the vectors x of the allowed partitions, where x_ij is 1 if i and j share a
community (Grötschel and Wakabayashi, 1990). An inequality is valid if no corner violates it, and
its face is the hull of the corners that meet it with equality. All arithmetic is on integers.
"""

from collections.abc import Mapping

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags
from workbench.models.exhaustive.allowed import AllowedSets
from workbench.models.exhaustive.by_communities import allowed_partitions, labels_of
from workbench.models.incumbent import Conditions

MOST_VERTICES = 10
"""Bell(10) is 115,975, and each further vertex takes six times as long."""


class Polytope:
    """Its `corners` are the allowed partitions, each a row of communities as bit masks."""

    def __init__(self, nodes: int, limits: Constraints) -> None:
        allowed = AllowedSets.of(Conditions(limits), nodes)
        batches = list(allowed_partitions(nodes, allowed))
        self.nodes, self.corners = nodes, np.concatenate(batches)
        labels = np.concatenate([labels_of(rows, nodes).astype(np.int8) for rows in batches]).T
        i, j = np.triu_indices(nodes, 1)
        # A column is a corner's x, and a 1 that turns affine independence into linear independence.
        self._points = np.vstack([labels[i] == labels[j], np.ones(len(self.corners), np.bool_)])

    def partition(self, corner: int) -> Partition:
        """The partition at this corner."""
        return Partition(labels_of(self.corners[corner], self.nodes))

    def values(self, coefficients: Mapping[tuple[int, int], int]) -> np.ndarray:
        """Σ a_ij·x_ij at each corner, as Python's integers, which do not overflow."""
        sets = np.arange(1 << self.nodes)
        holds = [sets >> bit & 1 == 1 for bit in reversed(range(self.nodes))]
        inside = np.zeros(len(sets), dtype=object)
        for (i, j), a in coefficients.items():
            inside[holds[i] & holds[j]] += a
        return inside[self.corners].sum(axis=1)

    def dimension(self, chosen: Flags | None = None) -> int:
        """Of the hull of the chosen corners, or else of all; −1 if there are none."""
        bits = np.packbits(self._points if chosen is None else self._points[:, chosen], axis=1)
        # A matrix P has the rank of P·Pᵀ, which is small however many corners there are.
        return _rank([np.bitwise_count(bits & row).sum(axis=1).tolist() for row in bits]) - 1


def _rank(gram: list[list[int]]) -> int:
    """By Bareiss's elimination, in which every division is exact.

    The matrix is positive semidefinite and stays so, so a 0 on the diagonal has a row of zeros.
    """
    matrix, rank, previous = np.array(gram, dtype=object), 0, 1
    while len(matrix):
        pivot, row, matrix = matrix[0, 0], matrix[0, 1:], matrix[1:, 1:]
        if pivot:
            matrix = (pivot * matrix - np.outer(row, row)) // previous
            rank, previous = rank + 1, pivot
    return rank

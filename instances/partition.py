"""A division of the vertices into communities."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.runtime.arrays import Ints

FEW = 100
"""Up to so many labels, a dictionary numbers them sooner than a sort. A census makes millions."""


class Partition:
    """A partition of the vertices 0 to n − 1, made from any label for each vertex.

    Two partitions with the same communities compare equal, whatever labels they were made from.

    Attributes:
        labels: A read-only array of each vertex's community, numbered in order of first appearance.
        count: The number of communities.

    >>> Partition([7, 7, 3, 7])
    Partition([0, 0, 1, 0])
    """

    def __init__(self, labels: ArrayLike) -> None:
        given = np.asarray(labels)
        if given.ndim == 1 and len(given) <= FEW and given.dtype.kind in "iub":
            numbers: dict[int, int] = {}
            ranks = [numbers.setdefault(label, len(numbers)) for label in given.tolist()]
            self.labels: Ints = np.array(ranks, dtype=np.int64)
            self.count = len(numbers)
        else:
            _, first, inverse = np.unique(given, return_index=True, return_inverse=True)
            rank = np.empty(len(first), dtype=np.int64)
            rank[np.argsort(first)] = np.arange(len(first))
            self.labels, self.count = rank[inverse], len(first)
        self.labels.flags.writeable = False

    def sizes(self) -> Ints:
        """The number of vertices in each community."""
        return np.bincount(self.labels)

    def groups(self) -> list[Ints]:
        """The vertex numbers of each community, ascending."""
        return np.split(np.argsort(self.labels, kind="stable"), np.cumsum(self.sizes())[:-1])

    def lifted(self, vertices: Ints, nodes: int) -> "Partition":
        """From `graph.subgraph(vertices)` back to the graph; the other vertices stay alone."""
        return Partition(lift_labels(self.labels, self.count, vertices, nodes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Partition) and self.labels.tobytes() == other.labels.tobytes()

    def __hash__(self) -> int:
        return hash(self.labels.tobytes())

    def __repr__(self) -> str:
        return f"Partition({np.array2string(self.labels, separator=', ')})"


def joined_by(first: Ints, second: Ints, count: int) -> Ints:
    """Labels for the groups that these pairs join, in order of their least members."""
    pairs = sparse.coo_array((np.ones(len(first), bool), (first, second)), (count, count))
    return connected_components(pairs, directed=False)[1].astype(np.int64)


def connected_pieces(edges: sparse.csr_array, labels: Ints) -> Ints:
    """Labels for the connected pieces of the communities."""
    tails = np.repeat(np.arange(len(labels)), np.diff(edges.indptr))
    inside = labels[tails] == labels[edges.indices]
    return joined_by(tails[inside], edges.indices[inside], len(labels))


def lift_labels(labels: Ints, count: int, vertices: Ints, nodes: int) -> Ints:
    """Give `vertices` their labels, and each other vertex its own, from `count` upwards."""
    lifted = np.full(nodes, -1, dtype=np.int64)
    lifted[vertices] = labels
    lifted[lifted < 0] = count + np.arange(nodes - len(vertices))
    return lifted

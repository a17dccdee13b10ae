"""Tiny graphs as dense adjacency matrices, which are far cheaper to change than a Graph."""

from collections.abc import Hashable, Sequence
from copy import copy
from functools import cache

import numpy as np
from scipy import sparse

from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats, Ints

MOST_VERTICES = 62
"""The most that the first character of a graph6 code can count."""

SIX_BITS = 1 << np.arange(6)[::-1]


def as_graph(matrix: Floats, names: Sequence[Hashable] | None = None) -> Graph:
    """The graph of a symmetric matrix, in which a loop has twice its weight."""
    n = len(matrix)
    tails, heads = matrix.nonzero()
    adjacency = copy(_empty(n))  # SciPy's constructor takes longer than a method's whole run
    adjacency.data, adjacency.indices = matrix[tails, heads], heads.astype(np.int32)
    adjacency.indptr = tails.searchsorted(np.arange(n + 1)).astype(np.int32)
    adjacency.has_canonical_format = True
    return Graph(adjacency, range(n) if names is None else names)


def reordered(matrix: Floats, vertices: Ints) -> Floats:
    """The graph on these vertices, numbered in the order given."""
    return matrix.take(vertices, axis=0).take(vertices, axis=1)


def is_connected(matrix: Floats) -> bool:
    """Whether there is a path between any two vertices."""
    reached = np.zeros(len(matrix), dtype=np.bool_)
    reached[0], count = True, 0
    while count < (count := int(reached.sum())):
        reached |= matrix @ reached > 0
    return count == len(matrix)


def random_connected(nodes: int, rng: np.random.Generator) -> Floats:
    """A random tree with further random edges. Sparse graphs are as likely as dense ones."""
    upper = np.triu(rng.random((nodes, nodes)) < rng.random() ** 2, 1)
    upper[rng.integers(np.arange(1, nodes)), np.arange(1, nodes)] = True
    return reordered((upper | upper.T).astype(np.float64), rng.permutation(nodes))


def to_graph6(matrix: Floats) -> str:
    """The code of an unweighted graph without loops, which keeps the order of its vertices.

    >>> to_graph6(np.ones((4, 4)) - np.eye(4))
    'C~'
    """
    pairs = _pairs(len(matrix))
    bits = np.zeros(len(pairs[0]) + -len(pairs[0]) % 6, dtype=np.int64)
    bits[: len(pairs[0])] = matrix[pairs]
    sixes = [len(matrix), *(bits.reshape(-1, 6) @ SIX_BITS).tolist()]
    return bytes(63 + six for six in sixes).decode()


def from_graph6(code: str) -> Floats:
    """The matrix of a code that is known to be valid."""
    sixes = np.frombuffer(code.encode(), np.uint8) - 63
    matrix, pairs = np.zeros((sixes[0], sixes[0])), _pairs(int(sixes[0]))
    matrix[pairs] = (sixes[1:, None] & SIX_BITS > 0).ravel()[: len(pairs[0])]
    return matrix + matrix.T


def size_of(code: str) -> tuple[int, int]:
    """The numbers of vertices and of edges."""
    return ord(code[0]) - 63, sum((ord(six) - 63).bit_count() for six in code[1:])


@cache
def _pairs(nodes: int) -> tuple[Ints, ...]:
    return np.tril_indices(nodes, -1)


@cache
def _empty(nodes: int) -> sparse.csr_array:
    return sparse.csr_array((nodes, nodes))

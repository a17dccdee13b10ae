"""A group's modularity matrix, B_ij − δ_ij·Σ_l B_il, in a form that multiplies in O(m + n)."""

from typing import NamedTuple

import numpy as np

from workbench.heuristics.divisive.machinery.group import Subgraph
from workbench.instances.runtime.arrays import Floats, Ints, kernel, reordering_kernel

ENTRIES_PER_CALL = 8_000_000
RESIDUAL = 1e-13
"""An eigenvector has converged at this residual."""
ZERO = 1e-10
"""Entries of a unit eigenvector, and eigenvalues, are not trusted below this."""


class Matrix(NamedTuple):
    """The matrix, scaled so that its eigenvalues lie in [−1, 1].

    It is sparse + diag(diagonal) − null·nullᵀ.
    """

    row: Ints
    column: Ints
    sparse: Floats  # each edge once
    diagonal: Floats
    null: Floats


@kernel
def scaled_matrix(group: Subgraph) -> Matrix:
    """The matrix of this group."""
    n, density = len(group.degree), group.resolution / group.total
    diagonal, volume, norm = np.empty(n), group.degree.sum(), 0.0
    edges = len(group.weight) // 2
    free = 0
    row, column, sparse = np.empty(edges, np.int32), np.empty(edges, np.int32), np.empty(edges)
    for vertex in range(n):
        inside = 0.0
        for at in range(group.start[vertex], group.start[vertex + 1]):
            inside += group.weight[at]
            if group.neighbour[at] > vertex:
                row[free], column[free] = vertex, group.neighbour[at]
                sparse[free] = group.weight[at]
                free += 1
        expected = density * group.degree[vertex] * volume
        diagonal[vertex] = expected - inside
        norm = max(norm, 2 * inside, expected)
    scale = 1 / norm if norm > 0 else 1.0
    null = group.degree * np.sqrt(density * scale)
    return Matrix(row, column, sparse * scale, diagonal * scale, null)


def as_dense(matrix: Matrix) -> Floats:
    """The matrix written out, for a small group."""
    dense = np.diag(matrix.diagonal) - np.outer(matrix.null, matrix.null)
    dense[matrix.row, matrix.column] += matrix.sparse
    dense[matrix.column, matrix.row] += matrix.sparse
    return dense


def products_per_call(matrix: Matrix) -> int:
    """How many products a kernel may make between two looks at the clock."""
    return 1 + ENTRIES_PER_CALL // (len(matrix.null) + len(matrix.sparse))


def leading_part(values: Floats, vectors: Floats, coordinates: Floats) -> Floats:
    """Of a vector given in eigenvector coordinates, the part with the highest eigenvalue."""
    return vectors @ (coordinates * (values > values[-1] - ZERO))


@kernel
def multiply(matrix: Matrix, x: Floats, factor: float, y: Floats, product: Floats) -> None:
    """Set `product` to matrix·x + factor·y."""
    row, column, sparse, diagonal, null = matrix
    along = dot(null, x)
    for v in range(len(x)):
        product[v] = diagonal[v] * x[v] - null[v] * along + factor * y[v]
    # One flat loop is quicker than many short rows; unsigned indices skip a test for negatives.
    for at in range(len(sparse)):
        one, other, weight = np.uint32(row[at]), np.uint32(column[at]), sparse[at]
        product[one] += weight * x[other]
        product[other] += weight * x[one]


@reordering_kernel
def dot(x: Floats, y: Floats) -> float:
    """Unlike that of BLAS, it is the same on any number of cores."""
    total = 0.0
    for v in range(len(x)):
        total += x[v] * y[v]
    return total

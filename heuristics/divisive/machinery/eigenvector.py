"""The leading eigenvector of a group's modularity matrix, by the method that the user chose."""

from typing import Literal

import numpy as np

from workbench.heuristics.divisive.machinery.group import Subgraph
from workbench.heuristics.divisive.machinery.lanczos import by_lanczos
from workbench.heuristics.divisive.machinery.modularity_matrix import (
    RESIDUAL,
    ZERO,
    Matrix,
    as_dense,
    dot,
    leading_part,
    multiply,
    products_per_call,
    scaled_matrix,
)
from workbench.instances.errors import InputError
from workbench.instances.runtime.arrays import Floats, kernel
from workbench.instances.runtime.clock import Deadline

Iteration = Literal["lanczos", "power"]

MAX_STEPS = {"lanczos": 3000, "power": 100_000}
LARGEST_DENSE = 40
"""Up to this size LAPACK is quicker than Lanczos' method, and takes its place."""
BASIS_ENTRIES = 2**24


class Eigensolver:
    """A method and its limit, for the splits of one run."""

    def __init__(self, iteration: Iteration = "lanczos", max_steps: int | None = None) -> None:
        if max_steps is not None and max_steps < 1:
            raise InputError(f"option max_steps must be at least 1, not {max_steps}")
        self._iteration, self._max_steps = iteration, max_steps or MAX_STEPS[iteration]
        self._store = np.empty(0)  # kept between splits, since fresh pages are slow to write

    def leading_eigenvector(self, group: Subgraph, deadline: Deadline) -> Floats:
        """A unit eigenvector of the most positive eigenvalue, or the estimate at the last step.

        Where that eigenvalue is repeated, it is the projection of one fixed vector on the
        eigenspace. It is all zeros if it finds no positive eigenvalue, or at the deadline.
        """
        n = len(group.degree)
        matrix, start = scaled_matrix(group), _fixed_start(n)
        if self._iteration == "power":
            value, vector = _by_powers(matrix, start, self._max_steps, deadline)
        elif n <= LARGEST_DENSE:
            values, vectors = np.linalg.eigh(as_dense(matrix))
            value, vector = values[-1], leading_part(values, vectors, start @ vectors)
        else:
            entries = max(3 * n, min((self._max_steps + 2) * n, BASIS_ENTRIES))
            if len(self._store) < entries:
                self._store = np.empty(entries)
            value, vector = by_lanczos(matrix, start, self._max_steps, deadline, self._store)
        return vector / np.linalg.norm(vector) if value > ZERO else np.zeros(n)


@kernel
def _fixed_start(n: int) -> Floats:
    """A unit vector with no pattern that a graph's symmetry could share (Park–Miller numbers)."""
    start, state = np.empty(n), 1
    for vertex in range(n):
        state = state * 48271 % 2147483647
        start[vertex] = state / 2147483647 - 0.5
    return start / np.sqrt((start * start).sum())


def _by_powers(
    matrix: Matrix, start: Floats, max_steps: int, deadline: Deadline
) -> tuple[float, Floats]:
    """The most positive eigenvalue and its vector, as estimated; a value of 0 at the deadline.

    This is the shifted power method of Newman, Phys. Rev. E 74, 036104 (2006). Repeated products
    lead to the eigenvalue of largest size, which may be negative. No eigenvalue of the scaled
    matrix is below −1, so once the identity is added the largest is the most positive.
    """
    vector, stride = start.copy(), products_per_call(matrix)
    for done in range(0, max_steps, stride):
        if deadline.expired():
            return 0.0, start
        value, converged = _iterate(matrix, vector, min(stride, max_steps - done))
        if converged:
            break
    return value, vector


@kernel
def _iterate(matrix: Matrix, vector: Floats, steps: int) -> tuple[float, bool]:
    """Improve a unit vector in place. Return its Rayleigh quotient, and whether it converged."""
    image, residual, shifted = np.empty(len(vector)), np.empty(len(vector)), 1.0
    for _ in range(steps):
        multiply(matrix, vector, 1.0, vector, image)
        shifted, scale = dot(vector, image), 1 / np.sqrt(dot(image, image))
        for v in range(len(vector)):
            residual[v] = image[v] - shifted * vector[v]
            vector[v] = image[v] * scale
        if dot(residual, residual) < RESIDUAL**2:
            return shifted - 1, True
    return shifted - 1, False

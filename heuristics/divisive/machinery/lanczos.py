"""Lanczos' method for the leading eigenvector of a modularity matrix.

It is written out here because ARPACK restarts from random vectors, and returns nothing unless it
converges.
"""

import numpy as np
from scipy.linalg import eigh_tridiagonal

from workbench.heuristics.divisive.machinery.modularity_matrix import (
    RESIDUAL,
    ZERO,
    Matrix,
    dot,
    leading_part,
    multiply,
    products_per_call,
)
from workbench.instances.runtime.arrays import Floats, kernel
from workbench.instances.runtime.clock import Deadline


def by_lanczos(
    matrix: Matrix, start: Floats, max_steps: int, deadline: Deadline, store: Floats
) -> tuple[float, Floats]:
    """The highest Ritz value and its vector; a value of 0 at the deadline.

    The basis is written into `store`, which has room for at least three vectors.
    """
    n = len(start)
    max_steps = min(max_steps, 10 * n)
    room = min(max_steps + 2, len(store) // n)
    stride = products_per_call(matrix)
    basis, (alpha, beta) = store[: room * n].reshape(room, n), np.zeros((2, max_steps + 1))
    basis[0] = basis[-1] = start
    steps, residual, value = 0, 1.0, None
    while value is None or (residual > RESIDUAL and steps < max_steps):
        if deadline.expired():
            return 0.0, start
        until = min(steps + min(stride, 32 + steps // 4), max_steps)
        steps = _advance(matrix, basis, alpha, beta, steps, until)
        value, ritz = _highest_ritz_pair(alpha[:steps], beta[1:steps], value)
        residual = abs(beta[steps] * ritz[-1])
    if steps < room:
        return value, ritz @ basis[:steps]
    basis[0], vector = start, np.zeros(n)
    for step in range(steps):  # the basis did not fit, so it is made again
        if deadline.expired():
            return 0.0, start
        vector += ritz[step] * basis[step % room]
        _advance(matrix, basis, alpha, beta, step, step + 1)
    return value, vector


def _highest_ritz_pair(alpha: Floats, beta: Floats, before: float | None) -> tuple[float, Floats]:
    """The highest Ritz value, which is no lower than it was `before`, and its coordinates.

    Without reorthogonalising, a value that has converged turns up again; its copies count as one.
    """
    if before is None:
        values, vectors = eigh_tridiagonal(alpha, beta)
    else:
        wanted = before - ZERO, np.inf
        values, vectors = eigh_tridiagonal(alpha, beta, select="v", select_range=wanted)
    ritz = leading_part(values, vectors, vectors[0])
    return values[-1], ritz / np.linalg.norm(ritz)


@kernel
def _advance(
    matrix: Matrix, basis: Floats, alphas: Floats, betas: Floats, done: int, until: int
) -> int:
    """Take more steps, and return how many are done.

    `betas[j]` joins steps j − 1 and j. Once `basis` is full, each step overwrites the oldest.
    If the steps so far span an invariant subspace, it stops early and leaves a last beta of 0.
    """
    room, n = basis.shape
    for step in range(done, until):
        previous, current = basis[(step + room - 1) % room], basis[step % room]
        following = basis[(step + 1) % room]
        multiply(matrix, current, -betas[step], previous, following)
        alpha = alphas[step] = dot(following, current)
        for v in range(n):
            following[v] -= alpha * current[v]
        beta = np.sqrt(dot(following, following))
        if beta < ZERO:
            return step + 1
        betas[step + 1], scale = beta, 1 / beta
        for v in range(n):
            following[v] *= scale
    return until

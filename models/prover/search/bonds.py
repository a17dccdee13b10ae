"""Fixing by the quadratic slack of a dual: pairs that no better partition divides.

Let L be the Laplacian of the positive `reduced` weights, M = V·Vᵀ + L/2, and let x_C mark the
community C. By the derivation in `relaxations.dual`, a partition falls short of the bound by at
least Σ_C x_Cᵀ·M·x_C. If i and j are apart, two communities have x_i − x_j = ±1. By the
Cauchy–Schwarz inequality each of them then adds at least 1/R_ij, where

    R_ij = (e_i − e_j)ᵀ·M⁻¹·(e_i − e_j)

is an effective resistance. If 2/R_ij exceeds the gap, the pair is a *bond*. Joining bonds lowers
the other resistances, so the test is repeated. A little is added to M's diagonal, which costs n
times as much, since Σ_C |x_C|² = n.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.problem import block_sums, groups_joined_by
from workbench.models.prover.relaxations.dual import Bound
from workbench.models.prover.relaxations.spectrum import gram

RIDGE = 1 / 50
"""The share of the loss that the addition to the diagonal costs. The checker has the same."""
LOSS, CLEARANCE = 1.03, 1.02
"""The loss over the gap, and 2/R over the loss: room for the ridge, and for any rounding."""
LEAST_GAP = 1e-7
"""As a share of Σ|M_ij|. It keeps M well enough conditioned, and the checker within 64 bits."""
AGAIN = 0.98
"""The test is repeated when the bonds leave at most this share of the vertices."""


def find_bonds(bound: Bound, gap: float, group: Ints) -> tuple[list[Ints], float, Ints]:
    """Among the partitions that keep these groups whole. It is false under a cap on communities.

    Returns:
        Layers of pairs, each numbered as the layers before it leave the groups; the loss, such that
        dividing one of them costs (1 − `RIDGE`) times as much; and the groups at the end.
    """
    positive = np.maximum(bound.reduced, 0) / 2
    slack = gram(bound.dual.factor) - positive
    slack[np.diag_indices_from(slack)] += positive.sum(axis=1)
    loss = LOSS * max(gap, LEAST_GAP * float(np.abs(slack).sum()))
    slack /= CLEARANCE * loss
    slack[np.diag_indices_from(slack)] += RIDGE / CLEARANCE / len(slack)
    layers: list[Ints] = []
    merged = group
    while True:
        slack = block_sums(slack, merged) if merged.max() + 1 < len(merged) else slack
        if not (joined := _bonded(slack)).any():
            return layers, loss, group
        merged = groups_joined_by(joined)
        layers, group = [*layers, np.argwhere(joined)], merged[group]
        if merged.max() + 1 > AGAIN * len(merged):
            return layers, loss, group


def _bonded(slack: Floats) -> Flags:
    """A spanning forest of the pairs with a resistance below 2."""
    joined = np.zeros(slack.shape, np.bool_)
    if (slack.diagonal() > 1 / 2).sum() < 2:  # R_ij is at least 1/M_ii
        return joined
    lower = linalg.cholesky(slack, lower=True, check_finite=False)
    inverse = linalg.lapack.dpotri(lower, lower=1)[0]
    own = inverse.diagonal()
    i, j = np.nonzero(np.tril(own[:, None] + own - 2 * inverse < 2, -1))
    i, j = minimum_spanning_tree(sparse.csr_array((np.ones(len(i)), (i, j)), slack.shape)).nonzero()
    # That difference cancels many digits. A triangular solve is backward stable, so it decides.
    currents = np.zeros((len(slack), len(i)))
    currents[i, np.arange(len(i))], currents[j, np.arange(len(i))] = 1, -1
    if len(i):
        roots = linalg.solve_triangular(lower, currents, lower=True, check_finite=False)
        joined[i, j] = np.square(roots).sum(axis=0) < 2
    return joined

"""The positive semidefinite part of a symmetric matrix: exactly, or to first order nearby.

If A₀ = Q·diag(λ)·Qᵀ, the positive part of a matrix A near A₀ is about Q·(Ω ∘ QᵀAQ)·Qᵀ, where Ω_ij
is the divided difference of max(·, 0) at λ_i and λ_j (the Daleckii–Krein formula). That takes four
matrix products, a fraction of the time of a decomposition. Every Ω_ij is between 0 and 1, so this
map is firmly nonexpansive like the projection itself, which is what keeps ADMM stable.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from workbench.instances.runtime.arrays import Floats, kernel

TILE = 16


def gram(factor: Floats) -> Floats:
    """V·Vᵀ, by SciPy's BLAS, which alone has threads: see `threads_for`."""
    if not factor.size:
        return np.zeros((len(factor), len(factor)))
    return mirrored(get_blas_funcs("syrk", (factor,))(1, factor, lower=1).T)


@kernel
def mirrored(matrix: Floats) -> Floats:
    """Copy the upper triangle into the lower one, in strips that stay in the cache."""
    for first in range(0, len(matrix), TILE):
        for j in range(first + 1, len(matrix)):
            for i in range(first, min(first + TILE, j)):
                matrix[j, i] = matrix[i, j]
    return matrix


class Spectrum(NamedTuple):
    """Rising eigenvalues and their vectors. The first `split` of them are negative."""

    values: Floats
    vectors: Floats
    split: int

    @classmethod
    def of(cls, upper: Floats) -> "Spectrum":
        """Of the matrix with this upper triangle, in its precision."""
        values, vectors, _ = get_lapack_funcs("syevd", (upper,))(upper)
        return cls(values, vectors, int(np.searchsorted(values, 0)))

    def positive_part(self) -> Floats:
        """The upper triangle of that of the matrix which was decomposed."""
        factor = self.vectors[:, self.split :] * np.sqrt(self.values[self.split :])
        if not factor.size:
            return np.zeros(self.vectors.shape, factor.dtype)
        return get_blas_funcs("syrk", (factor,))(1, factor, lower=1).T

    def positive_part_near(self, upper: Floats) -> Floats:
        """The same for the matrix with this upper triangle, to first order."""
        values, vectors, split = self
        if split == len(values):
            return np.zeros_like(upper)
        symm, gemm, syr2k = get_blas_funcs(("symm", "gemm", "syr2k"), (upper, vectors))
        positive = vectors[:, split:]
        turned = gemm(1, vectors, symm(1, upper.T, positive, lower=1), trans_a=1)
        turned.T[:, :split] *= values[split:, None] / (values[split:, None] - values[:split])
        turned[split:] /= 2
        return syr2k(1, gemm(1, vectors, turned), positive, lower=1).T

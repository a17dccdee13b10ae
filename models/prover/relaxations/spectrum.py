"""The positive semidefinite part of a symmetric matrix: exactly, or to first order nearby.

If A₀ = Q·diag(λ)·Qᵀ, the positive part of a matrix A near A₀ is about Q·(Ω ∘ QᵀAQ)·Qᵀ, where Ω_ij
is the divided difference of max(·, 0) at λ_i and λ_j (the Daleckii–Krein formula). That takes four
matrix products, a fraction of the time of a decomposition. Every Ω_ij is between 0 and 1, so this
map is firmly nonexpansive like the projection itself, which is what keeps ADMM stable.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.threads import THREADS_PAY_FROM


def gram(factor: Floats) -> Floats:
    """V·Vᵀ. A large one is left to SciPy's BLAS, which alone has threads: see `threads_for`."""
    if len(factor) < THREADS_PAY_FROM or not factor.size:
        return factor @ factor.T
    upper = get_blas_funcs("syrk", (factor,))(1, factor)
    product = upper + upper.T
    np.fill_diagonal(product, upper.diagonal())
    return product


class Spectrum(NamedTuple):
    """Rising eigenvalues and their vectors. The first `split` of them are negative."""

    values: Floats
    vectors: Floats
    split: int

    @classmethod
    def of(cls, upper: Floats) -> "Spectrum":
        """Of the matrix with this upper triangle, in its precision. The argument is overwritten."""
        values, vectors, _ = get_lapack_funcs("syevd", (upper,))(upper.T, lower=1, overwrite_a=1)
        return cls(values, vectors, int(np.searchsorted(values, 0)))

    def positive_part(self) -> Floats:
        """That of the matrix which was decomposed."""
        factor = self.vectors[:, self.split :] * np.sqrt(self.values[self.split :])
        return gram(factor)

    def positive_part_near(self, upper: Floats) -> Floats:
        """That of the matrix with this upper triangle, to first order."""
        values, vectors, split = self
        symm, gemm = get_blas_funcs(("symm", "gemm"), (upper, vectors))
        positive = vectors[:, split:]
        turned = gemm(1, vectors, symm(1, upper.T, positive, lower=1), trans_a=1)
        turned[:split] *= values[split:] / (values[split:] - values[:split, None])
        turned[split:] /= 2
        half = gemm(1, gemm(1, vectors, turned), positive, trans_b=1)
        return half.T + half

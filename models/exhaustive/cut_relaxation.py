"""A bound on any cut objective of a small graph, from the eigenvalues of its relaxation.

The parts' indicator vectors, scaled, are orthonormal, and each sum of ratios is the trace of a
matrix on them. By Ky Fan's theorem it lies between the sums of the k lowest and of the k highest
eigenvalues.
"""

import numpy as np

from workbench.instances.objectives.cuts import CutObjective

ROUNDING = 1e-11
"""As a share of the largest eigenvalue, this is far above LAPACK's error on a small matrix."""


def spectral_bound(objective: CutObjective) -> float:
    """A value that no partition beats. It takes O(n³)."""
    name, k, matrix = objective.cut.name, objective.parts, objective.graph.adjacency.toarray()
    if name == "ratio-association":
        values = np.linalg.eigvalsh(matrix)
        return float(values[-k:].sum() + ROUNDING * k * values[-1])
    degree = matrix.sum(axis=1)
    np.fill_diagonal(matrix, 0.0)
    laplacian = np.diag(matrix.sum(axis=1)) - matrix
    if name in ("normalized-cut", "conductance"):
        root = np.sqrt(np.where(degree > 0, degree, 1.0))
        laplacian = laplacian / root / root[:, None]
    values = np.linalg.eigvalsh(laplacian)
    ratios = max(0.0, float(values[:k].sum() - ROUNDING * k * values[-1]))
    if name == "edge-cut":
        smallest = objective.graph.nodes - np.sort(objective.limits)[1:].sum()
        return ratios * max(1, int(smallest)) / 2
    return ratios / k if name == "conductance" else ratios

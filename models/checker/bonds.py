"""Pairs that a partition cannot divide without falling a given loss short of a dual's bound.

With L the Laplacian of R's positive entries and M = V·Vᵀ + L, a partition falls short of the bound
by at least Σ_C xᵀMx, where x marks the community C. Round M down to a grid, which lowers each xᵀMx
since x ≥ 0, and add e ≥ n to the diagonal. The result A is positive definite, since the rounding
has a norm below n, and Σ_C xᵀAx is at most the shortfall plus e·n.

Take any vector y, and g = A·y. If i and j are apart, each of their two communities has

    |gᵀx| ≥ min(g_i, −g_j) − Σ_{k≠i,j} |g_k|,

and xᵀAx ≥ (gᵀx)²/(gᵀy) by the Cauchy–Schwarz inequality. The witness y is found here, in floats, as
a solution of A·y = e_i − e_j. Nothing rests on how good it is, since g is computed exactly.
"""

import math
from fractions import Fraction

import numpy as np
from scipy import sparse

from workbench.models.checker.duals import exact_product
from workbench.models.checker.instance import components
from workbench.models.checker.reading import Exact, Ints, Reader, require

RIDGE, FINENESS = 50, 128
"""e·n is the loss over `RIDGE`, and e is `FINENESS` times n."""


def bonded(
    reader: Reader, squares: Exact, gain: Exact, group: Ints, scale: Fraction
) -> tuple[Ints, int]:
    """The groups after the record's bonds are joined, and the least that dividing one costs.

    Args:
        squares: V·Vᵀ, in the units of `gain`, which is R. `scale` takes a loss to these units.
        group: Only the partitions that keep these groups whole are considered.
    """
    n, loss = len(gain), reader.fraction("loss") * scale
    require(loss > 0, "the loss must be positive")
    reader.spend(n * n * (1 + (loss.numerator * loss.denominator).bit_length() // 256))
    positive, wanted = np.maximum(gain, 0), RIDGE * FINENESS * n * n
    slack = squares - positive
    slack[np.diag_indices(n)] += positive.sum(axis=1)
    slack = slack * (wanted * loss.denominator) // loss.numerator
    slack[np.diag_indices(n)] += FINENESS * n
    require(np.abs(slack).sum() < 2**60, "the loss is too small")  # so no sum of entries overflows
    matrix, layers = slack.astype(np.int64), reader.wholes("layers", 1, n)
    require((matrix == matrix.T).all(), "bonds need a symmetric dual")
    ends, merged = reader.wholes("bonds", 0, n - 1, 2 * layers.sum()).reshape(2, -1), group
    for first, second in np.split(ends, np.cumsum(layers), axis=1)[:-1]:
        member = sparse.csr_array((np.ones(len(merged), np.int64), (merged, range(len(merged)))))
        matrix = member @ (member @ matrix).T
        require(max(first.max(), second.max()) < len(matrix), "a bond has no such vertex")
        require((first != second).all(), "a bond pairs a vertex with itself")
        reader.spend(len(matrix) ** 3 // 2000 + len(matrix) * (len(first) + len(matrix) // 8))
        require(_hold(matrix, first, second, wanted), "a bond is not justified")
        merged = components(first, second, len(matrix))
        group = merged[group]
    # The bound and every value are whole in these units, so a shortfall is too.
    return group, math.ceil(loss * (RIDGE - 1) / RIDGE)


def _hold(matrix: Ints, first: Ints, second: Ints, wanted: int) -> bool:
    """Whether dividing any of these pairs makes Σ_C xᵀAx at least `wanted`."""
    pair, currents = np.arange(len(first)), np.zeros((len(first), len(matrix)))
    currents[pair, first], currents[pair, second] = 1, -1
    try:
        found = np.nan_to_num(np.linalg.solve(matrix.astype(float), currents.T).T)
    except np.linalg.LinAlgError:
        return False
    witness = np.ldexp(found, 59 - np.frexp(np.abs(found).max())[1]).astype(np.int64)
    image = exact_product(witness, matrix)
    into, out = image[pair, first], -image[pair, second]
    least = np.minimum(into, out) - (np.abs(image).sum(axis=1) - np.abs(into) - np.abs(out))
    energy = (image * witness.astype(object)).sum(axis=1)
    return bool(((least > 0) & (2 * least * least >= wanted * energy)).all())

"""The semidefinite bound without an n × n matrix: stars and a sum of squares.

Let x have a row for each vertex and a column for each community, so that X = x·xᵀ is 1 on the
pairs that are together. For any matrices L, B, Z, F and U, a diagonal J of signs, and
H = J + BᵀB, let b = Lᵀx + B·Zᵀx and c = Uᵀx − J·Zᵀx. Then

    |b|² + ⟨J, c·cᵀ⟩ + |Fᵀx|² = ⟨L·Lᵀ + U·J·Uᵀ + F·Fᵀ + (2·L·B − 2·U + Z·H)·Zᵀ, X⟩.

Z and F are 0 outside a few vertices, the *core*. With T = Z·H and U = L·B + T, both
rounded, the bracket is −T but for a small error, which is paid for in full. A *star* is a vector a
with −1 at its centre and 1 at each of t leaves, and `aᵀXa ≥ t − 1`. Adding all this to W gives a
matrix R, and ⟨R, X⟩ is at most the sum of R's positive entries.

The left side is at least 0 if no sign is negative. Otherwise c = Bᵀb + e, where e comes from the
rounding. The columns D of B with a negative sign must have ‖D‖² ≤ 15/16. Then their part of |c|² is
at most (16/15)·|Dᵀb|² + 16·|e|² ≤ |b|² + 16·|e|², and each such column adds at most n² to |e|².

Dense products are taken in floats, for speed. They are exact: the numbers are whole, and by the
Cauchy–Schwarz inequality no partial sum can reach 2⁵³.
"""

import math
from fractions import Fraction

import numpy as np
from scipy import sparse

from workbench.models.checker.instance import Part
from workbench.models.checker.reading import Exact, Ints, Reader, require

MOST_CORE, MOST_RANK, MOST_LEAVES = 8192, 1024, 8
MIXING_SHIFT = 15
"""B is stored in units of 2 to the minus this."""
LONGEST = 2**26
"""No row of a dense product is as long as this, so no inner product is as large as 2⁵²."""
HEAVIEST = 2**58
"""Each term of an entry of R is at most about this, so that their sum fits in 64 bits."""
ROWS_AT_ONCE = 256
PRODUCTS_PER_WORK = 1000


def bound_by_squares(reader: Reader, part: Part) -> int:
    """Read the records from `squares` to the last `factor`, and bound the part's value."""
    n, summed = len(part.members), reader.has("negative")
    unit = reader.fraction("unit") * part.scale
    require(unit > 0, "the unit must be positive")
    core, rank = reader.wholes("core", 0, n - 1), reader.whole("rank", 1, MOST_RANK)
    require(0 < len(core) <= MOST_CORE, f"a core has from 1 to {MOST_CORE} vertices")
    require((np.diff(core) > 0).all(), "the vertices of the core must ascend")
    reader.spend((n * n * (rank + len(part.products) + 49) + len(core) ** 3) // PRODUCTS_PER_WORK)
    steering = _short(
        reader.wholes("steering", -LONGEST, LONGEST, len(core) * rank).reshape(-1, rank)
    )
    coarseness = reader.whole("coarseness", 0, 26)
    negative = reader.whole("negative", 0, rank) if summed else 0
    signs = np.repeat([1, -1], [rank - negative, negative])
    starred, right_sides = _stars(reader, n)
    fringe, mixing = _fringe(reader, n, rank)
    factor = _factor(reader, len(core), coarseness)
    low_rank, steered, error = _low_rank(fringe, mixing, steering, core, signs)

    # As X ≥ 0, the links may be rounded up and the null model down.
    links = np.maximum(-(-part.link * unit.denominator // unit.numerator), -HEAVIEST)
    require(links.max(initial=0) < HEAVIEST, "the unit is too small")
    null_left, null_right = _null_model(part, unit)
    edges = sparse.csr_array((links.astype(np.int64), (part.tail, part.head)), (n, n))
    rest = sparse.csr_array(edges + edges.T + starred + fringe.T @ fringe)
    order = np.append(core, np.setdiff1d(np.arange(n), core))
    rest, total = rest[order][:, order], 0
    left = _short(np.column_stack((low_rank, *null_left))[order]).astype(float)
    right = _short(np.column_stack((low_rank * signs, *null_right))[order]).astype(float)
    for first in range(0, len(core), ROWS_AT_ONCE):
        last = min(first + ROWS_AT_ONCE, len(core))
        block = rest[first:last, : len(core)].toarray()
        block += _product(left[first:last], right[: len(core)])
        block += _product(factor[first:last, :last], factor[:, :last]) << 2 * coarseness
        block -= _product(steered[first:last], steering)
        total += _positive_sum(block) - _positive_sum(-block.diagonal(first))  # X is 1 there
    for first in range(len(core), n, ROWS_AT_ONCE):
        last = min(first + ROWS_AT_ONCE, n)
        dense, thin = _product(left[first:last], right[:last]), rest[first:last, :last].toarray()
        for block in [dense + thin] if summed else [dense, thin]:
            total += 2 * _positive_sum(block) - _positive_sum(block[:, first:])
        total -= _positive_sum(-(dense.diagonal(first) * summed + thin.diagonal(first)))
    return math.floor((total + error - right_sides) * unit)


def _null_model(part: Part, unit: Fraction) -> tuple[list[Ints], list[Ints]]:
    """Columns whose products, left by right, add up to at least the null model's part of W."""

    def rounded(vector: Exact, p: int) -> Ints:
        above, below = abs(p) * unit.denominator, unit.numerator
        roots = [math.isqrt(above * k * k // below) + (p < 0) for k in vector]
        require(max(roots) < LONGEST, "the unit is too small")
        return np.array(roots, np.int64)

    return (
        [rounded(left, p) for p, left, _ in part.products],
        [rounded(right, p) * (1 if p < 0 else -1) for p, _, right in part.products],
    )


def _stars(reader: Reader, n: int) -> tuple[sparse.csr_array, int]:
    """Σ μ·a·aᵀ and Σ μ·(t − 1)."""
    reader.next("stars")
    multiplier = reader.wholes("multipliers", 0, HEAVIEST)
    count = len(multiplier)
    centre = reader.wholes("centres", 0, n - 1, count)
    lengths = reader.wholes("lengths", 1, MOST_LEAVES, count)
    leaves = reader.wholes("leaves", 0, n - 1, lengths.sum())
    star = np.append(np.arange(count), np.repeat(np.arange(count), lengths))
    number, vertex = np.repeat([-1, 1], [count, len(leaves)]), np.append(centre, leaves)
    loads = np.bincount(vertex, (multiplier * lengths.astype(float))[star], n)
    require(loads.max() < HEAVIEST, "the multipliers are too large")
    plain = sparse.csr_array((number, (star, vertex)), (count, n))
    scaled = sparse.csr_array((number * multiplier[star], (star, vertex)), (count, n))
    return plain.T @ scaled, (multiplier.astype(object) * (lengths - 1)).sum()


def _fringe(reader: Reader, n: int, rank: int) -> tuple[sparse.csr_array, Ints]:
    """Lᵀ and B."""
    reader.next("fringe")
    lengths = reader.wholes("lengths", 1, n)
    reader.spend(int((lengths * (lengths + rank)).sum()) // 50)
    vertex = reader.wholes("vertices", 0, n - 1, lengths.sum())
    number = reader.wholes("numbers", -HEAVIEST, HEAVIEST, lengths.sum())
    column = np.repeat(np.arange(len(lengths)), lengths)
    require((np.diff(column * n + vertex) > 0).all(), "the vertices of a column must ascend")
    squared = np.bincount(vertex, np.square(number, dtype=float), n)
    require(squared.max() < HEAVIEST, "a row of a matrix has too large a norm")
    mixing = reader.wholes("mixing", -LONGEST, LONGEST, len(lengths) * rank).reshape(-1, rank)
    return sparse.csr_array((number, (column, vertex)), (len(lengths), n)), _short(mixing.T).T


def _factor(reader: Reader, size: int, coarseness: int) -> Ints:
    """F, whose row i has i + 1 entries."""
    rows = []
    for row in range(size):
        reader.next("factor")
        rows.append(reader.wholes("row", -LONGEST, LONGEST, row + 1))
    factor = np.zeros((size, size), np.int64)
    factor[np.tri(size, dtype=bool)] = np.concatenate(rows)
    return _short(factor, min(LONGEST**2, HEAVIEST >> 2 * coarseness))


def _low_rank(
    fringe: sparse.csr_array, mixing: Ints, steering: Ints, core: Ints, signs: Ints
) -> tuple[Ints, Ints, int]:
    """U, T, and the most that their rounding can add to the sum of squares."""
    one, half = 2**MIXING_SHIFT, 2 ** (MIXING_SHIFT - 1)
    gram, negative = _product(mixing.T, mixing.T), signs < 0
    row_sums = np.abs(gram[negative][:, negative]).sum(axis=1)  # no eigenvalue exceeds them all
    require((row_sums <= one**2 * 15 // 16).all(), "the negative squares are too large")
    gram += one**2 * np.diag(signs)
    # H has too many bits for one product, so it is split in two digits.
    high, low = _short(gram >> MIXING_SHIFT), gram & (one - 1)
    steered = (
        _product(steering, high) + (_product(steering, low) >> MIXING_SHIFT) + half
    ) >> MIXING_SHIFT
    low_rank = (fringe.T @ mixing + half) >> MIXING_SHIFT
    low_rank[core] += _short(steered)
    # Each is rounded to the nearest. So 2·L·B − 2·U + Z·H + T is at most 1, or 2 in the core.
    errors, for_signs = len(low_rank) + len(core), 16 * int(negative.sum()) * len(low_rank) ** 2
    return low_rank, steered, errors * int(np.abs(steering).sum()) + for_signs


def _short(rows: Ints, limit: int = LONGEST**2) -> Ints:
    """The same, if each row's sum of squares is below `limit`. It is exact up to 2⁵³."""
    squared = np.square(rows, dtype=float).sum(axis=1)
    require((squared < limit).all(), "a row of a matrix has too large a norm")
    return rows


def _product(left: Ints, right: Ints) -> Ints:
    """The inner products of rows that are not too long."""
    return (np.asarray(left, float) @ np.asarray(right, float).T).astype(np.int64)


def _positive_sum(numbers: Ints) -> int:
    """Of fewer than 2³¹ whole numbers, in two digits so that nothing overflows."""
    positive = numbers[numbers > 0].astype(np.int64)
    return (int((positive >> 31).sum()) << 31) + int((positive & (2**31 - 1)).sum())

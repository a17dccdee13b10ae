"""The bound that a matrix V and multipliers on inequalities ("cuts" in the format) give.

Let X_ij be 1 if i and j are together. For any vector a, `aᵀXa` is the sum over the communities of
the square of a's total there. So it is at least 0, and for whole numbers at least |Σa|. Take the
columns of V, and inequalities `aᵀXa ≥ least` with multipliers μ ≥ 0. Then

    ⟨W, X⟩ ≤ ⟨R, X⟩ − Σ μ·least,   R = W + V·Vᵀ + Σ μ·a·aᵀ,

and ⟨R, X⟩ is at most the trace of R plus its positive entries on pairs that may be together.

With at most k communities, a sum of squares is least when the total is spread evenly over them. So
`least` may be higher, and ⟨V·Vᵀ, X⟩ is at least the sum of the entries of V·Vᵀ over k.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from workbench.models.checker.reading import Exact, Ints, Reader, require

DIGIT = 25
"""Multipliers are split into two digits of this many bits, whose products fit in 64."""
LARGEST = 2 ** (2 * DIGIT) - 1
FLOAT_DIGIT = 20
"""A sum of 2¹² products of such digits is below 2⁵³, and so is exact in floats."""
MOST_SHIFT = 200
MOST_INEQUALITIES, LARGEST_NUMBER = 2**21, 255


def dual_bound(
    reader: Reader,
    weights: Exact,
    apart: NDArray[np.bool_],
    scale: Fraction,
    cap: int = 0,
    limit_terms: tuple[Exact, int] | None = None,
) -> tuple[int, Exact, Exact, int]:
    """The bound, R on the pairs that may be together, and V·Vᵀ, all times a unit; and that unit.

    V·Vᵀ and μ are stored as whole numbers over a power of 2, and `scale` takes them to W's units.

    Args:
        cap: The most communities, or 0.
        limit_terms: T and t with ⟨T, X⟩ ≤ t, in the unit of μ.
    """
    size = len(weights)
    factor_shift, cut_shift = (reader.whole(f"{x}_shift", 0, MOST_SHIFT) for x in ("factor", "cut"))
    shift = max(factor_shift, cut_shift)
    per_factor, per_row = (scale.numerator << (shift - own) for own in (factor_shift, cut_shift))
    rows, least = _inequality_terms(reader, size, cap)
    if limit_terms:
        rows, least = rows - limit_terms[0], least - limit_terms[1]
    unit = scale.denominator << shift
    squares = per_factor * _factor_terms(reader, size)
    reduced, used = weights * unit + squares, np.nonzero(rows)
    reduced[used] += per_row * rows[used]
    trace = reduced.diagonal().sum() - (squares.sum() // cap if cap else 0)
    reduced[apart | np.eye(size, dtype=bool)] = 0
    return trace + reduced[reduced > 0].sum() - per_row * least, reduced, squares, unit


def _factor_terms(reader: Reader, size: int) -> Exact:
    """V·Vᵀ. V is stored column by column, from the diagonal down."""
    rank = reader.whole("rank", 0, size)
    reader.spend(size * size * rank // 1000)
    columns, rows = np.triu_indices(rank, m=size)
    factor = np.zeros((size, rank), np.int64)
    factor[rows, columns] = reader.wholes("factor", -LARGEST, LARGEST, len(rows))
    return exact_product(factor, factor)


def _inequality_terms(reader: Reader, size: int, cap: int) -> tuple[Exact, int]:
    """Σ μ·a·aᵀ and Σ μ·least."""
    lengths = reader.wholes("lengths", 1, size)
    count, start = len(lengths), np.concatenate(([0], np.cumsum(lengths)))
    require(count <= MOST_INEQUALITIES, "there are too many cuts")
    reader.spend(int((lengths**2).sum()) // 50)
    vertex = reader.wholes("vertices", 0, size - 1, start[-1])
    number = reader.wholes("numbers", -LARGEST_NUMBER, LARGEST_NUMBER, start[-1])
    least = reader.wholes("least", 0, LARGEST, count)
    multiplier = reader.wholes("multipliers", 0, LARGEST, count)
    row = np.repeat(np.arange(count), lengths)
    require((np.diff(row * size + vertex) > 0).all(), "the vertices of a cut must ascend")
    floor = np.abs(np.add.reduceat(number, start[:-1]))  # at most 2²⁰
    if cap:
        each, fuller = np.divmod(floor, cap)
        floor = (cap - fuller) * each**2 + fuller * (each + 1) ** 2
    require((least <= floor).all(), "a cut is not a valid inequality")

    def combined(digit: Ints) -> Exact:
        # An entry is at most 2²¹ terms of at most 2⁸·2⁸·2²⁵.
        plain = sparse.csr_array((number, vertex, start), (count, size))
        scaled = sparse.csr_array((number * digit[row], vertex, start), (count, size))
        return (plain.T @ scaled).toarray().astype(object)

    low, high = _digits(multiplier)
    terms = combined(low) + combined(high) * 2**DIGIT if high.any() else combined(low)
    return terms, (multiplier.astype(object) * least.astype(object)).sum()


def _digits(numbers: Ints) -> tuple[Ints, Ints]:
    """Low and high, each below 2²⁵ in size, with `numbers = low + 2²⁵·high`."""
    high = np.sign(numbers) * (np.abs(numbers) >> DIGIT)
    return numbers - high * 2**DIGIT, high


def exact_product(left: Ints, right: Ints) -> Exact:
    """The inner products of rows with at most 2¹² entries, each below 2⁶⁰ in size."""
    ones, others = _float_digits(left), _float_digits(right)
    places = np.zeros((6, len(left), len(right)), np.int64)
    for a, one in enumerate(ones):
        for b, other in enumerate(others):
            places[a + b] += (one @ other.T).astype(np.int64)
    for place in range(5):
        places[place + 1] += places[place] >> FLOAT_DIGIT
        places[place] &= 2**FLOAT_DIGIT - 1
    low = places[0] + (places[1] << FLOAT_DIGIT) + (places[2] << 2 * FLOAT_DIGIT)
    high = places[3] + (places[4] << FLOAT_DIGIT)
    if np.abs(places[5]).max(initial=0) < 2**22:
        high = (high + (places[5] << 2 * FLOAT_DIGIT)).astype(object)
    else:
        high = high.astype(object) + (places[5].astype(object) << 2 * FLOAT_DIGIT)
    return (high << 3 * FLOAT_DIGIT) + low.astype(object)


def _float_digits(numbers: Ints) -> list[NDArray[np.float64]]:
    """From the lowest, each with the sign of its number."""
    sign, size = np.sign(numbers).astype(float), np.abs(numbers)
    shifts = range(0, int(size.max(initial=0)).bit_length(), FLOAT_DIGIT)
    return [sign * (size >> shift & 2**FLOAT_DIGIT - 1) for shift in shifts]

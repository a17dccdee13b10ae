"""A sum of squares, and the bound that it gives. Every semidefinite bound is computed here.

Let X_uv be 1 if u and v are together. Then X = x·xᵀ, where x has a row for each vertex and a
column for each community. Take any matrices L, B, Z and F, of which Z and F are 0 outside the core,
and a diagonal J of signs. Let H = J + BᵀB, W = L·B + Z·H and b = Lᵀx + B·Zᵀx. Then

    ⟨I + B·J·Bᵀ, b·bᵀ⟩ + |Fᵀx|² = ⟨L·Lᵀ + W·J·Wᵀ + F·Fᵀ − Z·H·Zᵀ, X⟩.

This is at least 0 if the columns of B with a negative sign have a norm below 1. Add it to the
objective, and the stars with their multipliers. What results is ⟨R, X⟩ plus a constant, and
⟨R, X⟩ is at most the sum of R's positive entries. How the matrices were found does not matter.
In a good proof L cancels the edges outside the core, F those in it, and the null model outweighs
most of W·J·Wᵀ. Outside the core, R is sparse plus of low rank, and so is never stored.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Floats, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.network import Network
from workbench.models.prover.large.packing import EPSILON

MIXING_SHIFT = 15
ROWS_AT_ONCE = 256
LONG_COLUMN = 0.04
"""A column of L with entries on this share of the core is multiplied faster as a dense one."""
LONGEST = 0.99 * 2**26
"""A certificate holds no longer rows, but for those of L and F, which may be 8 times as long."""


@stored("squares")
class Squares(NamedTuple):
    """All in whole numbers. Those of `mixing` are in units of 2^−MIXING_SHIFT.

    The multipliers are in units of 4^−`shift`, and the other matrices in units of 2^−`shift`.
    """

    shift: int
    stars: Ints  # a row has the centre, the leaves, and then −1
    multiplier: Ints
    core: Ints  # its vertices
    start: Ints  # these three are the sparse columns of L
    vertex: Ints
    number: Ints
    mixing: Ints  # B
    steering: Ints  # Z, on the core
    factor: Ints  # F, on the core: a lower triangle, in units 2^`coarseness` times as large
    coarseness: int
    negative: int = 0  # how many of the last signs in J are


def fringe_of(squares: Squares, n: int) -> sparse.csr_array:
    """Lᵀ."""
    entries = squares.number.astype(float), squares.vertex, squares.start
    return sparse.csr_array(entries, (len(squares.mixing), n))


def _edges_and_stars(network: Network, squares: Squares) -> sparse.csr_array:
    n, real = len(network.share), squares.stars >= 0
    star, place = np.nonzero(real)
    entries = np.where(place == 0, -1.0, 1.0), (star, squares.stars[real])
    rows = sparse.csr_array(entries, (len(real), n))
    edges = sparse.csr_array((network.capacity / 2, (network.tail, network.head)), (n, n))
    stars = rows.T @ (rows * (squares.multiplier[:, None] * 4.0**-squares.shift))
    return sparse.csr_array(edges + edges.T + stars)


def core_of_fringe(fringe: sparse.csr_array, core: Ints) -> Floats:
    """L·Lᵀ on the core."""
    columns = fringe[:, core]
    long = np.diff(columns.indptr) > LONG_COLUMN * len(core)
    dense, short = columns[long].toarray(), columns[~long]
    return dense.T @ dense + (short.T @ short).toarray()


def evaluate(problem: SparseProblem, squares: Squares) -> Generator[int, None, float]:
    """The bound, raised by the most that rounding can have lowered it; yield the work.

    It is infinite if no certificate could hold these numbers.
    """
    network, null, core, unit = problem.network, problem.null, squares.core, 2.0**-squares.shift
    fringe = fringe_of(squares, len(network.share))
    mixing, steering = squares.mixing * 2.0**-MIXING_SHIFT, squares.steering * unit
    signs = np.repeat([1.0, -1.0], [mixing.shape[1] - squares.negative, squares.negative])
    gram, negative = mixing.T @ mixing + np.diag(signs), mixing[:, signs < 0]
    steered = steering @ gram
    low_rank = fringe.T @ mixing * unit
    low_rank[core] += steered
    left, right = np.hstack((low_rank, null)), np.hstack((low_rank * signs, -null * problem.signs))
    yield mixing.size
    dense = left / unit, steered / unit, squares.steering, squares.factor, gram * 2**MIXING_SHIFT
    coarse = squares.factor * 2.0**squares.coarseness, fringe.T
    if not _within(dense, LONGEST) or not _within(coarse, 8 * LONGEST):
        return np.inf
    if np.abs(negative.T @ negative).sum(axis=1).max(initial=0) > 0.93:
        return np.inf

    weights, lower = _edges_and_stars(network, squares), fringe * unit
    inner = core_of_fringe(lower, core) + weights[core][:, core].toarray()
    factor = squares.factor * (unit * 2**squares.coarseness)
    total = problem.loops - squares.multiplier @ ((squares.stars >= 0).sum(axis=1) - 2.0) * unit**2
    one, other = np.hstack((left[core], steered)), np.hstack((right[core], -steering))
    for first in range(0, len(core), ROWS_AT_ONCE):
        rows, last = slice(first, first + ROWS_AT_ONCE), first + ROWS_AT_ONCE
        block = one[rows] @ other[:last].T + factor[rows, :last] @ factor[:last, :last].T
        total += _positive_part(block + inner[rows, :last])
        yield 3 * block.size

    outside = np.setdiff1d(np.arange(len(null)), core)
    order = np.append(core, outside)
    rest = sparse.csr_array(weights[outside] + lower[:, outside].T.tocsr() @ lower)[:, order]
    one, other = left[order].astype(np.float32), right[order].astype(np.float32)
    for first in range(len(core), len(order), ROWS_AT_ONCE):
        block = one[first : first + ROWS_AT_ONCE] @ other[: first + ROWS_AT_ONCE].T
        entries = rest[first - len(core) : first - len(core) + len(block), : block.shape[1]].tocoo()
        block[entries.row, entries.col] += entries.data
        total += _positive_part(block)
        yield block.size // 2

    # A sum of t products is off by less than t·ε times their total size. Σ|W| bounds that of W.
    # NumPy adds up a row in pairs, which rounds each entry fewer than 32 times.
    size_of_w = np.linalg.norm(left, axis=1).sum() ** 2 + np.abs(rest.data).sum()
    total += (left.shape[1] + 72) * float(np.finfo(np.float32).eps) / 2 * size_of_w
    size = (
        1
        + len(problem.signs) * problem.resolution
        + _size(squares, abs(fringe), np.abs(mixing), np.abs(factor))
    )
    total += 8 * EPSILON * (len(network.edge) + squares.stars.size + 4 * len(null) + 64) * size
    # The checker rounds W and Z·H to whole numbers, and pays for that.
    total += 16 * squares.negative * (len(null) * unit) ** 2
    return float(total + (len(null) + len(core)) * unit * np.abs(steering).sum())


def _within(matrices: tuple[Any, ...], length: float) -> bool:
    """Whether all their rows are shorter than this."""
    return all(((each.astype(float) ** 2).sum(axis=1) < length**2).all() for each in matrices)


def _positive_part(block: Floats) -> float:
    """For some rows of a symmetric matrix, up to the diagonal, and their mirror image.

    The diagonal's negative entries count too, since X is 1 there.
    """
    own = block[:, -len(block) :]
    negative = np.minimum(own.diagonal(), 0).sum(dtype=float)
    np.maximum(block, 0, out=block)
    return float(2 * block.sum(axis=1).sum(dtype=float) - own.sum(dtype=float) + negative)


def _size(squares: Squares, fringe: sparse.csr_array, mixing: Floats, factor: Floats) -> float:
    """The sum of all entries of the three squares and the stars, with every term positive."""
    unit = 2.0**-squares.shift
    steering = np.abs(squares.steering).sum(axis=0) * unit
    first = fringe.sum(axis=1) * unit + mixing @ steering
    columns = np.concatenate((first, first @ mixing + 2 * steering, factor.sum(axis=0)))
    return (
        columns @ columns
        + squares.stars.shape[1] ** 2 * squares.multiplier.sum(dtype=float) * unit**2
    )

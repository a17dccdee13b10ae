"""From the relaxation's vectors V to a sum of squares, whose letters are those of `squares.py`.

Let M hold the edges and the stars, and let W be the vectors, scaled. At the relaxation's optimum
there is a diagonal Y such that Y − M + W·J·Wᵀ is positive semidefinite and takes V to 0. L is the
Cholesky factor of Y − M on the fringe. What that leaves on the core is dense, and F is the factor
of its positive part. Far from the optimum, this gives a weaker bound but never fails.
"""

from collections.abc import Generator

import numpy as np
from scipy import linalg, sparse

from workbench.instances.runtime.arrays import Floats, Ints
from workbench.models.prover.large.low_rank.elimination import CORE
from workbench.models.prover.large.low_rank.pairs import MOST_LEAVES
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.relaxation import Multipliers
from workbench.models.prover.large.low_rank.squares import (
    LONGEST,
    MIXING_SHIFT,
    Squares,
    core_of_fringe,
    fringe_of,
)
from workbench.models.prover.large.network import Network

LEAST_PIVOT, STABLE = 0.01, 0.5
"""A pivot is at least these times its vertex's share of degree, and the length of its row."""
NEGATIVE = 2.0
"""The core's diagonal is raised until its negative eigenvalues total no more than this. Raising it
costs in proportion, and dropping those eigenvalues costs about as their squares do."""
LONGEST_NEGATIVE = 0.94
"""The length to which a column of B is cut if its sign is negative."""
GRAIN = 0.02
"""F is rounded until the error in F·Fᵀ is about this share of the null model, which hides it."""


def factorise(
    problem: SparseProblem, dual: Multipliers, level: Ints
) -> Generator[int, None, Squares]:
    """The proof for these vectors and stars, with vertices eliminated by level; yield the work."""
    core, stars = np.flatnonzero(level == CORE), dual.stars
    network, low_rank = problem.network, dual.low_rank
    fringe, mixing = yield from _fringe(network, dual, low_rank, level)
    signs = np.sort(dual.signs)[::-1]
    if signs.min() < 0:
        turn = _turn(mixing, dual.signs)
        low_rank, mixing = low_rank @ turn, mixing @ turn
        lengths = np.linalg.norm(mixing[:, signs < 0], axis=0)
        mixing[:, signs < 0] /= np.maximum(lengths / LONGEST_NEGATIVE, 1)
    mixing = np.rint(mixing * 2**MIXING_SHIFT) / 2**MIXING_SHIFT
    gram = np.diag(signs) + mixing.T @ mixing
    steering = np.linalg.solve(gram, (low_rank[core] - fringe[:, core].T @ mixing).T).T
    shift = _finest_shift(dual, fringe, low_rank, steering @ gram, steering, 2 * problem.null)
    multiplier = (stars.multiplier / 2 * 4.0**shift).astype(np.int64)
    squares = Squares(
        shift,
        stars.vertices[multiplier > 0],
        multiplier[multiplier > 0],
        core,
        fringe.indptr,
        fringe.indices,
        np.rint(fringe.data * 2.0**shift).astype(np.int64),
        (mixing * 2**MIXING_SHIFT).astype(np.int32),
        np.rint(steering * 2.0**shift).astype(np.int64),
        factor=core[:0],
        coarseness=0,
        negative=int((signs < 0).sum()),
    )
    yield mixing.size

    dense = steering @ gram @ steering.T
    dense -= core_of_fringe(fringe_of(squares, len(level)) * 2.0**-shift, core)
    dense -= dual.sparse[core][:, core].toarray()
    yield dense.size
    factor = _core_factor(dense, dual.vectors[core], network.share[core]) * 2.0**shift
    null = np.square(low_rank[core]).sum(axis=1).mean() * 4.0**shift
    lengths = np.linalg.norm(factor, axis=1)
    grain = max(
        min(GRAIN * null / lengths.mean(), lengths.mean() / 2**12), 4 * lengths.max() / LONGEST, 1
    )
    coarseness = int(np.log2(grain))
    return squares._replace(
        factor=np.rint(factor / 2**coarseness).astype(np.int32), coarseness=coarseness
    )


def _turn(mixing: Floats, signs: Floats) -> Floats:
    """A matrix T that leaves W·J·Wᵀ as it is, and makes the columns of B·T orthogonal.

    Its columns with a negative sign come last.
    """
    gram = mixing.T @ mixing + 1e-3 * np.eye(len(signs))  # keeps T moderate if B has a low rank
    values, turn = linalg.eigh(np.diag(signs), gram)
    return (turn / np.sqrt(np.abs(values)))[:, ::-1]


def _finest_shift(dual: Multipliers, fringe: sparse.csr_array, *dense: Floats) -> int:
    """The largest at which the rows are about half as long as a certificate allows."""
    stars, n = dual.stars, len(dual.vectors)
    loads = np.bincount(stars.vertices.ravel() + 1, stars.multiplier.repeat(MOST_LEAVES + 1), n + 1)
    heaviest = abs(dual.sparse).sum(axis=1) + fringe.power(2).sum(axis=0) + loads[1:]
    longest = max(np.linalg.norm(rows, axis=1).max() for rows in dense)
    return int(np.log2(LONGEST / 2 / max(longest, np.sqrt(heaviest.max()) / 8, 1e-9)))


def _fringe(
    network: Network, dual: Multipliers, low_rank: Floats, level: Ints
) -> Generator[int, None, tuple[sparse.csr_array, Floats]]:
    """Lᵀ and B, such that L·B is W on the fringe.

    A pivot p adds p to the bound at once, and |g|²/p later, where g is what the rest of its row
    makes of V. So the best is |g|, which is positive whatever the vectors are.
    """
    n, weights, vectors = len(level), dual.sparse, dual.vectors
    fringe, mixing = sparse.csr_array((0, n)), np.empty(((level < CORE).sum(), low_rank.shape[1]))
    pushes = dual.signs[:, None] * (low_rank.T @ vectors)
    for number in np.unique(level[level < CORE]):
        chosen, done = np.flatnonzero(level == number), fringe.shape[0]
        earlier = sparse.csr_array(fringe[:, chosen].T)
        rows = sparse.csr_array(-weights[chosen] - earlier @ fringe)
        rows.data[level[rows.indices] <= number] = 0
        rows.eliminate_zeros()
        left = low_rank[chosen] - earlier @ mixing[:done]
        pivot = np.linalg.norm(rows @ vectors + left @ pushes, axis=1)
        pivot = np.maximum(pivot, STABLE * np.sqrt(rows.power(2).sum(axis=1)))
        root = np.sqrt(np.maximum(pivot, LEAST_PIVOT * network.share[chosen]))
        own = sparse.csr_array((root, (np.arange(len(chosen)), chosen)), rows.shape)
        fringe = sparse.vstack((fringe, own + rows / root[:, None]), format="csr")
        mixing[done : fringe.shape[0]] = left / root[:, None]
        yield 4 * (fringe.nnz + left.size)
    fringe.sort_indices()
    return sparse.csr_array(fringe), mixing


def _core_factor(dense: Floats, vectors: Floats, share: Floats) -> Floats:
    """Give `dense` the diagonal that takes V nearest to 0, and factor its positive part."""
    np.fill_diagonal(dense, 0)
    np.fill_diagonal(dense, -((dense @ vectors) * vectors).sum(axis=1))
    scale = np.sqrt(share)
    dense /= scale
    dense /= scale[:, None]
    # Single precision is twice as fast, and its error is made up for on the diagonal.
    error = 1e-5 * (1 + np.abs(dense).sum(axis=1).max())
    values, directions = linalg.eigh(dense.astype(np.float32), subset_by_value=(-np.inf, 0))
    rise = ((-np.cumsum(values) - NEGATIVE) / np.arange(1, len(values) + 1)).max(initial=0)
    root = directions.astype(float) * np.sqrt(np.maximum(-values - rise, 0))
    dense += root @ root.T
    dense[np.diag_indices(len(dense))] += rise + error
    return np.linalg.cholesky(dense) * scale[:, None]

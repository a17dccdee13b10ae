"""The semidefinite relaxation with stars, solved roughly. It only guides the bound.

X_uv is the inner product of two unit vectors. The n² constraints X_uv ≥ 0 are too many to hold, so
their multipliers have low rank: each vertex has a second vector, its *weight*. With G_uv the inner
product of two weights and s the share of degree, the null model's `s_u·s_v·X_uv` is at least

    s_u·s_v·(G_uv·X_uv − max(0, G_uv − 1)).

The vectors move to raise the objective that results, and the weights move to lower it. A weight is
the vertex's vector, scaled, plus an offset that changes slowly, which keeps the two from circling.
The stars are enforced by the alternating direction method of multipliers. What circling is left
cancels in the running means of the vectors and multipliers, so the bound is made from those.

In any other null model, the greatest column that lowers every pair takes the place of s, and the
other columns count as they are.

The methods are generators that yield the work done.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Floats, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.large.low_rank.ascent import (
    PULL,
    STIFFNESS,
    TOGETHER,
    Springs,
    ascend,
    measure,
)
from workbench.models.prover.large.low_rank.elimination import Elimination
from workbench.models.prover.large.low_rank.pairs import Stars, no_stars, pairs_of, project
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.separation import AllowedPairs, violated_stars
from workbench.models.prover.large.paths import Singles

RANK = 192
SCALE, SCALE_POWER = 1.8, -0.25
"""Of a vector in its weight, times this power of a resolution above 1. With more communities than
the rank, unrelated vectors overlap by chance, and a large scale hides them from the relaxation."""
HELD_RESOLUTION = 8
"""More would need longer vectors. The rest of a null model counts only in edges and in stars."""
PENALTY = 1.1
"""In units of the mean capacity of a vertex's edges. Less makes the multipliers slow to settle,
and more the vectors."""
MOMENTUM = 0.8
DRAWS, DAMPING = 200, 0.02
"""An offset's step is estimated from this many vertices, as if this share more had G above 1."""
BLOCK, FEWEST_BLOCKS = 1500, 24
"""The null model's push is renewed for each block of vertices. A large block would overshoot."""


@stored("embedding")
class Embedding(NamedTuple):
    """The relaxation's state, after some rounds."""

    vectors: Singles
    offsets: Singles
    stars: Stars
    rounds: int


def first_embedding(labels: Ints) -> Embedding:
    """A random direction for each community, and as much again for each vertex."""
    rng, rank = np.random.default_rng(0), min(RANK, len(labels))
    vectors = rng.standard_normal((len(labels), rank), np.float32)
    vectors += rng.standard_normal((labels.max() + 1, rank), np.float32)[labels]
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return Embedding(vectors, np.zeros_like(vectors), no_stars(), 0)


class Multipliers(NamedTuple):
    """What a bound is made from. `vectors` nearly maximise ⟨sparse − low_rank·J·low_rankᵀ, X⟩."""

    vectors: Floats
    stars: Stars
    sparse: sparse.csr_array  # each ordered pair's weight with its stars and its floor
    low_rank: Floats
    signs: Floats  # J


class Relaxation:
    """An embedding, and what is derived from it."""

    _gain: Floats
    _last_gain: Floats

    def __init__(self, problem: SparseProblem, start: Embedding) -> None:
        network, resolution = problem.network, min(problem.resolution, HELD_RESOLUTION)
        self.vectors, self.offsets = start.vectors.copy(), start.offsets.copy()
        self._network, self._before, n = network, start.vectors, len(start.vectors)
        self._scale = SCALE * max(resolution, 1) ** SCALE_POWER
        held = HELD_RESOLUTION / max(problem.resolution, HELD_RESOLUTION)
        self._unheld = problem.null * np.sqrt(1 - held), problem.signs
        self._null, self._others, signs = _columns(problem.null * np.sqrt(held), problem.signs)
        self.signs = np.append(np.ones(self.vectors.shape[1]), signs).astype(np.float32)
        self._floor, self._keys = np.zeros(0), np.zeros(0, np.int64)
        self._stiffness = PENALTY * 2 * network.share / np.maximum(np.diff(network.start), 1)
        count = max(n / BLOCK, FEWEST_BLOCKS * max(resolution, 1))
        number = np.floor(count * np.cumsum(network.share + 1 / n) / 2)
        ends = [0, *(np.flatnonzero(np.diff(number)) + 1).tolist(), n]
        self._blocks = [slice(*each) for each in pairwise(ends)]
        self._grams = [self._gram(block) for block in self._blocks]
        self._mean_vectors, self._mean_offsets = self.vectors.copy(), self.offsets.copy()
        self._mean_multiplier, self._mean_floor = start.stars.multiplier.copy(), np.zeros(0)
        self._take(start.stars._replace(multiplier=start.stars.multiplier.copy()))

    def average(self, share: float) -> None:
        """Give the present state this share in the running means."""
        for mean, present in (
            (self._mean_vectors, self.vectors),
            (self._mean_offsets, self.offsets),
            (self._mean_multiplier, self.stars.multiplier),
            (self._mean_floor, self._floor),
        ):
            mean *= 1 - share
            mean += share * present

    def multipliers(self) -> Multipliers:
        """From the running means."""
        pairs, vectors = self._pairs, self._mean_vectors.astype(float)
        gain = self._capacity + self._mean_floor - self._mean_multiplier @ pairs.rows
        entries = gain[pairs.pair] / 2, pairs.neighbour, pairs.start
        return Multipliers(
            vectors / np.linalg.norm(vectors, axis=1, keepdims=True),
            Stars(self.stars.vertices, self._mean_multiplier),
            sparse.csr_array(entries, (len(vectors),) * 2),
            np.hstack(((self._scale * vectors + self._mean_offsets) * self._null, self._others)),
            self.signs.astype(float),
        )

    def low_rank_part(self, block: slice = slice(None)) -> Singles:
        """Rows whose inner products, with `signs`, are γ·s_u·s_v·G_uv and the other columns."""
        return np.hstack((self._weights(block) * self._null[block], self._others[block]))

    def step(self) -> Iterator[int]:
        """Move every vector, and then the multipliers."""
        total, springs = np.sum(self._grams, axis=0), self._springs
        table = springs.table
        table[:, PULL] = 2 * self._gain - self._last_gain
        table[:, PULL] += self._pairs.stiffness * table[:, TOGETHER]
        for number, block in enumerate(self._blocks):
            push = self.low_rank_part(block) @ (-2 * self.signs[:, None] * total)
            # A typical eigenvalue of the Gram matrix: small, unless the communities are few.
            square, others = total[: total.shape[1]], np.abs(self._others[block])
            typical = np.vdot(square, square) / (np.abs(square.diagonal()).sum() or 1)
            drag = 2 * self._scale * typical * self._null[block, 0] + 2 * others @ others.sum(
                axis=0
            )
            ascend(springs, self.vectors, block.start, push, drag)
            total -= self._grams[number]
            self._grams[number] = self._gram(block)
            total += self._grams[number]
            yield 8 * len(springs.pair) // len(self._blocks) + push.size
        project(self._pairs, self.stars.multiplier, self._floor, table[:, TOGETHER])
        self._last_gain, self._gain = self._gain, self._reduced_gain()
        yield self._pairs.rows.nnz

    def leap(self, pace: float, rng: np.random.Generator) -> Iterator[int]:
        """Move the offsets down their gradient, and the vectors on as they went since last time.

        Without that momentum, new directions take hundreds of steps to grow.
        """
        ends = np.cumsum(self._network.share)
        drawn = np.searchsorted(ends, ends[-1] * (np.arange(DRAWS) + rng.random()) / DRAWS)
        others = self._weights(drawn)
        gains, before = self.vectors[drawn].T @ others, self._before
        self._before = self.vectors.copy()
        for number, block in enumerate(self._blocks):
            above, vectors = (
                (self._weights(block) @ others.T > 1).astype(np.float32),
                self.vectors[block],
            )
            curvature = above.sum(axis=1, keepdims=True) + DAMPING * DRAWS
            self.offsets[block] += (vectors @ gains - above @ others) * (pace / curvature)
            vectors += MOMENTUM * (vectors - before[block])
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
            self._grams[number] = self._gram(block)
            yield above.size
        measure(self._springs, self.vectors)

    def separate(self, elimination: Elimination, rng: np.random.Generator) -> Iterator[int]:
        """Put violated stars in the place of the idle ones."""
        n, joined, springs = len(self.vectors), elimination.joined, self._springs
        allowed = AllowedPairs(elimination.level, joined.indptr, joined.indices)
        busy, luck = self.stars.multiplier > 0, rng.permutation(n)
        found = [self.stars.vertices[busy]]
        for block in self._blocks:
            where = np.arange(n)[block], luck
            found.append(violated_stars(springs, self.vectors, allowed, *where))
            yield 30 * len(springs.pair) // len(self._blocks)
        vertices = np.concatenate(found)
        new = np.zeros(len(vertices) - busy.sum())
        self._mean_multiplier = np.append(self._mean_multiplier[busy], new)
        self._take(Stars(vertices, np.append(self.stars.multiplier[busy], new)))
        yield 8 * self._pairs.rows.nnz

    def _take(self, stars: Stars) -> None:
        self.stars, self._pairs = stars, pairs_of(self._network, stars, self._stiffness)
        keys, (unheld, signs) = self._pairs.keys, self._unheld
        _, old, new = np.intersect1d(self._keys, keys, assume_unique=True, return_indices=True)
        floors = np.zeros((2, len(keys)))
        floors[:, new] = self._floor[old], self._mean_floor[old]
        self._floor, self._mean_floor = floors * (self._pairs.stiffness > 0)
        one, other = np.divmod(keys, len(self.vectors))
        self._keys = keys
        self._capacity = self._pairs.capacity - 2 * (unheld[one] * unheld[other]) @ signs
        self._gain = self._last_gain = self._reduced_gain()
        table = np.zeros((len(self._pairs.stiffness), 3))
        table[:, STIFFNESS] = self._pairs.stiffness
        self._springs: Springs = Springs(*self._pairs[:3], table)
        measure(self._springs, self.vectors)

    def _reduced_gain(self) -> Floats:
        return self._capacity + self._floor - self.stars.multiplier @ self._pairs.rows

    def _weights(self, rows: slice | Ints) -> Singles:
        return self._scale * self.vectors[rows] + self.offsets[rows]

    def _gram(self, block: slice) -> Singles:
        return self.low_rank_part(block).T @ self.vectors[block]


def _columns(null: Floats, signs: Floats) -> tuple[Singles, Singles, Floats]:
    """The greatest column that lowers every pair, or zeros; and the others with their signs."""
    sizes = null.sum(axis=0) * (signs > 0) * (null >= 0).all(axis=0)
    main = (sizes > 0) & (np.arange(len(sizes)) == np.argmax(np.append(sizes, 0)))
    singles = null.astype(np.float32)
    return singles[:, main].sum(axis=1, keepdims=True), singles[:, ~main], signs[~main]

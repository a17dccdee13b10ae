"""Star inequalities, and the pairs of vertices that are in an edge or in a star.

A *star* is a centre v and some leaves. If j of the leaves are with v, then j(j − 1)/2 pairs of
leaves are together. So, with X_uv = 1 for a pair that is together,

    Σ_{leaves u} X_uv − Σ_{two leaves u, w} X_uw ≤ 1.

These are Grötschel and Wakabayashi's 2-partition inequalities with one vertex on one side.
The pairs of a star, and those of negative weight, are also held to X_uv ≥ 0: their *floor*.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.large.network import Network

MOST_LEAVES = 4
SWEEPS = 2


@stored("stars")
class Stars(NamedTuple):
    """A row of `vertices` has the centre, the leaves, and then −1."""

    vertices: Ints
    multiplier: Floats


class StarPairs(NamedTuple):
    """The pairs as the rows of a graph, and each star as a row over the pairs."""

    start: Ints
    neighbour: Ints
    pair: Ints  # the number of each entry's pair
    capacity: Floats  # the weight over m of the pair's edge, or 0
    stiffness: Floats  # the penalty on moving the pair; 0 if it has no floor
    keys: Ints  # u·n + v with u < v, ascending
    rows: sparse.csr_array


def no_stars() -> Stars:
    """None yet."""
    return Stars(np.zeros((0, MOST_LEAVES + 1), np.int64), np.zeros(0))


def pairs_of(network: Network, stars: Stars, stiffness: Floats) -> StarPairs:
    """Number the pairs. Each is as stiff as the less stiff of its vertices."""
    n, edges = len(network.share), len(network.tail)
    first, second = np.triu_indices(MOST_LEAVES + 1, 1)
    real = stars.vertices[:, second] >= 0
    one = np.concatenate((network.tail, stars.vertices[:, first][real]))
    other = np.concatenate((network.head, stars.vertices[:, second][real]))
    keys = np.minimum(one, other) * n + np.maximum(one, other)
    keys, pair = np.unique(keys, return_inverse=True)
    tail, head = np.divmod(keys, n)
    sign = np.broadcast_to(np.where(first == 0, 1.0, -1.0), real.shape)[real]
    start = np.append(0, np.cumsum(real.sum(axis=1)))
    rows = sparse.csr_array((sign, pair[edges:], start), (len(real), len(keys)))
    capacity, in_star = np.zeros((2, len(keys)))
    capacity[pair[:edges]], in_star[pair[edges:]] = network.capacity, 1
    upper = sparse.csr_array((np.arange(1, len(keys) + 1), (tail, head)), (n, n))
    both = upper + upper.T
    both.sort_indices()
    start, neighbour, pair = (
        a.astype(np.int64) for a in (both.indptr, both.indices, both.data - 1)
    )
    stiff = np.maximum(in_star, capacity < 0) * np.minimum(stiffness[tail], stiffness[head])
    return StarPairs(start, neighbour, pair, capacity, stiff, keys, rows)


def project(pairs: StarPairs, multiplier: Floats, floor: Floats, together: Floats) -> None:
    """Change the multipliers of the stars and floors as a projection would (Hildreth, 1957)."""
    rows, give = pairs.rows, 1 / np.where(pairs.stiffness > 0, pairs.stiffness, np.inf)
    start, pair = rows.indptr.astype(np.int64), rows.indices.astype(np.int64)
    _project(start, pair, rows.data, give, multiplier, floor, together.copy())


@kernel
def _project(
    start: Ints,
    pair: Ints,
    sign: Floats,
    give: Floats,
    multiplier: Floats,
    floor: Floats,
    together: Floats,
) -> None:
    for _ in range(SWEEPS):
        for star in range(len(multiplier)):
            violation, curvature = -1.0, 0.0
            for p in range(start[star], start[star + 1]):
                violation += sign[p] * together[pair[p]]
                curvature += give[pair[p]]
            change = max(violation / curvature, -multiplier[star])
            multiplier[star] += change
            for p in range(start[star], start[star + 1]):
                together[pair[p]] -= change * sign[p] * give[pair[p]]
        for p in range(len(floor)):
            if give[p] > 0:
                change = max(-together[p] / give[p], -floor[p])
                floor[p] += change
                together[p] += change * give[p]

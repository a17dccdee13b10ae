"""An order of elimination that leaves a small core, and the pairs that it joins on the way.

Eliminating a vertex of a symmetric matrix joins all its neighbours. Vertices of low degree go
first, many at a time (Liu's multiple minimum degree, 1985). They are the *fringe*, whose factor is
sparse. What is left is the *core*, which takes a dense matrix.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Ints
from workbench.models.prover.large.network import Network

CORE = np.iinfo(np.int64).max
"""The level of the vertices that are not eliminated."""

MOST_NEIGHBOURS = 80
"""When every vertex has more than this, going on takes few more out of the core."""


class Elimination(NamedTuple):
    """Each vertex's level, and in a row of `joined` its neighbours when it is eliminated.

    No two vertices of a level are joined. That stays true, and the core stays as it is, if a matrix
    also has entries on joined pairs, and on any pair with a vertex in the core.
    """

    level: Ints
    joined: sparse.csr_array

    @property
    def core(self) -> Ints:
        """Its vertices."""
        return np.flatnonzero(self.level == CORE)


def eliminate(network: Network, core: int) -> Generator[int, None, Elimination]:
    """Choose the levels, which leave a core of this size if they can; yield the work done."""
    n = len(network.share)
    left, level = np.arange(n), np.full(n, CORE)
    entries = np.ones(len(network.neighbour), bool), network.neighbour, network.start
    links = sparse.csr_array(sparse.csr_array(entries, (n, n)) + sparse.eye_array(n, dtype=bool))
    tails, heads = [left[:0]], [left[:0]]
    while len(left) > core and (degree := np.diff(links.indptr)).min() <= MOST_NEIGHBOURS:
        # Ties are broken at random, since a path in its own order has only one local minimum.
        rank = degree + np.random.default_rng(len(left)).permutation(len(left)) / len(left)
        lowest = rank == np.minimum.reduceat(rank[links.indices], links.indptr[:-1])
        chosen = lowest & (degree <= 1.25 * degree.min() + 2)
        chosen &= np.cumsum(chosen) <= len(left) - core
        level[left[chosen]] = len(tails) - 1
        rows = links[chosen][:, ~chosen]
        tails.append(np.repeat(left[chosen], np.diff(rows.indptr)))
        left = left[~chosen]
        heads.append(left[rows.indices])
        links = sparse.csr_array(links[~chosen][:, ~chosen] + rows.T @ rows)
        yield links.nnz
    tail, head = np.concatenate(tails), np.concatenate(heads)
    joined = sparse.csr_array((np.ones(len(tail), bool), (tail, head)), (n, n))
    return Elimination(level, joined)

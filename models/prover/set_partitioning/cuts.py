"""Inequalities on how the communities divide a set, when none has more than U atoms.

Take a set of s atoms, and any table f. If community C holds t_C of them, then

    Σ_C f(t_C) ≤ max { Σ f(t_i) : t_1 + t_2 + … = s, and each t_i ≤ U },

and the right side is a small knapsack problem. Without these, the LP covers a dense set of 12 by
1.2 communities of 10. Three kinds of table are tried:

    t·(t − 1)/2      the pairs that are together: a *crowd*, as in `limit_rows`
    ⌊t/k⌋            the subset rows of Jepsen, Petersen, Spoorendonk and Pisinger (2008)
    max(t − k, 0)    what the large parts hold beyond k

A crowd only changes the weights of pairs, so pricing can take it. The others need a list.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.encoding import stored

LARGEST_SET = 3
"""In full communities."""
LEAST_VIOLATION, LEAST_SHARE = 0.02, 1e-4
BINDING = 2
"""A cut is dropped if its price is below this multiple of τ."""
MOST_CUTS = 200
BLOCK = 2**14


@stored("size cuts")
class SizeCuts(NamedTuple):
    """Cut r has `atoms[r, v]` of vertex v's `sizes[v]`, the table `tables[r]` and a right side."""

    sizes: Ints
    atoms: Ints
    tables: Ints
    sides: Ints

    @classmethod
    def none(cls, sizes: Ints, most: int) -> "SizeCuts":
        """Only the limit itself."""
        atoms, tables = np.zeros((0, len(sizes)), np.int64), np.zeros((0, most + 1), np.int64)
        return cls(sizes, atoms, tables, np.zeros(0, np.int64))

    @property
    def most(self) -> int:
        """U."""
        return self.tables.shape[1] - 1

    def contracted(self, group: Ints) -> "SizeCuts":
        """After vertex v has become `group[v]`."""
        within = np.eye(group.max() + 1, dtype=np.int64)[group]
        return self._replace(sizes=self.sizes @ within, atoms=self.atoms @ within)

    def chosen(self, rows: Ints) -> "SizeCuts":
        """These cuts alone."""
        return SizeCuts(self.sizes, self.atoms[rows], self.tables[rows], self.sides[rows])

    def left_sides(self, members: Flags) -> sparse.csr_array:
        """Each community's term in each cut, scaled so that the right sides are 1."""
        scaled, atoms = self.tables / self.sides[:, None], self.atoms.T.astype(np.float32)
        blocks = np.split(members, range(BLOCK, len(members), BLOCK))
        held = ((block @ atoms).astype(np.int64) for block in blocks)
        return sparse.vstack([sparse.csr_array(scaled[np.arange(len(scaled)), t]) for t in held])

    def renewed(
        self, prices: Floats, tau: float, members: Flags, shares: Floats, only_crowds: bool
    ) -> tuple["SizeCuts", Floats]:
        """Those that bind and some that the master's solution violates; and the prices to match."""
        n, used = len(self.sizes), shares > LEAST_SHARE
        kept = np.flatnonzero(prices[n:] > BINDING * tau)
        new = _violated(self.sizes, self.most, members[used], shares[used], only_crowds)
        old = self.chosen(kept)
        cuts = SizeCuts(self.sizes, *map(np.concatenate, zip(old[1:], new[1:], strict=True)))
        firsts = np.unique(np.hstack((cuts.atoms, cuts.tables)), axis=0, return_index=True)[1]
        rows = np.union1d(firsts, np.arange(len(kept)))[:MOST_CUTS]
        prices = np.concatenate((prices[:n], prices[n + kept], np.zeros(len(rows) - len(kept))))
        return cuts.chosen(rows), prices


def _violated(sizes: Ints, most: int, members: Flags, shares: Floats, crowds: bool) -> SizeCuts:
    """From each vertex, grow a set by the one most tied to it, and take its most violated cut."""
    tables, sides = _tables(most)
    if crowds:
        tables, sides = tables[:1], sides[:, :1]
    n, holders = len(sizes), members.T.astype(np.int64)
    together, seeds = (holders * shares) @ members, np.arange(n)
    atoms, pull, held = np.zeros((n, n), np.int64), np.zeros((n, n)), np.zeros_like(holders)
    best, best_atoms, best_table = np.full(n, LEAST_VIOLATION), atoms.copy(), np.zeros(n, np.int64)
    added = seeds
    for _ in range(min(n, LARGEST_SET * most)):
        atoms[seeds, added] = sizes[added]
        held += sizes[added, None] * holders[added]
        pull += sizes[added, None] * together[added]
        places = (seeds[:, None] * (most + 1) + held).ravel()
        parts = np.bincount(places, np.tile(shares, n), n * (most + 1)).reshape(n, -1)
        total = atoms.sum(axis=1)
        side = sides[np.where(total < len(sides), total, 0)]
        excess = (parts @ tables.T - side) / np.sqrt(parts @ np.square(tables.T) + LEAST_SHARE)
        excess[side == 0] = 0
        better = excess.max(axis=1) > best
        best[better], best_table[better] = excess[better].max(1), excess[better].argmax(1)
        best_atoms[better] = atoms[better]
        added = np.where(atoms > 0, -1, pull).argmax(axis=1)
    found = np.argsort(-best)[: np.count_nonzero(best > LEAST_VIOLATION)]
    atoms, table = best_atoms[found], best_table[found]
    return SizeCuts(sizes, atoms, tables[table], sides[atoms.sum(axis=1), table])


@lru_cache(maxsize=4)
def _tables(most: int) -> tuple[Ints, Ints]:
    """The tables, with the crowd's first, and their right sides for each size of the set."""
    t, k = np.arange(most + 1), np.arange(1, most)[:, None]
    tables = np.vstack((t * (t - 1) // 2, t // (k + 1), np.maximum(t - k, 0)))
    sides = np.zeros((LARGEST_SET * most + 1, len(tables)), np.int64)
    for total in range(1, len(sides)):
        part = t[1 : total + 1]
        sides[total] = (tables.T[part] + sides[total - part]).max(axis=0)
    return tables, sides

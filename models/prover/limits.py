"""Limits on the sizes of communities, a least number of them, and that each is connected.

A search merges vertices, but the limits speak of the graph's own. Those are called *atoms* here.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from workbench.instances.partition import connected_pieces
from workbench.instances.runtime.arrays import Flags, Ints, kernel


@dataclass(frozen=True, eq=False)
class Limits:
    """On one problem. A limit that is not set has the value that allows everything.

    Attributes:
        owner: The problem's vertex that holds each atom.
        edges: Symmetric, between the atoms. None unless communities must be connected.
    """

    owner: Ints
    min_size: int
    max_size: int
    min_communities: int
    edges: sparse.csr_array | None

    @cached_property
    def sizes(self) -> Ints:
        """The number of atoms in each vertex."""
        return np.bincount(self.owner)

    @property
    def allow_leaving(self) -> bool:
        """Whether a vertex may always leave its community for one of its own."""
        return self.min_size == 1 and self.edges is None

    def contracted(self, group: Ints) -> "Limits":
        """After vertex v has become `group[v]`."""
        return replace(self, owner=group[self.owner])

    def allow(self, labels: Ints) -> bool:
        """Whether this partition of the vertices keeps to them."""
        sizes = np.bincount(labels[self.owner])
        sizes = sizes[sizes > 0]
        fits = self.min_size <= sizes.min() and sizes.max() <= self.max_size
        if not fits or len(sizes) < self.min_communities:
            return False
        return self.edges is None or connected_pieces(self.edges, labels[self.owner]).max() < len(
            sizes
        )

    def unfit(self, apart: Flags) -> Flags:
        """True at (v, u) if no community can hold both: it would be too large, or not connected."""
        unfit = self.sizes[:, None] + self.sizes > self.max_size
        np.fill_diagonal(unfit, self.sizes > self.max_size)
        return unfit if self.edges is None else unfit | ~self.reach(~apart)[0]

    def exclude(self, apart: Flags) -> bool:
        """Whether plainly no partition keeps to them. This is exact if every pair is apart."""
        if len(apart) < self.min_communities or (~apart @ self.sizes).min() < self.min_size:
            return True
        return bool(self.unfit(apart).diagonal().any())

    def reach(self, passable: Flags) -> tuple[Flags, Flags]:
        """Row v is for the paths from v's first atom through the vertices `passable[v]`.

        Returns the vertices all of whose atoms they reach, and the vertices that block them.
        """
        assert self.edges is not None
        start, neighbour = (a.astype(np.int64) for a in (self.edges.indptr, self.edges.indices))
        reached, blocking = np.zeros(passable.shape, np.int64), np.zeros(passable.shape, bool)
        firsts = np.unique(self.owner, return_index=True)[1]
        passable = np.ascontiguousarray(passable)
        _walk_from(firsts, start, neighbour, self.owner, passable, reached, blocking)
        return reached == self.sizes, blocking


@kernel
def _walk_from(
    firsts: Ints,
    start: Ints,
    neighbour: Ints,
    owner: Ints,
    passable: Flags,
    reached: Ints,
    blocking: Flags,
) -> None:
    seen_from, stack = np.full(len(owner), -1), np.empty(len(owner), np.int64)
    for v in range(len(firsts)):
        seen_from[firsts[v]], stack[0], height = v, firsts[v], 1
        while height:
            height -= 1
            atom = stack[height]
            reached[v, owner[atom]] += 1
            for p in range(start[atom], start[atom + 1]):
                other = neighbour[p]
                if not passable[v, owner[other]]:
                    blocking[v, owner[other]] = True
                elif seen_from[other] != v:
                    seen_from[other], stack[height] = v, other
                    height += 1

"""An objective that is a sum over the pairs of vertices in each community, and its one scorer.

    maximise  constant + Σ_{i,j} W_ij·[i and j are together],    W = S/t − (U/t)·C·(U/t)ᵀ

The sum is over ordered pairs, and includes i = j. S is sparse, symmetric and of any sign: the
links. The second term is the null model, of low rank: U has r columns, and C is diagonal, which
any symmetric matrix becomes in a suitable basis. The scale t lets S and U be whole numbers.
Modularity has S = A, the degrees as the one column of U, C = γ and t = 2m.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.errors import InputError, TooLargeError
from workbench.instances.objectives.precision import INEXACT, Precision
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints, Rows

NEGATIVE_ROOM = 100
"""In `size_of_links`, the negative links count for at most this many times what a good partition
can hold of them."""


@dataclass(frozen=True, eq=False, repr=False)
class PairObjective:
    """The objective on one graph: all that an exact method or a local search needs of it.

    Attributes:
        title: What messages call the graph.
        rows: S. Its `degree` is at least each vertex's Σ_j |S_ij| in the whole graph. That
            guides choices and sets margins, and is in no value or bound.
        factors: U, with a row for each vertex.
        coupling: The diagonal of C.
        scale: t.
        precision: How close a bound must come to prove a partition optimal.
        gains_need_links: Whether the null model raises no pair's weight. Only then is an optimum
            made of connected communities, and a vertex's best move towards a neighbour.
        loss: How far the partitions of interest fall short of the trivial bound. It is 0 unless
            `near` has found that they may hold more negative weight than there is positive.
    """

    title: str
    rows: Rows
    factors: Floats
    coupling: Floats
    scale: float
    constant: float = 0.0
    precision: Precision = INEXACT
    gains_need_links: bool = False
    loss: float = 0.0

    @property
    def nodes(self) -> int:
        """The number of vertices."""
        return len(self.factors)

    def score(self, partition: Partition) -> float:
        """The partition's value. Every value that is shown comes from here."""
        labels, rows, scale = partition.labels, self.rows, self.scale
        if len(labels) != self.nodes:
            raise InputError(f"the partition has {len(labels)} labels for {self.nodes} vertices")
        tail_labels = np.repeat(labels, np.diff(rows.start))
        total = scale * rows.weight[tail_labels == labels[rows.neighbour]].sum()
        for coupling, column in zip(self.coupling, self.factors.T, strict=True):
            # Sorted, so that the value does not depend on the order of the communities.
            sums = np.sort(np.bincount(labels, column))
            sums = sums[sums != 0]
            if len(sums) == 1 and abs(sums[0] - scale) < 1e-13 * scale:
                sums[0] = scale  # so that Q of one community is exactly 1 − γ
            total -= coupling * np.square(sums).sum()
        return self.constant + float(total / (scale * scale))

    def shares(self, partition: Partition) -> Floats:
        """Each vertex's part of the partition's value, the constant aside."""
        labels, links, factors = partition.labels, self.links().tocoo(), self.factors / self.scale
        inside = links.data * (labels[links.row] == labels[links.col])
        sums = np.zeros((partition.count, len(self.coupling)))
        np.add.at(sums, labels, factors)
        expected = (factors * sums[labels]) @ self.coupling
        return np.bincount(links.row, inside, self.nodes) / self.scale - expected

    def links(self) -> sparse.csr_array:
        """S as a SciPy matrix."""
        rows = self.rows
        return sparse.csr_array((rows.weight, rows.neighbour, rows.start), (self.nodes, self.nodes))

    def dense(self) -> Floats:
        """W, with its diagonal."""
        rows, weight = self.rows, np.zeros((self.nodes, self.nodes))
        tails = np.repeat(np.arange(self.nodes), np.diff(rows.start))
        weight[tails, rows.neighbour] = rows.weight / self.scale
        for coupling, column in zip(self.coupling, self.factors.T / self.scale, strict=True):
            weight -= coupling * np.outer(column, column)
        return weight

    def restricted(self, members: Ints) -> "PairObjective":
        """The part of the sum that comes from pairs of these vertices, in the order given."""
        rows = self.rows
        if len(members) < self.nodes or (np.diff(members) < 0).any():
            rows = as_rows(self.links()[members][:, members], rows.degree[members])
        return PairObjective(
            self.title,
            rows,
            self.factors[members],
            self.coupling,
            self.scale,
            precision=self.precision,
            gains_need_links=self.gains_need_links,
            loss=self.loss,
        )

    def near(self, value: float) -> "PairObjective":
        """The same sum, with the sizes and the precision that suit partitions of this value.

        A pair is often forbidden by a huge negative weight. That costs no precision while the
        optimum avoids it. But constraints can force any weight into a community, and its digits
        then take the place of the finer ones.
        """
        if self.rows.weight.min(initial=0) == 0:
            return self
        wider = replace(self, loss=max(self.loss, self.trivial_bound() - value))
        if wider.magnitude <= self.magnitude:
            return self
        return replace(wider, precision=self.precision.for_size(wider.magnitude))

    def proves(self, bound: float, value: float) -> bool:
        """Whether a valid `bound` proves this value optimal, under any constraints."""
        return self.near(value).precision.proves(bound, value)

    def blocks(self) -> Ints:
        """A label for each vertex, such that no pair with different labels has positive weight.

        The optimum is then the constant plus the optima of the blocks, each `restricted`.
        """
        if not self.gains_need_links:
            return np.zeros(self.nodes, dtype=np.int64)
        links = self.links()
        joining = links if (links.data > 0).all() else links > 0
        return connected_components(joining, directed=False)[1].astype(np.int64)

    def indifferent(self) -> Flags:
        """The vertices that are in no term, so that no value depends on where they go."""
        return (np.diff(self.rows.start) == 0) & ~self.factors.any(axis=1)

    def trivial_bound(self) -> float:
        """The value if just the pairs of positive weight could be together, in O(links)."""
        return self.constant + float(self.trivial_shares().sum()) + self.rounding_error

    def trivial_shares(self) -> Floats:
        """Each vertex's part of that bound: its own weight, and its positive pairs."""
        links, shares = self.links().tocoo(), self.factors / self.scale
        # These columns of the null model raise no pair's weight. Any other adds at most its size.
        lowers = self.gains_need_links | (self.coupling >= 0) & (shares >= 0).all(axis=0)
        expected = (shares[links.row] * shares[links.col]) @ (self.coupling * lowers)
        weight = np.maximum(links.data / self.scale - expected, 0) * (links.row != links.col)
        own = links.diagonal() / self.scale - np.square(shares) @ self.coupling
        sizes = np.abs(shares)
        raised = (sizes * (sizes.sum(axis=0) - sizes)) @ (np.abs(self.coupling) * ~lowers)
        return np.bincount(links.row, weight, self.nodes) + own + raised

    @cached_property
    def magnitude(self) -> float:
        """The size of a good partition's terms in all, at most. For modularity it is 1 + γ."""
        null_model = np.abs(self.coupling) @ np.square(np.abs(self.factors).sum(0) / self.scale)
        size = float(abs(self.constant) + self._size_of_links + null_model)
        return size or lightest_link(self.rows) / self.scale

    @cached_property
    def unit(self) -> float:
        """The size of the links in all, which scales a method's thresholds. 1 for modularity."""
        return self._size_of_links or self.magnitude or 1.0

    @cached_property
    def _size_of_links(self) -> float:
        # A null model that raises weights can make up for any negative link.
        loss = self.loss * self.scale if self.gains_need_links else np.inf
        return size_of_links(self.rows, loss) / self.scale

    @property
    def rounding_error(self) -> float:
        """More than a sum of pair weights can be off by."""
        return 1e-13 * self.magnitude

    def require_at_most(self, most: int, method: str, instead: str) -> None:
        """Refuse more than `most` vertices, before anything is allocated for them."""
        if self.nodes > most:
            raise TooLargeError(
                f"{self.title}: {method} takes at most {most:,} vertices, not {self.nodes:,}; "
                f"use {instead}"
            )


def size_of_links(rows: Rows, loss: float = 0.0) -> float:
    """Σ|S_ij|, except that a huge negative weight, which only forbids a pair, cannot swamp it.

    A partition that is no worse than leaving every vertex alone holds no more negative weight,
    loops aside, than there is positive weight. Any other holds no more than its `loss`.
    """
    weight = rows.weight
    if weight.min(initial=0) == 0:
        return float(weight.sum())
    loop = np.repeat(np.arange(len(rows.degree)), np.diff(rows.start)) == rows.neighbour
    positive, negative = weight[~loop & (weight > 0)].sum(), -weight[~loop & (weight < 0)].sum()
    counted = min(negative, NEGATIVE_ROOM * max(positive, loss))
    return float(positive + counted + np.abs(weight[loop]).sum())


def lightest_link(rows: Rows) -> float:
    """The least |S_ij|, or 0. Where nothing can be gained, that is the first thing to lose."""
    return float(np.abs(rows.weight).min()) if len(rows.weight) else 0.0


def as_rows(links: sparse.csr_array, degree: Floats) -> Rows:
    """A symmetric matrix as the `rows` of an objective."""
    links = sparse.csr_array(links, dtype=np.float64, copy=True)
    links.eliminate_zeros()
    links.sort_indices()
    start, neighbour = links.indptr.astype(np.int64), links.indices.astype(np.int32)
    return Rows(start, neighbour, links.data, np.asarray(degree, dtype=np.float64))

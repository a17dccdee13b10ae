"""The best single move, merge and split that could be made from a partition.

Every move and merge is scored, in O(m). The best split is NP-hard to find, so it is exact only for
small communities; for the others, a few likely splits are tried.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from workbench.heuristics.divisive.machinery.eigenvector import Eigensolver
from workbench.heuristics.divisive.spectral_kl import refined_sign_split
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.exhaustive.subset_dp import community_values
from workbench.validation.misses.mistakes import hub_of_each

SMALL = 18
"""Every split of a community of at most this many vertices is scored."""
MOST_SMALL, MOST_LARGE, LANCZOS_STEPS = 100, 8, 100
"""These bound the work: how many communities of each kind are searched, the largest first."""


@dataclass(frozen=True)
class GainingStep:
    """`vertices` leave their community for that of `target`, or for a new one if that is None."""

    kind: Literal["move", "merge", "split"]
    gain: float
    vertices: tuple[Hashable, ...]
    target: Hashable | None = None


class Neighbourhood:
    """The steps from a partition of a graph without isolated vertices."""

    def __init__(self, graph: Graph, partition: Partition, resolution: float) -> None:
        self._graph, self._labels, self._resolution = graph, partition.labels, resolution
        rows, total = graph.rows, graph.rows.degree.sum()
        tails = np.repeat(np.arange(graph.nodes), np.diff(rows.start))
        proper = tails != rows.neighbour  # a loop goes with its vertex
        self._tails, self._heads = tails[proper], rows.neighbour[proper]
        self._weights, self._share = rows.weight[proper] / total, rows.degree / total
        self._volume = np.asarray(np.bincount(self._labels, self._share), np.float64)
        self._hubs = hub_of_each(graph, self._labels, np.arange(graph.nodes))
        groups = sorted(partition.groups(), key=len, reverse=True)
        self._small = [group for group in groups if 1 < len(group) <= SMALL]
        self._large = [group for group in groups if len(group) > SMALL]

    @property
    def tries_every_split(self) -> bool:
        """Whether `best_split` is exact."""
        return not self._large and len(self._small) <= MOST_SMALL

    def best_move(self) -> GainingStep:
        """To be alone is at least as good as to join a community without a neighbour."""
        leaving = self._leaving_gains(np.arange(self._graph.nodes))
        vertex, community, joining = self._joining_gains(self._tails, self._share, self._labels)
        gains = leaving[vertex] + joining
        if len(gains) and gains.max() > leaving.max():
            best = gains.argmax()
            moved, target = self._names(vertex[[best]]), self._hubs[community[best]]
            return GainingStep("move", float(gains[best]), moved, target)
        return GainingStep(
            "move", float(leaving.max()), (self._graph.names[int(leaving.argmax())],)
        )

    def best_merge(self) -> GainingStep:
        """Only adjacent communities can gain."""
        tails, each = self._labels[self._tails], np.arange(len(self._volume))
        one, other, gains = self._joining_gains(tails, self._volume, each)
        if not len(gains):
            return GainingStep("merge", 0.0, ())
        best = gains.argmax()
        smaller, larger = sorted((one[best], other[best]), key=lambda c: self._volume[c])
        vertices = self._names(np.flatnonzero(self._labels == smaller))
        return GainingStep("merge", float(gains[best]), vertices, self._hubs[larger])

    def best_split(self, hint: Partition) -> GainingStep:
        """Each piece that a community shares with one of `hint` is tried as a split, too."""
        cells = Partition(self._labels * hint.count + hint.labels).labels
        searched = np.zeros(self._graph.nodes, dtype=np.int64)
        for members, side in self._searched_splits():
            searched[members[side]] = 1
        best = GainingStep("split", 0.0, ())
        for pieces in cells, Partition(2 * self._labels + searched).labels:
            gains = self._leaving_gains(pieces)
            if gains.max() > best.gain:
                piece = pieces == gains.argmax()
                rest = (self._labels == self._labels[piece.argmax()]) & ~piece
                vertices = self._names(np.flatnonzero(min(piece, rest, key=np.count_nonzero)))
                best = GainingStep("split", float(gains.max()), vertices)
        return best

    def _searched_splits(self) -> Iterator[tuple[Ints, Flags]]:
        objective = Modularity.of(self._graph, self._resolution)
        for members in self._small[:MOST_SMALL]:
            q = community_values(objective.restricted(members).dense())
            subset = int((q + q[::-1]).argmax())  # a set's complement is at the mirrored place
            yield members, (subset >> np.arange(len(members))[::-1]) % 2 == 1
        solver = Eigensolver("lanczos", LANCZOS_STEPS)
        for members in self._large[:MOST_LARGE]:
            yield members, refined_sign_split(objective, members, Deadline(), solver)

    def _leaving_gains(self, pieces: Ints) -> Floats:
        """The gain if a piece of a community becomes a community, for each piece."""
        tails, heads, labels = self._tails, self._heads, self._labels
        volume = np.asarray(np.bincount(pieces, self._share), np.float64)
        whole = np.zeros(len(volume))
        whole[pieces] = self._volume[labels]
        cut = (labels[tails] == labels[heads]) & (pieces[tails] != pieces[heads])
        links = np.bincount(pieces[tails], cut * self._weights, len(volume))
        return 2 * (self._resolution * volume * (whole - volume) - links)

    def _joining_gains(self, tails: Ints, volume: Floats, home: Ints) -> tuple[Ints, Ints, Floats]:
        """Each piece, each other community next to it, and the gain if it joins that from alone."""
        shape = len(volume), len(self._volume)
        links = sparse.csr_array((self._weights, (tails, self._labels[self._heads])), shape).tocoo()
        gains = 2 * (links.data - self._resolution * volume[links.row] * self._volume[links.col])
        away = home[links.row] != links.col
        return links.row[away], links.col[away], gains[away]

    def _names(self, vertices: Ints) -> tuple[Hashable, ...]:
        return tuple(self._graph.names[vertex] for vertex in vertices.tolist())

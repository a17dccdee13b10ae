"""A signed graph with whole weights, and its reductions.

A partition *frustrates* the positive edges that it cuts and the negative ones that it does not.
Its *loss* is their total size, and its value is the trivial bound less that loss.

If one edge has at least half of the absolute weight at v, moving v so as to satisfy that edge
loses nothing. The edge is then contracted. It must be positive, unless there are two sides: there
v's signs can be switched. Edges that form a forest are contracted at once, since their vertices
can move one after another, from the roots outwards. With any number of communities, no optimum
needs a negative edge between two components of the positive ones.

Lange, Karrenbauer and Andres, Partial optimality and fast lower bounds for weighted correlation
clustering (2018).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.partition import joined_by
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.models.prover.encoding import stored

MOST_ROUNDS = 30


@stored("signed graph")
@dataclass(frozen=True, eq=False)
class SignedGraph:
    """Its edges ascend by tail and then by head, with tail < head.

    Attributes:
        two_sides: Whether a partition has at most two communities, which are then 0 and 1.
    """

    nodes: int
    tail: Ints
    head: Ints
    weight: Ints
    two_sides: bool

    @cached_property
    def links(self) -> sparse.csr_array:
        """The symmetric matrix of the weights."""
        shape = self.nodes, self.nodes
        upper = sparse.csr_array((self.weight.astype(np.float64), (self.tail, self.head)), shape)
        return upper + upper.T

    def frustrated(self, labels: Ints) -> Flags:
        """The edges that the partition frustrates."""
        return (labels[self.tail] == labels[self.head]) == (self.weight < 0)

    def loss(self, labels: Ints) -> int:
        """The size of those edges."""
        return int(np.abs(self.weight[self.frustrated(labels)]).sum())

    def joined_by(self, edges: Ints | Flags) -> Ints:
        """The components of these edges, numbered in order of their least members."""
        return joined_by(self.tail[edges], self.head[edges], self.nodes)

    def sides(self, forest: Ints, cut: Flags) -> Ints:
        """A side for each vertex, such that just the `cut` ones of the forest's edges are cut."""
        tail, head = 2 * self.tail[forest], 2 * self.head[forest] + cut
        copy = joined_by(np.append(tail, tail ^ 1), np.append(head, head ^ 1), 2 * self.nodes)
        return (copy[::2] > copy[1::2]).astype(np.int64)

    def heaviest_forest(self, score: Floats) -> Ints:
        """The edges of a spanning forest with the highest scores."""
        order, shape = np.argsort(-score, kind="stable"), (self.nodes, self.nodes)
        ends = self.tail[order].astype(np.int32), self.head[order].astype(np.int32)
        ranks = sparse.csr_array((np.arange(1.0, len(order) + 1), ends), shape)
        return order[sparse.csgraph.minimum_spanning_tree(ranks).data.astype(np.int64) - 1]


@stored("signed reduction")
class Reduction(NamedTuple):
    """The least loss of the first graph is `paid` plus that of `graph`.

    Attributes:
        group: The vertex of `graph` that each of the first graph's has become.
        switched: 1 for a vertex that takes the side opposite to its group's.
        root: For each group, the member that never moved.
        rounds: The vertices that moved in each round, and the edges along which they did.
    """

    graph: SignedGraph
    paid: int
    group: Ints
    switched: Ints
    root: Ints
    rounds: list[tuple[Ints, Ints]]

    def lifted(self, labels: Ints) -> Ints:
        """A partition of the first graph, which loses at most `paid` more."""
        graph = self.graph
        if not graph.two_sides:
            labels = graph.joined_by((graph.weight > 0) & ~graph.frustrated(labels))
        return labels[self.group] ^ self.switched

    def projected(self, labels: Ints) -> Ints:
        """A partition of `graph`, which loses at least `paid` less."""
        return (labels ^ self.switched)[self.root]


def reduced(graph: SignedGraph) -> Reduction:
    """Contract dominant edges, round after round."""
    group, root, switched = (
        np.arange(graph.nodes),
        np.arange(graph.nodes),
        np.zeros(graph.nodes, int),
    )
    paid, rounds = 0, []
    for _ in range(MOST_ROUNDS):
        movers, edges = _dominant(graph)
        if not len(movers):
            break
        rounds.append((movers, edges))
        new, side = graph.joined_by(edges), graph.sides(edges, graph.weight[edges] < 0)
        stays = np.delete(np.arange(graph.nodes), movers)
        root = root[stays[np.argsort(new[stays])]]
        group, switched = new[group], switched ^ side[group]
        graph, lost = contracted(graph, new, side)
        paid += lost
    return Reduction(graph, paid, group, switched, root, rounds)


def _dominant(graph: SignedGraph) -> tuple[Ints, Ints]:
    """Vertices, each with a dominant edge. Ties go to the later edge, so that there is no cycle."""
    ends, size = np.column_stack((graph.tail, graph.head)).ravel(), np.abs(graph.weight).repeat(2)
    total, last = np.zeros(graph.nodes, np.int64), np.full(graph.nodes, -1)
    np.add.at(total, ends, size)
    able = np.flatnonzero(
        (2 * size >= total[ends]) & (graph.two_sides | (graph.weight > 0)).repeat(2)
    )
    np.maximum.at(last, ends[able], able // 2)
    movers = np.flatnonzero(last >= 0)
    edges, first = np.unique(last[movers], return_index=True)  # both ends may have chosen an edge
    return movers[first], edges


def contracted(graph: SignedGraph, group: Ints, side: Ints) -> tuple[SignedGraph, int]:
    """With parallel edges added up; and the loss that every partition of the groups has besides."""
    weight = np.where(side[graph.tail] == side[graph.head], graph.weight, -graph.weight)
    count, ends = int(group.max()) + 1, (group[graph.tail], group[graph.head])
    summed = sparse.csr_array((weight, (np.minimum(*ends), np.maximum(*ends))), (count, count))
    edges = summed.tocoo()
    proper = (edges.row != edges.col) & (edges.data != 0)
    tail, head = edges.row[proper].astype(np.int64), edges.col[proper].astype(np.int64)
    graph = SignedGraph(count, tail, head, edges.data[proper], graph.two_sides)
    # This is how the loss of the partition with all groups together has changed.
    lost = int(np.minimum(graph.weight, 0).sum() - np.minimum(weight, 0).sum())
    if not graph.two_sides:
        block = graph.joined_by(graph.weight > 0)
        kept = block[tail] == block[head]
        graph = replace(graph, tail=tail[kept], head=head[kept], weight=graph.weight[kept])
    return graph, lost

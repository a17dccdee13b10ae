"""A proof by cycles, for a part whose weights are all in its links.

A partition's *loss* is the size of the positive edges that it cuts and of the negative ones that it
does not. Its sum is the plain bound less twice its loss on the links. The proof states a signed
graph of its own, in machine integers, and bounds the loss on that. Wherever this graph weighs more
than the part does, the excess is given back.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.models.checker.instance import Part, components
from workbench.models.checker.reading import Ints, Reader, require

MOST_TOTAL = 2**61
"""For the sizes of all the weights, and for all the loads. No sum below has more than both."""


class SignedEdges(NamedTuple):
    """Edges between different vertices."""

    nodes: int
    tail: Ints
    head: Ints
    weight: Ints

    def positive(self) -> int:
        """The weight inside communities, plus the loss, of any partition."""
        return int(np.maximum(self.weight, 0).sum())


def loss_by_cycles(reader: Reader, part: Part, cap: int | None) -> int:
    """Follow the proof. Any sum of a partition within the cap is this far below the plain bound."""
    require(not any(p for p, _, _ in part.products), "a proof by cycles takes no null model")
    two_sides = reader.whole("two_sides", 0, 1) == 1
    require(not two_sides or cap in (1, 2), "the proof needs a limit of two communities")
    n, grain = len(part.members), part.scale * reader.fraction("grain")
    require(grain > 0, "grain must be positive")
    tail, head = reader.pairs("edges", n)
    require((tail < head).all() and (np.diff(tail * n + head) > 0).all(), "the edges must ascend")
    weight = reader.wholes("weights", -MOST_TOTAL, MOST_TOTAL, len(tail))
    require(sum(np.abs(weight).tolist()) <= MOST_TOTAL, "the weights are too large")
    reader.spend(
        len(tail) * (part.words + (grain.numerator * grain.denominator).bit_length() // 256)
    )
    graph = SignedEdges(n, tail, head, weight)
    excess, paid = _excess(part, graph, grain), 0

    while (kind := reader.next("dominant", "split", "rows")) == "dominant":
        reader.spend(graph.nodes + len(graph.tail))
        smaller, gained = _contracted(reader, graph, two_sides)
        graph, paid = smaller, paid + graph.positive() - gained - smaller.positive()

    # Depth first. A case is the list of the literals that are true in it.
    true: list[int] = []
    waiting: list[tuple[int, int]] = []
    losses = []
    while True:
        if kind == "split":
            literal = reader.whole("literal", 0, 2 * len(graph.tail) - 1)
            require(literal not in true and literal ^ 1 not in true, "an edge is split on twice")
            reader.spend(len(true))
            waiting.append((len(true), literal ^ 1))
            true.append(literal)
        else:
            losses.append(_least_loss(reader, graph, np.array(true, np.int64), two_sides))
            if not waiting:
                return math.ceil(grain * (paid + min(losses)) - excess)
            depth, literal = waiting.pop()
            true[depth:] = [literal]
        kind = reader.next("split", "rows")


def _excess(part: Part, graph: SignedEdges, grain: Fraction) -> Fraction:
    """The most by which a loss on the stated graph, in units of `grain`, exceeds the true one."""
    n, (above, below) = graph.nodes, grain.as_integer_ratio()
    keys = np.minimum(part.tail, part.head) * n + np.maximum(part.tail, part.head)
    link = dict(zip(keys.tolist(), part.link.tolist(), strict=True))
    excess = 0
    for key, weight in zip(
        (graph.tail * n + graph.head).tolist(), graph.weight.tolist(), strict=True
    ):
        backing = max(0, 2 * link.get(key, 0) * (1 if weight > 0 else -1))
        excess += max(0, abs(weight) * above - backing * below)
    return Fraction(excess, below)


def _contracted(reader: Reader, graph: SignedEdges, two_sides: bool) -> tuple[SignedEdges, int]:
    """A smaller graph, and how much less weight its best partition holds.

    A vertex that has half of its absolute weight on one edge can move so as to satisfy that edge,
    and no loss rises. The edges form a forest in which each has its own mover, so each tree has one
    vertex that stays. Moving from there outwards undoes no earlier move.
    """
    n, tail, head, weight = graph
    edges = reader.wholes("edges", 0, len(tail) - 1)
    movers = reader.wholes("movers", 0, n - 1, len(edges))
    total = np.zeros(n, np.int64)
    np.add.at(total, np.append(tail, head), np.tile(np.abs(weight), 2))
    size = np.abs(weight[edges]) if two_sides else weight[edges]
    own = (tail[edges] == movers) | (head[edges] == movers)
    require((own & (size > 0) & (2 * size >= total[movers])).all(), "an edge is not dominant")
    group = components(tail[edges], head[edges], n)
    count = int(group.max()) + 1
    forest = count == n - len(edges) and len(np.unique(movers)) == len(edges)
    require(forest, "the dominant edges must form a forest, each with its own mover")

    # Copy 2v + s stands for v on side s. A vertex is switched if it is opposite its tree's least.
    one, other = 2 * tail[edges], 2 * head[edges] + (weight[edges] < 0)
    copy = components(np.append(one, one ^ 1), np.append(other, other ^ 1), 2 * n)
    switched = copy[::2] > copy[1::2]
    turned, inner = switched[tail] != switched[head], group[tail] == group[head]
    gained = int(weight[turned].sum())  # w·[inside] = w − w·[inside after the switch]
    weight = np.where(turned, -weight, weight)
    gained += int(weight[inner].sum())

    ends = np.sort(np.column_stack((group[tail], group[head]))[~inner])
    keys, place = np.unique(ends[:, 0] * count + ends[:, 1], return_inverse=True)
    summed = np.zeros(len(keys), np.int64)
    np.add.at(summed, place, weight[~inner])
    tail, head = np.divmod(keys, count)
    kept = summed != 0
    if not two_sides:  # splitting communities along the positive components loses nothing
        block = components(tail[summed > 0], head[summed > 0], count)
        kept &= block[tail] == block[head]
    return SignedEdges(count, tail[kept], head[kept], summed[kept]), gained


def _least_loss(reader: Reader, graph: SignedEdges, true: Ints, two_sides: bool) -> int:
    """The bound of some rows and their multipliers, in the case where these literals are true.

    Literal 2e says that edge e is cut, and 2e + 1 that it is not. Take edges that meet every vertex
    an even number of times. No partition cuts just one of them, and no two sides cut an odd number.
    So one of a cycle's literals is true, and at least k of those of k cycles. Whole numbers stay so
    when that is halved and rounded up.
    """
    n, tail, head, weight = graph
    literals = reader.wholes("literals", 0, 2 * len(tail) - 1)
    lengths = reader.wholes("lengths", 1, len(literals))
    sizes = reader.wholes("sizes", 1, len(lengths))
    multipliers = reader.wholes("multipliers", 0, MOST_TOTAL, len(sizes))
    fits = sizes.sum() == len(lengths) and lengths.sum() == len(literals)
    require(fits, "the sizes and lengths do not add up")
    reader.spend(len(tail) // 4)

    cycle = np.arange(len(lengths)).repeat(lengths)
    ends = np.sort(np.append(cycle * n + tail[literals // 2], cycle * n + head[literals // 2]))
    require((ends[::2] == ends[1::2]).all(), "a cycle is not closed")
    odd = np.bincount(cycle[literals % 2 == 1], minlength=len(lengths))
    require(
        ((odd % 2 if two_sides else odd) == 1).all(), "a cycle has the wrong number of odd literals"
    )

    row = np.arange(len(sizes)).repeat(sizes)[cycle]
    counts = sparse.csr_array(
        (np.ones(len(row), np.int64), (row, literals)), (len(sizes), 2 * len(tail))
    )
    counts.data = (counts.data + 1) // 2
    loads = (multipliers.astype(object) * counts.sum(axis=1)).sum()
    require(loads <= MOST_TOTAL, "the multipliers are too large")
    cost = np.maximum(np.column_stack((weight, -weight)).ravel(), 0) - multipliers @ counts
    cheaper = cost.reshape(-1, 2).min(axis=1)
    cheaper[true // 2] = cost[true]
    return int(multipliers @ ((sizes + 1) // 2)) + int(cheaper.sum())

"""From the cycle LP's solution to a partition that is no worse than the best so far.

The edges on which the two agree are contracted, as in the RINS of Danna, Rothberg and Le Pape
(2005). What is left is small. There the solution is rounded, and improved by local search and by
annealing. A large graph has many doubtful places, and no one attempt gets all of them right, so
each place keeps the better of the old and the new.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from workbench.instances.objectives.pairs import PairObjective, as_rows
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.sparse.signed import SignedGraph, contracted

Polish = Callable[[PairObjective, Ints, np.random.Generator], Ints]
"""A local search for any number of communities."""

SWEEPS, HEAT = 20, 0.5
"""Annealing starts at up to this multiple of the median weight, and cools evenly."""
AGREED = 0.1


def rounded(
    graph: SignedGraph,
    cut: Floats,
    best: Ints,
    sweeps: int,
    polish: Polish,
    rng: np.random.Generator,
) -> Ints:
    """A partition that loses no more than `best`.

    Args:
        cut: The share to which each edge is cut.
        sweeps: For the last annealing, which is on the whole graph.
    """
    apart, size = best[graph.tail] != best[graph.head], np.abs(graph.weight)
    agreed = np.abs(cut - apart) < AGREED
    if graph.two_sides:
        group, side = graph.joined_by(agreed), best
        # The surest edges decide.
        forest = graph.heaviest_forest(np.abs(cut - 0.5) + AGREED * (agreed + rng.random(len(cut))))
        guess = graph.sides(forest, cut[forest] > 0.5) ^ side
    else:
        group, side = graph.joined_by(agreed & ~apart & (graph.weight > 0)), np.zeros_like(best)
        guess = graph.joined_by((cut < rng.uniform(AGREED, 0.6)) & (graph.weight > 0))
    small, member = contracted(graph, group, side)[0], np.unique(group, return_index=True)[1]
    labels, heat = (best ^ side)[member], HEAT * float(np.median(size))
    if len(small.weight):
        labels = fused(small, labels, _improved(small, guess[member], 0.0, polish, rng))
        labels = fused(small, labels, _improved(small, labels, heat * rng.random(), polish, rng))
    labels = labels[group] ^ side
    if not graph.two_sides:  # the small graph lacks the negative edges that no good partition needs
        block = small.joined_by(small.weight > 0)[group]
        labels = Partition(labels * graph.nodes + block).labels
    return fused(graph, labels, annealed(graph, labels, heat * rng.uniform(0.4, 1), rng, sweeps))


def first_sides(objective: PairObjective) -> Ints:
    """They satisfy a heaviest spanning forest, and so all the huge weights if any sides do."""
    edges = sparse.triu(objective.links(), 1, format="coo")
    tail, head = edges.row.astype(np.int64), edges.col.astype(np.int64)
    signs = SignedGraph(objective.nodes, tail, head, np.sign(edges.data).astype(np.int64), True)
    forest = signs.heaviest_forest(np.abs(edges.data))
    return signs.sides(forest, edges.data[forest] < 0)


def annealed(
    graph: SignedGraph, labels: Ints, heat: float, rng: np.random.Generator, sweeps: int = SWEEPS
) -> Ints:
    """After sweeps of single moves. Each may lose a random amount, which falls from `heat` to 0."""
    links, labels = graph.links, Partition(labels).labels.astype(np.int64)
    rows = links.indptr.astype(np.int64), links.indices.astype(np.int32), links.data
    for temperature in (*np.linspace(heat, 0, sweeps if heat else 1), 0, 0):
        _sweep(*rows, labels, temperature * rng.standard_exponential(graph.nodes), graph.two_sides)
    return labels


def fused(graph: SignedGraph, old: Ints, new: Ints) -> Ints:
    """`old`, with each connected set of the vertices that `new` moves, unless that loses."""
    if graph.two_sides:
        new = new ^ int((old != new).mean() > 0.5)
    else:
        old, new = Partition(old).labels.astype(np.int64), Partition(new).labels.astype(np.int64)
        new = _matched(old, new)
    moved, tail, head = old != new, graph.tail, graph.head
    region = graph.joined_by(moved[tail] & moved[head])
    gain = graph.weight * ((new[tail] == new[head]).astype(np.int64) - (old[tail] == old[head]))
    gains = np.zeros(graph.nodes, np.int64)
    np.add.at(gains, region[np.where(moved[tail], tail, head)], gain)
    return np.where(gains[region] >= 0, new, old)


def _matched(old: Ints, new: Ints) -> Ints:
    """`new`, with the labels of `old` for the communities that overlap most."""
    n = len(old)
    keys, overlap = np.unique(old * n + new, return_counts=True)
    pairs = np.array(np.divmod(keys[np.argsort(-overlap, kind="stable")], n))
    for row in range(2):
        pairs = pairs[:, np.sort(np.unique(pairs[row], return_index=True)[1])]
    label = n + np.arange(n)
    label[pairs[1]] = pairs[0]
    return label[new]


def _improved(
    graph: SignedGraph, labels: Ints, heat: float, polish: Polish, rng: np.random.Generator
) -> Ints:
    labels = annealed(graph, labels, heat, rng)
    if graph.two_sides:
        return labels
    linked = np.flatnonzero(np.diff(graph.links.indptr))
    links = graph.links[linked][:, linked]
    rows, no_factors = as_rows(links, abs(links).sum(axis=1)), np.zeros((len(linked), 0))
    objective = PairObjective("", rows, no_factors, np.zeros(0), 2.0, gains_need_links=True)
    labels[linked] = graph.nodes + polish(objective, labels[linked], rng)
    return labels


@kernel
def _sweep(
    start: Ints, neighbour: Ints, weight: Floats, labels: Ints, allowed: Floats, two_sides: bool
) -> None:
    """Each vertex goes to the best other community, if that loses no more than it is `allowed`."""
    n = len(labels)
    pull, sizes = np.zeros(n + 1), np.zeros(n + 1, np.int64)
    for v in range(n):
        sizes[labels[v]] += 1
    empty = 0
    for v in range(n):
        own = labels[v]
        for entry in range(start[v], start[v + 1]):
            pull[labels[neighbour[entry]]] += weight[entry]
        while sizes[empty]:
            empty = (empty + 1) % (n + 1)
        best = 1 - own if two_sides else empty
        for entry in range(start[v], start[v + 1]):
            label = labels[neighbour[entry]]
            if label != own and pull[label] > pull[best]:
                best = label
        if pull[own] - pull[best] <= allowed[v] and start[v] < start[v + 1]:
            labels[v], sizes[own], sizes[best] = best, sizes[own] - 1, sizes[best] + 1
        for entry in range(start[v], start[v + 1]):
            pull[labels[neighbour[entry]]] = 0

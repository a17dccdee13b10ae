"""One community, as a method that wants to split it in two sees it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.errors import TooLargeError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Flags, Floats, Ints, Rows, kernel

ROUNDING = 1e-13
"""Sums of weights that differ by less than this share of their size count as equal."""
MOST_WRITTEN_OUT = 4_000


class Subgraph(NamedTuple):
    """The links among some vertices, renumbered from 0 and without loops, which no split cuts.

    The null model has rank 1, and modularity's names: `degree` is the objective's first factor,
    `resolution` its coupling, and `total` the scale t (2m). All are those of the whole graph.
    """

    start: Ints
    neighbour: Ints
    weight: Floats
    degree: Floats
    total: float
    resolution: float


def gain_margin(group: Subgraph) -> float:
    """A difference between two values of `split_gain` that rounding cannot explain."""
    volume, links = np.abs(group.degree).sum(), np.abs(group.weight).sum()
    share = ROUNDING * max(1.0, abs(group.resolution))
    return float(share * max(group.total, volume) * max(links, volume))


def group_of(objective: PairObjective, members: Ints) -> Subgraph:
    """The group of these vertices."""
    return new_group(objective, _edges_among(objective.rows, members), objective.factors[members])


def new_group(
    objective: PairObjective, links: tuple[Ints, Ints, Floats], factors: Floats
) -> Subgraph:
    """The group with these rows of links and these factors.

    Factors after the first are written out as links, which takes O(n²) time and memory.
    """
    n, coupling, scale = len(factors), objective.coupling, float(objective.scale)
    if not len(coupling):
        return Subgraph(*links, np.zeros(n), scale, 0.0)
    if len(coupling) > 1:
        if n > MOST_WRITTEN_OUT:
            raise TooLargeError(
                f"{objective.title}: with this objective, a split takes at most "
                f"{MOST_WRITTEN_OUT:,} vertices, not {n:,}; use leiden or memetic"
            )
        dense = sparse.csr_array(links[::-1], (n, n)).toarray()
        dense -= (factors[:, 1:] * coupling[1:] / scale) @ factors[:, 1:].T
        upper = sparse.csr_array(np.triu(dense, 1))
        both = upper + upper.T
        links = both.indptr.astype(np.int64), both.indices.astype(np.int32), both.data
    return Subgraph(*links, factors[:, 0].astype(np.float64), scale, float(coupling[0]))


@kernel
def _edges_among(rows: Rows, members: Ints) -> tuple[Ints, Ints, Floats]:
    room, position = 0, np.zeros(len(rows.degree), dtype=np.int32)
    for own, vertex in enumerate(members):
        position[vertex] = own
        room += rows.start[vertex + 1] - rows.start[vertex]
    start = np.zeros(len(members) + 1, dtype=np.int64)
    neighbour, weight = np.empty(room, dtype=np.int32), np.empty(room)
    free = 0
    for own, vertex in enumerate(members):
        for at in range(rows.start[vertex], rows.start[vertex + 1]):
            other = position[rows.neighbour[at]]
            if other != own and members[other] == rows.neighbour[at]:
                neighbour[free], weight[free] = other, rows.weight[at]
                free += 1
        start[own + 1] = free
    return start, neighbour[:free], weight[:free]


@kernel
def split_gain(group: Subgraph, side: Flags) -> float:
    """γ·d_1·d_2 − 2m·cut, which is 2m²·ΔQ, or t²/2 times the gain; 0 if within rounding."""
    cut = one = other = 0.0
    for vertex in range(len(side)):
        if side[vertex]:
            one += group.degree[vertex]
            for at in range(group.start[vertex], group.start[vertex + 1]):
                cut += group.weight[at] * (not side[group.neighbour[at]])
        else:
            other += group.degree[vertex]
    gain = group.resolution * (one * other) - group.total * cut
    return gain if abs(gain) > ROUNDING * group.total * abs(cut) else 0.0

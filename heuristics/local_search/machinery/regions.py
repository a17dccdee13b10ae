"""Decomposition search: shake a few adjacent communities, solve them again, keep what is no worse.

The objective is a sum over communities, so a region is judged alone. A gain in one region is then
not lost among the losses elsewhere, as it is when a whole partition is shaken. The idea is that
of Aloise, Caporossi, Hansen, Liberti, Perron and Ruiz (10th DIMACS Challenge).
"""

import numpy as np

from workbench.heuristics.local_search.leiden import ENTRIES, Chance, climb
from workbench.heuristics.local_search.machinery.aggregate_graph import (
    AggregateGraph,
    compose,
    cost,
    renumber,
    singletons,
)
from workbench.heuristics.local_search.machinery.aggregation import aggregate
from workbench.heuristics.random_stream import Stream, uniform
from workbench.instances.runtime.arrays import Ints, kernel
from workbench.instances.runtime.clock import Deadline

MOST_COMMUNITIES = 5
ITERATIONS = 3


def search_regions(
    level: AggregateGraph, labels: Ints, chance: Chance, deadline: Deadline, effort: float
) -> None:
    """Improve `labels` in place, in regions that add up to `effort` times the level's size."""
    work = int(effort * len(level.weight))
    while work > 0 and not deadline.expired():
        work -= _search(level, labels, chance, min(work, ENTRIES // 4))


@kernel
def _search(level: AggregateGraph, labels: Ints, chance: Chance, work: int) -> int:
    """Try regions until about `work` entries have been in one. Returns how many were."""
    n, done = len(labels), 0
    while done < work:
        places, members = choose_region(level, labels, chance.stream)
        size = len(members)
        region = aggregate(level, places, size)
        done += len(region.weight) + 1 + n // 16

        old = compose(labels, members)
        renumber(old)
        new = shake(old, chance.stream)
        for _ in range(ITERATIONS):
            _top, above, owner, gain, _complete = climb(region, new, singletons(size), chance)
            new = compose(above, owner)
            if gain == 0.0 or done + len(region.weight) > ENTRIES:
                break
        if cost(region, new) <= cost(region, old):
            for i in range(size):
                labels[members[i]] = n + new[i]
            renumber(labels)
    return done


@kernel
def choose_region(level: AggregateGraph, labels: Ints, stream: Stream) -> tuple[Ints, Ints]:
    """The members of a few communities, and each vertex's place among them (or their number).

    The first community is that of a random vertex. Each further one lies across an edge that
    leaves the region, drawn by the size of its weight.
    """
    n = len(labels)
    taken, members = np.zeros(n, np.int32), np.empty(n + 1, np.int32)
    label, size = labels[int(uniform(stream) * n)], 0
    for _ in range(2 + int(uniform(stream) * (MOST_COMMUNITIES - 1))):
        taken[label] = 1
        for v in range(n):
            members[size] = v
            size += labels[v] == label
        leaving = 0.0
        for i in range(size):
            for e in range(level.start[members[i]], level.start[members[i] + 1]):
                other = labels[level.neighbour[e]]
                if not taken[other]:
                    leaving += abs(level.weight[e])
                    if uniform(stream) * leaving <= abs(level.weight[e]):
                        label = other
        if taken[label]:
            break
    places = np.empty(n, np.int32)
    for v in range(n):
        places[v] = size
    for i in range(size):
        places[members[i]] = i
    return places, members[:size]


@kernel
def shake(labels: Ints, stream: Stream) -> Ints:
    """Break up all communities, or only the first; or merge the first two."""
    size, kind = len(labels), uniform(stream)
    shaken = labels.copy()
    for v in range(size):
        if kind < 0.5 or (kind < 0.75 and labels[v] == 0):
            shaken[v] = size + v
        elif kind >= 0.75 and labels[v] == 1:
            shaken[v] = 0
    renumber(shaken)
    return shaken

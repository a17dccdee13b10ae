"""Vertex and edge betweenness, from the compiled search that Girvan–Newman uses. O(n·m).

A path through a vertex uses two of its edges, and a path that ends there uses one. So the
betweenness of a vertex follows from that of its edges and the size of its component.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.heuristics.divisive.machinery.betweenness import all_edges, compute_betweenness
from workbench.instances.errors import TooLargeError
from workbench.instances.load import load
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline, check_time_limit, interrupted
from workbench.instances.spelling import spelled


@dataclass(frozen=True, repr=False)
class Betweenness:
    """For each vertex and each edge but a loop, the pairs whose shortest paths pass through it.

    A pair counts once, and is shared equally among its shortest paths.
    """

    vertices: dict[Hashable, float]
    edges: dict[tuple[Hashable, Hashable], float]


def betweenness(graph: Any, *, time_limit: float | None = None) -> Betweenness:
    """Shortest-path betweenness. The length of a path is its number of edges, whatever they weigh.

    Part of the sum means nothing, so reaching the time limit is an error.

    >>> found = betweenness("karate")
    >>> round(found.vertices["0"], 2), round(found.edges["0", "31"], 2)
    (231.07, 71.39)
    """
    check_time_limit(time_limit)
    loaded = load(graph)
    rows, names, components = loaded.rows, loaded.names, Partition(loaded.components())
    remains, search = all_edges(rows)
    deadline = Deadline(time_limit)
    for members in components.groups():
        if len(members) > 1 and not compute_betweenness(remains, search, members, deadline):
            if interrupted():
                raise KeyboardInterrupt
            raise TooLargeError(
                f"{loaded.title}: betweenness needs more than {time_limit:g} s; "
                f"raise {spelled(time_limit=...)}"
            )
    if not np.isfinite(remains.betweenness).all():
        raise TooLargeError(f"{loaded.title}: some pair has too many shortest paths to count")

    tails = np.repeat(np.arange(loaded.nodes), np.diff(rows.start))
    around = np.bincount(tails, remains.betweenness, loaded.nodes)
    through = (around - (components.sizes()[components.labels] - 1)) / 2
    through[through < ROUNDING * around] = 0.0
    once = tails < rows.neighbour
    links = (column[once].tolist() for column in (tails, rows.neighbour, remains.betweenness))
    return Betweenness(
        dict(zip(names, through.tolist(), strict=True)),
        {(names[u], names[v]): value for u, v, value in zip(*links, strict=True)},
    )

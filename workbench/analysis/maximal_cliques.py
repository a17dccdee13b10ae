"""Maximal cliques, by Bron and Kerbosch's search with pivots. There can be 3^(n/3) of them.

NetworkX has this search too, but it cannot be stopped between two cliques, which may take minutes.
"""

from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from workbench.analysis.links import link_matrix
from workbench.analysis.listing import Listing
from workbench.instances.errors import check_whole
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.runtime.clock import Deadline
from workbench.instances.spelling import spelled


def cliques(
    graph: Any, *, min_size: int = 1, limit: int | None = 100_000, time_limit: float | None = 60.0
) -> Listing[list[Hashable]]:
    """Iterate over the maximal cliques, in no particular order.

    Args:
        min_size: The fewest vertices in a clique.
        limit: The most cliques to give. At this or the time limit, the iterator ends with a
            warning.

    >>> sorted(cliques("karate", min_size=5))
    [['0', '1', '2', '3', '13'], ['0', '1', '2', '3', '7']]
    """
    check_whole("the minimum size", min_size, 1)
    loaded = load(graph)

    def search(deadline: Deadline) -> Iterator[list[Hashable]]:
        for clique in _maximal_cliques(loaded, min_size, deadline):
            yield [loaded.names[v] for v in sorted(clique)]

    narrower = f"ask for fewer cliques with a larger {spelled(min_size=...)}"
    return Listing(search, limit, time_limit, narrower)


class _Node(NamedTuple):
    """A search node. Each vertex in its sets is joined to all of the clique so far."""

    candidates: set[int]
    excluded: set[int]  # every clique with one of these has been given
    branches: list[int]


def _maximal_cliques(graph: Graph, min_size: int, deadline: Deadline) -> Iterator[list[int]]:
    """The stack is our own, as a clique can be thousands deep."""
    links = link_matrix(graph)
    neighbours = [set(row.tolist()) for row in np.split(links.indices, links.indptr[1:-1])]
    stack, clique = [_node(set(range(graph.nodes)), set(), neighbours)], list[int]()
    while stack:
        candidates, excluded, branches = stack[-1]
        if not branches:
            stack.pop()
            continue
        if deadline.expired():
            return
        vertex = branches.pop()
        clique[len(stack) - 1 :] = [vertex]
        further, barred = candidates & neighbours[vertex], excluded & neighbours[vertex]
        candidates.remove(vertex)
        excluded.add(vertex)
        if len(clique) + len(further) < min_size:
            continue
        if further:
            stack.append(_node(further, barred, neighbours))
        elif not barred:
            yield clique


def _node(candidates: set[int], excluded: set[int], neighbours: list[set[int]]) -> _Node:
    """The pivot has most neighbours among the candidates, and those need no branch."""
    covered: set[int] = set()
    for vertex in chain(excluded, candidates):
        if len(own := candidates & neighbours[vertex]) > len(covered):
            covered = own
            if len(covered) >= len(candidates) - 1:
                break
    return _Node(candidates, excluded, list(candidates - covered))

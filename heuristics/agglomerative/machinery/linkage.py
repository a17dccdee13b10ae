"""Single and complete linkage of points, in which only clusters that an edge joins may merge.

The distance of two clusters is the least or greatest over all pairs of their points, joined or
not. It is kept for adjacent clusters only, so memory is O(m), and no pair is measured twice.

Each edge starts as a link between two clusters. Link e has the ends 2e and 2e + 1, and a cluster
has a chain of its ends and a chain of its vertices. Where two links come to join the same clusters,
the first stays. A tournament gives the shortest link, and the first among equals. It is
written out here, since calling that of `divisive` makes the merging about a fifth slower.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from workbench.heuristics.divisive.machinery.group import Subgraph
from workbench.instances.runtime.arrays import Floats, Ints, Records, kernel
from workbench.instances.runtime.clock import Deadline

WORK_PER_CALL = 20_000_000
GRID = 2.0**30
"""Distances are compared in steps of 1/GRID, so that rounding does not decide between equals."""

CLUSTER = np.dtype(
    [
        ("size", "i8"),  # its vertices are the first so many of the chain that starts at it
        ("last", "i8"),
        ("degree", "f8"),
        ("node", "i8"),  # in the dendrogram
        ("end", "i8"),  # the first of its chain; −1 for none
        ("link", "i8"),  # during a merge, its link to the merging clusters; otherwise −1
    ]
)
END = np.dtype([("cluster", "i4"), ("next", "i4")])
LINK = np.dtype([("distance", "f8"), ("weight", "f8")])  # infinitely long once it is gone
TASK = np.dtype([("link", "i8"), ("x", "i8"), ("xs", "i8"), ("y", "i8"), ("ys", "i8")])
"""Pairs that a link has yet to take in: `xs` vertices chained from `x`, with `ys` from `y`."""


class MetricSpace(NamedTuple):
    """Points, and how to measure between them and between clusters."""

    points: Floats
    manhattan: bool  # otherwise Euclidean
    complete: bool  # otherwise single linkage


class Clustering(NamedTuple):
    """The state of the merging. A cluster has the number of the vertex that heads its chain."""

    clusters: Records
    following: Ints  # the next vertex in each one's chain
    ends: Records
    links: Records
    winner: Ints  # node i has children 2i and 2i + 1, and link e is node len(links) + e
    tasks: Records
    merges: Ints
    gains: Floats


def adjacent_linkage(
    group: Subgraph, space: MetricSpace, deadline: Deadline
) -> tuple[Ints, Floats]:
    """A connected group's merges as dendrogram rows, and 2m²·ΔQ of each; fewer at the deadline."""
    n, m = len(group.degree), len(group.weight) // 2
    clusters = np.zeros(n, CLUSTER)
    clusters["size"], clusters["degree"] = 1, group.degree
    clusters["end"] = clusters["link"] = -1
    clusters["last"] = clusters["node"] = np.arange(n)
    state = Clustering(
        clusters,
        np.zeros(n, np.int64),
        np.empty(2 * m, END),
        np.empty(m, LINK),
        np.zeros(2 * m, np.int64),
        np.empty(n, TASK),
        np.empty((n - 1, 2), np.int64),
        np.empty(n - 1),
    )
    _link_edges(group, space, state)
    made = pending = 0
    while made < n - 1 and not deadline.expired():
        made, pending = _merge_some(group, space, state, made, pending)
    return state.merges[:made], state.gains[:made]


@kernel
def _link_edges(group: Subgraph, space: MetricSpace, state: Clustering) -> None:
    clusters, following, ends, links, winner = state[:5]
    link = 0
    for tail in range(len(clusters)):
        for at in range(group.start[tail], group.start[tail + 1]):
            head = int64(group.neighbour[at])
            if head > tail:
                for end, vertex in ((2 * link, tail), (2 * link + 1, head)):
                    ends[end]["cluster"], ends[end]["next"] = vertex, clusters[vertex]["end"]
                    clusters[vertex]["end"] = end
                links[link]["distance"] = _reach(space, following, tail, head, int64(1))
                links[link]["weight"], winner[len(links) + link] = group.weight[at], link
                link += 1
    for node in range(len(links) - 1, 0, -1):
        winner[node] = _shorter(links, winner[2 * node], winner[2 * node + 1])


@kernel
def _merge_some(
    group: Subgraph, space: MetricSpace, state: Clustering, made: int, pending: int
) -> tuple[int, int]:
    """Go on for a bounded time, and return the numbers of merges made and of tasks pending."""
    clusters, following, ends, links, winner, tasks, merges, gains = state
    work = 0
    while made < len(gains) and work < WORK_PER_CALL:
        while pending and work < WORK_PER_CALL:
            task = tasks[pending - 1]
            reach = _reach(space, following, task["x"], task["y"], task["ys"])
            known = links[task["link"]]["distance"]
            if reach > known if space.complete else reach < known:
                _set_distance(links, winner, task["link"], reach)
            task["x"], task["xs"] = following[task["x"]], task["xs"] - 1
            pending -= task["xs"] == 0
            work += 20 + task["ys"] * space.points.shape[1]
        if not pending:
            link = winner[1]
            one, other = (
                int64(ends[2 * link]["cluster"]),
                int64(ends[2 * link + 1]["cluster"]),
            )
            left, right = clusters[one], clusters[other]
            expected = group.resolution * (left["degree"] * right["degree"])
            gains[made] = group.total * links[link]["weight"] - expected
            merges[made, 0], merges[made, 1] = left["node"], right["node"]
            _set_distance(links, winner, link, np.inf)
            pending = _join_links(state, space.complete, one, other)
            following[left["last"]], left["last"] = other, right["last"]
            left["size"] += right["size"]
            left["degree"] += right["degree"]
            left["node"], made, work = len(clusters) + made, made + 1, work + 200
    return made, pending


@kernel
def _join_links(state: Clustering, complete: bool, one: int, other: int) -> int:
    """Give `one` a link to each neighbour of either. Return the number of tasks this leaves."""
    clusters, _, ends, links, winner, tasks = state[:6]
    count = 0
    for own, absent in ((one, other), (other, one)):
        end = clusters[own]["end"]
        while end >= 0:
            link, neighbour = end // 2, ends[end ^ 1]["cluster"]
            if links[link]["distance"] < np.inf:
                theirs = clusters[neighbour]
                if theirs["link"] < 0:
                    task, theirs["link"], count = tasks[count], count, count + 1
                    task["link"], task["x"], task["xs"] = end, absent, clusters[absent]["size"]
                    task["y"], task["ys"] = neighbour, theirs["size"]
                else:
                    task = tasks[theirs["link"]]
                    _fuse(links, winner, complete, link, task["link"] // 2)
                    task["link"], task["xs"] = min(end, task["link"]), 0
            end = ends[end]["next"]
    clusters[one]["end"], pending = -1, 0
    for index in range(count):
        task = tasks[index]
        end, clusters[task["y"]]["link"] = task["link"], -1
        ends[end]["cluster"], ends[end]["next"] = one, clusters[one]["end"]
        clusters[one]["end"], task["link"] = end, end // 2
        if task["xs"] > task["ys"]:
            task["x"], task["xs"], task["y"], task["ys"] = (
                task["y"], task["ys"], task["x"], task["xs"],
            )  # fmt: skip
        if task["xs"]:
            tasks[pending] = task
            pending += 1
    return pending


@kernel
def _fuse(links: Records, winner: Ints, complete: bool, one: int, other: int) -> None:
    first, second = min(one, other), max(one, other)
    a, b = links[first]["distance"], links[second]["distance"]
    links[first]["weight"] += links[second]["weight"]
    _set_distance(links, winner, first, max(a, b) if complete else min(a, b))
    _set_distance(links, winner, second, np.inf)


@kernel
def _reach(space: MetricSpace, following: Ints, x: int, y: int, ys: int) -> float:
    """The linkage distance, in steps of the grid, from vertex x to `ys` vertices chained from y."""
    points, least, most = space.points, np.inf, 0.0
    for _ in range(ys):
        distance = 0.0
        for axis in range(points.shape[1]):
            step = points[x, axis] - points[y, axis]
            distance += abs(step) if space.manhattan else step * step
        least, most, y = min(least, distance), max(most, distance), following[y]
    distance = most if space.complete else least
    return np.rint(GRID * (distance if space.manhattan else np.sqrt(distance)))


@kernel
def _set_distance(links: Records, winner: Ints, link: int, distance: float) -> None:
    links[link]["distance"], node = distance, len(links) + link
    while node > 1:
        node //= 2
        before = winner[node]
        winner[node] = _shorter(links, winner[2 * node], winner[2 * node + 1])
        if before == winner[node] != link:
            return


@kernel
def _shorter(links: Records, one: int, other: int) -> int:
    a, b = links[one]["distance"], links[other]["distance"]
    return one if a < b or (a == b and one < other) else other

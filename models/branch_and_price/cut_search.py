"""Listing the sets S with α·cut(S) + Σ_{v∈S} w_v + constant < 0 and a mass in a given range.

It is a depth-first search that puts one vertex after another in S or out of it. For any flow f with
|f_e| ≤ α·weight_e, the cut is worth at least what flows out of S. So with b_v = w_v + the flow out
of v, and with any μ, every set of the range has

    α·cut(S) + w(S)  ≥  Σ_{v∈S} (b_v − μ·mass_v) + min(μ·low, μ·high)

and the least of the right side is plain to see. An edge at a decided vertex carries all it can
out of S. On the others, a few sweeps even out b_v/mass_v, which is what the best flow does, and
each node goes on from its parent's flow. A vertex whose own term would close the gap is decided.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints, kernel, lean_kernel
from workbench.instances.runtime.clock import Deadline

OUT, FREE, IN = -1, 0, 1
PRUNED, DECIDED = -1, -2
WORK = 2_000_000
"""Nodes times edges between looks at the deadline."""
OVERSHOOT = 1.5
"""Moving more flow than evens out an edge's ends spreads it faster."""
HOPE = 6
"""The sweeps end when this many more, each as good as the last, would not close the gap."""


class Grouped(NamedTuple):
    """A graph whose vertices stand for groups, with a node's constraints."""

    links: Floats  # dense, with a zero diagonal
    size: Floats
    degree: Floats
    apart: Flags  # for each pair
    idle: Flags  # the vertices that pricing leaves out
    max_size: float


class Minorant(NamedTuple):
    """The linear function, the range of the mass, and the most that a set of interest has of the
    cut, and of its mass less its cut. That can only grow, where the mass is the degree."""

    alpha: float
    weights: Floats
    constant: float
    mass: Floats
    low: float
    high: float
    most_cut: float = np.inf
    most_inside: float = np.inf


class _Stack(NamedTuple):
    """The edges and the cannot-links, a row of `side` and `flow` for each depth, and scratch."""

    tail: Ints
    head: Ints
    weight: Floats
    conflicts: Ints
    side: Ints
    flow: Floats
    open_edges: Ints
    free: Ints
    b: Floats
    ratio: Floats
    doubt: Floats


class CutSearch:
    """The search on one graph, for one minorant after another."""

    def __init__(self, graph: Grouped) -> None:
        tail, head = np.array(np.nonzero(np.triu(graph.links)), dtype=np.uint32)
        n, m, self._graph = len(graph.size), len(tail), graph
        conflicts = np.ascontiguousarray(np.argwhere(graph.apart & ~graph.idle))
        rows = np.zeros((n + 1, n), np.int8), np.zeros((n + 1, m))
        scratch: tuple[Any, ...] = (
            np.zeros(m + 1, np.uint32),
            np.zeros(n + 1, np.uint32),
            *np.zeros((3, n)),
        )
        self._stack = _Stack(tail, head, graph.links[tail, head], conflicts, *rows, *scratch)

    def negative(self, minorant: Minorant, deadline: Deadline) -> Iterator[Flags]:
        """At least the allowed sets for which it is negative, unless the deadline comes first."""
        stack, depth = self._stack, 0
        stack.side[0], stack.flow[0] = np.where(self._graph.idle, OUT, FREE), 0.0
        while depth >= 0 and not deadline.expired():
            depth, found = _search_on(self._graph, minorant, stack, depth)
            if found:
                yield stack.side[depth + 1] == IN


@kernel
def _search_on(graph: Grouped, minorant: Minorant, stack: _Stack, depth: int) -> tuple[int, bool]:
    """Go on for a while. Returns the depth, and whether the next row is a set that was found."""
    side, flow = stack.side, stack.flow
    for _ in range(1 + WORK // (len(stack.tail) + len(graph.size))):
        v = _examine(graph, minorant, stack, side[depth], flow[depth])
        if v >= 0:
            for u in range(side.shape[1]):
                side[depth + 1, u] = side[depth, u]
            for e in range(flow.shape[1]):
                flow[depth + 1, e] = flow[depth, e]
            side[depth, v], side[depth + 1, v] = OUT, IN
        depth += 1 if v >= 0 else -1
        if v == DECIDED or depth < 0:
            return depth, v == DECIDED
    return depth, False


@lean_kernel
def _examine(graph: Grouped, minorant: Minorant, stack: _Stack, side: Ints, flow: Floats) -> int:
    """Decide what the bound decides. Returns the vertex to branch on, or why there is none."""
    b, mass, free = stack.b, minorant.mass, stack.free
    while True:
        for k in range(len(stack.conflicts)):
            if side[stack.conflicts[k, 0]] == IN:
                if side[stack.conflicts[k, 1]] == IN:
                    return PRUNED
                side[stack.conflicts[k, 1]] = OUT
        edges, cut, leaving = _saturate(minorant, stack, side, flow)
        count, fixed, size, held, spare = 0, minorant.constant, 0.0, 0.0, 0.0
        for v in range(len(side)):
            if side[v] == IN:
                fixed, size, held = fixed + b[v], size + graph.size[v], held + mass[v]
            elif side[v] == FREE:
                free[count], count, spare = v, count + 1, spare + mass[v]
        low, high = minorant.low - held, minorant.high - held
        if high < 0 or spare < low or size > graph.max_size:
            return PRUNED
        if cut > minorant.most_cut or held - leaving > minorant.most_inside:
            return PRUNED

        bound, mu, before = -np.inf, 0.0, -np.inf
        while bound < 0 and (before == -np.inf or HOPE * (bound - before) > -bound):
            _sweep(minorant, stack, flow, edges)
            before, mu = bound, _multiplier(stack, mass, count, low, high)
            bound = fixed + min(mu * low, mu * high)
            for i in range(count):
                bound += min(b[free[i]] - mu * mass[free[i]], 0.0)
        if bound >= 0:
            return PRUNED

        branch, decided = DECIDED, False
        for i in range(count):
            v = int(np.int64(free[i]))  # signed, as `branch` is
            term = b[v] - mu * mass[v]
            if term + bound >= 0 or mass[v] > high or size + graph.size[v] > graph.max_size:
                side[v], decided = OUT, True
            elif bound - term >= 0:
                side[v], decided = IN, True
            elif branch < 0 or stack.doubt[v] > stack.doubt[branch]:
                branch = v
        if not decided:
            return branch


@lean_kernel
def _saturate(
    minorant: Minorant, stack: _Stack, side: Ints, flow: Floats
) -> tuple[int, float, float]:
    """Set b, and each vertex's weight in open edges.

    Returns their number, and the weight from S to the vertices that are out and to all others.
    """
    b, doubt, edges, cut, leaving = stack.b, stack.doubt, 0, 0.0, 0.0
    for v in range(len(side)):
        b[v], doubt[v] = minorant.weights[v], 0.0
    for e in range(len(flow)):
        u, v, weight = stack.tail[e], stack.head[e], stack.weight[e]
        if side[u] == FREE and side[v] == FREE:
            stack.open_edges[edges], edges = e, edges + 1
            doubt[u] += weight
            doubt[v] += weight
        else:
            flow[e] = minorant.alpha * weight * ((side[u] > side[v]) - (side[u] < side[v]))
            cut += weight * (side[u] * side[v] < 0)
            leaving += weight * ((side[u] == IN) != (side[v] == IN))
        b[u] += flow[e]
        b[v] -= flow[e]
    return edges, cut, leaving


@lean_kernel
def _sweep(minorant: Minorant, stack: _Stack, flow: Floats, edges: int) -> None:
    b, mass = stack.b, minorant.mass
    for k in range(edges):
        e = stack.open_edges[k]
        u, v, most = stack.tail[e], stack.head[e], minorant.alpha * stack.weight[e]
        even = (b[v] * mass[u] - b[u] * mass[v]) * (OVERSHOOT / (mass[u] + mass[v]))
        change = min(max(flow[e] + even, -most), most) - flow[e]
        flow[e] += change
        b[u] += change
        b[v] -= change


@lean_kernel
def _multiplier(stack: _Stack, mass: Floats, count: int, low: float, high: float) -> float:
    """The best μ: the ratio b_v/mass_v at which the cheapest vertices have a mass in the range."""
    ratio, free, wanted = stack.ratio, stack.free, 0.0
    for i in range(count):
        ratio[i] = stack.b[free[i]] / mass[free[i]]
        wanted += mass[free[i]] * (ratio[i] < 0)
    if low <= wanted <= high:
        return 0.0
    wanted, below, above = min(max(wanted, low), high), -np.inf, np.inf
    for i in range(count):
        if below < ratio[i] < above:
            cheaper = 0.0
            for j in range(count):
                cheaper += mass[free[j]] * (ratio[j] <= ratio[i])
            below, above = (below, ratio[i]) if cheaper >= wanted else (ratio[i], above)
    return above if above < np.inf else below

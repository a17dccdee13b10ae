"""A partition under local search: for each vertex near the boundary, its ties to the parts.

A move updates the short lists of its neighbours, so no hub's edges are ever scanned twice.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from workbench.heuristics.cuts.machinery.coarse_graph import CoarseGraph, Indices
from workbench.instances.runtime.arrays import Floats, Records, kernel

TIE = np.dtype([("part", "u4"), ("edges", "u4"), ("weight", "f8")])
PART = np.dtype(
    [("mass", "f8"), ("capacity", "f8"), ("cost", "f8"), ("vertices", "i4"), ("slot", "u4")]
)


class Ties(NamedTuple):
    """Vertex v's list is the `span[v, 1]` ties from `span[v, 0]`; it is empty until it is needed.

    The last row of `span` holds the first free tie. A part's cost is the weight that leaves it,
    less the credits of its vertices.
    """

    labels: Indices
    span: Indices
    ties: Records
    parts: Records


@kernel
def new_ties(level: CoarseGraph, labels: Indices, capacity: Floats, credit: Floats) -> Ties:
    """With the lists of the boundary made. `credit` may be empty."""
    start, neighbour, weight, mass = level
    n, parts = len(labels), np.empty(len(capacity), PART)
    for c in range(len(capacity)):
        part = parts[c]
        part["mass"], part["capacity"], part["cost"] = 0.0, capacity[c], 0.0
        part["vertices"], part["slot"] = 0, 0
    state = Ties(labels, np.zeros((n + 1, 2), np.uint32), np.empty(len(weight), TIE), parts)
    for v in range(n):
        outside = 0.0
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            outside += weight[e] * (labels[neighbour[e]] != labels[v])
        part = parts[labels[v]]
        part["mass"] += mass[v]
        part["vertices"] += 1
        part["cost"] += outside - (credit[v] if len(credit) else 0.0)
        if outside > 0:
            list_ties(level, state, v)
    return state


@kernel
def list_ties(level: CoarseGraph, state: Ties, v: int) -> None:
    """Make v's list from its edges."""
    start, neighbour, weight, _ = level
    labels, span, ties, parts = state
    first = end = np.uint64(span[-1, 0])
    for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
        c = labels[neighbour[e]]
        slot = np.uint64(parts[c]["slot"])
        if slot < first or slot >= end or ties[slot]["part"] != c:
            slot, end = end, end + np.uint64(1)
            parts[c]["slot"] = slot
            ties[slot]["part"], ties[slot]["edges"], ties[slot]["weight"] = c, 0, 0.0
        ties[slot]["edges"] += 1
        ties[slot]["weight"] += weight[e]
    span[v, 0], span[v, 1] = first, end - first
    span[-1, 0] += min(int64(start[v + 1] - start[v]), len(parts))


@kernel
def shift_tie(span: Indices, ties: Records, u: int, old: int, new: int, weight: float) -> None:
    """In u's list, an edge of this weight now leads to another part."""
    first, one = np.uint64(span[u, 0]), np.uint64(1)
    end, at = first + np.uint64(span[u, 1]), first
    while ties[at]["part"] != old:
        at += one
    ties[at]["edges"] -= 1
    ties[at]["weight"] -= weight
    if ties[at]["edges"] == 0:
        end -= one
        ties[at] = ties[end]
    at = first
    while at < end and ties[at]["part"] != new:
        at += one
    if at == end:
        ties[at]["part"], ties[at]["edges"], ties[at]["weight"] = new, 0, 0.0
        end += one
    ties[at]["edges"] += 1
    ties[at]["weight"] += weight
    span[u, 1] = end - first


@kernel
def ratio(cost: float, mass: float) -> float:
    """A part's term in a ratio objective. A part without mass has no edges, and costs nothing."""
    return cost / mass if mass > 0 else 0.0


@kernel
def best_move(state: Ties, v: int, mass: float, credit: float, ratios: bool) -> tuple[int, float]:
    """The adjacent part with room where v gains most, or −1; and the gain.

    The gain is the fall in Σ cost/mass if `ratios`, and otherwise in the edge cut, where a tie
    goes to the part with more room. With no such part, it is that of a part with no tie to v.
    """
    labels, span, ties, parts = state
    own, first = labels[v], np.uint64(span[v, 0])
    inside, degree, end = 0.0, 0.0, first + np.uint64(span[v, 1])
    for at in range(first, end):
        degree += ties[at]["weight"]
        inside += ties[at]["weight"] * (ties[at]["part"] == own)
    best, most, most_room = -1, -np.inf, 0.0
    for at in range(first, end):
        c, gain = ties[at]["part"], ties[at]["weight"]
        room = parts[c]["capacity"] - parts[c]["mass"]
        if ratios:
            cost, held = parts[c]["cost"], parts[c]["mass"]
            gain = ratio(cost, held) - ratio(cost + degree - 2 * gain - credit, held + mass)
        if (c != own) & (room >= mass) & ((gain > most) | ((gain == most) & (room > most_room))):
            best, most, most_room = int64(c), gain, room
    if best < 0:
        return best, -inside
    if not ratios:
        return best, most - inside
    cost, held = parts[own]["cost"], parts[own]["mass"]
    return best, most + ratio(cost, held) - ratio(cost - degree + 2 * inside + credit, held - mass)


@kernel
def move(level: CoarseGraph, state: Ties, v: int, new: int, credit: float) -> None:
    """Put v in another part."""
    start, neighbour, weight, mass = level
    labels, span, ties, parts = state
    old, degree, to_old, to_new = int64(labels[v]), 0.0, 0.0, 0.0
    labels[v] = new
    for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
        u = int64(neighbour[e])
        degree += weight[e]
        to_old += weight[e] * (labels[u] == old)
        to_new += weight[e] * (labels[u] == new)
        if span[u, 1]:
            shift_tie(span, ties, u, old, new, weight[e])
        else:
            list_ties(level, state, u)
    parts[old]["cost"] -= degree - 2 * to_old - credit
    parts[new]["cost"] += degree - 2 * to_new - credit
    parts[old]["mass"] -= mass[v]
    parts[new]["mass"] += mass[v]
    parts[old]["vertices"] -= 1
    parts[new]["vertices"] += 1

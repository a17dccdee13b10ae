"""Refine a bisection along its boundary, by the passes of Fiduccia and Mattheyses.

A pass moves the boundary vertex of highest gain, even at a loss, and none twice; it then goes back
to its best state. A move may overload a side, which must then give the next vertex. So the passes
also work at exact sizes, and mend a bisection that starts out of balance.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from workbench.heuristics.cuts.machinery.coarse_graph import CoarseGraph, Indices
from workbench.heuristics.cuts.machinery.gain_heap import clear, new_heap, put, size, take
from workbench.instances.runtime.arrays import Floats, Records, kernel

ROUNDING = 1e-12
"""A pass must gain this share of the cut, so that rounding cannot pass for progress."""


class Effort(NamedTuple):
    """The most passes, and the moves without a gain that end one."""

    passes: int
    patience: int


class Halves(NamedTuple):
    """A bisection, with what the passes keep up to date."""

    side: Indices
    gain: Floats  # the fall in the cut if the vertex changed sides
    across: Indices  # how many of its neighbours are on the other side
    excess: Floats  # each side's mass, less the most that it may have


@kernel
def refine_halves(
    level: CoarseGraph, side: Indices, capacity: Floats, effort: Effort
) -> tuple[float, float]:
    """Improve `side` in place. Returns the mass by which a side is too heavy, and the cut."""
    n = len(side)
    halves, cut = _measured(level, side, capacity)
    heaps, place = (new_heap(n), new_heap(n)), np.zeros(n, np.uint32)
    moves, moved = np.empty(n, np.uint32), np.zeros(n, np.uint32)
    for _ in range(effort.passes):
        overload = _overload(halves.excess)
        gained = _one_pass(level, halves, heaps, place, moves, moved, effort.patience)
        cut -= gained
        if gained <= ROUNDING * abs(cut) and _overload(halves.excess) == overload:
            break
    return _overload(halves.excess), cut


@kernel
def _measured(level: CoarseGraph, side: Indices, capacity: Floats) -> tuple[Halves, float]:
    """Where vertices are too heavy for the capacities to be met, those are widened."""
    start, neighbour, weight, mass = level
    n = len(side)
    gain, across = np.empty(n, np.float64), np.empty(n, np.uint32)
    excess, cut, heaviest, total, second = np.zeros(2, np.float64), 0.0, 0.0, 0.0, 0.0
    for v in range(n):
        degree, outside, count = 0.0, 0.0, 0
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            differs = side[neighbour[e]] ^ side[v]
            degree += weight[e]
            outside += weight[e] * differs
            count += int64(differs)
        gain[v], across[v] = 2 * outside - degree, count
        cut, total, second = cut + outside, total + mass[v], second + mass[v] * side[v]
        heaviest = mass[v] if mass[v] > heaviest else heaviest
    play = (heaviest - 1 - (capacity[0] + capacity[1] - total)) / 2
    play = play if play > 0 else 0.0
    excess[0], excess[1] = total - second - capacity[0] - play, second - capacity[1] - play
    return Halves(side, gain, across, excess), cut / 2


@kernel
def _overload(excess: Floats) -> float:
    return excess[0] if excess[0] > 0 else excess[1] if excess[1] > 0 else 0.0


@kernel
def _one_pass(
    level: CoarseGraph,
    halves: Halves,
    heaps: tuple[Records, Records],
    place: Indices,
    moves: Indices,
    moved: Indices,
    patience: int,
) -> float:
    """Returns the fall in the cut."""
    start, neighbour, weight, mass = level
    side, gain, across, excess = halves
    (first, second), n = heaps, len(side)
    for v in range(n):
        if across[v] or start[v] == start[v + 1] or excess[side[v]] > 0:
            put(second if side[v] else first, place, v, gain[v])
    made, kept, idle, undoing = 0, 0, 0, False
    gained, best, least_overload = 0.0, 0.0, _overload(excess)
    while True:
        source = _source(first, second, excess)
        undoing = undoing or source < 0 or idle > patience
        if not undoing:
            v = take(second if source else first, place)
            moves[made], made, idle = v, made + 1, idle + 1
        elif made > kept:
            v, made = int64(moves[made - 1]), made - 1
        else:
            break
        old = side[v]
        side[v], moved[v], gained, gain[v] = old ^ 1, not undoing, gained + gain[v], -gain[v]
        across[v] = start[v + 1] - start[v] - across[v]
        excess[old] -= mass[v]
        excess[side[v]] += mass[v]
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            u = neighbour[e]
            change = 1 if side[u] == old else -1
            gain[u] += 2 * change * weight[e]
            across[u] += change
            if not (undoing or moved[u]):
                put(second if side[u] else first, place, int64(u), gain[u])
        overload = _overload(excess)
        if undoing or overload > least_overload:
            continue
        if overload < least_overload or gained >= best:
            idle = 0 if overload < least_overload or gained > best else idle
            kept, best, least_overload = made, gained, overload
    for i in range(kept):
        moved[moves[i]] = 0
    clear(first, place)
    clear(second, place)
    return best


@kernel
def _source(first: Records, second: Records, excess: Floats) -> int:
    """The side to move from: an overloaded one, else the higher gain, else the fuller; or −1."""
    if excess[0] > 0 or excess[1] > 0:
        source = int64(excess[1] > 0)
    elif size(first) == 0 or size(second) == 0:
        source = int64(size(first) == 0)
    elif first[1]["key"] == second[1]["key"]:
        source = int64(excess[1] > excess[0])
    else:
        source = int64(second[1]["key"] > first[1]["key"])
    return source if (size(second) if source else size(first)) else -1

"""Heuristic pricing: tabu search for the set of vertices with the greatest profit."""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints, kernel

TENURE = (2, 8)
"""A vertex that has just joined or left stays so for a random number of moves in this range."""


class Room(NamedTuple):
    """The `sizes` of a community's vertices add up to at most `most`."""

    sizes: Ints
    most: int


def profitable(
    weight: Floats, prices: Floats, starts: Flags, fresh: int, rng: np.random.Generator, room: Room
) -> Flags:
    """The best set that is met from each start, and from `fresh` random sets of any density.

    It is empty if none that was met fits the room.
    """
    n, densest = len(prices), min(room.most / room.sizes.sum(), 1)
    sets = np.vstack((starts, rng.random((fresh, n)) < densest * rng.random((fresh, 1)) ** 2))
    tenures = rng.integers(*TENURE, size=(len(sets), 25 + n // 2))
    _improve(weight, prices, sets, tenures, *room)
    return sets & (sets @ room.sizes <= room.most)[:, None]


def distinct(sets: Flags) -> Flags:
    """The different rows, in order of their first appearance."""
    packed = np.ascontiguousarray(np.packbits(sets, axis=1))
    return sets[np.sort(np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1])]


@kernel
def _improve(
    weight: Floats, prices: Floats, sets: Flags, tenures: Ints, sizes: Ints, room: int
) -> None:
    """Make a move for each tenure, and replace each set by the best one met that is not empty.

    A set may outgrow the room by one vertex, which lets a full one exchange its members.
    """
    n = len(prices)
    inside, gain, free_from = np.empty(n, np.bool_), np.empty(n), np.empty(n, np.int64)
    for r in range(len(sets)):
        for v in range(n):
            inside[v], gain[v], free_from[v] = False, -prices[v], 0
        profit, best, size = 0.0, -np.inf, 0
        for move in range(-n, tenures.shape[1]):  # the first n put the start's vertices in
            if move < 0:
                v = move + n if sets[r, move + n] else -1
            else:
                v, most, joining = -1, -np.inf, 0.0 if size <= room else -np.inf
                for u in range(n):
                    change = -gain[u] if inside[u] else gain[u] + joining
                    if change > most and free_from[u] <= move:
                        v, most = u, change
            if v >= 0:
                sign = -1 if inside[v] else 1
                inside[v], profit, size = sign > 0, profit + sign * gain[v], size + sign * sizes[v]
                free_from[v] = move + tenures[r, move] if move >= 0 else 0
                for u in range(n):
                    gain[u] += sign * weight[v, u]
            if move >= -1 and 0 < size <= room and profit > best:
                best = profit
                for u in range(n):
                    sets[r, u] = inside[u]

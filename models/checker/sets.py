"""Every set of vertices whose weight, less its vertices' prices, reaches a given profit.

Vertices are decided from the last to the first. With S chosen and the first k open, let gain_v be
v's weight to S less its price. If `weight(T) ≤ ceiling + Σ_T cover_v` for all sets T of the first
k, then no S ∪ T has a profit above

    profit(S) + ceiling + Σ_{v<k} max(0, gain_v + cover_v).

The weights' sizes sum to at most 2²⁹, and so do those of the prices and of each cover. So this
sum and each of its terms fit in 32 bits. Only the sets within the limit on size count, for the
ceilings as well.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from workbench.instances.runtime.arrays import kernel
from workbench.models.checker.reading import Ints, require

Small = NDArray[np.int32]
STEPS_PER_LOOK, SETS_PER_LOOK = 2**21, 2**14
LANES = 32
"""Rows are filled up to a multiple of this, for vector instructions, with terms that stay 0."""
UNKNOWN, NOT_OPEN = 2**40, -(2**30)
NO_PULLS = np.zeros((0, 0), np.int64)


class Sets:
    """The search on one matrix of weights. It refuses to take more than `steps` in all."""

    def __init__(
        self, weights: Ints, sizes: Ints, max_size: int, steps: int, look: Callable[[], None]
    ) -> None:
        n, self._sizes, self._max_size = len(weights), sizes, max_size
        self._weights = np.pad(weights, ((0, 0), (0, -n % LANES))).astype(np.int32)
        self._covers = np.where(np.tri(n, n + -n % LANES, -1), 0, NOT_OPEN).astype(np.int32)
        self._ceilings = np.append(0, np.full(n, UNKNOWN))
        self._steps, self._look = steps, look

    def prove(self, cover: Ints, ceiling: int) -> None:
        """Check a ceiling for the first `len(cover)` vertices, and use it from now on."""
        for _, profits in self._reaching(cover, ceiling + 1, NO_PULLS):
            require(not len(profits), f"the ceiling for {len(cover)} vertices is too low")
        self._covers[len(cover), : len(cover)], self._ceilings[len(cover)] = cover, ceiling

    def gaining(
        self, prices: Ints, least: int, most: int, pulls: Ints
    ) -> tuple[NDArray[np.bool_], Ints]:
        """Single vertices, and sets in which each has positive `pulls`; and their profits."""
        sets, profits, count = [], [], 0
        for members, found in self._reaching(prices, least, np.ascontiguousarray(pulls)):
            sets.append(members)
            profits.append(found)
            require((count := count + len(found)) <= most, "the list of communities is too long")
        return np.vstack(sets), np.concatenate(profits)

    def _reaching(
        self, prices: Ints, least: int, pulls: Ints
    ) -> Iterator[tuple[NDArray[np.bool_], Ints]]:
        n, width = self._weights.shape
        gain, (left, profit) = np.zeros((n + 1, width), np.int32), np.zeros((2, n + 1), np.int64)
        gain[0, : len(prices)], left[0], path, size = -prices, len(prices), np.zeros(n, np.int64), 0
        tables = self._weights, self._covers, self._ceilings, self._sizes
        room = np.full(n + 1, self._max_size)
        while size >= 0:
            self._look()
            sets, profits = np.zeros((SETS_PER_LOOK, n), bool), np.zeros(SETS_PER_LOOK, np.int64)
            walk = path, left, profit, gain, room
            size, count, steps = _walk(tables, walk, size, int(least), pulls, sets, profits)
            self._steps -= steps
            require(self._steps >= 0, "the search takes more steps than it says")
            yield sets[:count].copy(), profits[:count].copy()


@kernel
def _walk(
    tables: tuple[Small, Small, Ints, Ints],
    walk: tuple[Ints, Ints, Ints, Small, Ints],
    size: int,
    least: int,
    pulls: Ints,
    sets: NDArray[np.bool_],
    profits: Ints,
) -> tuple[int, int, int]:
    """Go on for a while. The set path[:s] has profit[s], gain[s], room[s], and left[s] open."""
    (weights, covers, ceilings, sizes), (path, left, profit, gain, room) = tables, walk
    count = steps = 0
    while size >= 0 and steps < STEPS_PER_LOOK and count < len(sets):
        if left[size] == 0 or room[size] == 0:
            size -= 1
            continue
        v, steps = left[size] - 1, steps + 1
        old, new, row = np.uint64(size), np.uint64(size + 1), np.uint64(v)
        out = into = zero = np.int32(0)
        for u in range(np.uint64((v + LANES - 1) // LANES * LANES)):
            was, cover = gain[old, u], covers[row, u]
            gain[new, u] = raised = np.int32(was + weights[row, u])
            out = np.int32(out + max(zero, np.int32(was + cover)))
            into = np.int32(into + max(zero, np.int32(raised + cover)))
        left[size] = v if profit[size] + ceilings[v] + out >= least else 0
        if profit[size] + gain[size, v] + ceilings[v] + into >= least and sizes[v] <= room[size]:
            path[size], left[size + 1], profit[size + 1] = v, v, profit[size] + gain[size, v]
            room[size + 1] = room[size] - sizes[v]
            size += 1
            if profit[size] >= least and not (len(pulls) and _has_loser(pulls, path[:size])):
                for member in path[:size]:
                    sets[count, member] = True
                profits[count], count = profit[size], count + 1
    return size, count, steps


@kernel
def _has_loser(weights: Ints, members: Ints) -> bool:
    for v in members:
        held = 0
        for u in members:
            held += weights[v, u]
        if held <= 0 and len(members) > 1:
            return True
    return False

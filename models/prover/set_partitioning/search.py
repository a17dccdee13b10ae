"""Exact pricing: a Russian doll search for all sets of vertices that reach a given profit.

The vertices are decided from the last to the first. Say that S has been chosen, and the first k are
still open. Adding a set T of those gives

    profit(S ∪ T) = profit(S) + Σ_{v∈T} gain_v + weight(T),   gain_v = weight(v, S) − price_v.

For each k there is a *cover* u and a *ceiling* c with `weight(T) ≤ c + Σ_{v∈T} u_v` for every such
T. So no S ∪ T has more profit than

    profit(S) + c + Σ_{v<k} max(0, gain_v + u_v).

The ceiling is the greatest profit among the first k vertices at the prices u. The same search finds
it, with the ceilings before it. A step costs O(k), in vector instructions.

Under a limit on size, all of this speaks only of the sets that keep to it.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Ints, kernel
from workbench.instances.runtime.threads import side_by_side, thread_limit
from workbench.models.prover.encoding import stored
from workbench.models.prover.set_partitioning.tabu import Room

STEPS_PER_CALL = 2_000_000
"""On each thread: some hundredths of a second."""
MOST_FOUND = 20_000
WIDTH = 32
"""Rows are padded to a multiple of this, since a loop's odd end takes as long as the rest."""
NO_CEILING, NEVER = 2**40, -(2**30)


@stored("cases")
class Cases(NamedTuple):
    """What is left of a search: each row of `chosen` with any of the first `open` vertices."""

    chosen: Flags
    open: Ints

    @classmethod
    def whole(cls, size: int, first: int) -> "Cases":
        """Every set of the first vertices."""
        return cls(np.zeros((1, size), bool), np.array([first]))


class Tables(NamedTuple):
    """Padded, and indexed by a vertex or by the number of open vertices.

    Attributes:
        weight: What counts for a profit: `plain`, less the prices of any cuts.
        plain: What says whether a vertex gains by staying.
    """

    weight: Ints
    prices: Ints
    covers: Ints
    ceilings: Ints
    plain: Ints
    sizes: Ints
    most: int

    @classmethod
    def of(
        cls, weight: Ints, prices: Ints, covers: Ints, ceilings: Ints, plain: Ints, room: Room
    ) -> "Tables":
        """Only the covers that have a ceiling are used."""
        n, width = len(weight), -(-len(weight) // WIDTH) * WIDTH
        weights, bounds = np.zeros((n + 1, width), np.int32), np.full(n, NO_CEILING)
        weights[:n, :n], weights[n, :n], bounds[: len(ceilings)] = weight, prices, ceilings
        padded = np.zeros((n, width), np.int32)
        padded[: len(covers), :n] = covers
        padded[~np.tri(n, width, k=-1, dtype=bool)] = NEVER
        return cls(
            weights[:n], weights[n], padded, bounds, np.ascontiguousarray(plain, np.int64), *room
        )


class Searched(NamedTuple):
    """The cases that are left, the sets found and their profits, and the steps that it took."""

    cases: Cases
    found: Flags
    profits: Ints
    steps: int


def search_on(tables: Tables, cases: Cases, least: int, rising: bool) -> Searched:
    """Search for a while, on as many threads as are allowed.

    Args:
        least: The profit that a set must reach.
        rising: Each set must beat the last. Otherwise all are wanted in which every vertex gains
            by staying.
    """
    lanes, order = min(thread_limit() or 1, len(cases.open)), np.argsort(-cases.open, kind="stable")
    shares = [order[lane::lanes] for lane in range(lanes)]
    jobs = [Cases(cases.chosen[share], cases.open[share]) for share in shares]
    results = side_by_side(*(partial(_searched, tables, job, least, rising) for job in jobs))
    left, found, profits, steps = zip(*results, strict=True)
    rest = Cases._make(map(np.concatenate, zip(*left, strict=True)))
    return Searched(rest, np.vstack(found), np.concatenate(profits), sum(steps))


def _searched(tables: Tables, cases: Cases, least: int, rising: bool) -> Searched:
    n, count = len(tables.weight), len(cases.open)
    stack = Cases(np.zeros((count + n, n), bool), np.zeros(count + n, np.int64))
    stack.chosen[:count], stack.open[:count] = cases
    sets, profits = np.zeros((MOST_FOUND, n), bool), np.zeros(MOST_FOUND, np.int64)
    count, found, steps = _search(tables, stack, count, least, rising, sets, profits)
    left = Cases(stack.chosen[:count], stack.open[:count])
    return Searched(left, sets[:found], profits[:found], steps)


@kernel
def _search(
    tables: Tables, stack: Cases, count: int, least: int, rising: bool, sets: Flags, profits: Ints
) -> tuple[int, int, int]:
    """Take cases from the top of the stack, and put back what is left of the last one."""
    weight, prices, covers, ceilings, plain, sizes, most = tables
    n, found, steps = len(weight), 0, 0
    # At depth d the set is path[:d], and the first opened[d] vertices are still to be tried.
    path, opened, profit = (
        np.zeros(n, np.int64),
        np.zeros(n + 1, np.int64),
        np.zeros(n + 1, np.int64),
    )
    gain = np.zeros((n + 1, len(prices)), np.int32)
    room = np.full(n + 1, most)
    for v in range(n):
        gain[0, v] = -prices[v]
    while count and steps < STEPS_PER_CALL and found < len(sets):
        count, depth = count - 1, 0
        for v in range(n - 1, -1, -1):
            if stack.chosen[count, v]:
                path[depth], opened[depth], profit[depth + 1] = v, 0, profit[depth] + gain[depth, v]
                for u in range(len(prices)):
                    gain[depth + 1, u] = gain[depth, u] + weight[v, u]
                room[depth + 1] = room[depth] - sizes[v]
                depth += 1
        opened[depth] = stack.open[count]
        while depth >= 0 and steps < STEPS_PER_CALL and found < len(sets):
            v = opened[depth] - 1
            if v < 0:
                depth -= 1
                continue
            steps += 1
            without, within = _hopes(weight, covers, gain, depth, v)
            path[depth], profit[depth + 1] = v, profit[depth] + gain[depth, v]
            opened[depth] = v if profit[depth] + ceilings[v] + without >= least else 0
            if profit[depth + 1] + ceilings[v] + within < least or sizes[v] > room[depth]:
                continue
            room[depth + 1] = room[depth] - sizes[v]
            depth += 1
            opened[depth] = v if room[depth] else 0
            if profit[depth] >= least and (rising or _all_gain(plain, path, depth)):
                for p in range(depth):
                    sets[found, path[p]] = True
                profits[found], found = profit[depth], found + 1
                least = profit[depth] + 1 if rising else least
        for d in range(depth + 1):
            if opened[d]:
                for v in range(n):
                    stack.chosen[count, v] = False
                for p in range(d):
                    stack.chosen[count, path[p]] = True
                stack.open[count], count = opened[d], count + 1
    return count, found, steps


@kernel
def _hopes(weight: Ints, covers: Ints, gain: Ints, depth: int, v: int) -> tuple[int, int]:
    """The bound's last sum without v and with it. The next depth gets the gains with it."""
    # Unsigned indices and 32-bit sums are what lets this loop use vector instructions.
    here, deeper, row = np.uint64(depth), np.uint64(depth + 1), np.uint64(v)
    without = within = zero = np.int32(0)
    for u in range(np.uint64((v + WIDTH - 1) // WIDTH * WIDTH)):
        before, cover = gain[here, u], covers[row, u]
        gain[deeper, u] = after = np.int32(before + weight[row, u])
        without = np.int32(without + max(np.int32(before + cover), zero))
        within = np.int32(within + max(np.int32(after + cover), zero))
    return int(without), int(within)


@kernel
def _all_gain(weight: Ints, path: Ints, size: int) -> bool:
    """Whether the set is one vertex, or each has a positive weight to the others."""
    for p in range(size if size > 1 else 0):
        total = 0
        for q in range(size):
            total += weight[path[p], path[q]]
        if total <= 0:
            return False
    return True

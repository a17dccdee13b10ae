"""Pricing problems, solved by trying every set of vertices."""

from typing import NamedTuple

import numpy as np

from workbench.models.prover.set_partitioning.tabu import Room


class PricingProblem(NamedTuple):
    """`wanted` has each set of profit at least `least` in which every vertex gains, and its profit.

    Row k of `covers` and `ceilings[k]` are for the first k vertices. The ceilings are the least.
    """

    weight: np.ndarray
    prices: np.ndarray
    covers: np.ndarray
    ceilings: np.ndarray
    least: int
    wanted: list
    best: int
    room: Room


def subsets_of(vertices, size):
    """Each that is not empty, as a row of flags."""
    sets = np.zeros((2 ** len(vertices) - 1, size), bool)
    sets[:, vertices] = np.arange(1, len(sets) + 1)[:, None] >> np.arange(len(vertices)) & 1
    return sets


def sets_of(rows):
    return [tuple(np.flatnonzero(row).tolist()) for row in rows]


def pricing_problem(seed, size, total, limited=False):
    """The sizes of the weights add up to about `total`, as can those of a cover.

    At most ten vertices have weights. The others are too dear for any set that is wanted.
    If `limited`, the vertices have sizes, and only the sets that fit the `room` count.
    """
    rng = np.random.default_rng(seed)
    active = np.sort(rng.choice(size, min(size, 10), replace=False))

    def drawn(shape, low, budget):
        numbers = rng.uniform(low, 1, shape)
        return (numbers * budget / np.abs(numbers).sum()).astype(np.int64)

    weight = np.zeros((size, size), np.int64)
    weight[np.ix_(active, active)] = np.triu(drawn((len(active),) * 2, -0.7, total), 1)
    weight += weight.T
    room = Room(1 + np.arange(size) % 3, 7) if limited else Room(np.ones(size, np.int64), size)
    sets = subsets_of(active, size)
    sets = sets[sets @ room.sizes <= room.most]
    drawn_to = sets @ weight
    values = (drawn_to * sets).sum(axis=1) // 2

    covers, ceilings = np.full((size, size), 4 * total), np.zeros(size, np.int64)
    for k in range(1, size):
        if len(first := active[active < k]):
            covers[k, first] = drawn(len(first), -0.3, total * rng.choice([0.03, 0.1, 1]))
        ceilings[k] = (values - sets @ covers[k])[~sets[:, k:].any(axis=1)].max(initial=0)
    covers = np.tril(covers, -1)

    prices = np.full(size, 4 * total)
    prices[active] = drawn(len(active), -0.2, total / 10)
    profits = values - sets @ prices
    least = int(np.sort(profits)[-min(len(profits), 100)])
    gaining = ((drawn_to > 0) | ~sets).all(axis=1) | (sets.sum(axis=1) == 1)
    kept = gaining & (profits >= least)
    wanted = sorted(zip(sets_of(sets[kept]), profits[kept].tolist(), strict=True))
    return PricingProblem(weight, prices, covers, ceilings, least, wanted, int(profits.max()), room)

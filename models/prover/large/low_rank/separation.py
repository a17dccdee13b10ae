"""A greedy search for violated stars, among the pairs that do not enlarge the core."""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.large.low_rank.ascent import TOGETHER, Springs, row_products
from workbench.models.prover.large.low_rank.elimination import CORE
from workbench.models.prover.large.low_rank.pairs import MOST_LEAVES
from workbench.models.prover.large.paths import Singles

WIDTH = 16
"""A centre's neighbours are dealt into hands of at most this many, and a star comes from one."""
NEAR = 0.3
"""A neighbour with a lower X than this is not tried as a leaf."""
VIOLATION = 0.05
"""The least that earns a star a row, or a leaf a place."""


class AllowedPairs(NamedTuple):
    """An `Elimination` as kernels take it."""

    level: Ints
    start: Ints
    joined: Ints


@kernel
def violated_stars(
    springs: Springs, vectors: Singles, allowed: AllowedPairs, centres: Ints, luck: Ints
) -> Ints:
    """Stars at these centres, no two of which share a centre and a leaf. `luck` deals the hands."""
    start, neighbour, pair, table = springs
    found, count = np.full(((start[centres + 1] - start[centres]).sum(), MOST_LEAVES + 1), -1), 0
    for v in centres:
        entries = range(start[v], start[v + 1])
        near = np.array([p for p in entries if table[pair[p], TOGETHER] > NEAR])
        near = near[np.argsort(luck[neighbour[near]])]
        hands = (len(near) + WIDTH - 1) // WIDTH
        for hand in range(hands):
            leaves = neighbour[near[hand::hands]]
            worth = np.array([table[pair[p], TOGETHER] for p in near[hand::hands]])
            chosen, violation = _grow(worth, _costs(leaves, vectors, allowed))
            used = np.zeros(len(leaves) + 1, np.bool_)  # the last is for the −1 that ends a star
            for seed in np.argsort(-violation):
                free = violation[seed] > VIOLATION
                for place in range(MOST_LEAVES):
                    free &= not used[chosen[seed, place]]
                if free:
                    found[count, 0] = v
                    for place in range(MOST_LEAVES):
                        if chosen[seed, place] >= 0:
                            used[chosen[seed, place]] = True
                            found[count, place + 1] = leaves[chosen[seed, place]]
                    count += 1
    return found[:count].copy()


@kernel
def _costs(leaves: Ints, vectors: Singles, allowed: AllowedPairs) -> Floats:
    """X for two leaves, or infinity if no star may have both."""
    level, start, joined = allowed
    cost, products = np.full((len(leaves), len(leaves)), np.inf), np.empty(len(leaves), np.float32)
    for a, u in enumerate(leaves):
        row_products(vectors[u], vectors, leaves[:a], products)
        for b in range(a):
            early, late = (u, leaves[b]) if level[u] < level[leaves[b]] else (leaves[b], u)
            free = level[late] == CORE
            for p in range(start[early], start[early] if free else start[early + 1]):
                free |= joined[p] == late
            if free:
                cost[a, b] = cost[b, a] = products[b]
    return cost


@kernel
def _grow(worth: Floats, cost: Floats) -> tuple[Ints, Floats]:
    """From each leaf a star, each time with the leaf that adds most; and its violation."""
    count = len(worth)
    chosen, violation, margin = np.full((count, MOST_LEAVES), -1), worth - 1, worth.copy()
    for seed in range(count):
        chosen[seed, 0] = seed
        for leaf in range(count):
            margin[leaf] = worth[leaf]
        for place in range(1, MOST_LEAVES):
            best, most = -1, VIOLATION
            for leaf in range(count):
                margin[leaf] -= cost[chosen[seed, place - 1], leaf]
                if margin[leaf] > most:
                    best, most = leaf, margin[leaf]
            if best < 0:
                break
            chosen[seed, place] = best
            violation[seed] += most
    return chosen, violation

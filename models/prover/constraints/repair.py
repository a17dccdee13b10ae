"""Local search that keeps to a problem's side constraints, which Leiden moves know nothing of.

A pair that must be apart gets a weight that outweighs all the others. Communities are then merged
while that gains or there are too many, and a tabu search moves single vertices. It may break
the `Limits` at a price, which rises while they are broken and falls while they are kept.
"""

import numpy as np

from workbench.instances.partition import Partition, connected_pieces
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.problem import DenseProblem, block_sums

PATIENCE, PATIENCE_UNDER_LIMITS = 200, 600
"""The tabu search ends after this many moves without a new best."""
SPARE_COMMUNITIES = 8
LEAST_GAIN = 1e-13
PRICE_FACTOR = 1.15


def repaired(problem: DenseProblem, labels: Ints, fallback: Ints) -> Ints:
    """An allowed partition near `labels`, and no worse if those are allowed; else `fallback`."""
    weight = problem.weight / problem.unit
    weight = np.where(problem.apart, -1 - np.abs(weight).sum(), weight)
    n, limits, most = problem.size, problem.limits, problem.parts or problem.size
    merged = _merged(weight, Partition(labels).labels, most, for_gain=limits is None)
    sizes, span, patience = np.ones(n, np.int64), (1, n, 1), min(PATIENCE, 4 * n)
    if limits:
        sizes, span = limits.sizes, (limits.min_size, limits.max_size, limits.min_communities)
        patience = min(PATIENCE_UNDER_LIMITS, 10 * n)
    needed = max(merged.max() + 1, span[2], sizes.sum() // span[1])
    room = min(most, needed + SPARE_COMMUNITIES)
    price = float(np.maximum(weight, 0).sum() / sizes.sum()) / 4 or 1 / n
    moved = _tabu_search(weight, merged.copy(), room, patience, sizes, span, price)
    if limits and limits.edges is not None:
        moved[limits.owner] = connected_pieces(limits.edges, moved[limits.owner])
    allowed = [found for found in (labels, moved) if problem.allows(found)]
    return max(allowed, key=problem.value, default=fallback)


def _merged(weight: Floats, labels: Ints, most: int, for_gain: bool) -> Ints:
    between = block_sums(weight, labels)
    np.fill_diagonal(between, -np.inf)
    for count in range(len(between), 1, -1):
        kept, gone = divmod(int(between.argmax()), len(between))
        if count <= most and not (for_gain and between[kept, gone] > 0):
            break
        between[kept] = between[:, kept] = between[kept] + between[gone]
        between[gone] = between[:, gone] = -np.inf
        labels = np.where(labels == gone, kept, labels)
    return Partition(labels).labels


@kernel
def _misfit(size: int, span: tuple[int, int, int]) -> int:
    """How many atoms must come or go for a community to be allowed, or empty."""
    return max(size - span[1], min(span[0] - size, size), 0)


@kernel
def _tabu_search(
    weight: Floats,
    labels: Ints,
    room: int,
    patience: int,
    sizes: Ints,
    span: tuple[int, int, int],
    price: float,
) -> Ints:
    """Always make the best move, also if it loses; a vertex that has moved rests for a while.

    Args:
        span: The least size of a community, the greatest, and the least number of them.
    """
    n, fewest = len(labels), span[2]
    pull, rests_until, held = np.zeros((room, n)), np.zeros(n, np.int64), np.zeros(room, np.int64)
    for v in range(n):
        held[labels[v]] += sizes[v]
        for u in range(n):
            pull[labels[v], u] += weight[v, u]
    best_labels, behind, last_best, least_faults = labels.copy(), 0.0, 0, 2**62
    for step in range(10 * n + patience):
        count = faults = 0
        for c in range(room):
            count, faults = count + (held[c] > 0), faults + _misfit(held[c], span)
        missing = max(fewest - count, 0)
        faults += missing
        if faults < least_faults or (faults == least_faults and behind < -LEAST_GAIN):
            best_labels, behind, last_best, least_faults = labels.copy(), 0.0, step, faults
        price = min(price * PRICE_FACTOR, 1e30) if faults else max(price / PRICE_FACTOR, 1e-9)
        mover, target, gain = -1, -1, -np.inf
        for v in range(n):
            own, size = labels[v], sizes[v]
            leaving = _misfit(held[own] - size, span) - _misfit(held[own], span) - missing
            for c in range(room):
                after = count + (held[c] == 0) - (held[own] == size)
                more = leaving + _misfit(held[c] + size, span) - _misfit(held[c], span)
                more += max(fewest - after, 0)
                change = pull[c, v] - pull[own, v]
                record = change > behind + LEAST_GAIN and faults + more == 0
                worth = change - price * more
                if worth > gain and worth != 0 and c != own and (rests_until[v] <= step or record):
                    mover, target, gain = v, c, worth
        if mover < 0 or step > last_best + patience:
            break
        own = labels[mover]
        behind -= pull[target, mover] - pull[own, mover]
        for u in range(n):
            pull[own, u] -= weight[mover, u]
            pull[target, u] += weight[mover, u]
        held[own], held[target] = held[own] - sizes[mover], held[target] + sizes[mover]
        labels[mover], rests_until[mover] = target, step + 2 + min(n // 4, 10) + step % 3
    return best_labels

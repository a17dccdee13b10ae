"""Dynamic programming over sets of vertices, in O(3ⁿ) time and O(2ⁿ) memory.

    best(S) = max of q(T) + best(S∖T), over the T ⊆ S that hold the first vertex of S

where q(T) is the sum of the pair weights in a community T. A set is a bit mask, with vertex 0 as
its highest bit: then only the lower half of the table is ever needed for the whole set.

A set that may not be a community has q = −∞. Under limits on their number there is a table for each
number of communities that are still to be chosen, and each draws on the one before it.
"""

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.instances.runtime.clock import Deadline
from workbench.models.exhaustive.allowed import AllowedSets
from workbench.models.incumbent import NO_CONDITIONS, Conditions, Incumbent

MOST_VERTICES = 24
"""A minute or two and 400 MB; each further vertex takes three times as long."""
CHUNK = 5_000_000
"""Choices of T between looks at the deadline."""


def solve_by_dp(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    conditions: Conditions = NO_CONDITIONS,
) -> Outcome:
    """The optimum; or `start` and the trivial bound, since a part of the table proves nothing."""
    incumbent, n = Incumbent(objective, start, conditions), objective.nodes
    q, cap = community_values(objective.dense()), conditions.constraints.max_communities
    if (found := best_of_table(q, AllowedSets.of(conditions, n), bool(cap), deadline)) is None:
        return incumbent.outcome(cap)
    optimum = objective.constant + found[0]
    if optimum > -np.inf:
        incumbent.offer(found[1])
        optimum += objective.near(optimum).rounding_error
    incumbent.tighten(optimum)
    return incumbent.outcome(cap)


def best_of_table(
    q: Floats, allowed: AllowedSets, capped: bool, deadline: Deadline
) -> tuple[float, Partition] | None:
    """The highest sum of q and its partition, or −∞ and an empty one. None at the deadline."""
    table, fewest, most = allowed
    if len(table):
        q[~table] = -np.inf
    # Without a cap, the first table has any number of communities, and draws on itself.
    best = np.full((most if capped else fewest, len(q) // 2), -np.inf)
    best[: most - fewest + 1 if capped else 1, 0] = 0
    for layer in range(capped, len(best)):
        filled = 1
        while filled < best.shape[1]:
            if deadline.expired():
                return None
            filled = _fill(q, best[max(layer - 1, 0)], best[layer], filled)
    optimum, nodes = _best_community(q, best[-1], len(q) - 1)[0], len(q).bit_length() - 1
    return optimum, Partition(_read_back(q, best, nodes) if optimum > -np.inf else [])


@kernel
def best_labels(weights: Floats) -> Ints:
    """An optimal partition in one call, for the many tiny graphs of a census or a hunt."""
    q = community_values(weights)
    best = np.zeros(len(q) // 2)
    for subset in range(1, len(best)):
        best[subset] = _best_community(q, best, subset)[0]
    return _read_back(q, best.reshape(1, -1), len(weights))


@kernel
def community_values(weights: Floats) -> Floats:
    """q(T) for every T, doubling the table with each vertex."""
    last = len(weights) - 1
    q = np.zeros(1 << len(weights))
    for bit in range(len(weights)):
        v, size = last - bit, 1 << bit
        q[size] = weights[v, v]
        for lower in range(bit):  # first what v adds to each set, by doubling too
            for subset in range(size, size + (1 << lower)):
                q[subset + (1 << lower)] = q[subset] + 2 * weights[last - lower, v]
        for subset in range(size):
            q[size + subset] += q[subset]
    return q


@kernel
def _read_back(q: Floats, best: Floats, nodes: int) -> Ints:
    labels, left = np.zeros(nodes, dtype=np.int64), len(q) - 1
    layer = len(best) - 1
    while left:
        community, layer = _best_community(q, best[layer], left)[1], max(layer - 1, 0)
        for v in range(nodes):
            if community >> (nodes - 1 - v) & 1:
                labels[v] = community
        left ^= community
    return labels


@kernel
def _fill(q: Floats, rest: Floats, best: Floats, subset: int) -> int:
    """Fill a chunk of the table from `subset` on, and say where to go on."""
    work = 0
    while subset < len(best) and work < CHUNK:
        best[subset] = _best_community(q, rest, subset)[0]
        choices, bits = 1, subset & (subset - 1)
        while bits:
            choices, bits = 2 * choices, bits & (bits - 1)
        work += choices
        subset += 1
    return subset


@kernel
def _best_community(q: Floats, best: Floats, subset: int) -> tuple[float, int]:
    """best(S), and the T that attains it."""
    first = 1
    while 2 * first <= subset:
        first *= 2
    others = subset ^ first
    value, community, left = q[subset] + best[0], subset, others
    while left:
        candidate = q[subset ^ left] + best[left]
        if candidate > value:
            value, community = candidate, subset ^ left
        left = (left - 1) & others
    return value, community

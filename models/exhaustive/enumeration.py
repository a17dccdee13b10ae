"""Score every one of the Bell(n) partitions. Nothing is pruned: this is the ground truth.

A partition is a restricted-growth string: each vertex joins a community of the earlier ones, or
opens the next. Placing a vertex adds its pair weights to that community, so no sum is made anew.
The last two vertices are placed in a double loop, at two additions a partition.
"""

from typing import NamedTuple

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints, lean_kernel
from workbench.instances.runtime.clock import Deadline
from workbench.models.exhaustive.allowed import AllowedSets, keeps_to
from workbench.models.incumbent import NO_CONDITIONS, Conditions, Incumbent

MOST_VERTICES = 17
"""Bell(17) is 8·10¹⁰, a few minutes; each further vertex takes eight times as long."""
CHUNK = 5_000_000
"""Partitions between looks at the deadline."""


class GrowthString(NamedTuple):
    """The current partition and its partial sums, kept so that the enumeration can be resumed."""

    labels: Ints
    used: Ints  # used[v]: the number of communities among the vertices before v
    q: Floats  # q[v]: the value of the pairs among the vertices before v
    gain: Floats  # gain[v, c]: what v adds by joining community c
    best_labels: Ints
    allowed: AllowedSets


class WalkTally(NamedTuple):
    """What the walk has seen."""

    visited: int
    optima: int
    best: float


def solve_by_enumeration(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    conditions: Conditions = NO_CONDITIONS,
) -> Outcome:
    """The optimum, with `partitions_visited` and, if the walk ended, the number of `optima`."""
    incumbent, n = Incumbent(objective, start, conditions), objective.nodes
    cap = conditions.constraints.max_communities
    if n == 1:
        return incumbent.outcome(cap, partitions_visited=1, optima=1)
    weights, tie = objective.dense(), objective.rounding_error
    allowed = AllowedSets.of(conditions, n)
    labels, used, best_labels = np.zeros((3, n), dtype=np.int64)
    string = GrowthString(labels, used, np.zeros(n), np.zeros((n, n)), best_labels, allowed)
    tally, changed = WalkTally(0, 0, -np.inf), 0
    while changed >= 0 and not deadline.expired():
        tally, changed = _walk_on(2 * weights, string, tally, changed, tie, tally.visited + CHUNK)
    incumbent.offer(Partition(string.best_labels))
    if changed >= 0:
        return incumbent.outcome(cap, partitions_visited=tally.visited)
    optimum = objective.constant + float(np.trace(weights)) + tally.best
    incumbent.tighten(
        optimum + 2 * objective.near(optimum).rounding_error if tally.optima else optimum
    )
    return incumbent.outcome(cap, partitions_visited=tally.visited, optima=tally.optima)


@lean_kernel
def _walk_on(
    weights: Floats, string: GrowthString, tally: WalkTally, changed: int, tie: float, until: int
) -> tuple[WalkTally, int]:
    """Visit partitions up to a count. `changed` is the first vertex whose label is new, or −1."""
    labels, used, q, gain, _, _ = string
    n = len(labels)
    while changed >= 0 and tally.visited < until:
        for v in range(changed + 1, n):
            placed = min(v, n - 2)
            if v == placed:
                used[v] = max(used[v - 1], labels[v - 1] + 1)
                q[v] = q[v - 1] + gain[v - 1, labels[v - 1]]
            for c in range(v + 1):
                gain[v, c] = 0.0
            for u in range(placed):
                gain[v, labels[u]] += weights[v, u]
        tally = _place_last_two(weights[n - 2, n - 1], string, tally, tie)
        changed = n - 3
        while changed >= 0 and labels[changed] == used[changed]:
            labels[changed] = 0
            changed -= 1
        if changed >= 0:
            labels[changed] += 1
    return tally, changed


@lean_kernel
def _place_last_two(
    between: float, string: GrowthString, tally: WalkTally, tie: float
) -> WalkTally:
    """Score every way to complete the string. Values within `tie` count as equal."""
    labels, used, q, gain, best_labels, allowed = string
    visited, optima, best = tally
    u, v = len(labels) - 2, len(labels) - 1
    for c in range(used[u] + 1):
        with_u = q[u] + gain[u, c]
        for d in range(max(used[u], c + 1) + 1):
            value = with_u + gain[v, d] + (between if c == d else 0.0)
            visited += 1
            if value >= best - tie:
                labels[u], labels[v] = c, d
                if not keeps_to(allowed, labels, max(used[u], c + 1, d + 1)):
                    continue
                optima += 1
                if value > best + tie:
                    best, optima = value, 1
                    for each in range(len(labels)):
                        best_labels[each] = labels[each]
    return WalkTally(visited, optima, best)

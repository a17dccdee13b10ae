"""Enumeration and the subset DP for the objectives that are no sum over pairs.

A community is a bit mask, as in `subset_dp`, and a table holds the merit of every set. The DP needs
nothing else. Enumeration adds up that table for each of the Bell(n) partitions, or calls the
objective where it is no sum over communities. It is never called for what the constraints rule out.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.graph import Graph
from workbench.instances.objectives.communities import CommunityObjective, PartitionObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.exhaustive.allowed import AllowedSets
from workbench.models.exhaustive.subset_dp import best_of_table, community_values
from workbench.models.incumbent import Conditions

ROWS = 2**12
"""The partitions or sets between looks at the deadline."""


def best_by_enumeration(
    objective: PartitionObjective, constraints: Constraints, deadline: Deadline
) -> Partition | None:
    """The best of the partitions that it met before the deadline; None if none was allowed."""
    n, allowed = objective.nodes, _allowed(objective.graph, constraints)
    if isinstance(objective, CommunityObjective):
        q, cut = community_table(objective, allowed.table, deadline)
    best, highest = None, -math.inf
    for rows in allowed_partitions(n, allowed):
        if isinstance(objective, CommunityObjective):
            merits = q[rows].sum(axis=1) + objective.shared(cut[rows].sum(axis=1))
        else:
            partitions = map(Partition, labels_of(rows, n))
            merits = np.array([objective.merit(p) for p in partitions if not deadline.expired()])
        if len(merits) and merits.max() > highest:
            best, highest = Partition(labels_of(rows[merits.argmax()], n)), merits.max()
        if deadline.expired():
            break
    return best


def allowed_partitions(nodes: int, allowed: AllowedSets) -> Iterator[Ints]:
    """Batches of partitions. A row lists a partition's communities, and is filled up with 0."""
    for rows in _completions(np.zeros((1, nodes), dtype=np.int64), 0, allowed.most):
        keep = np.count_nonzero(rows, axis=1) >= allowed.fewest
        if len(allowed.table):
            keep &= (allowed.table[rows] | (rows == 0)).all(axis=1)
        yield rows[keep]


def _completions(rows: Ints, v: int, most: int) -> Iterator[Ints]:
    """Batches of all partitions that extend these by bit v and on. A row lists communities."""
    if v == rows.shape[1]:
        yield rows
        return
    parent, into = np.nonzero(np.arange(most) <= np.count_nonzero(rows, axis=1)[:, None])
    rows = rows[parent]
    rows[np.arange(len(rows)), into] |= 1 << v
    for first in range(0, len(rows), ROWS):
        yield from _completions(rows[first : first + ROWS], v + 1, most)


def labels_of(communities: Ints, nodes: int) -> Ints:
    """The community of each vertex, for one row of `allowed_partitions` or for many."""
    return (communities[..., None] >> np.arange(nodes)[::-1] & 1).argmax(axis=-2)


def best_by_dp(
    objective: CommunityObjective, constraints: Constraints, deadline: Deadline
) -> Partition | None:
    """For an objective with no shared term. None at the deadline, or if nothing is allowed."""
    allowed = _allowed(objective.graph, constraints)
    q = community_table(objective, allowed.table, deadline)[0]
    found = best_of_table(q, allowed, bool(constraints.max_communities), deadline)
    return found[1] if found and found[1].count else None


def community_table(
    objective: CommunityObjective, allowed: Flags, deadline: Deadline
) -> tuple[Floats, Floats]:
    """The merit and the cut of every set. At the deadline, the remaining merits stay −∞."""
    parts = [part.toarray() for part in objective.exact_parts if part.data.any()]
    inside = np.sum([community_values(part) / 2 for part in parts], axis=0)
    degree = np.sum([community_values(np.diag(part.sum(axis=1))) for part in parts], axis=0)
    q, sets = np.full(len(allowed), -math.inf), np.flatnonzero(allowed)[1:]
    q[0] = 0.0
    for first in range(0, len(sets), ROWS):
        if not deadline.expired():
            some = sets[first : first + ROWS]
            size = np.bitwise_count(some).astype(np.int64)
            q[some] = objective.term(size, inside[some], degree[some])
    return q, degree - 2 * inside


def _allowed(graph: Graph, constraints: Constraints) -> AllowedSets:
    """With a whole table, less the sets that leave no room for the other communities."""
    n, edges = graph.nodes, graph.skeleton.adjacency > 0
    room = n - (constraints.min_size or 1) * ((constraints.min_communities or 1) - 1)
    limits = replace(constraints, max_size=max(1, min(room, constraints.max_size or n)))
    allowed = AllowedSets.of(Conditions(limits, edges if limits.connected else None), n)
    allowed.table[0] = True  # it stands for no community
    return allowed

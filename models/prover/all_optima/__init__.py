"""All the optimal partitions, or all within some distance of the optimum.

Each component is listed alone, and the lists are multiplied. That misses only the partitions that
join listed communities from two components. If such a join can lose no more than the distance
allowed, the components are listed as one.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.constraints import Constraints
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.runtime.calls import WorkerPool
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.all_optima.goal import NearOptima, Shortlist
from workbench.models.prover.branch_and_bound import MOST_VERTICES, BranchAndBound
from workbench.models.prover.constraints.constrained import dense_problem, reach
from workbench.models.prover.search.reductions import repelled_pairs
from workbench.models.prover.search.settings import Settings

Limit = Literal["count", "time", "size", "work"]

STEP_WORK = 300
"""A step on a node of n vertices counts as n·(n + STEP_WORK) work."""


class OptimaList(NamedTuple):
    """Partitions, best first, and what cut the list short, if anything did."""

    partitions: list[Partition]
    limit: Limit | None


class _BlockList(NamedTuple):
    """The partitions of some components, best first: a row of labels and a loss for each."""

    members: Ints
    labels: Ints
    losses: Floats
    limit: Limit | None


def list_optima(
    objective: PairObjective,
    deadline: Deadline,
    best: Partition,
    *,
    within: float,
    most: int,
    constraints: Constraints,
    edges: sparse.csr_array | None = None,
    watch: Callable[[int], None] | None = None,
    settings: Settings | None = None,
    workers: WorkerPool | None = None,
    work: float = math.inf,
) -> OptimaList:
    """Up to `most` partitions within `within` of the optimum `best`. `watch` is told the count.

    A limit on the `work`, unlike the deadline, cuts the list at the same place every time.
    """
    objective = objective.near(objective.score(best) - within)
    tie = ROUNDING * objective.magnitude or ROUNDING
    precision, matters = objective.precision, ~objective.indifferent()
    settings, loss = replace(settings or Settings(), keep_ties=True), within + 2 * tie
    repulsion = "repulsion" in settings.rules
    if not (precision.exact and within < precision.slack):
        settings = replace(settings, rules=())  # they keep every optimum, but not every near miss

    def best_alone(members: Ints, limit: Limit | None = None) -> _BlockList:
        return _BlockList(members, Partition(best.labels[members]).labels[None], np.zeros(1), limit)

    def list_block(members: Ints) -> _BlockList:
        nonlocal work
        if (too_large := len(members) > MOST_VERTICES) or deadline.expired():
            return best_alone(members, "size" if too_large else "time")
        if work < len(members) ** 2:
            return best_alone(members, "work")
        reached = constraints.max_communities or np.isin(constraints.named(), members).any()
        problem, group = dense_problem(objective, constraints, members, edges)
        labels = np.empty(problem.size, dtype=np.int64)
        labels[group] = Partition(best.labels[members]).labels
        shown = np.bincount(group, matters[members]) > 0
        if problem.allows_leaving:  # an indifferent vertex can then stay alone
            problem = problem.separated(~shown & ~np.eye(problem.size, dtype=np.bool_))
        if reached or problem.limits:
            problem = problem.without_forbidden(problem.value(labels) - loss)
        if repulsion and not settings.rules:
            problem = problem.without(repelled_pairs(problem, loss))

        # One more than is wanted shows whether the list is complete.
        listed = Shortlist(within, most + 1, tie, np.flatnonzero(shown))
        listed.add(labels[None], np.array([problem.value(labels)]))
        goal = NearOptima(problem, listed, precision.slack, deadline)
        search = BranchAndBound(problem, labels, goal, settings, workers)

        def unfinished() -> bool:
            return bool(search.frontier.open) and not listed.saturated

        while unfinished() and not deadline.expired():
            work -= search.latest_size * (search.latest_size + STEP_WORK)
            if work < 0:
                break
            search.step()
            if watch is not None:
                watch(min(len(listed.entries), most))
        values, rows = map(np.array, zip(*(entry for _, entry in listed.ranked()), strict=True))
        limit: Limit | None = ("work" if work < 0 else "time") if unfinished() else None
        search.close()  # only now, since what it adds depends on the clock
        return _BlockList(members, rows[:, group], values[0] - values, limit)

    block = objective.blocks()
    for number, members in enumerate(reach(objective, constraints, edges), 1):
        block[members] = -number
    blocks = sorted(Partition(block).groups(), key=len)
    # The optimum alone often shows a cheap join, which spares listing the components in vain.
    for lister in (best_alone, list_block):
        lists = [lister(members) for members in blocks]
        if not constraints.connected and _can_join(objective, lists, loss):
            lists = [list_block(np.arange(objective.nodes))]
            break
    return _multiplied(lists, objective.nodes, within + tie, most)


def _can_join(objective: PairObjective, lists: list[_BlockList], loss: float) -> bool:
    """Whether two communities from different lists may lose this little by joining.

    They lose at least their term in the null model, which depends only on their sums of U.
    """
    if len(lists) < 2:
        return False
    matters = ~objective.indifferent()
    owners: dict[tuple[float, ...], int] = {}  # of each sum; −1 if several lists have it
    for number, block in enumerate(lists):
        for found in _community_sums(objective, block, matters[block.members]):
            owners[found] = -1 if found in owners else number
    sums, owner = np.array(list(owners)), np.array(list(owners.values()))
    return any(
        (2 * sums[(owner != own) | (owner < 0)] @ (objective.coupling * row) <= loss).any()
        for row, own in zip(sums, owner, strict=True)
    )


def _community_sums(
    objective: PairObjective, block: _BlockList, counted: Flags
) -> set[tuple[float, ...]]:
    """The sums of U/t over the listed communities that hold a counted member."""
    factors, found = objective.factors[block.members[counted]], set[tuple[float, ...]]()
    for labels in block.labels[:, counted]:
        sums = np.zeros((len(counted), factors.shape[1]))
        np.add.at(sums, labels, factors)
        found.update(map(tuple, (sums[np.unique(labels)] / objective.scale).tolist()))
    return found


def _multiplied(lists: list[_BlockList], nodes: int, loss: float, most: int) -> OptimaList:
    """The best ways to take one partition from each list, up to this loss in all."""
    labels, losses, used = np.zeros((1, nodes), dtype=np.int32), np.zeros(1), 0
    for block in sorted(lists, key=lambda block: len(block.losses)):
        i, j = _pairs_within(losses, block.losses, loss, most + 1)
        labels, losses = labels[i], losses[i] + block.losses[j]
        labels[:, block.members] = used + block.labels[j]
        used += block.labels.max() + 1
    limits = [block.limit for block in lists if block.limit]
    if len(labels) > most:
        limits.append("count")
    limit = limits[0] if limits else None
    return OptimaList([Partition(row) for row in labels[:most]], limit)


def _pairs_within(first: Floats, second: Floats, limit: float, most: int) -> tuple[Ints, Ints]:
    """The `most` pairs of indices into two ascending lists with the least sums, up to `limit`."""
    # The pair (i, j) comes after (i + 1)·(j + 1) − 1 others.
    counts = np.minimum(most // np.arange(1, len(first) + 1), len(second))
    i = np.repeat(np.arange(len(first)), counts)
    j = np.arange(len(i)) - np.repeat(np.cumsum(counts) - counts, counts)
    order = np.argsort(first[i] + second[j], kind="stable")[:most]
    order = order[first[i[order]] + second[j[order]] <= limit]
    return i[order], j[order]

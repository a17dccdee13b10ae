"""Leiden: move vertices, refine each community into parts, contract the parts, and repeat.

Contracting parts rather than communities lets a later level move a part elsewhere. An iteration
climbs through all levels in about O(m), and starts from the partition that the last one left.
The gain of a move is in `local_moves`, and the rule for parts in `leiden_refinement`.

Traag, Waltman and van Eck, Scientific Reports 9, 5233 (2019).
"""

import math
from typing import NamedTuple

import numpy as np

from workbench.heuristics.local_search.machinery.aggregate_graph import (
    AggregateGraph,
    compose,
    renumber,
    singletons,
    sparse_level,
)
from workbench.heuristics.local_search.machinery.aggregation import (
    aggregate,
    common_pieces,
    group_labels,
)
from workbench.heuristics.local_search.machinery.leiden_refinement import refine
from workbench.heuristics.local_search.machinery.local_moves import move_vertices
from workbench.heuristics.random_stream import Stream, new_stream, visiting_order
from workbench.instances.errors import InputError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints, kernel
from workbench.instances.runtime.clock import Deadline

THETA = 0.01
# These bound one call of a kernel: the entries of the levels it climbs, and the visits on a level.
ENTRIES = 1_000_000
VISITS = 500_000


class Chance(NamedTuple):
    """The random numbers of a run, and the refinement's θ in the unit of its weights."""

    stream: Stream
    theta: float


def leiden(
    objective: PairObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    iterations: int = 50,
    theta: float = THETA,
) -> Outcome:
    """Iterate Leiden from singletons. Every community is connected, if gains need links.

    Args:
        iterations: The most iterations. It stops sooner when one changes nothing.
        theta: The randomness of the refinement, in mean edge weights; 0 is greedy.
    """
    check_leiden(iterations, theta)
    level = sparse_level(objective)
    chance = new_chance(level, rng, theta)
    labels = iterate(level, singletons(objective.nodes), chance, deadline, iterations)
    return Outcome(connected_partition(level, labels))


def check_leiden(iterations: int, theta: float) -> None:
    """Refuse options that make no sense."""
    if iterations < 1:
        raise InputError(f"leiden: iterations must be at least 1, not {iterations}")
    if not (math.isfinite(theta) and theta >= 0):
        raise InputError(f"leiden: theta must be a finite number of at least 0, not {theta}")


def new_chance(level: AggregateGraph, rng: np.random.Generator, theta: float = THETA) -> Chance:
    """Scale θ by the mean weight, so that the unit of the weights does not matter."""
    mean = np.abs(level.weight).mean() if len(level.weight) else 0.0
    return Chance(new_stream(rng), float(theta * mean))


def connected_partition(level: AggregateGraph, labels: Ints) -> Partition:
    """Split what a run that stopped early left disconnected, where that cannot lose."""
    return Partition(common_pieces(level, labels, labels)[0] if level.gains_need_links else labels)


def iterate(
    level: AggregateGraph, labels: Ints, chance: Chance, deadline: Deadline, most: int
) -> Ints:
    """The labels after `most` iterations, or after one that gains nothing, or at the deadline."""
    for _ in range(most):
        top, above, gained, done = level, labels.copy(), 0.0, False
        owner = singletons(len(labels))
        while not done:
            if deadline.expired():
                return compose(above, owner)
            top, above, owner, gain, done = climb(top, above, owner, chance)
            gained += gain
        labels = compose(above, owner)
        if gained == 0:
            break
    return labels


@kernel
def climb(
    level: AggregateGraph, labels: Ints, owner: Ints, chance: Chance
) -> tuple[AggregateGraph, Ints, Ints, float, bool]:
    """Continue an iteration, in which original vertex v has become vertex `owner[v]` of `level`.

    Overwrites `labels`. Returns the level reached, its labels and owners, the fall in cost, and
    whether the iteration is complete.
    """
    gained, entries = 0.0, 0
    while entries < ENTRIES:
        n = len(labels)
        order = visiting_order(n, chance.stream)
        gained += move_vertices(level, labels, order, n + VISITS)
        if renumber(labels) == n:
            return level, labels, owner, gained, True
        parts = refine(level, labels, order, chance.theta, chance.stream)
        count = renumber(parts)
        if count == n:
            return level, labels, owner, gained, True
        entries += len(level.weight)
        level, labels = aggregate(level, parts, count), group_labels(labels, parts, count)
        owner = compose(parts, owner)
    return level, labels, owner, gained, False

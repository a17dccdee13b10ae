"""Iterated tabu search, for weights that are dense and of both signs.

A walk makes the best move of one vertex even at a loss, and that vertex then rests for a while, so
that the walk cannot turn back. When a walk stops gaining, the best partition is shaken and another
walk starts. Leiden's moves of whole parts suit sparse graphs; where every vertex has friends and
foes in every community, there are no such parts to move.

It takes O(n²) memory, and O(n) time a move. After Palubeckis, Ostreika and Tomkevičius, An iterated
tabu search approach for the clique partitioning problem, Sci. World J. 2014, 353101.
Shaking by a short annealing is not theirs. It finds better regions from some 400 vertices on.
"""

from collections.abc import Iterator

import numpy as np

from workbench.heuristics.local_search.leiden import connected_partition, iterate, new_chance
from workbench.heuristics.local_search.machinery.aggregate_graph import singletons, sparse_level
from workbench.heuristics.local_search.machinery.budget import Found, best_within, check_budget
from workbench.heuristics.local_search.machinery.tabu_walk import anneal, walk, weights_of
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline

MOST_VERTICES = 5_000
PATIENCE = 20
"""A walk ends after this many moves for each vertex without a new best."""
HEAT = (0.1, 0.25)
"""The range of a first temperature, in mean pulls of a community on its own vertices."""
SWEEPS = 4
"""Of annealing, for each vertex."""
FAILURES = 10
"""After so many walks in a row without a gain, the search starts afresh."""


def tabu(
    objective: PairObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    walks: int = 20,
    anytime: bool = False,
) -> Outcome:
    """The best partition that the search meets. Every community is connected, if gains need links.

    Args:
        walks: How many walks to make.
        anytime: Ignore `walks` and search until the time limit.
    """
    check_budget("tabu", "walks", walks, anytime, deadline)
    objective.require_at_most(MOST_VERTICES, "tabu", "memetic")
    level = sparse_level(objective)
    chance = new_chance(level, rng)

    def fresh_start() -> Ints:
        return iterate(level, singletons(objective.nodes), chance, deadline, 1)

    def ends_of_walks(labels: Ints) -> Iterator[Found]:
        weights, n = weights_of(objective), objective.nodes
        while True:
            kept, highest, failures = labels, -np.inf, 0
            while failures < FAILURES:
                patience = 0 if deadline.expired() else PATIENCE * n
                value = walk(weights, labels, patience, chance.stream)
                yield Found(labels, -value)
                failures = 0 if value > highest + weights.margin else failures + 1
                if value >= highest - weights.margin:
                    kept, highest = labels, max(value, highest)
                labels, heat = kept.copy(), rng.uniform(*HEAT) * max(highest, 0.0) / n
                anneal(weights, labels, heat, SWEEPS * n, chance.stream)
            labels = fresh_start()

    best = fresh_start()
    if not deadline.expired():
        best = best_within(ends_of_walks(best), None if anytime else walks, deadline)
    return Outcome(connected_partition(level, best))

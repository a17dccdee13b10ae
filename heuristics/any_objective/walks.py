"""Combo and the tabu search for a sum over communities, such as the map equation.

Both walk: they make the best move of one vertex even at a loss, let that vertex rest, and keep the
best partition on the way. In Combo's Kernighan–Lin passes it rests to the end. A move costs O(m),
and a gain for each vertex and each community that it may join.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.heuristics.any_objective.community_moves import (
    best_move,
    community_level,
    level_merit,
)
from workbench.heuristics.any_objective.multilevel import climbs, or_components
from workbench.heuristics.local_search.combo import (
    NEW,
    Transfer,
    check_tries,
    transfer_until_stable,
)
from workbench.heuristics.local_search.machinery.aggregate_graph import AggregateGraph, singletons
from workbench.heuristics.local_search.machinery.budget import Found, best_within, check_budget
from workbench.heuristics.random_stream import new_stream
from workbench.instances.objectives.communities import CommunityObjective
from workbench.instances.objectives.compiled_terms import Terms, compiled_terms
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline

PATIENCE = 50
"""A walk ends after this many moves without a new best."""
RESTS = 5, 15
"""The range of the moves for which the tabu search lets a vertex rest."""


def combo(
    objective: CommunityObjective, rng: np.random.Generator, deadline: Deadline, *, tries: int = 4
) -> Outcome:
    """From the components, make the best transfer between linked communities until none gains."""
    check_tries(tries)
    with compiled_terms(objective) as terms:
        walker = _Walker(community_level(objective), terms, objective.precision.margin, deadline)
        search, graph = partial(walker.best_transfer, tries, rng), objective.graph
        start = Partition(graph.components()).labels.astype(np.int32)
        return Outcome(transfer_until_stable(start, graph.rows, search, deadline, separable=False))


def tabu(
    objective: CommunityObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    walks: int = 20,
    anytime: bool = False,
) -> Outcome:
    """Each walk starts from a Leiden iteration of its own."""
    check_budget("tabu", "walks", walks, anytime, deadline)
    level, stream, everyone = (
        community_level(objective),
        new_stream(rng),
        singletons(objective.nodes),
    )

    def ends_of_walks(walker: _Walker) -> Iterator[Found]:
        while True:
            labels = climbs(level, everyone, walker.terms, stream, deadline, 1)
            targets = everyone[: labels.max() + 2]
            labels = walker.walk(labels, everyone, targets, int(rng.integers(*RESTS)))
            yield Found(labels, -level_merit(level, labels, walker.terms))

    with compiled_terms(objective) as terms:
        search = ends_of_walks(_Walker(level, terms, objective.precision.margin, deadline))
        return or_components(objective, best_within(search, None if anytime else walks, deadline))


@dataclass(frozen=True)
class _Walker:
    """A gain must exceed the `margin`."""

    level: AggregateGraph
    terms: Terms
    margin: float
    deadline: Deadline

    def walk(self, start: Ints, vertices: Ints, targets: Ints, rest: int) -> Ints:
        """The best labels on a walk of these vertices among the targets; `start` if none gains."""
        best, labels, free_from = start, start.copy(), np.zeros(len(start), np.int64)
        ahead, moves, moves_to_best = 0.0, 0, 0
        while moves < moves_to_best + PATIENCE and not self.deadline.expired():
            free = vertices[free_from[vertices] <= moves]
            vertex, target, gain = best_move(self.level, labels, free, targets, self.terms)
            if vertex < 0:
                break
            moves += 1
            labels[vertex], free_from[vertex] = target, moves + rest
            ahead += gain
            if ahead > self.margin:
                best, ahead, moves_to_best = labels.copy(), 0.0, moves
        return best

    def best_transfer(
        self, tries: int, rng: np.random.Generator, labels: Ints, pair: tuple[int, int]
    ) -> Transfer:
        """By passes from moving nothing, moving all, and so many random halves."""
        source, destination = pair
        members = np.flatnonzero(labels == source).astype(np.int32)
        best = Transfer(members[:0], 0.0)
        if destination == NEW and len(members) < 2:
            return best
        # The kernels need labels below the number of vertices.
        compact = Partition(labels).labels.astype(np.int32)
        target = compact.max() + 1 if destination == NEW else compact[labels == destination][0]
        targets = np.array([compact[members[0]], target], np.int32)
        before = level_merit(self.level, compact, self.terms)
        for share in (0.0, 1.0, *[0.5] * tries):
            last, moved = compact, compact.copy()
            moved[members[rng.random(len(members)) < share]] = target
            while moved is not last:
                last, moved = moved, self.walk(moved, members, targets, rest=len(members))
            gain = level_merit(self.level, moved, self.terms) - before
            if gain > best.gain + self.margin:
                best = Transfer(members[moved[members] == target], gain)
        return best

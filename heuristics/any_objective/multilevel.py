"""Louvain, Leiden and the memetic search for a sum over communities, such as the map equation.

They follow their namesakes in `local_search`, with the gains of `community_moves`. An optimum may
have a community that is not connected, so none is split for that reason. Merging can lose at every
step and gain in the end, so each also tries the graph's components as the communities.
"""

from dataclasses import dataclass

import numpy as np

from workbench.heuristics.any_objective.community_moves import (
    community_level,
    level_merit,
    rise,
    search_regions,
)
from workbench.heuristics.local_search.leiden import Chance
from workbench.heuristics.local_search.machinery.aggregate_graph import (
    AggregateGraph,
    compose,
    singletons,
)
from workbench.heuristics.local_search.machinery.budget import best_within
from workbench.heuristics.local_search.memetic import (
    Evolution,
    Individual,
    check_memetic,
    cut_entries,
)
from workbench.heuristics.random_stream import Stream, new_stream, uniform
from workbench.instances.errors import check_whole
from workbench.instances.objectives.communities import CommunityObjective
from workbench.instances.objectives.compiled_terms import Terms, compiled_terms
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline

BIAS = 0.01, 1.0
"""The range of what a founder adds to the total cut, as a share of the degrees."""
EFFORT, MOST_WORK = 1, 100_000
"""A mutation searches regions of this many times the level's entries, but no more than these."""


def louvain(objective: CommunityObjective, rng: np.random.Generator, deadline: Deadline) -> Outcome:
    """One climb from singletons, which contracts whole communities."""
    level, alone = community_level(objective), singletons(objective.nodes)
    with compiled_terms(objective) as terms:
        labels = climbs(level, alone, terms, new_stream(rng), deadline, 1, refines=False)
    return or_components(objective, labels)


def leiden(
    objective: CommunityObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    iterations: int = 50,
) -> Outcome:
    """Climb until a climb gains nothing, but at most `iterations` times."""
    check_whole("leiden: iterations", iterations, 1)
    level, alone = community_level(objective), singletons(objective.nodes)
    with compiled_terms(objective) as terms:
        labels = climbs(level, alone, terms, new_stream(rng), deadline, iterations)
    return or_components(objective, labels)


def memetic(
    objective: CommunityObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    generations: int = 100,
    population: int = 8,
    anytime: bool = False,
) -> Outcome:
    """The options are those of the memetic search for sums over pairs."""
    check_memetic(generations, population, anytime, deadline)
    level, chance = community_level(objective), Chance(new_stream(rng), 0.0)
    with compiled_terms(objective) as terms:
        search = _CommunityEvolution(level, chance, deadline, None, terms).best_so_far(population)
        labels = best_within(search, None if anytime else generations, deadline)
    return or_components(objective, labels)


def or_components(objective: CommunityObjective, labels: Ints) -> Outcome:
    """The better of these communities and the graph's components."""
    partitions = Partition(labels), Partition(objective.graph.components())
    return Outcome(max(partitions, key=objective.merit))


def climbs(
    level: AggregateGraph,
    labels: Ints,
    terms: Terms,
    stream: Stream,
    deadline: Deadline,
    most: int,
    refines: bool = True,
) -> Ints:
    """Iterate until a climb gains nothing, but at most so many times."""
    for _ in range(most):
        top, above, owner, gained, done = level, labels.copy(), singletons(len(labels)), 0.0, False
        while not done and not deadline.expired():
            top, above, owner, gain, done = rise(top, above, owner, terms, stream, refines)
            gained += gain
        labels = compose(above, owner)
        if gained == 0:
            break
    return labels


@dataclass(frozen=True)
class _CommunityEvolution(Evolution):
    terms: Terms

    def long_run(self) -> Evolution:
        """There is no resolution to vary."""
        return self

    def founder(self, iterations: int, size: int) -> Individual:
        """Under the map equation, climbs from singletons are much alike. So the first one pretends
        to more cut, which favours larger communities."""
        stream, alone = self.chance.stream, singletons(len(self.level.factors))
        least, most = BIAS
        biased = self.terms._replace(
            other_cut=self.terms.total * least * (most / least) ** uniform(stream)
        )
        labels = climbs(self.level, alone, biased, stream, self.deadline, 1, refines=False)
        return self.individual(self.leiden(self.level, labels, iterations), size)

    def individual(self, labels: Ints, size: int) -> Individual:
        cost = -level_merit(self.level, labels, self.terms)
        return Individual(labels, cost, cut_entries(self.level, labels))

    def leiden(self, level: AggregateGraph, labels: Ints, iterations: int) -> Ints:
        return climbs(level, labels, self.terms, self.chance.stream, self.deadline, iterations)

    def mutate(self, level: AggregateGraph, labels: Ints) -> None:
        work = min(EFFORT * len(level.weight), MOST_WORK)
        if not self.deadline.expired():
            search_regions(level, labels, self.terms, self.chance.stream, work)

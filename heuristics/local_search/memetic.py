"""A memetic search: a population of Leiden runs, recombined on what the parents agree on.

Contracting the pieces that two good partitions share leaves a small graph, in which both can
still be expressed and a search is cheap. A generation costs a few Leiden iterations. Recombination
and replacement follow Biedermann, Henzinger, Schulz and Schuster, Memetic graph clustering (2018).
Where the weights are dense, each new partition also takes a walk of the tabu search.

The search goes in epochs. Each founds a population from single Leiden iterations, and breeds until
it stalls. The best partition of earlier epochs then joins, and when it stalls again the next epoch
starts with twice the population. A child is Leiden's partition of the contracted graph, improved
by a search of its `regions` and by one Leiden iteration on the whole graph.

Such epochs keep ending in much the same partition, a few vertices short of the best one nearby.
So the epochs of a long run vary the resolution at which Leiden starts, and search the regions of
their best member at length.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.heuristics.local_search.leiden import (
    Chance,
    connected_partition,
    iterate,
    new_chance,
)
from workbench.heuristics.local_search.machinery.aggregate_graph import (
    AggregateGraph,
    compose,
    cost,
    renumber,
    singletons,
    sparse_level,
)
from workbench.heuristics.local_search.machinery.aggregation import (
    aggregate,
    common_pieces,
    group_labels,
)
from workbench.heuristics.local_search.machinery.budget import Found, best_within, check_budget
from workbench.heuristics.local_search.machinery.regions import search_regions
from workbench.heuristics.local_search.machinery.tabu_walk import Weights, walk, weights_of
from workbench.heuristics.random_stream import shuffled, uniform
from workbench.instances.errors import InputError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline

# A lone Leiden run comes first, since on a large graph there may be no time for anything else.
OPENING_ITERATIONS = 10
FROM_SCRATCH = 0.8
# The share of children mutated, in alternate epochs: few is faster, but some graphs need all.
MUTATED = (0.15, 1.0)
PATIENCE = 4
LARGEST_POPULATION = 64
# An epoch that starts after so many generations is one of a long run. It starts Leiden at a
# resolution that is up to this factor higher or lower.
SHORT_RUN, RESOLUTION_FACTOR = 100, 2.0
# A tabu move costs O(n) and not O(neighbours), so walks are for graphs that are small or dense.
WALK_UP_TO, WALK_DENSITY = 2_000, 1 / 50
# A walk's patience, in moves for each vertex and member: later, larger populations walk further.
WALK_PATIENCE = 1 / 4


def memetic(
    objective: PairObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    generations: int = 100,
    population: int = 8,
    anytime: bool = False,
) -> Outcome:
    """The best partition that the search meets. Every community is connected, if gains need links.

    Args:
        generations: How many partitions to make, founders included.
        population: The size of the first population. It doubles at each restart.
        anytime: Ignore `generations` and search until the time limit.
    """
    check_memetic(generations, population, anytime, deadline)
    level = sparse_level(objective)
    search = Evolution(level, new_chance(level, rng), deadline, _weights_to_walk_on(objective))
    best = best_within(search.best_so_far(population), None if anytime else generations, deadline)
    return Outcome(connected_partition(level, best))


def check_memetic(generations: int, population: int, anytime: bool, deadline: Deadline) -> None:
    """Refuse options that make no sense."""
    check_budget("memetic", "generations", generations, anytime, deadline)
    if population < 2:
        raise InputError(f"memetic: population must be at least 2, not {population}")


def evolve(objective: PairObjective, deadline: Deadline, seed: int) -> Iterator[Partition | None]:
    """The search a generation at a time: its best partition if that is new, and otherwise None."""
    level, lowest = sparse_level(objective), np.inf
    chance = new_chance(level, np.random.default_rng(seed))
    search = Evolution(level, chance, deadline, _weights_to_walk_on(objective))
    for found in search.best_so_far(LARGEST_POPULATION // 2):
        yield connected_partition(level, found.labels) if found.cost < lowest else None
        lowest = found.cost


def improve(
    objective: PairObjective,
    partition: Partition,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Partition:
    """A partition with at least the same value, for the price of about one generation."""
    level = sparse_level(objective)
    chance = new_chance(level, rng)
    labels = iterate(level, partition.labels.astype(np.int32), chance, deadline, 3)
    search_regions(level, labels, chance, deadline, effort=1)
    if (weights := _weights_to_walk_on(objective)) is not None and not deadline.expired():
        walk(weights, labels, 4 * objective.nodes, chance.stream)
    return connected_partition(level, labels)


def _weights_to_walk_on(objective: PairObjective) -> Weights | None:
    """None if they are sparse, or those of modularity, for which the other moves were made."""
    n, rows = objective.nodes, objective.rows
    dense = n <= WALK_UP_TO and len(rows.weight) >= WALK_DENSITY * n * n
    if not dense or np.array_equal(objective.factors, rows.degree[:, None]):
        return None
    return weights_of(objective)


class Individual(NamedTuple):
    """A partition with its cost, and a bit for each entry of the level: whether it is cut."""

    labels: Ints
    cost: float
    cut: NDArray[np.uint8]


def cut_entries(level: AggregateGraph, labels: Ints) -> NDArray[np.uint8]:
    """The `cut` of an individual with these labels."""
    cut = labels.repeat(level.start[1:] - level.start[:-1]) != labels.take(level.neighbour)
    return np.packbits(cut)


def admit(members: list[Individual], child: Individual) -> None:
    """Put the child in place of the most similar member that is no better, unless it is a copy.

    Replacing the worst would soon fill the population with relatives of the best. The distance
    between two partitions is the number of edges that only one of them cuts.
    """
    rivals = [i for i, member in enumerate(members) if member.cost >= child.cost]
    if not rivals:
        return
    cuts = np.array([member.cut for member in members])
    distances = np.bitwise_count(cuts ^ child.cut).sum(axis=1)
    if distances.all():
        members[min(rivals, key=lambda rival: distances[rival])] = child


@dataclass(frozen=True)
class Evolution:
    """The search. For another objective, replace `individual`, `leiden`, `mutate`, `long_run`."""

    level: AggregateGraph
    chance: Chance
    deadline: Deadline
    weights: Weights | None

    def best_so_far(self, size: int) -> Iterator[Found]:
        """The best individual after each generation, over ever larger fresh populations."""
        best = self.founder(OPENING_ITERATIONS, size)
        yield Found(best.labels, best.cost)
        made = 1
        for mutated in cycle(MUTATED):
            search = self if made < SHORT_RUN else self.long_run()
            for individual in search.epoch(size, best, mutated):
                made += 1
                if individual.cost < best.cost:
                    best = individual
                yield Found(best.labels, best.cost)
            size = max(size, min(2 * size, LARGEST_POPULATION))

    def long_run(self) -> "Evolution":
        """The search that makes the later epochs."""
        return _LongEvolution(self.level, self.chance, self.deadline, self.weights)

    def epoch(self, size: int, champion: Individual, mutated: float) -> Iterator[Individual]:
        """Found a population and evolve it. The champion joins late, or it would take over."""
        members = []
        for _ in range(size):
            members.append(self.founder(1, size))
            yield members[-1]
        yield from self.evolve(members, mutated)
        members.append(champion)
        yield from self.evolve(members, mutated)

    def evolve(self, members: list[Individual], mutated: float) -> Iterator[Individual]:
        """Children, until `PATIENCE` of them per member have failed to beat the best member."""
        lowest, failures = min(member.cost for member in members), 0
        while failures < PATIENCE * len(members):
            one, other = shuffled(len(members), self.chance.stream)[:2]
            labels = self.recombine(members[one].labels, members[other].labels)
            if uniform(self.chance.stream) < mutated:
                self.mutate(self.level, labels)
            child = self.individual(labels, len(members))
            admit(members, child)
            lowest, failures = (child.cost, 0) if child.cost < lowest else (lowest, failures + 1)
            yield child

    def founder(self, iterations: int, size: int) -> Individual:
        """A Leiden run from scratch."""
        return self.individual(self.leiden(self.level, self.start(self.level), iterations), size)

    def start(self, level: AggregateGraph) -> Ints:
        """The labels from which Leiden starts from scratch."""
        return singletons(len(level.margin))

    def individual(self, labels: Ints, size: int) -> Individual:
        """A member for a population of this size, after its tabu walk if there are any."""
        if self.weights is not None and not self.deadline.expired():
            walk(self.weights, labels, int(WALK_PATIENCE * size * len(labels)), self.chance.stream)
        return Individual(labels, cost(self.level, labels), cut_entries(self.level, labels))

    def recombine(self, one: Ints, other: Ints) -> Ints:
        """Cluster the pieces that the parents share, then let single vertices move again."""
        pieces, count = common_pieces(self.level, one, other)
        core = aggregate(self.level, pieces, count)
        if uniform(self.chance.stream) < FROM_SCRATCH:
            labels = self.start(core)
        else:
            labels = group_labels(one, pieces, count)
            renumber(labels)
        labels = self.leiden(core, labels, iterations=3)
        self.mutate(core, labels)
        return self.leiden(self.level, compose(labels, pieces), iterations=1)

    def mutate(self, level: AggregateGraph, labels: Ints) -> None:
        """Improve the labels in place, by shaking parts of them."""
        search_regions(level, labels, self.chance, self.deadline, effort=2)

    def leiden(self, level: AggregateGraph, labels: Ints, iterations: int) -> Ints:
        """Leiden iterations with this search's random numbers and deadline."""
        return iterate(level, labels, self.chance, self.deadline, iterations)


class _LongEvolution(Evolution):
    """The epochs of a long run: their starts differ more, and their best member is polished."""

    def start(self, level: AggregateGraph) -> Ints:
        """One iteration at a random resolution, to merge and split what the true one would not."""
        factor = RESOLUTION_FACTOR ** (2 * uniform(self.chance.stream) - 1)
        penalty = factor * np.asarray(level.penalty)
        other = level._replace(
            penalty=tuple(penalty.tolist()) if isinstance(level.penalty, tuple) else penalty
        )
        return self.leiden(other, super().start(level), iterations=1)

    def evolve(self, members: list[Individual], mutated: float) -> Iterator[Individual]:
        """After the children, mutate the best member again and again, until that stalls too."""
        yield from super().evolve(members, mutated)
        best, failures = min(range(len(members)), key=lambda i: members[i].cost), 0
        while failures < PATIENCE * len(members):
            labels = members[best].labels.copy()
            self.mutate(self.level, labels)
            mutant = self.individual(labels, len(members))
            failures = 0 if mutant.cost < members[best].cost else failures + 1
            if mutant.cost <= members[best].cost:
                members[best] = mutant
            yield mutant

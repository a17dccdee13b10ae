"""Leiden and the memetic search under constraints.

Must-links are contracted, and a cannot-link becomes a link that no gain outweighs. The limits on
size and number are priced (`limited_moves`): the search runs Leiden iterations at a low price, and
triples it until no limit is broken, so that the vertices which cost least to move are the ones that
give way. Leiden's refinement keeps within communities, and so needs no change.

No such search can promise an allowed partition. One that finds none returns the nearest.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from workbench.heuristics.local_search.leiden import THETA, Chance, check_leiden, new_chance
from workbench.heuristics.local_search.machinery.aggregate_graph import (
    AggregateGraph,
    compose,
    dense_factors,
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
from workbench.heuristics.local_search.machinery.limited_moves import (
    CompiledLimits,
    community_sizes,
    move_at_price,
    violation,
)
from workbench.heuristics.local_search.memetic import check_memetic
from workbench.heuristics.random_stream import visiting_order
from workbench.instances.constraints import Constraints, ends_of
from workbench.instances.objectives.pairs import PairObjective, as_rows
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Ints, kernel
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import improved

LOW_PRICES = 0.01, 3.0
"""In mean link weights, the range of the prices from which the memetic search starts."""
FIRST_PRICE = 0.1
GROWTH = 3
ATTEMPTS = 20
"""Leiden starts again this often before it gives up on finding an allowed partition."""

Rank = tuple[int, float]
"""A partition's violation, and its value with the sign turned. Less is better."""


def leiden(
    problem: Problem,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    iterations: int = 50,
    theta: float = THETA,
) -> Outcome:
    """The better of two climbs: one that starts within the limit on size, and one without it."""
    check_leiden(iterations, theta)
    search = _Search(
        problem.pairs, problem.constraints, problem.connections.adjacency, rng, deadline, theta
    )
    starts = search.capped(), search.capped(largest=problem.graph.nodes)
    best = min(
        (search.settled(one, FIRST_PRICE * search.unit, iterations) for one in starts),
        key=search.rank,
    )
    for _ in range(ATTEMPTS):
        if not search.violation(best) or deadline.expired():
            break
        best = min(best, search.founder(iterations), key=search.rank)
    return Outcome(search.partition(best))


def memetic(
    problem: Problem,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    generations: int = 100,
    population: int = 8,
    anytime: bool = False,
) -> Outcome:
    """The best partition that a population of such climbs breeds."""
    check_memetic(generations, population, anytime, deadline)
    how = problem.pairs, problem.constraints, problem.connections.adjacency, rng, deadline
    return Outcome(limited_search(*how, None if anytime else generations, population))


def limited_search(
    objective: PairObjective,
    constraints: Constraints,
    adjacency: sparse.csr_array,
    rng: np.random.Generator,
    deadline: Deadline,
    generations: int | None = 100,
    population: int = 8,
) -> Partition:
    """The memetic search. Its answer breaks a constraint if it has found none that does not.

    Args:
        adjacency: The edges by which communities are to be connected.
        generations: How many partitions to make; None for as many as there is time for.
    """
    search = _Search(objective, constraints, adjacency, rng, deadline, THETA)
    best = None
    for made, (rank, labels) in enumerate(search.offspring(population), 1):
        if best is None or rank < best[0]:
            best = rank, search.partition(labels)
            improved(best[1].labels)
        if made == generations or deadline.expired():
            break
    assert best is not None
    return best[1]


class _Search:
    """Its labels are those of the groups of vertices that must be together."""

    def __init__(
        self,
        objective: PairObjective,
        constraints: Constraints,
        adjacency: sparse.csr_array,
        rng: np.random.Generator,
        deadline: Deadline,
        theta: float,
    ) -> None:
        n, level = objective.nodes, sparse_level(objective)
        self._objective, self._rng, self._deadline = objective, rng, deadline
        self._apart = constraints.apart
        self._limits = limits = _limits(constraints, n, objective.gains_need_links)
        self._chance = new_chance(level, rng, theta)
        self.unit = float(np.abs(level.weight).mean()) if len(level.weight) else 1.0
        null_model = np.abs(level.penalty) @ np.square(np.abs(dense_factors(level)).sum(axis=0))
        self._prohibitive = 2 * float(np.abs(level.weight).sum() + null_model) or 1.0
        if constraints.apart:
            forbidding = self._prohibitive * 4 * (n + limits.count_weight)
            pairs = sparse.csr_array((np.ones(len(self._apart)), ends_of(self._apart)), (n, n))
            links = sparse.csr_array((level.weight, level.neighbour, level.start), (n, n))
            level = _with_links(level, links - forbidding * (pairs + pairs.T))
        edges = level
        if constraints.connected:
            joined = abs(adjacency) + abs(adjacency).T
            edges, constraints = (
                _with_links(level, joined.sign()),
                _joined_by_paths(constraints, joined),
            )
        self._group = singletons(n)
        if constraints.together:
            self._group = constraints.groups(n).astype(np.int32)
            level, edges = (
                aggregate(one, self._group, self._group.max() + 1) for one in (level, edges)
            )
        self._level, self._edges, self._mass = level, edges, np.bincount(self._group)

    def partition(self, labels: Ints) -> Partition:
        """On the graph's own vertices."""
        return Partition(labels[self._group])

    def violation(self, labels: Ints) -> int:
        """That of the limits, and 1 for each cannot-link that a must-link has overruled."""
        group = self._group
        joined = sum(labels[group[u]] == labels[group[v]] for u, v in self._apart)
        return violation(self._limits, self._mass, labels) + int(joined)

    def rank(self, labels: Ints) -> Rank:
        """By which partitions are compared."""
        return self.violation(labels), -self._objective.score(self.partition(labels))

    def capped(self, largest: int | None = None) -> Ints:
        """One iteration from singletons, in which no community outgrows the limit on its size."""
        n, limits = len(self._group), self._limits
        only = limits._replace(
            min_size=1, min_count=1, max_count=n, max_size=largest or limits.max_size
        )
        return self._iterated(singletons(len(self._mass)), only, self._prohibitive, 1)

    def settled(self, labels: Ints, price: float, iterations: int) -> Ints:
        """Raise the price until the limits hold, and then improve within them."""
        while price < self._prohibitive and not self._deadline.expired():
            labels = self._iterated(labels, self._limits, price, 2)
            if not self.violation(labels):
                break
            price *= GROWTH
        return self._iterated(labels, self._limits, self._prohibitive, iterations)

    def founder(self, iterations: int) -> Ints:
        """From small communities of a random size, which leave room for any limits."""
        limits = self._limits
        largest = min(limits.max_size, len(self._group) // limits.min_count)
        start = self.capped(int(self._rng.integers(1, max(largest, 1) + 1)))
        return self.settled(start, self._low_price(), iterations)

    def offspring(self, population: int) -> Iterator[tuple[Rank, Ints]]:
        """Founders, and then children of what two members agree on, until the population stalls."""
        while True:
            members: dict[Rank, Ints] = {}
            for _ in range(population):
                labels = self.founder(3)
                members[rank := self.rank(labels)] = labels
                yield rank, labels
            failures = 0
            while failures < 4 * population and len(members) > 1:
                listed = list(members.values())
                one, other = (listed[k] for k in self._rng.integers(len(listed), size=2))
                pieces = common_pieces(self._edges, one, other)[0]
                labels = self.settled(pieces, self._low_price(), 3)
                rank = self.rank(labels)
                failures = 0 if rank < min(members) else failures + 1
                members[rank] = labels
                if len(members) > population:
                    del members[max(members)]
                yield rank, labels

    def _low_price(self) -> float:
        return self.unit * float(np.exp(self._rng.uniform(*np.log(LOW_PRICES))))

    def _iterated(
        self, labels: Ints, limits: CompiledLimits, price: float, iterations: int
    ) -> Ints:
        """Leiden iterations at this price, until one makes no move."""
        for _ in range(iterations):
            graphs = self._level, self._edges
            labels, moves = climb_at_price(*graphs, self._mass, labels, limits, price, self._chance)
            if not moves or self._deadline.expired():
                break
        return labels


@kernel
def climb_at_price(
    level: AggregateGraph,
    edges: AggregateGraph,
    mass: Ints,
    start: Ints,
    limits: CompiledLimits,
    price: float,
    chance: Chance,
) -> tuple[Ints, int]:
    """One Leiden iteration: the new labels, and the number of moves on all its levels."""
    labels, owner, moves = start.copy(), singletons(len(start)), 0
    while True:
        n = len(labels)
        order = visiting_order(n, chance.stream)
        moves += move_at_price(level, edges, mass, labels, order, limits, price, chance.stream)
        if renumber(labels) == n:
            return compose(labels, owner), moves
        parts = refine(level, labels, order, chance.theta, chance.stream)
        if limits.connected:
            parts = common_pieces(edges, parts, parts)[0]
        if renumber(parts) == n:  # a limit holds these communities together, and no gain
            parts = labels
        count = renumber(parts)
        level = aggregate(level, parts, count)
        edges = aggregate(edges, parts, count) if limits.connected else level
        mass = community_sizes(mass, parts)[:count]
        labels, owner = group_labels(labels, parts, count), compose(parts, owner)


def _limits(constraints: Constraints, nodes: int, gains_need_links: bool) -> CompiledLimits:
    least, most = constraints.min_size or 1, min(constraints.max_size or nodes, nodes)
    counts = constraints.min_communities or 1, constraints.max_communities or nodes
    weight = least + (most if constraints.max_size and constraints.max_communities else 0)
    distant = least > 1 or counts[1] < nodes or not gains_need_links
    return CompiledLimits(least, most, *counts, weight, constraints.connected, distant)


def _with_links(level: AggregateGraph, links: sparse.csr_array) -> AggregateGraph:
    start, neighbour, weight, _ = as_rows(links, level.margin)
    return level._replace(start=start, neighbour=neighbour, weight=weight)


def _joined_by_paths(constraints: Constraints, edges: sparse.csr_array) -> Constraints:
    """With a shortest path between the two vertices of each must-link, which then is connected."""
    steps = []
    for u, v in constraints.together:
        previous = breadth_first_order(edges, u, directed=False)[1]
        while previous[v] >= 0:
            steps.append((v, v := int(previous[v])))
    return replace(constraints, together=(*constraints.together, *steps))

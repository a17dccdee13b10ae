"""The graphs that a method is checked on. Each family is awkward in one way only."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.linalg import block_diag
from scipy.sparse.csgraph import shortest_path

from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.validation.counterexamples.populations import atlas
from workbench.validation.counterexamples.shrinking import Evidence, shrinking
from workbench.validation.counterexamples.small_graphs import (
    as_graph,
    from_graph6,
    is_connected,
    random_connected,
    reordered,
)

NAMES = ("b", "a", "10", "9", "New York", "=1+1", "Zoë", "x,y", "0", "None")


class Sample(NamedTuple):
    """A matrix, in which a loop has twice its weight, and the names of its vertices."""

    matrix: Floats
    names: Sequence[Hashable] | None = None
    directed: bool = False
    two_mode: bool = False

    @property
    def graph(self) -> Graph:
        """Without names, the vertices are 0, 1, 2, ..."""
        sides = self._sides() if self.two_mode else None
        return replace(as_graph(self.matrix, self.names), directed=self.directed, sides=sides)

    @property
    def size(self) -> tuple[int, int]:
        """What makes one smaller than another."""
        return len(self.matrix), int(np.count_nonzero(self.matrix))

    @property
    def oddities(self) -> tuple[bool, ...]:
        """Whether it has isolated vertices, other components, loops, weights and signs."""
        links = abs(self.matrix) + abs(self.matrix.T)
        linked = np.flatnonzero(links.any(axis=0))
        return (
            len(linked) < len(links),
            not is_connected(reordered(links, linked)),
            bool(links.trace()),
            bool((abs(self._weights) != 1).any()),
            bool((self._weights < 0).any()),
        )

    @property
    def moderate(self) -> bool:
        """Whether no weight is so far from 1 that a tolerance would depend on its unit."""
        return bool((abs(np.log10(abs(self._weights))) < 1).all())

    def fits(self, objective: Objective) -> bool:
        """Whether the objective is defined on it."""
        if objective.sides and self.matrix[(sides := self._sides())[:, None] == sides].any():
            return False
        return (
            (objective.arcs or not self.directed)
            and (objective.negative or self._weights.min() > 0)
            and (objective.weights or bool((self._weights == 1).all()))
        )

    def shrunk(
        self, objective: Objective, test: Callable[["Sample"], Evidence | None]
    ) -> Iterator[Evidence]:
        """What `test` has against ever smaller graphs, which stay awkward in the same way."""

        def judge(matrix: Floats, vertices: Ints) -> Evidence | None:
            names = self.names and [self.names[v] for v in vertices]
            smaller = self._replace(matrix=matrix, names=names)
            alike = smaller.oddities == self.oddities and smaller.fits(objective)
            return test(smaller) if alike else None

        return shrinking(self.matrix, judge, np.random.default_rng(0), self.directed)

    @property
    def _weights(self) -> Floats:
        return (self.matrix - np.diag(self.matrix.diagonal()) / 2)[self.matrix != 0]

    def _sides(self) -> Flags:
        """By the distance from the first vertex of each component."""
        distance = shortest_path(self.matrix != 0, directed=False, unweighted=True)
        return distance[np.arange(len(distance)), np.isfinite(distance).argmax(axis=1)] % 2 == 1


def fitting(samples: Iterable[Sample], objective: Objective) -> list[Sample]:
    """Those on which the objective is defined, with their sides if it needs any."""
    sides = objective.sides
    return [each._replace(two_mode=sides) for each in samples if each.fits(objective)]


def plain() -> Iterator[Sample]:
    """Every connected graph of up to 6 vertices, and random ones of up to 14."""
    yield from (Sample(from_graph6(code)) for size in range(2, 7) for code in atlas(size))
    rng = np.random.default_rng(0)
    yield from (Sample(random_connected(size, rng)) for size in range(7, 15) for _ in range(4))


def components() -> Iterator[Sample]:
    """Two components, and three whose vertices are interleaved."""
    bases, rng = _bases(), np.random.default_rng(0)
    yield from (Sample(block_diag(base, other)) for base in bases for other in bases[:3])
    three = block_diag(bases[0], bases[2], bases[4])
    yield Sample(reordered(three, rng.permutation(len(three))))


def isolated_vertices() -> Iterator[Sample]:
    """Last, first, and several."""
    for base in _bases():
        yield from (Sample(np.pad(base, padding)) for padding in ((0, 1), (1, 0), (1, 2)))


def loops() -> Iterator[Sample]:
    """On the first vertex, on the last, and on all."""
    for base in _bases():
        alone = np.eye(len(base))
        for looped in alone[0], alone[-1], alone.sum(axis=0):
            yield Sample(base + 2 * np.diag(looped))


def weights() -> Iterator[Sample]:
    """Whole, fractional, all tiny, all huge, and far apart."""
    rng = np.random.default_rng(0)
    for base in _bases():
        whole = rng.integers(1, 6, base.shape)
        for drawn in whole, whole / 8, whole * 1e-9, whole * 1e9, 10.0 ** (whole - 3):
            upper = np.triu(base * drawn)
            yield Sample(upper + upper.T)


def text_names() -> Iterator[Sample]:
    """Text, some of it like numbers; and numbers that are not positions."""
    for base in _bases():
        yield Sample(base, NAMES[: len(base)])
        yield Sample(base, tuple(range(10 * len(base), 0, -10)))


def complete_graphs() -> Iterator[Sample]:
    """No split of these gains."""
    return (_of(nx.complete_graph(size)) for size in range(3, 11))


def ties() -> Iterator[Sample]:
    """Symmetric graphs, on which many steps are equally good."""
    yield from (_of(nx.cycle_graph(size)) for size in (4, 6, 7, 9, 12, 14))
    yield from map(_of, (nx.star_graph(6), nx.hypercube_graph(3), nx.grid_2d_graph(3, 3)))
    yield from map(_of, (nx.complete_bipartite_graph(4, 4), nx.petersen_graph()))
    yield _of(nx.ring_of_cliques(4, 3))


def many_communities() -> Iterator[Sample]:
    """Up to six separate edges, on which a limit to the number of communities shows."""
    return (Sample(block_diag(*[_bases()[0]] * count)) for count in range(3, 7))


def large_communities() -> Iterator[Sample]:
    """At resolution 1, their optima have a long path, a ring, a large star, or adjacent hubs.

    A clique holds most of the weight, so that no split of the thin part beside it gains.
    """
    ring = nx.lollipop_graph(6, 6)
    ring.add_edge(6, 11)
    yield from map(_of, (nx.lollipop_graph(5, 5), nx.lollipop_graph(7, 7), ring))
    yield from map(_of, (nx.star_graph(11), nx.complete_multipartite_graph(1, 1, 6)))


def with_heavy_edge(sample: Sample) -> Sample:
    """With a tail of two edges, of which the last has three times the weight of all the graph.

    For modularity, that acts on the graph like a quarter of the resolution.
    """
    n, tail = len(sample.matrix), np.zeros((len(sample.matrix) + 2,) * 2)
    tail[n - 1, n], tail[n, n + 1] = 1, 3 * sample.matrix.sum() / 2
    return sample._replace(matrix=np.pad(sample.matrix, (0, 2)) + tail + tail.T)


def arcs() -> Iterator[Sample]:
    """One way, so that there are sources and sinks, and at random."""
    rng = np.random.default_rng(0)
    for base in (*_bases(), *(random_connected(size, rng) for size in (4, 5, 5, 6, 6, 7))):
        forward = np.triu(rng.random(base.shape) < 0.5)
        turned = base * (forward | np.tril(~forward.T) | (rng.random(base.shape) < 0.2))
        yield from (Sample(matrix, directed=True) for matrix in (np.triu(base), turned))


def negative_weights() -> Iterator[Sample]:
    """Some, with and without sizes, and all."""
    rng = np.random.default_rng(0)
    for base in (*_bases(), *(random_connected(size, rng) for size in (4, 5, 5, 6, 6, 7))):
        signs = rng.choice([-1, 1], base.shape)
        for drawn in signs, signs * rng.integers(1, 6, base.shape), -1:
            if (upper := np.triu(base * drawn)).min() < 0:
                yield Sample(upper + upper.T)


def larger_ties() -> Iterator[Sample]:
    """With so many equally good answers that a stray random number shows."""
    yield from map(_of, (nx.cycle_graph(31), nx.grid_2d_graph(6, 7)))


def rugged() -> Iterator[Sample]:
    """So hard that even a strong method's answer depends on its seed; also two-mode and signed."""
    plain = _of(nx.random_regular_graph(5, 150, seed=0))
    signs = np.triu(np.random.default_rng(0).choice([-1, 1], plain.matrix.shape))
    yield plain
    yield _of(nx.bipartite.random_graph(75, 75, 0.07, seed=0))
    yield Sample(plain.matrix * (signs + signs.T))


def decided_by_weight() -> Iterator[Sample]:
    """Each graph with heavy edges in one place and then another, so no one answer suits both."""
    for network, size in (nx.cycle_graph(4), 2), (nx.cycle_graph(9), 3), (nx.complete_graph(8), 4):
        matrix = _of(network).matrix
        for shift in (0, 1):
            group = np.roll(np.arange(len(matrix)) // size, shift)
            yield Sample(matrix * np.where(group[:, None] == group, 10, 1))


FAMILIES: dict[str, Callable[[], Iterator[Sample]]] = {
    "plain-graphs": plain,
    "components": components,
    "isolated-vertices": isolated_vertices,
    "loops": loops,
    "weights": weights,
    "text-names": text_names,
    "complete-graphs": complete_graphs,
    "ties": ties,
    "arcs": arcs,
    "negative-weights": negative_weights,
}


def _bases() -> list[Floats]:
    networks = [nx.path_graph(2), nx.path_graph(3), nx.complete_graph(3), nx.star_graph(3)]
    networks += [nx.barbell_graph(3, 0), nx.ring_of_cliques(3, 3)]
    return [_of(network).matrix for network in networks]


def _of(network: nx.Graph) -> Sample:
    return Sample(nx.to_numpy_array(network, sorted(network)))

"""Objectives that are no sum over pairs: sums over communities, and any function of a partition.

For a community of s vertices with the cut c and the degree d, and with C = Σ c:

    density        max  Σ (d − 2c)/s                          Li et al., Phys. Rev. E 77, 036109
    map-equation   min  h(C) + Σ [h(c + d) − 2·h(c)]          Rosvall and Bergstrom,
                             − Σ_v h(k_v)                     PNAS 105, 1118

where h(x) = (x/t)·log₂(x/t), and t is the sum of the degrees k_v. In the map equation a loop counts
once in its vertex's degree, as it does in Infomap. Everywhere else it counts twice.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import ROUNDING, Objective
from workbench.instances.objectives.precision import TOLERANCE, Precision
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class PartitionObjective(ABC):
    """Any objective on one graph. It sizes its tolerances as a `PairObjective` does.

    Attributes:
        at_least: A value of interest, below whose size `magnitude` does not go.
    """

    graph: Graph
    at_least: float = field(default=0.0, kw_only=True)

    @abstractmethod
    def terms(self, partition: Partition) -> Floats:
        """The numbers that add up to the partition's merit."""

    def merit(self, partition: Partition) -> float:
        """For a search: `score` without its checks."""
        return math.fsum(self.terms(partition))

    def score(self, partition: Partition) -> float:
        """The partition's merit. Every value that is shown comes from here."""
        if (labels := len(partition.labels)) != self.nodes:
            raise InputError(f"the partition has {labels} labels for {self.nodes} vertices")
        return self.merit(partition)

    @property
    def nodes(self) -> int:
        """The number of vertices."""
        return self.graph.nodes

    def trivial_bound(self) -> float:
        """A merit that no partition exceeds, known without a search."""
        return math.inf

    def sample_terms(self) -> Iterator[Floats]:
        """Those of a few fixed partitions. Constraints may rule out any for which it fails."""
        rng, n = np.random.default_rng(0), self.nodes
        for labels in np.arange(n), *(rng.integers(count, size=n) for count in (1, 2, 3, 5)):
            with suppress(InputError):
                yield self.terms(Partition(labels))

    @cached_property
    def magnitude(self) -> float:
        """The size of a typical partition's terms. A cap keeps a huge penalty from setting it."""
        sizes = [size for terms in self.sample_terms() if (size := np.abs(terms).sum())]
        cap = max(self.nodes, self.graph.skeleton.adjacency.sum())
        return float(max(min(np.median(sizes or [1.0]), cap), self.at_least))

    @property
    def precision(self) -> Precision:
        """No step between its values is known."""
        return Precision(TOLERANCE * self.magnitude, exact=False)

    def near(self, value: float) -> Self:
        """The same, with the sizes that suit partitions of this value."""
        return self if abs(value) <= self.magnitude else replace(self, at_least=abs(value))

    def indifferent(self) -> Flags:
        """No vertex is known to be in no term."""
        return np.zeros(self.nodes, dtype=np.bool_)


@dataclass(frozen=True, eq=False, repr=False)
class CommunityObjective(PartitionObjective):
    """Σ term(size, inside, degree) over the communities, plus a function of their total cut."""

    @abstractmethod
    def term(self, size: Ints, inside: Floats, degree: Floats) -> Floats:
        """The merit of each community. Its cut is `degree − 2·inside`."""

    def shared(self, cut: Floats) -> Floats:
        """The rest of the merit, for each sum of the communities' cuts. It is concave."""
        return np.zeros_like(cut)

    @cached_property
    def links(self) -> sparse.csr_array:
        """The weights, whose row sums are the degrees."""
        return self.graph.adjacency

    @cached_property
    def total(self) -> float:
        """The sum of the degrees."""
        return math.fsum(self.links.data)

    @cached_property
    def exact_parts(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """`links` as a coarse and a fine part, in each of which every sum is exact.

        A community's figures then do not depend on the order of the additions. So a cut of 0 is
        exactly 0, and a function with a threshold gives a search what it gives the scorer.
        """
        weights, parts = self.links.data, []
        for _ in range(2):
            size = np.abs(weights).sum()
            step = max(math.ldexp(1.0, math.frexp(size)[1] - 51), math.ulp(0.0))
            parts.append(part := self.links.copy())
            part.data = np.ceil(weights / step) * step
            weights = weights - part.data
        return parts[0], parts[1]

    def terms(self, partition: Partition) -> Floats:
        labels, count, links = partition.labels, partition.count, self.links
        tails = labels.repeat(np.diff(links.indptr))
        within, (inside, degree) = tails == labels[links.indices], np.zeros((2, count))
        for part in self.exact_parts:
            inside += np.bincount(tails, part.data * within, count) / 2
            degree += np.bincount(tails, part.data, count)
        cut = np.array([math.fsum(degree - 2 * inside)])
        return np.append(self.term(partition.sizes(), inside, degree), self.shared(cut))


class Density(CommunityObjective):
    """Modularity density."""

    def term(self, size: Ints, inside: Floats, degree: Floats) -> Floats:
        return (4 * inside - degree) / size

    def trivial_bound(self) -> float:
        """A vertex has at most s links in a community of s, so it adds at most its heaviest."""
        return float(self.links.max(axis=1).sum())


class MapEquation(CommunityObjective):
    """The code length of a random walk with two levels, in bits, with its sign turned."""

    @cached_property
    def links(self) -> sparse.csr_array:
        adjacency = self.graph.adjacency
        return sparse.csr_array(adjacency - sparse.diags_array(adjacency.diagonal() / 2))

    def h(self, weight: Floats) -> Floats:
        """p·log₂(p), for the share p that this weight has of the sum of the degrees."""
        share = weight / self.total
        return xlogy(share, share) / math.log(2)

    def slope(self, weight: Floats) -> Floats:
        """The derivative of h."""
        return np.log2(math.e * weight / self.total) / self.total

    def term(self, size: Ints, inside: Floats, degree: Floats) -> Floats:
        cut = degree - 2 * inside
        return 2 * self.h(cut) - self.h(cut + degree)

    def shared(self, cut: Floats) -> Floats:
        return self._of_vertices - self.h(cut)

    def trivial_bound(self) -> float:
        """No code is shorter than the entropy rate of the walk."""
        return math.fsum(self.h(self.links.data)) - self._of_vertices

    @cached_property
    def _of_vertices(self) -> float:
        return math.fsum(self.h(self.links.sum(axis=1)))


@dataclass(frozen=True, kw_only=True)
class OfPartition(Objective):
    """Any function of the whole partition.

    Attributes:
        formula: From a graph and a resolution to the objective on that graph.
    """

    kind = "partition"

    formula: Callable[[Graph, float], PartitionObjective] = field(repr=False)

    def on(self, graph: Graph) -> PartitionObjective:
        return self.formula(graph, self.resolution)

    def rounding(self, graph: Graph) -> float:
        return ROUNDING * self.on(graph).magnitude


@dataclass(frozen=True, kw_only=True)
class SumOverCommunities(OfPartition):
    """One whose `formula` gives a `CommunityObjective`."""

    kind = "communities"


def density(graph: Graph, _resolution: float) -> Density:
    """Its value is in the weights' unit."""
    return Density(graph)


def map_equation(graph: Graph, _resolution: float) -> MapEquation:
    """It is no sum over the components, since they share the index codebook."""
    return MapEquation(graph)

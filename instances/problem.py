"""What every method is asked: a graph, an objective, and the partitions that are allowed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import MODULARITY
from workbench.instances.objectives.communities import PartitionObjective
from workbench.instances.objectives.objective import Objective, Scorer
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints

Measure = PairObjective | PartitionObjective


@dataclass(frozen=True, eq=False)
class Problem:
    """Find the partition of the graph that has the best value and keeps to the constraints."""

    graph: Graph
    objective: Objective = MODULARITY
    constraints: Constraints = UNCONSTRAINED

    def __post_init__(self) -> None:
        self.objective.check_graph(self.graph)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Problem, (self.graph, self.objective, self.constraints)  # without what is cached

    @cached_property
    def fingerprint(self) -> tuple[object, ...]:
        """All that decides its answer, as plain values. The keys of stored runs begin with it."""
        graph, objective = self.graph, self.objective
        constraints = [self.constraints.identity(graph.nodes)] if self.constraints else []
        own = [self.digest] if objective.own else []
        return graph.fingerprint, objective.name, objective.identity, *own, *constraints

    @cached_property
    def digest(self) -> str:
        """For a user's objective, a hash of its code and its inputs; otherwise empty."""
        own = self.objective.own
        return own.digest(self.graph, self.objective.resolution) if own else ""

    @cached_property
    def scorer(self) -> Scorer:
        """The objective on the graph. Every value that is reported comes from here."""
        return self.objective.on(self.graph)

    @property
    def pairs(self) -> PairObjective:
        """The scorer, for a method that takes only sums over pairs."""
        assert isinstance(self.scorer, PairObjective)
        return self.scorer

    @property
    def measure(self) -> Measure:
        """The scorer, where its size and its precision matter. Any but a cut's has them."""
        assert isinstance(self.scorer, Measure)
        return self.scorer

    def scorer_among(self, vertices: Ints) -> Scorer:
        """That of `among`. A user's function is not asked again, for vertices in another order."""
        if self.objective.own and isinstance(self.scorer, PairObjective):
            return self.scorer.restricted(vertices)
        return self.among(vertices).scorer

    def value(self, partition: Partition) -> float:
        """The partition's value under the objective."""
        return self.objective.merit(self.scorer.score(partition))

    @cached_property
    def rounding(self) -> float:
        """Two values that are closer than this are the same value."""
        return self.objective.rounding(self.graph)

    @cached_property
    def connections(self) -> Graph:
        """The graph that the constraints speak of. Between layers it may have more edges."""
        return self.objective.connections(self.graph) if self.constraints.connected else self.graph

    def impossible(self) -> str | None:
        """Why no partition keeps to the constraints, where counting shows it."""
        return self.constraints.impossible(self.connections) if self.constraints else None

    def fault(self, partition: Partition) -> str | None:
        """Why this partition is no answer, as in "has 3 parts, not 2"; None if it is one."""
        return self.objective.fault(partition) or self.constraints.fault(
            self.connections, partition
        )

    def checked(self, partition: Partition) -> Partition:
        """The partition, unless it is no answer."""
        if fault := self.fault(partition):
            raise InputError(f"{self.graph.title}: the partition {fault}")
        return partition

    def among(self, vertices: Ints) -> "Problem":
        """The problem on the subgraph of these vertices, which holds all the edges."""
        if (graph := self.graph.subgraph(vertices)) is self.graph:
            return self
        return Problem(graph, self.objective, self.constraints.among(vertices))

    @cached_property
    def core_vertices(self) -> Ints:
        """Those that an exact method must place: they are in a term of the sum, or in a constraint.

        The prover needs the last of them to be in a term.
        """
        counted = np.flatnonzero(~self.measure.indifferent())
        if not len(counted):  # the weights cancel, so that every partition is optimal
            counted = np.arange(self.graph.nodes)
        limits, others = self.constraints, self.constraints.named()
        if limits.connected:  # a vertex whose weights cancel can still connect others
            others = np.union1d(others, self.graph.linked_vertices())
        crowded = limits.max_communities and (limits.max_size or limits.connected)
        if crowded or max(limits.min_size or 1, limits.min_communities or 1) > 1:
            others = np.arange(self.graph.nodes)
        return np.concatenate((np.setdiff1d(others, counted), counted))

    @cached_property
    def core_constraints(self) -> Constraints:
        """The constraints on `core_vertices`."""
        return self.constraints.among(self.core_vertices)

    @cached_property
    def core_edges(self) -> sparse.csr_array | None:
        """Symmetric flags for the edges among them, if communities must be connected."""
        if not self.constraints.connected:
            return None
        edges = self.connections.adjacency[self.core_vertices][:, self.core_vertices] != 0
        return sparse.csr_array(edges + edges.T)

    @cached_property
    def core(self) -> PairObjective:
        """The sum over the pairs of `core_vertices`, which has the same optimum."""
        if self.objective.is_modularity:  # some methods need the subgraph itself
            return self.among(self.core_vertices).pairs
        return replace(self.pairs.restricted(self.core_vertices), constant=self.pairs.constant)

    def from_core(self, partition: Partition) -> Partition:
        """On the whole graph. The other vertices stay alone, for as long as any cap allows."""
        vertices, nodes = self.core_vertices, self.graph.nodes
        if not (cap := self.constraints.max_communities):
            return partition.lifted(vertices, nodes)
        labels = np.full(nodes, -1)
        labels[vertices] = partition.labels
        labels[labels < 0] = np.minimum(partition.count + np.arange(nodes - len(vertices)), cap - 1)
        return Partition(labels)

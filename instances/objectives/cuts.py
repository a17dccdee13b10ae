"""What a cut method is asked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints


@dataclass(frozen=True)
class CutProblem:
    """Divide the graph into parts, none of them empty.

    Attributes:
        capacity: The most vertices in each part of a balanced partition. Prescribed sizes are
            capacities that add up to n. Of the objectives, only the edge cut demands balance.
    """

    graph: Graph
    objective: Objective
    capacity: Ints

    @classmethod
    def of(
        cls, graph: Graph, objective: Objective, sizes: Sequence[int] | None = None
    ) -> "CutProblem":
        """The problem, or an error if no partition is of the kind asked for."""
        objective.check_graph(graph)
        n, parts = graph.nodes, objective.parts or 1
        if sizes is None:
            largest = replace(objective, name="edge-cut").largest_part(n)
            return cls(graph, objective, np.full(parts, min(largest, n - parts + 1)))
        if objective.name != "edge-cut":
            raise InputError(f"sizes can be given only for the edge cut, not for {objective.name}")
        if not all(isinstance(size, Integral) and size >= 1 for size in sizes):
            raise InputError(f"each size must be a whole number of at least 1, not {list(sizes)}")
        if len(sizes) != parts:
            raise InputError(f"{parts} parts need {parts} sizes, not {len(sizes)}")
        if sum(sizes) != n:
            raise InputError(f"{graph.title}: the sizes add up to {sum(sizes)}, not {n} vertices")
        return cls(graph, objective, np.array(sizes, dtype=np.int64))

    @property
    def parts(self) -> int:
        """The number of parts."""
        return len(self.capacity)

    @property
    def limits(self) -> Ints:
        """The most vertices that the objective allows in each part."""
        if self.objective.name == "edge-cut":
            return self.capacity
        return np.full(self.parts, self.graph.nodes - self.parts + 1)

    @property
    def unit(self) -> float:
        """What a weight of 1 in `graph.rows` is in the graph's own unit."""
        return float(self.graph.adjacency.data[0] / self.graph.rows.weight[0])

    def score(self, partition: Partition) -> float:
        """The objective's value."""
        return self.objective.score(self.graph, partition)

    def allows(self, partition: Partition) -> bool:
        """Whether the number of parts and their sizes are as asked."""
        sizes = np.sort(partition.sizes())
        return len(sizes) == self.parts and bool((sizes <= np.sort(self.limits)).all())

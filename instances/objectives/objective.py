"""What is optimised, over which partitions, and in which direction."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from workbench.instances.errors import InputError, check_choice
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import OBJECTIVES, Definition
from workbench.instances.objectives.cut_scores import CUT_SCORES, Parts
from workbench.instances.objectives.modularity import check_resolution
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition

ROUNDING = 1e-12
"""Two values of Q closer than this are the same value."""


@dataclass(frozen=True)
class Objective:
    """A pair objective at a resolution, or a cut objective over partitions into `parts` parts.

    `imbalance` restricts the edge cut alone: see `largest_part`.
    """

    name: str = "modularity"
    resolution: float = 1.0
    parts: int | None = None
    imbalance: float = 0.03

    def __post_init__(self) -> None:
        check_choice("objective", self.name, OBJECTIVES)
        check_resolution(self.resolution)
        if self.resolution != 1 and not self.definition.resolution:
            raise InputError(f"{self.name} has no resolution")
        if not (isinstance(self.imbalance, Real) and 0 <= self.imbalance < math.inf):
            raise InputError(f"the imbalance must be at least 0, not {self.imbalance!r}")
        if not self.is_cut:
            if self.parts is not None:
                raise InputError(
                    f"parts can be given only for a cut objective, not for {self.name}"
                )
        elif not (isinstance(self.parts, Integral) and self.parts >= 2):
            raise InputError(f"parts must be a whole number of at least 2, not {self.parts!r}")

    @property
    def definition(self) -> Definition:
        """Its entry in the catalog."""
        return OBJECTIVES[self.name]

    @property
    def is_q(self) -> bool:
        """Whether this is a modularity of any kind, so that its value is a result's `q`."""
        return self.definition.symbol == "Q"

    @property
    def is_modularity(self) -> bool:
        """Whether this is Newman and Girvan's Q, for undirected graphs."""
        return self.name == "modularity"

    @property
    def is_cut(self) -> bool:
        """Whether this is a cut objective, and not a sum over pairs."""
        return self.definition.pairs is None

    @property
    def symbol(self) -> str:
        """What a table calls its value."""
        return self.definition.symbol

    def merit(self, value: float) -> float:
        """The value, with its sign turned where that makes more always better."""
        return value if self.definition.maximised else -value

    def score(self, graph: Graph, partition: Partition) -> float:
        """The partition's value."""
        if self.is_cut:
            return CUT_SCORES[self.name](Parts.of(graph, partition))
        return self.merit(self.on(graph).score(partition)) + 0.0  # never −0

    def on(self, graph: Graph) -> PairObjective:
        """A pair objective as methods take it: always maximised, so its score is the `merit`."""
        self.check_graph(graph)
        make = self.definition.pairs
        assert make is not None
        return make(graph, self.resolution)

    def rounding(self, graph: Graph) -> float:
        """Two values on this graph that are closer than this are the same value."""
        if self.definition.unitless:
            return ROUNDING
        if self.is_cut:
            return ROUNDING * float(graph.adjacency.data.sum())
        pairs = self.on(graph)
        return min(ROUNDING * pairs.magnitude, pairs.precision.margin / 4)

    def largest_part(self, nodes: int) -> int:
        """The most vertices in a part: (1 + imbalance) times the mean, if that can be met."""
        if self.name != "edge-cut" or self.parts is None:
            return nodes
        return max(-(-nodes // self.parts), int((1 + self.imbalance) * nodes / self.parts + 1e-9))

    def check_graph(self, graph: Graph) -> None:
        """Refuse a graph on which it is not defined, and name an objective that is."""
        if misfit := self._misfit(graph):
            raise InputError(f"{graph.title}: {misfit}")
        if self.parts is not None and self.parts > graph.nodes:
            raise InputError(
                f"{graph.title}: {graph.nodes} vertices cannot be divided into {self.parts} parts"
            )

    def _misfit(self, graph: Graph) -> str | None:
        takes, name = self.definition, self.name
        if graph.signed and not takes.negative:
            return f"{name} takes no negative weights; choose the objective signed or frustration"
        if graph.directed and not takes.arcs:
            fitting = "signed" if graph.signed else "directed"
            return f"{name} takes no arcs; choose the objective {fitting}, or symmetrize the graph"
        if takes.sides and graph.sides is None:
            return f"{name} needs a two-mode graph; read it with that objective"
        if not takes.weights and graph.weighted:
            return f"{name} takes no weights; read it unweighted, or choose clique-partitioning"
        return None

    def check_partition(self, partition: Partition) -> None:
        """Refuse a partition that is not of the kind asked for."""
        if self.parts not in (None, partition.count):
            raise InputError(f"the partition has {partition.count} parts, not {self.parts}")
        largest, allowed = partition.sizes().max(), self.largest_part(len(partition.labels))
        if largest > allowed:
            raise InputError(f"a part has {largest} vertices; the imbalance allows {allowed}")


def pair_objective(name: str, resolution: float = 1.0) -> Objective:
    """The objective of this name, where a cut objective will not do."""
    check_choice("objective", name, OBJECTIVES)
    if OBJECTIVES[name].pairs is None:
        raise InputError(f"{name} is a cut objective; `cut` and `compare` take those")
    return Objective(name, resolution)

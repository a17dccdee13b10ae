"""What is optimised: a definition with its parameters, before it meets a graph."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formatting import amount_text, q_text
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import check_resolution
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints

ROUNDING = 1e-12
"""Two values of Q closer than this are the same value."""


class Scorer(Protocol):
    """An objective on one graph, in the form that the methods of its kind take."""

    def score(self, partition: Partition) -> float:
        """The partition's merit: its value, with the sign turned if the objective is minimised."""


class OwnCode(Protocol):
    """What stands for the function of a user's objective."""

    @property
    def checksum(self) -> str:
        """That of its code."""

    @property
    def portable(self) -> bool:
        """Whether it can be sent to a worker."""

    def digest(self, graph: Graph, resolution: float) -> str:
        """Covers all that is known to decide its values on this graph."""


@dataclass(frozen=True, kw_only=True)
class Objective(ABC):
    """A function of a graph and a partition. Each kind is a subclass, and has its own methods.

    Attributes:
        symbol: What a table calls its value. It is Q for each kind of modularity.
        unitless: Whether its value is free of the weights' unit.
        linear: Whether each edge adds its own weight to the value, and the weights do nothing else.
        arcs: Whether it takes a directed graph; `negative` and `weights` are alike.
        sides: Whether it needs a two-mode graph.
        citations: Its keys in `report/references.bib`.
        own: Its code, if it is a user's. Nothing is then assumed of how it depends on the graph.
    """

    kind: ClassVar[str]
    layered: ClassVar[bool] = False
    nouns: ClassVar[tuple[str, str]] = "community", "communities"

    name: str
    symbol: str = "value"
    maximised: bool = True
    unitless: bool = False
    linear: bool = False
    has_resolution: bool = True
    resolution: float = 1.0
    arcs: bool = False
    negative: bool = False
    weights: bool = True
    sides: bool = False
    citations: tuple[str, ...] = ()
    own: OwnCode | None = None

    def __post_init__(self) -> None:
        check_resolution(self.resolution)
        if self.resolution != 1 and not self.has_resolution:
            raise InputError(f"{self.name} has no resolution")

    @abstractmethod
    def on(self, graph: Graph) -> Scorer:
        """Itself on a graph that `check_graph` accepts."""

    @abstractmethod
    def rounding(self, graph: Graph) -> float:
        """Two values on this graph that are closer than this are the same value."""

    @property
    def parameters(self) -> dict[str, Any]:
        """By the names under which a user gives them, and a user's method may ask for them."""
        return {"resolution": self.resolution}

    @property
    def identity(self) -> tuple[object, ...]:
        """What tells it from the others of its name. Floats, so that 1 and 1.0 are the same."""
        return float(self.resolution), None

    @property
    def setting(self) -> str:
        """In words, any parameters that a value means nothing without, the resolution aside."""
        return ""

    @property
    def limits_sizes(self) -> bool:
        """Whether it is defined only for partitions whose communities have certain sizes."""
        return False

    @property
    def is_q(self) -> bool:
        """Whether this is a modularity of any kind, so that its value is a result's `q`."""
        return self.symbol == "Q"

    @property
    def is_modularity(self) -> bool:
        """Whether this is Newman and Girvan's Q, for undirected graphs."""
        return self.name == "modularity"

    @property
    def value_name(self) -> str:
        """What its value is called where the kind of modularity is not yet clear: signed Q."""
        return f"{self.name} Q" if self.is_q and not self.is_modularity else self.symbol

    @property
    def portable(self) -> bool:
        """Whether it can be sent to a worker."""
        return self.own is None or self.own.portable

    def text(self, value: float) -> str:
        """One of its values, as a report prints it."""
        return q_text(value) if self.is_q else amount_text(value)

    def merit(self, value: float) -> float:
        """From a value to a merit or back: the sign is turned if less is better."""
        return (value if self.maximised else -value) + 0.0  # never −0

    def score(self, graph: Graph, partition: Partition) -> float:
        """The partition's value."""
        self.check_graph(graph)
        return self.merit(self.on(graph).score(partition))

    def vertices_to_place(self, graph: Graph) -> Ints:
        """Those that a heuristic is given. It is best for each of the others to be alone."""
        return np.arange(graph.nodes)

    def connections(self, graph: Graph) -> Graph:
        """The graph by whose edges a community is connected."""
        return graph

    def fault(self, partition: Partition) -> str | None:
        """Why it is not defined for this partition, if it is not."""
        return None

    def check_graph(self, graph: Graph) -> None:
        """Refuse a graph on which it is not defined, and name an objective that is."""
        if misfit := self.misfit(graph):
            raise InputError(f"{graph.title}: {misfit}")

    def misfit(self, graph: Graph) -> str | None:
        """Why it is not defined on this graph, if it is not."""
        name = self.name
        if self.own and (graph.signed > self.negative or graph.directed > self.arcs):
            return f"{name} takes arcs only with directed=True, and signs only with signed=True"
        if graph.layers is not None and not self.layered:
            return f"{name} takes no layers; choose the objective multilayer"
        if graph.layers is None and self.layered:
            return f"{name} needs a graph with layers, and this one has none"
        if graph.signed and not self.negative:
            return f"{name} takes no negative weights; choose the objective signed or frustration"
        if graph.directed and not self.arcs:
            fitting = "signed" if graph.signed else "directed"
            return f"{name} takes no arcs; choose the objective {fitting}, or symmetrize the graph"
        if self.sides and graph.sides is None:
            return f"{name} needs a two-mode graph; read it with that objective"
        if not self.weights and graph.weighted:
            return f"{name} takes no weights; read it unweighted, or choose clique-partitioning"
        return None


@dataclass(frozen=True, kw_only=True)
class SumOverPairs(Objective):
    """A weight for each pair of vertices, summed over the pairs that share a community.

    Attributes:
        formula: From a graph and a resolution to those weights, with signs turned if it is
            minimised.
    """

    kind = "pairs"

    formula: Callable[[Graph, float], PairObjective] = field(repr=False)

    def on(self, graph: Graph) -> PairObjective:
        return self.formula(graph, self.resolution)

    def rounding(self, graph: Graph) -> float:
        if self.unitless:
            return ROUNDING
        pairs = self.on(graph)
        return min(ROUNDING * pairs.magnitude, pairs.precision.margin / 4)

    def vertices_to_place(self, graph: Graph) -> Ints:
        return super().vertices_to_place(graph) if self.own else graph.linked_vertices()

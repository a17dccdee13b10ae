"""The cut objectives: functions of each part's size, cut and inner weight, for k parts.

A loop is never cut, and counts twice inside its part.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import ROUNDING, Objective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints


class Parts(NamedTuple):
    """For each part: its vertices, the weight that leaves it, and links(V_c, V_c)."""

    size: Ints
    cut: Floats
    links: Floats

    @classmethod
    def of(cls, graph: Graph, partition: Partition) -> "Parts":
        """The totals in the graph's own unit of weight."""
        matrix, labels = graph.adjacency, partition.labels
        tails = np.repeat(labels, np.diff(matrix.indptr))
        leaving = tails != labels[matrix.indices]
        cut = np.bincount(tails, matrix.data * leaving, partition.count)
        links = np.bincount(tails, matrix.data * ~leaving, partition.count)
        return cls(partition.sizes(), np.asarray(cut, float), np.asarray(links, float))


def edge_cut(parts: Parts) -> float:
    """The weight of the edges between parts."""
    return float(parts.cut.sum() / 2)


def ratio_cut(parts: Parts) -> float:
    """Σ cut(V_c)/|V_c|."""
    return float((parts.cut / parts.size).sum())


def normalized_cut(parts: Parts) -> float:
    """Σ cut(V_c)/vol(V_c). A part that nothing leaves adds 0, even if it has no volume."""
    return float(_escape(parts).sum())


def ratio_association(parts: Parts) -> float:
    """Σ links(V_c, V_c)/|V_c|."""
    return float((parts.links / parts.size).sum())


def conductance(parts: Parts) -> float:
    """The largest cut(V_c)/vol(V_c), which for two parts is cut/min(vol)."""
    return float(_escape(parts).max())


def _escape(parts: Parts) -> Floats:
    volume = parts.cut + parts.links
    return parts.cut / np.where(volume > 0, volume, 1)


@dataclass(frozen=True, kw_only=True)
class Cut(Objective):
    """An objective over the partitions into `parts` parts. Its resolution serves only a result's Q.

    Attributes:
        balanced: Whether it limits the sizes of the parts, by `imbalance` or by exact `sizes`.
        imbalance: The share by which a balanced part may exceed the mean size.
    """

    kind = "cut"
    nouns = "part", "parts"

    formula: Callable[[Parts], float] = field(repr=False)
    maximised: bool = False
    balanced: bool = False
    parts: int = 2
    imbalance: float = 0.03
    sizes: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (isinstance(self.imbalance, Real) and 0 <= self.imbalance < math.inf):
            raise InputError(f"the imbalance must be at least 0, not {self.imbalance!r}")
        if not (isinstance(self.parts, Integral) and self.parts >= 2):
            raise InputError(f"parts must be a whole number of at least 2, not {self.parts!r}")
        if (sizes := self.sizes) is None:
            return
        if not self.balanced:
            raise InputError(f"sizes can be given only for the edge cut, not for {self.name}")
        if not all(isinstance(size, Integral) and size >= 1 for size in sizes):
            raise InputError(f"each size must be a whole number of at least 1, not {list(sizes)}")
        if len(sizes) != self.parts:
            raise InputError(f"{self.parts} parts need {self.parts} sizes, not {len(sizes)}")

    def on(self, graph: Graph) -> "CutObjective":
        _ = graph.rows  # the methods compute on these, and no run is to be timed making them
        return CutObjective(graph, self)

    def rounding(self, graph: Graph) -> float:
        return ROUNDING * (1.0 if self.unitless else float(graph.adjacency.data.sum()))

    @property
    def parameters(self) -> dict[str, Any]:
        return {"parts": self.parts, "imbalance": self.imbalance}

    @property
    def identity(self) -> tuple[object, ...]:
        return float(self.resolution), (int(self.parts), float(self.imbalance), *(self.sizes or ()))

    @property
    def limits_sizes(self) -> bool:
        return self.balanced and (self.imbalance < 1 or self.sizes is not None)

    def capacity(self, nodes: int) -> Ints:
        """The most vertices in each balanced part: (1 + imbalance) times the mean, rounded down,
        unless the vertices would then not fit. Prescribed sizes are capacities that add up to n.
        """
        if self.sizes is not None:
            return np.array(self.sizes, dtype=np.int64)
        mean = nodes / self.parts
        largest = max(math.ceil(mean), int((1 + self.imbalance) * nodes / self.parts + 1e-9))
        return np.full(self.parts, min(largest, nodes - self.parts + 1))

    def limits(self, nodes: int) -> Ints:
        """The most vertices that it allows in each part."""
        return (
            self.capacity(nodes) if self.balanced else np.full(self.parts, nodes - self.parts + 1)
        )

    def fault(self, partition: Partition) -> str | None:
        if partition.count != self.parts:
            return f"has {partition.count} parts, not {self.parts}"
        sizes, limits = np.sort(partition.sizes()), np.sort(self.limits(len(partition.labels)))
        for size, limit in zip(sizes[::-1], limits[::-1], strict=True):
            if size > limit:
                return f"has a part of {size} vertices, where the balance allows {limit}"
        return None

    def misfit(self, graph: Graph) -> str | None:
        if self.parts > graph.nodes:
            return f"{graph.nodes} vertices cannot be divided into {self.parts} parts"
        if self.sizes is not None and sum(self.sizes) != graph.nodes:
            return f"the sizes add up to {sum(self.sizes)}, not {graph.nodes} vertices"
        return super().misfit(graph)


@dataclass(frozen=True, eq=False)
class CutObjective:
    """A cut objective on one graph: all that a cut method needs of it."""

    graph: Graph
    cut: Cut

    @property
    def parts(self) -> int:
        """The number of parts."""
        return int(self.cut.parts)

    @cached_property
    def capacity(self) -> Ints:
        """See `Cut.capacity`."""
        return self.cut.capacity(self.graph.nodes)

    @property
    def limits(self) -> Ints:
        """See `Cut.limits`."""
        return self.cut.limits(self.graph.nodes)

    @property
    def unit(self) -> float:
        """What a weight of 1 in `graph.rows` is in the graph's own unit."""
        return float(self.graph.adjacency.data[0] / self.graph.rows.weight[0])

    def value(self, partition: Partition) -> float:
        """The partition's value."""
        return self.cut.formula(Parts.of(self.graph, partition))

    def score(self, partition: Partition) -> float:
        """Its merit."""
        return self.cut.merit(self.value(partition))

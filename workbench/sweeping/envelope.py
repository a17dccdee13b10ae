"""Partitions as lines in the resolution, and the highest of them, all in exact fractions.

The coupling of layers may take the resolution's place. It is also in Q's divisor, but that is the
same for all partitions, so the lines are those of Q times `Envelope.divisor`.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.partition import Partition
from workbench.models.certificates.numbers import exact_edges, exact_resolution, weight_unit
from workbench.models.checker.layers import layered_formula
from workbench.models.checker.objectives import Formula, formula


class Line(NamedTuple):
    """The partition's value is `inside − γ·expected`."""

    inside: Fraction
    expected: Fraction
    partition: Partition

    def at(self, resolution: Fraction) -> Fraction:
        """The value."""
        return self.inside - resolution * self.expected


class Segment(NamedTuple):
    """A line, and where it is the highest."""

    low: Fraction
    high: Fraction
    line: Line


class Envelope:
    """The best of the partitions offered, from `low` to `high`."""

    def __init__(
        self, graph: Graph, objective: Objective, low: Fraction, high: Fraction, vary: str
    ) -> None:
        self._low, self._high, self._name, self._sides = low, high, objective.name, graph.sides
        self._layers, self._parameters, self._vary = graph.layers, objective.parameters, vary
        # A coupling is in the unit of the weights, so that unit counts.
        measured = replace(objective, unitless=False) if objective.layered else objective
        self._edges = exact_edges(graph, weight_unit(graph, measured))
        self._at_zero_and_one = self.formula_at(Fraction(0)), self.formula_at(Fraction(1))
        self._growth = Fraction(0)
        if graph.layers is not None and vary == "coupling":
            couplings = graph.layers.coupled(self._parameters["ordered"]).count_nonzero()
            self._growth = int(couplings) / (2 * self._edges.weight.sum() * self._edges.unit)
        self.segments: list[Segment] = []

    def formula_at(self, point: Fraction) -> Formula:
        """The objective in exact arithmetic."""
        if self._layers is None:
            return formula(self._name, point, self._edges, self._sides)
        exact = {key: exact_resolution(self._parameters[key]) for key in ("resolution", "coupling")}
        exact[self._vary] = point
        vertex, layer = self._layers
        setting = exact["resolution"], exact["coupling"], self._parameters["ordered"]
        return layered_formula(self._edges, vertex, layer, *setting)

    def divisor(self, point: Fraction) -> Fraction:
        """What turns a line's height into a value: 1, or 2μ as a multiple of 2μ at coupling 0."""
        return 1 + self._growth * point

    def corners(self) -> list[Fraction]:
        """The two ends and the breakpoints, in order."""
        return [self._low, *(segment.low for segment in self.segments[1:]), self._high]

    def best_at(self, resolution: Fraction) -> Line:
        """The highest line there."""
        return next(line for _, high, line in self.segments if resolution <= high)

    def offer(self, partition: Partition) -> None:
        """Keep the partition if it is higher anywhere. Of equal lines, the first stays."""
        lines = [*(segment.line for segment in self.segments), self._line(partition)]
        self.segments, low = [], self._low
        while low < self._high:
            best = max(lines, key=lambda line: (line.at(low), -line.expected))
            lines = [line for line in lines if line.expected < best.expected]
            crossings = [(best.inside - a) / (best.expected - b) for a, b, _ in lines]
            self.segments.append(Segment(low, min([*crossings, self._high]), best))
            low = self.segments[-1].high

    def _line(self, partition: Partition) -> Line:
        inside, at_one = (f.value(f.weights.total(partition.labels)) for f in self._at_zero_and_one)
        return Line(inside, inside - at_one * self.divisor(Fraction(1)), partition)

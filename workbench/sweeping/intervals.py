"""What a sweep found."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.status import Status
from workbench.instances.wording import html_table


@dataclass(frozen=True, eq=False)
class Interval:
    """The resolutions from `low` to `high`, ends included, and the best partition known for them.

    Attributes:
        proven: Whether the partition is optimal throughout.
        gap: Nowhere in the interval does another partition score more than this higher. If
            `proven`, it is the tolerance of the proof, which for a modularity is 0 or 1e-8.
        vary: `resolution`, or `coupling` if `low` and `high` are couplings.
        parameters: The objective's other parameters.
    """

    low: Fraction
    high: Fraction
    proven: bool
    gap: float
    partition: Partition = field(repr=False)
    graph: Graph = field(repr=False)
    objective: str = "modularity"
    vary: str = field(default="resolution", repr=False)
    parameters: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def value(self, resolution: float | Fraction) -> float:
        """The partition's value at a resolution, or at a coupling if that is what varies."""
        objective = find_objective(
            self.objective, **{**self.parameters, self.vary: float(resolution)}
        )
        return objective.score(self.graph, self.partition)

    def q(self, resolution: float | Fraction) -> float | None:
        """The same, if the objective is a modularity of any kind."""
        return self.value(resolution) if find_objective(self.objective).is_q else None

    @property
    def communities(self) -> list[list[Hashable]]:
        """The communities, as lists of the graph's own vertex names."""
        names = self.graph.names
        return [[names[v] for v in group.tolist()] for group in self.partition.groups()]


@dataclass(frozen=True, eq=False)
class Sweep:
    """Intervals that cover a range, in order. `status` is `optimal` if all of them are proven."""

    intervals: tuple[Interval, ...]
    status: Status
    seconds: float
    graph: Graph = field(repr=False)
    objective: str = "modularity"
    vary: str = "resolution"

    def _repr_html_(self) -> str:
        rows = [(i.low, i.high, i.partition.count, i.proven, i.gap) for i in self.intervals]
        return html_table(("from", "to", "communities", "proven", "gap"), rows)

    @property
    def breakpoints(self) -> list[Fraction]:
        """Where one interval ends and the next begins. Their two partitions tie there."""
        return [interval.low for interval in self.intervals[1:]]

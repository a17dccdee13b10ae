"""What a method found, what is known about it, and why the method stopped."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from workbench.instances.cohesion import Cohesion
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.layers import as_copy
from workbench.instances.objectives.modularity import modularity
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.trace import Step
from workbench.instances.status import Status
from workbench.instances.wording import html_fields

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Agreement(NamedTuple):
    """The vertices that are together in every listed partition.

    Attributes:
        groups: The sets of such vertices.
        complete: Whether the list was complete. If not, an unlisted partition may divide a set.
    """

    groups: list[list[Hashable]]
    complete: bool


@dataclass(frozen=True, eq=False)
class Result:
    """The partition that a method found, and what is known about it.

    Attributes:
        method: The name of the method.
        status: How the run ended, such as `optimal`, `done` or `time_limit`.
        value: The partition's value under the objective. It is NaN if no partition was found, and
            there are then no `communities`.
        bound: No partition has a better `value` than this. It is None for a heuristic. If `cap`,
            `cohesion` or `constraints` is set, it holds only for the partitions that they allow.
        cap: The most communities that were allowed, or None.
        seconds: The wall time of the method, without imports, compilation and file reading.
        partition: The `Partition`, in the order of the graph's vertices.
        dendrogram: The `Dendrogram` of a hierarchical method, or None.
        optima: The optimal or near-optimal partitions, best first, if they were asked for.
        certificate: The bytes of a certificate file, if one was asked for.
        details: A dictionary of what else the method reports, such as a formulation's `verdict`.
        counters: The method's own counts, from `record`.
        profile: From the cut method `sweep`: entry i is the value of the cut that has the first i +
            1 vertices as one part.
        problem: The graph, the objective and the constraints.
        steps: What the method recorded on its way, from which `trace` is made.
    """

    method: str
    problem: Problem = field(repr=False)
    partition: Partition = field(repr=False)
    value: float
    bound: float | None = None
    status: Status = Status.DONE
    seconds: float = math.nan
    cap: int | None = field(default=None, repr=False)
    dendrogram: Dendrogram | None = field(default=None, repr=False)
    details: Mapping[str, object] = field(default_factory=dict, repr=False)
    certificate: bytes | None = field(default=None, repr=False)
    optima: tuple[Partition, ...] = field(default=(), repr=False)
    profile: Floats | None = field(default=None, repr=False)
    steps: tuple[Step, ...] = field(default=(), repr=False)
    counters: Mapping[str, float] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, method: str, problem: Problem, partition: Partition, **known: Any) -> "Result":
        """The result with this partition's value, and with any other fields that are known."""
        value = problem.value(partition) if partition.count else math.nan
        return cls(method, problem, partition, value, **known)

    @property
    def graph(self) -> Graph:
        """The `Graph`, as it was read."""
        return self.problem.graph

    @property
    def objective(self) -> str:
        """The name of what was optimised."""
        return self.problem.objective.name

    @property
    def resolution(self) -> float:
        """The objective's resolution."""
        return self.problem.objective.resolution

    @property
    def q(self) -> float | None:
        """The `value` under any kind of modularity, and the partition's modularity under a cut
        objective. Otherwise it is None."""
        if self.cut is not None:
            return modularity(self.graph, self.partition, self.resolution)
        return self.value if self.problem.objective.is_q else None

    @property
    def cut(self) -> float | None:
        """The `value` under a cut objective. Otherwise it is None."""
        return self.value if self.problem.objective.kind == "cut" else None

    @property
    def cohesion(self) -> Cohesion | None:
        """The condition that each community had to meet, or None."""
        return self.problem.constraints.cohesion

    @property
    def constraints(self) -> str | None:
        """Any other constraints, in words."""
        return self.problem.constraints.in_words()

    @property
    def trace(self) -> tuple[Step, ...]:
        """The `seconds`, `value` and `bound` at each improvement, ending with the answer."""
        if not self.partition.count:
            return self.steps
        answer = Step(self.seconds, self.value, self.bound)
        if not self.steps:
            return (answer,)
        last, merit = self.steps[-1], self.problem.objective.merit
        better = last.value is None or merit(self.value) > merit(last.value)
        return (*self.steps, answer) if better or last.bound != self.bound else self.steps

    @property
    def communities(self) -> list[list[Hashable]]:
        """The communities, as lists of the graph's own vertex names."""
        names, groups = self.graph.names, self.partition.groups() if self.partition.count else []
        return [[names[v] for v in group.tolist()] for group in groups]

    @property
    def membership(self) -> dict[Hashable, int]:
        """A dictionary from vertex to community number, as `nx.set_node_attributes` takes it."""
        labels = self.partition.labels.tolist()
        return dict(zip(self.graph.names, labels, strict=True)) if labels else {}

    def to_frame(self) -> "pd.DataFrame":
        """A DataFrame with a row for each vertex, and the columns `vertex` and `community`.

        With layers, it has a row for each vertex in each, and also the column `layer`.
        """
        import pandas as pd

        if self.graph.layers is not None:
            rows = [(*as_copy(name), label) for name, label in self.membership.items()]
            return pd.DataFrame(rows, columns=["vertex", "layer", "community"])
        return pd.DataFrame(self.membership.items(), columns=["vertex", "community"])

    def plot(self, ax: "Axes | None" = None, kind: str | None = None) -> "Figure":
        """Draw it, on any `ax`, as `graph`, `communities`, `matrix`, `layers` or `dendrogram`."""
        from workbench.drawing.partition import partition_drawing

        if not self.partition.count:
            raise InputError(f"{self.method} found no partition, so there is nothing to draw")
        status = "" if self.status == Status.DONE else f" ({self.status})"
        title = f"{self.graph.title}: {self.method}{status}"
        tree = hierarchy_of(self) if kind == "dendrogram" else None
        return partition_drawing(self.problem, self.partition, title, kind, ax, tree)

    def _repr_html_(self) -> str:
        found, sizes = self.partition.count, sorted(self.partition.sizes().tolist(), reverse=True)
        capped = self.cap and f"at most {self.cap} communities"
        limits = [capped, self.cohesion and f"{self.cohesion} communities", self.constraints]
        return html_fields(
            {
                "graph": self.graph.title,
                "objective": self.objective,
                "resolution": None if self.resolution == 1 else self.resolution,
                "method": self.method,
                "status": self.status,
                self.problem.objective.symbol: f"{self.value:.10g}" if found else None,
                "bound": None if self.bound is None else f"{self.bound:.10g}",
                "only for": ", ".join(map(str, filter(None, limits))) or None,
                "verdict": self.details.get("verdict"),
                "communities": found or None,
                "sizes": ", ".join(map(str, sizes[:12])) + ", ..." * (found > 12) or None,
                "seconds": f"{self.seconds:.3f}",
            }
        )

    @property
    def always_together(self) -> Agreement:
        """The sets of vertices that share a community in all of `optima`, except isolated ones."""
        linked = self.graph.linked_vertices()
        shared = Partition(np.zeros(len(linked)) if self.optima else linked)
        for partition in self.optima:
            shared = Partition(shared.labels * partition.count + partition.labels[linked])
        names = self.graph.names
        groups = [[names[v] for v in linked[g].tolist()] for g in shared.groups() if len(g) > 1]
        return Agreement(groups, bool(self.details.get("optima_complete")))


def hierarchy_of(result: Result) -> Dendrogram:
    """The result's dendrogram, or an error that says which methods make one."""
    if result.dendrogram is None:
        raise no_hierarchy(result.method)
    return result.dendrogram


def no_hierarchy(method: str) -> InputError:
    """The refusal of a method that makes none."""
    return InputError(
        f"{method} makes no hierarchy; use one that only merges or splits, such as cnm or spectral"
    )

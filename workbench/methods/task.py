"""A run that is ready to start, and the one place where any run is timed, scored and judged."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from numpy.typing import ArrayLike

from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import modularity
from workbench.instances.objectives.objective import Objective
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.result import Result, Status, stopped_status
from workbench.instances.runtime.clock import Deadline, check_time_limit, now
from workbench.instances.runtime.trace import Step, recording

ROUNDING = 1e-11
"""How far a value may pass its own bound through rounding, relative to the size of its terms."""


@dataclass(frozen=True)
class Task:
    """A method on a graph, with the checks, imports and preparations done.

    Attributes:
        work: The part that is timed.
        finish: From the vertices that `work` was given back to those of `graph`.
        exact: Whether the outcome has a bound.
        constraints: In words, any conditions on the partitions besides a cap and cohesion.
    """

    name: str
    graph: Graph
    objective: Objective
    work: Callable[[Deadline], Outcome]
    finish: Callable[[Outcome], Outcome] = lambda outcome: outcome
    exact: bool = False
    constraints: str | None = None

    def run(self, time_limit: float | None) -> Result:
        """The method's own figures are never trusted: its partition is scored here."""
        check_time_limit(time_limit)
        began, deadline = now(), Deadline(time_limit)
        with recording(self._merit, None if self.exact else self._read) as recorder:
            outcome = self.work(deadline)
            seconds = now() - began if outcome.seconds is None else outcome.seconds
            progress = recorder.finish()
        outcome = self.finish(outcome)
        result = replace(
            scored(self.name, self.graph, self.objective, outcome.partition),
            seconds=seconds,
            cap=outcome.cap,
            dendrogram=outcome.dendrogram,
            details=dict(outcome.details),
            cohesion=outcome.cohesion,
            certificate=outcome.certificate,
            optima=outcome.optima,
            constraints=self.constraints,
            profile=outcome.profile,
            steps=in_values(progress.steps, self.objective),
            counters=progress.counters,
        )
        if self.exact:
            result = self._judged(result, outcome)
        stopped = deadline.cut_short and result.status in (Status.DONE, Status.GAP_LIMIT)
        return replace(result, status=stopped_status()) if stopped else result

    def _read(self, labels: ArrayLike) -> Partition:
        return self.finish(Outcome(Partition(labels))).partition

    def _merit(self, partition: Partition) -> float:
        self.objective.check_partition(partition)
        if self.objective.is_cut:
            return self.objective.merit(self.objective.score(self.graph, partition))
        return self._pairs.score(partition)

    @cached_property
    def _pairs(self) -> PairObjective:
        return self.objective.on(self.graph)

    def _judged(self, result: Result, outcome: Outcome) -> Result:
        """With the bound, and with the status that it justifies."""
        objective, bound = self.objective, float(outcome.bound)
        if objective.is_cut:
            self._check_bound(result.value, bound, objective.rounding(self.graph))
            status = Status.OPTIMAL if outcome.proven else Status.GAP_LIMIT
            return replace(result, bound=bound, status=status)
        # The method maximised the merit, and its bound is on that.
        if not result.partition.count:
            if bound == -math.inf:
                return replace(result, status=Status.INFEASIBLE)
            return replace(result, bound=objective.merit(bound), status=Status.GAP_LIMIT)
        merit = objective.merit(result.value)
        pairs = self._pairs.near(merit)
        precision = pairs.precision
        self._check_bound(result.value, objective.merit(bound), ROUNDING * pairs.magnitude)
        shown = objective.merit(max(bound, merit)) + 0.0
        if not precision.proves(bound, merit):
            return replace(result, bound=shown, status=Status.GAP_LIMIT)
        return replace(
            result,
            bound=result.value if precision.exact else shown,
            status=_proven_status(result),
            details={**result.details, "tolerance": 0.0 if precision.exact else precision.margin},
        )

    def _check_bound(self, value: float, bound: float, rounding: float) -> None:
        """A bound that the method's own partition beats is a fault of ours."""
        if self.objective.merit(value) > self.objective.merit(bound) + rounding:
            raise RuntimeError(
                f"{self.name} gave the bound {bound!r}, but its own partition has the better "
                f"value {value!r}"
            )


def scored(method: str, graph: Graph, objective: Objective, partition: Partition) -> Result:
    """The result of a partition about which nothing else is known."""
    value = objective.score(graph, partition) if partition.count else math.nan
    q = modularity(graph, partition, objective.resolution) if objective.is_cut else value
    result = Result(method, q, None, Status.DONE, math.nan, partition, graph, objective.resolution)
    return with_value(result, objective, value)


def with_value(result: Result, objective: Objective, value: float) -> Result:
    """The result, with this value in the field that the objective has for it."""
    result = replace(result, objective=objective.name)
    if objective.is_cut:
        return replace(result, cut=value)
    return replace(result, q=value) if objective.is_q else replace(result, q=None, amount=value)


def in_values(steps: Iterable[Step], objective: Objective) -> tuple[Step, ...]:
    """From a recorder's merits to the objective's own direction."""
    return tuple(
        Step(seconds, *(None if x is None else objective.merit(x) + 0.0 for x in (value, bound)))
        for seconds, value, bound in steps
    )


def no_partition(bound: float, reason: str, cap: int | None) -> Outcome:
    """There is none, for this reason, if the bound is −∞. Otherwise none has been found."""
    reason = reason if bound == -math.inf else "no allowed partition has been found"
    return Outcome(Partition([]), bound, cap, {"reason": reason})


def _proven_status(result: Result) -> Status:
    """A cap comes first: under one, not even the constrained optimum is proven."""
    if result.cap is not None:
        return Status.OPTIMAL_FOR_CAP
    constrained = result.cohesion or result.constraints
    return Status.OPTIMAL_CONSTRAINED if constrained else Status.OPTIMAL

"""A run that is ready to start, and the one place where any run is timed, scored and judged."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from workbench.execution.watch import TimeLimitError
from workbench.instances.errors import InputError
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline, check_time_limit, now
from workbench.instances.runtime.trace import Step, recording
from workbench.instances.status import FAILED_VERDICTS, Status, stopped_status
from workbench.methods.result import Result

ROUNDING = 1e-11
"""How far a value may pass its own bound through rounding, relative to the size of its terms."""
BOUNDS_IN_DETAILS = ("root_bound", "bound_after_cuts", "round_bounds")
"""These details of an outcome are merits, like its bound."""


@dataclass(frozen=True)
class Task:
    """A method on a problem, with the checks, imports and preparations done.

    Attributes:
        work: The part that is timed.
        vertices: Those that `work` was given, in its order, if it was not given the graph itself.
        exact: Whether the outcome has a bound.
    """

    name: str
    problem: Problem
    work: Callable[[Deadline], Outcome]
    vertices: Ints | None = None
    exact: bool = False

    def run(self, time_limit: float | None) -> Result:
        """The method's own figures are never trusted: its partition is scored here."""
        check_time_limit(time_limit)
        problem = self.problem
        _ = problem.scorer  # like reading the file, this is not timed
        began, deadline = now(), Deadline(time_limit)
        with recording(self._merit, None if self.exact else self._read) as recorder:
            try:
                outcome = self.work(deadline)
            except TimeLimitError as error:  # a user's code was stopped, and may have recorded
                _, last, counters = recorder.finish()
                if last is None:
                    raise TimeLimitError(f"{self.name}: {error}", counters) from None
                stop = {"verdict": "unchecked", "verdict_reason": str(error)} if self.exact else {}
                outcome, deadline.cut_short = Outcome(last, details=stop), True
            seconds = now() - began if outcome.seconds is None else outcome.seconds
            progress = recorder.finish()
        outcome = self._lifted(outcome)
        if outcome.partition.count and (fault := problem.fault(outcome.partition)):
            kind = RuntimeError if self.exact else InputError  # few heuristics know of constraints
            raise kind(f"the partition of {self.name} {fault}")
        result = Result.of(
            self.name,
            problem,
            outcome.partition,
            seconds=seconds,
            cap=outcome.cap,
            dendrogram=outcome.dendrogram,
            details=_in_direction(outcome.details, problem.objective),
            certificate=outcome.certificate,
            optima=outcome.optima,
            profile=outcome.profile,
            steps=in_values(progress.steps, problem.objective),
            counters=progress.counters,
        )
        if self.exact:
            judged = _by_verdict if "verdict" in outcome.details else _by_bound
            result = judged(result, outcome)
        late = not self.exact and time_limit is not None and seconds > time_limit
        stopped = (deadline.cut_short or late) and result.status in (Status.DONE, Status.GAP_LIMIT)
        return replace(result, status=stopped_status()) if stopped else result

    def _lifted(self, outcome: Outcome) -> Outcome:
        vertices, nodes, tree = self.vertices, self.problem.graph.nodes, outcome.dendrogram
        if vertices is None or np.array_equal(vertices, np.arange(nodes)):
            return outcome
        partition = outcome.partition.lifted(vertices, nodes)
        tree = tree and tree.lifted(vertices, nodes)
        return replace(outcome, partition=partition, dendrogram=tree)

    def _read(self, labels: ArrayLike) -> Partition:
        return self._lifted(Outcome(Partition(labels))).partition

    def _merit(self, partition: Partition) -> float | None:
        """A search may pass through partitions that the constraints forbid. They do not count."""
        if fault := self.problem.objective.fault(partition):
            raise InputError(f"the partition {fault}")
        return None if self.problem.fault(partition) else self.problem.scorer.score(partition)


def in_values(steps: Iterable[Step], objective: Objective) -> tuple[Step, ...]:
    """From a recorder's merits to the objective's own direction."""
    return tuple(
        Step(seconds, *(None if x is None else objective.merit(x) for x in (value, bound)))
        for seconds, value, bound in steps
    )


def _in_direction(details: Mapping[str, object], objective: Objective) -> dict[str, object]:
    def turned(bound: object) -> object:
        if isinstance(bound, list):
            return list(map(turned, bound))
        return objective.merit(bound) if isinstance(bound, float) else bound

    return {key: turned(v) if key in BOUNDS_IN_DETAILS else v for key, v in details.items()}


def _by_bound(result: Result, outcome: Outcome) -> Result:
    """With the bound of one of our methods, and with the status that it justifies."""
    problem, bound = result.problem, float(outcome.bound)
    turned = problem.objective.merit
    if not result.partition.count:
        if bound == -math.inf:
            return replace(result, status=Status.INFEASIBLE)
        status = Status.DONE if outcome.details.get("root_only") else Status.GAP_LIMIT
        return replace(result, bound=turned(bound) if bound < math.inf else None, status=status)
    merit = turned(result.value)
    pairs = problem.pairs.near(merit) if outcome.closed is None else None
    if merit > bound + (ROUNDING * pairs.magnitude if pairs else problem.rounding):
        raise RuntimeError(
            f"{result.method} gave the bound {turned(bound)!r}, but its own partition has the "
            f"better value {result.value!r}"
        )
    known = turned(max(bound, merit)) if bound < math.inf else None
    result = replace(result, bound=known, status=Status.GAP_LIMIT)
    if pairs is None:
        return replace(result, status=_proven_status(result)) if outcome.closed else result
    precision = pairs.precision
    if not precision.proves(bound, merit):
        return result
    return replace(
        result,
        bound=result.value if precision.exact else result.bound,
        status=_proven_status(result),
        details={**result.details, "tolerance": 0.0 if precision.exact else precision.margin},
    )


def _by_verdict(result: Result, outcome: Outcome) -> Result:
    """The bound of a user's model proves nothing, so its status follows from the referee's word."""
    verdict, objective = outcome.details["verdict"], result.problem.objective
    bound = objective.merit(outcome.bound) if math.isfinite(outcome.bound) else None
    status = Status.DONE if outcome.closed else Status.GAP_LIMIT
    if outcome.bound == -math.inf and not result.partition.count:
        status = Status.INFEASIBLE
    elif outcome.failed:
        status = Status.FAILED
    elif outcome.confirmed:
        status = _proven_status(result)
        if result.problem.measure.precision.exact or outcome.bound < objective.merit(result.value):
            bound = result.value
    steps = () if verdict in FAILED_VERDICTS else result.steps  # they are the model's own figures
    return replace(result, bound=bound, status=status, steps=steps)


def _proven_status(result: Result) -> Status:
    """A cap comes first: under one, not even the constrained optimum is proven."""
    if result.cap is not None:
        return Status.OPTIMAL_FOR_CAP
    constrained = result.cohesion or result.constraints
    return Status.OPTIMAL_CONSTRAINED if constrained else Status.OPTIMAL

"""A user's own Pyomo model as a task: build it, solve it, read its partition, and referee it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from workbench.execution.watch import watched
from workbench.instances.errors import InputError, TooLargeError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.result import FAILED_VERDICTS, Result, Status
from workbench.instances.runtime.clock import Deadline, off_the_clock
from workbench.instances.runtime.trace import listening, stands
from workbench.methods.exact.choice import solver_of
from workbench.methods.exact.referee import Claim, rule, tolerance
from workbench.methods.exact.solving import exact_task, with_root_bound
from workbench.methods.task import Task
from workbench.methods.user.calling import called, check_options
from workbench.methods.user.functions import UserFunction, function_name, user_code
from workbench.models.mip.exported.whole_graph import Origin
from workbench.models.mip.solvers.backend import Solver
from workbench.models.mip.solvers.matrix_form import MatrixForm
from workbench.models.mip.solvers.session import Session
from workbench.models.mip.solvers.translation import objective_of, sign_of
from workbench.options.solving import SolveOptions

PROVER_SECONDS = 10.0
"""The prover has the run's time limit, but at least this much."""
UNSOLVED_SECONDS = 1.0
"""If the model was not solved, only a good partition can tell against it, and that comes soon."""
OVERRUN_SECONDS = 60.0
"""Past twice its time limit and this, a worker kills a solver that does not stop."""
SOUND = 1e-5, 1e6
"""With a coefficient outside this range, a solver's tolerances can change a model's optimum."""


class Built(NamedTuple):
    """What the user's function made. `cap` is None unless it leaves some partition out."""

    model: pyo.ConcreteModel
    read: Callable[[], Partition]
    cap: int | None


@dataclass(frozen=True)
class RefereedTask(Task):
    """The model's bound proves nothing about the graph, so the status follows from the verdict.

    The outcome's details hold the `claim`, and under `fault` why it has no partition.
    """

    time_limit: float | None = None

    def _judged(self, result: Result, outcome: Outcome) -> Result:
        objective, details = self.objective, dict(outcome.details)
        claim, fault = details.pop("claim"), details.pop("fault")
        assert isinstance(claim, Claim)
        pairs = objective.on(self.graph)
        solved = claim.bound <= claim.objective + tolerance(pairs)
        ruling = rule(claim, objective, pairs, lambda: self._proven(outcome.cap, solved))
        failed = ruling.verdict in FAILED_VERDICTS
        if fault and not failed:
            raise InputError(str(fault))
        bound = objective.merit(claim.bound) + 0.0 if math.isfinite(claim.bound) else None
        status = Status.DONE if solved else Status.GAP_LIMIT
        if fault:
            status, details["reason"] = Status.FAILED, fault
        elif claim.bound == -math.inf:
            status, details["reason"] = Status.INFEASIBLE, "the model has no solution"
        elif ruling.verdict == "agrees":
            status = Status.OPTIMAL if outcome.cap is None else Status.OPTIMAL_FOR_CAP
            if pairs.precision.exact or claim.bound < claim.value:
                bound = result.value
        elif not result.partition.count:
            details["reason"] = "the solver found no solution"
        details |= ruling._asdict()
        steps = () if failed else result.steps  # they are the model's own figures
        return replace(result, bound=bound, status=status, details=details, steps=steps)

    def _proven(self, cap: int | None, solved: bool) -> Result | None:
        limit = self.time_limit
        if limit is not None:
            limit = max(limit, PROVER_SECONDS) if solved else UNSOLVED_SECONDS
        try:
            with listening(None):
                options = SolveOptions(max_communities=cap)
                return exact_task(self.graph, self.objective, options).run(limit)
        except TooLargeError:
            return None


def users_model_task(
    function: UserFunction, graph: Graph, objective: Objective, options: SolveOptions
) -> Task:
    """`function(graph, **options.options)` returns the model, and a `read` for its communities."""
    name, limit, solver = function_name(function), options.time_limit, solver_of(options)
    check_options(function, options.options)
    pairs = objective.on(graph)
    # The model's objective need not move in the steps of ours, so the solver must close the gap.
    margin = min(pairs.precision.margin, tolerance(pairs) / 2)
    backstop = None if limit is None else 2 * limit + OVERRUN_SECONDS

    def work(deadline: Deadline) -> Outcome:
        model, read, cap = _built(function, graph, objective, options)
        session = Session(margin, deadline, solver, watch=stands)
        with watched(backstop):
            found, figures = session.solve(model), session.figures()
        if session.bound == math.inf and not deadline.cut_short:
            raise InputError(f"{solver.name} found no bound for {name}'s model; is it unbounded?")
        claim = Claim(math.nan, math.nan, session.bound, _doubt(session.form))
        partition, fault = Partition([]), ""
        if found:
            try:
                partition = read()
                claim = claim._replace(value=pairs.score(partition))
            except InputError as error:
                fault = str(error)
            claim = claim._replace(objective=_merit(model))
        if claim.objective > claim.value + tolerance(pairs):
            with off_the_clock(), watched(backstop):
                claim = _without_leaks(model, claim, margin, solver, Deadline(limit and limit + 1))
        if cap is not None and partition.count:
            used = Partition(partition.labels[~pairs.indifferent()]).count
            if used > cap:
                raise InputError(f"{name} declares the cap {cap}, but gave {used} communities")
        details = {**figures, "claim": claim, "fault": fault}
        return Outcome(partition, cap=cap, details=details)

    finish = with_root_bound(objective)
    return RefereedTask(name, graph, objective, work, finish, exact=True, time_limit=limit)


def _built(
    function: UserFunction, graph: Graph, objective: Objective, options: SolveOptions
) -> Built:
    name, limit = function_name(function), options.time_limit
    offered = {"resolution": objective.resolution, "objective": objective.name}
    answer, as_partition, _ = called(
        function, graph, {**offered, "time_limit": limit, "seed": None}, options.options
    )
    model, read = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, None)
    origin = getattr(model, "origin", None)
    ours = isinstance(origin, Origin)
    if not (isinstance(model, pyo.ConcreteModel) and (callable(read) or (ours and read is None))):
        raise InputError(
            f"{name} must return a ConcreteModel and a function that reads its communities; only "
            "a model from pyomo_model needs no such function"
        )

    def communities() -> Partition:
        with watched(limit, foreign=True), user_code(f"{name}'s read"):
            given = _named(origin, model) if read is None else read()
            given = list(given) if hasattr(given, "__next__") else given
        try:
            return as_partition(given)
        except (InputError, TypeError) as error:
            raise InputError(
                f"the function that reads {name}'s communities gave no valid partition: {error}"
            ) from error

    cap = _declared_cap(name, model) or (origin.cap if isinstance(origin, Origin) else None)
    matter = np.count_nonzero(~objective.on(graph).indifferent())
    return Built(model, communities, cap if cap is not None and cap < matter else None)


def _named(origin: Any, model: pyo.ConcreteModel) -> list[list[object]]:
    """By name, since the user may have given `pyomo_model` the vertices in another order."""
    names = origin.graph.names
    return [[names[v] for v in group.tolist()] for group in origin.partition(model).groups()]


def _declared_cap(name: str, model: pyo.ConcreteModel) -> int | None:
    cap = getattr(model, "cap", None)
    if isinstance(cap, pyo.Param) and not cap.is_indexed():
        cap = pyo.value(cap)
    if cap is None or isinstance(cap, pyo.Component):  # such as a constraint of that name
        return None
    if isinstance(cap, bool) or not (isinstance(cap, Real) and float(cap) >= 1 and cap % 1 == 0):
        raise InputError(f"{name}: model.cap must be a whole number of at least 1, not {cap!r:.40}")
    return int(float(cap))


def _merit(model: pyo.ConcreteModel) -> float:
    objective = objective_of(model)
    return sign_of(objective) * float(pyo.value(objective))


def _doubt(form: MatrixForm | None) -> str:
    sizes = np.abs(form.matrix.data[form.matrix.data != 0]) if form else np.empty(0)
    if not len(sizes) or (SOUND[0] <= sizes.min() and sizes.max() <= SOUND[1]):
        return ""
    return (
        f"its coefficients range from {sizes.min():.2g} to {sizes.max():.2g}, so the solver's "
        "tolerances may be the cause"
    )


def _without_leaks(
    model: pyo.ConcreteModel, claim: Claim, margin: float, solver: Solver, deadline: Deadline
) -> Claim:
    """Solve again with the integers fixed: a binary at 1e-7 lets much through a big-M row."""
    free = [v for v in model.component_data_objects(pyo.Var) if not (v.fixed or v.is_continuous())]
    for variable in free:
        variable.fix(skip_validation=True)
    try:
        if Session(margin, deadline, replace(solver, log=False, warm_start=False)).solve(model):
            return claim._replace(objective=min(claim.objective, _merit(model)))
        return claim._replace(doubt="that solution holds only within the solver's tolerances")
    finally:
        for variable in free:
            variable.unfix()

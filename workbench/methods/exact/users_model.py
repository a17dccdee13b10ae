"""A user's function as an exact method: solve its Pyomo model or take its bound, and referee it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pyomo.environ as pyo

from workbench.execution.watch import watched
from workbench.instances.errors import InputError, TooLargeError
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline, off_the_clock
from workbench.instances.status import FAILED_VERDICTS
from workbench.methods.exact.referee import Claim, Ruling, rule, tolerance
from workbench.methods.exact.separation import session_for
from workbench.methods.exact.solving import solve_problem
from workbench.methods.result import Result
from workbench.methods.user.calling import (
    accepted_keywords,
    called,
    check_options,
    offered_by,
    valid_partition,
    without_answer,
)
from workbench.methods.user.functions import function_name, user_code
from workbench.models.mip.exported.whole_graph import Origin
from workbench.models.mip.solvers.backend import Solver
from workbench.models.mip.solvers.matrix_form import MatrixForm
from workbench.models.mip.solvers.session import Session
from workbench.models.mip.solvers.translation import objective_of, sign_of
from workbench.options.solving import SolveOptions

Reader = Callable[[], Partition]
"""Gives the partition that a model's variables stand for."""
PROVER_SECONDS = 10.0
"""The prover has the run's time limit, but at least this much."""
BOUND_SECONDS = 60.0
"""It has this much for a bound with no time limit: a graph that is only bounded may be hard."""
UNSOLVED_SECONDS = 1.0
"""If the model was not solved, only a good partition can tell against it, and that comes soon."""
OVERRUN_SECONDS = 60.0
"""Past twice its time limit and this, a worker kills a solver that does not stop."""
SOUND = 1e-5, 1e6
"""With a coefficient outside this range, a solver's tolerances can change a model's optimum."""


def solve(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """`options.model` is the user's function. It returns a model and its reader, or a bound."""
    function, limit = options.model, options.time_limit
    assert callable(function)
    name, offered = function_name(function), offered_by(problem, None, limit)
    modules = {} if options.modules is None else {"modules": options.modules}
    check_options(function, own := {**modules, **options.options})
    answer, read, seconds = called(function, without_answer(problem.graph), offered, own)
    if not _is_bound(answer):
        model, communities = _model_and_reader(name, answer, read, limit)
        return _solved(name, model, communities, problem, options, deadline)
    deadline.cut_short = limit is not None and seconds > limit
    outcome = _judged_bound(name, answer, read, problem, limit)
    told = {"time_limit": limit} if "time_limit" in accepted_keywords(function, offered) else {}
    return replace(outcome, seconds=seconds, details={**outcome.details, **told})


def _is_bound(answer: object) -> bool:
    """Whether the function's answer is meant as communities and a bound."""
    if not (isinstance(answer, tuple | list) and len(answer) == 2):
        return False
    communities, bound = answer
    return isinstance(bound, Real) and not (
        isinstance(bound, bool) or isinstance(communities, Real)
    )


def _judged_bound(
    name: str, answer: Any, read: Callable[[Any], Partition], problem: Problem, limit: float | None
) -> Outcome:
    """The answer, with the verdict on its bound."""
    communities, bound = answer[0], problem.objective.merit(float(answer[1]))
    if math.isnan(bound):
        raise InputError(f"{name} returned a bound that is not a number")
    partition, value = Partition([]), math.nan
    if communities is not None:
        if isinstance(communities, Iterator):
            with watched(limit, foreign=True), user_code(name):
                communities = list(communities)
        partition = _allowed(problem, valid_partition(read, communities, f"{name} returned"), name)
        value = problem.measure.score(partition)
    cap = problem.core_constraints.max_communities
    ruling = _ruled(Claim(math.nan, value, bound, only_bound=True), problem, cap, limit)
    details = {"bound_only": True} if communities is None else {}
    return Outcome(
        partition, bound, cap, details | ruling.details, closed=True, confirmed=ruling.confirmed
    )


def _solved(
    name: str, model: Any, read: Reader, problem: Problem, options: SolveOptions, deadline: Deadline
) -> Outcome:
    cap, limit, pairs = declared_cap(name, model), options.time_limit, problem.measure
    if cap is not None and cap >= len(problem.core_vertices):  # it leaves no partition out
        cap = None
    # The model's objective need not move in the steps of ours, so the solver must close the gap.
    margin = min(pairs.precision.margin, tolerance(pairs) / 2)
    backstop = None if limit is None else 2 * limit + OVERRUN_SECONDS
    session = session_for(model, margin, deadline, options)
    solver, root_only = session.solver, options.root_only
    with watched(backstop):
        if root_only:
            session.relax(model)
        found, figures = not root_only and session.solve(model), session.figures()
    if session.bound == math.inf and not deadline.cut_short:
        raise InputError(f"{solver.name} found no bound for {name}'s model; is it unbounded?")
    claim = Claim(math.nan, math.nan, session.bound, _doubt(session.form), root_only)
    partition, fault = Partition([]), ""
    if found:
        try:
            partition = _allowed(problem, read(), f"{name}'s model")
            claim = claim._replace(value=pairs.score(partition))
        except InputError as error:
            fault = str(error)
        claim = claim._replace(objective=_merit(model))
    if claim.objective > claim.value + tolerance(pairs):
        with off_the_clock(), watched(backstop):
            claim = _without_leaks(model, claim, margin, solver, Deadline(limit and limit + 1))
    if cap is not None and partition.count:
        used = Partition(partition.labels[problem.core_vertices]).count
        if used > cap:
            raise InputError(f"{name} declares the cap {cap}, but gave {used} communities")

    cap = min(filter(None, (cap, problem.core_constraints.max_communities)), default=None)
    closed = root_only or claim.bound <= claim.objective + tolerance(pairs)
    ruling = _ruled(claim, problem, cap, limit, closed)
    if fault and ruling.verdict not in FAILED_VERDICTS:
        raise InputError(fault)
    if root_only:
        figures["root_only"] = True
    if claim.bound == -math.inf or not (partition.count or root_only):
        none = "the model has no" if claim.bound == -math.inf else "the solver found no"
        figures["reason"] = fault or f"{none} solution"
    outcome = Outcome(partition, claim.bound, cap, figures | ruling.details, closed=closed)
    return replace(outcome, failed=bool(fault), confirmed=ruling.confirmed)


def _ruled(
    claim: Claim, problem: Problem, cap: int | None, limit: float | None, closed: bool = True
) -> Ruling:
    """The verdict, from a run of the prover under the same cap, unless that is too large."""
    if limit is None:
        seconds = BOUND_SECONDS if claim.only_bound else None
    else:
        seconds = max(limit, PROVER_SECONDS) if closed else UNSOLVED_SECONDS

    def prove() -> Result | None:
        capped = replace(problem, constraints=replace(problem.constraints, max_communities=cap))
        try:
            return solve_problem(capped, SolveOptions(time_limit=seconds))
        except TooLargeError:
            return None

    with off_the_clock():
        return rule(claim, problem.objective, problem.measure, prove)


def _allowed(problem: Problem, partition: Partition, name: str) -> Partition:
    if fault := problem.fault(partition):
        raise InputError(f"the partition of {name} {fault}")
    return partition


def _model_and_reader(
    name: str, answer: Any, as_partition: Callable[[Any], Partition], limit: float | None
) -> tuple[pyo.ConcreteModel, Reader]:
    model, read = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, None)
    origin = getattr(model, "origin", None)
    ours = isinstance(origin, Origin)
    if not (isinstance(model, pyo.ConcreteModel) and (callable(read) or (ours and read is None))):
        raise InputError(
            f"{name} must return a ConcreteModel and a function that reads its communities, or "
            "else communities and a bound; only a model from pyomo_model needs no such function"
        )

    def communities() -> Partition:
        with watched(limit, foreign=True), user_code(f"{name}'s read"):
            given = _named(origin, model) if read is None else read()
            given = list(given) if hasattr(given, "__next__") else given
        reader = f"the function that reads {name}'s communities"
        return valid_partition(as_partition, given, f"{reader} gave")

    return model, communities


def _named(origin: Any, model: pyo.ConcreteModel) -> list[list[object]]:
    """By name, since the user may have given `pyomo_model` the vertices in another order."""
    names = origin.problem.graph.names
    return [[names[v] for v in group.tolist()] for group in origin.partition(model).groups()]


def declared_cap(name: str, model: pyo.ConcreteModel) -> int | None:
    """`model.cap`, or else that of the `pyomo_model` which it was made from."""
    cap = getattr(model, "cap", None)
    if isinstance(cap, pyo.Param) and not cap.is_indexed():
        cap = pyo.value(cap)
    if cap is None or isinstance(cap, pyo.Component):  # such as a constraint of that name
        return origin.cap if isinstance(origin := getattr(model, "origin", None), Origin) else None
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

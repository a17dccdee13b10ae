"""Pyomo models for a user to change, export or solve."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError, check_choice
from workbench.instances.outcome import Outcome
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import recording
from workbench.instances.spelling import spelled
from workbench.methods.catalog import EXACT
from workbench.methods.exact.core import heuristic_start
from workbench.methods.exact.separation import session_for
from workbench.methods.exact.solving import check_taken, variant_of
from workbench.methods.exact.users_model import declared_cap
from workbench.methods.method import Method
from workbench.methods.result import Result
from workbench.methods.task import Task
from workbench.methods.user.calling import (
    accepted_keywords,
    called,
    check_options,
    offered_by,
    takes_keyword,
    without_answer,
)
from workbench.models.mip.drivers.xtp import UNCAPPED_MODULES, check_size
from workbench.models.mip.exported.restating import UsersModel
from workbench.models.mip.exported.whole_graph import (
    KINDS,
    origin_of,
    solve_changed,
    whole_model,
)
from workbench.options.solving import SolveOptions

log = logging.getLogger("workbench")

USUAL = {"resolution": 1, "coupling": 1, "ordered": False}
"""What a function that has no parameter for one of these is taken to assume."""


def model_of(
    problem: Problem,
    kind: str,
    modules: int | None,
    linearised: bool,
    variant: Mapping[str, object] | None = None,
) -> Any:
    """The model whose objective is this one. XTP's default number of modules is that of `solve`."""
    check_choice("model", kind, KINDS)
    entry, options = EXACT[kind], SolveOptions(modules=modules, options=variant or {})
    entry.check_suits(problem.objective)
    check_taken(entry, [*problem.constraints.given(), *options.given()])
    chosen = variant_of(entry, options.options)
    if "modules" in entry.takes:
        caps = filter(None, (modules, problem.constraints.max_communities))
        modules = min(caps, default=0) or _default_modules(problem)
    return whole_model(problem, kind, modules or 0, linearised, **chosen)


def users_model_of(problem: Problem, method: Method, modules: int | None) -> UsersModel:
    """What the user's function builds, if that alone states the problem."""
    options, name = method.solve_options(), method.label
    function, offered = options.model, offered_by(problem, None, None)
    assert callable(function)
    own = {**({} if modules is None else {"modules": modules}), **options.options}
    if own.get("square") == "quadratic" and not takes_keyword(function, "square"):
        del own["square"]  # it is meant for the file
    check_options(function, own)
    if "resolution" in own:
        raise InputError(f"give the resolution as {spelled(resolution=own['resolution'])}")
    changed = [
        key for key, value in problem.objective.parameters.items() if value != USUAL.get(key)
    ]
    for key in [*changed, *problem.constraints.given()]:
        if key not in accepted_keywords(function, offered):
            raise InputError(
                f"{name} has no parameter {key}, so its model would ignore {spelled(**{key: ...})}"
            )
    answer = called(function, without_answer(problem.graph), offered, own)[0]
    model = answer[0] if isinstance(answer, tuple) and len(answer) == 2 else answer
    if not isinstance(model, pyo.ConcreteModel):
        raise InputError(
            f"{name} returns no Pyomo ConcreteModel, so there is no model to write; a function "
            "that returns a bound can only be solved and compared"
        )
    if not isinstance(getattr(model, "separate", None), pyo.Component | None):
        raise InputError(
            f"{name}: model.separate adds rows between solves, and without them the file could be "
            "another problem; export a model that has all its rows, and no model.separate"
        )
    return UsersModel(name, model, problem, declared_cap(name, model))


def solve_pyomo(model: Any, options: SolveOptions) -> Result:
    """Never `optimal`: what the model has become is not ours to know."""
    origin = origin_of(model)
    problem = replace(origin.problem, constraints=Constraints(others="the model's constraints"))

    def work(deadline: Deadline) -> Outcome:
        session = session_for(model, problem.pairs.precision.margin, deadline, options)
        partition, bound = solve_changed(model, session)
        if partition is None:
            reason = "the model's constraints have no solution"
            return Outcome.without_partition(bound, reason, origin.cap)
        return Outcome(partition, bound, origin.cap, session.figures())

    return Task(origin.kind, problem, work, exact=True).run(options.time_limit)


def _default_modules(problem: Problem) -> int:
    graph, core = problem.graph, problem.core
    if core.nodes // (problem.constraints.min_size or 1) <= UNCAPPED_MODULES:
        return min(graph.nodes, UNCAPPED_MODULES)
    check_size(graph, 1)  # before any time goes into a graph that is far too large
    with recording(core.score, None):  # its steps are not those of a run that asks for the model
        found = heuristic_start(problem, Deadline())
    if not found.count:
        return graph.nodes
    log.warning(
        f"{graph.title}: the model has a cap of {found.count} communities, as many as "
        "the best known partition has. It says nothing about partitions with more."
    )
    return found.count

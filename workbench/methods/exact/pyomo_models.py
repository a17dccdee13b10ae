"""Pyomo models for a user to change, export or solve."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from workbench.instances.constraints import Constraints
from workbench.instances.outcome import Outcome
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import recording, stands
from workbench.methods.catalog import EXACT
from workbench.methods.exact.core import heuristic_start
from workbench.methods.exact.formulations import solver_of
from workbench.methods.exact.solving import check_taken, variant_of
from workbench.methods.result import Result
from workbench.methods.task import Task
from workbench.models.mip.drivers.xtp import UNCAPPED_MODULES, check_size
from workbench.models.mip.exported.whole_graph import (
    check_kind,
    origin_of,
    solve_changed,
    whole_model,
)
from workbench.models.mip.solvers.session import Session
from workbench.options.solving import SolveOptions

log = logging.getLogger("workbench")


def model_of(
    problem: Problem,
    kind: str,
    modules: int | None,
    linearised: bool,
    variant: Mapping[str, object] | None = None,
) -> Any:
    """The model whose objective is this one. XTP's default number of modules is that of `solve`."""
    check_kind(kind)
    entry, options = EXACT[kind], SolveOptions(modules=modules, options=variant or {})
    entry.check_suits(problem.objective)
    check_taken(entry, [*problem.constraints.given(), *options.given()])
    chosen = variant_of(entry, options.options)
    if "modules" in entry.takes:
        caps = filter(None, (modules, problem.constraints.max_communities))
        modules = min(caps, default=0) or _default_modules(problem)
    return whole_model(problem, kind, modules or 0, linearised, **chosen)


def solve_pyomo(model: Any, options: SolveOptions) -> Result:
    """Never `optimal`: what the model has become is not ours to know."""
    origin, solver = origin_of(model), solver_of(options)
    problem = replace(origin.problem, constraints=Constraints(others="the model's constraints"))

    def work(deadline: Deadline) -> Outcome:
        session = Session(problem.pairs.precision.margin, deadline, solver, watch=stands)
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

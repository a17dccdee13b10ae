"""Pyomo models for a user to change, export or solve."""

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np

from workbench.heuristics.local_search.memetic import memetic
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.result import Result
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import recording, stands
from workbench.methods.catalog import EXACT
from workbench.methods.exact.choice import check_taken, solver_of
from workbench.methods.exact.solving import with_root_bound
from workbench.methods.heuristic import check_suits
from workbench.methods.task import Task, no_partition
from workbench.models.mip.drivers.xtp import UNCAPPED_MODULES, check_size
from workbench.models.mip.exported.changed import origin_of, solve_changed
from workbench.models.mip.exported.whole_graph import check_kind, whole_model
from workbench.models.mip.solvers.session import Session
from workbench.options.solving import SolveOptions

log = logging.getLogger("workbench")


def model_of(
    graph: Graph,
    kind: str,
    objective: Objective,
    modules: int | None,
    linearised: bool,
    variant: Mapping[str, object] | None = None,
) -> Any:
    """The model whose objective is this one. XTP's default number of modules is that of `solve`."""
    check_kind(kind)
    check_suits(EXACT[kind], objective)
    chosen = check_taken(EXACT[kind], SolveOptions(modules=modules, options=variant or {}))
    if kind == "xtp" and modules is None:
        modules = _default_modules(graph, objective.resolution)
    return whole_model(graph, objective, kind, modules or 0, linearised, **chosen)


def solve_pyomo(model: Any, options: SolveOptions) -> Result:
    """Never `optimal`: what the model has become is not ours to know."""
    origin, solver = origin_of(model), solver_of(options)
    graph, objective = origin.graph, origin.objective

    def work(deadline: Deadline) -> Outcome:
        session = Session(objective.on(graph).precision.margin, deadline, solver, watch=stands)
        partition, bound = solve_changed(model, session)
        if partition is None:
            return no_partition(bound, "the model's constraints have no solution", origin.cap)
        return Outcome(partition, bound, origin.cap, session.figures())

    finish, scope = with_root_bound(objective), "the model's constraints"
    task = Task(origin.kind, graph, objective, work, finish, exact=True, constraints=scope)
    return task.run(options.time_limit)


def _default_modules(graph: Graph, resolution: float) -> int:
    linked = graph.linked_vertices()
    if len(linked) <= UNCAPPED_MODULES:
        return min(graph.nodes, UNCAPPED_MODULES)
    check_size(graph, 1)  # before any time goes into a graph that is far too large
    core = Modularity.of(graph.subgraph(linked), resolution)
    with recording(core.score, None):  # its steps are not those of a run that asks for the model
        found = memetic(core, np.random.default_rng(0), Deadline())
    log.warning(
        f"{graph.title}: the model has a cap of {found.partition.count} communities, as many as "
        "the best known partition has. It says nothing about partitions with more."
    )
    return found.partition.count

"""The Xu–Tsoka–Papageorgiou model, as an exact method."""

from functools import partial

import numpy as np
import pyomo.environ as pyo

from workbench.instances.cohesion import Cohesion, meets
from workbench.instances.errors import InputError, TooLargeError
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import stands
from workbench.models.formulations.limits import limit_modules
from workbench.models.formulations.parameters import Parameters
from workbench.models.formulations.squares import rewrite_squares
from workbench.models.formulations.variants import Square, XtpSymmetry
from workbench.models.formulations.xtp import xtp_model
from workbench.models.incumbent import NO_CONDITIONS, Conditions, Incumbent
from workbench.models.mip.cohesion import (
    exclude,
    merged_until_cohesive,
    most_communities,
    require_of_modules,
)
from workbench.models.mip.drivers.search import search
from workbench.models.mip.solvers.backend import HIGHS, Solver
from workbench.models.mip.solvers.session import Session, only_bounds

MOST_TERMS = 200_000
"""Pyomo builds this much in about a second, during which no deadline is looked at."""
UNCAPPED_MODULES = 13
"""If this many modules cover every partition, that is the default, so that no cap is left."""


def solve_xtp(
    objective: Modularity,
    deadline: Deadline,
    start: Partition,
    modules: int | None = None,
    cohesion: Cohesion | None = None,
    solver: Solver = HIGHS,
    *,
    symmetry: XtpSymmetry = "full",
    square: Square | None = None,
    conditions: Conditions = NO_CONDITIONS,
) -> Outcome:
    """The best partition into at most `modules` communities, each of which meets `cohesion`.

    By default there are enough modules for every partition. Without `cohesion` that holds only if
    few are enough, and otherwise there are as many as `start` has.
    """
    graph = objective.graph
    if cohesion and objective.indifferent().any():
        raise InputError(
            f"{graph.title}: xtp cannot ask for cohesion while other constraints place isolated "
            "vertices; remove those vertices"
        )
    enough = graph.nodes if cohesion is None else most_communities(graph, cohesion)
    enough = max(1, min(enough, graph.nodes // (conditions.constraints.min_size or 1)))
    default = enough if cohesion or enough <= UNCAPPED_MODULES else start.count or enough
    chosen = min(enough, default if modules is None else modules)
    check_size(graph, chosen, cohesion)
    start = start if start.count else Partition(np.zeros(graph.nodes))
    start = within_cap(objective, start, chosen if solver.warm_start else 1)
    if cohesion is not None:
        start = merged_until_cohesive(objective, start, cohesion)
    incumbent = Incumbent(objective, start, conditions)
    watch = only_bounds if cohesion else stands
    session = Session(objective.precision.margin, deadline, solver, square, watch)
    if graph.nodes > 1 and not deadline.expired():
        parameters = Parameters.of(objective, loops=True)
        model = xtp_model(parameters, chosen, symmetry)
        _write_start(model, parameters, start)
        limit_modules(model, conditions.constraints)
        rewrite_squares(model, square)
        if cohesion is not None:
            require_of_modules(model, graph, parameters.w, cohesion)
        read = partial(_cohesive_partition, model, objective, cohesion)
        search(model, session, incumbent, read, partial(_write_start, model, parameters))
    cap = chosen if chosen < enough else None
    return incumbent.outcome(cap, modules=chosen, **session.figures())


def check_size(graph: Graph, modules: int, cohesion: Cohesion | None = None) -> None:
    """Refuse a number of modules that makes no model, or too large a one."""
    if modules < 1:
        raise InputError(
            f"modules (the cap on the number of communities) must be at least 1, not {modules}"
        )
    terms = 5 * (graph.edges + graph.nodes) * modules + graph.nodes**2 // 2 * max(modules - 2, 0)
    if terms > MOST_TERMS:
        instead = (
            "the prover" if cohesion is None else f"fewer modules, or chl with cohesion={cohesion}"
        )
        raise TooLargeError(
            f"{graph.title}: the XTP model with a cap of {modules} communities has {terms:,} "
            f"terms, and the limit is {MOST_TERMS:,}; use {instead}"
        )


def partition_in(model: pyo.ConcreteModel) -> Partition:
    """The partition that the variables hold."""
    membership = np.reshape([y.value for y in model.Y.values()], (len(model.V), -1))
    return Partition(membership.argmax(axis=1))


def _cohesive_partition(
    model: pyo.ConcreteModel, objective: Modularity, cohesion: Cohesion | None
) -> tuple[Partition, bool]:
    """The rounded cohesion rows may let a community through that fails. It is then excluded."""
    found, graph = partition_in(model), objective.graph
    if cohesion is None:
        return found, False
    failing = np.flatnonzero(~meets(graph, found, cohesion))
    for community in failing:
        exclude(model, graph, np.arange(graph.nodes), found.labels == community, cohesion)
    return merged_until_cohesive(objective, found, cohesion), len(failing) > 0


def within_cap(objective: Modularity, partition: Partition, modules: int) -> Partition:
    """Keep the heaviest communities, and add each of the others to the one it suits best."""
    degree, matrix, resolution = objective.rows.degree, objective.links(), objective.resolution
    groups = sorted(partition.groups(), key=lambda group: -degree[group].sum())
    membership = np.zeros((objective.nodes, modules))
    for s, group in enumerate(groups):
        if s >= modules:
            expected = degree[group].sum() * (degree @ membership) / degree.sum()
            s = int(np.argmax((matrix[group] @ membership).sum(axis=0) - resolution * expected))
        membership[group, s] = 1
    return Partition(membership.argmax(axis=1))


def _write_start(model: pyo.ConcreteModel, parameters: Parameters, partition: Partition) -> None:
    """Set every variable, numbering the modules as the symmetry constraints demand."""
    order = parameters.by_falling_degree()
    module = np.empty(len(order), dtype=np.int64)
    module[order] = 1 + Partition(partition.labels[order]).labels
    for s in model.S:
        inside = module == s
        model.u[s].value = int(inside.any())
        model.d[s].set_value(float(inside @ np.array(parameters.k)), skip_validation=True)
        for i in model.V:
            model.Y[i, s].value = int(inside[i])
        for r, (tail, head) in enumerate(model.ends):
            model.X[r, s].value = int(inside[tail] and inside[head])

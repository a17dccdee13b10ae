"""The bipartition model: for a step of `chl`, and as an exact method with a cap of two."""

import numpy as np
import pyomo.environ as pyo

from workbench.instances.cohesion import Cohesion, meets
from workbench.instances.errors import TooLargeError
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import stands
from workbench.models.formulations.bipartition import bipartition_model
from workbench.models.formulations.parameters import Parameters
from workbench.models.formulations.squares import rewrite_squares
from workbench.models.formulations.variants import Edges, Square, Symmetry
from workbench.models.incumbent import Incumbent
from workbench.models.mip.cohesion import exclude, require_of_sides
from workbench.models.mip.drivers.search import search
from workbench.models.mip.drivers.xtp import within_cap
from workbench.models.mip.solvers.backend import HIGHS, Solver
from workbench.models.mip.solvers.session import Session

MOST_EDGES = 25_000
ROUNDING = 1e-13


def solve_bipartition(
    objective: Modularity,
    deadline: Deadline,
    start: Partition,
    solver: Solver = HIGHS,
    *,
    edges: Edges = "cut",
    symmetry: Symmetry = "full",
    square: Square | None = None,
) -> Outcome:
    """The best partition into at most two communities."""
    incumbent = Incumbent(objective, within_cap(objective, start, 2 if solver.warm_start else 1))
    session = Session(objective.precision.margin, deadline, solver, square, stands)
    if objective.nodes > 1 and not deadline.expired():
        parameters = Parameters.of(objective, loops=False)
        model = build_whole(parameters, objective.title, edges, symmetry)
        labels = incumbent.partition.labels
        _write_split(model, parameters, labels != labels[parameters.by_falling_degree()[0]])
        rewrite_squares(model, square)
        search(model, session, incumbent, lambda: (Partition(sides_in(model)), False))
    return incumbent.outcome(2 if objective.nodes > 2 else None, **session.figures())


def best_split_on_highs(
    objective: Modularity,
    members: Ints,
    deadline: Deadline,
    cohesion: Cohesion | None = None,
    *,
    edges: Edges = "cut",
    symmetry: Symmetry = "full",
    square: Square | None = None,
) -> Flags:
    """The side of each member in the split that raises Q most; all False if none raises it.

    With `cohesion`, only splits whose halves both meet that condition count. At the deadline
    this is the best split found, and `deadline.cut_short` is set.
    """
    graph, degree = objective.graph, objective.rows.degree[members]
    best, best_gain = np.zeros(len(members), dtype=np.bool_), 0.0
    share = degree.sum() / objective.rows.degree.sum()
    if np.count_nonzero(degree) < 2 or objective.resolution == 0 or deadline.expired():
        return best
    if failing_halves(graph, members, best, cohesion):
        return best  # two cohesive halves would make a cohesive whole
    precision = objective.precision.for_share(share)
    parameters = Parameters.of(objective, members, loops=False)
    session = Session(precision.margin, deadline, square=square)
    check_size(graph.title, len(members), len(parameters.w))
    model, again = bipartition_model(parameters, edges, symmetry), True
    rewrite_squares(model, square)
    if cohesion is not None:
        require_of_sides(model, graph, members, parameters.w, cohesion)
    while again:
        again = False
        for variable in model.component_data_objects(pyo.Var):
            variable.value = 0
        _write_split(model, parameters, np.zeros_like(best))
        for _ in session.solutions(model):
            side = sides_in(model)
            gain = _gain(objective, members[side], members[~side])
            if cohesion is not None and (failed := failing_halves(graph, members, side, cohesion)):
                exclude(model, graph, members, failed[0], cohesion)
                again = True
            elif gain > best_gain:
                best, best_gain = side, gain
            if precision.proves(session.bound, best_gain):
                return best
    return best


def check_size(title: str, vertices: int, edges: int) -> None:
    """Refuse a graph that makes too large a model."""
    if (size := max(vertices, edges)) > MOST_EDGES:
        raise TooLargeError(
            f"{title}: an exact split takes at most {MOST_EDGES:,} vertices or edges, not "
            f"{size:,}; use spectral-kl"
        )


def build_whole(
    parameters: Parameters, title: str, edges: Edges = "cut", symmetry: Symmetry = "full"
) -> pyo.ConcreteModel:
    """The model for a whole graph, whose objective is Q itself and not the gain in it."""
    check_size(title, len(parameters.k), len(parameters.w))
    model = bipartition_model(parameters, edges, symmetry)
    gain = model.gain.expr
    model.del_component(model.gain)
    model.Q = pyo.Objective(expr=1 - parameters.resolution + gain, sense=pyo.maximize)
    return model


def sides_in(model: pyo.ConcreteModel) -> Flags:
    """The split that the variables hold."""
    return np.array([y.value > 0.5 for y in model.Y.values()])


def failing_halves(
    graph: Graph, members: Ints, side: Flags, cohesion: Cohesion | None
) -> list[Flags]:
    """The halves of a split that have a vertex, and do not meet the condition."""
    if cohesion is None:
        return []
    labels = np.full(graph.nodes, 2)
    labels[members] = side
    partition = Partition(labels)
    met = meets(graph, partition, cohesion)[partition.labels[members]]
    return [half for half in (side, ~side) if not met[half].all()]


def _write_split(model: pyo.ConcreteModel, parameters: Parameters, side: Flags) -> None:
    """Set the variables of the vertices and the edges, whichever form the latter have."""
    model.d_1.set_value(float(side @ np.array(parameters.k)), skip_validation=True)
    Y = side.astype(int).tolist()
    model.Y.set_values(dict(enumerate(Y)))
    for r, (i, j) in enumerate(parameters.ends):
        if hasattr(model, "X"):
            model.X[r, 1].value, model.X[r, 2].value = Y[i] * Y[j], (1 - Y[i]) * (1 - Y[j])
        elif hasattr(model, "S"):
            model.S[r].value = Y[i] * Y[j]
        else:
            model.c[r].value = abs(Y[i] - Y[j])


def _gain(objective: Modularity, one: Ints, other: Ints) -> float:
    """The rise in Q from parting two sets, rounded down so that a tie is no gain."""
    degree = objective.rows.degree
    expected = objective.resolution * degree[one].sum() * degree[other].sum() / degree.sum()
    cut = objective.links()[one][:, other].sum()
    return float(2 * ((1 - ROUNDING) * expected - cut) / degree.sum())

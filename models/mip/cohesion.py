"""Strong, almost-strong and weak cohesion as linear constraints, for XTP and the bipartition.

A solver has no strict inequality, so every row has integer coefficients, and `>` is `≥ 1 +`.
Small integer weights are used as they are, and the rows are then exact. Others are rounded so
that the rows admit every cohesive community, which keeps bounds valid, and a few near misses.
A solver must therefore check each answer, and `exclude` the communities that fail. It can start
from a partition that is `merged_until_cohesive`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from workbench.instances.cohesion import TIE, Cohesion, loose_vertices, may_tie, meets
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints

STEPS = 100_000
"""A degree is at most this in a row, so that HiGHS's tolerances stay far below one step."""


class Module(NamedTuple):
    """A community that a model may form, in terms of the model's variables.

    Attributes:
        holds: For each of the model's vertices, 1 if it is in this community.
        used: 1 if the community has a vertex.
        surplus: Coefficients, and expressions between 0 and 1. The sum of their products can
            reach the internal less the external degree, and no more.
    """

    holds: Sequence[Any]
    used: Any
    surplus: tuple[Floats, Sequence[Any]]


def require_of_modules(
    model: pyo.ConcreteModel, graph: Graph, weights: Sequence[float], cohesion: Cohesion
) -> None:
    """Make each module of an XTP model, whose edges have these weights, meet the condition."""
    X, Y = model.X, model.Y
    surplus = np.append(4 * np.array(weights), -graph.rows.degree)  # 2·m_s − (d_s − 2·m_s)
    modules = [Module(list(Y[:, s]), model.u[s], (surplus, [*X[:, s], *Y[:, s]])) for s in model.S]
    _require(model, graph, np.arange(graph.nodes), modules, cohesion)


def require_of_sides(
    model: pyo.ConcreteModel,
    graph: Graph,
    members: Ints,
    weights: Sequence[float],
    cohesion: Cohesion,
) -> None:
    """Make both sides of a bipartition model meet the condition, unless side 1 is empty."""
    model.u = pyo.Var(domain=pyo.Binary, initialize=0)
    model.used = pyo.Constraint(model.V, rule=lambda _, i: model.Y[i] <= model.u)
    # A side's internal degree is its degree within the members, less the cut.
    within = graph.standard_matrix()[members][:, members].sum(axis=1)
    surplus = np.append(2 * within - graph.rows.degree[members], -2 * np.array(weights))
    sides = ([1 - y for y in model.Y.values()], 1), (list(model.Y.values()), model.u)
    modules = [Module(y, used, (surplus, [*y, *model.c.values()])) for y, used in sides]
    _require(model, graph, members, modules, cohesion)


def _require(
    model: pyo.ConcreteModel,
    graph: Graph,
    members: Ints,
    modules: Sequence[Module],
    cohesion: Cohesion,
) -> None:
    """Make each module meet the condition. Edges that leave `members` count as outside."""
    model.modules, model.cohesion = modules, pyo.ConstraintList()
    degree = graph.rows.degree[members]
    if cohesion == "weak":
        for module in modules:
            coefficients, _ = _in_steps(module.surplus[0], degree.sum())
            model.cohesion.add(_dot(coefficients, module.surplus[1]) >= module.used)
        return
    inside, ties = graph.standard_matrix()[members][:, members], may_tie(graph, cohesion)[members]
    for i in np.flatnonzero(degree).tolist():
        row = slice(inside.indptr[i], inside.indptr[i + 1])
        weights, k = _in_steps(inside.data[row], degree[i])
        needed = (k + 1) // 2 if ties[i] else k // 2 + 1
        for y, _, _ in modules:
            model.cohesion.add(_dot(weights, [y[j] for j in inside.indices[row]]) >= needed * y[i])


def exclude(
    model: pyo.ConcreteModel, graph: Graph, members: Ints, failed: Flags, cohesion: Cohesion
) -> None:
    """Cut off a set of members that fails the condition, and no set that meets it."""
    if cohesion == "weak":
        for y, _, _ in model.modules:
            changes = (1 - y[i] if held else y[i] for i, held in enumerate(failed))
            model.cohesion.add(sum(changes) >= 1)
        return
    community = np.zeros(graph.nodes, dtype=np.bool_)
    community[members[failed]] = True
    for i in np.flatnonzero(loose_vertices(graph, community, cohesion)[members] & failed):
        # With only the neighbours that it has now, this vertex is loose in any community.
        near = graph.standard_matrix()[[members[i]]].toarray()[0, members] > 0
        for y, _, _ in model.modules:
            model.cohesion.add(y[i] <= sum(y[j] for j in np.flatnonzero(near & ~failed)))


def _in_steps(coefficients: Floats, degree: float) -> tuple[list[int], int]:
    """The coefficients and the degree as integers, with no coefficient's share any smaller."""
    if degree > STEPS or not degree.is_integer() or (coefficients % 1).any():
        coefficients, degree = np.floor(coefficients / degree * STEPS) + 1, STEPS
    return coefficients.astype(np.int64).tolist(), int(degree)


def _dot(coefficients: list[int], terms: Sequence[Any]) -> Any:
    return sum(c * term for c, term in zip(coefficients, terms, strict=True))


def merged_until_cohesive(
    objective: Modularity, partition: Partition, cohesion: Cohesion
) -> Partition:
    """Merge each community that fails with the neighbour that suits it best.

    One that fails has an edge to another, so this ends, at worst with the components.
    """
    degree, matrix = objective.rows.degree, objective.links()
    while not (met := meets(objective.graph, partition, cohesion)).all():
        labels, degrees = partition.labels, np.bincount(partition.labels, degree)
        failing = int(np.argmin(np.where(met, np.inf, degrees)))
        links = np.bincount(labels, matrix @ (labels == failing) * (labels != failing))
        gains = links - objective.resolution * degrees[failing] * degrees / degree.sum()
        into = np.argmax(np.where(links > 0, gains, -np.inf))
        partition = Partition(np.where(labels == failing, into, labels))
    return partition


def most_communities(graph: Graph, cohesion: Cohesion) -> int:
    """No cohesive partition has more communities with an edge.

    If vertex v needs a community of at least n_v vertices, the 1/n_v of each community add up
    to at least 1. A vertex needs its heaviest neighbours until they outweigh the rest; for the
    weak condition, it needs one neighbour unless its loop does that.
    """
    matrix, total = graph.standard_matrix(), 0.0
    half = graph.rows.degree / 2 * (1 - 2 * TIE * may_tie(graph, cohesion))
    for v in graph.linked_vertices():
        row = slice(matrix.indptr[v], matrix.indptr[v + 1])
        weights, loop = matrix.data[row], matrix.indices[row] == v
        inside = np.cumsum([weights[loop].sum(), *np.sort(weights[~loop])[::-1]])
        size = 1 + int(np.count_nonzero(inside <= half[v]))
        total += 1 / (min(size, 2) if cohesion == "weak" else size)
    return max(1, int(total + 1e-6))

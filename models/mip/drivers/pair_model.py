"""The pair model as it is written in Pyomo, with any choice of rows and on any solver."""

from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline, now, off_the_clock
from workbench.instances.runtime.trace import stands
from workbench.models.formulations.limits import limit_pairs
from workbench.models.formulations.pairs import pair_model
from workbench.models.formulations.variants import Rows
from workbench.models.incumbent import NO_CONDITIONS, Conditions, Incumbent
from workbench.models.mip.drivers.pair_relaxation import SLACK, PairRelaxation
from workbench.models.mip.drivers.search import search
from workbench.models.mip.drivers.stars import violated_triangles
from workbench.models.mip.solvers.backend import HIGHS, Solver, time_for_root
from workbench.models.mip.solvers.session import Session, only_bounds


def solve_pair_model(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    solver: Solver = HIGHS,
    rows: Rows = "all",
    conditions: Conditions = NO_CONDITIONS,
) -> Outcome:
    """The optimum. With lazy rows the MIP is solved anew until it violates none."""
    incumbent, began = Incumbent(objective, start, conditions), now()
    constraints, known = conditions.constraints, incumbent.partition.count > 0
    if constraints and known:
        objective = objective.near(incumbent.value)

    def separate() -> list[Any]:
        return _add_violated(model, deadline)

    margin, lazy = objective.precision.margin, separate if rows == "lazy" else None
    session = Session(
        margin, deadline, solver, watch=only_bounds if lazy else stands, separate=lazy
    )
    if objective.nodes > 1 and not deadline.expired():
        model = pair_model(objective, rows)
        if constraints:
            limit_pairs(model, constraints, conditions.edges)
        if known:
            fix_forbidden(model, objective)
            write_partition(model, incumbent.partition)

        def read() -> tuple[Partition, bool]:
            return partition_in(model), bool(lazy and lazy())

        search(model, session, incumbent, read, partial(write_partition, model))
    figures = session.figures()
    partial_root = lazy and not solver.root_only and figures.pop("root_bound", None) is not None
    if partial_root and not constraints:
        # That was of only the rows so far
        with off_the_clock():
            root = PairRelaxation(objective, HIGHS).root_bound(time_for_root(deadline, began))
        figures |= {} if root is None else {"root_bound": root}
    return incumbent.outcome(constraints.max_communities, **figures)


def fix_forbidden(model: pyo.ConcreteModel, objective: PairObjective) -> None:
    """Keep apart each pair that costs more than all else gains, and would swamp the rest."""
    for i, j in np.argwhere(np.triu(objective.dense() < -objective.magnitude, 1)).tolist():
        model.x[i, j].fix(0)


def partition_in(model: pyo.ConcreteModel) -> Partition:
    """The partition that the variables hold."""
    chosen = _matrix(model, [pair for pair in model.joining if model.x[pair].value > 0.5])
    return Partition(connected_components(sparse.csr_array(chosen))[1])


def write_partition(model: pyo.ConcreteModel, partition: Partition) -> None:
    """Set every variable that is not fixed."""
    labels = partition.labels.tolist()
    for (i, j), x in model.x.items():
        if not x.fixed:
            x.value = int(labels[i] == labels[j])


def _add_violated(model: pyo.ConcreteModel, deadline: Deadline) -> list[Any]:
    """Add the sparse rows that the variables violate, and return them."""
    together = _matrix(model, list(model.x), [x.value for x in model.x.values()])
    arms = _matrix(model, list(model.joining)) > 0
    added = []
    for j, i, k in violated_triangles(together, arms, together.size, deadline, SLACK).tolist():
        ij, jk, ik = (model.x[min(pair), max(pair)] for pair in ((i, j), (j, k), (i, k)))
        added.append(model.transitive.add(ij + jk - ik <= 1))
    return added


def _matrix(
    model: pyo.ConcreteModel, pairs: list[tuple[int, int]], values: ArrayLike = 1
) -> np.ndarray:
    """Symmetric, with these values at these pairs."""
    matrix = np.zeros((model.P.last()[1] + 1,) * 2)
    matrix[tuple(np.array(pairs, dtype=np.int64).reshape(-1, 2).T)] = values
    return matrix + matrix.T

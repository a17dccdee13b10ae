"""The Pyomo models as others get them: on a whole graph, with the objective's own value.

Someone may add variables and constraints to one, and hand it back to be solved.
"""

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from workbench.instances.errors import InputError
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.models.formulations.limits import limit_modules, limit_pairs
from workbench.models.formulations.pairs import pair_model
from workbench.models.formulations.parameters import Parameters
from workbench.models.formulations.squares import rewrite_squares
from workbench.models.formulations.xtp import xtp_model
from workbench.models.mip.drivers import bipartition, xtp
from workbench.models.mip.drivers.pair_model import partition_in
from workbench.models.mip.drivers.pairs import check_rows
from workbench.models.mip.solvers.linearisation import FIRST_TANGENTS
from workbench.models.mip.solvers.session import Session

MOST_PAIR_VERTICES = 120
"""The pair model in full has about n³/2 rows."""
KINDS = ("xtp", "bipartition", "pairs")
LOOPS = {"square": "tangents", "rows": "lazy"}


@dataclass(frozen=True)
class Origin:
    """What a model was made from; it is kept as `model.origin`.

    Attributes:
        cap: The most communities that the model can express, if fewer than the vertices.
        expression: `model.Q` as text, to tell whether it still is the objective.
    """

    problem: Problem
    kind: str
    cap: int | None
    expression: str

    def partition(self, model: pyo.ConcreteModel) -> Partition:
        """The partition that the variables hold."""
        if self.kind == "bipartition":
            return Partition(bipartition.sides_in(model))
        return xtp.partition_in(model) if self.kind == "xtp" else partition_in(model)


def whole_model(
    problem: Problem, kind: str, modules: int, linearised: bool, **variant: Any
) -> pyo.ConcreteModel:
    """The model, with `model.vertex` to find a vertex's number. Only `xtp` uses `modules`."""
    graph, constraints = problem.graph, problem.constraints
    enough = max(1, graph.nodes // (constraints.min_size or 1))
    if graph.nodes < 2:
        raise InputError(
            f"{graph.title}: the graph has only one vertex, so a model would have no variables"
        )
    for key, loop in LOOPS.items():
        if variant.get(key) == loop:
            raise InputError(
                f"{key}={loop} adds rows between solves, so it cannot be written as a single model"
            )
    pairs, square = problem.pairs, variant.pop("square", None)
    if linearised and square == "quadratic":
        raise InputError("a model cannot be linearised and have square=quadratic")
    if kind == "pairs":
        instead = "the exact method pairs, which adds rows as needed"
        pairs.require_at_most(MOST_PAIR_VERTICES, "the pair model in full", instead)
        model, most = pair_model(pairs, variant.get("rows") or "all"), graph.nodes
        if constraints:
            check_rows(variant.get("rows"))
            edges = problem.connections.skeleton.adjacency if constraints.connected else None
            limit_pairs(model, constraints, edges)
        if not problem.objective.maximised:
            model.Q.expr, model.Q.sense = -model.Q.expr, pyo.minimize
    else:
        assert isinstance(pairs, Modularity)
        if kind == "xtp":
            xtp.check_size(graph, most := min(modules, enough))
            model = xtp_model(Parameters.of(pairs, loops=True), most, **variant)
        else:
            parameters, most = Parameters.of(pairs, loops=False), 2
            model = bipartition.build_whole(parameters, pairs.title, **variant)
        if constraints:
            limit_modules(model, constraints)
        if not linearised or square:
            rewrite_squares(model, square)
        elif model.degree_sums[0].variable.is_integer():
            rewrite_squares(model, "chords")
        else:  # the products alone have a weak relaxation
            rewrite_squares(model, "products", tangents=FIRST_TANGENTS - 1)
    model.vertex = {name: v for v, name in enumerate(graph.names)}
    most = min(most, constraints.max_communities or most)
    cap = most if most < enough else None
    model.origin = Origin(problem, kind, cap, objective_text(model.Q))
    return model


def objective_text(objective: Any) -> str:
    """A Pyomo objective's sense and expression."""
    return f"{objective.sense} {objective.expr}"


def pin_edges(model: pyo.ConcreteModel) -> None:
    """Bound each edge's variable from its other side too.

    The papers leave that to the objective, but a new constraint may pull the other way.
    """
    if model.origin.kind == "pairs":
        return
    Y, model.pinned = model.Y, pyo.ConstraintList()
    for r, (i, j) in enumerate(model.ends):
        if model.origin.kind == "xtp":
            for s in model.S:
                model.pinned.add(model.X[r, s] >= Y[i, s] + Y[j, s] - 1)
        else:
            model.pinned.add(model.c[r] <= Y[i] + Y[j])
            model.pinned.add(model.c[r] <= 2 - Y[i] - Y[j])


def origin_of(model: pyo.ConcreteModel) -> Origin:
    """What the model was made from. It is refused unless its objective still is ours."""
    origin = getattr(model, "origin", None)
    if not isinstance(origin, Origin):
        raise InputError(f"expected a model from pyomo_model, not {type(model).__name__}")
    objectives = model.component_data_objects(pyo.Objective, active=True)
    if [objective_text(objective) for objective in objectives] != [origin.expression]:
        raise InputError(
            f"the objective is no longer {origin.problem.objective.symbol}; give `solve` a "
            "function that builds such a model, and it is checked against the prover"
        )
    return origin


def solve_changed(model: pyo.ConcreteModel, session: Session) -> tuple[Partition | None, float]:
    """The best partition found, which the variables then hold; and a bound, −∞ if there is none."""
    origin = model.origin
    objective = origin.problem.pairs
    found = origin.partition(model) if session.solve(model) else None
    bound = min(session.bound, objective.trivial_bound())
    if found is None:
        return None, bound
    if origin.kind == "pairs":
        labels = found.labels
        for (i, j), x in model.x.items():
            if (x.value > 0.5) != (labels[i] == labels[j]):
                raise InputError(
                    f"{x.name} disagrees with the communities that the other pairs make; added "
                    "constraints hold for a partition only if the model has all its triangles"
                )
    value = objective.score(found)
    if bound < value - objective.near(value).precision.slack:
        raise InputError(
            f"the objective falls short of the partition's {origin.problem.objective.symbol}; "
            "was a constraint removed, or are the constraints model.pinned missing?"
        )
    return found, bound

"""Solve an exported model to which someone may have added variables and constraints."""

import pyomo.environ as pyo

from workbench.instances.errors import InputError
from workbench.instances.partition import Partition
from workbench.models.mip.exported.whole_graph import Origin, objective_text
from workbench.models.mip.solvers.session import Session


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

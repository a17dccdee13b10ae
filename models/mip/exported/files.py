"""An exported model as an LP or MPS file, with comments that say how to read its solution."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyomo.environ as pyo

from workbench.instances.problem import Problem
from workbench.models.mip.drivers.pair_model import fix_forbidden
from workbench.models.mip.exported.restating import UsersModel, restated
from workbench.models.mip.exported.whole_graph import Origin
from workbench.models.mip.solvers.translation import objective_of

COMMENT = {"lp": "\\", "mps": "*"}
LONGEST_NAME = 150
"""Some readers take no line of more than 255 characters."""

VARIABLES = {
    "xtp": "Y(i_s) is 1 if vertex i is in community s.",
    "bipartition": "Y(i) is the side of vertex i.",
    "pairs": "x(i_j) is 1 if vertices i and j share a community.",
}


def model_text(model: pyo.ConcreteModel, format: str, minimise: bool = False) -> str:
    """One of our own models as the contents of a file in the format `lp` or `mps`."""
    origin = model.origin
    if origin.kind == "pairs":
        fix_forbidden(model, origin.problem.pairs)
    notes = [*_variables(model), "Such a variable that does not appear is 0.", *_vertices(model)]
    return _text(model, origin.problem, origin.cap, notes, format, minimise)


def users_model_text(given: UsersModel, format: str, minimise: bool, quadratic: bool) -> str:
    """A user's model as such a file. Unless it may stay `quadratic`, it is linearised exactly."""
    model, labels, renamed = restated(given, quadratic)
    notes = [f"The model is that of {_quoted(given.name)}, and has not been checked."]
    if isinstance(getattr(given.model, "origin", None), Origin):
        notes += [*_variables(given.model), *_vertices(given.model)]
    notes += ["A variable that does not appear is fixed, or is in no constraint."]
    notes += [f"variable {label}: {_quoted(name)}" for label, name in renamed.items()]

    def label_of(part: Any) -> str:
        return labels.get(part, part.name)  # the writer adds a variable for the constant

    return _text(model, given.problem, given.cap, notes, format, minimise, label_of)


def _text(
    model: pyo.ConcreteModel,
    problem: Problem,
    cap: int | None,
    notes: list[str],
    format: str,
    minimise: bool,
    label: Callable[[Any], str] | None = None,
) -> str:
    """An MPS file always minimises: CBC ignores the record "maximise", and GLPK refuses it."""
    objective, written = problem.objective, objective_of(model)
    scope = "" if cap is None else f", in at most {cap} communities"
    value = f"{objective.name} Q" if objective.is_q else f"value of {objective.name}"
    lines = [
        f"The {value} of {_quoted(problem.graph.title)}",
        f"at resolution {float(objective.resolution)}{scope}. Solve with a relative gap of 0.",
    ]
    maximise = objective.maximised and not minimise and format == "lp"
    if maximise != (written.sense == pyo.maximize):
        written.expr, written.sense = -written.expr, pyo.maximize if maximise else pyo.minimize
    if objective.maximised and not maximise:
        lines.append("The objective is its negative, and is minimised: turn the optimum's sign.")
    options: dict[str, object] = {"labeler": label} if label else {"symbolic_solver_labels": True}
    if format == "mps":
        options["skip_objective_sense"] = True
    with TemporaryDirectory() as folder:
        path = Path(folder, f"model.{format}")
        model.write(str(path), io_options=options, int_marker=format == "mps")
        body = path.read_text().replace(" ^ 2", "^2")  # SCIP cannot read the spaces
    return "".join(f"{COMMENT[format]} {line}\n" for line in lines + notes) + body


def _variables(model: pyo.ConcreteModel) -> list[str]:
    if model.origin.kind == "pairs" and len(model.joining) < len(model.P):
        return [
            "Vertices i and j share a community if x(i_j) is 1 and costs nothing, and",
            "so do all that a chain of such pairs joins.",
        ]
    return [VARIABLES[model.origin.kind]]


def _vertices(model: pyo.ConcreteModel) -> list[str]:
    names = model.origin.problem.graph.names
    return [f"vertex {v}: {_quoted(name)}" for v, name in enumerate(names)]


def _quoted(name: object) -> str:
    """On one line, and in ASCII."""
    text = ascii(str(name))
    return text if len(text) <= LONGEST_NAME else text[:LONGEST_NAME] + "..."

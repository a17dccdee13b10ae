"""An exported model as an LP or MPS file, with comments that say how to read its solution."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pyomo.environ as pyo

from workbench.models.mip.drivers.pair_model import fix_forbidden

COMMENT = {"lp": "\\", "mps": "*"}
LONGEST_NAME = 150
"""Some readers take no line of more than 255 characters."""

VARIABLES = {
    "xtp": "Y(i_s) is 1 if vertex i is in community s.",
    "bipartition": "Y(i) is the side of vertex i.",
    "pairs": "x(i_j) is 1 if vertices i and j share a community.",
}


def model_text(model: pyo.ConcreteModel, format: str, minimise: bool = False) -> str:
    """The contents of a file in the format `lp` or `mps`.

    An MPS file always minimises: CBC ignores the record that says "maximise", and GLPK refuses it.
    """
    if (minimise or format == "mps") and model.Q.sense == pyo.maximize:
        model.Q.expr, model.Q.sense = -model.Q.expr, pyo.minimize
    if model.origin.kind == "pairs":
        fix_forbidden(model, model.origin.problem.pairs)
    options = {"symbolic_solver_labels": True}
    if format == "mps":
        options["skip_objective_sense"] = True
    with TemporaryDirectory() as folder:
        path = Path(folder, f"model.{format}")
        model.write(str(path), io_options=options, int_marker=format == "mps")
        body = path.read_text().replace(" ^ 2", "^2")  # SCIP cannot read the spaces
    return "".join(f"{COMMENT[format]} {line}\n" for line in _comments(model)) + body


def _comments(model: pyo.ConcreteModel) -> list[str]:
    origin = model.origin
    graph, objective = origin.problem.graph, origin.problem.objective
    scope = "" if origin.cap is None else f", in at most {origin.cap} communities"
    value = f"{objective.name} Q" if objective.is_q else f"value of {objective.name}"
    lines = [
        f"The {value} of {_quoted(graph.title)}",
        f"at resolution {float(objective.resolution)}{scope}. Solve with a relative gap of 0.",
        VARIABLES[origin.kind],
    ]
    if objective.maximised and model.Q.sense == pyo.minimize:
        lines.insert(2, "The objective is its negative, and is minimised: turn the optimum's sign.")
    if origin.kind == "pairs" and len(model.joining) < len(model.P):
        lines[-1] = "Vertices i and j share a community if x(i_j) is 1 and costs nothing, and"
        lines.append("so do all that a chain of such pairs joins.")
    lines.append("Such a variable that does not appear is 0.")
    return lines + [f"vertex {v}: {_quoted(name)}" for v, name in enumerate(graph.names)]


def _quoted(name: object) -> str:
    """On one line, and in ASCII."""
    text = ascii(str(name))
    return text if len(text) <= LONGEST_NAME else text[:LONGEST_NAME] + "..."

"""A user's model, restated so that every reader of its file sees what our solvers are given.

Pyomo's own writers fail on a domain with holes and on names that differ only in letters that a file
cannot hold, and they pass on squares, which CBC misreads.
"""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap

from workbench.instances.errors import InputError
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.solvers.linearisation import Linearisation
from workbench.models.mip.solvers.matrix_form import OBJECTIVE, MatrixForm
from workbench.models.mip.solvers.separable import Separable
from workbench.models.mip.solvers.through_pyomo import as_pyomo
from workbench.models.mip.solvers.translation import matrix_form

READABLE = re.compile(r"(?!inf|nan)[a-z]\w{0,29}\([\w.]{0,55}\)", re.ASCII | re.IGNORECASE)
"""CBC takes names of up to 100 characters, and HiGHS reads a leading inf or nan as a number."""


class UsersModel(NamedTuple):
    """What the function of this name built for the problem, and any cap that it declares."""

    name: str
    model: pyo.ConcreteModel
    problem: Problem
    cap: int | None


def restated(
    given: UsersModel, quadratic: bool
) -> tuple[pyo.ConcreteModel, ComponentMap, dict[str, str]]:
    """The new model, a label for each of its parts, and any variables' names that got lost."""
    form = matrix_form(given.model, Deadline(), linear=False)
    if form is None:  # only Ctrl-C ends that deadline
        raise KeyboardInterrupt
    rows = [row.name for row in given.model.component_data_objects(pyo.Constraint, active=True)]
    columns = [variable.name for variable in form.variables]
    form = form if quadratic else _linear(form, given.name)
    model = as_pyomo(form, 1.0, -form.constant, None)
    for r, name in enumerate(rows):
        if r not in model.rows and not form.row_lower[r] <= 0 <= form.row_upper[r]:
            raise InputError(f"{given.name}: the model has no solution, as {name} cannot hold")
    variables = _labels(columns, form.columns, "v")
    constraints = _labels(rows, len(form.row_upper), "r")
    labels = ComponentMap([(model.objective, "objective")])
    labels.update((x, variables[j]) for j, x in model.x.items())
    labels.update((row, constraints[r]) for r, row in model.rows.items())
    renamed = {f"v{j}": name for j, name in enumerate(columns) if variables[j] == f"v{j}"}
    return model, labels, renamed


def _linear(form: MatrixForm, name: str) -> MatrixForm:
    """With McCormick's inequalities for products, and chords for the squares of whole numbers."""
    way_out = "--set square=quadratic keeps them, for SCIP, Gurobi or CPLEX"
    refusal = InputError(f"{name}: its quadratic terms cannot be linearised exactly; {way_out}")
    if any(term.row != OBJECTIVE for term in form.products):
        raise refusal
    try:
        squares = Separable(form).form
    except InputError as error:
        raise refusal from error
    if np.any(squares.penalty[~squares.integer]):
        raise refusal
    return Linearisation(squares, 0.0, tangents=False).form


def _labels(names: list[str], count: int, letter: str) -> list[str]:
    """`x[0,1]` becomes `x(0_1)`, and `z` becomes `z()`, which no reader takes for a keyword.

    A name that does not survive that, and any column or row of our own, goes by its number.
    """
    brackets = str.maketrans("[,]", "(_)", "'")  # Pyomo quotes text that looks like a number
    labels = [name.translate(brackets) if "[" in name else f"{name}()" for name in names]
    uses = Counter(labels)
    kept = {k: label for k, label in enumerate(labels) if uses[label] == 1}
    return [
        kept[k] if READABLE.fullmatch(kept.get(k, "")) else f"{letter}{k}" for k in range(count)
    ]

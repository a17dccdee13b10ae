"""From a Pyomo model to arrays. Each domain and component is honoured, or refused by name."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.solvers.feasibility import holds_allowed_value
from workbench.models.mip.solvers.matrix_form import (
    OBJECTIVE,
    PLAY,
    MatrixForm,
    QuadraticTerm,
    rows_of,
)

UNDERSTOOD = {"Block", "Var", "Objective", "Constraint"}
INERT = {"Set", "SetOf", "RangeSet", "Param", "Expression", "Suffix", "BooleanVar"}
INERT |= {"BuildAction", "BuildCheck"}
"""These restrict nothing by themselves."""
MOST_VALUES = 10_000
"""In a domain with holes, each value gets a binary."""


def matrix_form(model: pyo.ConcreteModel, deadline: Deadline, linear: bool) -> MatrixForm | None:
    """The model as a maximum, so negated if it minimises; None if time runs out.

    Args:
        linear: Refuse a quadratic constraint.
    """
    kinds = {kind.__name__ for kind in model.collect_ctypes(active=True)}
    if unknown := kinds - UNDERSTOOD - INERT:
        raise InputError(
            f"the model has a {min(unknown)}, which the workbench cannot pass to a solver; write "
            "it as constraints, by hand or by one of Pyomo's transformations"
        )
    reader = _Reader(model)
    objective = reader.objective(objective_of(model))
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        if deadline.expired():
            return None
        reader.add_row(constraint, linear)
    form = reader.form(*objective)
    numbers = form.cost, form.penalty, form.matrix.data, [p.coefficient for p in form.products]
    if not np.isfinite(np.concatenate([*numbers, [form.constant]])).all():
        raise InputError("the model has a coefficient that is infinite or not a number")
    return _with_domains(_with_sums(form, model))


def rows_for(
    form: MatrixForm, constraints: Sequence[Any]
) -> tuple[sparse.csr_array, Floats, Floats]:
    """Further linear constraints on the form's variables, as `with_rows` takes them."""
    column = {id(variable): j for j, variable in enumerate(form.variables)}
    rows, limits, constants = [], [], []
    for constraint in constraints:
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        terms = generate_standard_repn(body)
        if new := [v.name for v in terms.linear_vars if id(v) not in column]:
            raise InputError(f"{constraint.name} has {new[0]}, which was no variable of the model")
        columns = (column[id(variable)] for variable in terms.linear_vars)
        rows.append(dict(zip(columns, terms.linear_coefs, strict=True)))
        limits.append((low, high))
        constants.append(terms.constant)
    lower, upper = _intervals(limits)
    return rows_of(rows, form.columns), lower - constants, upper - constants


def objective_of(model: pyo.ConcreteModel) -> Any:
    """Its one active objective."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model must have one active objective, not {len(objectives)}")
    return objectives[0]


def sign_of(objective: Any) -> int:
    """What turns this objective into one that is maximised."""
    return 1 if objective.sense == pyo.maximize else -1


class _Reader:
    """Collects the columns and rows."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        self.model = model
        self.variables: list[Any] = []
        self.column: dict[int, int] = {}
        for variable in model.component_data_objects(pyo.Var):
            if not variable.fixed:
                self._number(variable)
            elif not holds_allowed_value(variable):
                raise InputError(
                    f"{variable.name} is fixed at {variable.value}, outside its domain or bounds"
                )
        self.starts, self.indices = [0], list[int]()
        self.entries: list[float] = []
        self.constants: list[float] = []
        self.limits: list[tuple[float | None, float | None]] = []
        self.products: list[QuadraticTerm] = []
        self.uncounted: list[int] = []
        self.pinned = getattr(model, "pinned", None) if hasattr(model, "origin") else None

    def objective(self, objective: Any) -> tuple[float, dict[int, float]]:
        """The constant and the costs. Quadratic terms join the products."""
        terms, sign = generate_standard_repn(objective.expr), sign_of(objective)
        if terms.nonlinear_expr is not None:
            raise InputError(f"the objective {objective.name} is neither linear nor quadratic")
        self._add_products(OBJECTIVE, terms, sign)
        linear = zip(terms.linear_vars, terms.linear_coefs, strict=True)
        return sign * float(terms.constant), {self._number(v): sign * c for v, c in linear}

    def add_row(self, constraint: Any, linear: bool) -> None:
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        terms, row = generate_standard_repn(body), len(self.limits)
        if terms.nonlinear_expr is not None:
            raise InputError(f"the constraint {constraint.name} is neither linear nor quadratic")
        if linear and terms.quadratic_vars:
            raise InputError(
                f"the constraint {constraint.name} is not linear; the solvers scip, gurobi and "
                "cplex take quadratic ones"
            )
        self._add_products(row, terms, 1)
        self.indices += map(self._number, terms.linear_vars)
        self.entries += terms.linear_coefs
        self.starts.append(len(self.indices))
        self.limits.append((low, high))
        self.constants.append(terms.constant)
        if constraint.parent_component() is self.pinned:
            self.uncounted.append(row)

    def form(self, constant: float, costs: dict[int, float]) -> MatrixForm:
        count = len(self.variables)
        cost, penalty = np.zeros((2, count))
        cost[list(costs)] = list(costs.values())
        coupled = {
            k for row, i, j, _ in self.products if row == OBJECTIVE and i != j for k in (i, j)
        }
        products = []
        for product in self.products:
            if product.row == OBJECTIVE and product.i not in coupled and product.coefficient <= 0:
                penalty[product.i] -= product.coefficient
            else:
                products.append(product)
        lower, upper = _intervals([v.bounds for v in self.variables])
        integer = np.array([_step(v.domain) == 1 for v in self.variables], dtype=np.bool_)
        lower[integer], upper[integer] = np.ceil(lower[integer]), np.floor(upper[integer])
        entries, shape = np.array(self.entries, dtype=np.float64), (len(self.limits), count)
        matrix = sparse.csr_array((entries, self.indices, self.starts), shape)
        row_lower, row_upper = (limit - self.constants for limit in _intervals(self.limits))
        columns = self.variables, lower, upper, integer, np.zeros(count, dtype=np.bool_)
        rows = matrix, row_lower, row_upper
        return MatrixForm(*columns, constant, cost, penalty, *rows, products, self.uncounted)

    def _add_products(self, row: int, terms: Any, sign: int) -> None:
        for (u, v), c in zip(terms.quadratic_vars, terms.quadratic_coefs, strict=True):
            self.products.append(
                QuadraticTerm(row, self._number(u), self._number(v), sign * float(c))
            )

    def _number(self, variable: Any) -> int:
        if id(variable) not in self.column:
            if variable.model() is not self.model:
                raise InputError(f"{variable.name} is another model's variable")
            self.column[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self.column[id(variable)]


def _with_sums(form: MatrixForm, model: pyo.ConcreteModel) -> MatrixForm:
    """Mark the `DegreeSum`s of one of our own models."""
    sums = {id(each.variable) for each in getattr(model, "degree_sums", ())}
    implied = np.array([id(v) in sums for v in form.variables], dtype=np.bool_)
    if not np.isfinite(form.upper - form.lower)[implied].all():
        raise InputError("the degree of a community must keep finite bounds")
    play = PLAY * (abs(form.matrix) @ (implied & ~form.integer) > 0)
    return replace(
        form, implied=implied, row_lower=form.row_lower - play, row_upper=form.row_upper + play
    )


def _with_domains(form: MatrixForm) -> MatrixForm:
    """A variable whose domain has holes, such as {3, 5, 7}, chooses its value by binaries."""
    for j, variable in enumerate(form.variables):
        if _step(domain := variable.domain) is not None:
            continue
        if not (domain.isfinite() and len(domain) <= MOST_VALUES):
            raise InputError(
                f"the domain of {variable.name} must be an interval of reals or of integers, or "
                f"a set of at most {MOST_VALUES:,} numbers"
            )
        choices = dict(enumerate(map(float, domain), form.columns))
        form = form.with_columns(np.zeros(len(choices)), 1.0, integer=True)
        rows = rows_of([dict.fromkeys(choices, 1.0), {j: -1.0, **choices}], form.columns)
        form = form.with_rows(rows, [1.0, 0.0], [1.0, 0.0])
    return form


def _step(domain: Any) -> int | None:
    """0 for an interval of reals, 1 for one of integers, and None for any other set."""
    if domain is pyo.Binary or domain is pyo.Integers:  # the usual ones, which are slow to ask
        return 1
    if domain is pyo.Reals or domain is pyo.NonNegativeReals:
        return 0
    *limits, step = domain.get_interval() or (None, None, None)
    ends = [end for end in limits if end is not None and math.isfinite(end)]
    whole = step == 1 and all(end % 1 == 0 for end in ends)
    return step if (step == 0 or whole) and all(end in domain for end in ends) else None


def _intervals(limits: list[tuple[float | None, float | None]]) -> tuple[Floats, Floats]:
    lower, upper = np.array(limits, dtype=np.float64).reshape(-1, 2).T  # None becomes NaN
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)

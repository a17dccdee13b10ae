"""A user's separation function, `model.separate`: call it, and add the rows that are violated."""

import inspect
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Number
from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.repn import generate_standard_repn

from workbench.execution.watch import watched
from workbench.instances.errors import InputError
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.trace import stands
from workbench.methods.exact.formulations import solver_of
from workbench.methods.user.functions import function_name, user_code
from workbench.models.mip.solvers.session import Session, only_bounds
from workbench.options.solving import SolveOptions

VIOLATED = 1e-6
"""A row is violated by more than this, once a row of small coefficients has been scaled up."""
ROUNDING = 1e-9


class Separator:
    """Each call adds to the model the rows that cut off the values of its variables.

    It returns the new constraints, with any that the function has itself added to the model, or
    none if none of them is violated. No row is added twice: a solution that misses a row which the
    solver had is within that solver's tolerances.
    """

    def __init__(self, model: pyo.ConcreteModel, limit: float | None) -> None:
        self._model, self._limit, self._function = model, limit, model.separate
        self._name = f"the separation function {function_name(self._function)}"
        self._arguments = (model,) if _takes_model(self._function) else ()
        self._rows = pyo.ConstraintList()
        model.add_component(unique_component_name(model, "separated"), self._rows)
        self._known = set(self._constraints())
        self._seen: set[object] = set()

    def __call__(self) -> list[Any]:
        with watched(self._limit, foreign=True), user_code(self._name):
            given = list(_flattened(self._function(*self._arguments)))
        own = [each for each in self._constraints() if each not in self._known]
        cuts = [row for row in map(self._violated, own) if row is not None]
        added = [self._rows.add(row) for row in map(self._violated, given) if row is not None]
        new = own + added if cuts or added else []
        self._known.update(new)
        return new

    def _constraints(self) -> Iterator[Any]:
        return self._model.component_data_objects(pyo.Constraint, active=True)

    def _violated(self, given: Any) -> Any:
        """The row, if it is new and the variables violate it; otherwise None."""
        low, body, high = self._sides(given)
        terms = generate_standard_repn(body, quadratic=False)
        if terms.nonlinear_expr is not None:
            raise InputError(f"{self._name} gave a constraint that is not linear: {body!s:.80}")
        for variable in terms.linear_vars:
            if variable.model() is not self._model or variable.value is None:
                raise InputError(
                    f"{self._name} used {variable.name}, which was no variable of the model"
                )
        pairs = list(zip(terms.linear_coefs, terms.linear_vars, strict=True))
        products = [terms.constant, *(c * variable.value for c, variable in pairs)]
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        if not math.isfinite(activity := sum(products)) or math.isnan(low) or math.isnan(high):
            raise InputError(f"{self._name} gave a coefficient that is infinite or not a number")
        scale = min(1.0, max((abs(c) for c, _ in pairs), default=1.0))
        allowed = VIOLATED * scale + ROUNDING * sum(map(abs, products))
        key = low, high, terms.constant, frozenset((c, id(variable)) for c, variable in pairs)
        if low - allowed <= activity <= high + allowed or key in self._seen:
            return None
        self._seen.add(key)
        return low / scale, body / scale if scale < 1 else body, high / scale

    def _sides(self, given: Any) -> tuple[Any, Any, Any]:
        if isinstance(given, ConstraintData):
            return given.to_bounded_expression(evaluate_bounds=True)
        if not isinstance(given, RelationalExpression | tuple):
            raise InputError(
                f"{self._name} must give constraints on the variables, such as x + y <= 1, not "
                f"{given!s:.60}"
            )
        with user_code(self._name):
            row = pyo.Constraint(expr=given)
            row.construct()
            return row.to_bounded_expression(evaluate_bounds=True)


def session_for(
    model: pyo.ConcreteModel, margin: float, deadline: Deadline, options: SolveOptions
) -> Session:
    """The session that solves a user's model, with its separation function if it has one."""
    function, solver = getattr(model, "separate", None), solver_of(options)
    if function is None or isinstance(function, pyo.Component):  # such as a constraint so named
        return Session(margin, deadline, solver, watch=stands)
    if not callable(function):
        raise InputError(f"model.separate must be a function, not {function!r:.60}")
    separate = Separator(model, options.time_limit)
    return Session(margin, deadline, solver, watch=only_bounds, separate=separate)


def _takes_model(function: Callable[..., object]) -> bool:
    first = next(iter(inspect.signature(function).parameters.values()), None)
    if first is None or first.kind > first.VAR_POSITIONAL:
        return False
    return first.default is first.empty or first.default is None


def _flattened(given: Any) -> Iterator[Any]:
    """Each constraint in what the function returned, without those that always hold."""
    if any(given is each for each in (None, True, pyo.Constraint.Skip, pyo.Constraint.Feasible)):
        return
    if isinstance(given, Mapping) or (isinstance(given, pyo.Constraint) and given.is_indexed()):
        given = list(given.values())
    # Pyomo writes a range as (low, body, high).
    ranged = isinstance(given, tuple) and len(given) == 3 and _is_limit(given[0], given[2])
    if ranged or isinstance(given, str | pyo.Component) or not isinstance(given, Iterable):
        yield given
    else:
        for each in given:
            yield from _flattened(each)


def _is_limit(*ends: object) -> bool:
    return any(isinstance(end, Number) and not isinstance(end, bool) for end in ends)

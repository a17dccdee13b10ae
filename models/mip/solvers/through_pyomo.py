"""Any other solver, by way of Pyomo's `SolverFactory`.

The solver gets the arrays as a new Pyomo model. That one is scaled, and it minimises, since
interfaces disagree about the signs of a maximum's bounds.
"""

import logging
import math
import re
import subprocess
import sys
import threading
from collections import defaultdict
from contextlib import redirect_stdout
from functools import cache, partial
from io import StringIO
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.core.expr import LinearExpression
from pyomo.opt import TerminationCondition as Stop

from workbench.instances.errors import InputError, unknown_name
from workbench.instances.runtime.arrays import Floats
from workbench.models.mip.solvers.backend import Backend, CostScale, Integral, Request
from workbench.models.mip.solvers.dialects import DIALECTS, Dialect, dialect_of
from workbench.models.mip.solvers.matrix_form import OBJECTIVE, MatrixForm

log = logging.getLogger("workbench")

PRINTED = 1e-7
"""A bound in a log is rounded by less than this share of itself."""
NEGLIGIBLE = 0.1
"""In scaled units, where a difference of 1 matters."""
_ONE_AT_A_TIME = threading.Lock()
"""Pyomo's interfaces share standard output and a stack of temporary files."""


@cache
def pyomo_backend(name: str) -> Backend:
    """The solver, or an error that says how to install it."""
    if name not in pyo.SolverFactory:
        raise unknown_name("solver", name, ["highs", "scip", *DIALECTS])
    dialect = dialect_of(name)
    for interface in dialect.interfaces or (name,):
        with LoggingIntercept(StringIO(), "pyomo"):  # it warns of what it cannot find
            solver = pyo.SolverFactory(interface)
            if not solver.available(exception_flag=False):
                continue
        if hasattr(solver, "has_capability") and not solver.has_capability("integer"):
            raise InputError(f"the solver {name} takes no integer variables")
        version = ".".join(map(str, (solver.version() or ())[:3]))
        return Backend(partial(_solve, interface, dialect), version, dialect.quadratic)
    raise InputError(f"the solver {name} is not installed; {dialect.install}")


def _solve(interface: str, dialect: Dialect, request: Request) -> Integral:
    """A relative gap that cannot be switched off is made harmless by an optimum near 0.

    So the objective is shifted by the best value known, and if need be solved once more.
    """
    form, linear = request.form, request.form.with_square_columns()
    scale = CostScale.of(linear.cost, linear.lower, linear.upper, request.margin)
    shift = form.objective(request.start) if dialect.relative and request.start is not None else 0.0
    first = _branch(interface, dialect, request, scale, shift)
    if not (first.finished and first.solutions):
        return first
    value = form.objective(first.solutions[-1])
    if dialect.relative * scale.factor * abs(value - shift) < NEGLIGIBLE:
        return first
    second = _branch(interface, dialect, request, scale, value)
    solutions = sorted(first.solutions + second.solutions, key=form.objective)
    bound = min(first.bound, second.bound) if second.solutions else first.bound
    nodes = None if first.nodes is None else first.nodes + (second.nodes or 0)
    return Integral(solutions, bound, second.finished, nodes)


def _branch(
    interface: str, dialect: Dialect, request: Request, scale: CostScale, shift: float
) -> Integral:
    form, deadline = request.form, request.deadline
    model = as_pyomo(form, scale.factor, shift, request.start)
    solver = pyo.SolverFactory(interface)
    results, text = _call(solver, dialect, request, model, scale.gap)
    if results is None:
        return Integral([], math.inf, False)
    stop, count = results.solver.termination_condition, _last(dialect.nodes, text)
    nodes = None if count is None else int(count)
    if dialect.count_nodes and (own := getattr(solver, "_solver_model", None)):
        nodes = dialect.count_nodes(own)  # Pyomo has no public way to it
    # CBC reports a step that the time limit cut short as infeasible.
    if stop == Stop.maxTimeLimit or deadline.remaining() == 0:
        deadline.cut_short = True
    elif stop == Stop.infeasible or _last(dialect.infeasible, text):
        return Integral([], -math.inf, True, nodes)
    elif stop != Stop.optimal:
        log.warning("%s stopped early: %s.", request.solver.name, stop)
    solutions = _solutions(model, results, form)
    finished = stop == Stop.optimal and bool(solutions) and not deadline.cut_short
    found = scale.factor * (form.objective(solutions[0]) - shift) if solutions else -math.inf
    dual = _negated(_last(dialect.bound, text) if dialect.bound else results.problem.lower_bound)
    if finished:
        claimed = _negated(results.problem.upper_bound)  # it has more digits than the solution
        found = claimed if math.isfinite(claimed) else found
        dual = found if dialect.bound or math.isinf(dual) else dual
    elif stop in (Stop.maxTimeLimit, Stop.maxIterations, Stop.maxEvaluations, Stop.feasible):
        dual += PRINTED * abs(dual)
    else:
        dual = math.inf
    if dialect.relative and solutions:
        found += dialect.relative * abs(found)
    return Integral(solutions, shift + scale.bound(dual, found), finished, nodes)


def _call(
    solver: Any, dialect: Dialect, request: Request, model: Any, gap: float
) -> tuple[Any, str]:
    """Pyomo's results and the solver's log. There are no results if time ran out first."""
    settings, deadline = request.solver, request.deadline
    if deadline.expired():
        return None, ""
    seconds = deadline.remaining() if math.isfinite(deadline.remaining()) else None
    serial = (
        settings.threads == 1 and settings.name == "cbc"
    )  # its "1" still starts a worker thread
    threads = None if serial else settings.threads
    ours = {dialect.gap: gap, dialect.seconds: seconds, dialect.threads: threads}
    options = {**dialect.options, **settings.options}
    options |= {name: value for name, value in ours.items() if name and value is not None}
    keywords: dict[str, object] = {"options": options, "tee": True, "load_solutions": False}
    if seconds is not None and not dialect.seconds:
        keywords["timelimit"] = math.ceil(seconds)  # GLPK takes only whole seconds
    if request.start is not None and getattr(solver, "warm_start_capable", bool)():
        keywords["warmstart"] = True
    output = _Log(settings.log)
    try:
        with _ONE_AT_A_TIME, redirect_stdout(output), LoggingIntercept(output, "pyomo"):
            if hasattr(solver, "set_instance"):  # a persistent interface
                solver.set_instance(model)
            results = solver.solve(model, **keywords)
    except Exception as error:  # each interface has errors of its own
        if isinstance(error, subprocess.TimeoutExpired) or deadline.remaining() == 0:
            deadline.cut_short = True
            return None, ""
        said = re.search(r".*(invalid|unknown|error).*", output.getvalue(), re.IGNORECASE)
        cause = " ".join(f"{error}: {said[0]}".split() if said else str(error).split())
        raise InputError(f"{settings.name} failed: {cause}") from None
    if unknown := re.search(r"No match for (\S+)", output.getvalue()):  # CBC goes on regardless
        raise InputError(f"{settings.name} has no option {unknown[1]}")
    return results, output.getvalue()


class _Log(StringIO):
    """Keeps what a solver prints, and shows it if asked to."""

    def __init__(self, shown: bool) -> None:
        super().__init__()
        self._shown = sys.stderr if shown else None

    def write(self, text: str) -> int:
        if self._shown is not None:
            self._shown.write(text)
        return super().write(text)


def as_pyomo(form: MatrixForm, factor: float, shift: float, start: Floats | None) -> Any:
    """Minimise `factor·(shift − objective)`."""
    model, integer = pyo.ConcreteModel(), form.integer & ~form.implied
    model.x = pyo.Var(
        range(form.columns),
        domain=lambda _, j: pyo.Integers if integer[j] else pyo.Reals,
        bounds=lambda _, j: (float(form.lower[j]), float(form.upper[j])),
    )
    x = list(model.x.values())
    if start is not None:
        for variable, value in zip(x, np.where(integer, np.rint(start), start), strict=True):
            variable.set_value(float(value), skip_validation=True)
    products = defaultdict(list)
    for row, i, j, coefficient in form.products:
        products[row].append(coefficient * x[i] * x[j])
    terms = [c * x[j] for j, c in enumerate(form.cost.tolist()) if c] + products[OBJECTIVE]
    terms += [-c * x[j] ** 2 for j, c in enumerate(form.penalty.tolist()) if c]
    model.objective = pyo.Objective(expr=factor * (shift - sum(terms)))
    model.rows = pyo.Constraint(pyo.Any)
    starts, indices, entries = (
        array.tolist() for array in (form.matrix.indptr, form.matrix.indices, form.matrix.data)
    )
    limits = zip(form.row_lower.tolist(), form.row_upper.tolist(), strict=True)
    for r, (low, high) in enumerate(limits):
        span, quadratic = slice(starts[r], starts[r + 1]), products.get(r, [])
        if (entries[span] or quadratic) and (math.isfinite(low) or math.isfinite(high)):
            columns = [x[j] for j in indices[span]]
            body = sum(quadratic, LinearExpression(linear_coefs=entries[span], linear_vars=columns))
            model.rows[r] = body == low if low == high else (low, body, high)
    return model


def _solutions(model: Any, results: Any, form: MatrixForm) -> list[Floats]:
    """The solver's answer, if it is a solution: at a time limit CBC may give an LP's instead."""
    if not len(results.solution):
        return []
    results.solver.status = pyo.SolverStatus.ok  # or Pyomo loads nothing from a stopped solver
    for variable in model.x.values():
        variable.set_value(None)
    with LoggingIntercept(StringIO(), "pyomo"):
        model.solutions.load_from(results)
    values = np.array([variable.value for variable in model.x.values()], dtype=np.float64)
    values = np.where(np.isnan(values), np.clip(0, form.lower, form.upper), values)  # in no row
    return [values] if form.admits(values) else []


def _last(pattern: str | None, text: str) -> str | None:
    found = re.findall(pattern, text) if pattern else []
    return found[-1] if found else None


def _negated(figure: Any) -> float:
    """From the minimum back to the maximum; ∞ for anything but a finite number."""
    try:
        return -float(figure) if abs(float(figure)) < 1e30 else math.inf
    except (TypeError, ValueError):
        return math.inf

"""The one module that talks to SCIP, which takes the quadratic terms of a model as they are.

SCIP's objective must be linear, so each square moves into a convex constraint, `d² ≤ t`. Nothing is
approximated. Pyomo's own interface offers no way to stop for Ctrl-C and keep the bound.
"""

import logging
import math
import sys
from collections import defaultdict
from contextlib import nullcontext, redirect_stdout
from typing import Any

import numpy as np
import pyscipopt

from workbench.instances.errors import InputError
from workbench.instances.runtime.arrays import Floats
from workbench.models.mip.solvers.backend import CostScale, Integral, Request
from workbench.models.mip.solvers.matrix_form import OBJECTIVE, MatrixForm

log = logging.getLogger("workbench")

OPTIONS = {
    "misc/catchctrlc": False,
    "numerics/feastol": 1e-7,
}
Event = pyscipopt.SCIP_EVENTTYPE


def version() -> str:
    """SCIP's own, not that of its Python package."""
    return str(pyscipopt.Model().version())


def solve(request: Request) -> Integral:
    """A linear or quadratic model, on one thread."""
    form, linear = request.form, request.form.with_square_columns()
    scale = CostScale.of(linear.cost, linear.lower, linear.upper, request.margin)
    scip, columns = _translated(form, linear, scale.factor)
    if request.start is not None:
        start, values = scip.createSol(), form.with_squares(request.start)
        rest = form.objective(request.start) - linear.cost @ values
        for column, value in zip(columns, [*values, rest * scale.factor], strict=False):
            start[column] = value
        scip.addSol(start)

    def best() -> Floats:
        solution = scip.getBestSol()
        return np.array([solution[column] for column in columns[: form.columns]])

    def dual() -> float:
        return math.inf if scip.isInfinity(abs(bound := scip.getDualbound())) else float(bound)

    def look(_: Any, event: Any) -> None:
        """Python sees Ctrl-C only in here."""
        if event.getType() == Event.BESTSOLFOUND:
            request.progress(best(), math.inf)
        elif event.getType() != Event.PRESOLVEROUND:
            request.progress(None, scale.passing_bound(dual()))
        if request.deadline.remaining() == 0:
            scip.interruptSolve()

    events = [Event.PRESOLVEROUND, Event.LPEVENT, Event.NODESOLVED, Event.BESTSOLFOUND]
    scip.attachEventHandlerCallback(look, events)
    status = _run(scip, scale.gap, request)
    finished, nodes = status in ("optimal", "gaplimit"), scip.getNTotalNodes()
    if status == "infeasible":
        return Integral([], -math.inf, True, nodes)
    if not scip.getNSols():
        return Integral([], scale.bound(dual()), False, nodes)
    incumbent = scip.getSolObjVal(scip.getBestSol())
    return Integral([best()], scale.bound(dual(), incumbent), finished, nodes)


def _translated(form: MatrixForm, linear: MatrixForm, factor: float) -> tuple[Any, list[Any]]:
    """The model; and its columns, a t for each square, and one for any other quadratic terms."""
    scip = pyscipopt.Model()
    described = zip(linear.cost, linear.lower, linear.upper, linear.integer, strict=True)
    columns = [
        scip.addVar(vtype="I" if whole else "C", lb=_finite(low), ub=_finite(high), obj=factor * c)
        for c, low, high, whole in described
    ]
    scip.setMaximize()
    for d, t in zip(np.flatnonzero(form.penalty), columns[form.columns :], strict=True):
        scip.addCons(columns[d] * columns[d] <= t)
    products = defaultdict(list)
    for row, i, j, coefficient in form.products:
        products[row].append(coefficient * columns[i] * columns[j])
    if OBJECTIVE in products:
        columns.append(scip.addVar(lb=None, obj=1.0))
        scip.addCons(columns[-1] <= factor * pyscipopt.quicksum(products[OBJECTIVE]))
    starts, indices, entries = (
        array.tolist() for array in (form.matrix.indptr, form.matrix.indices, form.matrix.data)
    )
    for r, (low, high) in enumerate(zip(form.row_lower, form.row_upper, strict=True)):
        if math.isfinite(low) or math.isfinite(high):
            terms = [entries[p] * columns[indices[p]] for p in range(starts[r], starts[r + 1])]
            body = pyscipopt.quicksum(terms + products.get(r, []))
            scip.addCons(pyscipopt.ExprCons(body, _finite(low), _finite(high)))
    return scip, columns


def _run(scip: Any, gap: float, request: Request) -> str:
    """Solve, and give SCIP's status."""
    deadline, solver = request.deadline, request.solver
    if solver.log:
        scip.redirectOutput()
    else:
        scip.hideOutput()
    seconds = min(deadline.remaining(), scip.infinity())
    scip.setParams({**OPTIONS, "limits/absgap": gap, "limits/time": seconds})
    for name, value in solver.options.items():
        try:
            scip.setParam(name, value)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"scip has no option {name} that can be {value}") from None
    with redirect_stdout(sys.stderr) if solver.log else nullcontext():
        scip.optimize()
    status = str(scip.getStatus())
    if status in ("timelimit", "userinterrupt"):
        deadline.cut_short = True
    elif status not in ("optimal", "gaplimit", "infeasible"):
        log.warning("SCIP stopped early: %s.", status)
    return status


def _finite(limit: float) -> float | None:
    return float(limit) if math.isfinite(limit) else None

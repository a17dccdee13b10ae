"""Solving a Pyomo model: as arrays, linearised if the solver needs it, with its figures kept."""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from workbench.instances.errors import InputError
from workbench.instances.objectives.precision import TOLERANCE
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline, now, off_the_clock
from workbench.models.mip.solvers.backend import (
    HIGHS,
    LARGEST_TERM,
    Integral,
    Request,
    Solver,
    time_for_root,
)
from workbench.models.mip.solvers.choice import find_backend
from workbench.models.mip.solvers.feasibility import first_violation
from workbench.models.mip.solvers.highs import LinearProgram
from workbench.models.mip.solvers.linearisation import Linearisation
from workbench.models.mip.solvers.matrix_form import OBJECTIVE, MatrixForm
from workbench.models.mip.solvers.separable import Separable
from workbench.models.mip.solvers.translation import matrix_form

log = logging.getLogger("workbench")

Watch = Callable[[float | None, float | None], None]
"""Hears the objective of each new incumbent, and each new bound."""
OVERRATED = 1e-9
"""By how much a solver's tolerances may raise an incumbent's objective, relative to its size."""
FORBIDDING = 1000
"""A cost of this many times all the others together is there to forbid its variable."""
NOISE = 1e-6


class Session:
    """The solves of one run. A model that minimises is negated, so `bound` is always an upper one.

    Args:
        margin: The least difference in the objective that matters.
        square: `quadratic` or `tangents` to insist on that treatment of the squares.

    Attributes:
        bound: The least so far. It is −∞ if the model has no solution.
        form: The model as the solver last got it.
    """

    def __init__(
        self,
        margin: float,
        deadline: Deadline,
        solver: Solver = HIGHS,
        square: str | None = None,
        watch: Watch = lambda value, bound: None,
    ) -> None:
        self.margin, self.deadline, self.solver, self._watch = margin, deadline, solver, watch
        self._backend, self._tangents = find_backend(solver), square == "tangents"
        if square == "quadratic" and not self._backend.quadratic:
            raise InputError(
                f"square=quadratic needs the solver scip, gurobi or cplex; {solver.name} takes "
                "only linear models"
            )
        self._as_written = self._backend.quadratic and not self._tangents
        self.bound = math.inf
        self.form: MatrixForm | None = None
        self._nodes: int | None = None
        self._began = now()

    def solutions(self, model: pyo.ConcreteModel, solvable: bool = True) -> Iterator[None]:
        """Load each solution into the variables. `solvable` says that one is known to exist.

        The caller may stop once `bound` is near enough, or add constraints and ask again.
        """
        if form := matrix_form(model, self.deadline, linear=not self._backend.quadratic):
            for values in self._search(form, solvable):
                form.load(values)
                yield

    def solve(self, model: pyo.ConcreteModel) -> bool:
        """Load the best solution of any model, checked against that model; False without one."""
        form = matrix_form(model, self.deadline, linear=not self._backend.quadratic)
        if form is None or not (met := list(self._search(form, solvable=False))):
            return False
        form.load(max(reversed(met), key=form.objective))
        with off_the_clock():
            if broken := first_violation(model):
                raise InputError(f"the solution from {self.solver.name} breaks {broken}")
        return True

    def measure(self, model: pyo.ConcreteModel) -> None:
        """Take the figures of a model that needs no solve, since its optimum is already proven."""
        form = matrix_form(model, self.deadline, linear=not self._backend.quadratic)
        if form is not None and not self._as_written:
            form = Linearisation(Separable(form).form, self.margin, self._tangents).form
        self.form, self._nodes = form, 0

    def figures(self) -> dict[str, object]:
        """What a comparison of formulations reports, with `root_bound` as a maximum."""
        about: dict[str, object] = {
            "solver": self.solver.name,
            "solver_version": self._backend.version,
        }
        if self.form is not None and self.form.columns:
            with off_the_clock():
                allowed = time_for_root(self.deadline, self._began)
                root = _root_bound(self.form, self.margin, allowed)
            about |= {**self.form.size(), "root_bound": root, "search_nodes": self._nodes}
        return {key: value for key, value in about.items() if value is not None}

    def _search(self, form: MatrixForm, solvable: bool) -> Iterator[Floats]:
        """It ends once any linearisation is exact at its own optimum."""
        held = form.values()
        met = [held] if self.solver.warm_start and form.admits(held) else []
        if self._as_written:
            if not self.deadline.expired():
                yield from self._branch(form, form, met[0] if met else None, solvable).solutions
            return
        separable = Separable(form)
        squares, met = separable.form, [separable.lifted(values) for values in met]
        linear = Linearisation(squares, self.margin, self._tangents)
        for values in met:
            linear.refine(values)
        while not self.deadline.expired():
            start = squares.with_squares(max(met, key=squares.objective)) if met else None
            answer, refined = self._branch(form, linear.form, start, solvable), False
            for solution in answer.solutions:
                met.append(solution[: squares.columns])
                yield solution[: form.columns]
                refined |= linear.refine(met[-1])
            if not (answer.finished and refined):
                return

    def _branch(
        self, written: MatrixForm, given: MatrixForm, start: Floats | None, solvable: bool
    ) -> Integral:
        """One solve of `given`, whose first columns are those of the model as `written`."""

        def progress(values: Floats | None, bound: float) -> None:
            value = None
            if values is not None:
                value = written.constant + written.objective(values[: written.columns])
                value -= OVERRATED * max(1.0, abs(value))
            self._watch(value, written.constant + bound if math.isfinite(bound) else None)

        self.form = given
        if _plainly_infeasible(given):
            answer = Integral([], -math.inf, True)
        elif not given.columns:
            answer = Integral([np.empty(0)], 0.0, True)
        else:
            request = Request(given, self.margin, self.deadline, self.solver, start, progress)
            answer = self._solved(request)
        if answer.nodes is not None:
            self._nodes = (self._nodes or 0) + answer.nodes
        known = -math.inf if start is None else given.objective(start) - self.margin
        if answer.bound < known or (solvable and answer.bound == -math.inf):
            log.warning("%s missed a known solution, so its bound is not used.", self.solver.name)
            return answer._replace(bound=math.inf, finished=False)
        self.bound = min(self.bound, written.constant + answer.bound)
        return answer

    def _solved(self, request: Request) -> Integral:
        """First with any huge penalties lightened, and as written only if the optimum pays one."""
        form = request.form
        cost = _lightened(form, self.margin)
        if (cost == form.cost).all():
            return self._backend.solve(request)
        self.form = replace(form, cost=cost)
        light = self._backend.solve(request._replace(form=self.form))
        for values in light.solutions:  # a solver's noise, times such a penalty, is not small
            values[(cost != form.cost) & (np.abs(values) < NOISE)] = 0
        if not (
            light.finished and light.solutions and light.solutions[-1][cost != form.cost].any()
        ):
            return light
        self.form, whole = form, self._backend.solve(request)
        solutions = sorted(light.solutions + whole.solutions, key=form.objective)
        nodes = None if whole.nodes is None else whole.nodes + (light.nodes or 0)
        return Integral(solutions, min(light.bound, whole.bound), whole.finished, nodes)


def _lightened(form: MatrixForm, margin: float) -> Floats:
    """The costs, with those that only forbid a variable raised to what still forbids a binary.

    Beside such a cost, a solver would take all the others for zero. The variable is not negative,
    so no solution's objective falls, and a bound stays valid.
    """
    huge = (form.cost < -LARGEST_TERM * margin) & (form.lower == 0)
    span = np.where(np.isfinite(form.upper - form.lower), form.upper - form.lower, 1.0)
    others = float(np.abs(form.cost * span)[~huge].sum() + form.penalty @ span**2) + margin
    return np.where(huge & (form.cost < -FORBIDDING * others), -2 * others, form.cost)


def _plainly_infeasible(form: MatrixForm) -> bool:
    """Crossed bounds, or a false row without variables. Some solvers take these for errors."""
    empty = np.diff(form.matrix.indptr) == 0
    empty[[product.row for product in form.products if product.row >= 0]] = False
    false = np.maximum(form.row_lower, -form.row_upper)[empty] > 1e-9
    return bool(
        false.any() or (form.lower > form.upper).any() or (form.row_lower > form.row_upper).any()
    )


def _root_bound(form: MatrixForm, margin: float, deadline: Deadline) -> float | None:
    """The optimum with the integrality dropped, on HiGHS whichever solver has the MIP.

    It is None if that relaxation is not convex, has no optimum, or takes too long.
    """
    if any(product.row != OBJECTIVE for product in form.products):
        return None
    try:
        concave = Separable(form, concave=True).form
        linear = Linearisation(concave, TOLERANCE, tangents=True)
        program = LinearProgram.of(linear.form, margin)
    except InputError:
        return None
    while not deadline.expired():
        values, _, finished = program.solve_lp(deadline)
        known = len(linear.form.row_upper)
        if not finished:
            break
        if not linear.refine(values):
            return form.constant + linear.form.objective(values)
        program.add_rows(linear.form.matrix[known:], linear.form.row_upper[known:])
    return None

"""Solving a Pyomo model: as arrays, linearised if the solver needs it, with its figures kept."""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from workbench.instances.errors import InputError
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline, interrupted, now, off_the_clock
from workbench.instances.runtime.trace import stands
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
from workbench.models.mip.solvers.highs import VERSION
from workbench.models.mip.solvers.linearisation import Linearisation
from workbench.models.mip.solvers.matrix_form import MatrixForm
from workbench.models.mip.solvers.relaxation import Relaxation
from workbench.models.mip.solvers.rounds import CuttingRounds
from workbench.models.mip.solvers.separable import Separable
from workbench.models.mip.solvers.translation import matrix_form, rows_for

log = logging.getLogger("workbench")

Watch = Callable[[float | None, float | None], None]
"""Hears the objective of each new incumbent, and each new bound."""
Separate = Callable[[], list[Any]]
"""Adds constraints to the model that cut off the values of its variables, and returns them."""
OVERRATED = 1e-9
"""By how much a solver's tolerances may raise an incumbent's objective, relative to its size."""
FORBIDDING = 1000
"""A cost of this many times all the others together is there to forbid its variable."""
NOISE = 1e-6


def only_bounds(_: float | None, bound: float | None) -> None:
    """The `Watch` for a model that gains rows, which may yet cut off a solver's incumbent."""
    stands(None, bound)


class Session:
    """The solves of one run. A model that minimises is negated, so `bound` is always an upper one.

    Args:
        margin: The least difference in the objective that matters.
        square: `quadratic` or `tangents` to insist on that treatment of the squares.
        separate: For `solve` and `relax`, the source of the rows that the model leaves out.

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
        separate: Separate | None = None,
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
        self._separate, self._rounds = separate, CuttingRounds()
        self._root: dict[str, object] | None = None

    def solutions(self, model: pyo.ConcreteModel, solvable: bool = True) -> Iterator[None]:
        """Load each solution into the variables. `solvable` says that one is known to exist.

        The caller may stop once `bound` is near enough, or add constraints and ask again.
        """
        if form := matrix_form(model, self.deadline, linear=not self._backend.quadratic):
            for values in self._search(form, solvable):
                form.load(values)
                yield

    def solve(self, model: pyo.ConcreteModel) -> bool:
        """Load the best solution of any model, checked against that model; False without one.

        With separation the relaxation gains rows first, and the model is then solved again for as
        long as its optimum is cut off.
        """
        start = [(v, v.value) for v in model.component_data_objects(pyo.Var)]
        if self._separate:
            self.relax(model)
        everything: list[tuple[float, MatrixForm, Floats]] = []
        while self.bound > -math.inf:
            for variable, value in start if self._separate else ():
                variable.set_value(value, skip_validation=True)
            if (form := matrix_form(model, self.deadline, not self._backend.quadratic)) is None:
                break
            met = list(self._search(form, solvable=False))
            self._rounds.solved(self.bound)
            if not met:
                break
            everything += [(form.objective(values), form, values) for values in met]
            form.load(max(reversed(met), key=form.objective))
            with off_the_clock():
                if broken := first_violation(model):
                    raise InputError(f"the solution from {self.solver.name} breaks {broken}")
            if self._separate and self.deadline.cut_short:
                break
            if not self._cut_off():
                return True
            self._watch(None, self.bound)
        return self.bound > -math.inf and self._load_uncut(model, everything)

    def relax(self, model: pyo.ConcreteModel) -> None:
        """Solve the relaxation, again and again until separation adds no row or stalls."""
        self.measure(model)
        self._root, self._nodes = {}, None
        if self.form is None:
            return
        form = self.form = replace(self.form, cost=_lightened(self.form, self.margin))
        families = list(map(_family, model.component_data_objects(pyo.Constraint, active=True)))
        highs = self.solver if self.solver.name == "highs" else HIGHS
        try:
            relaxation = Relaxation(form, self.margin, highs, families)
        except InputError as error:
            if self.solver.root_only:
                raise InputError(f"the model's relaxation cannot be solved: {error}") from None
            return
        while (values := relaxation.solve(self.deadline)) is not None:
            self.bound = min(self.bound, relaxation.bound)
            self._rounds.solved(relaxation.optimum)
            self._watch(None, self.bound)
            form.load(values[: form.columns], whole=False)
            stalled = self._rounds.stalled(self.margin)
            if stalled or not (added := self._cut_off()):
                if not self.deadline.cut_short:
                    self._root = {"root_bound": relaxation.optimum, "stalled": stalled or None}
                break
            rows = rows_for(form, added)
            relaxation.add(*rows, list(map(_family, added)))
            self.form = self.form.with_rows(*rows)
        if relaxation.bound == -math.inf:
            self.bound = -math.inf
            self._rounds.solved(self.bound)
        elif self.solver.root_only:
            self._root["binding"] = relaxation.binding() or None

    def measure(self, model: pyo.ConcreteModel) -> None:
        """Take the figures of a model without a search."""
        form = matrix_form(model, self.deadline, linear=not self._backend.quadratic)
        if form is not None and not self._as_written:
            form = Linearisation(Separable(form).form, self.margin, self._tangents).form
        self.form, self._nodes = form, 0

    def figures(self) -> dict[str, object]:
        """What a comparison of formulations reports, with the bounds as those of a maximum."""
        about: dict[str, object] = {
            "solver": self.solver.name,
            "solver_version": self._backend.version,
        }
        if self.form is not None and self.form.columns:
            about |= self.form.size()
            if self._root is None:
                about["root_bound"] = self._root_bound(self.form)
        about |= self._root or {}
        if self.solver.root_only:
            about |= {"solver": "highs", "solver_version": VERSION}
        elif self.form is not None and self.form.columns:
            about["search_nodes"] = self._nodes
        if self._separate and self._root is not None:
            about |= self._rounds.figures()
        return {key: value for key, value in about.items() if value is not None}

    def _root_bound(self, form: MatrixForm) -> float | None:
        """None if the relaxation is not convex, has no optimum, or takes too long."""
        with off_the_clock(), suppress(InputError):
            relaxation = Relaxation(form, self.margin)
            if relaxation.solve(time_for_root(self.deadline, self._began)) is not None:
                return relaxation.optimum
        return None

    def _cut_off(self) -> list[Any]:
        added = self._separate() if self._separate else []
        self._rounds.added(len(added))
        return added

    def _load_uncut(
        self, model: pyo.ConcreteModel, solutions: list[tuple[float, MatrixForm, Floats]]
    ) -> bool:
        """After a stop, load the best of these that no row cuts off, old or new."""
        allowed = time_for_root(self.deadline, self._began)
        for _, form, values in sorted(solutions, key=lambda each: -each[0]):
            if allowed.expired() and not interrupted():
                break
            form.load(values)
            if not (first_violation(model) or self._cut_off()):
                return True
        return False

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
        if given.plainly_infeasible():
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


def _family(constraint: Any) -> str:
    return str(constraint.parent_component().name)

"""A model's continuous relaxation, on HiGHS whichever solver has the MIP."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.objectives.precision import TOLERANCE
from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.solvers.backend import HIGHS, CostScale, Solver
from workbench.models.mip.solvers.highs import LinearProgram
from workbench.models.mip.solvers.linearisation import Linearisation
from workbench.models.mip.solvers.matrix_form import OBJECTIVE, MatrixForm
from workbench.models.mip.solvers.rounds import TIGHT, Binding, binding_by_family
from workbench.models.mip.solvers.separable import Separable

OURS = "(linearisation)"
"""The family of the rows that are none of the model's constraints."""


class Relaxation:
    """It gains rows between solves, and goes on from its last basis.

    Args:
        families: The name of the constraint behind each of the first rows.

    Attributes:
        optimum: That of the last solve that ended. It is −∞ if there is no solution.
        bound: The same, with an allowance for the solver's tolerances.
    """

    def __init__(
        self, form: MatrixForm, margin: float, solver: Solver = HIGHS, families: Sequence[str] = ()
    ) -> None:
        if any(product.row != OBJECTIVE for product in form.products):
            raise InputError("it has a quadratic constraint")
        self._linear = Linearisation(Separable(form, concave=True).form, TOLERANCE, tangents=True)
        self._program = LinearProgram.of(linear := self._linear.form, margin, solver)
        self._scale = CostScale.of(linear.cost, linear.lower, linear.upper, margin)
        self._families = [*families, *[OURS] * (len(linear.row_upper) - len(families))]
        self._margin, self._binding = margin, (np.zeros(0, dtype=np.bool_), np.zeros(0))
        self.optimum = self.bound = math.inf

    def solve(self, deadline: Deadline) -> Floats | None:
        """An optimal solution; None if there is none, or if time runs out."""
        while not deadline.expired():
            form = self._linear.form
            if form.plainly_infeasible():
                self.optimum = self.bound = -math.inf
                break
            values, multipliers = np.zeros(0), np.zeros(len(form.row_upper))
            if form.columns:
                values, multipliers, finished = self._program.solve_lp(deadline)
                if self._program.infeasible:
                    self.optimum = self.bound = -math.inf
                if not finished:
                    break
            if self._linear.refine(values):
                self._pass_on([OURS] * (len(self._linear.form.row_upper) - len(self._families)))
                continue
            activity, value = form.matrix @ values, form.objective(values)
            slack = np.minimum(form.row_upper - activity, activity - form.row_lower)
            self._binding = slack < TIGHT * np.maximum(1, np.abs(activity)), multipliers
            self.optimum = form.constant + value
            self.bound = form.constant + self._scale.bound(self._scale.factor * value)
            return values
        return None

    def add(
        self, rows: sparse.csr_array, lower: Floats, upper: Floats, families: list[str]
    ) -> None:
        """Require `lower ≤ rows·x ≤ upper` of the first columns."""
        form = self._linear.form
        wide = sparse.csr_array((rows.data, rows.indices, rows.indptr), (len(upper), form.columns))
        self._linear.form = form.with_rows(wide, lower, upper)
        self._pass_on(families)

    def binding(self) -> Binding:
        """The rows that bind at the last optimum."""
        tight, multipliers = self._binding
        return binding_by_family(self._families[: len(tight)], tight, multipliers, self._margin)

    def _pass_on(self, families: list[str]) -> None:
        form, new = self._linear.form, slice(len(self._families), None)
        self._program.add_rows(form.matrix[new], form.row_upper[new], form.row_lower[new])
        self._families += families

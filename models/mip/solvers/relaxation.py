"""A model's continuous relaxation, on HiGHS whichever solver has the MIP, and rounds of cuts."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.objectives.precision import TOLERANCE
from workbench.instances.runtime.arrays import Flags, Floats
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.solvers.backend import HIGHS, CostScale, Solver
from workbench.models.mip.solvers.highs import LinearProgram
from workbench.models.mip.solvers.linearisation import Linearisation
from workbench.models.mip.solvers.matrix_form import OBJECTIVE, MatrixForm
from workbench.models.mip.solvers.separable import Separable

PATIENCE = 50
"""Cutting planes have stalled when this many rounds gain less than the margin."""
TIGHT = 1e-6
"""A row is tight within this, and a multiplier below this share of the margin is zero."""
OURS = "(linearisation)"
"""The family of the rows that are none of the model's constraints."""

Binding = dict[str, dict[str, int]]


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


def binding_by_family(
    families: Sequence[str], tight: Flags, multipliers: Floats, margin: float
) -> Binding:
    """For each family of rows, how many it has, how many are tight, and how many have a dual."""
    names, priced = np.array(families), np.abs(multipliers) > TIGHT * margin
    return {
        name: {
            "rows": int((own := names == name).sum()),
            "tight": int(tight[own].sum()),
            "nonzero_dual": int(priced[own].sum()),
        }
        for name in dict.fromkeys(families)
    }


class Rounds:
    """The solves of a cutting-plane method: the rows that were added before each, and its bound."""

    def __init__(self) -> None:
        self._rows: list[int] = []
        self._bounds: list[float] = []
        self._waiting = 0

    def __len__(self) -> int:
        return len(self._rows)

    def added(self, rows: int) -> None:
        """These go into the next solve."""
        self._waiting += rows

    def solved(self, bound: float) -> None:
        """A round has ended with this bound."""
        self._rows.append(self._waiting)
        self._bounds.append(min(bound, self.bound))
        self._waiting = 0

    @property
    def bound(self) -> float:
        """The least so far."""
        return self._bounds[-1] if self._bounds else math.inf

    def stalled(self, margin: float) -> bool:
        """Whether the bound has stopped falling."""
        return len(self) > PATIENCE and self._bounds[-1 - PATIENCE] - self._bounds[-1] < margin

    def figures(self) -> dict[str, object]:
        """For a result's details."""
        bounds = [bound if math.isfinite(bound) else None for bound in self._bounds]
        return {
            "rounds": len(self),
            "rows_added": sum(self._rows),
            "round_rows": list(self._rows),
            "round_bounds": bounds,
        }

"""The optimum of a model with its integrality dropped, on HiGHS whichever solver has the MIP."""

from workbench.instances.errors import InputError
from workbench.instances.objectives.precision import TOLERANCE
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.solvers.highs import LinearProgram
from workbench.models.mip.solvers.linearisation import Linearisation
from workbench.models.mip.solvers.matrix_form import OBJECTIVE, MatrixForm
from workbench.models.mip.solvers.separable import Separable


def root_bound(form: MatrixForm, margin: float, deadline: Deadline) -> float | None:
    """None if the relaxation is not convex, has no optimum, or takes too long."""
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

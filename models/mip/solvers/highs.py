"""HiGHS, on a linear program whose rows come and go."""

import logging
import math
import os
import sys
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from workbench.instances.errors import InputError
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.solvers.backend import (
    HIGHS,
    CostScale,
    Integral,
    Progress,
    Request,
    Solver,
)
from workbench.models.mip.solvers.matrix_form import MatrixForm

log = logging.getLogger("workbench")

VERSION = highspy.Highs().version()
OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,  # the default of 1e-4 reports wrong optima
    "presolve": "off",  # it loses optima when the weights span many orders of magnitude
    "mip_feasibility_tolerance": 1e-7,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_improving_solution_save": True,
}
Stop = highspy.HighsModelStatus
LIMITS = Stop.kTimeLimit, Stop.kInterrupt, Stop.kSolutionLimit


class Relaxed(NamedTuple):
    """Where the simplex method stopped: a value a column, and a multiplier a row."""

    values: Floats
    multipliers: Floats
    finished: bool


def _end_threads() -> None:
    """HiGHS keeps a pool of threads between solves, and starts another when it needs one."""
    highspy.Highs.resetGlobalScheduler(True)


if hasattr(os, "register_at_fork"):
    # A forked child would inherit the pool without its threads, and wait for them for ever.
    os.register_at_fork(before=_end_threads)


def solve(request: Request) -> Integral:
    """A linear model, by branch and bound."""
    form = request.form
    program = LinearProgram.of(form, request.margin, request.solver)
    program.require_integers(form.integer & ~form.implied)
    return program.solve_mip(request.start, request.deadline, request.progress)


class LinearProgram:
    """Maximise `cost·x` over `lower ≤ x ≤ upper` and the rows added so far.

    `margin` is the least difference in the objective that matters. HiGHS's tolerances are
    absolute, so the costs are scaled to make it about 1; answers come back in the caller's unit.
    """

    def __init__(
        self, cost: Floats, lower: Floats, upper: Floats, margin: float, solver: Solver = HIGHS
    ) -> None:
        self._scale, self._threads = CostScale.of(cost, lower, upper, margin), solver.threads
        self._highs: Any = highspy.Highs()
        self._integers = False
        self._set(**OPTIONS, mip_abs_gap=self._scale.gap, threads=solver.threads or 0)
        for name, value in solver.options.items():
            text = str(value).lower() if isinstance(value, bool) else str(value)
            if self._highs.setOptionValue(name, text) == highspy.HighsStatus.kError:
                raise InputError(f"highs has no option {name} that can be {text}")
        if solver.log:
            self._set(log_to_console=False, output_flag=True)
            self._highs.cbLogging.subscribe(lambda event: sys.stderr.write(event.message))
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        none, scaled = np.empty(0, dtype=np.int32), cost * self._scale.factor
        _check(self._highs.addCols(len(cost), scaled, lower, upper, 0, none, none, np.empty(0)))

    @classmethod
    def of(cls, form: MatrixForm, margin: float, solver: Solver = HIGHS) -> "LinearProgram":
        """A linear model without its integrality."""
        program = cls(form.cost, form.lower, form.upper, margin, solver)
        largest = np.abs(form.matrix.data).max(initial=0.0)
        if largest >= program._highs.getOptions().large_matrix_value:
            raise InputError(f"highs takes no coefficient as large as {largest:g}; scale the model")
        program.add_rows(form.matrix, form.row_upper, form.row_lower)
        return program

    def add_rows(
        self, matrix: sparse.csr_array, upper: Floats, lower: Floats | None = None
    ) -> None:
        """Require `lower ≤ matrix·x ≤ upper`."""
        lower = np.full(len(upper), -np.inf) if lower is None else lower
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        _check(self._highs.addRows(len(upper), lower, upper, *entries))

    def drop_rows(self, dropped: Flags) -> None:
        """Remove the flagged rows. The basis survives if none of them is tight."""
        rows = np.flatnonzero(dropped).astype(np.int32)
        _check(self._highs.deleteRows(len(rows), rows))

    def require_integers(self, integer: Flags) -> None:
        """Make just the flagged columns integer. While any is, use `solve_mip`."""
        columns, self._integers = np.arange(len(integer), dtype=np.int32), bool(integer.any())
        kinds = (integer * highspy.HighsVarType.kInteger.value).astype(np.uint8)
        _check(self._highs.changeColsIntegrality(len(columns), columns, kinds))

    def basis(self) -> tuple[Ints, Ints]:
        """The simplex status of each column and each row: 0 at its lower bound, 1 basic."""
        basis = self._highs.getBasis()
        return np.array(basis.col_status, dtype=np.int8), np.array(basis.row_status, dtype=np.int8)

    def start_from(self, columns: Ints, rows: Ints) -> None:
        """Let `solve_lp` go on from a `basis`, perhaps that of another program."""
        kinds = np.array([highspy.HighsBasisStatus(code) for code in range(5)], dtype=object)
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = kinds[columns].tolist(), kinds[rows].tolist()
        _check(self._highs.setBasis(basis))

    def solve_lp(self, deadline: Deadline) -> Relaxed:
        """Go on from the last basis. The multipliers are zero if HiGHS has none to give."""
        # An LP's time limit counts from the first solve, a MIP's from the latest.
        self._set(time_limit=self._highs.getRunTime() + deadline.remaining())
        finished = self._run(self._highs.cbSimplexInterrupt, deadline)
        solution = self._highs.getSolution()
        multipliers = np.zeros(self._highs.getNumRow())
        if solution.dual_valid:
            multipliers = np.array(solution.row_dual) / self._scale.factor
        return Relaxed(np.array(solution.col_value), multipliers, finished)

    @property
    def infeasible(self) -> bool:
        """Whether the last solve showed that there is no solution."""
        return bool(self._highs.getModelStatus() == Stop.kInfeasible)

    def solve_mip(self, start: Floats | None, deadline: Deadline, progress: Progress) -> Integral:
        """Branch and bound, from a feasible `start` if there is one."""
        highs, scale = self._highs, self._scale
        self._set(time_limit=deadline.remaining())
        highs.clearSolver()
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        highs.cbMipInterrupt.subscribe(
            lambda event: progress(None, scale.passing_bound(event.data_out.mip_dual_bound))
        )
        highs.cbMipImprovingSolution.subscribe(
            lambda event: progress(np.array(event.data_out.mip_solution), math.inf)
        )
        finished = self._run(highs.cbMipInterrupt, deadline)
        highs.cbMipImprovingSolution.clear()
        info = highs.getInfo()
        nodes = max(info.mip_node_count, 0)
        if self.infeasible:
            return Integral([], -math.inf, True, nodes)
        met, incumbent = [], -math.inf
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            met = [*highs.getSavedMipSolutions(), highs.getSolution()]
            incumbent = info.objective_function_value
        dual = incumbent if finished else math.inf
        if self._integers and (finished or highs.getModelStatus() in LIMITS):
            dual = info.mip_dual_bound
        bound = scale.bound(dual, incumbent) if math.isfinite(dual) else math.inf
        return Integral([np.array(each.col_value) for each in met], bound, finished, nodes)

    def _run(self, interrupts: Any, deadline: Deadline) -> bool:
        """Solve, and say whether to the optimum. Python sees Ctrl-C only inside the callback."""
        interrupts.subscribe(lambda event: event.interrupt(deadline.remaining() == 0))
        if self._threads:
            _end_threads()  # HiGHS refuses a count other than that of its pool
        try:
            self._highs.run()
        finally:
            interrupts.clear()
            if self._threads:
                _end_threads()
        status = self._highs.getModelStatus()
        if status in (Stop.kTimeLimit, Stop.kInterrupt):
            deadline.cut_short = True  # HiGHS's clock may be a moment ahead of ours
        elif status not in (Stop.kOptimal, Stop.kInfeasible):
            log.warning("HiGHS stopped early: %s.", self._highs.modelStatusToString(status))
        return bool(status == Stop.kOptimal)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            _check(self._highs.setOptionValue(name, value))


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model or an option")

"""The pair model with only some of its rows, all of them star cuts."""

import math

import numpy as np
from scipy import sparse

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.runtime.clock import Deadline, now, off_the_clock
from workbench.instances.runtime.trace import stands
from workbench.models.mip.drivers.stars import star_rows, violated_triangles
from workbench.models.mip.solvers.backend import Solver, time_for_root
from workbench.models.mip.solvers.highs import VERSION, LinearProgram
from workbench.models.mip.solvers.rounds import Binding, CuttingRounds, binding_by_family

IDLE_ROUNDS = 3
"""A cut is dropped once it has been slack for this many solves in a row."""
SLACK = 1e-6
TRIANGLES_PER_ROUND = 100_000
MULTIPLIER_ERROR = 1e-13
"""A sum of multipliers is off by less than this share of the sizes of its terms."""


class PairRelaxation:
    """A column for each pair i < j. Solutions come back as symmetric matrices X.

    Attributes:
        together: The optimal X of the last LP, if that was reached.
        optimum: Its objective; None if rows have been added since.
    """

    def __init__(self, objective: PairObjective, solver: Solver) -> None:
        # No optimum has a pair that costs more than all else gains, and it would swamp the rest.
        weights, margin = objective.dense(), objective.precision.margin
        self._constant = objective.constant + float(np.trace(weights))
        weights = np.maximum(weights, -objective.magnitude)
        self.positive, self._rounding_error = weights > 0, objective.rounding_error
        self._pairs = np.triu_indices(len(weights), k=1)
        self._cost = 2 * weights[self._pairs]
        count = len(self._cost)
        self._column = np.zeros(weights.shape, dtype=np.int64)
        self._column[self._pairs] = np.arange(count)
        self._column += self._column.T
        self._program = LinearProgram(self._cost, np.zeros(count), np.ones(count), margin, solver)
        self._warm_start, self._nodes, self._began = solver.warm_start, 0, now()
        self.optimum: float | None = self._constant + float(np.maximum(self._cost, 0).sum())
        self._rows = sparse.csr_array((0, count))
        self._idle = np.zeros(0, dtype=np.int64)
        self._margin, self._root_only, self._multipliers = margin, solver.root_only, np.zeros(0)
        self.together: Floats | None = self.positive.astype(np.float64)
        self.rounds = CuttingRounds()
        self.rounds.solved(self.optimum + self._rounding_error)

    @property
    def cuts(self) -> int:
        """The number of rows."""
        return len(self._idle)

    def add(self, stars: Ints) -> None:
        """Add these cuts."""
        rows = star_rows(stars, self._column, len(self._cost))
        self._program.add_rows(rows, np.ones(len(stars)))
        self.optimum = None
        self.rounds.added(len(stars))
        self._rows = sparse.vstack([self._rows, rows], format="csr")
        self._idle = np.append(self._idle, np.zeros(len(stars), dtype=np.int64))

    def drop_idle_cuts(self) -> None:
        """Keep the LP small. Its optimum stays the same."""
        self._drop(self._idle >= IDLE_ROUNDS)

    def _drop(self, dropped: Flags) -> None:
        self._program.drop_rows(dropped)
        self._rows, self._idle = self._rows[~dropped], self._idle[~dropped]

    def solve_lp(self, deadline: Deadline) -> tuple[Floats | None, float]:
        """The optimal X, if it was reached, and a bound in any case.

        For any y ≥ 0, c·x ≤ Σ y + Σ max(0, c − Aᵀy) on the box, so the bound does not depend on
        the solver's tolerances, nor on its having finished.
        """
        values, multipliers, finished = self._program.solve_lp(deadline)
        y = np.maximum(multipliers, 0)
        gain = y.sum() + np.maximum(self._cost - y @ self._rows, 0).sum()
        error = self._rounding_error + MULTIPLIER_ERROR * (y @ np.diff(self._rows.indptr))
        bound = float(self._constant + gain + error)
        self.rounds.solved(bound)
        if self._root_only:  # a full solve records its bounds along with its partitions
            stands(None, bound)
        self.together = self._as_matrix(values) if finished else None
        if not finished:
            return None, bound
        self._multipliers = y
        self.optimum = self._constant + float(self._cost @ values)
        self._idle = np.where(self._rows @ values < 1 - SLACK, self._idle + 1, 0)
        return self.together, bound

    def solve_mip(self, start: Partition, deadline: Deadline) -> tuple[list[Floats], float, bool]:
        """The binary X that were met, best last; a bound; and whether the search ended."""
        self._program.require_integers(np.ones(len(self._cost), dtype=np.bool_))
        first, second = (start.labels[ends] for ends in self._pairs)
        given = (first == second).astype(np.float64) if self._warm_start else None
        answer = self._program.solve_mip(given, deadline, self._progress)
        self._nodes += answer.nodes or 0
        solutions = [self._as_matrix(np.rint(values)) for values in answer.solutions]
        bound = answer.bound if answer.bound > -math.inf else math.inf  # x = 0 is a solution
        self.rounds.solved(self._constant + bound)
        return solutions, self._constant + bound, answer.finished

    def binding(self) -> Binding:
        """The rows that bind in the last LP, which must have been solved."""
        families = np.where(np.diff(self._rows.indptr) > 3, "stars", "triangles").tolist()
        return binding_by_family(families, self._idle == 0, self._multipliers, self._margin)

    def size_and_rounds(self) -> dict[str, object]:
        """Those of `Session.figures` that need no solve."""
        return {
            "solver": "highs",
            "solver_version": VERSION,
            "model_variables": len(self._cost),
            "model_constraints": self.cuts,
            "model_nonzeros": int(self._rows.nnz),
            **self.rounds.figures(),
        }

    def figures(self, deadline: Deadline) -> dict[str, object]:
        """Those of `Session.figures` for its present rows, which finding the root bound spoils."""
        about = self.size_and_rounds()
        with off_the_clock():
            allowed = time_for_root(deadline, self._began)
            self._program.require_integers(np.zeros(len(self._cost), dtype=np.bool_))
            if self.optimum is None:
                self.solve_lp(allowed)
            after_cuts, root = self.optimum, self.root_bound(allowed)
        if root is not None and after_cuts is not None:
            after_cuts = min(after_cuts, root)  # a proof may end before the triangles are all in
        bounds = {"root_bound": root, "bound_after_cuts": after_cuts}
        about |= {name: bound for name, bound in bounds.items() if bound is not None}
        return about | {"search_nodes": self._nodes}

    def root_bound(self, deadline: Deadline) -> float | None:
        """The LP's optimum with every triangle and no longer star; None if time runs out.

        The triangles with a positive pair at their centre are enough. They keep each 1 − x_ik
        below the length of any path of positive pairs, and raising it to the shortest, or to 1,
        meets all the triangles and loses nothing.
        """
        self._drop(np.diff(self._rows.indptr) > 3)
        per_centre = TRIANGLES_PER_ROUND // len(self.positive)
        together = self.solve_lp(deadline)[0] if self.cuts else self.positive.astype(np.float64)
        while together is not None:
            triangles = violated_triangles(together, self.positive, per_centre, deadline, SLACK)
            if deadline.cut_short:
                break
            if not len(triangles):
                return self._constant + float(self._cost @ together[self._pairs])
            self.add(triangles)
            together = self.solve_lp(deadline)[0]
        return None

    def _progress(self, _: Floats | None, bound: float) -> None:
        """An incumbent may violate a triangle that is no row as yet, so only the bound counts."""
        if math.isfinite(bound):
            stands(None, self._constant + bound)

    def _as_matrix(self, values: Floats) -> Floats:
        together = values[self._column]
        np.fill_diagonal(together, 1.0)
        return together

"""The LP that suggests prices: choose shares x_S of communities that cover each vertex once.

    maximise  Σ term(S)·x_S + z    subject to    Σ_{S∋v} x_S = 1,    Σ cut(S)·x_S = C,
                                                 z ≤ each of some tangents to shared(C)

It is solved by an interior-point method without crossover. Those prices lie in the middle of the
optimal ones, so that column generation needs far fewer rounds than with the simplex method's.
"""

import math

import highspy
import numpy as np
from scipy import sparse

from workbench.instances.objectives.communities import Density, MapEquation
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats
from workbench.instances.runtime.clock import Deadline
from workbench.models.branch_and_price.pricing import CommunityPricing

OPTIONS = {
    "output_flag": False,
    "solver": "ipm",
    "presolve": "off",
    "run_crossover": "off",
    "ipm_optimality_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-9,
    "ipm_iteration_limit": 200,
}
KEPT = 8
"""The columns kept for each vertex at first. Each round allows one more, so that none can cycle."""
LEAST_CUT = 1e-10
"""As a share of the degrees. The tangent at a cut of 0 is vertical."""


class CommunityMaster:
    """The LP of one node. A column flags the groups of must-linked vertices in a community."""

    def __init__(
        self,
        objective: Density | MapEquation,
        pricing: CommunityPricing,
        columns: Flags,
        best: Partition,
    ) -> None:
        self._objective, self._pricing, n = objective, pricing, len(pricing.graph.size)
        self._unit, self._most = objective.magnitude / objective.nodes, KEPT * n
        links = objective.links.tocoo()
        self._cut = float(links.data[best.labels[links.row] != best.labels[links.col]].sum())
        self._tangents = [*objective.total * 0.7 ** np.arange(12)]
        self._tangents.append(max(self._cut, LEAST_CUT * objective.total))
        self.columns, self._profits = np.eye(n, dtype=np.bool_), np.zeros(n)
        self.add(columns[pricing.allows(columns)])

    def add(self, columns: Flags) -> None:
        """Add these, and drop the least profitable. Singletons stay, so it is never infeasible."""
        n, self._most = columns.shape[1], self._most + 1
        kept = self.columns[n:][np.argsort(-self._profits[n:])[: self._most]]
        every = np.vstack((self.columns[:n], kept, columns))
        packed = np.ascontiguousarray(np.packbits(every, axis=1))
        first = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True)[1]
        self.columns = every[np.sort(first)]

    def solve(self, deadline: Deadline) -> tuple[Floats, Floats, float]:
        """The shares, prices at which no column has a profit, and the price of the cut."""
        total, unit, n = self._objective.total, self._unit, self.columns.shape[1]
        terms, cuts = self._pricing.terms_and_cuts(self.columns)
        cost, matrix = terms / unit, sparse.csc_array(self.columns.T, dtype=np.float64)
        least, lower, upper = np.zeros(len(cost)), np.ones(n), np.ones(n)
        if isinstance(objective := self._objective, MapEquation):  # with C/total and z/unit
            points = np.array(self._tangents)
            slopes = objective.slope(points)
            rows = np.column_stack((slopes * total / unit, np.ones(len(points))))
            blocks = [[matrix, None], [cuts[None] / total, np.array([[-1.0, 0.0]])], [None, rows]]
            matrix = sparse.block_array(blocks, format="csc")
            cost, least = np.append(cost, [0, 1]), np.append(least, [0, -math.inf])
            lower = np.concatenate((lower, [0], np.full(len(points), -math.inf)))
            upper = np.concatenate((upper, [0], (points * slopes - objective.h(points)) / unit))
        values, duals = _interior_solution(cost, least, matrix, lower, upper, deadline)
        shares, prices = values[: len(terms)], duals[:n] * unit
        cut_price = float(duals[n] * unit / total) if len(duals) > n else 0.0
        self._cut, self._profits = (
            float(shares @ cuts),
            terms - cut_price * cuts - self.columns @ prices,
        )
        excess = (self._profits / self.columns.sum(axis=1)).clip(0)
        return shares, prices + (self.columns * excess[:, None]).max(axis=0), cut_price

    def shared_bound(self, cut_price: float) -> float:
        """The most that shared(C) + λ·C can be. That is where the slope of h is λ."""
        total = self._objective.total
        cut = total * min(2.0 ** min(cut_price * total, 2.0) / math.e, 1.0)
        return float(self._objective.shared(np.array(cut))) + cut_price * cut

    def tighten(self, allowed: float) -> bool:
        """Add a tangent at the last solution's cut, if the others are off by more than this."""
        if not isinstance(objective := self._objective, MapEquation):
            return False
        points, cut = np.array(self._tangents), max(self._cut, LEAST_CUT * objective.total)
        nearest = (objective.h(points) + objective.slope(points) * (cut - points)).max()
        if objective.h(np.array(cut)) - nearest <= allowed:
            return False
        self._tangents.append(cut)
        return True


def _interior_solution(
    cost: Floats,
    least: Floats,
    matrix: sparse.csc_array,
    lower: Floats,
    upper: Floats,
    deadline: Deadline,
) -> tuple[Floats, Floats]:
    """The values and the duals of the maximum. If HiGHS falls short, whatever it has will do."""
    lp, highs = highspy.HighsLp(), highspy.Highs()
    for name, value in {**OPTIONS, "time_limit": deadline.remaining()}.items():
        highs.setOptionValue(name, value)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = -cost, least, np.full(len(cost), math.inf)
    lp.row_lower_, lp.row_upper_ = lower, upper
    entries = lp.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    highs.passModel(lp)
    highs.run()
    solution = highs.getSolution()
    values, duals = np.array(solution.col_value), -np.array(solution.row_dual)
    if (len(duals), len(values)) != matrix.shape or not np.isfinite(values.sum() + duals.sum()):
        return np.zeros(len(cost)), np.zeros(len(lower))
    return values.clip(0), duals

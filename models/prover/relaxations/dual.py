"""The bound that any multipliers give. Every bound of the search is computed here.

A partition's matrix X is positive semidefinite, and so is X − J/k if it has at most k communities
(J is all ones; 1/k is 0 without a limit). So ⟨Z, X − J/k⟩ ≥ 0 for Z = V·Vᵀ, whatever V is. Add
that to the objective, and each inequality's slack times a multiplier μ ≥ 0:

    value ≤ constant + trace Z − ΣZ/k + 2·Σ_r μ_r·b_r + 2·Σ_{i<j} R_ij·X_ij,   R = W + Z − C,

where C is their combination. Taking X_ij = 1 exactly where R_ij > 0 bounds the last sum.
How V and μ were found does not matter.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.inequalities import Inequalities, combination, right_sides
from workbench.models.prover.relaxations.limit_rows import LimitRows
from workbench.models.prover.relaxations.spectrum import gram, mirrored

EPSILON = float(np.finfo(np.float64).eps)


@stored("dual")
class Dual(NamedTuple):
    """The matrix V, with a row for each vertex, and the inequalities with their multipliers."""

    factor: Floats
    inequalities: Inequalities
    limit_rows: LimitRows | None = None


@dataclass(frozen=True, eq=False)
class Bound:
    """No partition scores above `value`.

    One that puts i and j together though `reduced_ij` is negative, or apart though it is positive,
    scores at most `value − |reduced_ij|`.
    """

    value: float
    reduced: Floats
    dual: Dual


def evaluate(problem: DenseProblem, dual: Dual) -> Bound:
    """The bound from these multipliers, raised by the most that rounding can have lowered it."""
    factor, rows, limit_rows = dual
    z = gram(factor)
    pull, pull_size = combination(rows, problem.size)
    sides, count = 2 * float(rows.multiplier @ right_sides(rows, problem.parts)), len(rows.start)
    if problem.limits and limit_rows:
        (left, right), multiplier = limit_rows.written_out(problem.limits), limit_rows.multiplier
        pull += (multiplier @ left).reshape(pull.shape)
        pull_size += abs(sides) + float(multiplier @ (abs(left).sum(axis=1) + 2 * np.abs(right)))
        sides, count = sides + 2 * float(multiplier @ right), count + len(right)
    upper = _reduced(problem.weight, z, pull, problem.apart)
    value = problem.constant + np.trace(z) + sides + np.maximum(upper, 0).sum()
    if problem.parts:
        value -= z.sum() / problem.parts
    # A sum of t terms is off by less than t·ε times their total size. Σ|Z_ij| ≤ n·trace Z.
    size = np.abs(problem.weight).sum() + problem.size * np.trace(z) + abs(problem.constant)
    rounding = (problem.size + 64) * size + (count + 63) * (pull_size + abs(sides))
    return Bound(float(value + 2 * EPSILON * rounding), mirrored(upper), dual)


@kernel
def _reduced(weight: Floats, z: Floats, pull: Floats, apart: Flags) -> Floats:
    """The upper triangle of 2·R, without the pairs that are apart."""
    reduced = np.zeros(weight.shape)
    for i in range(len(weight)):
        for j in range(np.uint64(i + 1), np.uint64(len(weight))):
            reduced[i, j] = 0.0 if apart[i, j] else 2 * (weight[i, j] + z[i, j] - pull[i, j])
    return reduced


def plain_bound(problem: DenseProblem) -> Bound:
    """The bound without multipliers: every positive pair that may be together is."""
    return evaluate(problem, Dual(np.zeros((problem.size, 0)), Inequalities.none()))

"""The semidefinite relaxation of a problem with `Limits`: its polytope has their rows as well."""

from dataclasses import dataclass, field

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import Dual
from workbench.models.prover.relaxations.limit_rows import LimitRows, violated_rows
from workbench.models.prover.relaxations.semidefinite import Iterate, Semidefinite


@dataclass(eq=False)
class LimitedSemidefinite(Semidefinite):
    """The multipliers of `limit_rows` are divided by ρ, like those of the other inequalities."""

    limit_rows: LimitRows = field(init=False)

    @classmethod
    def of(cls, problem: DenseProblem, start: Iterate) -> "LimitedSemidefinite":
        """The relaxation, at this iterate."""
        new = super().of(problem, start)
        assert isinstance(new, cls)
        rows = start.limit_rows or LimitRows.none(problem.size)
        new._take(rows._replace(multiplier=rows.multiplier / new.rho))
        return new

    def dual(self) -> Dual:
        """The multipliers of the last step."""
        return super().dual()._replace(limit_rows=self._unscaled().active())

    def state(self) -> Iterate:
        """The start for a relaxation of the same problem, or of a part of it."""
        return super().state()._replace(limit_rows=self._unscaled().active())

    def paused(self) -> Iterate:
        """The start for going on with this very round."""
        return super().paused()._replace(limit_rows=self._unscaled())

    def _pull(self) -> Floats:
        return super()._pull() + (self.limit_rows.multiplier @ self._left).reshape(self.y.shape)

    def _project(self) -> None:
        super()._project()
        left, free = self._left, self.shift.ravel()
        terms = left.indptr.astype(np.int64), self._pair, left.data, self._eased
        _project_long(*terms, self._sides, self.limit_rows.multiplier, free)

    def _rescale(self, factor: float) -> None:
        super()._rescale(factor)
        self.limit_rows.multiplier[:] /= factor

    def _swap(self, rng: np.random.Generator) -> None:
        super()._swap(rng)
        assert self.problem.limits is not None
        new = violated_rows(self.problem.limits, self.together(), rng)
        self._take(self.limit_rows.active().joined(*new))

    def _take(self, rows: LimitRows) -> None:
        assert self.problem.limits is not None
        self.limit_rows, (self._left, self._sides) = rows, rows.written_out(self.problem.limits)
        self._pair = self._left.indices.astype(np.uint32)
        self._eased = self._left.data * np.outer(self.ease, self.ease).ravel()[self._pair]

    def _unscaled(self) -> LimitRows:
        return self.limit_rows._replace(multiplier=self.limit_rows.multiplier * self.rho)


@kernel
def _project_long(
    first: Ints,
    pair: Ints,
    coefficient: Floats,
    eased: Floats,
    sides: Floats,
    multiplier: Floats,
    free: Floats,
) -> None:
    """As `projection.project`, for long rows, most of whose terms are clipped and do not move.

    A Newton step counts only those that move now. It is then shortened as if all that would begin
    to move on its way moved throughout, so that it never goes too far.
    """
    for r in range(len(sides)):
        excess, moving, whole = -sides[r], 0.0, 0.0
        for t in range(first[r], first[r + 1]):
            x, rate = free[pair[t]], coefficient[t] * eased[t]
            excess += coefficient[t] * min(max(x, 0.0), 1.0)
            moving, whole = moving + rate * (0 < x < 1), whole + rate
        if whole == 0 or (excess <= 0 and multiplier[r] == 0):
            continue
        least = whole / (first[r + 1] - first[r])
        newton, moving = excess / max(moving, least), 0.0
        for t in range(first[r], first[r + 1]):
            x, y = free[pair[t]], free[pair[t]] - newton * eased[t]
            moving += coefficient[t] * eased[t] * (min(x, y) < 1 and max(x, y) > 0)
        change = max(-multiplier[r], excess / max(moving, least))
        multiplier[r] += change
        for t in range(first[r], first[r + 1]):
            free[pair[t]] -= change * eased[t]

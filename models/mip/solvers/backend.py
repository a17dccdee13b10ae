"""What each solver is asked, and what it answers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline, now
from workbench.models.mip.solvers.matrix_form import MatrixForm

LARGEST_TERM = 1e8
"""No term of the objective is scaled beyond this, so that a solver keeps digits to spare."""
ALLOWANCE = 0.01
"""Added to a MIP's bound, in scaled units, where a solver's tolerances are 1e-7 and less."""
GAP = 0.5
"""A MIP stops when its bound is within this share of the margin of its incumbent."""
ROOT_SECONDS, ROOT_SHARE = 0.5, 0.25
"""After a run's time is up the root bound may take this long, or this share of the run."""

Progress = Callable[[Floats | None, float], None]
"""Hears of a new incumbent, if there is one, and of the bound, while a solver runs."""


@dataclass(frozen=True)
class Solver:
    """A solver by name, and how to run it.

    Attributes:
        options: In the solver's own words.
        log: Whether its log goes to standard error.
        warm_start: Whether it is given the solution that the model's variables hold.
        root_only: Whether to solve only the continuous relaxation.
    """

    name: str = "highs"
    options: Mapping[str, object] = field(default_factory=dict)
    log: bool = False
    threads: int | None = None
    warm_start: bool = True
    root_only: bool = False


HIGHS = Solver()


def time_for_root(deadline: Deadline, began: float) -> Deadline:
    """The root bound is off the run's clock, but must not keep its answer waiting for long."""
    return Deadline(max(deadline.remaining(), ROOT_SECONDS, ROOT_SHARE * (now() - began)))


class Request(NamedTuple):
    """One branch and bound.

    Attributes:
        margin: The least difference in the objective that matters.
        start: A solution of the form.
    """

    form: MatrixForm
    margin: float
    deadline: Deadline
    solver: Solver
    start: Floats | None
    progress: Progress


class Integral(NamedTuple):
    """Where branch and bound stopped: the solutions that it met, best last, and a bound.

    The bound leaves out the constant. It is ∞ if none is known, and −∞ if there is no solution.
    """

    solutions: list[Floats]
    bound: float
    finished: bool
    nodes: int | None = None


class Backend(NamedTuple):
    """An installed solver."""

    solve: Callable[[Request], Integral]
    version: str
    quadratic: bool


class CostScale(NamedTuple):
    """Solvers' tolerances are absolute, so they get the objective times `factor`.

    Attributes:
        gap: Where they stop, in those units.
    """

    factor: float
    gap: float

    @classmethod
    def of(cls, cost: Floats, lower: Floats, upper: Floats, margin: float) -> "CostScale":
        """It makes `margin` about 1, if no term grows too large by it."""
        terms = cost * np.where(np.isfinite(upper - lower), upper - lower, 1.0)
        factor = 1 / max(margin, float(np.abs(terms).max(initial=0.0)) / LARGEST_TERM)
        return cls(factor, GAP * margin * factor)

    def bound(self, dual: float, incumbent: float = -math.inf) -> float:
        """A valid bound in the caller's unit, from a solver's figures."""
        # Branches that could beat the incumbent by less than the gap may have been discarded.
        return (max(dual, incumbent + self.gap) + ALLOWANCE) / self.factor

    def passing_bound(self, dual: float) -> float:
        """One from the middle of a search, which no later `bound` exceeds."""
        return self.bound(dual, dual)

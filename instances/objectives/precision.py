"""What it takes to call a partition optimal."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

TOLERANCE = 1e-8
"""Where values move in finer steps than this, "optimal" means nothing is better by this much."""
FINEST_STEP = 1e-11
"""Relative to all the terms' sizes: a hundred times the allowance for rounding in a bound."""


@lru_cache
def simple_ratio(resolution: float) -> Fraction | None:
    """The fraction with a small denominator that this float stands for, if there is one."""
    ratio = Fraction(resolution).limit_denominator(10**4)
    return ratio if float(ratio) == resolution else None


@dataclass(frozen=True)
class Precision:
    """A bound less than `margin` above a partition's value proves that partition optimal.

    If `exact`, all values are whole multiples of `margin` apart, so that nothing is better at
    all. Otherwise `margin` is the tolerance of the proof.
    """

    margin: float
    exact: bool

    @classmethod
    def of_step(cls, step: float) -> "Precision":
        """For values that are whole multiples of `step` apart; 0 if no such step is known."""
        return cls(step, exact=True) if step >= TOLERANCE else INEXACT

    def for_size(self, size: float) -> "Precision":
        """For sums whose terms have this size in all, in which floats may not show the margin."""
        finest = FINEST_STEP * size
        return self if self.margin >= finest else Precision(finest, exact=False)

    def for_share(self, share: float) -> "Precision":
        """For a community with this share of the degree: small gains deserve as many digits."""
        return self if self.exact else Precision(self.margin * share, exact=False)

    @property
    def slack(self) -> float:
        """The margin, less a part that is far above the rounding error of any value."""
        return 0.999 * self.margin

    def proves(self, bound: float, value: float) -> bool:
        """Whether a valid `bound` shows that a partition of this value is optimal."""
        return bound < value + self.slack


INEXACT = Precision(TOLERANCE, exact=False)

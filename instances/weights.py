"""One scale for the weights, so that no answer depends on the unit they were measured in."""

from fractions import Fraction

import numpy as np

from workbench.instances.runtime.arrays import Floats

LARGEST_DENOMINATOR = 10**6
LARGEST_INTEGER = 2.0**40
ROUNDING = 8 * np.finfo(np.float64).eps


def in_standard_unit(weights: Floats) -> Floats:
    """Positive weights as the smallest integers in the same proportions, else with maximum 1.

    Weights are moved by rounding error at most, which changes Q by less than 1e-14.

    >>> in_standard_unit(np.array([4e-9, 6e-9, 1e-8]))
    array([2., 3., 5.])
    """
    lightest, heaviest = weights.min(), weights.max()
    if lightest < heaviest and heaviest / LARGEST_INTEGER <= lightest:
        ratios = weights / lightest
        denominator = 1
        while denominator <= LARGEST_DENOMINATOR:
            scaled = ratios * denominator
            inexact = np.abs(scaled - np.rint(scaled)) > ROUNDING * scaled
            if not inexact.any():
                return np.rint(scaled)
            first = Fraction(scaled[inexact.argmax()]).limit_denominator(LARGEST_DENOMINATOR)
            if first.denominator == 1:
                break
            denominator *= first.denominator
    return weights / heaviest

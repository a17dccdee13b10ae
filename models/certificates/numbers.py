"""From the prover's floats to a certificate's whole numbers."""

import math
import sys
from fractions import Fraction

import numpy as np

from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.objectives.precision import simple_ratio
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.weights import in_standard_unit
from workbench.models.checker.duals import LARGEST, MOST_SHIFT
from workbench.models.checker.objectives import Edges

Record = dict[str, object]


def ratio(number: Fraction) -> list[int]:
    """As a certificate stores a fraction."""
    return [number.numerator, number.denominator]


def exact_resolution(resolution: float) -> Fraction:
    """The simple fraction that the float stands for, or else the float's own value."""
    return simple_ratio(resolution) or Fraction(resolution)


def weight_unit(graph: Graph, asked: Objective, price: float = 0.0) -> Fraction:
    """All weights are its multiples: to within rounding if the prover has a unit, else exactly.

    Args:
        price: A resolution or a coupling that is measured in the same unit as the weights.
    """
    sizes, unitless = np.abs(graph.adjacency.data), asked.unitless
    halves = 2 if graph.loops and not graph.directed else 1  # the matrix holds a loop twice
    whole = not (sizes % 1).any() and sizes.max(initial=0) < 2**53  # beyond that, any float is
    if whole and not unitless and simple_ratio(price) is not None:
        return Fraction(1, halves)
    standard, least = in_standard_unit(np.append(sizes, [price] if price else [])), sizes.argmin()
    if standard.min() == 0 or (standard % 1).any():
        return Fraction(math.ulp(sizes[least] / halves))
    if price:
        return exact_resolution(price) / int(standard[-1]) / halves
    size = float(sizes[least])
    exact = Fraction(size) if unitless else simple_ratio(size) or Fraction(repr(size))
    return exact / int(standard[least]) / halves


def float_multiples(weights: Floats, unit: Fraction) -> Floats | None:
    """The nearest whole multiples of the unit, if floats can hold them."""
    if unit < sys.float_info.min or Fraction(np.abs(weights).max()) / unit > sys.float_info.max / 2:
        return None
    return np.rint(weights / float(unit))


def exact_edges(graph: Graph, unit: Fraction) -> Edges:
    """With whole weights that have no common divisor."""
    tails, heads, given = graph.edge_list()
    if (multiples := float_multiples(given, unit)) is None:
        wholes = [round(Fraction(weight) / unit) for weight in given.tolist()]
    else:
        wholes = list(map(int, multiples.tolist()))
    divisor, ends = math.gcd(*wholes), (tails.astype(np.int64), heads.astype(np.int64))
    weights = np.array(wholes, dtype=object) // divisor
    return Edges(graph.nodes, *ends, weights, unit * divisor, graph.directed)


def shift_for(spacing: float, largest: float) -> int:
    """The least s with 2⁻ˢ at most `spacing`, as far as `largest`·2ˢ stays within the format."""
    if largest == 0:
        return 0
    wanted = math.ceil(-math.log2(max(spacing, 2.0**-MOST_SHIFT)))
    return max(0, min(wanted, math.floor(math.log2(LARGEST) - math.log2(largest)), MOST_SHIFT // 2))


def on_grid(values: Floats, shift: int) -> Ints:
    """The nearest multiples of 2^−shift that the format holds."""
    return np.clip(np.rint(np.ldexp(values, shift)), -LARGEST, LARGEST).astype(np.int64)

"""Multilayer modularity from its formula, in whole numbers."""

import math
import sys
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations

import numpy as np

from workbench.models.checker.objectives import Edges, Formula, PairWeights, Product, sums
from workbench.models.checker.reading import Ints, Reader, require


def read_coupling(
    reader: Reader, asked: Mapping[str, object] | None = None
) -> tuple[Fraction, bool]:
    """ω, and whether the layers are ordered. Any but the parameters `asked` are refused."""
    coupling, ordered = reader.fraction("coupling"), bool(reader.whole("ordered", 0, 1))
    require(0 <= coupling <= sys.float_info.max, "the coupling is negative or too large")
    if asked is not None:
        own, wanted = float(coupling), asked["coupling"]
        require(own == wanted, f"it is for the coupling {own}, not {wanted}")
        require(ordered == asked["ordered"], f"it is for {'' if ordered else 'un'}ordered layers")
    return coupling, ordered


def layered_formula(
    edges: Edges, vertex: Ints, layer: Ints, resolution: Fraction, coupling: Fraction, ordered: bool
) -> Formula:
    """2μ·Q sums A_ij − γ·k_i·k_j/2m_s within each layer s, and ω for coupled copies of a vertex.

    `vertex` and `layer` say what each of the graph's vertices is a copy of, and where it lies.
    """
    n, tail, head, weight, unit, _ = edges
    require((layer[tail] == layer[head]).all(), "an edge joins two layers")
    omega, degree = coupling / unit, sums(tail, weight, n) + sums(head, weight, n)
    first, second = coupled_pairs(vertex, layer, ordered) if omega else (tail[:0],) * 2
    degrees = [degree * (layer == s) for s in np.unique(layer[tail])]
    prices = [resolution / own.sum() for own in degrees]
    factor = math.lcm(omega.denominator, *(price.denominator for price in prices))
    products = (Product(int(factor * p), k, k) for p, k in zip(prices, degrees, strict=True))
    links = np.concatenate((factor * weight, np.full(len(first), int(factor * omega), object)))
    weights = PairWeights(np.r_[tail, first], np.r_[head, second], links, tuple(products))
    setting = f"with the coupling {coupling} between {'adjacent' if ordered else 'all'} layers"
    return Formula(weights, Fraction(1, 2 * links.sum()), setting=setting)


def coupled_pairs(vertex: Ints, layer: Ints, ordered: bool) -> tuple[Ints, Ints]:
    """Each coupled pair once."""
    copies: dict[int, dict[int, int]] = defaultdict(dict)
    for copy, (v, s) in enumerate(zip(vertex.tolist(), layer.tolist(), strict=True)):
        require(copies[v].setdefault(s, copy) == copy, "a vertex is twice in one layer")
    if ordered:
        pairs = [(at[s], at[s + 1]) for at in copies.values() for s in at if s + 1 in at]
    else:
        pairs = [pair for at in copies.values() for pair in combinations(at.values(), 2)]
    first, second = np.array(pairs, np.int64).reshape(-1, 2).T
    return first, second

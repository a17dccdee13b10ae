"""Each objective from its formula, as whole numbers W on the pairs of vertices.

A partition's *sum* is that of W over the ordered pairs that are together, i = j included. A higher
sum is always better: the objective's value is `sign·(constant + unit·sum)`.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from workbench.instances.graph import Graph
from workbench.instances.problem import Problem
from workbench.models.checker.reading import Exact, Ints, require

MODULARITIES = ("modularity", "directed", "bipartite", "signed", "signed-asymmetric", "multilayer")
WITHOUT_RESOLUTION = ("clique-partitioning", "frustration", "cluster-editing")
OBJECTIVES = (*MODULARITIES, "potts", *WITHOUT_RESOLUTION)
TAKE_ARCS = ("directed", "signed", "signed-asymmetric", "clique-partitioning", "frustration")
TAKE_NEGATIVE = ("signed", "signed-asymmetric", "potts", "clique-partitioning", "frustration")

TOLERANCE = Fraction(1, 10**8)
"""For a modularity. For the others it is this share of all the positive weight."""


class Edges(NamedTuple):
    """Each edge or arc once. It weighs its whole `weight` times `unit`."""

    nodes: int
    tail: Ints
    head: Ints
    weight: Exact
    unit: Fraction
    directed: bool


class Product(NamedTuple):
    """Takes `p·left_i·right_j` off W_ij. The two vectors have no negative entry."""

    p: int
    left: Exact
    right: Exact


@dataclass(frozen=True)
class PairWeights:
    """The symmetric W. Each link adds to both W_ij and W_ji, and no two join the same pair."""

    tail: Ints
    head: Ints
    link: Exact
    products: tuple[Product, ...]

    def total(self, labels: Ints) -> int:
        """The sum of a partition."""
        labels = np.unique(labels, return_inverse=True)[1]
        total = 2 * self.link[labels[self.tail] == labels[self.head]].sum()
        for p, left, right in self.products:
            total -= p * (sums(labels, left, len(labels)) * sums(labels, right, len(labels))).sum()
        return total

    def step(self) -> int:
        """Any two sums differ by a multiple of this: twice a divisor of each W_ij with i ≠ j."""
        products = (p * math.gcd(*left) * math.gcd(*right) for p, left, right in self.products)
        return 2 * math.gcd(*products, *self.link[self.tail != self.head].tolist()) or 2


@dataclass(frozen=True)
class Formula:
    """An objective on one graph.

    Attributes:
        tolerance: A bound that is less than this from a value is reported as an optimum.
        setting: In words, any parameters beside the resolution.
    """

    weights: PairWeights
    unit: Fraction
    constant: Fraction = Fraction(0)
    sign: int = 1
    tolerance: Fraction = TOLERANCE
    setting: str = ""

    def value(self, total: int) -> Fraction:
        """The objective's value at this sum."""
        return self.sign * (self.constant + self.unit * total)


def check_defined(name: str, resolution: Fraction, graph: Graph) -> None:
    """Refuse a graph or a resolution that the objective does not take."""
    require(name in TAKE_ARCS or not graph.directed, f"{name} takes no arcs")
    require(name in TAKE_NEGATIVE or not graph.signed, f"{name} takes no negative weights")
    require(name != "bipartite" or graph.sides is not None, f"{name} needs a two-mode graph")
    require(name != "cluster-editing" or not graph.weighted, f"{name} takes no weights")
    require(name not in WITHOUT_RESOLUTION or resolution == 1, f"{name} has no resolution")


def formula(
    name: str, resolution: Fraction, edges: Edges, sides: NDArray[np.bool_] | None
) -> Formula:
    """The objective of this name. `sides` is true on the second side of a two-mode graph."""
    _, tail, head, weight, unit, _ = edges
    if name == "bipartite":
        assert sides is not None
        first, second = np.where(sides[tail], (head, tail), (tail, head))
        edges = edges._replace(tail=first, head=second, directed=True)
    if name in ("modularity", "directed", "bipartite"):
        return _modularity(edges, resolution, [(weight, 1, weight.sum())])
    if name in MODULARITIES:
        plus, minus = np.maximum(weight, 0), np.maximum(-weight, 0)
        both = plus.sum() + minus.sum()
        divisor = both if name == "signed" else plus.sum()
        return _modularity(edges, resolution, [(plus, 1, divisor), (minus, -1, both)])
    if name == "cluster-editing":
        # Delete every edge. Then each pair inside costs an edit, less 2 if it is an edge.
        proper = (tail != head).astype(np.int64).astype(object)
        saved = _weight_inside(edges._replace(weight=2 * proper, unit=Fraction(1)), Fraction(1))
        return replace(saved, constant=saved.constant - proper.sum(), sign=-1)
    inside = _weight_inside(edges, resolution if name == "potts" else Fraction(0))
    if name == "frustration":
        return replace(inside, constant=-unit * np.maximum(weight, 0).sum(), sign=-1)
    return inside


def given_formula(problem: Problem, vertex: Ints) -> Formula:
    """An objective whose formula is not written here, from the floats that its definition gives.

    They are taken as exact. `vertex` has the certificate's number for each vertex of the graph.
    """
    pairs, scale = problem.pairs, Fraction(problem.pairs.scale)
    links = pairs.links()
    require((links != links.T).nnz == 0, "the objective's pair weights are not symmetric")
    upper = sparse.triu(links, format="coo")
    link, link_unit = _as_wholes(upper.data)
    link = link * np.where(upper.row == upper.col, 1, 2)  # a loop's link counts twice, too
    columns = [_as_wholes(column[np.argsort(vertex)]) for column in pairs.factors.T]
    units = [link_unit / (2 * scale)] + [
        Fraction(coupling) * (unit / scale) ** 2
        for coupling, (_, unit) in zip(pairs.coupling.tolist(), columns, strict=True)
    ]
    denominator = math.lcm(*(unit.denominator for unit in units))
    per_link, *couplings = (int(unit * denominator) for unit in units)
    products = []
    for p, (column, _) in zip(couplings, columns, strict=True):
        signed = (1, np.maximum(column, 0)), (-1, np.maximum(-column, 0))
        for (sign, left), (other, right) in product(signed, repeat=2):
            if p and left.any() and right.any():
                products.append(Product(sign * other * p, left, right))
    weights = PairWeights(vertex[upper.row], vertex[upper.col], per_link * link, tuple(products))
    tolerance = Fraction(0 if pairs.precision.exact else pairs.precision.margin)
    sign = 1 if problem.objective.maximised else -1
    return Formula(weights, Fraction(1, denominator), Fraction(pairs.constant), sign, tolerance)


def _as_wholes(values: NDArray[np.float64]) -> tuple[Exact, Fraction]:
    """Whole numbers, and the unit in which they are exactly these values."""
    ratios = [value.as_integer_ratio() for value in values.tolist()]
    below = max((denominator for _, denominator in ratios), default=1)  # all are powers of 2
    wholes = [numerator * (below // denominator) for numerator, denominator in ratios]
    return np.array(wholes, dtype=object), Fraction(1, below)


def sums(index: Ints, values: Exact, count: int) -> Exact:
    """The total of the values at each index."""
    totals = np.zeros(count, dtype=object)
    np.add.at(totals, index, values)
    return totals


def _modularity(edges: Edges, resolution: Fraction, terms: list[tuple[Exact, int, int]]) -> Formula:
    """Σ ±N(A)/divisor, for each term's weights, sign and divisor; N(A) = A − γ·k_out·k_inᵀ/T.

    With γ = p/r, r·T·N(A) is whole. For arcs, W holds that plus its transpose. Edges are in A
    twice, and so in the divisor. Either way, a term is whole over 2·r·T times its divisor.
    """
    p, r, n = resolution.numerator, resolution.denominator, edges.nodes
    degrees = [(sums(edges.tail, w, n), sums(edges.head, w, n)) for w, _, _ in terms]
    totals = [out.sum() * (1 if edges.directed else 2) for out, _ in degrees]
    below = [2 * r * total * divisor for total, (_, _, divisor) in zip(totals, terms, strict=True)]
    denominator = math.lcm(*filter(None, below))
    links, products = [], []
    for (weight, sign, _), (out, into), total, own in zip(
        terms, degrees, totals, below, strict=True
    ):
        if total == 0:
            continue
        factor = sign * denominator // own
        links.append(factor * r * total * weight)
        if not edges.directed:
            products.append(Product(factor * p, out + into, out + into))
        elif (out == into).all():
            products.append(Product(2 * factor * p, out, out))
        else:
            products += [Product(factor * p, out, into), Product(factor * p, into, out)]
    return Formula(_by_pair(edges, sum(links[1:], links[0]), products), Fraction(1, denominator))


def _weight_inside(edges: Edges, price: Fraction) -> Formula:
    """The weight inside communities, less a price for each two vertices that are together."""
    denominator = math.lcm(edges.unit.denominator, price.denominator)
    ones, unit = np.ones(edges.nodes, dtype=object), Fraction(1, 2 * denominator)
    products = [Product(int(price * denominator), ones, ones)] if price else []
    weights = _by_pair(edges, int(edges.unit * denominator) * edges.weight, products)
    positive = 2 * unit * weights.link[weights.link > 0].sum()
    # The product also charges each vertex half the price for being with itself.
    return Formula(weights, unit, price * edges.nodes / 2, tolerance=TOLERANCE * positive)


def _by_pair(edges: Edges, link: Exact, products: list[Product]) -> PairWeights:
    """Opposite arcs become one link."""
    tail, head, n = edges.tail, edges.head, edges.nodes
    if edges.directed:
        keys = np.minimum(tail, head) * n + np.maximum(tail, head)  # n is below 2³¹
        keys, pair = np.unique(keys, return_inverse=True)
        tail, head, link = keys // n, keys % n, sums(pair, link, len(keys))
    return PairWeights(tail, head, link, tuple(products))

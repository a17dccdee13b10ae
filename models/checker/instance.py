"""The graph and the objective that a certificate is about, in whole numbers, and their parts."""

import hashlib
import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.constraints import Constraints
from workbench.instances.graph import Graph
from workbench.instances.problem import Problem
from workbench.models.checker.constraints import constraints_text, read_constraints
from workbench.models.checker.layers import coupled_pairs, layered_formula, read_coupling
from workbench.models.checker.objectives import (
    OBJECTIVES,
    Edges,
    Formula,
    PairWeights,
    Product,
    check_defined,
    formula,
    given_formula,
)
from workbench.models.checker.reading import Ints, Reader, require

AGREEMENT = 2**46
"""A weight must match to one part in this. As floats, 0.1 is not 1/10, and sums depend on order."""


@dataclass(frozen=True)
class Part(PairWeights):
    """W among some vertices, which are numbered from 0.

    Attributes:
        scale: What a multiplier of 1 is in units of W.
    """

    members: Ints
    scale: Fraction

    @cached_property
    def words(self) -> int:
        """How many times more work its numbers are than short ones."""
        products = sum(abs(p) * left.sum() * right.sum() for p, left, right in self.products)
        size = max(self.scale.numerator, np.abs(self.link).sum(), products) * self.scale.denominator
        return 1 + size.bit_length() // 256


@dataclass(frozen=True)
class CertifiedInstance:
    """What the record of kind `graph` says, once it is known to describe the graph at hand."""

    vertex: Ints  # the certificate's number for each vertex of the graph at hand
    objective: str
    resolution: Fraction
    formula: Formula
    parts: list[Part]
    rounded: bool  # whether some weight matches only to within AGREEMENT
    constraints: Constraints  # in the certificate's numbers
    ends: Ints  # the tails and the heads of the edges, by which communities are connected


def read_objective(reader: Reader) -> str:
    """Go to the record of the graph, and return the name of its objective."""
    reader.next("graph")
    return "modularity" if reader.version == 1 else reader.text("objective")


def read_instance(reader: Reader, problem: Problem) -> CertifiedInstance:
    """Read the next record, and refuse it unless it describes this problem."""
    graph, asked = problem.graph, problem.objective
    objective, resolution = read_objective(reader), reader.fraction("resolution")
    require(0 <= resolution <= sys.float_info.max, "the resolution is negative or too large")
    require(
        objective == asked.name, f"it is for the objective {objective!r:.40}, not {asked.name!r}"
    )
    own = float(resolution)
    require(own == asked.resolution, f"it is for the resolution {own}, not {asked.resolution}")
    vertex = match_names(reader.listed("names", str), graph)
    stated = read_constraints(reader, np.argsort(vertex))
    require(
        stated.identity(graph.nodes) == problem.constraints.identity(graph.nodes),
        f"it is for a problem with {constraints_text(stated) or 'no constraints'}",
    )
    constraints = read_constraints(reader, np.arange(graph.nodes))
    unlisted = reader.version > 1 and reader.has("digest")
    edges, rounded = (_own_edges if unlisted else _listed_edges)(reader, graph, vertex)
    sides = None if graph.sides is None else graph.sides[np.argsort(vertex)]
    ends = np.array([edges.tail, edges.head])
    if objective == "multilayer":
        check_defined(objective, resolution, graph)
        assert graph.layers is not None
        coupling, ordered = read_coupling(reader, asked.parameters)
        copy_of, layer = (numbers[np.argsort(vertex)] for numbers in graph.layers)
        whole = layered_formula(edges, copy_of, layer, resolution, coupling, ordered)
        if constraints.connected:  # then coupled copies count as joined, even at a coupling of 0
            ends = np.hstack((ends, coupled_pairs(copy_of, layer, ordered)))
    elif objective in OBJECTIVES:
        check_defined(objective, resolution, graph)
        whole = formula(objective, resolution, edges, sides)
    else:
        whole, rounded = given_formula(problem, vertex), False

    dual_unit = Fraction(1) if reader.version == 1 else reader.fraction("dual_unit")
    require(dual_unit > 0, "dual_unit must be positive")
    counted = np.unique([edges.tail, edges.head]) if reader.version == 1 else np.arange(graph.nodes)
    label = reader.wholes("parts", 0, graph.nodes - 1, graph.nodes)
    parts = _parts(whole.weights, label, counted, dual_unit / whole.unit)
    return CertifiedInstance(
        vertex, objective, resolution, whole, parts, rounded, constraints, ends
    )


def components(first: Ints, second: Ints, count: int) -> Ints:
    """The groups that these pairs join, numbered in order of their least members."""
    joined = sparse.coo_array((np.ones(len(first), dtype=bool), (first, second)), (count, count))
    return connected_components(joined, directed=False)[1].astype(np.int64)


def digest(keys: Ints, multiples: NDArray[np.float64]) -> str:
    """Stands for a long list of edges, given in ascending order of their keys."""
    return hashlib.sha256(
        keys.astype("<i8").tobytes() + multiples.astype("<f8").tobytes()
    ).hexdigest()


def _parts(weights: PairWeights, label: Ints, counted: Ints, scale: Fraction) -> list[Part]:
    """Refuse the parts unless W ≤ 0 between any two, so that splitting along them loses nothing."""
    tail, head, link = weights.tail, weights.head, weights.link
    inside = label[tail] == label[head]
    require((link[~inside] <= 0).all(), "an edge joins two parts")
    for p, left, right in weights.products:
        raised = label[(left + right > 0) & (p < 0)]
        require(len(np.unique(raised)) <= 1, "the null model joins two parts")
    numbers, local, parts = np.unique(label[counted]), np.zeros(len(label), np.int64), []
    edge_label = np.where(inside, label[tail], -1)
    for places, edges in zip(
        _groups(label[counted], numbers), _groups(edge_label, numbers), strict=True
    ):
        members = counted[places]
        local[members] = np.arange(len(members))
        products = (Product(p, one[members], other[members]) for p, one, other in weights.products)
        ends = local[tail[edges]], local[head[edges]]
        parts.append(Part(*ends, link[edges], tuple(products), members, scale))
    return parts


def match_names(names: list[str], graph: Graph) -> Ints:
    """The place in `names` of each vertex of the graph."""
    own, n = [str(name) for name in graph.names], graph.nodes
    require(len(names) == n, f"it is for a graph of {len(names)} vertices, and this one has {n}")
    require(sorted(names) == sorted(own), "it is for a graph whose vertices have other names")
    vertex = np.zeros(n, np.int64)
    vertex[sorted(range(n), key=own.__getitem__)] = sorted(range(n), key=names.__getitem__)
    return vertex


def _listed_edges(reader: Reader, graph: Graph, vertex: Ints) -> tuple[Edges, bool]:
    """Refuse other edges or weights. Also say whether any weight was matched only closely."""
    n, m = graph.nodes, len(reader.listed("tails", int))
    require(m == graph.edges, f"it is for a graph of {m} edges, and this one has {graph.edges}")
    tail, head = (reader.wholes(key, 0, n - 1, m) for key in ("tails", "heads"))
    weight, unit = np.array(reader.large("weights", m), dtype=object), reader.fraction("unit")
    keys, (own, given) = _keys(tail, head, graph), _sorted_edges(graph, vertex)
    order = np.argsort(keys)
    require((keys[order] == own).all(), "it is for a graph with other edges")
    require(
        unit > 0 and math.gcd(*weight) == 1,
        "its weights must be whole numbers with no common factor, in a positive unit",
    )
    rounded, (unit_above, unit_below) = False, unit.as_integer_ratio()
    for stated, actual in set(zip(weight[order], given.tolist(), strict=True)):
        above, below = actual.as_integer_ratio()
        if error := abs(stated * unit_above * below - above * unit_below):
            close = error * AGREEMENT <= abs(above) * unit_below  # and so of the same sign
            require(close, f"it is for a graph with another weight in place of {actual}")
            rounded = True
    return Edges(n, tail, head, weight, unit, graph.directed), rounded


def _own_edges(reader: Reader, graph: Graph, vertex: Ints) -> tuple[Edges, bool]:
    """Those of the graph at hand, with the nearest multiples of the unit as their weights."""
    unit, (keys, given) = reader.fraction("unit"), _sorted_edges(graph, vertex)
    require(sys.float_info.min <= unit <= sys.float_info.max, "the unit is out of range")
    with np.errstate(all="ignore"):
        ratios = given / float(unit)
        multiples = np.rint(ratios)
        close = np.abs(multiples / ratios - 1) <= 0.5 / AGREEMENT  # the rest is room for rounding
    same = close.all() and digest(keys, multiples) == reader.text("digest")
    require(same, "it is for a graph with other edges or weights")
    # Dividing floats by a power of 2 is exact, and so is multiplying small whole ones.
    power_of_two = unit.numerator.bit_count() == unit.denominator.bit_count() == 1
    small = unit.denominator == 1 and np.abs(given).max() < 2**52
    exact = (power_of_two or small) and (multiples * float(unit) == given).all()
    weight = np.fromiter(map(int, multiples.tolist()), object, len(keys))
    return Edges(
        graph.nodes, *np.divmod(keys, graph.nodes), weight, unit, graph.directed
    ), not exact


def _sorted_edges(graph: Graph, vertex: Ints) -> tuple[Ints, NDArray[np.float64]]:
    """The keys of the graph's edges in the certificate's numbers, ascending, and their weights."""
    tails, heads, given = graph.edge_list()
    keys = _keys(vertex[tails], vertex[heads], graph)
    order = np.argsort(keys, kind="stable")
    return keys[order], given[order]


def _keys(tail: Ints, head: Ints, graph: Graph) -> Ints:
    if not graph.directed:
        tail, head = np.minimum(tail, head), np.maximum(tail, head)
    return tail * graph.nodes + head  # there are fewer than 2³¹ vertices


def _groups(label: Ints, numbers: Ints) -> list[Ints]:
    """The places of each of these ascending labels. Any other label must be below them."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.searchsorted(label[order], numbers))[1:]

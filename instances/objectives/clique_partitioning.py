"""Clique partitioning, and the objectives that are the same problem with other weights.

    clique-partitioning   max  weight inside communities            Grötschel and Wakabayashi (1989)
    potts                 max  Σ_c [weight inside c                 Traag, Van Dooren and
                                    − γ·n_c·(n_c − 1)/2]            Nesterov (2011)
    frustration           min  positive weight between communities, and the size of the negative
                               weight inside
    cluster-editing       min  edges to add or delete so that each community is a clique

Their values are in the graph's own unit of weight. A `PairObjective` is maximised, so for the last
two it is the value with its sign turned.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from workbench.instances.graph import Graph
from workbench.instances.objectives.pairs import (
    PairObjective,
    as_rows,
    lightest_link,
    size_of_links,
)
from workbench.instances.objectives.precision import FINEST_STEP, TOLERANCE, Precision, simple_ratio
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Rows
from workbench.instances.weights import in_standard_unit


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Frustration(PairObjective):
    """Scored by the edges that a partition frustrates, so that no huge weight cancels in the sum.

    Attributes:
        unavoidable: Of two opposite arcs of opposite signs, one is frustrated in any partition.
    """

    unavoidable: float

    def score(self, partition: Partition) -> float:
        """Minus the frustration."""
        labels, rows = partition.labels, self.rows
        if len(labels) != self.nodes:
            return super().score(partition)  # which refuses it
        inside = np.repeat(labels, np.diff(rows.start)) == labels[rows.neighbour]
        return -self.unavoidable - float(np.abs(rows.weight[inside != (rows.weight > 0)]).sum()) / 2


def clique_partitioning(graph: Graph, _resolution: float) -> PairObjective:
    """An absent pair weighs 0. The arcs of a pair add up."""
    return _weight_inside(graph, _both_ways(graph), price=0.0)


def potts(graph: Graph, resolution: float) -> PairObjective:
    """The constant Potts model: each pair in a community pays γ."""
    return _weight_inside(graph, _both_ways(graph), price=resolution)


def frustration(graph: Graph, _resolution: float) -> PairObjective:
    """It is all the positive weight, less the weight inside communities."""
    positive = math.fsum(np.maximum(graph.edge_list()[2], 0))
    inside = _weight_inside(graph, _both_ways(graph), price=0.0, constant=-positive)
    arcs = graph.adjacency
    opposed = arcs.maximum(0).minimum((-arcs.T).maximum(0)).sum() if graph.directed else 0.0
    return Frustration(**vars(inside), unavoidable=float(opposed))


def cluster_editing(graph: Graph, _resolution: float) -> PairObjective:
    """From deleting every edge, a pair inside saves an edit if it is an edge, and else costs one.

    Loops are neither added nor deleted.
    """
    edges = sparse.triu(graph.adjacency, 1, format="csr")
    return _weight_inside(graph, 2 * (edges + edges.T), price=1.0, constant=-float(edges.nnz))


def given_weights(title: str, weights: sparse.csr_array) -> PairObjective:
    """Any square matrix, summed over the ordered pairs in each community and over its diagonal."""
    links = weights + weights.T
    rows, no_factors = as_rows(links, abs(links).sum(axis=1)), np.ones((links.shape[0], 0))
    # The checker takes the floats as they are, so a step that holds only up to rounding is none.
    precision = _precision(rows, 0.0, 0.0, may_round=False)
    return PairObjective(title, rows, no_factors, np.ones(0), 2.0, 0.0, precision, True)


def _both_ways(graph: Graph) -> sparse.csr_array:
    return graph.adjacency + graph.adjacency.T if graph.directed else graph.adjacency


def _weight_inside(
    graph: Graph, links: sparse.csr_array, price: float, constant: float = 0.0
) -> PairObjective:
    """constant + Σ_{i<j} (links_ij − price)·[i and j are together] + Σ_i links_ii/2."""
    # Opposite arcs may cancel in a link, but their sizes still set its rounding error.
    degree = np.maximum(abs(links).sum(axis=1), graph.skeleton.adjacency.sum(axis=1))
    rows, n, rank = as_rows(links, degree), graph.nodes, int(price > 0)
    return PairObjective(
        graph.title,
        rows,
        np.ones((n, rank)),
        np.full(rank, 2.0 * price),
        scale=2.0,
        constant=constant + price * n / 2,  # a vertex pays nothing for being with itself
        precision=_precision(rows, price, abs(constant) + price * n * n),
        gains_need_links=True,
    )


def _precision(rows: Rows, price: float, others: float, may_round: bool = True) -> Precision:
    """The step of the weights and the price, or else a tolerance in proportion to the gains.

    Args:
        others: The size of the terms that are no link.
        may_round: Whether a step counts of which the weights are multiples only up to rounding.
    """
    weights, size = rows.weight, size_of_links(rows) / 2 + others or lightest_link(rows) or 1.0
    step = _common_step(np.abs(weights), price)
    if step >= FINEST_STEP * size and (may_round or not (weights % step).any()):
        return Precision(step, exact=True)
    gains = float(np.maximum(weights, 0).sum() / 2)
    return Precision(max(TOLERANCE * gains, FINEST_STEP * size), exact=False)


def _common_step(sizes: Floats, price: float) -> float:
    """The largest number of which all are whole multiples; 0 if none is found."""
    ratio = simple_ratio(float(price))
    whole = ratio is not None and not (sizes % 1).any()
    # From 2⁵³ on, every float is whole, but 3e23 is three times 1e23 only to within rounding.
    if not whole or sizes.max(initial=0) >= 2**53:
        numbers = np.append(sizes, [price] if price else [])
        if not ((standard := in_standard_unit(numbers)) % 1).any():
            return float(numbers[0] / standard[0])
    if ratio is None or not whole:
        return 0.0
    divisor = math.gcd(*map(int, np.unique(sizes).tolist())) * ratio.denominator
    return float(Fraction(math.gcd(divisor, ratio.numerator) or 1, ratio.denominator))

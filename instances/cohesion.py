"""The one place that says which of the five cohesion conditions a community meets.

A loop lies inside its community and counts twice, as in the degree. Isolated vertices are
ignored, so a connected component always meets every condition. All of it takes linear time.
"""

from typing import Literal

import numpy as np
from scipy import sparse

from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints

Cohesion = Literal["strong", "almost-strong", "weak"]
"""The conditions that a method can impose. They depend on one community alone, and the union of
two communities that meet one meets it too."""

TIE = 1e-9
"""With real weights, two sums tie if they differ by at most this share of the degree at stake."""


def conditions_met(graph: Graph, partition: Partition) -> dict[str, Flags]:
    """For each of the five conditions, a flag for each community.

    >>> square = Graph.from_edges(4, [0, 1, 2, 3], [1, 2, 3, 0])
    >>> [name for name, met in conditions_met(square, Partition([0, 0, 1, 1])).items() if met.all()]
    ['almost-strong', 'semi-strong', 'extra-weak']
    """
    labels, vertices = partition.labels, np.arange(graph.nodes)
    membership = sparse.csr_array((np.ones(graph.nodes), (vertices, labels)))
    from_vertices = graph.standard_matrix() @ membership
    outdone = _outdone(from_vertices, labels, _tie(graph))
    between = membership.T @ from_vertices
    return {
        "strong": meets(graph, partition, "strong"),
        "almost-strong": meets(graph, partition, "almost-strong"),
        "semi-strong": np.bincount(labels, outdone) == 0,
        "weak": meets(graph, partition, "weak"),
        "extra-weak": ~_outdone(between, np.arange(partition.count), _tie(graph)),
    }


def meets(graph: Graph, partition: Partition, cohesion: Cohesion) -> Flags:
    """Whether each community meets this condition."""
    labels = partition.labels
    if cohesion != "weak":
        return np.bincount(labels, loose_vertices(graph, labels, cohesion)) == 0
    degree = np.bincount(labels, graph.rows.degree)
    return (np.bincount(labels, _surplus(graph, labels)) > _tie(graph) * degree) | (degree == 0)


def loose_vertices(graph: Graph, labels: Ints | Flags, cohesion: Cohesion) -> Flags:
    """The vertices that keep their community from being strong, or almost-strong."""
    surplus, tie = _surplus(graph, labels), _tie(graph) * graph.rows.degree
    return np.where(may_tie(graph, cohesion), surplus < -tie, surplus <= tie)


def may_tie(graph: Graph, cohesion: Cohesion) -> Flags:
    """The vertices that may have as much weight outside as inside. None is its own neighbour."""
    neighbours = np.diff(graph.rows.start) - (graph.adjacency.diagonal() > 0)
    return (graph.rows.degree == 0) | ((neighbours == 2) & (cohesion == "almost-strong"))


def _tie(graph: Graph) -> float:
    """Sums of integers are exact while they fit in a float."""
    weight = graph.rows.weight
    return 0.0 if weight.sum() < 2**53 and np.array_equal(weight, np.rint(weight)) else TIE


def _surplus(graph: Graph, labels: Ints | Flags) -> Floats:
    """Each vertex's weight inside its community, less its weight outside."""
    rows = graph.rows
    tails = np.repeat(np.arange(graph.nodes), np.diff(rows.start))
    signed = np.where(labels[tails] == labels[rows.neighbour], rows.weight, -rows.weight)
    return np.asarray(np.bincount(tails, signed, graph.nodes), dtype=np.float64)


def _outdone(weights: sparse.csr_array, own: Ints, tie: float) -> Flags:
    """Whether each row has more weight in some other column than in its own."""
    entries, rows = weights.tocoo(), len(own)
    inside = np.bincount(entries.row, entries.data * (entries.col == own[entries.row]), rows)
    enough = inside + tie * np.bincount(entries.row, entries.data, rows)
    return np.bincount(entries.row, entries.data > enough[entries.row], rows) > 0

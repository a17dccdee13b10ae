"""The pair objectives as their papers write them, and awkward random instances of each."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective

NAMES = (
    *("modularity", "directed", "bipartite", "signed", "signed-asymmetric"),
    *("potts", "clique-partitioning", "frustration", "cluster-editing"),
)


def formula(graph, objective, number=float):
    """A constant and a matrix: the value is the constant, plus the entries of pairs together."""
    name, gamma = objective.name, number(objective.resolution)
    a = np.array([[number(x) for x in row] for row in graph.adjacency.toarray()])
    plus, minus = np.where(a > 0, a, 0 * a), np.where(a < 0, -a, 0 * a)
    half = number(1) if graph.directed else number(1) / 2  # an edge is in the matrix twice
    others = 1 - np.eye(len(a), dtype=int)

    def less_null(m):
        return m - gamma * np.outer(m.sum(1), m.sum(0)) / m.sum() if m.any() else m

    if name == "bipartite":
        a = a * ~graph.sides[:, None]
    if name in ("modularity", "directed", "bipartite"):
        return 0, less_null(a) / a.sum()
    if name.startswith("signed"):
        both = plus.sum() + minus.sum()
        first = both if name == "signed" else plus.sum() or 1
        return 0, less_null(plus) / first - less_null(minus) / both
    if name == "frustration":
        return half * plus.sum(), half * (minus - plus)
    if name == "cluster-editing":
        return half * (a * others).sum(), half * others * (1 - 2 * a)
    return 0, half * (a - (gamma * others if name == "potts" else 0))


def exact_value(graph, objective, labels):
    constant, matrix = formula(graph, objective, Fraction)
    labels = np.asarray(labels)
    return constant + matrix[labels[:, None] == labels].sum()


def values_of(graph, objective, labelings):
    """The value of each row of labels, in floating point."""
    (constant, matrix), labels = formula(graph, objective), np.asarray(labelings)
    return constant + (matrix * (labels[:, :, None] == labels[:, None])).sum(axis=(1, 2))


def random_instance(name, seed, most):
    """With loops, components, isolated vertices, real weights or only negative ones, by chance."""
    rng, takes = np.random.default_rng(seed), find_objective(name)
    n, directed = int(rng.integers(2, most + 1)), takes.arcs and rng.random() < 0.6
    sides = np.arange(n) % 2 == 1
    chosen = rng.random((n, n)) < rng.choice([0.15, 0.4, 0.8])
    chosen &= ~np.eye(n, dtype=bool) | (rng.random() < 0.3)
    chosen[0, 1] = True
    chosen &= (sides[:, None] != sides) | (not takes.sides)
    tails, heads = np.nonzero(chosen if directed else np.triu(chosen))
    m = len(tails)
    kinds = np.ones(m), rng.integers(1, 6, m), rng.integers(1, 30, m) / 10, rng.lognormal(size=m)
    weights = kinds[rng.integers(4) if takes.weights else 0]
    if takes.negative:
        weights = weights * np.where(rng.random(m) < rng.choice([0, 0.3, 0.5, 0.5, 1]), -1, 1)
    graph = Graph.from_edges(n, tails, heads, weights, directed=directed)
    resolution = rng.choice([1, 1, 0.5, 0.1, 2, 0, 0.3719283]) if takes.has_resolution else 1
    return replace(graph, sides=sides if takes.sides else None), find_objective(
        name, float(resolution)
    )

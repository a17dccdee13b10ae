"""Independent truth for the tests: plain definitions, brute force, and random graphs."""

from fractions import Fraction
from itertools import combinations_with_replacement
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st

from workbench.instances.graph import Graph

CASES = Path(__file__).parent.parent / "cases"

needs_networks = pytest.mark.catalog

resolutions = st.sampled_from([1.0, 1.0, 0.1, 0.5, 1.5, 2.0, 5.0, 2**0.5])


def random_graph(seed, most=9, least=2):
    """A graph that may have weights of any kind and scale, loops, components and lone vertices."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(least, most + 1))
    density, loops = rng.uniform(1.2 / n, 0.8), rng.choice([0, 0, 0.3])
    pairs = combinations_with_replacement(range(n), 2)
    edges = [(u, v) for u, v in pairs if rng.random() < (loops if u == v else density)] or [(0, 1)]
    count = len(edges)
    weights = [
        np.ones(count),
        np.ones(count),
        rng.integers(1, 6, count),
        rng.integers(1, 400, count) / 100,
        rng.uniform(0.05, 1, count),
        10 ** rng.uniform(-9, 12, count),
    ][rng.integers(6)] * rng.choice([1, 1, 1e-9, 1e12])
    return Graph.from_edges(n, *zip(*edges, strict=True), weights, title=f"random-{seed}")


def graphs(most=9, least=2):
    return st.integers(0, 2**32).map(lambda seed: random_graph(seed, most, least))


def from_networkx(network):
    """The unweighted graph, built without the readers."""
    index = {name: v for v, name in enumerate(network)}
    edges = [(index[u], index[v]) for u, v in network.edges()]
    return Graph.from_edges(tuple(network), *zip(*edges, strict=True))


def to_networkx(graph):
    network = nx.empty_graph(graph.nodes)
    network.add_weighted_edges_from(zip(*(a.tolist() for a in graph.edge_list()), strict=True))
    return network


def to_igraph(graph):
    import igraph

    tails, heads, weights = (array.tolist() for array in graph.edge_list())
    edges = list(zip(tails, heads, strict=True))
    return igraph.Graph(graph.nodes, edges, edge_attrs={"weight": weights})


def all_labelings(n):
    """Every partition of n vertices, as a restricted-growth tuple."""
    if n == 0:
        yield ()
        return
    for head in all_labelings(n - 1):
        for label in range(max(head, default=-1) + 2):
            yield (*head, label)


def exact_q(graph, labels, resolution=1):
    """Modularity from its definition, in rational arithmetic."""
    inside, degree = Fraction(0), dict.fromkeys(labels, Fraction(0))
    for u, v, weight in zip(*graph.edge_list(), strict=True):
        inside += Fraction(weight) * int(labels[u] == labels[v])
        degree[labels[u]] += Fraction(weight)
        degree[labels[v]] += Fraction(weight)
    total = sum(degree.values())
    return (
        2 * inside / total - Fraction(resolution) * sum(d * d for d in degree.values()) / total**2
    )


def q_of_each(graph, labelings, resolution=1.0):
    """Modularity of many labelings at once, from the dense modularity matrix."""
    matrix = graph.adjacency.toarray() / graph.adjacency.sum()
    degree = matrix.sum(axis=1)
    labels = np.array(list(labelings))
    together = labels[:, :, None] == labels[:, None, :]
    return (together * (matrix - resolution * np.outer(degree, degree))).sum(axis=(1, 2))

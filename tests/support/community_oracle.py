"""Density and the map equation written out plainly, and seeded graphs that are hard on them."""

from math import log2

import networkx as nx
import numpy as np

from workbench import Graph


def density(graph, communities):
    def inside(members):
        return graph.subgraph(members).size("weight")

    return sum(
        (2 * inside(c) - nx.cut_size(graph, c, weight="weight")) / len(c) for c in communities
    )


def code_length(graph, communities):
    """As in the paper: each codebook's entropy, times the rate at which it is used."""
    visits = {v: sum(edge["weight"] for edge in graph[v].values()) for v in graph}
    exits = [nx.cut_size(graph, c, weight="weight") for c in communities]
    books = [
        exits,
        *([x, *(visits[v] for v in c)] for x, c in zip(exits, communities, strict=True)),
    ]
    bits = sum(x * log2(sum(book) / x) for book in books for x in book if x)
    return bits / sum(visits.values())


def as_networkx(graph):
    network = nx.empty_graph(graph.nodes)
    network.add_weighted_edges_from(zip(*(a.tolist() for a in graph.edge_list()), strict=True))
    return network


def seeded_graph(seed, most=10):
    """Sparse, dense, planted or a tree; with whole or real weights, loops and isolated vertices."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, most + 1))
    group = rng.integers(3, size=n)
    chance = [0.2, 0.6, np.where(group[:, None] == group, 0.85, 0.12), 0.0][seed % 4]
    joined = np.triu(rng.random((n, n)) < chance, 1)
    for v in range(1, n if seed % 4 == 3 else 2):
        joined[rng.integers(v), v] = True
    joined |= np.diag(rng.random(n) < (0.3 if seed % 5 == 0 else 0))
    tails, heads = np.nonzero(joined)
    m = len(tails)
    weights = [np.ones(m), rng.integers(1, 6, m), rng.lognormal(0, 1.5, m)][seed % 3]
    return Graph.from_edges(n, tails, heads, weights, f"seed {seed}")

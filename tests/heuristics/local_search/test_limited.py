"""Leiden and the memetic search under constraints, against brute force."""

import networkx as nx
import numpy as np
import pytest

import workbench as wb
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.problem import Problem

from oracles import all_labelings

NODES = 7
LABELINGS = np.array(list(all_labelings(NODES)))


def drawn(seed):
    """A graph with loops, components and isolated vertices, an objective, and mixed constraints."""
    rng = np.random.default_rng(seed)
    objective = ("modularity", "potts", "frustration")[seed % 3]
    edges = int(rng.integers(4, 14))
    signs = 1 if objective == "modularity" else rng.choice([1, 1, -1], edges)
    ends = rng.integers(NODES, size=(2, edges))
    graph = Graph.from_edges(NODES, *ends, signs * (1 + rng.random(edges)))
    pairs = [tuple(rng.permutation(NODES)[:2].tolist()) for _ in range(2)]
    offered = {
        "min_size": int(rng.integers(2, 4)),
        "max_size": int(rng.integers(2, 5)),
        "min_communities": int(rng.integers(2, 5)),
        "max_communities": int(rng.integers(2, 5)),
        "connected": True,
        "together": pairs[:1],
        "apart": pairs[1:],
    }
    return graph, objective, {key: value for key, value in offered.items() if rng.random() < 0.35}


def allowed(graph, labels, limits):
    sizes, network = np.bincount(labels), nx.from_scipy_sparse_array(graph.adjacency)
    groups = (np.flatnonzero(labels == c).tolist() for c in range(len(sizes)))
    return (
        limits.get("min_size", 1) <= sizes.min() <= sizes.max() <= limits.get("max_size", NODES)
        and limits.get("min_communities", 1) <= len(sizes) <= limits.get("max_communities", NODES)
        and all(labels[u] == labels[v] for u, v in limits.get("together", ()))
        and all(labels[u] != labels[v] for u, v in limits.get("apart", ()))
        and not (
            limits.get("connected")
            and not all(nx.is_connected(network.subgraph(g)) for g in groups)
        )
    )


def optimum(graph, objective, limits):
    """The best merit of an allowed partition, or None."""
    pairs = Problem(graph, find_objective(objective)).pairs
    merits = ((LABELINGS[:, :, None] == LABELINGS[:, None]) * pairs.dense()).sum(axis=(1, 2))
    best = (k for k in np.argsort(-merits) if allowed(graph, LABELINGS[k], limits))
    return next((merits[k] + pairs.constant for k in best), None)


def test_both_keep_to_mixed_constraints_and_memetic_finds_the_optimum():
    feasible = hits = 0
    for seed in range(60):
        graph, objective, limits = drawn(seed)
        if (best := optimum(graph, objective, limits)) is None:
            with pytest.raises(wb.InputError):
                wb.run("leiden", graph, objective=objective, **limits)
            continue
        for method, options in ("leiden", {}), ("memetic", {"generations": 30}):
            found = wb.run(method, graph, objective=objective, **limits, **options)
            assert allowed(graph, found.partition.labels, limits), (seed, method)
        feasible += 1
        hits += found.problem.objective.merit(found.value) == pytest.approx(best)
    assert feasible > 30 and hits >= 0.95 * feasible


def test_equal_parts_are_found_where_only_a_swap_could_mend_them():
    found = wb.run("leiden", "ring-of-cliques:cliques=6,size=4", min_size=8, max_size=8)
    assert found.q == pytest.approx(39 / 42 - 1 / 3)

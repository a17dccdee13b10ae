"""`fiedler` and `sweep`, against known spectra and brute force."""

import math

import numpy as np
import pytest
from hypothesis import given

from workbench.heuristics.cuts.machinery import eigenspace
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_objective

from cut_oracle import optimum, random_sizes, values
from oracles import graphs
from running import cut_graph

HALVES = find_objective("edge-cut", parts=2)


@pytest.mark.parametrize("name", ["conductance", "normalized-cut", "ratio-cut"])
@given(graph=graphs(8))
def test_cheegers_bounds_enclose_the_optimum_and_the_sweep(name, graph):
    objective = find_objective(name, parts=2)
    result = cut_graph(graph, "sweep", objective)
    lower, upper = result.details["cheeger_lower"], result.details["cheeger_upper"]
    assert lower <= optimum(graph, objective) <= result.cut * (1 + 1e-12) <= upper * (1 + 1e-9)
    assert result.profile.min() == pytest.approx(result.cut, rel=1e-9, abs=0)


@pytest.mark.parametrize("flops", [0, math.inf], ids=["lanczos", "inverse"])
@pytest.mark.parametrize(
    ("source", "lambda2"),
    [
        ("path:nodes=12", 2 - 2 * math.cos(math.pi / 12)),
        ("complete:nodes=9", 9),
        ("cycle:nodes=500", 2 - 2 * math.cos(2 * math.pi / 500)),
        ("grid:rows=20,columns=20", 2 - 2 * math.cos(math.pi / 20)),
        ("hypercube:dimension=9", 2),
        ("star:nodes=400", 1),
    ],
)
def test_known_eigenvalues_most_of_them_repeated(source, lambda2, flops, monkeypatch):
    monkeypatch.setattr(eigenspace, "MOST_FLOPS", flops)
    details = cut_graph(load(source), "sweep", find_objective("ratio-cut", parts=2)).details
    assert details["lambda2"] == pytest.approx(lambda2, rel=1e-8)
    assert (1 - 1e-4) * lambda2 <= details["cheeger_lower"] <= lambda2


@pytest.mark.parametrize("nodes", [8, 600])
def test_any_vector_of_a_cycles_double_eigenvalue_cuts_two_edges(nodes):
    for seed in (None, 1, 2):
        assert cut_graph(load(f"cycle:nodes={nodes}"), "fiedler", HALVES, seed=seed).cut == 2


@pytest.mark.parametrize(
    ("source", "width"),
    [
        ("grid:rows=5,columns=5", 6),
        ("grid:rows=6,columns=6", 6),
        ("grid:rows=24,columns=24", 24),
        ("hypercube:dimension=5", 16),
    ],
)
def test_of_a_repeated_eigenvalues_vectors_one_that_cuts_straight_is_taken(source, width):
    for seed in (None, 1, 2):
        assert cut_graph(load(source), "fiedler", HALVES, seed=seed).cut == width


def test_an_unfinished_eigenvector_gives_no_lower_bound():
    objective = find_objective("conductance", parts=2)
    result = cut_graph(load("path:nodes=400"), "sweep", objective, time_limit=0)
    assert result.details["cheeger_lower"] == 0 < result.cut <= result.details["cheeger_upper"]


@pytest.mark.parametrize("seed", range(10))
def test_fiedler_takes_the_better_end_of_the_order(seed):
    tails, heads = np.triu_indices(9, 1)
    graph = Graph.from_edges(9, tails, heads, np.random.default_rng(seed).random(36) ** 4)
    matrix, sizes = graph.adjacency.toarray(), random_sizes(9, 2, seed)
    rank = np.linalg.eigh(np.diag(matrix.sum(axis=1)) - matrix)[1][:, 1].argsort().argsort()
    ends = values(graph, [(rank < size).astype(int) for size in sizes], "edge-cut")
    assert cut_graph(graph, "fiedler", HALVES, sizes=sizes).cut == pytest.approx(ends.min())


def test_fiedler_splits_only_the_largest_component():
    inner = np.setdiff1d(np.arange(16), [2, 12, 15])  # paths of 3, 10 and 3 vertices
    assert cut_graph(Graph.from_edges(16, inner, inner + 1), "fiedler", HALVES).cut == 1

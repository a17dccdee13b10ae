"""What every cut heuristic must do."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_objective
from workbench.study.plan import default_methods

from cut_oracle import OBJECTIVES, optimum, random_sizes, values
from oracles import graphs
from running import cut_graph

VARIANTS = [
    *(
        ("multilevel", {"matching": matching, "initial": initial})
        for matching in ("heavy-edge", "random")
        for initial in ("greedy-growing", "growing", "spectral", "kl")
    ),
    *(("graclus", {"initial": initial}) for initial in ("merging", "spectral", "bisection")),
    ("kl-swap", {"tries": 2}),
]


def sparse_graph(seed):
    """Large enough to be coarsened, with hubs, loops, lone vertices and weights of any kind."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(70, 500))
    m = int(n * rng.uniform(0.3, 3))
    tails, heads = rng.integers(n, size=m), (n * rng.random(m) ** rng.choice([1, 6])).astype(int)
    weights = [np.ones(m), rng.random(m) + 0.01, 10 ** rng.uniform(-9, 12, m)][rng.integers(3)]
    return Graph.from_edges(n, tails, heads, weights)


@pytest.mark.parametrize("name", OBJECTIVES)
@settings(max_examples=25)
@given(graph=graphs(8, 4), parts=st.sampled_from([2, 2, 3, 4]), slack=st.sampled_from([0, 0.3, 1]))
def test_no_heuristic_beats_the_optimum(name, graph, parts, slack):
    objective = find_objective(name, parts=parts, imbalance=slack)
    best = optimum(graph, objective)
    for method in default_methods(objective):
        result = cut_graph(graph, method, objective, seed=3)
        assert objective.fault(result.partition) is None
        assert (result.status, result.bound) == ("done", None)
        assert result.cut == pytest.approx(values(graph, [result.partition.labels], name)[0])
        assert objective.merit(result.cut) <= objective.merit(best) + 1e-12 * best
        doubled = replace(graph, adjacency=graph.adjacency * 2)
        assert cut_graph(doubled, method, objective, seed=3).partition == result.partition


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@settings(max_examples=8)
@given(seed=st.integers(0, 2**32))
def test_sizes_and_balance_hold(method, options, seed):
    graph, rng = sparse_graph(seed), np.random.default_rng(seed)
    parts, limit = int(rng.choice([2, 3, 7, 20])), rng.choice([None, None, 0])
    keywords = {"options": options, "time_limit": limit}
    objective = find_objective("edge-cut", parts=parts, imbalance=rng.choice([0, 0.03, 0.5, 30]))
    assert objective.fault(cut_graph(graph, method, objective, **keywords).partition) is None
    sizes = random_sizes(graph.nodes, parts, seed)
    found = cut_graph(graph, method, objective, sizes=sizes, **keywords)
    assert sorted(found.partition.sizes()) == sorted(sizes)
    free = find_objective(rng.choice(OBJECTIVES[1:]), parts=parts)
    assert cut_graph(graph, method, free, **keywords).partition.count == parts


@pytest.mark.parametrize(("method", "options"), VARIANTS[:-1])
def test_a_ring_of_cliques_parts_at_its_bridges(method, options):
    graph = load("ring-of-cliques:cliques=4,size=60")
    objective = find_objective("edge-cut" if method == "multilevel" else "normalized-cut", parts=4)
    found = cut_graph(graph, method, objective, options={**options, "tries": 3})
    assert found.communities == [list(graph.names[60 * c : 60 * c + 60]) for c in range(4)]


@pytest.mark.parametrize("name", OBJECTIVES[:3])
def test_components_that_make_up_the_sizes_are_not_cut(name):
    sizes = [9, 8, 7, 6, 5, 2, 1]  # halves of 19, as 9 + 8 + 2
    inner = np.setdiff1d(np.arange(38), np.cumsum(sizes) - 1)
    graph, objective = Graph.from_edges(38, inner, inner + 1), find_objective(name, parts=2)
    for method in default_methods(objective):
        assert cut_graph(graph, method, objective, seed=1).cut == 0


@pytest.mark.parametrize("method", default_methods(find_objective("ratio-cut", parts=2)))
def test_a_run_without_time_says_so(method):
    graph = load("grid:rows=20,columns=20")
    result = cut_graph(graph, method, find_objective("ratio-cut", parts=2), time_limit=0)
    assert (result.status, result.partition.count) == ("time_limit", 2)


def test_as_many_parts_as_vertices():
    graph = load("petersen")
    for name in OBJECTIVES:
        for method in (*default_methods(objective := find_objective(name, parts=10)), "exact"):
            assert cut_graph(graph, method, objective).partition.count == 10

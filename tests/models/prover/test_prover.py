import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.heuristics.local_search.memetic import improve
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity, modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.prove import prove
from workbench.models.prover.relaxations.linear import is_thin
from workbench.models.prover.search.settings import Settings

from oracles import from_networkx, graphs, random_graph, resolutions, to_igraph
from prover_checks import PROVER_SETTINGS, check_prover, linked, optimum_by_dp, unchanged


@given(graphs(most=13), resolutions, st.sampled_from(PROVER_SETTINGS))
def test_agrees_with_the_dp_and_is_never_below_it_on_the_way(graph, resolution, settings):
    check_prover(graph, resolution, settings, optimum_by_dp(graph, resolution))


def test_branching_alone_reaches_the_optimum():
    bare = Settings(rules=(), fixing=False, most_rounds=1)
    samples = [random_graph(seed, 14, 12) for seed in range(12)]
    nodes = [check_prover(graph, 1.0, bare, optimum_by_dp(graph)) for graph in samples]
    assert sum(count > 3 for count in nodes) >= 6


@pytest.mark.parametrize("resolution", [0.0, 1e-6, 40.0, 1e6])
def test_extreme_resolutions(resolution):
    graph = from_networkx(nx.florentine_families_graph())
    outcome = prove(
        Modularity.of(graph, resolution), Deadline(), Partition(np.arange(15) % 2), improve=improve
    )
    best = optimum_by_dp(graph, resolution)
    assert modularity(graph, outcome.partition, resolution) == pytest.approx(best, abs=1e-8)
    assert outcome.bound == pytest.approx(best, rel=1e-9, abs=1e-8)


def test_the_graph_that_a_published_preprocessing_gets_wrong():
    graph = Graph.from_edges(5, [0, 1, 2, 2, 3], [4, 4, 3, 4, 4])
    outcome = prove(Modularity.of(graph), Deadline(), Partition(np.zeros(5)), improve=unchanged)
    assert modularity(graph, outcome.partition) == pytest.approx(0.08)


@pytest.mark.parametrize("seed", range(6))
def test_agrees_with_igraph(seed):
    graph = linked(from_networkx(nx.gnm_random_graph(20 + seed, 40, seed=seed)))
    outcome = prove(
        Modularity.of(graph), Deadline(), Partition(np.zeros(graph.nodes)), improve=unchanged
    )
    expected = to_igraph(graph).community_optimal_modularity().modularity
    assert modularity(graph, outcome.partition) == pytest.approx(expected, abs=1e-12)
    assert outcome.bound == pytest.approx(expected, abs=1e-12)


def test_a_graph_whose_root_does_not_close_is_branched_on_in_any_vertex_order():
    graph = linked(load("erdos-renyi:nodes=50,degree=6"))
    answers = []
    for order in (np.arange(graph.nodes), np.random.default_rng(1).permutation(graph.nodes)):
        shuffled = graph.subgraph(order)
        outcome = prove(Modularity.of(shuffled), Deadline(), Partition(order % 2), improve=improve)
        assert outcome.details["search_nodes"] > 1
        answers += [modularity(shuffled, outcome.partition), outcome.bound]
    assert answers == pytest.approx([answers[0]] * 4, abs=1e-12)


def test_components_are_solved_with_the_total_weight_of_the_whole_graph():
    # Alone, two joined triangles are split. Beside a large clique they stay together.
    network = nx.disjoint_union(nx.barbell_graph(3, 0), nx.complete_graph(12))
    graph = from_networkx(network)
    outcome = prove(Modularity.of(graph), Deadline(), Partition(np.arange(18)), improve=unchanged)
    assert outcome.partition == Partition([0] * 6 + [1] * 12)


def test_a_gap_stops_the_search_early():
    graph = linked(load("erdos-renyi:nodes=200,degree=8"))
    start = Partition(np.zeros(graph.nodes))
    seen = []
    outcome = prove(
        Modularity.of(graph), Deadline(), start, improve=improve, gap=0.5, watch=seen.append
    )
    q = modularity(graph, outcome.partition)
    assert q < outcome.bound <= 1.5 * q
    assert all(b.bound <= a.bound and b.q > a.q - 1e-15 for a, b in itertools.pairwise(seen))


@pytest.mark.parametrize(("cliques", "size"), [(43, 3), (101, 5)])
def test_a_long_ring_of_cliques_is_divided_into_near_equal_arcs(cliques, size, monkeypatch):
    monkeypatch.setattr("workbench.models.prover.bounds.ARCS_ABOVE", cliques * size)  # by the LP
    graph = load(f"ring-of-cliques:cliques={cliques},size={size}")
    assert is_thin(DenseProblem.of(Modularity.of(graph), np.arange(graph.nodes)))
    arcs = [Partition(np.arange(graph.nodes) // size * k // cliques) for k in range(2, cliques)]
    outcome = prove(Modularity.of(graph), Deadline(), arcs[0], improve=improve)
    assert outcome.bound == pytest.approx(max(modularity(graph, p) for p in arcs), abs=1e-12)

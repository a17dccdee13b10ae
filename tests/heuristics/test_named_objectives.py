"""The heuristics on the objectives by name: from a graph to a result, and against leidenalg."""

import numpy as np
import pytest

from workbench.heuristics.local_search.machinery import aggregate_graph
from workbench.heuristics.local_search.memetic import improve, memetic
from workbench.heuristics.local_search.tabu import tabu
from workbench.instances.errors import InputError, TooLargeError
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline

from objective_oracle import NAMES, random_instance, values_of
from oracles import all_labelings
from running import run_on


def run(method, graph, objective, **keywords):
    return run_on(method, graph, objective=objective, **keywords)


def signed_ring(nodes):
    ends = np.arange(nodes)
    return Graph.from_edges(nodes, ends, (ends + 1) % nodes, np.where(ends % 5, 1, -1))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("method", ["memetic", "tabu"])
def test_small_instances_are_solved(name, method):
    for seed in range(6):
        graph, objective = random_instance(name, seed, 7)
        values = values_of(graph, objective, list(all_labelings(graph.nodes)))
        optimum = values.max() if objective.maximised else values.min()
        assert run(method, graph, objective).value == pytest.approx(optimum, abs=1e-9)


@pytest.mark.parametrize(
    "objective", [find_objective("potts", 0.3), find_objective("cluster-editing")]
)
def test_an_isolated_vertex_ends_alone_where_it_has_a_price(objective):
    pairs = objective.on(Graph.from_edges(6, [0, 0, 1], [1, 2, 2]))
    rng, best = np.random.default_rng(0), Partition([0, 0, 0, 1, 2, 3])
    assert improve(pairs, Partition([0] * 6), rng, Deadline()) == best
    for method in (memetic, tabu):
        assert method(pairs, rng, Deadline()).partition == best


@pytest.mark.parametrize("forbidding", [-1e15, -1e100])
def test_a_huge_negative_weight_does_not_hide_the_others(forbidding):
    pairs, labelings = np.triu_indices(7, 1), list(all_labelings(7))
    for seed in range(8):
        rng, objective = np.random.default_rng(seed), find_objective("clique-partitioning")
        weights = np.where(rng.random(21) < 0.25, forbidding, rng.integers(1, 20, 21))
        graph = Graph.from_edges(7, *pairs, weights)
        values, problem = values_of(graph, objective, labelings), objective.on(graph)
        best = Partition(labelings[values.argmax()])
        assert problem.score(improve(problem, best, rng, Deadline())) == values.max()
        for method in (memetic, tabu):
            assert problem.score(method(problem, rng, Deadline()).partition) == values.max()


def test_a_large_level_lists_only_the_communities_that_attract_most():
    level = aggregate_graph.first_level(find_objective("signed").on(signed_ring(5000)))
    labels = np.maximum(np.arange(5000, dtype=np.int32), 999)
    sums = aggregate_graph.community_factors(level, labels)
    assert aggregate_graph.distant_labels(level, sums).tolist() == [999]


@pytest.mark.parametrize("method", ["tabu", "combo"])
def test_what_would_need_a_huge_matrix_is_refused(method):
    with pytest.raises(TooLargeError, match=r"at most .* use .*memetic"):
        run(method, signed_ring(6000), find_objective("signed"))


def test_tabu_refuses_a_budget_without_an_end():
    for options, message in [({"walks": 0}, "at least 1"), ({"anytime": True}, "time limit")]:
        with pytest.raises(InputError, match=message):
            run_on("tabu", load("karate"), options=options)


@pytest.mark.parametrize("method", ["memetic", "tabu"])
def test_the_long_searches_record_each_better_partition(method):
    pairs = np.triu_indices(80, 1)
    graph = Graph.from_edges(80, *pairs, np.random.default_rng(1).normal(size=len(pairs[0])))
    result = run(method, graph, find_objective("clique-partitioning"))
    values = [step.value for step in result.steps]
    assert values == sorted(set(values))
    assert values[-1] == pytest.approx(result.value)


@pytest.mark.parametrize("name", ["modularity", "directed", "bipartite", "potts"])
def test_the_scorer_agrees_with_leidenalg(name):
    igraph, leidenalg = pytest.importorskip("igraph"), pytest.importorskip("leidenalg")
    for seed in range(20):
        graph, objective = random_instance(name, seed, 12)
        arcs = graph.adjacency.toarray()
        if name == "bipartite":
            arcs = arcs * ~graph.sides[:, None]
        directed = graph.directed or name == "bipartite"
        peer = igraph.Graph.Weighted_Adjacency(
            arcs, "directed" if directed else "undirected", loops="once" if directed else "twice"
        )
        partition = Partition(np.random.default_rng(seed).integers(3, size=graph.nodes))
        labels, gamma = partition.labels.tolist(), objective.resolution
        if name == "potts":  # leidenalg counts a pair twice, and lets a vertex pay for a loop
            theirs = leidenalg.CPMVertexPartition(peer, labels, "weight", None, gamma, False)
            expected = theirs.quality() / 2
        else:
            theirs = leidenalg.RBConfigurationVertexPartition(peer, labels, "weight", gamma)
            expected = theirs.quality() / arcs.sum()
            assert peer.modularity(labels, "weight", gamma) == pytest.approx(expected, abs=1e-12)
        assert objective.score(graph, partition) == pytest.approx(expected, abs=1e-9)

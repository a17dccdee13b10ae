"""What every registered heuristic must do."""

import csv
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings

from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.modularity import modularity
from workbench.instances.partition import Partition
from workbench.methods.catalog import HEURISTICS, REFINEMENTS

from oracles import CASES, all_labelings, exact_q, from_networkx, graphs, q_of_each, resolutions
from running import run_on

NAMES = [*HEURISTICS, *(f"cnm+{refinement}" for refinement in REFINEMENTS), "leiden+kl+exact"]
every_method = pytest.mark.parametrize("name", NAMES)


@pytest.fixture(scope="module")
def samples():
    """The graph of each readable sample file, with its optimum."""
    rows = csv.DictReader((CASES / "expected.csv").read_text().splitlines())
    return [(load(CASES / r["file"]), float(r["max_q"])) for r in rows if r["outcome"] == "ok"]


@every_method
@settings(max_examples=20)
@given(graph=graphs(8), resolution=resolutions)
def test_the_contract_on_random_graphs(name, graph, resolution):
    optimum = q_of_each(graph, all_labelings(graph.nodes), resolution).max()
    check_contract(name, graph, resolution, optimum)


@every_method
def test_the_contract_on_the_sample_files(name, samples):
    assert samples
    for graph, optimum in samples:
        check_contract(name, graph, 1.0, optimum)


def check_contract(name, graph, resolution, optimum):
    result = run_on(name, graph, seed=3, resolution=resolution)
    labels = result.partition.labels
    assert (result.status, result.bound, len(labels)) == ("done", None, graph.nodes)
    assert result.q == pytest.approx(float(exact_q(graph, labels, resolution)), abs=1e-12)
    assert result.q <= optimum + 1e-12
    for vertex in set(range(graph.nodes)) - set(graph.linked_vertices()):
        assert result.partition.sizes()[labels[vertex]] == 1

    for factor in (1, 2, 1e-7):
        scaled = replace(graph, adjacency=graph.adjacency * factor)
        again = run_on(name, scaled, seed=3, resolution=resolution)
        assert again.partition == result.partition

    if dendrogram := result.dendrogram:
        assert dendrogram.cut(result.partition.count) == result.partition
        assert dendrogram.cut(dendrogram.coarsest) == Partition(graph.components())
        for count in range(dendrogram.coarsest, dendrogram.finest + 1):
            assert modularity(graph, dendrogram.cut(count), resolution) <= result.q + 1e-12


@every_method
def test_two_triangles_part_at_their_bridge(name):
    graph = Graph.from_edges(7, [0, 0, 1, 2, 4, 4, 5], [1, 2, 2, 4, 5, 6, 6])
    for seed in (None, 0, 1):
        assert run_on(name, graph, seed=seed).communities == [[0, 1, 2], [3], [4, 5, 6]]


@every_method
def test_a_run_without_time_says_so_and_still_gives_a_partition(name):
    result = run_on(name, from_networkx(nx.karate_club_graph()), time_limit=0)
    assert (result.status, len(result.partition.labels)) == ("time_limit", 34)


@pytest.mark.parametrize("name", HEURISTICS)
def test_the_default_options_can_be_given_as_text(name):
    graph = from_networkx(nx.florentine_families_graph())
    options = {key: str(value) for key, value in HEURISTICS[name].options.items()}
    assert run_on(name, graph, options=options).q == run_on(name, graph).q

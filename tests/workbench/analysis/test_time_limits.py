"""Dense graphs and hubs, on which one step once outlasted any time limit."""

import math

import networkx as nx
import numpy as np
import pytest
from deadlines import AfterLooks

from workbench import analysis
from workbench.analysis import maximal_cliques
from workbench.analysis.graphclust import counting, walks
from workbench.heuristics.cuts.machinery import eigenspace
from workbench.instances.errors import TooLargeError
from workbench.instances.load import load, load_directed
from workbench.instances.runtime.clock import Deadline


def test_the_search_for_cliques_can_stop_inside_one():
    graph = load("complete:nodes=300")
    assert not list(maximal_cliques._maximal_cliques(graph, 1, AfterLooks(100)))
    assert [len(clique) for clique in analysis.cliques(graph)] == [300]


@pytest.mark.parametrize("seed", range(5))
def test_the_cliques_are_those_of_networkx(seed):
    network = nx.gnp_random_graph(25, 0.1 + 0.2 * seed, seed)
    for size in (1, 4):
        expected = sorted(sorted(c) for c in nx.find_cliques(network) if len(c) >= size)
        assert sorted(analysis.cliques(network, min_size=size)) == expected


@pytest.mark.parametrize("kind", ["subgraphs", "paths"])
def test_counting_pauses_inside_a_hub_and_loses_nothing(kind):
    def count(deadline):
        star = [load_directed(f"star:nodes={leaves + 1}")]
        choices = counting.Choices(1, substructures=kind, size=3, limit=10**9)
        return counting.count_substructures(star, choices, deadline, print)[0].toarray().tolist()

    leaves = math.isqrt(2 * walks.STEPS_PER_CALL) + 100
    assert count(Deadline()) == [[leaves + 1, leaves, math.comb(leaves, 2)]]
    with pytest.raises(TooLargeError, match="ran out of time"):
        count(AfterLooks(2))


def test_a_graph_with_a_hub_is_factorised_in_its_band(monkeypatch):
    monkeypatch.setattr(eigenspace, "MOST_SQUARED_DEGREES", 0)
    laplacian = nx.laplacian_matrix(nx.wheel_graph(50)).astype(float)
    vector = np.random.default_rng(0).normal(size=50)
    vector -= vector.mean()
    assert laplacian @ eigenspace._solver_if_cheap(laplacian)(vector) == pytest.approx(vector)

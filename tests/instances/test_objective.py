from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import MODULARITY, find_objective
from workbench.instances.partition import Partition

from cut_oracle import OBJECTIVES, values
from oracles import from_networkx, graphs

TRIANGLES = Graph.from_edges(6, [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("edge-cut", 2),
        ("ratio-cut", 2 / 2 + 2 / 4),
        ("normalized-cut", 2 / 4 + 2 / 10),
        ("ratio-association", 2 / 2 + 8 / 4),
        ("conductance", 2 / 4),
    ],
)
def test_hand_worked_scores(name, value):
    score = find_objective(name, parts=2).score(TRIANGLES, Partition([0, 0, 1, 1, 1, 1]))
    assert score == pytest.approx(value)


def test_two_parts_score_as_in_networkx():
    network, side = nx.karate_club_graph(), set(range(12))
    graph, partition = from_networkx(network), Partition([v in side for v in network])
    peers = {
        "edge-cut": nx.cut_size,
        "normalized-cut": nx.normalized_cut_size,
        "conductance": nx.conductance,
    }
    for name, peer in peers.items():
        assert find_objective(name, parts=2).score(graph, partition) == pytest.approx(
            peer(network, side)
        )


@given(graph=graphs())
def test_scores_match_their_definitions_and_scale_as_declared(graph):
    partition = Partition(np.random.default_rng(graph.edges).integers(3, size=graph.nodes))
    tripled = replace(graph, adjacency=graph.adjacency * 3)
    for name in OBJECTIVES:
        objective, (truth,) = find_objective(name, parts=2), values(graph, [partition.labels], name)
        assert objective.score(graph, partition) == pytest.approx(truth, rel=1e-12, abs=0)
        factor = objective.rounding(tripled) / objective.rounding(graph)
        assert objective.score(tripled, partition) == pytest.approx(factor * truth, abs=0, rel=1e-9)


def test_only_association_and_modularity_are_maximised():
    assert MODULARITY.merit(2) == find_objective("ratio-association", parts=2).merit(2) == 2
    assert find_objective("conductance", parts=2).merit(2) == -2


@pytest.mark.parametrize(
    ("nodes", "parts", "imbalance", "largest"),
    [(200, 2, 0.03, 103), (7, 2, 0.03, 4), (100, 10, 0.1, 11), (10, 3, 0, 4)],
)
def test_the_largest_part(nodes, parts, imbalance, largest):
    assert (
        find_objective("edge-cut", parts=parts, imbalance=imbalance).limits(nodes).max() == largest
    )


def test_partitions_of_another_kind_are_refused():
    lopsided = Partition([0, 0, 1, 1, 1, 1])
    assert find_objective("ratio-cut", parts=2).fault(lopsided) is None
    unbalanced = find_objective("edge-cut", parts=2).fault(lopsided)
    assert unbalanced == "has a part of 4 vertices, where the balance allows 3"
    assert find_objective("ratio-cut", parts=3).fault(lopsided) == "has 2 parts, not 3"

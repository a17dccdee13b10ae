"""Each pair objective against its formula, written out plainly in exact fractions."""

from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem

from objective_oracle import NAMES, exact_value, random_instance


@pytest.mark.parametrize("name", NAMES)
def test_the_scorer_the_dense_weights_and_the_step_agree_with_the_formula(name):
    for seed in range(40):
        graph, objective = random_instance(name, seed, 7)
        pairs, rng = objective.on(graph), np.random.default_rng(seed)
        labelings = [rng.integers(0, k, graph.nodes) for k in (1, 2, 3, 4, 50)]
        values = [exact_value(graph, objective, labels) for labels in labelings]
        close = {"abs": 1e-13 * pairs.magnitude, "rel": 0}
        for labels, value in zip(labelings, values, strict=True):
            assert objective.score(graph, Partition(labels)) == pytest.approx(value, **close)
            merit = pairs.constant + pairs.dense()[labels[:, None] == labels].sum()
            assert objective.merit(merit) == pytest.approx(value, **close)
            assert merit <= pairs.trivial_bound()
            if pairs.precision.exact:
                steps = float((value - values[0]) / Fraction(pairs.precision.margin))
                assert steps == pytest.approx(round(steps), abs=1e-5)
        if pairs.gains_need_links:
            assert (pairs.dense()[pairs.links().toarray() == 0] <= 1e-15 * pairs.magnitude).all()


def test_directed_agrees_with_networkx():
    network = nx.gnp_random_graph(12, 0.3, seed=1, directed=True)
    network.add_edge(3, 3)
    graph = Graph.from_edges(12, *zip(*network.edges, strict=True), directed=True)
    groups = [set(range(5)), set(range(5, 12))]
    value = find_objective("directed", 0.7).score(graph, Partition([0] * 5 + [1] * 7))
    assert value == pytest.approx(nx.community.modularity(network, groups, resolution=0.7))


def test_values_by_hand():
    triangle = Graph.from_edges(4, [0, 0, 1, 2], [1, 2, 2, 3], [2, 3, -1, -4])
    three_and_one = Partition([0, 0, 0, 1])
    assert find_objective("clique-partitioning").score(triangle, three_and_one) == 4
    assert find_objective("frustration").score(triangle, three_and_one) == 1
    assert find_objective("potts", 0.5).score(triangle, three_and_one) == 2.5
    path = Graph.from_edges(4, [0, 1, 2], [1, 2, 3])
    assert find_objective("cluster-editing").score(path, three_and_one) == 2
    two_mode = replace(Graph.from_edges(4, [0, 2], [1, 3]), sides=np.arange(4) % 2 == 1)
    assert find_objective("bipartite").score(two_mode, Partition([0, 0, 1, 1])) == 0.5


def test_the_tolerance_follows_the_unit_of_the_weights():
    weights = np.random.default_rng(0).normal(size=3)
    large, small = (
        find_objective("frustration").on(Graph.from_edges(3, [0, 0, 1], [1, 2, 2], weights * unit))
        for unit in (1, 1e-12)
    )
    assert not large.precision.exact
    assert small.precision.margin / large.precision.margin == pytest.approx(1e-12, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("name", "weights", "directed", "advice"),
    [
        ("modularity", [1, 1], True, "objective directed"),
        ("modularity", [1, -1], False, "objective signed"),
        ("potts", [1, -1], True, "objective signed"),
        ("bipartite", [1, 1], False, "two-mode"),
        ("cluster-editing", [1, 2], False, "unweighted"),
    ],
)
def test_a_graph_that_does_not_fit_is_refused(name, weights, directed, advice):
    with pytest.raises(InputError, match=advice):
        Problem(
            Graph.from_edges(3, [0, 1], [1, 2], weights, directed=directed), find_objective(name)
        )


def test_direction_and_sides_change_the_fingerprint():
    plain = Graph.from_edges(2, [0], [1])
    others = Graph.from_edges(2, [0], [1], directed=True), replace(plain, sides=np.arange(2) > 0)
    assert len({graph.fingerprint for graph in (plain, *others)}) == 3

from collections import Counter
from dataclasses import replace
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import workbench as wb
from workbench.analysis import resolution_limit, significance, small_communities
from workbench.analysis import significance_test as chance
from workbench.analysis.links import link_list
from workbench.analysis.null_models import configurations, rewirings
from workbench.instances.runtime.clock import Deadline
from workbench.instances.status import Status

from oracles import from_networkx, graphs

RING = "ring-of-cliques:cliques=30,size=5"
PAIRS_OF_CLIQUES = [v // 10 for v in range(150)]


def drawn(model, graph, count, seed=0):
    return list(islice(model(graph, np.random.default_rng(seed), Deadline()), count))


@given(graphs(14))
def test_rewiring_keeps_every_degree_loop_and_weight(graph):
    for other in drawn(rewirings, graph, 3):
        assert np.array_equal(other.adjacency.indptr, graph.adjacency.indptr)
        assert np.array_equal(other.adjacency.diagonal(), graph.adjacency.diagonal())
        assert sorted(link_list(other)[2]) == sorted(link_list(graph)[2])


@given(graphs(14))
def test_a_configuration_keeps_every_degree(graph):
    plain = wb.load(graph, unweighted=True)
    for other in drawn(configurations, plain, 3):
        assert np.array_equal(other.adjacency.sum(axis=1), plain.adjacency.sum(axis=1))


def test_rewiring_is_uniform_over_the_graphs_with_those_degrees():
    # Six vertices of degree 2 make 60 hexagons and 10 pairs of triangles.
    seen = Counter(g.fingerprint for g in drawn(rewirings, wb.load("cycle:nodes=6"), 1400))
    assert len(seen) == 70
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_a_graph_is_rigid_when_no_other_has_its_degrees():
    pairs = list(combinations(range(5), 2))
    every = [edges for count in range(1, 11) for edges in combinations(pairs, count)]
    degrees = [tuple(np.bincount(np.ravel(edges), minlength=5)) for edges in every]
    kin = Counter(degrees)
    for edges, own in list(zip(every, degrees, strict=True))[::3]:
        graph = wb.Graph.from_edges(5, *zip(*edges, strict=True))
        assert chance._only_one_of_its_kind(graph) == (kin[own] == 1)


@pytest.mark.parametrize(("name", "null"), [("karate", "rewire"), ("lesmis", "configuration")])
def test_real_networks_are_significant_and_p_is_never_zero(name, null):
    test = significance(name, samples=99, null=null)
    assert test.p_value == 0.01
    assert test.z_score == pytest.approx(
        (test.q - test.null_q.mean()) / test.null_q.std(ddof=1), rel=1e-12
    )
    assert test.z_score > 3


def test_the_p_values_of_random_graphs_are_uniform():
    networks = (nx.gnm_random_graph(30, 70, seed=seed) for seed in range(100))
    tests = (significance(g, "cnm", samples=9, seed=seed) for seed, g in enumerate(networks))
    ranks = np.bincount([round(10 * test.p_value) - 1 for test in tests], minlength=10)
    assert stats.chisquare(ranks).pvalue > 0.01


def test_a_seed_repeats_the_test():
    one, same, other = (significance("karate", samples=5, seed=s).null_q for s in (1, 1, 2))
    assert one.tolist() == same.tolist() != other.tolist()


@pytest.mark.parametrize("name", ["star:nodes=7", "complete:nodes=6"])
def test_a_graph_that_cannot_be_rewired_is_not_significant(name):
    test = significance(name, samples=20)
    assert (test.p_value, test.z_score, test.status) == (1, None, "done")


def test_the_weights_of_a_complete_graph_can_be_significant():
    blocks = np.kron(np.eye(2), np.full((5, 5), 9)) + 1 - 10 * np.eye(10)
    assert significance(blocks, samples=19).p_value == 0.05


def test_the_users_function_is_used_on_both_sides():
    sizes = []

    def whole(network):
        sizes.append(network.number_of_edges())
        return [set(network)]

    assert significance("karate", whole, samples=4).p_value == 1
    assert sizes == [78] * 5


def test_the_exact_solver_proves_both_sides():
    test = significance("barbell", "exact", samples=5)
    assert (test.unproven, test.status, test.observed.status) == (0, "done", "optimal")
    assert test.p_range == (1 / 6, 1 / 6)


def test_an_unproven_optimum_counts_against_the_graph(monkeypatch):
    def unproven(problem, _):
        return replace(wb.run("leiden", problem.graph), bound=0.9, status=Status.TIME_LIMIT)

    monkeypatch.setattr(chance, "solve_problem", unproven)
    test = significance("karate", "exact", samples=9, time_limit=600)
    assert (test.p_value, test.p_range, test.unproven) == (1, (0.1, 1), 10)
    assert test.status == "time_limit"


def test_without_time_there_is_no_evidence():
    test = significance("karate", time_limit=0)
    assert (test.p_value, test.z_score, test.status) == (1, None, "time_limit")


@pytest.mark.parametrize("scale", [1, 1e-9, 2.5])
def test_merged_cliques_are_flagged_and_split_in_any_unit(scale):
    found = resolution_limit(wb.load(RING).adjacency * scale, PAIRS_OF_CLIQUES)
    assert found.threshold == pytest.approx(scale * 660**0.5)
    for number, pair in enumerate(found.communities):
        assert pair.small and pair.splits and pair.proven and pair.cohesive
        assert pair.q_alone == pytest.approx(20 / 21 - 1 / 2)
        assert pair.parts == np.arange(10 * number, 10 * number + 10).reshape(2, 5).tolist()


def test_a_clique_does_not_split_and_a_large_community_is_left_alone():
    found = resolution_limit(RING, [min(v // 5, 1) for v in range(150)])
    assert [(c.small, c.splits) for c in found.communities] == [(True, False), (False, None)]


def test_a_higher_resolution_lowers_the_threshold():
    found = resolution_limit(RING, PAIRS_OF_CLIQUES, resolution=2)
    assert found.threshold == pytest.approx(330**0.5)
    assert not any(one.small for one in found.communities)


def test_no_split_without_a_proof_is_not_known(monkeypatch):
    def unproven(problem, _):
        return replace(wb.run("leiden", problem.graph), bound=0.9, status=Status.TIME_LIMIT)

    monkeypatch.setattr(small_communities, "solve_problem", unproven)
    found = resolution_limit(RING, [v // 5 for v in range(150)])
    assert {one.splits for one in found.communities} == {None}
    assert found.status == "time_limit"


def test_communities_without_inner_edges_do_not_split():
    found = resolution_limit(from_networkx(nx.path_graph(4)), [0, 1, 0, 1])
    assert [one.splits for one in found.communities] == [False, False]

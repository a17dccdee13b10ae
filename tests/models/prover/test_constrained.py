"""The optimum under side constraints, against brute force."""

from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from workbench.instances.constraints import Constraints
from workbench.instances.errors import TooLargeError
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.constraints import constrained
from workbench.models.prover.constraints.colouring import colouring

from oracles import all_labelings, graphs, needs_networks, q_of_each, resolutions
from prover_checks import PROVER_SETTINGS, linked, unchanged

seeds = st.integers(0, 2**32)


def random_constraints(nodes, seed):
    rng = np.random.default_rng(seed)
    together, apart = (
        tuple(
            tuple(rng.choice(nodes, 2, replace=False).tolist()) for _ in range(rng.integers(most))
        )
        for most in (3, 5)
    )
    return int(rng.choice([0, 0, 1, 2, 2, 3, 4])), together, apart


def allowed(nodes, most, together, apart):
    return [
        labels
        for labels in all_labelings(nodes)
        if max(labels) < (most or nodes)
        and all(labels[u] == labels[v] for u, v in together)
        and all(labels[u] != labels[v] for u, v in apart)
    ]


@settings(max_examples=80)
@given(graphs(most=7, least=3), resolutions, seeds)
def test_the_constrained_optimum_and_its_ties(graph, resolution, seed):
    most, together, apart = random_constraints(graph.nodes, seed)
    candidates = allowed(graph.nodes, most, together, apart)
    options = {"max_communities": most or None, "together": together, "apart": apart}
    found = wb.solve(graph, resolution=resolution, within=0.02, max_optima=5000, **options)
    if not candidates:
        assert (found.status, found.bound, found.communities) == ("infeasible", None, [])
        return
    q = q_of_each(graph, candidates, resolution)
    assert found.q == pytest.approx(q.max(), abs=1e-11) and found.bound >= q.max() - 1e-14
    uncapped = "optimal_constrained" if together or apart else "optimal"
    assert found.status == ("optimal_for_cap" if found.cap else uncapped)
    if most and found.cap != most:  # then the limit must exclude nothing better
        assert (
            found.q
            > q_of_each(graph, allowed(graph.nodes, 0, together, apart), resolution).max() - 1e-11
        )
    assert {tuple(each.labels) for each in (found.partition, *found.optima)} <= set(candidates)
    shown = graph.linked_vertices()
    near = np.array(candidates)[q >= q.max() - 0.02 - 1e-12]
    listed = [Partition(each.labels[shown]) for each in found.optima]
    assert len(listed) == len(set(listed))
    assert set(listed) == {Partition(labels[shown]) for labels in near}


@given(graphs(most=8, least=5), resolutions, seeds, st.sampled_from(PROVER_SETTINGS[:16]))
def test_the_search_needs_no_local_search(graph, resolution, seed, search_settings):
    graph = linked(graph)
    if graph.nodes < 2:
        return
    limits = random_constraints(graph.nodes, seed)
    if not (candidates := allowed(graph.nodes, *limits)):
        return

    def only_if_allowed(problem, labels, fallback):
        fits = len(set(labels)) <= (problem.parts or problem.size)
        return labels if fits and not problem.apart[labels[:, None] == labels].any() else fallback

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(constrained, "repaired", only_if_allowed)
        outcome = constrained.prove_constrained(
            Modularity.of(graph, resolution),
            Deadline(),
            Partition(range(graph.nodes)),
            constraints=Constraints(*limits) or Constraints(graph.nodes),
            improve=unchanged,
            settings=search_settings,
        )
    best = q_of_each(graph, candidates, resolution).max()
    assert tuple(outcome.partition.labels) in candidates
    assert wb.modularity(graph, outcome.partition, resolution) > best - 1e-8
    assert best - 1e-14 <= outcome.bound < best + 1e-8


@given(seeds, st.integers(1, 4))
def test_colouring_against_brute_force(seed, colours):
    upper = np.triu(np.random.default_rng(seed).random((7, 7)) < 0.2 * colours, 1)
    every = np.array(list(product(range(colours), repeat=7)))
    u, v = np.nonzero(upper)
    labels = colouring(upper | upper.T, colours, Deadline())
    assert (labels is not None) == (every[:, u] != every[:, v]).all(axis=1).any()
    assert labels is None or (labels.max() < colours and (labels[u] != labels[v]).all())


def test_running_out_of_time_is_not_infeasibility():
    hard = nx.mycielski_graph(6)  # it needs six colours, and has no triangle to show it
    found = wb.solve(hard, max_communities=5, apart=hard.edges, time_limit=0)
    assert (found.status, found.communities) == ("time_limit", [])
    assert np.isnan(found.q) and 0 < found.bound <= 1


def test_a_stopped_solve_keeps_to_the_constraints():
    found = wb.solve("karate", max_communities=2, apart=[(0, 1)], together=[(0, 33)], time_limit=0)
    labels = found.partition.labels
    assert labels[33] == labels[0] != labels[1] and found.partition.count == 2
    assert (found.status, found.cap) == ("time_limit", 2)


def test_groups_of_more_than_two():
    found = wb.solve("karate", together=[(0, 33, 16)], apart=[(1, 2, 3)])
    labels = found.partition.labels
    assert len(set(labels[[0, 33, 16]])) == 1 and len(set(labels[[1, 2, 3]])) == 3
    assert found.constraints == "2 pairs together and 3 pairs apart"


def test_isolated_vertices_count_against_the_limit():
    graph = Graph.from_edges(9, [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5])
    for model, most in product(("prover", "xtp"), (1, 2, 3, 7)):
        assert wb.solve(graph, model, max_communities=most).partition.count == min(most, 5)


@pytest.mark.parametrize(("most", "published"), [(2, 0.371795), (3, 0.402038), (4, 0.419790)])
def test_karate(most, published):
    found = wb.solve("karate", max_communities=most)
    assert (found.status, found.cap, round(found.q, 6)) == ("optimal_for_cap", most, published)


@needs_networks
@pytest.mark.parametrize(("most", "by_xtp"), [(2, 0.402733), (3, 0.494185), (4, 0.526799)])
def test_dolphins(most, by_xtp):
    found = wb.solve("dolphins", max_communities=most)
    assert (found.status, round(found.q, 6)) == ("optimal_for_cap", by_xtp)


@needs_networks
def test_polbooks():
    free = wb.solve("polbooks")
    first, second = sorted(free.communities, key=len)[-2:]
    found = wb.solve("polbooks", together=[(first[0], second[0])], apart=[first[1:3]])
    assert found.status == "optimal_constrained" and found.bound == found.q < free.q
    assert any({first[0], second[0]} <= set(group) for group in found.communities)
    assert not any(set(first[1:3]) <= set(group) for group in found.communities)


def test_only_the_components_that_are_reached_need_be_small():
    edges = [(3 * c + u, 3 * c + v) for c in range(700) for u, v in combinations(range(3), 2)]
    graph = Graph.from_edges(2100, *zip(*edges, strict=True))
    found = wb.solve(graph, together=[(0, 3)])
    assert found.status == "optimal_constrained"
    assert found.q == pytest.approx(1 - (698 + 4) / 700**2)
    with pytest.raises(TooLargeError, match="2,100 vertices"):
        wb.solve(graph, max_communities=5, min_size=2, time_limit=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"together": [0, 1]}, "sets of two or more"),
        ({"together": ["01"]}, "sets of two or more"),
        ({"apart": [(0,)]}, "sets of two or more"),
        ({"apart": [(0, 99)]}, "unknown vertex 99"),
        ({"max_communities": 0}, "at least 1"),
        ({"max_communities": 2.5}, "whole number"),
        ({"model": "bipartition", "apart": [(0, 1)]}, "not of bipartition"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve("karate", **options)

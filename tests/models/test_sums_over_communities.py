"""Density and the map equation: scores, exact methods and local searches, against brute force."""

from itertools import count, product

import networkx as nx
import numpy as np
import pytest
from networkx.utils import groups

import workbench as wb
from workbench.heuristics.any_objective.community_moves import (
    best_move,
    community_level,
    level_merit,
    rise,
)
from workbench.heuristics.local_search.machinery.aggregate_graph import compose, singletons
from workbench.heuristics.random_stream import new_stream
from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.compiled_terms import compiled_terms
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.branch_and_price.pricing import CommunityPricing
from workbench.models.branch_and_price.search import branch_and_price

from community_oracle import as_networkx, code_length, density, seeded_graph

PLAINLY = {"density": density, "map-equation": code_length}
both = pytest.mark.parametrize("name", PLAINLY)


def partitions(n):
    rows = [[0]]
    for _ in range(n - 1):
        rows = [[*row, label] for row in rows for label in range(max(row) + 2)]
    return list(map(wb.Partition, rows))


@both
def test_scores_are_those_of_the_plain_formulas(name):
    for seed in range(30):
        graph = seeded_graph(seed)
        labels = np.random.default_rng(seed).integers(1 + seed % 4, size=graph.nodes)
        plain = PLAINLY[name](as_networkx(graph), list(groups(dict(enumerate(labels))).values()))
        assert wb.score(graph, wb.Partition(labels), objective=name) == pytest.approx(plain)


def test_the_code_length_is_infomaps_with_weights_and_loops():
    infomap = pytest.importorskip("infomap")
    for seed in range(0, 60, 5):
        graph, search = seeded_graph(seed, 14), infomap.Infomap(two_level=True)
        search.add_links(zip(*(array.tolist() for array in graph.edge_list()), strict=True))
        found = search.run()
        labels = wb.Partition([found.modules().get(v, -1 - v) for v in range(graph.nodes)])
        ours = wb.score(graph, labels, objective="map-equation")
        assert ours == pytest.approx(found.codelength, abs=1e-10)
    assert wb.run("infomap", "karate", objective="map-equation", trials=5).value < 4.3118


LIMITS = [
    {},
    {"min_size": 2, "connected": True},
    {"max_size": 3, "apart": [(0, 1)]},
    {"min_communities": 3, "together": [(0, 2)]},
    {"min_communities": 2, "max_communities": 2},
    {"max_communities": 2, "max_size": 2},
]


@pytest.mark.parametrize(
    ("name", "model"), [("density", "dp"), ("density", "enumerate"), ("map-equation", "enumerate")]
)
def test_exhaustive_methods_keep_to_the_constraints(name, model):
    for seed in range(18):
        graph, limits = seeded_graph(seed, 6), LIMITS[seed % len(LIMITS)]
        problem = Problem(graph, find_objective(name), Constraints.of(graph, **limits))
        merits = [problem.scorer.score(p) for p in partitions(graph.nodes) if not problem.fault(p)]
        best = wb.solve(graph, model, objective=name, **limits)
        assert best.status.startswith("optimal" if merits else "infeasible")
        assert not merits or problem.objective.merit(best.value) == pytest.approx(max(merits))


@both
def test_branch_and_price_agrees_with_enumeration_from_a_poor_start(name):
    for seed in range(12):
        graph = seeded_graph(seed, 8)
        limits = {"max_size": 4, "apart": [(0, 1)], "together": [(1, 2)]} if seed % 4 == 2 else {}
        constraints, aim = Constraints.of(graph, **limits), find_objective(name)
        start, scorer = wb.Partition(constraints.groups(graph.nodes)), aim.on(graph)
        found = branch_and_price(scorer, constraints, start, Deadline())
        best = aim.merit(wb.solve(graph, "enumerate", objective=name, **limits).value)
        assert found.closed and not constraints.fault(graph, found.partition)
        assert scorer.score(found.partition) == pytest.approx(best, abs=1e-9)
        assert best <= found.bound < best + 1e-5


@both
def test_exact_pricing_finds_the_only_profitable_sets(name):
    """At prices that leave the best set a tiny profit or a tiny loss."""
    for seed in range(20):
        graph, rng = seeded_graph(seed, 12), np.random.default_rng(seed)
        scorer = find_objective(name).on(graph)
        pricing, n = CommunityPricing(scorer, UNCONSTRAINED), graph.nodes
        sets = np.arange(1, 2**n)[:, None] >> np.arange(n) & 1 > 0
        sets = sets[~(sets & pricing.graph.idle).any(axis=1)]
        terms, cuts = pricing.terms_and_cuts(sets)
        prices = rng.normal(size=n) * 0.1
        cut_price = rng.normal() * 3 / scorer.total * (name != "density")
        prices += ((terms - cut_price * cuts - sets @ prices) / sets.sum(axis=1)).max()
        assert len(pricing.search(prices - 1e-9, cut_price, Deadline()))
        assert not len(pricing.search(prices + 1e-9, cut_price, Deadline()))


def test_the_best_density_may_have_a_community_that_is_not_connected():
    """The hub's community is negative, so the isolated vertices dilute it."""
    graph = nx.disjoint_union_all([nx.complete_graph(5)] * 3 + [nx.empty_graph(8)])
    graph.add_edges_from([(15, 0), (15, 5), (15, 10)])
    best = wb.solve(graph, "branch-and-price", objective="density")
    assert list(range(15, 23)) in best.communities
    assert best.value == pytest.approx(3 * 19 / 5 - 3 / 8)


@pytest.mark.parametrize(("name", "optimum"), [("density", 7.845098), ("map-equation", 4.311793)])
def test_karate_is_proven_and_the_bound_holds_wherever_it_is_stopped(name, optimum):
    best = wb.solve("karate", objective=name)
    assert (best.method, best.status) == ("branch-and-price", "optimal")
    assert best.value == pytest.approx(optimum, abs=1e-6)
    assert 0 < best.details["tolerance"] < 1e-6
    for method in ("memetic", "combo", "tabu"):
        assert wb.run(method, "karate", objective=name).value == pytest.approx(best.value)

    class After(Deadline):
        def __init__(self, looks):
            super().__init__()
            self.looks = count(looks, -1)

        def remaining(self):
            return 100.0 if next(self.looks) > 0 else 0.0

    scorer, alone = best.problem.scorer, wb.Partition(range(34))
    for looks in (0, 5, 60, 150):
        stopped = branch_and_price(scorer, UNCONSTRAINED, alone, After(looks))
        assert stopped.bound >= scorer.score(best.partition)


@both
def test_the_gains_of_the_moves_add_up_to_the_change_in_the_score(name):
    for seed in range(20):
        scorer = find_objective(name).on(seeded_graph(seed, 20))
        first, alone = community_level(scorer), singletons(scorer.nodes)
        state, stream = (first, alone.copy(), alone), new_stream(np.random.default_rng(seed))
        gained, done = 0.0, False
        with compiled_terms(scorer) as terms:
            while not done:
                *state, gain, done = rise(*state, terms, stream, seed % 2 == 0)
                gained += gain
            labels = compose(*state[1:])
            change = level_merit(first, labels, terms) - level_merit(first, alone, terms)
        before, after = (scorer.score(wb.Partition(each)) for each in (alone, labels))
        assert [gained, change] == pytest.approx([after - before] * 2)


@both
def test_the_best_move_of_a_walk_is_that_of_trying_every_one(name):
    for seed in range(20):
        scorer = find_objective(name).on(seeded_graph(seed, 9))
        n, rng = scorer.nodes, np.random.default_rng(seed)
        labels = wb.Partition(rng.integers(3, size=n)).labels.astype(np.int32)
        before, everyone = wb.Partition(labels), singletons(n)
        targets = everyone[: before.count + 1]
        moved = {
            (v, c): wb.Partition(np.where(everyone == v, c, labels))
            for v, c in product(everyone, targets)
        }
        gains = {
            move: scorer.score(one) - scorer.score(before)
            for move, one in moved.items()
            if one != before
        }
        with compiled_terms(scorer) as terms:
            *move, gain = best_move(community_level(scorer), labels, everyone, targets, terms)
        assert [gain, gains[tuple(move)]] == pytest.approx([max(gains.values())] * 2)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("dp", {}, "dp does not take map-equation"),
        ("prover", {}, "prover does not take this objective; choose branch-and-price"),
        ("auto", {"all_optima": True}, "does not take"),
        ("auto", {"min_size": 3}, "enumeration takes at most 14 vertices"),
        ("auto", {"resolution": 2}, "has no resolution"),
    ],
)
def test_what_cannot_be_done_is_refused(model, options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve("karate", model, objective="map-equation", **options)

"""The certificates that the prover writes are valid, true, and as strong as its own answer."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.heuristics.local_search.memetic import improve
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.modularity import Modularity, modularity
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.certificates import writing
from workbench.models.certificates.writing import certified
from workbench.models.checker import reading
from workbench.models.prover.prove import Prover, prove
from workbench.models.prover.search.settings import Settings

from checking import verdict_of
from objective_oracle import NAMES, random_instance, values_of
from oracles import from_networkx, graphs, needs_networks, random_graph, resolutions
from prover_checks import (
    PROVER_SETTINGS,
    certify,
    certify_any,
    content_of,
    labelings_of,
    linked,
    new_prover,
    optimum_by_dp,
    records_of,
    unchanged,
    use_packings,
)


def checked(graph, outcome, resolution=1.0):
    """The verdict, which must agree with the outcome and with the scorer."""
    verdict = verdict_of(graph, outcome.certificate)
    assert verdict.valid, verdict.statement
    assert (verdict.partition, verdict.resolution) == (outcome.partition, resolution)
    close = {"rel": 1e-12, "abs": 1e-13}
    assert verdict.q == pytest.approx(modularity(graph, outcome.partition, resolution), **close)
    assert verdict.bound == pytest.approx(outcome.bound, **close)
    return verdict


@given(graphs(most=13), resolutions, st.sampled_from(PROVER_SETTINGS))
def test_the_optimum_is_certified_to_the_provers_own_precision(graph, resolution, settings):
    outcome = certify(graph, resolution, settings)
    verdict, optimum = checked(graph, outcome, resolution), optimum_by_dp(graph, resolution)
    precision = Modularity.of(graph, resolution).precision
    assert verdict.optimal and precision.proves(outcome.bound, verdict.q)
    assert verdict.bound >= optimum - 1e-13
    assert verdict.tolerance == 0 or not precision.exact


@given(graphs(13, 8), resolutions, st.sampled_from(PROVER_SETTINGS), st.integers(0, 15))
def test_a_search_stopped_anywhere_certifies_its_bound(graph, resolution, settings, steps):
    core = Modularity.of(linked(graph), resolution)
    prover = new_prover(core, replace(settings, keep_proof=True))
    for _ in range(steps):
        if not prover.finished:
            prover.step()
    q, bound, _ = prover.standing()
    verdict = checked(
        graph, certified(Problem(graph, find_objective(resolution=resolution)), prover), resolution
    )
    assert optimum_by_dp(graph, resolution) - 1e-13 <= verdict.bound
    assert verdict.bound <= bound + 1e-4 * (bound - q) + 1e-8


@pytest.mark.parametrize("cells", [1, 3, 12])
def test_a_packing_certifies_the_bound_for_large_graphs(cells, monkeypatch):
    use_packings(monkeypatch, cells)
    kinds = set()
    for seed in range(25):
        graph, resolution = random_graph(seed, 12, 6), (1.0, 0.3, 2**0.5)[seed % 3]
        core, outcome = linked(graph), certify(graph, resolution)
        start = Partition(graph.linked_vertices() % 2)
        plain = prove(Modularity.of(core, resolution), Deadline(), start, improve=unchanged)
        verdict = checked(graph, outcome, resolution)
        assert optimum_by_dp(graph, resolution) - 1e-13 <= verdict.bound <= plain.bound + 1e-4
        records = records_of(outcome.certificate)
        kinds |= {r["kind"] for r in records if r.get("edges")}
    assert kinds >= {1: set(), 3: {"trees", "flows"}, 12: {"trees"}}[cells]


@pytest.mark.parametrize("resolution", [0.0, 5e-324, 1e-6, 1 / 3, np.pi, 40.0, 1e6, 1e200])
def test_any_resolution(resolution):
    graph = from_networkx(nx.florentine_families_graph())
    verdict = checked(graph, certify(graph, resolution, improve=improve), resolution)
    assert verdict.optimal
    assert verdict.q == pytest.approx(optimum_by_dp(graph, resolution), abs=1e-8)


def test_weights_that_span_two_hundred_orders_of_magnitude():
    tails, heads = zip(*nx.barbell_graph(4, 1).edges, strict=True)
    weights = np.random.default_rng(0).uniform(1, 2, 14) * [1e-100, *[1e100] * 13]
    graph = Graph.from_edges(9, tails, heads, weights)
    verdict = checked(graph, certify(graph))
    assert verdict.optimal and "13 digits" not in verdict.statement


def test_the_order_of_the_lines_may_change_a_sum_of_repeated_edges():
    edges = [(0, 1, 0.1), (0, 1, 0.2), (0, 1, 0.3), (1, 2, 0.7), (2, 3, 0.4), (0, 2, 0.5)]
    first, second = (Graph.from_edges(4, *zip(*e, strict=True)) for e in (edges, edges[::-1]))
    assert sorted(first.edge_list()[2]) != sorted(second.edge_list()[2])
    verdict = verdict_of(second, certify(first).certificate)
    assert verdict.valid and verdict.tolerance == 0 and "13 digits" in verdict.statement


@given(graphs(), st.integers(0, 99))
def test_the_vertices_may_come_in_another_order(graph, seed):
    shuffled = graph.subgraph(np.random.default_rng(seed).permutation(graph.nodes))
    verdict = verdict_of(shuffled, certify(graph).certificate)
    assert verdict.optimal
    assert modularity(shuffled, verdict.partition) == pytest.approx(verdict.q, abs=1e-13)


def test_no_time_at_all_gives_the_trivial_bound():
    graph = Graph.from_edges(5, [0, 1, 2], [1, 2, 3])
    verdict = checked(graph, certify(graph, seconds=0))
    # W has the trace −10, and 4, 2 and 4 on the edges, over 36.
    assert (verdict.bound, verdict.optimal) == (pytest.approx(10 / 36), False)
    assert verdict.tolerance is None and "not proven optimal" in verdict.statement


def test_a_proof_that_is_short_for_its_work_is_still_readable(monkeypatch):
    monkeypatch.setattr("workbench.models.checker.reading.FREE_WORK", -(10**8))
    graph = from_networkx(nx.barbell_graph(3, 0))
    assert checked(graph, certify(graph)).q == 5 / 14


def test_a_gap_that_was_asked_for_is_certified():
    graph = load("erdos-renyi:nodes=100,degree=8")
    verdict = checked(graph, certify(graph, improve=improve, gap=0.3))
    assert verdict.q < verdict.bound <= 1.3 * verdict.q


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("karate", 0.419790),
        ("davis", 0.336006),
        pytest.param("dolphins", 0.528519, marks=needs_networks),
    ],
)
def test_published_optima(name, optimum):
    graph = load(name)
    verdict = checked(graph, certify(graph, improve=improve))
    assert (round(verdict.q, 6), verdict.tolerance) == (optimum, 0)


@pytest.mark.parametrize("name", NAMES)
def test_a_digest_stands_for_a_long_list_of_edges(name, monkeypatch):
    monkeypatch.setattr("workbench.models.certificates.writing.MOST_LISTED", 0)
    for seed in range(6):
        graph, asked = random_instance(name, seed, 7)
        content = certify_any(graph, asked).certificate
        shuffled = graph.subgraph(np.random.default_rng(seed).permutation(graph.nodes))
        verdict = verdict_of(shuffled, content)
        best = asked.merit(values_of(graph, asked, labelings_of(graph.nodes))).max()
        assert "tails" not in records_of(content)[1] and verdict.optimal
        assert asked.merit(verdict.value) == pytest.approx(best, abs=1e-6)
        assert asked.score(shuffled, verdict.partition) == pytest.approx(verdict.value)
        assert not verdict_of(replace(graph, adjacency=2 * graph.adjacency), content)


@pytest.mark.parametrize("name", NAMES)
def test_no_time_at_all_gives_a_true_bound_under_any_objective(name):
    for seed in range(15):
        graph, asked = random_instance(name, seed, 7)
        verdict = verdict_of(graph, certify_any(graph, asked, seconds=0).certificate)
        best = asked.merit(values_of(graph, asked, labelings_of(graph.nodes))).max()
        assert best - 1e-12 <= asked.merit(verdict.bound) <= asked.on(graph).trivial_bound() + 1e-12


def test_a_certificate_for_one_objective_fails_for_another():
    ladder = from_networkx(nx.ladder_graph(4))
    graph = replace(ladder, sides=np.array([0, 1, 0, 1, 1, 0, 1, 0], dtype=bool))
    alike = {"modularity", "directed", "signed", "signed-asymmetric"}  # on such a graph
    for name in NAMES:
        content = certify_any(graph, find_objective(name)).certificate
        for other in NAMES:
            assert verdict_of(graph, content, objective=other).valid == (other == name)
            claim, about, *proof = records_of(content)
            renamed = content_of([claim, about | {"objective": other}, *proof])
            assert other == name or {name, other} <= alike or not verdict_of(graph, renamed)


def test_the_search_leaves_the_time_that_its_certificate_takes(monkeypatch):
    """On a clock where a step takes a second, and a check is in proportion to the text."""
    clock, per_byte = [0.0], 1e-3
    step, follow = Prover.step, writing.follow_proof

    def slow_step(prover):
        clock[0] += 1
        step(prover)

    def slow_check(reader, graph):
        clock[0] += per_byte * len(texts[-1])
        return follow(reader, graph)

    texts, reader = [], reading.Reader
    monkeypatch.setattr(reading, "Reader", lambda text: texts.append(text) or reader(text))
    monkeypatch.setattr(Prover, "step", slow_step)
    monkeypatch.setattr(writing, "follow_proof", slow_check)
    monkeypatch.setattr("time.perf_counter", lambda: clock[0])
    monkeypatch.setattr("workbench.models.certificates.timing.SECONDS_PER_BYTE", per_byte)
    graph, settings = load("erdos-renyi:nodes=50,degree=10"), Settings(most_rounds=1)
    found = certify(graph, settings=settings, seconds=300)
    assert found.details["search_nodes"] > 3 and 150 < clock[0] <= 300


def test_a_large_bound_that_comes_too_late_to_check_is_left_out(monkeypatch):
    use_packings(monkeypatch, 34)
    graph = load("karate")
    assert certify(graph, seconds=1000).bound < 0.5
    monkeypatch.setattr("workbench.models.certificates.timing.SECONDS_PER_NUMBER", 10.0)
    found = certify(graph, seconds=1000)
    assert verdict_of(graph, found.certificate).bound == pytest.approx(found.bound)
    assert found.bound > 0.6

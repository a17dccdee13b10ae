"""The sweep, against every partition's line in exact arithmetic."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from workbench.drawing.style import as_file
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.report.sweep_figure import sweep_figure
from workbench.sweeping import sweep as sweeping

from objective_oracle import NAMES, random_instance, values_of
from oracles import all_labelings, exact_q, graphs, needs_networks, q_of_each

ranges = st.sampled_from([(0.5, 2), (0, 5), ("1/3", 1), (1, 1.1)])


def check_against_enumeration(graph, low, high):
    found = wb.sweep(graph, low, high)
    assert found.status == "optimal"
    assert (found.intervals[0].low, found.intervals[-1].high) == (
        Fraction(str(low)),
        Fraction(str(high)),
    )
    labelings = list(all_labelings(graph.nodes))
    inside = q_of_each(graph, labelings, 0.0)
    expected = inside - q_of_each(graph, labelings, 1.0)
    for each in found.intervals:
        assert each.proven and each.low < each.high
        for point in (each.low, (each.low + each.high) / 2, each.high):
            assert each.q(point) >= (inside - float(point) * expected).max() - each.gap - 1e-13
    for before, after in pairwise(found.intervals):
        assert before.high == after.low and before.partition != after.partition
        assert before.q(before.high) == pytest.approx(after.q(after.low), abs=1e-13)


@settings(max_examples=20)
@given(graphs(most=7), ranges)
def test_agrees_with_enumeration(graph, ends):
    check_against_enumeration(graph, *ends)


@settings(max_examples=15)
@given(graphs(most=7, least=5), ranges)
def test_the_proofs_find_what_the_heuristic_misses(graph, ends):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            sweeping, "memetic", lambda core, *_: Outcome(Partition(np.zeros(core.nodes)))
        )
        check_against_enumeration(graph, *ends)


def test_a_ring_of_cliques_by_hand():
    # In groups of g triangles, Q = 1 − 1/(4g) − γ·g/12 for g < 12.
    found = wb.sweep("ring-of-cliques:cliques=12,size=3", 0.3, 2)
    assert found.breakpoints == [Fraction(1, 2), Fraction(3, 2)]
    assert [each.partition.count for each in found.intervals] == [4, 6, 12]


def test_breakpoints_are_exact_ties():
    found = wb.sweep("karate")
    assert all(each.gap == 0 for each in found.intervals)
    for before, after in pairwise(found.intervals):
        labels = (each.partition.labels.tolist() for each in (before, after))
        assert len({exact_q(found.graph, each, before.high) for each in labels}) == 1
    (usual,) = (each for each in found.intervals if each.low < 1 < each.high)
    assert usual.q(1) == pytest.approx(0.419790, abs=5e-7)


def test_decimal_weights_give_the_breakpoints_of_whole_ones():
    tails, heads, weights = [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5], np.arange(1, 8)
    whole, decimal = (
        wb.sweep(Graph.from_edges(6, tails, heads, w), 0, 4) for w in (weights, weights / 10)
    )
    assert whole.breakpoints == decimal.breakpoints != []


def test_without_time_the_gaps_are_honest():
    found, truth = wb.sweep("karate", time_limit=0), wb.sweep("karate")
    assert found.status == "time_limit" and not any(each.proven for each in found.intervals)
    for best in truth.intervals:
        ours = next(each for each in found.intervals if best.high <= each.high)
        assert ours.q(best.high) + ours.gap >= best.q(best.high)
    assert b"not proven" in as_file(sweep_figure(found), "svg")


def test_only_intervals_with_both_ends_proven_count(monkeypatch):
    honest = sweeping.prove

    def no_proof_at_one(objective, *more, **options):
        outcome = honest(objective, *more, **options)
        return type(outcome)(outcome.partition, outcome.bound + 0.1 * (objective.resolution == 1))

    monkeypatch.setattr(sweeping, "prove", no_proof_at_one)
    found = wb.sweep("cycle:nodes=6", 0, 4)
    assert found.breakpoints == [Fraction(2, 3), 1, 3] and found.status == "gap_limit"
    assert [each.proven for each in found.intervals] == [True, False, False, True]
    assert [each.gap for each in found.intervals] == pytest.approx([0, 0.1, 0.1, 0])


@needs_networks
def test_polbooks_around_its_published_optimum():
    found = wb.sweep("polbooks", 0.95, 1)
    assert found.status == "optimal" and all(each.gap == 0 for each in found.intervals)
    assert found.intervals[-1].q(1) == pytest.approx(0.527237, abs=5e-7)


@pytest.mark.parametrize("ends", [(2, 1), (1, 1), (-1, 1), ("x", 1), (0, "1/0"), (0, "1e999")])
def test_a_bad_range_is_refused(ends):
    with pytest.raises(wb.InputError, match="resolution"):
        wb.sweep("karate", *ends)


@pytest.mark.parametrize("name", [n for n in NAMES[1:] if find_objective(n).has_resolution])
def test_any_objective_agrees_with_enumeration(name):
    for seed in range(8):
        graph, _ = random_instance(name, seed, 7)
        found, labelings = wb.sweep(graph, 0, 3, objective=name), list(all_labelings(graph.nodes))
        assert (found.status, found.objective) == ("optimal", name)
        for each in found.intervals:
            for point in (each.low, (each.low + each.high) / 2, each.high):
                best = values_of(graph, find_objective(name, float(point)), labelings).max()
                assert each.value(point) == pytest.approx(best, abs=each.gap + 1e-12)
    assert as_file(sweep_figure(found), "svg").startswith(b"<?xml")


def test_the_potts_model_on_a_ring_of_cliques_by_hand():
    # Two triangles gain one edge for nine pairs by joining, and a triangle holds up to γ = 1.
    found = wb.sweep("ring-of-cliques:cliques=4,size=3", 0.1, 2, objective="potts")
    assert found.breakpoints == [Fraction(1, 9), 1]
    assert (found.intervals[1].value(0.5), found.intervals[1].q(0.5)) == (6, None)
    assert ">1/9<" in found._repr_html_()
    with pytest.raises(wb.InputError, match="frustration has no resolution"):
        wb.sweep("karate", objective="frustration")

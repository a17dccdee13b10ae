"""Lists of optimal and near-optimal partitions, against brute force and counts by hand."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from workbench.instances.constraints import Constraints
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.all_optima import goal, list_optima
from workbench.models.prover.all_optima.enumeration import PrunedEnumeration
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import evaluate
from workbench.models.prover.relaxations.semidefinite import Iterate, Semidefinite

from oracles import CASES, all_labelings, graphs, q_of_each, resolutions
from prover_checks import PROVER_SETTINGS, linked, solve_round

distances = st.sampled_from([0.0, 0.0, 0.01, 0.05])


def by_brute_force(graph, resolution, parts=0):
    labelings = np.array([x for x in all_labelings(graph.nodes) if max(x) < (parts or graph.nodes)])
    return labelings, q_of_each(graph, labelings, resolution)


def check_list(listed, labelings, q, within):
    """Within rounding of the list's edge, a partition may fall either way."""
    tie = q.max() - within - q
    assert len(listed) == len(set(listed))
    assert set(map(Partition, labelings[tie < 5e-13])) <= set(listed)
    assert set(listed) <= set(map(Partition, labelings[tie < 1e-11]))


@given(graphs(most=7), st.one_of(resolutions, st.just(0.0)), distances)
def test_the_list_is_that_of_enumeration(graph, resolution, within):
    found = wb.solve(graph, resolution=resolution, within=within, max_optima=5000)
    shown = graph.linked_vertices()
    listed = [Partition(each.labels[shown]) for each in found.optima]
    check_list(listed, *by_brute_force(linked(graph), resolution), within)
    assert found.details["optima_complete"] and found.optima[0] == found.partition
    scores = q_of_each(graph, [each.labels for each in found.optima], resolution)
    assert (np.diff(scores) < 1e-13).all()


@given(graphs(most=7, least=5), resolutions, distances, st.sampled_from(PROVER_SETTINGS))
def test_branching_and_fixing_lose_nothing(graph, resolution, within, search_settings):
    graph = linked(graph)
    labelings, q = by_brute_force(graph, resolution)
    objective, best = Modularity.of(graph, resolution), Partition(labelings[q.argmax()])
    options = {"within": within, "most": 30, "constraints": Constraints()}
    with pytest.MonkeyPatch.context() as patch:  # walks too short to settle an open node
        for name in ("PLAIN_STEPS", "MOST_STEPS"):
            patch.setattr(goal, name, 8)
        listing = list_optima(objective, Deadline(), best, settings=search_settings, **options)
    if listing.limit is None:
        check_list(listing.partitions, labelings, q, within)
    else:
        assert (q >= q.max() - within - 1e-11).sum() > len(listing.partitions) == 30


@given(graphs(most=8, least=5), resolutions, st.sampled_from([0, 0, 2, 3]), st.integers(1, 4))
def test_a_walk_under_any_multipliers_misses_nothing(graph, resolution, parts, rounds):
    graph = linked(graph)
    if graph.nodes < 4:
        return
    problem = DenseProblem.of(Modularity.of(graph, resolution), np.arange(graph.nodes), parts)
    relaxation = Semidefinite.of(problem, Iterate.cold(problem.size))
    for _ in range(rounds):
        solve_round(relaxation)
        dual = relaxation.dual()
        relaxation.separate(np.random.default_rng(0))
    labelings, q = by_brute_force(graph, resolution, parts)
    walk, listed = PrunedEnumeration(problem, evaluate(problem, dual)), []
    while not walk.finished:
        labels, values = walk.advance(q.max() - 0.03 - 1e-12, steps=50)
        assert values == pytest.approx([problem.value(row) for row in labels], abs=1e-14)
        listed += map(Partition, labels)
    check_list(listed, labelings, q, 0.03)


@given(graphs(most=7, least=5), st.integers(1, 12))
def test_a_list_cut_by_the_count_holds_the_best(graph, most):
    graph = linked(graph)
    q = np.sort(by_brute_force(graph, 1.0)[1])[::-1]
    found = wb.solve(graph, within=5, max_optima=most)
    assert [wb.modularity(graph, each) for each in found.optima] == pytest.approx(
        q[:most], abs=1e-11
    )
    assert found.details["optima_complete"] == found.always_together.complete == (len(q) <= most)


def test_ring_of_ties():
    # Paths of 3, 3 and 4 vertices, in each of ten rotations.
    found = wb.solve(CASES / "ring_of_ties.txt", all_optima=True)
    assert len(found.optima) == wb.solve(found.graph, "enumerate").details["optima"] == 10
    assert found.always_together == ([], True)
    for most, complete in ((9, False), (10, True)):
        short = wb.solve(found.graph, all_optima=True, max_optima=most)
        assert (len(short.optima), short.details["optima_complete"]) == (most, complete)


@pytest.mark.parametrize(("nodes", "count"), [(25, 5), (30, 11), (49, 7)])
def test_a_cycle_has_an_optimum_for_each_rotation(nodes, count):
    # Q = 1 − k/n − 1/k for k equal paths; on 30 vertices, five and six paths tie.
    found = wb.solve(f"cycle:nodes={nodes}", all_optima=True)
    assert (len(found.optima), found.details["optima_complete"]) == (count, True)


def test_the_lists_of_components_multiply():
    # At this resolution each ring counts as it would alone at 1.
    rings = nx.disjoint_union_all([nx.cycle_graph(10)] * 3)
    found = wb.solve(rings, resolution=3, all_optima=True)
    assert (len(set(found.optima)), found.details["optima_complete"]) == (1000, True)
    short = wb.solve(rings, resolution=3, all_optima=True, max_optima=999)
    assert (len(short.optima), short.details["optima_cut_by"]) == (999, "count")


def test_always_together_leaves_out_the_vertex_in_between():
    graph = nx.Graph([*combinations("abc", 2), *combinations("xyz", 2), "cm", "mx"])
    graph.add_node("lone")
    found = wb.solve(graph, all_optima=True)
    assert len(found.optima) == 2
    assert found.always_together == ([["a", "b", "c"], ["x", "y", "z"]], True)


def test_nothing_is_listed_before_the_optimum_is_proven():
    found = wb.solve("karate", all_optima=True, time_limit=0)
    assert (found.status, found.optima, found.always_together) == ("time_limit", (), ([], False))
    assert found.details["optima_cut_by"] == "time_limit"


def test_a_list_cut_by_the_clock_says_so():
    best = wb.solve("cycle:nodes=10")
    options = {"within": 0.0, "most": 100, "constraints": Constraints()}
    listing = list_optima(Modularity.of(best.graph), Deadline(0), best.partition, **options)
    assert listing == ([best.partition], "time")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"within": -0.1}, "at least 0"),
        ({"within": float("nan")}, "finite"),
        ({"all_optima": True, "max_optima": 0}, "at least 1"),
        ({"all_optima": True, "gap": 0.1}, "full proof"),
        ({"all_optima": True, "model": "xtp"}, "not of xtp"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve("karate", **options)

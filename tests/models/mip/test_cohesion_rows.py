"""The constrained models against brute force, filtered by the definitions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.cohesion import most_communities
from workbench.models.mip.drivers.bipartition import best_split_on_highs

from cohesion_oracle import cohesive, conditions, graphs_with_ties
from oracles import all_labelings, q_of_each, resolutions


@given(graphs_with_ties(7), resolutions, conditions, st.sampled_from([None, None, 2]))
def test_xtp_equals_filtered_enumeration(graph, resolution, cohesion, modules):
    core = graph.subgraph(graph.linked_vertices())
    allowed = cohesive(core, all_labelings(core.nodes), cohesion)
    assert max(map(max, allowed)) < most_communities(graph, cohesion)
    found = wb.solve(graph, resolution=resolution, cohesion=cohesion, modules=modules)
    assert found.cap in (None, modules)
    assert found.status == ("optimal_for_cap" if found.cap else "optimal_constrained")
    within_cap = [labels for labels in allowed if max(labels) < (found.cap or core.nodes)]
    best = q_of_each(core, within_cap, resolution).max()
    assert found.q == pytest.approx(best, abs=1e-8)
    assert found.bound >= best - 1e-14
    assert cohesive(graph, [found.partition.labels], cohesion)


@given(graphs_with_ties(9), resolutions, conditions, st.integers(0, 2))
def test_bipartition_equals_filtered_enumeration(graph, resolution, cohesion, outsiders):
    members, outside = np.arange(outsiders, graph.nodes), (2,) * outsiders
    splits = [outside + side for side in product((0, 1), repeat=len(members))]
    allowed = [splits[0], *cohesive(graph, splits, cohesion, ignored=2)]
    side = best_split_on_highs(Modularity.of(graph, resolution), members, Deadline(), cohesion)
    found = outside + tuple(side.astype(int))
    assert found in allowed
    best = q_of_each(graph, allowed, resolution).max()
    assert q_of_each(graph, [found], resolution)[0] == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("cohesion", ["strong", "almost-strong", "weak"])
@pytest.mark.parametrize("unit", [10**7, np.pi * 1e6])
@pytest.mark.parametrize(("extra", "communities"), [(1, 2), (0, 1)])
def test_a_difference_far_below_one_step_decides(cohesion, unit, extra, communities):
    """A square with a light diagonal splits only if two opposite sides are a little heavier."""
    weights = [unit + extra, unit, unit + extra, unit, 0.5]
    square = Graph.from_edges(4, [0, 1, 2, 3, 0], [1, 2, 3, 0, 2], weights)
    assert wb.solve(square, resolution=2, cohesion=cohesion).partition.count == communities
    found = wb.run("chl", square, resolution=2, cohesion=cohesion, splitter="highs")
    assert found.partition.count == communities


@given(graphs_with_ties(9), resolutions, conditions, st.sampled_from(["prover", "highs"]))
def test_chl_ends_cohesive_with_no_cohesive_split_left(graph, resolution, cohesion, splitter):
    found = wb.run("chl", graph, resolution=resolution, cohesion=cohesion, splitter=splitter)
    labels = found.partition.labels
    splits = []
    for members in found.partition.groups():
        for side in product((0, graph.nodes), repeat=len(members)):
            splits.append(labels.copy())
            splits[-1][members] += side
    assert cohesive(graph, [labels], cohesion)
    assert q_of_each(graph, cohesive(graph, splits, cohesion), resolution).max() < found.q + 1e-8


@pytest.mark.parametrize("cohesion", ["strong", "almost-strong", "weak"])
@pytest.mark.parametrize("seconds", [0, 0.05])
def test_cohesive_at_a_time_limit(cohesion, seconds):
    graph = wb.load("lesmis_weighted")
    solved = wb.solve(graph, cohesion=cohesion, time_limit=seconds)
    split = wb.run("chl", graph, cohesion=cohesion, time_limit=seconds)
    assert len(cohesive(graph, [solved.partition.labels, split.partition.labels], cohesion)) == 2

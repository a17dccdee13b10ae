from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from workbench.heuristics.divisive.machinery import optimal_split
from workbench.heuristics.divisive.machinery.group import group_of, split_gain
from workbench.heuristics.divisive.machinery.recursive_bisection import divide
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.clock import Deadline

from oracles import exact_q, from_networkx, graphs, q_of_each, resolutions
from running import run_on


def best_q_by_splitting(graph, partition, members, resolution):
    sides = np.array(list(product([False, True], repeat=len(members))))
    labelings = np.tile(partition.labels, (len(sides), 1))
    labelings[:, members] = np.where(sides, -1, -2)
    return q_of_each(graph, labelings, resolution).max()


@given(graphs(9), resolutions)
def test_each_chl_split_is_the_best_and_no_further_split_gains(graph, resolution):
    result = run_on("chl", graph, resolution=resolution)
    dendrogram = result.dendrogram
    for count in range(dendrogram.coarsest, dendrogram.finest):
        before, after = dendrogram.cut(count), dendrogram.cut(count + 1)
        [members] = [group for group in before.groups() if np.ptp(after.labels[group])]
        best = best_q_by_splitting(graph, before, members, resolution)
        assert float(exact_q(graph, after.labels, resolution)) == pytest.approx(best, abs=1e-8)
    for members in result.partition.groups():
        assert best_q_by_splitting(graph, result.partition, members, resolution) <= result.q + 1e-8


@given(graphs(12), resolutions)
def test_the_gain_of_a_split_is_the_change_in_q(graph, resolution):
    before = np.random.default_rng(graph.edges).integers(2, size=graph.nodes)
    members = np.flatnonzero(before == before[0])
    side = members % 2 == 0
    after = before.copy()
    after[members[side]] = 2
    change = exact_q(graph, after, resolution) - exact_q(graph, before, resolution)
    group = group_of(Modularity.of(graph, resolution), members)
    assert 2 * split_gain(group, side) / group.total**2 == pytest.approx(float(change), abs=1e-12)


def test_a_split_made_before_the_deadline_is_kept():
    def halves_then_out_of_time(objective, members, deadline):
        deadline.cut_short = True
        return members < 20

    found = divide(
        Modularity.of(from_networkx(nx.path_graph(40))), halves_then_out_of_time, Deadline()
    )
    assert found.partition.sizes().tolist() == [20, 20]


def test_chl_gives_communities_too_large_for_the_prover_to_highs(monkeypatch):
    sizes = {"best_split_on_highs": [], "best_split_by_search": []}

    def recording(name, solve):
        def split(objective, members, *rest):
            sizes[name].append(len(members))
            return solve(objective, members, *rest)

        return split

    for name in sizes:
        monkeypatch.setattr(optimal_split, name, recording(name, getattr(optimal_split, name)))
    monkeypatch.setattr(optimal_split, "MOST_VERTICES", 12)
    result = run_on("chl", from_networkx(nx.karate_club_graph()))
    assert round(result.q, 5) == 0.41880  # Cafieri, Hansen and Liberti's figure
    assert sizes["best_split_on_highs"] == [34, 17, 17]
    assert max(sizes["best_split_by_search"]) == 12

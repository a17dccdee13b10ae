from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chisquare

from workbench.heuristics.divisive import extremal
from workbench.heuristics.divisive.machinery.group import group_of
from workbench.heuristics.divisive.machinery.ranking import at_rank, empty_ranking, insert, remove
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity

from oracles import from_networkx, graphs, needs_networks, q_of_each, resolutions, to_networkx
from running import run_on


def one_move(group, walk):
    """The vertex that the next move takes across."""
    before = walk.vertices["side"].copy()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(extremal, "WORK_PER_CALL", 1)
        extremal.move_some.py_func(group, walk, np.inf)
    (vertex,) = np.flatnonzero(before != walk.vertices["side"])
    return vertex


def fitness(graph, members, side, resolution):
    """κ/k − γ·a, from the dense matrix."""
    matrix, degree = graph.standard_matrix().toarray()[np.ix_(members, members)], graph.rows.degree
    together = side[:, None] == side[None, :]
    share = together @ degree[members] / degree.sum()
    return (matrix * together).sum(axis=1) / degree[members] - resolution * share


def start(graph, members, resolution, tau, seed=0):
    group = group_of(Modularity.of(graph, resolution), members)
    loops = graph.standard_matrix().diagonal()
    return group, extremal.new_search(group, loops[members], tau, np.random.default_rng(seed))


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_the_ranking_is_the_sorted_order(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 40))
    ranking, placed = empty_ranking(n, rng), {}
    for vertex in rng.integers(n, size=150).tolist():
        if vertex in placed:
            remove(ranking, placed[vertex][1], vertex)
        key, side = placed[vertex] = float(rng.integers(6)), int(rng.integers(2))
        insert(ranking, side, vertex, key)
        offset = float(rng.integers(-3, 4))
        order = sorted((key + side * offset, side, v) for v, (key, side) in placed.items())
        assert [at_rank(ranking, r, offset) for r in range(len(order))] == [v for *_, v in order]


@settings(max_examples=40)
@given(graphs(14, least=3), resolutions)
def test_fitness_gain_and_best_split_equal_the_recomputed_ones(graph, resolution):
    graph = graph.subgraph(graph.linked_vertices())
    members = np.flatnonzero(np.arange(graph.nodes) % 5 != 4)
    group, walk = start(graph, members, resolution, tau=np.inf)

    def q(side):
        labels = np.full(graph.nodes, 2)
        labels[members] = side
        return q_of_each(graph, [labels], resolution)[0]

    seen = [q(walk.vertices["side"])]
    for tau in [0.0] * 20 + [np.inf] * 10:
        walk.odds[:] = np.cumsum(np.arange(1.0, len(members) + 1) ** -tau)
        before = fitness(graph, members, walk.vertices["side"], resolution)
        vertex = one_move(group, walk)
        assert tau == 0 or before[vertex] == pytest.approx(before.min(), abs=1e-8)
        seen.append(q(walk.vertices["side"]))
        assert q(extremal.best_split(walk)) == pytest.approx(max(seen), abs=1e-11)
        predicted = 2 * walk.tally["gain"][0] / group.total**2
        assert predicted == pytest.approx(seen[-1] - max(seen), abs=1e-11)


def test_ranks_are_drawn_by_the_power_law():
    rng = np.random.default_rng(0)
    graph = Graph.from_edges(8, *np.triu_indices(8), rng.uniform(0.1, 1, 36))  # no ties
    members, ranks = np.arange(8), Counter()
    group, walk = start(graph, members, 1.0, tau=1.4)
    for _ in range(3000):
        side = walk.vertices["side"].copy()
        before = fitness(graph, members, side, 1.0)
        vertex = one_move(group, walk)
        if side.min() < side.max():
            ranks[(before < before[vertex]).sum()] += 1
    odds = np.arange(1, 9) ** -1.4
    assert chisquare([ranks[r] for r in range(8)], ranks.total() * odds / odds.sum()).pvalue > 0.001


def test_communities_are_connected():
    graph = from_networkx(nx.random_labeled_tree(300, seed=1))
    network = to_networkx(graph)
    for group in run_on("extremal", graph).partition.groups():
        assert nx.is_connected(network.subgraph(group.tolist()))


def test_karate_gives_the_published_q():
    graph = from_networkx(nx.karate_club_graph())
    found = [run_on("extremal", graph, seed=seed).q for seed in range(9)]
    assert round(np.median(found), 3) == 0.419


@needs_networks
def test_the_default_search_is_long_enough_for_the_published_q():
    graph = load("celegans_metabolic")
    found = [run_on("extremal", graph, seed=seed).q for seed in range(3)]
    assert np.mean(found) >= 0.434 - 0.01


@pytest.mark.parametrize(
    "options", [{"tau": -1}, {"patience": 0}, {"patience": "inf"}, {"tries": 0}]
)
def test_senseless_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        run_on("extremal", from_networkx(nx.path_graph(4)), options=options)

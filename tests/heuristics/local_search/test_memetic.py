"""Louvain, Leiden and the memetic search, against brute force, igraph and published optima."""

import random

import networkx as nx
import numpy as np
import pytest
from deadlines import AfterLooks
from hypothesis import given
from hypothesis import strategies as st

from workbench.heuristics.local_search.leiden import leiden
from workbench.heuristics.local_search.louvain import louvain
from workbench.heuristics.local_search.memetic import improve, memetic
from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity, modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline

from oracles import (
    all_labelings,
    exact_q,
    from_networkx,
    graphs,
    needs_networks,
    q_of_each,
    random_graph,
    resolutions,
    to_igraph,
    to_networkx,
)

KARATE = from_networkx(nx.karate_club_graph())


def partition_by(method, graph, seed=0, resolution=1.0, deadline=None, **options):
    rng = np.random.default_rng(seed)
    return method(
        Modularity.of(graph, resolution), rng, deadline or Deadline(), **options
    ).partition


@given(graphs(60), resolutions, st.sampled_from([leiden, memetic]), st.integers(1, 60))
def test_communities_are_connected_whenever_the_run_stops(graph, resolution, method, looks):
    network = to_networkx(graph)
    for group in partition_by(method, graph, 0, resolution, AfterLooks(looks)).groups():
        assert nx.is_connected(network.subgraph(group.tolist()))


@pytest.mark.parametrize("method", [louvain, leiden, memetic])
def test_extreme_resolutions_give_components_and_singletons(method):
    graph = from_networkx(nx.disjoint_union(nx.cycle_graph(30), nx.star_graph(9)))
    assert partition_by(method, graph, resolution=0.0) == Partition([0] * 30 + [1] * 10)
    assert partition_by(method, graph, resolution=1e308).count == 40


@pytest.mark.parametrize("method", [louvain, leiden, memetic])
def test_the_seed_decides_among_ties(method):
    ring = from_networkx(nx.cycle_graph(100))
    assert partition_by(method, ring, 1) == partition_by(method, ring, 1)
    assert len({partition_by(method, ring, seed) for seed in range(5)}) > 1


@pytest.mark.parametrize("method", [louvain, leiden])
def test_mean_q_matches_igraph(method):
    graph = from_networkx(nx.powerlaw_cluster_graph(600, 3, 0.5, seed=1))
    peer = to_igraph(graph)
    random.seed(0)
    theirs = [
        peer.community_multilevel()
        if method is louvain
        else peer.community_leiden("modularity", n_iterations=-1)
        for _ in range(40)
    ]
    ours = [modularity(graph, partition_by(method, graph, seed)) for seed in range(40)]
    assert np.mean(ours) == pytest.approx(np.mean([c.modularity for c in theirs]), abs=0.003)


def test_leiden_is_the_same_when_it_pauses_between_levels(monkeypatch):
    from workbench.heuristics.local_search import leiden as module

    graph = from_networkx(nx.grid_2d_graph(20, 20))
    at_once = partition_by(leiden, graph)
    monkeypatch.setattr(module, "climb", module.climb.py_func)
    monkeypatch.setattr(module, "ENTRIES", 1)
    assert partition_by(leiden, graph) == at_once


@given(graphs(30), resolutions, st.integers(0, 2**32), st.integers(1, 8))
def test_improve_never_lowers_q(graph, resolution, seed, looks):
    rng = np.random.default_rng(seed)
    good = partition_by(memetic, graph, seed, resolution, generations=20)
    for start in good, Partition(rng.integers(0, 4, graph.nodes)):
        after = improve(Modularity.of(graph, resolution), start, rng, AfterLooks(looks))
        change = exact_q(graph, after.labels, resolution) - exact_q(graph, start.labels, resolution)
        assert change >= -1e-14


def test_improve_repairs_a_poor_partition():
    cliques = from_networkx(nx.ring_of_cliques(4, 5))
    mixed = Partition(np.arange(20) % 3)
    repaired = improve(Modularity.of(cliques), mixed, np.random.default_rng(0), Deadline())
    assert repaired == Partition(np.arange(20) // 5)


@pytest.mark.parametrize("resolution", [0.5, 1.0, 2.0])
def test_memetic_reaches_the_brute_force_optimum(resolution):
    for seed in range(40):
        graph = random_graph(seed, most=8, least=5)
        optimum = q_of_each(graph, all_labelings(graph.nodes), resolution).max()
        found = partition_by(memetic, graph, seed, resolution)
        assert modularity(graph, found, resolution) == pytest.approx(optimum, abs=1e-10)


@needs_networks
@pytest.mark.parametrize(
    ("name", "optimum"),
    [("dolphins", 0.528519), ("football", 0.604570), ("jazz", 0.445144), ("usair97", 0.368244)],
)
def test_memetic_reaches_published_optima(name, optimum):
    graph = load(name)
    for seed in range(3):
        q = modularity(graph, partition_by(memetic, graph, seed))
        assert q == pytest.approx(optimum, abs=1e-6)


def test_a_long_run_mostly_cuts_a_ring_into_equal_arcs():
    # With k equal arcs, Q = 1 − k/n − 1/k, which is highest at k = √n.
    ring = from_networkx(nx.cycle_graph(400))
    found = [partition_by(memetic, ring, seed, generations=500) for seed in range(5)]
    assert sum(modularity(ring, one) == pytest.approx(0.9, abs=1e-9) for one in found) >= 4


def test_anytime_ignores_the_generations_and_uses_the_whole_limit():
    deadline = AfterLooks(2000)
    found = partition_by(memetic, KARATE, deadline=deadline, anytime=True, generations=1)
    assert deadline.cut_short
    assert modularity(KARATE, found) == pytest.approx(0.419790, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "option", "value"),
    [
        (louvain, "sweeps", 0),
        (leiden, "iterations", 0),
        (leiden, "theta", -1.0),
        (memetic, "generations", 0),
        (memetic, "population", 1),
        (memetic, "anytime", True),
    ],
)
def test_bad_options_are_refused(method, option, value):
    with pytest.raises(InputError, match=option):
        partition_by(method, KARATE, **{option: value})

"""The bound for large graphs, against brute force, hand-worked values and heuristics."""

from itertools import islice

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.large import refinement, stage
from workbench.models.prover.large.bound import LargeBound
from workbench.models.prover.large.cells import capacities
from workbench.models.prover.large.network import network_of
from workbench.models.prover.large.packing import evaluate

from oracles import all_labelings, from_networkx, needs_networks, q_of_each, random_graph
from running import run_on

RESOLUTIONS = (0.0, 0.1, 1.0, 1.0, 2**0.5, 5.0, 1e3)


def small_case(seed):
    """A graph without lone vertices, a resolution and a random incumbent."""
    graph = random_graph(seed, most=8)
    graph = graph.subgraph(graph.linked_vertices())
    labels = np.random.default_rng(seed).integers(0, 1 + seed % 4, graph.nodes)
    return graph, RESOLUTIONS[seed % len(RESOLUTIONS)], Partition(labels)


def witnesses(graph, resolution, incumbent):
    where = Modularity.of(graph, resolution), True, incumbent.labels
    bound = LargeBound(*where, Deadline())
    yield bound.best
    while bound.step():
        yield bound.best


def falling_bounds(graph, resolution, incumbent):
    return (witness.bound for witness in witnesses(graph, resolution, incumbent))


def alone(graph):
    return Partition(np.arange(graph.nodes))


def variables_of(network, cells, labels):
    """The value of each variable under a partition, from the definitions."""
    together = np.equal.outer(labels, labels)
    draws = np.equal.outer(np.arange(len(cells.centre)), cells.cell) * network.share
    draws /= draws.sum(axis=1, keepdims=True)
    apart = (draws * ~together[cells.centre]).sum(axis=1)
    pairs = (draws @ together @ draws.T)[np.tril_indices(len(draws))]
    return np.concatenate((~together[network.tail, network.head], apart, pairs))


@pytest.mark.parametrize("cells", [1, 2, 4, 8])
def test_no_bound_is_below_the_optimum(cells, monkeypatch):
    monkeypatch.setattr(refinement, "MOST_CELLS", cells)
    monkeypatch.setattr(refinement, "FEWEST_CELLS", 2)
    for seed in range(50 * cells, 50 * cells + 50):
        graph, resolution, incumbent = small_case(seed)
        bounds = list(falling_bounds(graph, resolution, incumbent))
        best = q_of_each(graph, all_labelings(graph.nodes), resolution).max()
        assert bounds == sorted(bounds, reverse=True), seed
        assert bounds[-1] >= best, seed


def test_the_first_bound_takes_every_positive_pair():
    for seed in range(50):
        graph, resolution, incumbent = small_case(seed)
        matrix = graph.adjacency.toarray() / graph.adjacency.sum()
        gains = matrix - resolution * np.outer(matrix.sum(axis=0), matrix.sum(axis=0))
        expected = np.trace(gains) + 2 * np.triu(gains, 1).clip(min=0).sum()
        assert next(falling_bounds(graph, resolution, incumbent)) == pytest.approx(
            expected, 0, 1e-8
        )


@pytest.mark.parametrize("cells", [5, 15, 40])
def test_every_row_holds_and_the_capacities_give_q(cells, monkeypatch):
    monkeypatch.setattr(refinement, "MOST_CELLS", cells)
    rng = np.random.default_rng(cells)
    tails, heads = np.arange(40).repeat(2)[:55], rng.integers(0, 40, 55)
    graph = Graph.from_edges(40, tails, heads, rng.uniform(0.2, 3, 55))
    graph = graph.subgraph(graph.linked_vertices())
    *_, (value, (cells, packing)) = witnesses(graph, 1.5, alone(graph))
    network = network_of(graph.rows)
    capacity = capacities(network, cells, 1.5)
    shape = len(packing.gain), len(capacity)
    rows = sparse.csr_array((packing.coefficient, packing.variable, packing.start), shape)
    assert packing.gain.max() >= 1
    assert packing.multiplier.min() >= 0
    assert evaluate(network, cells, 1.5, packing) == pytest.approx(value, abs=1e-14)
    # Rows are tight for partitions into connected parts, so cut a few edges and keep the pieces.
    for share in np.linspace(0, 1, 300):
        kept = rng.random(len(network.tail)) < share
        pieces = Graph.from_edges(graph.nodes, [0, *network.tail[kept]], [0, *network.head[kept]])
        labels = pieces.components()
        variables = variables_of(network, cells, labels)
        assert 1 - capacity @ variables == pytest.approx(q_of_each(graph, [labels], 1.5)[0])
        assert (rows @ variables >= packing.gain - 1e-12).all()


@pytest.mark.parametrize(
    ("network", "optimum"),
    [
        (nx.path_graph(4), 2 / 3 - 1 / 2),
        (nx.cycle_graph(36), 1 - 2 / 6),  # six arcs of six
        (nx.ring_of_cliques(6, 4), 6 / 7 - 1 / 6),
    ],
)
def test_it_comes_close_to_a_known_optimum(network, optimum):
    graph = from_networkx(network)
    first, *_, last = falling_bounds(graph, 1.0, alone(graph))
    assert optimum <= last < optimum + 0.005 < first


def test_trees_beat_paths_on_a_star():
    """Best is the hub with three leaves. Paths allow half of every edge, which scores −0.344."""
    graph = from_networkx(nx.star_graph(9))
    *_, last = falling_bounds(graph, 1.6, alone(graph))
    assert 3 / 9 - 1.6 * (12**2 + 6) / 18**2 <= last < -0.38


@pytest.mark.parametrize(
    "network",
    [
        nx.grid_2d_graph(60, 60),
        nx.barabasi_albert_graph(4000, 1, seed=0),
        nx.powerlaw_cluster_graph(3000, 2, 0.8, seed=0),
        nx.disjoint_union_all([nx.path_graph(2 + size % 9) for size in range(600)]),
    ],
)
def test_it_stays_above_a_heuristic_on_thousands_of_vertices(network):
    graph = from_networkx(network)
    found = run_on("leiden", graph, seed=0)
    first, *_, last = islice(falling_bounds(graph, 1.0, found.partition), 60)
    assert found.q <= last < first - 0.3 * (first - found.q)


def test_a_full_pool_only_weakens_the_bound(monkeypatch):
    monkeypatch.setattr(stage, "MOST_ENTRIES", 300)
    graph = from_networkx(nx.cycle_graph(36))
    first, *_, last = falling_bounds(graph, 1.0, alone(graph))
    assert 2 / 3 < last < first


def test_it_is_deterministic():
    graph = from_networkx(nx.karate_club_graph())
    assert list(falling_bounds(graph, 1.0, alone(graph))) == list(
        falling_bounds(graph, 1.0, alone(graph))
    )


@needs_networks
def test_the_power_grid_is_bounded_within_one_per_cent():
    graph = load("power")
    found = run_on("leiden", graph, seed=0)
    *_, last = islice(falling_bounds(graph, 1.0, found.partition), 100)
    assert 0.940911 <= last < 1.01 * 0.940911

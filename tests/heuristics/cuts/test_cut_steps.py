"""The steps of the cut heuristics, each against its definition."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.heuristics.cuts.machinery.coarse_graph import finest_level, leaving
from workbench.heuristics.cuts.machinery.coarsening import coarsen
from workbench.heuristics.cuts.machinery.k_way import refine_parts
from workbench.heuristics.cuts.machinery.kernel_kmeans import kmeans_step, safe_shift
from workbench.heuristics.cuts.machinery.two_way import Effort
from workbench.heuristics.random_stream import new_stream
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.runtime.clock import Deadline

from cut_oracle import optimum, random_sizes, values
from oracles import from_networkx, graphs
from running import cut_graph, run_on

KERNELS = ["ratio-cut", "normalized-cut", "ratio-association"]


def posed(graph, name, seed):
    """The level, the credits, and random labels of three parts."""
    degree, n = graph.rows.degree, graph.nodes
    level = finest_level(graph, degree if name == "normalized-cut" else None)
    labels = np.random.default_rng(seed).permutation(n) % 3
    return level, degree * (name == "ratio-association"), labels.astype(np.uint32)


@pytest.mark.parametrize("name", KERNELS)
@given(graph=graphs(14, 4), seed=st.integers(0, 99))
def test_neither_a_kmeans_step_nor_the_local_search_worsens_the_objective(name, graph, seed):
    level, credit, labels = posed(graph, name, seed)
    stepped = kmeans_step(level, credit, labels, 3, safe_shift(level, credit))
    searched = stepped.copy()
    refine_parts(level, searched, np.full(3, np.inf), credit, Effort(1, 5))
    objective = find_objective(name, parts=3)
    merits = objective.merit(values(graph, [labels, stepped, searched], name))
    assert np.diff(merits).min() >= -1e-9 * abs(merits[0])


@pytest.mark.parametrize("name", KERNELS)
def test_a_kmeans_step_goes_to_the_nearest_centroid_of_the_papers_kernel(name):
    graph, shift = from_networkx(nx.karate_club_graph()), 0.7
    level, credit, labels = posed(graph, name, 0)
    matrix, w = graph.adjacency.toarray(), level.mass
    kernel = {
        "ratio-association": shift * np.eye(34) + matrix,
        "ratio-cut": shift * np.eye(34) - np.diag(matrix.sum(axis=1)) + matrix,
        "normalized-cut": np.diag((shift - 1) / w) + matrix / np.outer(w, w),
    }[name]
    centroids = np.eye(3)[labels] * w[:, None] / np.bincount(labels, w)
    distances = np.diag(centroids.T @ kernel @ centroids) - 2 * kernel @ centroids
    stepped = kmeans_step(level, credit, labels, 3, shift)
    assert (stepped != labels).any()
    stayed = stepped == labels
    free = ~stayed | (np.bincount(labels, stayed)[labels] > 1)  # the last of a part must stay
    assert free.sum() >= 31
    assert distances[free, stepped[free]] == pytest.approx(distances[free].min(axis=1))


@pytest.mark.parametrize("matching", ["heavy-edge", "random"])
@pytest.mark.parametrize("source", ["grid:rows=20,columns=20", "star:nodes=400"])
def test_coarsening_reaches_its_target_and_keeps_cuts_and_masses(source, matching):
    finest, stream = finest_level(load(source)), new_stream(np.random.default_rng(0))
    steps, coarsest = coarsen(finest, 40, 2, matching, stream, Deadline())
    assert 20 <= len(coarsest.mass) <= 60
    labels = coarse_labels = (np.arange(len(coarsest.mass)) % 3).astype(np.uint32)
    for step in reversed(steps):
        assert np.bincount(step.group).max() == 2
        labels = labels[step.group]
    assert leaving(finest, labels, 3).tolist() == leaving(coarsest, coarse_labels, 3).tolist()
    assert np.bincount(labels).tolist() == np.bincount(coarse_labels, coarsest.mass).tolist()


@given(graph=graphs(12, 4))
def test_no_single_swap_improves_on_kl_swap(graph):
    sizes = random_sizes(graph.nodes, 2, graph.edges)
    result = cut_graph(graph, "kl-swap", find_objective("edge-cut", parts=2), sizes=sizes)
    swapped = []
    for u, v in product(*result.partition.groups()):
        swapped.append(result.partition.labels.copy())
        swapped[-1][[u, v]] = 1, 0
    assert values(graph, swapped, "edge-cut").min() >= result.cut - 1e-12 * graph.adjacency.sum()


@given(graph=graphs(8))
def test_mincut_is_the_least_cut_of_any_sizes(graph):
    free = find_objective("edge-cut", parts=2, imbalance=1)
    assert cut_graph(graph, "mincut", free).cut == pytest.approx(
        optimum(graph, free), abs=0, rel=1e-12
    )


@pytest.mark.parametrize("seed", range(8))
def test_mincut_agrees_with_stoer_and_wagner(seed):
    network = nx.connected_watts_strogatz_graph(50, 4, 0.03, seed=seed)
    weights = np.random.default_rng(seed).integers(1, 9, len(network.edges)).tolist()
    nx.set_edge_attributes(network, dict(zip(network.edges, weights, strict=True)), "weight")
    found = cut_graph(load(network), "mincut", find_objective("edge-cut", parts=2, imbalance=1))
    assert found.cut == nx.stoer_wagner(network)[0]


@pytest.mark.parametrize(("parts", "straight"), [(2, 60), (16, 360)])
def test_multilevel_cuts_a_grid_nearly_as_well_as_straight_lines(parts, straight):
    graph = load("grid:rows=60,columns=60")
    assert (
        cut_graph(graph, "multilevel", find_objective("edge-cut", parts=parts)).cut
        <= 1.2 * straight
    )


@pytest.mark.parametrize("method", ["multilevel", "graclus"])
def test_for_modularity_the_number_of_parts_is_found(method):
    found = run_on(method, load("ring-of-cliques:cliques=13,size=8"))
    assert found.partition.sizes().tolist() == [8] * 13

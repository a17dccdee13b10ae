from collections import Counter
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from sklearn.metrics import adjusted_mutual_info_score

from workbench import InputError, cluster_graphs
from workbench.analysis.graphclust import grouping, walks
from workbench.instances.spelling import as_flags, spelling


def canonical(labels, arcs):
    """The least of all numberings."""
    return min(
        (
            tuple(labels[v] for v in order),
            tuple(sorted((order.index(u), order.index(v)) for u, v in arcs)),
        )
        for order in permutations(labels)
    )


def by_brute_force(network, kind, size, directed):
    network = network.copy() if directed else network.to_undirected().to_directed()
    network.remove_edges_from(list(nx.selfloop_edges(network)))
    label, counts = dict(network.nodes(data="atom")), Counter()
    for count in range(1, size + 1):
        for chosen in (permutations if kind == "paths" else combinations)(network, count):
            if kind == "paths":
                arcs = list(pairwise(chosen))
                counted = nx.is_path(network, chosen) and (directed or chosen[0] <= chosen[-1])
                arcs += [] if directed else [(v, u) for u, v in arcs]
            else:
                arcs = list(network.subgraph(chosen).edges)
                counted = nx.is_weakly_connected(network.subgraph(chosen))
            if counted:
                counts[canonical({v: label[v] for v in chosen}, arcs)] += 1
    return counts


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_counts_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    kind, directed, size = ["paths", "subgraphs"][seed % 2], seed % 4 > 1, rng.integers(2, 6)
    matrices = [rng.random((n, n)) < rng.uniform(0.1, 0.6) for n in rng.integers(1, 7, 2)]
    networks = [nx.DiGraph(matrix) for matrix in matrices]
    for network in networks:
        atoms = rng.choice(list("CNO")[: rng.integers(1, 4)], len(network)).tolist()
        nx.set_node_attributes(network, dict(enumerate(atoms)), "atom")
    found = cluster_graphs(
        networks, 1, substructures=kind, size=size, directed=directed, labels="atom"
    )
    shapes = [
        canonical(dict(enumerate(labels)), edges + tuple((v, u) for u, v in edges if not directed))
        for labels, edges, _ in found.substructures
    ]
    assert len(set(shapes)) == len(shapes)
    for network, row in zip(networks, found.counts.toarray(), strict=True):
        ours = Counter(dict(zip(shapes, row.tolist(), strict=True)))
        assert ours == by_brute_force(network, kind, size, directed)


def test_there_are_as_many_substructures_as_connected_graphs():
    found = cluster_graphs(nx.graph_atlas_g()[1:209], 1, size=6)
    sizes = Counter(len(shape.labels) for shape in found.substructures)
    assert sizes == {1: 1, 2: 1, 3: 2, 4: 6, 5: 21, 6: 112}
    assert len(set(map(str, found.substructures))) == 143


def molecules():
    """Chains of one element, and wheels of two."""
    for n, (shape, atoms) in product(range(20, 24), [(nx.path_graph, "C"), (nx.wheel_graph, "NO")]):
        network = nx.DiGraph(shape(n).edges)
        nx.set_node_attributes(network, {v: atoms[v % len(atoms)] for v in network}, "atom")
        yield network


@pytest.mark.parametrize("kind", ["paths", "subgraphs"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("distance", ["euclidean", "inner-product"])
@pytest.mark.parametrize("by_number", [False, True])
def test_all_sixteen_combinations(kind, directed, distance, by_number):
    choices = {"substructures": kind, "directed": directed, "distance": distance, "labels": "atom"}
    wheels = cluster_graphs(list(molecules())[1::2], 1, **choices).clusters[0]
    choices |= {"clusters": 2} if by_number else {"tightness": 1.1 * wheels.diameter}
    for svd in (None, 3):
        assert cluster_graphs(molecules(), svd=svd, **choices).labels.tolist() == [0, 1] * 4


def test_direction_tells_apart_what_is_otherwise_the_same():
    stars = [nx.DiGraph(["ab", "ac"]), nx.DiGraph(["ba", "ca"])]
    assert cluster_graphs(stars, tightness=0, directed=True).labels.tolist() == [0, 1]
    assert cluster_graphs(stars, tightness=0).labels.tolist() == [0, 0]
    assert cluster_graphs(stars, 2).labels.tolist() == [0, 0]


@pytest.mark.parametrize(("distance", "metric"), [("euclidean",) * 2, ("inner-product", "cosine")])
def test_no_two_graphs_of_a_cluster_are_farther_apart_than_the_tightness(distance, metric):
    networks = [nx.gnm_random_graph(12, 12 + seed, seed=seed) for seed in range(30)]
    points = np.sqrt(cluster_graphs(networks, 1).counts.toarray())
    tightness = np.quantile(pdist(points, metric), 0.2)
    found = cluster_graphs(networks, tightness=tightness, distance=distance)
    assert 1 < len(found.clusters) < 20
    for number, cluster in enumerate(found.clusters):
        widest = pdist(points[found.labels == number], metric).max(initial=0)
        assert widest <= tightness
        assert cluster.diameter == pytest.approx(widest, abs=1e-6)


def test_three_generators_are_told_apart():
    networks = [
        network
        for seed in range(25)
        for network in (
            nx.gnm_random_graph(50, 150, seed=seed),
            nx.watts_strogatz_graph(50, 6, 0.1, seed=seed),
            nx.barabasi_albert_graph(50, 3, seed=seed),
        )
    ]
    assert adjusted_mutual_info_score([0, 1, 2] * 25, cluster_graphs(networks, 3).labels) > 0.9


@pytest.mark.parametrize("choices", [{"clusters": 2}, {"tightness": 25}])
def test_a_table_too_large_to_fill_in_gives_the_same_clusters(monkeypatch, choices):
    monkeypatch.setattr(grouping, "DENSE_CELLS", 0)
    assert cluster_graphs(molecules(), labels="atom", **choices).labels.tolist() == [0, 1] * 4


def test_a_tight_family_does_not_take_the_fringe_of_a_loose_one():
    rng = np.random.default_rng(0)
    points = np.r_[rng.normal(0, 0.1, (150, 3)), rng.normal(2, 1, (150, 3))]
    assert (points[150:].sum(axis=1) < 3).any()  # nearer to the other centre
    labels = grouping.by_number(points, np.ones(300, dtype=int), 2, seed=0)
    assert adjusted_mutual_info_score(np.arange(300) // 150, labels) == 1


def test_a_trait_is_what_only_one_cluster_has():
    found = cluster_graphs({"a": "cycle:nodes=3", "b": "path:nodes=3"}, 2)
    shape, inside, outside = found.clusters[0].traits[0]
    assert (found.clusters[0].graphs, str(shape), inside, outside) == (["a"], "triangle", 1, 0)


def test_a_graph6_file_is_a_set(tmp_path):
    (tmp_path / "all.g6").write_text("B?\nBw\nBw\n")
    found = cluster_graphs(tmp_path, 2)
    assert [cluster.graphs for cluster in found.clusters] == [["all:1"], ["all:2", "all:3"]]


def test_a_file_in_a_folder_that_holds_no_graph_is_skipped(tmp_path):
    (tmp_path / "both.g6").write_text("Bw\nBg\n")
    (tmp_path / "settings.json").write_text('{"seed": 1}')
    assert [one.graphs for one in cluster_graphs(tmp_path, 2).clusters] == [["both:1"], ["both:2"]]


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({}, "either --clusters or --tightness"),
        ({"clusters": 2, "tightness": 1}, "either"),
        ({"clusters": 3}, "at least 3 graphs"),
        ({"tightness": float("nan")}, "tightness"),
        ({"clusters": 2, "size": 7}, "at most 6"),
        ({"clusters": 2, "labels": "atom"}, "karate: unknown vertex attribute"),
        ({"clusters": 2, "limit": 100}, "karate: more than 100 subgraphs.*--size"),
        ({"clusters": 2, "time_limit": 0}, "--time-limit"),
    ],
)
def test_refusals_say_what_to_change(choices, cause):
    with spelling(as_flags), pytest.raises(InputError, match=cause):
        cluster_graphs(["karate", "petersen"], **choices)


def test_too_many_forms_are_refused():
    with pytest.raises(InputError, match=f"{walks.MOST_FORMS:,} forms"):
        cluster_graphs(["complete:nodes=80"] * 2, 2, labels="id")

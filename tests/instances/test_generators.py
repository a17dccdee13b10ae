from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from workbench.instances.errors import InputError
from workbench.instances.generators.registry import GENERATORS, generate

from oracles import to_networkx


def mixing(graph):
    tails, heads, _ = graph.edge_list()
    planted = np.array(graph.attributes["planted"])
    return np.mean(planted[tails] != planted[heads])


@pytest.mark.parametrize("name", [name for name in GENERATORS if name != "temporal"])
def test_defaults_give_a_simple_graph_with_text_ids(name):
    graph = generate(name)
    assert (graph.title, graph.loops, graph.weighted) == (name, 0, False)
    assert list(graph.names) == [str(v) for v in range(graph.nodes)]


@pytest.mark.parametrize(
    ("spec", "peer"),
    [
        ("ring-of-cliques:cliques=4,size=3", nx.ring_of_cliques(4, 3)),
        ("ring-of-cliques:cliques=2,size=2", nx.ring_of_cliques(2, 2)),
        ("path:nodes=5", nx.path_graph(5)),
        ("cycle:nodes=5", nx.cycle_graph(5)),
        ("star:nodes=5", nx.star_graph(4)),
        ("wheel:nodes=6", nx.wheel_graph(6)),
        ("complete:nodes=5", nx.complete_graph(5)),
        ("complete-bipartite:left=2,right=5", nx.complete_bipartite_graph(2, 5)),
        ("grid: rows=3, columns=5", nx.grid_2d_graph(3, 5)),
        ("grid:rows=1,columns=3", nx.path_graph(3)),
        ("hypercube:dimension=3", nx.hypercube_graph(3)),
        ("barbell:size=4", nx.barbell_graph(4, 0)),
        ("barbell:size=4,bridge=2", nx.barbell_graph(4, 2)),
        ("tree:nodes=11,branching=3", nx.full_rary_tree(3, 11)),
        ("petersen", nx.petersen_graph()),
        ("erdos-renyi:nodes=9,p=1", nx.complete_graph(9)),
        ("planted:groups=3,size=4,p_in=1,p_out=0", nx.caveman_graph(3, 4)),
        ("planted:groups=3,size=4,p_in=0,p_out=1", nx.turan_graph(12, 3)),
    ],
)
def test_families_match_networkx(spec, peer):
    graph = generate(spec)
    assert not graph.weighted
    assert nx.is_isomorphic(to_networkx(graph), peer)


@pytest.mark.parametrize("name", ["planted", "erdos-renyi", "lfr"])
def test_the_seed_decides(name):
    prints = [generate(spec).fingerprint for spec in (name, f"{name}:seed=0", f"{name}:seed=1")]
    assert prints[0] == prints[1] != prints[2]


def test_each_pair_has_its_probability():
    spec = "planted:groups=2,size=4,p_in=0.7,p_out=0.2,seed={}"
    seen = Counter(e for seed in range(400) for e in to_networkx(generate(spec.format(seed))).edges)
    for u, v in combinations(range(8), 2):
        assert seen[u, v] / 400 == pytest.approx(0.7 if u // 4 == v // 4 else 0.2, abs=0.08)


def test_large_sparse_graphs_have_what_was_asked():
    graph = generate("planted:groups=1000,size=100,degree=6,mixing=0.3")
    assert graph.edges == pytest.approx(300_000, rel=0.01)
    assert mixing(graph) == pytest.approx(0.3, abs=0.005)
    graph = generate("erdos-renyi:nodes=4e5,edges=100000")
    assert (graph.edges, graph.loops) == (100_000, 0)


@pytest.mark.parametrize(
    ("nodes", "degree", "asked"), list(product([50, 128, 3000], [3, 8, 20], [0, 0.1, 0.4, 0.8]))
)
def test_lfr_reaches_its_degree_and_mixing(nodes, degree, asked):
    for seed in range(3):
        graph = generate(f"lfr:nodes={nodes},degree={degree},mixing={asked},seed={seed}")
        assert (graph.nodes, graph.loops, graph.weighted) == (nodes, 0, False)
        assert 2 * graph.edges / nodes == pytest.approx(degree, rel=0.04)
        assert mixing(graph) == pytest.approx(asked, abs=0.02)


def test_lfr_follows_its_power_laws_and_mixes_each_vertex():
    graph = generate("lfr:nodes=40000,degree=20,max_degree=50,min_size=20,max_size=100,mixing=0.3")
    degrees, planted = np.diff(graph.adjacency.indptr), np.array(graph.attributes["planted"])
    sizes = np.bincount(planted)
    assert (degrees.max(), sizes.min(), sizes.max()) == (50, 20, 100)
    # With exponent 2 the count from a to b goes as 1/a − 1/b, and with exponent 1 as log(b/a).
    low, high = np.histogram(degrees, [11.5, 23.5, 47.5])[0]
    assert low / high == pytest.approx((1 / 11.5 - 1 / 23.5) / (1 / 23.5 - 1 / 47.5), rel=0.05)
    assert np.mean(sizes < 45) == pytest.approx(0.5, abs=0.06)
    pairs = graph.adjacency.tocoo()
    outside = np.bincount(pairs.row, planted[pairs.row] != planted[pairs.col])
    assert np.quantile(np.abs(outside - 0.3 * degrees), 0.95) < 1


def test_lfr_warns_when_the_sizes_leave_no_room(caplog):
    graph = generate("lfr:nodes=60,degree=10,max_degree=50,min_size=5,max_size=55,size_exponent=10")
    assert f"mean degree {2 * graph.edges / 60:.2f}" in caplog.text


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("ring-of-clique", "did you mean 'ring-of-cliques'"),
        ("ring-of-cliques:clique=4", "did you mean 'cliques'"),
        ("path:10", "expected key=value.*nodes"),
        ("path:nodes=2.5", "nodes must be a whole number"),
        ("path:nodes=3,nodes=4", "given twice"),
        ("cycle:nodes=2", "nodes must be at least 3"),
        ("grid:rows=1,columns=1", "no edges"),
        ("lfr:mixing=nan", "finite number"),
        ("lfr:mixing=2", "mixing must be at most 1"),
        ("lfr:seed=-1", "seed must be at least 0"),
        ("lfr:nodes=100,min_size=40,max_size=45", "do not divide"),
        ("lfr:max_degree=30,max_size=10", "max_size of at least 25"),
        ("planted:size=4,degree=10", "lower degree or raise size"),
        ("planted:p_in=0.5", "both p_in and p_out"),
        ("erdos-renyi:p=0.1,edges=3", "not both"),
        ("complete:nodes=1e6", "too large"),
        ("erdos-renyi:nodes=1e6,p=0.5", "too large"),
        ("planted:groups=1e300", "too large"),
        ("lfr:nodes=1e12", "too large"),
        ("hypercube:dimension=1e9", "at most 22"),
    ],
)
def test_bad_specs_are_refused(spec, message):
    with pytest.raises(InputError, match=message):
        generate(spec)

from fractions import Fraction
from itertools import combinations, pairwise

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench import InputError
from workbench.analysis import betweenness, cliques, connectivity, cores

from oracles import graphs, to_networkx


def without_loops(graph):
    network = to_networkx(graph)
    network.remove_edges_from(list(nx.selfloop_edges(network)))
    return network


def subsets(items):
    return [set(c) for count in range(len(items) + 1) for c in combinations(items, count)]


@given(graphs(8))
def test_a_core_number_is_the_best_least_degree_of_a_subgraph(graph):
    network, found = without_loops(graph), cores(graph)
    least = [(s, min(len(s & set(network[v])) for v in s)) for s in subsets(network)[1:]]
    assert found.core_number == {v: max(k for s, k in least if v in s) for v in network}
    assert found.density == pytest.approx(nx.density(network))
    for k, nodes, edges, density in found.cores:
        core = nx.k_core(network, k)
        assert (nodes, edges, density) == (len(core), core.size(), pytest.approx(nx.density(core)))


@given(graphs(8), st.integers(1, 4))
def test_cliques_agree_with_brute_force(graph, least):
    network = without_loops(graph)
    every = [s for s in subsets(network) if all(v in network[u] for u, v in combinations(s, 2))]
    maximal = [sorted(s) for s in every if len(s) >= least and not any(s < t for t in every)]
    found = cliques(graph, min_size=least)
    assert sorted(found) == sorted(maximal)
    assert found.complete


@pytest.mark.parametrize(
    ("limits", "count", "cause"),
    [({"limit": 81}, 81, None), ({"limit": 80}, 80, "limit"), ({"time_limit": 0}, 0, "time_limit")],
)
def test_a_listing_says_whether_it_was_cut_short(limits, count, cause):
    found = cliques(nx.complete_multipartite_graph(3, 3, 3, 3), **limits)
    assert (len(list(found)), found.stopped_by, found.complete) == (count, cause, cause is None)


@given(graphs(14))
def test_betweenness_agrees_with_networkx(graph):
    network, found = without_loops(graph), betweenness(graph)
    assert found.vertices == pytest.approx(nx.betweenness_centrality(network, normalized=False))
    assert found.edges == pytest.approx(nx.edge_betweenness_centrality(network, normalized=False))


def test_unfinished_betweenness_is_refused():
    with pytest.raises(InputError, match="time_limit"):
        betweenness("karate", time_limit=0)


def parted(network, s, t, vertices=(), edges=()):
    return not nx.has_path(nx.restricted_view(network, vertices, edges), s, t)


@given(graphs(8), st.randoms(use_true_random=False))
def test_paths_and_cuts_prove_each_other_and_agree_with_brute_force(graph, rng):
    network, (s, t) = without_loops(graph), rng.sample(range(graph.nodes), 2)
    pair, direct = connectivity(graph, s, t), [(s, t)] * network.has_edge(s, t)
    for path in pair.vertex_paths + pair.edge_paths:
        assert (path[0], path[-1]) == (s, t) and nx.is_simple_path(network, path)
    inner = [v for path in pair.vertex_paths for v in path[1:-1] or ["direct"]]
    used = [frozenset(edge) for path in pair.edge_paths for edge in pairwise(path)]
    assert len(set(inner)) == len(inner) and len(set(used)) == len(used)

    assert pair.adjacent == bool(direct)
    assert parted(network, s, t, pair.vertex_cut, direct)
    assert parted(network, s, t, edges=pair.edge_cut) and parted(network, s, t, edges=pair.flow_cut)
    assert pair.vertex_connectivity == len(pair.vertex_paths) == len(pair.vertex_cut + direct)
    assert pair.edge_connectivity == len(pair.edge_paths) == len(pair.edge_cut)

    def weight(edges):
        return sum(Fraction(network.edges[edge]["weight"]) for edge in edges)

    others = subsets(set(network) - {s, t})
    cuts = [list(nx.edge_boundary(network, side | {s})) for side in others]
    assert len(pair.vertex_cut) == min(len(c) for c in others if parted(network, s, t, c, direct))
    assert len(pair.edge_cut) == min(map(len, cuts))
    assert pair.max_flow == float(weight(pair.flow_cut))
    assert pair.max_flow == pytest.approx(float(min(map(weight, cuts))), rel=1e-14, abs=0)


@pytest.mark.parametrize(("ends", "cause"), [((0, 34), "unknown vertex 34"), ((3, "3"), "twice")])
def test_connectivity_needs_two_vertices(ends, cause):
    with pytest.raises(InputError, match=cause):
        connectivity("karate", *ends)

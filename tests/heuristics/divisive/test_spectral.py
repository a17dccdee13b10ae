import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from workbench.heuristics.divisive.machinery import eigenvector
from workbench.heuristics.divisive.machinery.eigenvector import Eigensolver
from workbench.heuristics.divisive.machinery.group import group_of
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline

from oracles import from_networkx, graphs, resolutions, to_igraph
from running import run_on

SYMMETRIC = {
    "ring": nx.cycle_graph(60),
    "cliques": nx.ring_of_cliques(12, 5),
    "cube": nx.hypercube_graph(6),
    "tree": nx.balanced_tree(3, 4),
    "star": nx.star_graph(70),
    "complete": nx.complete_graph(50),
}


@given(graphs(120, least=3), resolutions)
def test_the_vector_belongs_to_the_most_positive_eigenvalue(graph, resolution):
    members = np.flatnonzero(np.arange(graph.nodes) % 5 != 1)
    degree = graph.rows.degree
    whole = graph.standard_matrix().toarray() - resolution * np.outer(degree, degree) / degree.sum()
    matrix = whole[np.ix_(members, members)]
    matrix -= np.diag(matrix.sum(axis=1))
    vector = Eigensolver().leading_eigenvector(
        group_of(Modularity.of(graph, resolution), members), Deadline()
    )
    value, tolerance = np.linalg.eigvalsh(matrix)[-1], 1e-9 * degree.max()
    assert matrix @ vector == pytest.approx(value * vector, abs=tolerance)
    assert value < tolerance or np.linalg.norm(vector) == pytest.approx(1)


@pytest.mark.parametrize("name", SYMMETRIC)
def test_lanczos_and_lapack_choose_the_same_vector_of_a_repeated_eigenvalue(name, monkeypatch):
    graph = from_networkx(SYMMETRIC[name])
    group = group_of(Modularity.of(graph, 1.0), np.arange(graph.nodes))
    by_lanczos = Eigensolver().leading_eigenvector(group, Deadline())
    monkeypatch.setattr(eigenvector, "LARGEST_DENSE", graph.nodes)
    by_lapack = Eigensolver().leading_eigenvector(group, Deadline())
    assert by_lanczos * np.sign(by_lanczos @ by_lapack) == pytest.approx(by_lapack, abs=1e-9)


def test_a_zero_entry_joins_the_first_vertex_on_a_tie():
    result = run_on("spectral", from_networkx(nx.path_graph(5)))
    assert result.communities == [[0, 1, 2], [3, 4]]


def test_too_few_steps_to_converge_still_give_splits():
    result = run_on("spectral", from_networkx(nx.path_graph(500)), options={"max_steps": 8})
    assert (result.status, result.q > 0.5) == ("done", True)


def test_the_partition_is_that_of_igraph():
    graph = from_networkx(nx.les_miserables_graph())
    theirs = to_igraph(graph).community_leading_eigenvector().membership
    assert run_on("spectral", graph).partition == Partition(theirs)


def test_a_basis_too_large_to_keep_is_made_again(monkeypatch):
    group = group_of(Modularity.of(from_networkx(nx.path_graph(100)), 1.0), np.arange(100))
    kept = Eigensolver().leading_eigenvector(group, Deadline())
    monkeypatch.setattr(eigenvector, "BASIS_ENTRIES", 500)
    assert Eigensolver().leading_eigenvector(group, Deadline()) == pytest.approx(kept, abs=1e-13)


@pytest.mark.parametrize("name", SYMMETRIC)
def test_the_power_method_finds_the_same_vector_as_lanczos(name):
    """On the cube, the tree and the star the eigenvalue of largest size is negative."""
    graph = from_networkx(SYMMETRIC[name])
    group = group_of(Modularity.of(graph, 1.0), np.arange(graph.nodes))
    by_lanczos = Eigensolver("lanczos").leading_eigenvector(group, Deadline())
    by_powers = Eigensolver("power").leading_eigenvector(group, Deadline())
    assert by_powers * np.sign(by_powers @ by_lanczos) == pytest.approx(by_lanczos, abs=1e-9)


@pytest.mark.parametrize(("name", "published"), [("spectral", 0.393), ("spectral-kl", 0.419)])
def test_the_power_method_gives_newmans_figures_for_karate(name, published):
    graph = from_networkx(nx.karate_club_graph())
    assert round(run_on(name, graph, options={"eigensolver": "power"}).q, 3) == published

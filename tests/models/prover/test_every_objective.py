"""The prover, its lists and its certificates under every objective, against enumeration."""

import numpy as np
import pytest

import workbench as wb
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.prove import prove
from workbench.models.prover.search.reductions import repelled_pairs

from objective_oracle import NAMES, random_instance, values_of
from prover_checks import check_against_enumeration, labelings_of, unchanged, use_packings


@pytest.mark.parametrize("name", NAMES)
def test_agrees_with_enumeration(name):
    for seed in range(NAMES.index(name), 100, 5):
        check_against_enumeration(name, seed, most=7)


@pytest.mark.parametrize("seed", [31, 43])
def test_bonds_of_the_trivial_bound_lose_no_step_to_rounding(seed):
    check_against_enumeration("cluster-editing", seed, most=9)


@pytest.mark.parametrize("name", NAMES[1:])
def test_a_component_that_is_too_large_for_a_matrix_gets_a_valid_bound(name, monkeypatch):
    use_packings(monkeypatch, 1)
    monkeypatch.setattr(DenseProblem, "of", None)
    for seed in range(20):
        graph, asked = random_instance(name, seed, 7)
        found = prove(asked.on(graph), Deadline(), Partition(range(graph.nodes)), improve=unchanged)
        assert found.bound >= asked.merit(values_of(graph, asked, labelings_of(graph.nodes))).max()


def test_a_pair_repels_only_if_it_outweighs_the_loss_and_no_cap_is_set():
    triangle = Graph.from_edges(3, [0, 1, 0], [1, 2, 2], [2, 7, -5])
    objective, everyone = find_objective("clique-partitioning").on(triangle), np.arange(3)
    problem = DenseProblem.of(objective, everyone)
    # Vertex 0 gains 5 − 2 by leaving the other two. Vertex 2 would lose.
    assert np.argwhere(repelled_pairs(problem, loss=2.9)).tolist() == [[0, 2]]
    assert not repelled_pairs(problem, loss=3).any()
    assert not repelled_pairs(DenseProblem.of(objective, everyone, parts=2)).any()


@pytest.mark.parametrize("huge", [1e4, 1e15, 1e100])
@pytest.mark.parametrize("unit", [1, 1e-30])
def test_pairs_forbidden_by_a_huge_weight(huge, unit, tmp_path):
    rng, (tails, heads) = np.random.default_rng(0), np.triu_indices(8, 1)
    weights = unit * np.where(rng.random(28) < 0.3, -huge, rng.integers(1, 20, 28))
    graph, name = Graph.from_edges(8, tails, heads, weights), "clique-partitioning"
    values = np.sort(values_of(graph, find_objective(name), labelings_of(8)))[::-1] / unit
    best = wb.solve(graph, objective=name, certificate=tmp_path / "proof")
    assert best.status == "optimal" and best.details["tolerance"] < 1e-5 * unit
    assert best.value / unit == pytest.approx(values[0])
    assert wb.verify(graph, tmp_path / "proof").optimal
    listed = wb.solve(graph, objective=name, within=20.5 * unit)
    assert len(listed.optima) == (values > values[0] - 20.5).sum() > 1
    whole = wb.solve(graph, objective=name, max_communities=1)
    assert whole.bound >= whole.value == pytest.approx(weights.sum())


def test_the_components_of_a_two_mode_graph_are_listed_one_by_one(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.all_optima.MOST_VERTICES", 3)
    stars = Graph.from_edges(12, np.repeat([0, 3, 6, 9], 2), [1, 2, 4, 5, 7, 8, 10, 11])
    graph = Graph(stars.adjacency, stars.names, sides=np.arange(12) % 3 > 0)
    listed = wb.solve(graph, objective="bipartite", all_optima=True)
    assert listed.optima == (Partition(np.arange(12) // 3),) and listed.details["optima_complete"]

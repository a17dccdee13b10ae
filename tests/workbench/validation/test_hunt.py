import json
import math

import networkx as nx
import numpy as np
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.instances.objectives.catalog import MODULARITY
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call
from workbench.instances.runtime.clock import Deadline
from workbench.methods.method import resolve_method
from workbench.validation.counterexamples import hunt
from workbench.validation.counterexamples.hunt import anneal
from workbench.validation.counterexamples.referee import Referee, optimal_labels
from workbench.validation.counterexamples.shrinking import shrinking


def together(graph):
    return [set(graph)]


@pytest.fixture
def one_cooling(monkeypatch):
    """A search of a fixed length, so that no outcome depends on the machine's speed."""

    def searches(referee, nodes, tries, seed, deadline):
        return [Call(anneal, referee, (nodes, tries, [seed], math.inf))]

    monkeypatch.setattr(hunt, "_searches", searches)


def test_finds_the_most_modular_graph_and_shrinks_it_to_a_path(one_cooling):
    found = wb.hunt(together, 6, time_limit=600, jobs=0)
    assert found.worst.gap == pytest.approx(5 / 14)  # two triangles and an edge
    assert found.smallest.gap == pytest.approx(1 / 6)
    assert (found.smallest.graph.nodes, found.smallest.graph.edges) == (4, 3)
    assert (found.smallest.failed, found.smallest.tries) == (20, 20)


def test_annealing_reaches_the_worst_gap_of_the_census():
    referee = Referee(resolve_method("cnm"), None, MODULARITY, None)
    hunted = anneal(referee, 6, 1, [0], math.inf).worst[0]
    assert hunted.gap >= wb.census("cnm", 6, jobs=0).sizes[-1].worst_gap - 1e-12 > 0


def test_against_a_rival_writes_a_graph_on_which_it_wins(one_cooling, capsys, tmp_path):
    line = "hunt cnm --against cnm+kl --nodes 6 --time-limit 600 --jobs 0 --json --out"
    with pytest.raises(SystemExit):
        main([*line.split(), str(tmp_path)])
    for stem, case in json.loads(capsys.readouterr().out).items():
        if stem in ("worst", "smallest"):
            loser, winner = (wb.run(name, tmp_path / f"{stem}.gml") for name in ("cnm", "cnm+kl"))
            assert winner.q - loser.q == pytest.approx(case["gap"]) and case["gap"] > 0
            assert (tmp_path / f"{stem}.png").read_bytes().startswith(b"\x89PNG")


def test_a_method_never_loses_to_itself():
    found = wb.hunt("cnm", 7, against="cnm", time_limit=0.2, jobs=0)
    assert (found.status, found.worst, found.smallest) == ("done", None, None)


def test_an_error_is_a_finding_and_the_hunt_goes_on(one_cooling):
    def fragile(graph):
        return [] if nx.is_tree(graph) else [set(graph)]

    found = wb.hunt(fragile, 5, time_limit=600, jobs=0)
    assert found.worst.graph.edges >= 5
    assert "missing" in found.faults[0].reason


def test_shrinking_leaves_only_what_matters():
    def has_heavy_cycle(matrix, _):
        cycles = nx.cycle_basis(nx.from_numpy_array(matrix))
        return matrix if cycles and matrix.max() > 1 else None

    start = 7 * nx.to_numpy_array(nx.petersen_graph())
    *_, last = shrinking(start, has_heavy_cycle, np.random.default_rng(0))
    assert sorted(last[np.triu_indices(len(last), 1)]) == [1, 1, 2]


@pytest.mark.parametrize("cliques", [5, 6])
def test_the_optimum_on_both_sides_of_the_switch_to_the_prover(cliques):
    network = nx.ring_of_cliques(cliques, 3)
    labels = optimal_labels(Problem(wb.load(network)), Deadline())
    assert wb.modularity(network, labels) == pytest.approx(3 / 4 - 1 / cliques)

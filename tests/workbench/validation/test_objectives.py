"""The census, the hunt, the test kit and the explanations under the other objectives."""

import networkx as nx
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.instances.objectives.catalog import find_objective
from workbench.testing import CheckFailed, check_heuristic
from workbench.validation.counterexamples.awkward import FAMILIES, fitting

from objective_oracle import NAMES


def together(graph):
    return [set(graph)]


def test_one_community_is_the_best_editing_of_few_graphs(tmp_path, capsys):
    found = wb.census(together, 4, objective="cluster-editing", jobs=0)
    # On 4 vertices it is optimal for K4, K4 less an edge and C4. The path needs 3 edits, not 1.
    assert [size.solved for size in found.sizes] == [1, 2, 3]
    worst = found.worst[0]
    assert (worst.value, worst.better_value, worst.gap, worst.q) == (3, 1, 2, None)
    assert "<th" in found._repr_html_() and ">worst gap<" in found._repr_html_()

    (tmp_path / "mine.py").write_text("def together(graph): return [set(graph)]")
    line = f"census {tmp_path}/mine.py:together --nodes 4 --objective cluster-editing --jobs 0"
    with pytest.raises(SystemExit, match="0"):
        main([*line.split(), "--out", str(tmp_path)])
    assert "edits = 3" in capsys.readouterr().out
    assert "edits = 1" in (tmp_path / "census.html").read_text()


def test_the_hunt_finds_the_worst_tree_under_potts():
    found = wb.hunt(together, 4, objective="potts", resolution=0.9, time_limit=1, jobs=0)
    # A tree in one community has 3 − 6·0.9, and the path in two halves has 2·(1 − 0.9).
    assert found.worst.gap == pytest.approx(2.6)
    assert found.objective == "potts" and "gap 2.6" in found._repr_html_()


@pytest.mark.parametrize("search", [wb.census, wb.hunt])
def test_what_plain_graphs_cannot_test_is_refused(search):
    for name in ("directed", "bipartite", "frustration"):
        with pytest.raises(wb.InputError, match="directed, signed or two-mode"):
            search(together, objective=name)
    with pytest.raises(wb.InputError, match="only for modularity"):
        search("spectral", objective="potts")


@pytest.mark.parametrize("name", NAMES)
def test_the_kit_has_graphs_of_each_kind_that_an_objective_takes(name):
    objective = find_objective(name)
    graphs = [one.graph for family in FAMILIES.values() for one in fitting(family(), objective)]
    for graph in graphs:
        objective.check_graph(graph)
    assert len(graphs) > 50
    assert any(graph.directed for graph in graphs) == objective.arcs
    assert any(graph.signed for graph in graphs) == objective.negative
    assert bool(fitting(FAMILIES["negative-weights"](), objective)) == objective.negative


@pytest.mark.parametrize(
    ("name", "method", "check", "line"),
    [
        ("directed", lambda g: nx.connected_components(g), "arcs", "nx.DiGraph()"),
        ("frustration", lambda g: together(g), "gap", "[(0, 1, -1.0)]"),
        ("bipartite", lambda g: nx.bipartite.sets(g), "components", "{'bipartite': 1}"),
    ],
)
def test_the_kit_finds_a_fault_that_needs_arcs_signs_or_sides(name, method, check, line):
    with pytest.raises(CheckFailed) as caught:
        gap = 0 if check == "gap" else None
        check_heuristic(method, objective=name, max_gap=gap, skip="weights")
    found = caught.value.findings[0]
    assert found.check == check and line in str(found) and found.graph.edges <= 2


@pytest.mark.parametrize("name", ["directed", "signed"])
def test_explain_and_landscape_say_that_they_are_for_modularity(name):
    network = nx.DiGraph([(0, 1), (1, 2)]) if name == "directed" else nx.path_graph(3)
    network.edges[0, 1]["weight"] = 1 if name == "directed" else -1
    for graph in (network, wb.load(network, objective=name)):
        with pytest.raises(wb.InputError, match="explain works only with modularity"):
            wb.explain(graph, [0, 0, 1])
        with pytest.raises(wb.InputError, match="landscape works only with modularity"):
            wb.landscape(graph)

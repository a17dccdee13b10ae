"""Faults planted in a pair model. Each smallest graph is worked by hand."""

import io
import json
import shlex
from functools import partial
from itertools import combinations, pairwise

import networkx as nx
import pyomo.environ as pyo
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.options.counterexamples import CensusOptions
from workbench.testing import CheckFailed, check_formulation
from workbench.validation.counterexamples import formulations
from workbench.validation.counterexamples.awkward import Sample
from workbench.validation.counterexamples.formulations import GROUPS, RESOLUTIONS, try_formulation


def pairs(graph, fault=None):
    return at_resolution(graph, 1.0, fault)


def ignoring(graph, resolution, fault=None):
    return at_resolution(graph, 1.0, fault)


def refusing(graph, resolution):
    assert resolution == 1
    return pairs(graph)


def at_resolution(graph, resolution, fault=None):
    names, a = list(graph), nx.to_numpy_array(graph)
    n = len(a)
    a[range(n), range(n)] *= 1 if fault == "loops" else 2
    b = (a - resolution * a.sum(0)[:, None] * a.sum(0) / a.sum()) / a.sum()
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(list(combinations(range(n), 2)), domain=pyo.Binary)
    rows = model.rows = pyo.ConstraintList()
    for i, j, k in combinations(range(n), 3):
        rows.add(x[i, j] + x[j, k] - x[i, k] <= 1)
        rows.add(x[i, j] - x[j, k] + x[i, k] <= 1)
        if fault != "triangle":
            rows.add(-x[i, j] + x[j, k] + x[i, k] <= 1)
        if fault in ("cap", "declared"):
            rows.add(x[i, j] + x[j, k] + x[i, k] >= 1)
    if fault == "declared":
        model.cap = 2
    for i, j in x if fault == "inequality" else ():
        rows.add(x[i, j] <= a[i, j])
    if fault == "induced path":
        short = nx.path_graph(5)
        for found in nx.isomorphism.GraphMatcher(nx.Graph(a), short).subgraph_isomorphisms_iter():
            along = pairwise(sorted(found, key=found.get))
            rows.add(sum(x[min(edge), max(edge)] for edge in along) <= 3)
    for v in range(n) if fault == "no singletons" else ():
        rows.add(sum(x[pair] for pair in x if v in pair) >= 1)
    constant = 0 if fault == "constant" else b.trace()
    total = constant + sum(2 * b[pair] * x[pair] for pair in x)
    model.q = pyo.Objective(expr=total, sense=pyo.maximize)

    def read():
        together = nx.empty_graph(names)
        together.add_edges_from((names[i], names[j]) for i, j in x if (x[i, j].value or 0) > 0.5)
        return nx.connected_components(together)

    return model, read


def failure(fault, model=pairs, **keywords):
    with pytest.raises(CheckFailed) as caught:
        check_formulation(model, options={"fault": fault}, **keywords)
    return caught.value


def all_but(*checks):
    return set(GROUPS) - set(checks)


@pytest.mark.parametrize(("fault", "family"), [(None, "loops"), ("declared", "many-communities")])
def test_a_right_model_passes(fault, family):
    check_formulation(
        pairs, options={"fault": fault}, nodes=3, skip=all_but("plain-graphs", family)
    )


@pytest.mark.parametrize(
    ("fault", "check", "verdict", "edges"),
    [
        ("constant", "plain-graphs", "wrong_objective", "01"),
        ("triangle", "plain-graphs", "wrong_objective", "02 12"),  # the row of the last vertex
        ("inequality", "plain-graphs", "cuts_off_optimum", "01 12"),  # a path is one community
        ("cap", "many-communities", "cuts_off_optimum", "01 23 45"),
    ],
)
def test_a_planted_fault_gets_its_verdict_and_a_smallest_graph(fault, check, verdict, edges):
    caught = failure(fault, nodes=3, skip=all_but("plain-graphs", "many-communities"))
    (found,) = caught.findings
    assert (found.check, found.verdict) == (check, verdict)
    exec("\n".join(map(str.strip, str(caught).splitlines()[-3:])), pasted := {"nx": nx})
    assert nx.is_isomorphic(pasted["G"], nx.Graph(list(map(tuple, edges.split()))))
    assert wb.solve(pasted["G"], partial(pairs, fault=fault)).details["verdict"] == verdict


def test_a_fault_that_needs_a_loop_is_shrunk_to_two_vertices():
    # With one loop or none, both vertices belong together, and then Q is 0 however loops count.
    (found,) = failure("loops", nodes=2, skip=all_but("loops")).findings
    assert (found.check, found.graph.nodes, found.graph.loops) == ("loops", 2, 2)


@pytest.fixture
def no_awkward_graphs(monkeypatch):
    monkeypatch.setattr(formulations, "AWKWARD", {})


@pytest.fixture
def path_of_five(tmp_path):
    """A file of graphs for a census, which spares it the other 20 of that size."""
    nx.write_graph6(nx.path_graph(5), path := tmp_path / "path.g6", header=False)
    return path


@pytest.mark.parametrize(
    ("fault", "check", "resolution", "nodes"),
    [("induced path", "low-resolution", 0.1, 5), ("no singletons", "high-resolution", 3, 2)],
)
def test_a_cut_that_holds_at_resolution_1_is_found_at_another(fault, check, resolution, nodes):
    skip = all_but("low-resolution", "high-resolution")
    caught = failure(fault, at_resolution, nodes=nodes, skip=skip)
    (found,) = caught.findings
    assert (found.check, found.verdict, found.resolution) == (check, "cuts_off_optimum", resolution)
    assert nx.is_isomorphic(nx.Graph(found.graph.adjacency), nx.path_graph(nodes))
    _, _, heading, call, *graph = map(str.strip, str(caught).splitlines())
    assert f"at resolution {resolution}:" in heading
    exec("\n".join(graph), pasted := {"nx": nx, "workbench": wb, "at_resolution": at_resolution})
    again = eval(call.removesuffix(" repeats it, with"), pasted)
    assert again.details["verdict_reason"] == found.problem


@pytest.mark.parametrize("model", [pairs, ignoring, refusing, at_resolution])
def test_a_model_is_not_blamed_for_a_resolution_that_it_does_not_know(model, no_awkward_graphs):
    asked, skip = CensusOptions(nodes=2, jobs=0), {"plain-graphs", "large-communities"}
    found, knows = try_formulation(model, None, asked, skipped=skip), model is at_resolution
    assert (found.verdict, found.ignores_resolution) == ("agrees", not knows)
    assert [group.graphs for group in found.groups] == ([*RESOLUTIONS] if knows else ["heavy-edge"])


@pytest.mark.parametrize("check", ["heavy-edge", "large-communities"])
def test_such_a_models_invalid_cut_is_found_at_its_own_resolution(
    check, path_of_five, monkeypatch, no_awkward_graphs
):
    monkeypatch.setattr(Sample, "shrunk", lambda *_: [])  # which takes most of the time
    asked, skip = (
        CensusOptions(graphs=path_of_five, jobs=0),
        all_but(*RESOLUTIONS, "weights", check),
    )
    (found,) = try_formulation(ignoring, {"fault": "induced path"}, asked, skipped=skip).findings
    assert (found.check, found.verdict, found.resolution) == (check, "cuts_off_optimum", 1)


@pytest.mark.parametrize(("fault", "resolution"), [("induced path", 0.1), ("loops", 1)])
def test_the_printed_command_repeats_the_failure(
    fault, resolution, path_of_five, capsys, monkeypatch
):
    families = {"loops": formulations.AWKWARD["loops"]} if fault == "loops" else {}
    monkeypatch.setattr(formulations, "AWKWARD", families)
    words = f"--formulation --jobs 0 --tries 1 --max-size 5 --graphs {path_of_five}".split()
    with pytest.raises(SystemExit, match="1"):
        main(["census", f"{__file__}:at_resolution", *words, "--set", f"fault={fault}"])
    printed = capsys.readouterr().out
    _, _, graph, pipe, program, *command = shlex.split(printed.splitlines()[-1])
    assert (pipe, program) == ("|", "workbench") and "--max-size" in command
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(graph.encode())))
    with pytest.raises(SystemExit, match="1"):
        main([*command, "--json"])
    again = json.loads(capsys.readouterr().out)
    assert f"{again['verdict']} at resolution {resolution}: {again['verdict_reason']}" in printed


def test_the_printed_command_keeps_a_resolution_of_zero(capsys):
    words = ["--formulation", "--jobs", "0", "--nodes", "3", "--resolution", "0"]
    with pytest.raises(SystemExit, match="1"):
        main(["census", f"{__file__}:ignoring", *words])
    assert "--resolution 0" in capsys.readouterr().out.splitlines()[-1]


def test_a_model_that_is_never_solved_does_not_pass():
    caught = failure(None, run_limit=0, skip=all_but("many-communities"))
    assert [found.verdict for found in caught.findings] == ["unchecked"]


def test_the_command_survives_a_crash_and_writes_the_graph(tmp_path, capsys):
    (tmp_path / "mine.py").write_text(
        "import os, workbench as wb\n"
        "def build(g):\n"
        "    return os._exit(3) if len(g.edges) == 3 else wb.pyomo_model(g, 'pairs')\n"
    )
    words = ["census", f"{tmp_path}/mine.py:build", "--formulation", "--jobs", "1", "--json"]
    with pytest.raises(SystemExit, match="1"):
        main([*words, "--out", str(tmp_path)])
    found = json.loads(capsys.readouterr().out)
    assert [(group["tries"], group["agrees"]) for group in found["groups"]] == [(1, 1), (4, 3)]
    assert found["verdict"] == "no_answer" and "code 3" in found["findings"][0]["problem"]
    assert wb.load(tmp_path / "smallest.gml").edges == 3


def test_only_a_users_model_is_taken():
    with pytest.raises(wb.InputError, match="built in"):
        check_formulation("xtp")

import random
import sys
from dataclasses import replace
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pytest

import workbench as wb
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.problem import Problem
from workbench.methods.exact.pyomo_models import users_model_of
from workbench.methods.method import resolve_exact, resolve_method
from workbench.options.studies import Execution

from running import run_on
from studies import TRIANGLES, conduct, runs_of

# Two triangles whose names are numbers, but not their positions.
SHUFFLED = Graph.from_edges([5, 0, 3, 1, 4, 2], *TRIANGLES.edge_list())


def test_a_function_gets_names_weights_and_the_keywords_that_it_declares():
    graph = Graph.from_edges(["x", (1, 2), 7], [0, 1], [1, 1], [2.5, 4])
    calls = []

    def mine(network, seed="unset", *, resolution, depth=0):
        calls.append((seed, resolution, depth))
        assert list(network) == ["x", (1, 2), 7]
        assert list(network.edges(data="weight")) == [("x", (1, 2), 2.5), ((1, 2), (1, 2), 4)]
        yield from nx.connected_components(network)
        network.clear()

    assert run_on(mine, graph, resolution=0.25).q == 0.75
    run_on(mine, graph, seed=3, options={"depth": 2})
    run_on(partial(mine, resolution=9), graph)
    assert calls == [("unset", 0.25, 0), (3, 1.0, 2), ("unset", 9, 0)]


@pytest.mark.parametrize("annotation", [igraph.Graph, "igraph.Graph", "ig.Graph"])
@pytest.mark.parametrize(
    "shape",
    [
        lambda tree: tree,
        lambda tree: tree.as_clustering(),
        lambda tree: tree.as_clustering().membership,
        lambda tree: list(tree.as_clustering()),
        lambda tree: dict(enumerate(tree.as_clustering().membership)),
        lambda tree: dict(enumerate(tree.as_clustering())),
        lambda tree: [
            tree.as_clustering().graph.vs[group]["name"] for group in tree.as_clustering()
        ],
    ],
)
def test_an_igraph_function_answers_in_igraphs_own_numbers(annotation, shape):
    def mine(network: annotation):
        return shape(network.community_fastgreedy(weights="weight"))

    assert run_on(mine, SHUFFLED).communities == [[5, 0, 3], [1, 4, 2]]


@pytest.mark.parametrize("annotation", [wb.Graph, "wb.Graph", "Graph"])
def test_our_graph_comes_without_the_planted_answer(annotation):
    def mine(graph: annotation):
        assert isinstance(graph, Graph) and not graph.attributes
        return wb.run("cnm", graph)

    assert run_on(mine, wb.load("ring-of-cliques:cliques=4,size=3")).q == 0.5


def test_no_kind_of_function_sees_the_planted_answer_in_any_restart():
    graph, seen = wb.load("ring-of-cliques:cliques=3,size=3"), []
    graph = replace(graph, attributes={**graph.attributes, "colour": ["red"] * graph.nodes})

    def heuristic(network):
        seen.append(set(network.nodes[graph.names[0]]))
        return [set(network)]

    def model(network):
        heuristic(network)
        return wb.pyomo_model(network, "pairs")

    run_on(replace(resolve_method(heuristic), equal_time=0.01), graph)
    wb.solve(graph, model)
    users_model_of(Problem(graph), resolve_exact(model), None)
    assert len(seen) >= 3 and all(keys == {"colour"} for keys in seen)


def test_the_global_generators_are_seeded_and_put_back():
    def mine(network):
        return [random.randrange(3) + np.random.randint(3) for _ in network]  # noqa: NPY002

    before = random.getstate()
    found = [run_on(mine, wb.load("karate"), seed=seed).partition for seed in (1, 2, 1)]
    assert found[0] == found[2] != found[1] and random.getstate() == before


def test_a_function_in_a_file(tmp_path, capsys):
    (tmp_path / "neighbour_of_mine.py").write_text("GROUPS = [set('abc'), set('def')]")
    file = tmp_path / "random.py"
    file.write_text(
        "from neighbour_of_mine import GROUPS\n"
        "def detect(g):\n    print('thinking')\n    return GROUPS\n"
        "def broken(g):\n    return g['z']\n"
    )
    assert run_on(f"{file}:detect", TRIANGLES).q == pytest.approx(5 / 14)
    assert capsys.readouterr() == ("", "thinking\n") and sys.modules["random"] is random
    with pytest.raises(InputError, match=r"KeyError.*random.py, line 6"):
        run_on(f"{file}:broken", TRIANGLES)
    with pytest.raises(InputError, match="did you mean 'detect'"):
        run_on(f"{file}:detcet", TRIANGLES)
    file.write_text("def (")
    with pytest.raises(InputError, match="SyntaxError"):
        run_on(f"{file}:detect", TRIANGLES)


def test_two_methods_keep_their_own_neighbours_even_after_their_files_change(tmp_path):
    methods = []
    for name, groups in (("one", ["abcdef"]), ("two", ["abc", "def"])):
        (tmp_path / name).mkdir()
        (tmp_path / name / "shared_name.py").write_text(f"GROUPS = {groups}")
        (tmp_path / name / "mine.py").write_text(
            "def detect(g):\n    import shared_name\n    return map(set, shared_name.GROUPS)"
        )
        methods.append(resolve_method(f"{tmp_path / name / 'mine.py'}:detect"))
    (tmp_path / "two/shared_name.py").write_text("raise RuntimeError")
    assert [run_on(method, TRIANGLES).partition.count for method in methods * 2] == [1, 2, 1, 2]


def test_a_function_in_a_module(tmp_path, monkeypatch):
    assert run_on("networkx.algorithms.community:louvain_communities", TRIANGLES, seed=0).q > 0
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my_package").mkdir()
    (tmp_path / "my_package/__init__.py").write_text("")
    (tmp_path / "my_package/inner.py").write_text("from .data import G\ndetect = lambda g: G")
    (tmp_path / "my_package/data.py").write_text("G = [0, 0, 0, 1, 1, 1]")
    assert run_on("my_package.inner:detect+kl", TRIANGLES).q == pytest.approx(5 / 14)


PROGRAM = """
import sys, networkx as nx
kind, source, *output = sys.argv[1:]
if kind == "metis":
    rows = [line.split() for line in open(source)][1:]
    g = nx.Graph({k + 1: [int(v) for v in row[::2]] for k, row in enumerate(rows)})
else:
    read = {"graph": nx.read_weighted_edgelist, "gml": nx.read_gml, "pajek": nx.read_pajek}
    g = read.get(kind, nx.read_graphml)(source)
text = "\\n".join(" ".join(map(str, group)) for group in nx.connected_components(g))
open(output[0], "w").write(text) if output else print(text)
"""


@pytest.mark.parametrize("words", ["graph {graph}", "metis {metis} {output}", "pajek {pajek}"])
def test_a_program_gets_numbered_vertices_and_answers_in_them(tmp_path, words):
    graph = Graph.from_edges("z$ybcde", [1, 1, 4, 4], [2, 3, 5, 6], [2, 1, 1, 3])
    (tmp_path / "a program.py").write_text(PROGRAM)
    method = resolve_method(f"command:{sys.executable} 'a program.py' {words}", folder=tmp_path)
    assert run_on(method, graph).communities == [["z"], ["$", "y", "b"], ["c", "d", "e"]]


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("cat {grpah}", "did you mean 'graph'"),
        ("cat", "exactly one of"),
        ("cat {graph} > out", "not run by a shell"),
        ("cat '{graph}", "quotation"),
        ("./absent {graph}", "no such program"),
    ],
)
def test_a_bad_template_is_refused(template, message):
    with pytest.raises(InputError, match=message):
        resolve_method(f"command:{template}")


MISBEHAVING = """
import ctypes, os, re, sys, time
def fine(g):
    os.write(1, b"from C\\n"); print("said", sys.stdin.read())
    return [set("abc"), set("def")]
def crash(g):
    print("last words")
    ctypes.string_at(0)
def leave(g): os._exit(7)
def hang(g): re.match("(a+)+b", "a" * 99)
def chatter(g):
    while True: print("x" * 100_000)
def invalid(g):
    print("so sure")
    return [set("abc"), set("cdef")]
def swell(g):
    held = [bytearray(b"x") * 50_000_000 for _ in range(30)]
    time.sleep(600)
"""


def test_whatever_a_method_does_in_a_worker_is_a_row(tmp_path):
    (tmp_path / "bad.py").write_text(MISBEHAVING)
    names = ["crash", "fine", "leave", "hang", "chatter", "invalid"]
    programs = ["command:sh -c 'echo oops >&2; exit 3' {graph}", "command:tail -f {graph}"]
    methods = [f"{tmp_path}/bad.py:{name}" for name in names] + programs
    runs = runs_of(conduct(methods, execution=Execution(jobs=2), time_limit=1))
    expected = [
        ("failed", "SIGSEGV", "last words"),
        ("done", "", "from C\nsaid"),
        ("failed", "exited with code 7", ""),
        ("time_limit", "within 1 s", "in hang"),
        ("time_limit", "within 1 s", "xxx"),
        ("failed", "'c'", "so sure"),
        ("failed", "exited with code 3", "oops"),
        ("time_limit", "within 1 s", ""),
    ]
    for run, (status, reason, output) in zip(runs, expected, strict=True):
        assert run.status == status and reason in run.reason and output in run.output, run
        assert len(run.output) < 15_000


def test_a_memory_limit_kills_one_run_alone(tmp_path):
    (tmp_path / "bad.py").write_text(MISBEHAVING)
    methods = [f"{tmp_path}/bad.py:swell", lambda network: [set(network)]]
    swollen, after = runs_of(conduct(methods, execution=Execution(), memory_limit=0.8))
    assert (swollen.status, after.status) == ("failed", "done") and "0.8 GB" in swollen.reason


def test_a_file_that_kills_its_importer_is_refused(tmp_path):
    (tmp_path / "fatal.py").write_text("import os\nos._exit(9)")
    with pytest.raises(InputError, match=r"cannot be loaded.*code 9"):
        conduct([f"{tmp_path}/fatal.py:f"], execution=Execution())

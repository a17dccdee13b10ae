"""Every way to give layers gives the same graph, or a refusal that names the cause."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.instances.errors import InputError
from workbench.instances.formats.writers import write_graph

EDGES = [("1", "2", "10", 2), ("2", "3", "10", 1), ("1", "2", "9", 1), ("3", "4", "9", 3)]


def rows(form, head=""):
    return head + "".join(form.format(u=u, v=v, s=s, w=w) + "\n" for u, v, s, w in EDGES)


MPX = "#LAYERS\n10,UNDIRECTED\n9,UNDIRECTED\n#EDGE ATTRIBUTES\nweight,NUMERIC\n-- a note\n#EDGES\n"
PAJEK = '*Vertices 4\n*Edges :1 "10"\n1 2 2\n2 3 1\n*Edges :2 "9"\n1 2 1\n3 4 3\n'
FILES = {
    "named.csv": (rows("{u},{v},{s},{w}", "from,to,Layer,weight\n"), {}),
    "stated.csv": (rows("{s},{u},{v},{w}", "wave,a,b,weight\n"), {"layer": "wave"}),
    "first.edges": (rows("{s} {u} {v} {w}"), {"layer": "1"}),
    "last.edges": (rows("{u} {v} {w} {s}"), {"layer": "4"}),
    "twice.csv": (rows("{u},{s},{v},{s},{w}", "from,from_layer,to,to_layer,weight\n"), {}),
    "once.mpx": (rows("{u},{v},{s},{w}", MPX), {}),
    "some_both_ways.mpx": (rows("{u},{v},{s},{w}", MPX) + "2,1,10,2\n", {}),
    "relations.net": (PAJEK, {}),
}


def check(graph):
    names = graph.names
    found = {
        (*sorted((names[u].vertex, names[v].vertex)), names[u].layer, w)
        for u, v, w in zip(*graph.edge_list(), strict=True)
    }
    assert found == set(EDGES)
    assert {tuple(name) for name in names} == {(v, s) for v in "1234" for s in ("9", "10")}
    assert all((name.layer == "10") == s for name, s in zip(names, graph.layers.layer, strict=True))


def read(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return wb.load(tmp_path / name, **options)


@pytest.mark.parametrize("name", FILES)
def test_files(name, tmp_path):
    text, options = FILES[name]
    graph = read(tmp_path, name, text, objective="multilayer", **options)
    check(graph)
    assert "4 vertices in 2 layers, 4 edges" in graph.reading


def test_objects():
    frame = pd.DataFrame(EDGES, columns=["source", "target", "layer", "weight"])
    graphs = {
        s: nx.from_pandas_edgelist(part, edge_attr="weight") for s, part in frame.groupby("layer")
    }
    multigraph = nx.from_pandas_edgelist(frame, edge_attr=True, create_using=nx.MultiGraph)
    for source in frame, graphs, multigraph:
        check(wb.load(source, objective="multilayer"))
    with pytest.raises(InputError, match=r"objective.{1,2}multilayer"):
        wb.load(graphs)


def test_names_keep_their_order_and_an_empty_layer_stays():
    layers = {
        "may": nx.path_graph(3),
        "june": nx.empty_graph(4),
        "july": np.ones((2, 2)) - np.eye(2),
    }
    graph = wb.load(layers, objective="multilayer")
    assert graph.names[::4] == ((0, "may"), (0, "june"), (0, "july"))
    assert wb.load(graph, objective="multilayer", largest_component=True).nodes == 9


@pytest.mark.parametrize("name", ["first.edges", "once.mpx", "relations.net"])
def test_the_plain_refusal_names_the_objective(name, tmp_path):
    with pytest.raises(InputError, match=r"objective.{1,2}multilayer"):
        read(tmp_path, name, FILES[name][0] + "9 1 4 1\n" * (name == "first.edges"))


def test_one_relation_of_an_mpx_file_or_their_sum(tmp_path):
    text = FILES["some_both_ways.mpx"][0]
    assert read(tmp_path, "g.mpx", text, relation="9").edge_list()[2].tolist() == [1, 3]
    assert read(tmp_path, "g.mpx", text, relation="all").edge_list()[2].tolist() == [3, 1, 3]


def test_a_directed_layer_needs_symmetrizing(tmp_path):
    text = "#LAYERS\nx,DIRECTED\ny,UNDIRECTED\n#EDGES\na,b,x\nb,a,x\nb,c,x\na,c,y\nc,a,y\n"
    with pytest.raises(InputError, match=r"line 7: .*directed.*symmetrize"):
        read(tmp_path, "g.mpx", text, objective="multilayer")
    graph = read(tmp_path, "g.mpx", text, objective="multilayer", symmetrize="sum")
    assert graph.edge_list()[2].tolist() == [2, 1, 1]


@pytest.mark.parametrize(
    ("name", "text", "options", "cause"),
    [
        ("g.csv", "from,to,layer\na,b,x\nb,c,\n", {}, "line 3: an edge has no layer"),
        ("g.csv", "from,to,layer\na,b,Work\nb,c,work\n", {}, "look alike"),
        ("g.csv", "from,to,layer\na,b,x@y\n", {}, "has an @"),
        ("g.csv", "from,to,kind\na,b,x\n", {}, "no layers.*'kind'"),
        ("g.csv", "from,to,kind\na,b,x\n", {"layer": "time"}, "no column or attribute 'time'"),
        ("g.csv", "from,from_layer,to,to_layer\na,x,b,x\na,x,a,y\n", {}, "line 3: a link between"),
        (
            "g.txt",
            "1 1 2 1 1\n2 2 3 2 1\n1 1 1 2 1\n",
            {"layer": "2", "columns": "1,3", "weight": "5"},
            "line 3: a link between",
        ),
        ("g.mpx", "#TYPE\nmultilayer\n#EDGES\na,x,b,y\n", {}, "line 2: only the type multiplex"),
        ("g.mpx", "#EDGES\na,b,x\na,b,y,3\n", {}, "line 3: expected"),
        ("g.mpx", MPX + "a,b,9,1\nb,a,9,2\n", {}, "line 9: .*other values"),
    ],
)
def test_refusals(name, text, options, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, name, text, objective="multilayer", **options)


def test_the_generator_plants_groups_that_drift():
    graph = wb.load("temporal:groups=3,size=10,layers=4,mixing=0,degree=5", objective="multilayer")
    planted, (tails, heads, _) = np.array(graph.attributes["planted"]), graph.edge_list()
    assert (planted[tails] == planted[heads]).all()
    moved = np.count_nonzero(np.diff(planted.reshape(4, 10 * 3), axis=0), axis=1)
    assert 0 < moved.max() <= 3


@pytest.mark.parametrize("ending", ["graphml", "gexf", "gml", "net", "csv", "edges"])
def test_written_layers_read_back(ending, tmp_path):
    layers = {"work": nx.Graph(["ab", "bc"]), "home": nx.Graph(["ad"]), "club": nx.Graph(["cd"])}
    layers["work"].add_edge("c", "e@mail", weight=2.5)
    nx.set_edge_attributes(layers["work"], {("a", "b"): 1, ("b", "c"): 1}, "weight")
    graph, file = wb.load(layers, objective="multilayer"), tmp_path / f"copy.{ending}"
    write_graph(graph, file)
    back = wb.load(file, objective="multilayer")

    def edges(g):
        return {
            (frozenset((g.names[u], g.names[v])), w) for u, v, w in zip(*g.edge_list(), strict=True)
        }

    assert set(back.names) == set(graph.names) and edges(back) == edges(graph)
    assert list(dict.fromkeys(name.layer for name in back.names)) == list(layers)


def test_ids_that_name_two_layers_on_one_edge_are_refused(tmp_path):
    (file := tmp_path / "supra.txt").write_text("a@x b@x\na@x a@y\n")
    with pytest.raises(InputError, match="line 2: a link between two layers"):
        wb.load(file, objective="multilayer")

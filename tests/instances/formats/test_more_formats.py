"""The dialects of each format that no library here writes, worked out by hand."""

import gzip
import io
import json
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from workbench.instances.errors import InputError, NoGraphError
from workbench.instances.formats import limits

PATH = {"a-b": 1, "b-c": 1}
HEAVY = {"a-b": 2, "b-c": 3}
NUMBERED = {"1-2": 2, "2-3": 3}
MATRIX = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
UNION = {"symmetrize": "union"}
TWO_MODE = {"two_mode": True}
SIGNED = {"objective": "clique-partitioning"}


def saved(save, *values, **named):
    save(stream := io.BytesIO(), *values, **named)
    return stream.getvalue()


def zipped(**files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return stream.getvalue()


def links(*rows, ends=("source", "target")):
    return [dict(zip((*ends, "weight"), row, strict=False)) for row in rows]


def gexf(*weights):
    slices = "".join(f'<attvalue for="weight" value="{w}" start="{w}"/>' for w in weights)
    return (
        '<gexf><graph mode="dynamic"><nodes><node id="a"/><node id="b"/></nodes><edges><edge '
        f'source="a" target="b"><attvalues>{slices}</attvalues></edge></edges></graph></gexf>'
    )


D3 = {"nodes": [{"name": v} for v in "abc"], "links": links((0, 1, 2), (1, 2, 3))}
ELEMENTS = [{"data": item} for item in [*({"id": v} for v in "abc"), *links("ab", "bc")]]
JGF = {"graph": {"directed": False, "nodes": {v: {} for v in "abc"}, "edges": links("ab", "bc")}}
GRAPHOLOGY = {
    "options": {"type": "undirected"},
    "nodes": [{"key": v} for v in "abc"],
    "edges": [{**e, "attributes": {"weight": e.pop("weight")}} for e in links("ab2", "bc3")],
}
VIS = {"nodes": [{"id": v} for v in "abc"], "edges": links("ab", "bc", ends=("from", "to"))}
GML = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
TWO_MATRICES = "dl n=3 nm=2\nmatrix labels: like, help\ndata:\n" + "0 1 1 1 0 1 1 1 0\n"
TWO_MATRICES += "0 2 0\n2 0 3\n0 3 0\n"
SURVEY = pd.DataFrame({"who": [*"abc"], "first": ["b", "c", None], "second": None})

READ = [
    ("g.txt", "4\n2 0 0\n3 0\n-1\n", SIGNED, {**NUMBERED, "3-4": -1}),
    ("g.txt", "3 2 0 3", {"format": "cplib"}, NUMBERED),
    ("g.gr", "c x\np cep 4 2\n1 2\n2 3\n", {}, {"1-2": 1, "2-3": 1}),
    ("g.txt", json.dumps(D3), {}, HEAVY),
    ("g.cyjs", json.dumps(ELEMENTS), {}, PATH),
    ("g.json", json.dumps(JGF), {}, PATH),
    ("g.json", json.dumps(GRAPHOLOGY), {}, HEAVY),
    ("g.json", json.dumps(VIS), {}, PATH),
    ("g.json", '{"nodes": ["a", "b", "c"], "edges": [["a", "b", 2], ["b", "c", 3]]}', {}, HEAVY),
    ("g.json", '{"edges": [["a", "b", 2], ["b", "c", 3]]}', {}, HEAVY),
    ("g.json", '{"nodes": [[0, 1], 2], "links": [[[0, 1], 2.0]]}', {}, {"(0, 1)-2": 1}),
    ("g.json", "a b\nb c\n", {}, PATH),
    ("g.sif", "a a\tpp\tb\tc\nd\n", {}, {"a a-b": 1, "a a-c": 1}),
    ("g.sif", "source interaction target\na pp b\nb pd c\n", {}, PATH),
    ("g.sif", "a pp b\nb pp c\na pd c\n", {"relation": "pp"}, PATH),
    ("g.sif", "a pp b 2.0\nb pp c 3.0\n", {"columns": "1,3", "weight": "4"}, HEAVY),
    ("g.sif", "1 in 1\n", TWO_MODE, {"left:1-right:1": 1}),
    ("g.adjlist", "a: b\nb: a, c\nc: b\n", {}, PATH),
    ("g.adjlist", "b -> a c\n", {}, PATH),
    ("g.adjlist", "2\t1,3\n", {}, {"1-2": 1, "2-3": 1}),
    ("g.adjlist", "a,x b\nb c,y\nc,y\n", {}, {"a,x-b": 1, "b-c,y": 1}),
    ("g.csv", "who;1st;2nd\na a;b;\nb;NA;c\n", {"format": "adjlist"}, {"a a-b": 1, "b-c": 1}),
    ("g.csv", 'who,friends\na,b\nb,"a, c"\n', {"format": "adjlist"}, PATH),
    ("g.csv", "x,y\nb,a,c\n", {"format": "adjlist", "header": False}, {**PATH, "x-y": 1}),
    ("g.adjlist", "Class 3\n,age,friend,who\n0,9,b,a\n1,8,c,b\n2,9,,c\n", {}, PATH),
    ("g.adjlist", "a b\nb c\nfriend x\nc\n", {}, {**PATH, "friend-x": 1}),
    ("g.adjlist", "x y\nb a c\n", {"header": False}, {**PATH, "x-y": 1}),
    ("g.xlsx", saved(SURVEY.to_excel, index=False), {"format": "adjlist"}, PATH),
    ("g.txt", "graph{a--b--c}", {}, PATH),
    ("g.txt", '/* x */ // y\nGRAPH "my" {\n rankdir=LR; b:p:n -- {a; "c"} }', {}, PATH),
    ("g.gv", "graph {edge [weight=2] {edge [weight=3] b -- c} a -- b [color=red]}", {}, HEAVY),
    ("g.gv", "strict graph {a--b [weight=5]; b--a [weight=2]; b--c [weight=3]}", {}, HEAVY),
    (
        "g.gv",
        'graph {"a\\"" + "x" -- <<b>y</b>>; "node" [label=<a<br/>>]}',
        {},
        {'<b>y</b>-a"x': 1},
    ),
    ("g.gv", "digraph {edge [dir=none]; subgraph s {a, c} -> b}", {}, PATH),
    ("g.gv", "graph {a -- b [label=2]; b -- c [label=3]}", {"weight": "label"}, HEAVY),
    ("g.txt", "nodedef> name,x\na,'1,2'\n'b'\nc\nedgedef> node1,node2\na, b\n\"b\",c", {}, PATH),
    ("g.gdf", "nodedef>name\nedgedef>node1,node2,weight INT default 2\na,b\nb,c,3\n", {}, HEAVY),
    ("g.txt", "DL N = 3\nData:\n0 2 0 2\n0 3 0 3 0", {}, NUMBERED),
    ("g.dl", "dl n=3, format=lh diagonal absent\nlabels:\na,b,c\ndata:\n2\n0 3", {}, HEAVY),
    ("g.dl", "dl n=3 format=upperhalf\ndata:\n0 2 0\n0 3\n0", {}, NUMBERED),
    ("g.dl", "dl n=3 diagonal=absent data: 2 0 2 3 0 3", {}, NUMBERED),
    ("g.dl", "dl n=3 labels embedded\ndata:\nb a c\na 2 0 0\nb 0 2 3\nc 3 0 0", {}, HEAVY),
    ("g.dl", 'dl n=3 format=nl1\nlabels:\n"a" b c\ndata:\n2 1 3', UNION, PATH),
    ("g.dl", "dl n=3 format=nodelist1\nlabels embedded:\ndata:\nb a c\nA B", UNION, PATH),
    ("g.dl", "dl nr=1, nc=2\nrow labels:\nb\ncolumn labels:\na c\ndata:\n2 3", {}, HEAVY),
    ("g.dl", "dl nr=1 nc=1 format=el2\ndata:\n1 1", {}, {"left:1-right:1": 1}),
    (
        "g.dl",
        "dl n=3 nm=2 format=el1 data:\n1 3\n!\n1 2 2\n3 2 3",
        {"relation": "2", "symmetrize": "sum"},
        NUMBERED,
    ),
    ("g.dl", "dl n=2,format fm labels:\na a\nb\ndata: 1E38 2 2 1.0E+38", {}, {"a a-b": 2}),
    ("g.dl", TWO_MATRICES, {"relation": "help"}, NUMBERED),
    (
        "g.xml",
        '<graph directed="1" xmlns:cy="c"><node id="a"><att><graph><node id="b"/>'
        '<node xlink:href="#a"/></graph></att></node>'
        '<edge source="a" target="b" weight="2" cy:directed="0"/></graph>',
        {},
        {"a-b": 2},
    ),
    ("g.gexf", gexf(2, 2), {}, {"a-b": 2}),
    ("g.gexf", gexf(2, 3), {"repeats": "sum"}, {"a-b": 5}),
    ("g.gexf", gexf(3, 2), {"repeats": "max"}, {"a-b": 3}),
    ("g.gexf", gexf(3, 0), {"unweighted": True}, {"a-b": 1}),
    ("g.npy", saved(np.save, [[1.0, 2, 2], [2, 3, 3]]), {"format": "edgelist"}, NUMBERED),
    ("g.npz", saved(np.savez, a=MATRIX, b=np.array([{1}])), {}, {"0-1": 2, "1-2": 3}),
    ("g.mat", saved(scipy.io.savemat, {"D": MATRIX + 1, "W": MATRIX}), {"relation": "W"}, NUMBERED),
    ("g.mat", saved(scipy.io.savemat, {"xy": np.ones((3, 2)), "W": MATRIX}), {}, NUMBERED),
    ("g.mat", "0 2 0 0\n2 0 3 0\n0 3 0 0\n0 0 0 0\n", {}, NUMBERED),
    ("g.zip", zipped(g_gml=GML, g_txt="the graph\nof g"), {}, {"1-2": 1}),
    ("g.zip", zipped(g_csv_gz=gzip.compress(b"a,b\nb,c", mtime=0), a_png="x"), {}, PATH),
    ("g.zip", zipped(g_txt="b a c", meta_json="{}"), {"format": "adjlist"}, PATH),
]
REFUSED = [
    ("g.txt", "3 1 2", {"format": "cplib"}, r"fewer weights \(2\)"),
    ("g.json", '{"nodes": ["a"], "links": [["a", "z"]]}', {}, "edge 1: .* undeclared vertex 'z'"),
    ("g.json", '{"nodes": [1, 2], "links": [[0, 1]]}', {}, "undeclared vertex '0'"),
    ("g.json", '{"directed": true, "nodes": [1, 2], "links": [[1, 2]]}', {}, "--symmetrize"),
    ("g.json", '{"a": 1,\nb}', {}, "line 2: not valid JSON"),
    ("g.json", "[" * 10**5, {}, "nesting deeper than 100"),
    ("g.json", "[" * 10**5, {"no_limits": True}, "nested too deeply"),
    ("g.sif", "a pp b\nb c\n", {}, "line 2: 'b' has a kind of tie, but no target"),
    ("g.sif", "a pp b 2.0\n", {}, "--columns 1,3 --weight 4"),
    ("g.gv", "graph {\na -> b }", {}, "line 2: expected --, found '->'"),
    ("g.gv", "graph { a -- b", {}, "found the end of the file"),
    ("g.gv", "graph { a -- b } graph { c -- d }", {}, "expected the end of the file"),
    ("g.gv", "digraph { a -> b }", {}, "--symmetrize"),
    ("g.gv", "graph " + "{ " * 10**4, {}, "nesting deeper than 100"),
    ("g.gdf", "nodedef>name\na\nedgedef>node1,node2\na,b\n", {}, "line 4: .*undeclared vertex"),
    ("g.dl", "dl n=3 data:\n0 1 1 0", {}, r"fewer entries \(4\)"),
    ("g.dl", "dl n=99999999999 data:\n0 1 1 0", {}, "--no-limits"),
    ("g.dl", "dl n=3 format=blockmatrix data:\n0", {}, "'blockmatrix' is not supported"),
    ("g.dl", "dl n=3 format=el1 data:\n1 2\n2 1\n2 3", {}, "--symmetrize"),
    ("g.dl", 'dl n=3 format=nl1 data:\n2 "" 3', {}, "line 2: expected a whole number"),
    ("g.dl", "dl n=2 data: 0 1E38 1E38 0", {}, "'NA' is not a number"),
    ("g.dl", TWO_MATRICES, {}, "'like', 'help'.*--relation"),
    ("g.gexf", gexf(2, 3), {}, "changes over time; give --repeats sum"),
    ("g.npy", saved(np.save, np.array([[{}]])), {}, "never loaded"),
    ("g.npz", saved(np.savez, a=sparse.eye_array(2)), {}, "never loaded"),
    ("g.pkl", pickle.dumps(MATRIX), {}, "never loaded"),
    (
        "g.npz",
        saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[7], indptr=[0, 1, 1]),
        {},
        "damaged",
    ),
    ("g.npz", saved(sparse.save_npz, sparse.coo_array((10**9, 10**9))), {}, "--no-limits"),
    ("g.mat", saved(scipy.io.savemat, {"D": MATRIX, "W": MATRIX}), {}, "'D', 'W'.*--relation"),
    ("g.mat", b"MATLAB 7.3 MAT-file" + bytes(200), {}, "save it with -v7"),
    ("g.zip", zipped(a_gml=GML, b_csv="a,b\nb,c"), {}, "several files.*'a.gml', 'b.csv'"),
    ("g.zip", zipped(a_zip=zipped(a_gml=GML)), {}, "inside a zip file"),
    ("g.zip", zipped(a_gml=GML[:-1]), {}, "a.gml: line 1"),
]


def case_id(value):
    return value if isinstance(value, str) and value.startswith("g.") else ""


@pytest.mark.parametrize(("name", "content", "options", "expected"), READ, ids=case_id)
def test_file_is_read(read, edges, name, content, options, expected):
    assert edges(read(content, name, **options)) == expected


@pytest.mark.parametrize(("name", "content", "options", "message"), REFUSED, ids=case_id)
def test_file_is_refused(read, name, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, name, **options)


def test_arrows_and_sides_survive(read):
    graph = read("digraph { a -> b; b -> c [dir=back] }", objective="directed")
    assert graph.adjacency.toarray().tolist() == [[0, 1, 0], [0, 0, 0], [0, 1, 0]]
    dl = "dl nr=2 nc=3 data: 1 0 0 0 1 1"
    for content in dl, saved(np.save, [[1, 0, 0], [0, 1, 1]]):
        assert read(content, objective="bipartite").sides.tolist() == [0, 0, 1, 1, 1]


def test_a_zip_takes_lone_vertices_and_attributes_from_its_table_of_vertices(read, edges):
    graph = read(zipped(edges_csv="# source, target\n2,0\n", nodes_csv="# i, x\n0,a\n1,b\n2,c\n"))
    assert (graph.names, edges(graph)) == (("0", "1", "2"), {"0-2": 1})
    assert graph.attributes == {"x": ["a", "b", "c"]}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("meta.json", '{"seed": 1, "nodes": 34, "edges": 78}'),
        ("truth.json", '{"0": [0], "1": [1], "2": [1]}'),
        ("groups.json", "[[0, 1, 4, 5], [2, 3]]"),
        ("labels.npy", saved(np.save, [0, 0, 1])),
        ("q.mat", saved(scipy.io.savemat, {"Q": 0.4})),
        ("figures.zip", zipped(a_png=b"\x89PNG\0")),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_a_file_that_holds_no_graph_is_told_from_a_bad_graph(read, name, content):
    with pytest.raises(NoGraphError, match=name):
        read(content, name)


@pytest.mark.parametrize(
    "content",
    [
        zipped(g_txt="1 2 1\n" * 10**4),
        saved(np.savez_compressed, np.eye(300)),
    ],
    ids=["zip", "npz"],
)
def test_the_limit_on_unpacking_holds(read, monkeypatch, content):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 1)
    with pytest.raises(InputError, match="--no-limits"):
        read(content)
    assert read(content, no_limits=True).edges


def test_a_matlab_file_that_unpacks_to_too_much(read):
    content = saved(scipy.io.savemat, {"A": np.zeros((6000, 6000), "i1")}, do_compression=True)
    with pytest.raises(InputError, match="--no-limits"):
        read(content)


def test_subgraphs_of_dot_belong_to_their_parent(read, edges):
    text = "graph { subgraph p { subgraph s { a } } subgraph s { b } c -- subgraph s {} }"
    assert edges(read(text)) == {"b-c": 1}

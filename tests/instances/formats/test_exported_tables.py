"""Tables, matrices and Pajek files as other tools write them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.study.sources import load_all

PATH = {"a-b": 2, "b-c": 1}
SQUARE = ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n"
SIF = {"format": "sif"}
RELATIONS = '*Vertices 3\n*Edges :1 "likes"\n1 2\n*Edges :2 "works with"\n2 3\n*Edges\n1: 1 3\n'


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (",a,b,c,Total\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\nSum,2,3,1,\n", {}, PATH),
        (",a,b,c,Total\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\n", {}, PATH),
        (SQUARE + "Grand Total,2,3,1\n", {}, PATH),
        (",Total,a,b,c\nTotal,6,2,3,1\na,2,0,2,0\nb,3,2,0,1\nc,1,0,1,0\n", {}, PATH),
        (
            ",All,x,y,z\nAll,7,3,1,3\na,2,2,0,0\nb,4,1,0,3\nc,1,0,1,0\n",
            {"two_mode": True},
            {"a-x": 2, "b-x": 1, "b-z": 3, "c-y": 1},
        ),
        ("Sum of w,Column Labels,,\nRow Labels" + SQUARE, {}, PATH),
        ("dl n 3 format=el1\ndata:\n1 2 2\n2 3 1\n", {"symmetrize": "sum"}, {"1-2": 2, "2-3": 1}),
        ("*Vertices 3\n*Edges\n1 2 [1-3]\n2 3 k1 2\n", {}, {"1-2": 1, "2-3": 1}),
        ('*Vertices 3\n*Edges "x"\n1 2\n*Edges "y"\n2 3\n', {"relation": "y"}, {"2-3": 1}),
        ("*Vertices 2\n*Matrix\n0 1\n1 0\n*Matrix\n0 5\n5 0\n", {"relation": 2}, {"1-2": 5}),
        ("a interacts with b\nb interacts with c\n", SIF, {"a-b": 1, "b-c": 1}),
        ("GENE_A INTERACTION_TYPE GENE_B\na pp b\n", SIF, {"a-b": 1}),
        ("a 1 b\nb -1 c\n", {**SIF, "objective": "signed"}, {"a-b": 1, "b-c": -1}),
        ("a 0.5 b\nb 2 c\n", {**SIF, "weight": "kind"}, {"a-b": 0.5, "b-c": 2}),
        (",a,b,All\na,0,2,1\nb,2,0,0\nAll,1,0,0\n", {"ignore": "none"}, {"a-b": 2, "All-a": 1}),
        (
            ",x,y,z,All\na,2,0,0,2\nb,1,0,3,4\nAll,3,0,3,6\n",
            {"two_mode": True},
            {"a-x": 2, "b-x": 1, "b-z": 3},
        ),
        (",a,b,c\na,NaN,2,0\nb,2,NaN,1\nc,0,1,NaN\n", {}, PATH),
        ("a b c\na - - -\nb 2 - -\nc 0 1 -\n", {}, PATH),
        (",a,b,c\na,NA,2,0\nb,2,NA,1\nc,0,1,NA\n", {"unweighted": True}, {"a-b": 1, "b-c": 1}),
        ("NA 2 0 0\n2 NA 1 0\n0 1 NA 0\n0 0 0 NA\n", {}, {"1-2": 2, "2-3": 1}),
        ("3\n" + SQUARE, {}, PATH),
        ("2\na b 2\nb c 1\n", {}, PATH),
        ("3\n2\na b 2\nb c 1\n", {}, PATH),
        ("3 2\n0 1 2\n1 2 1\n", {}, {"0-1": 2, "1-2": 1}),
        (
            "shared name,shared interaction\na (x) (pp) b,pp\nb (pp) c,pp\n",
            {},
            {"a (x)-b": 1, "b-c": 1},
        ),
        ("source,target,sign\na,b,+\nb,c,-\n", {"objective": "signed"}, {"a-b": 1, "b-c": -1}),
        (RELATIONS, {"relation": "Works with"}, {"2-3": 1}),
        (RELATIONS, {"relation": 1}, {"1-2": 1, "1-3": 1}),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Links 1\n1 2 0.5\n', {}, {"1-2": 0.5}),
        ("*Links\n0 1 2\n1 2 1\n", {"format": "pajek"}, {"0-1": 2, "1-2": 1}),
    ],
)
def test_is_read(read, edges, text, options, expected):
    assert edges(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            SQUARE + "Total,2,3,9\n",
            {},
            "'Total' is named like totals, but is not their sum",
        ),
        (",a,b\na,0,20000000\nb,20000001,0\n", {}, "asymmetric"),
        (",a,b\na,0,0.5\nb,0.50001,0\n", {}, "asymmetric"),
        ("3\n4\n1 2\n2 3\n3 1\n", {}, "line 1: fewer edges"),
        (",x,y,z\na,1,0,?\nb,0,1,0\nc,1,0,1\n", {"two_mode": True}, "column 'z': the weight '\\?'"),
        (RELATIONS, {"relation": "hates"}, "it has 'likes', 'works with'"),
        ("a pp b 2\nb pp c 1\n", SIF, "the fourth column seems to"),
        ("a b 0.5\nb c 1\n", SIF, "the third column seems to"),
        ("a b\n", {"relation": "1"}, "no relations"),
    ],
)
def test_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_a_count_keeps_isolated_vertices(read):
    assert list(read("5\n0 1\n3 1\n").names) == list("01234")
    assert list(read("5\n1 2\n5 2\n").names) == list("12345")


def test_the_hub_of_a_windmill_is_no_total(caplog):
    assert load(nx.to_numpy_array(nx.windmill_graph(3, 3))).nodes == 7
    assert not caplog.text


def test_a_folder_may_hold_other_data(tmp_path, caplog):
    (tmp_path / "meta.json").write_text('{"seed": 1}')
    np.save(tmp_path / "labels.npy", [0, 0, 1])
    with pytest.raises(InputError, match="holds no graph files"):
        load_all(tmp_path)
    (tmp_path / "path.csv").write_text(SQUARE)
    assert [graph.title for graph in load_all(tmp_path)] == ["path"]
    assert "skipped" in caplog.text and "labels.npy" in caplog.text


def test_numbered_rows_above_vertex_0_are_still_edges(read, caplog):
    table = pd.DataFrame([(3, 0), (0, 2), (1, 0), (2, 3), (0, 4), (4, 1)], columns=["V1", "V2"])
    for text in table.to_csv(), table.to_csv(index_label="id"):
        assert (read(text).nodes, read(text).edges) == (5, 6)
    assert "two_mode" not in caplog.text and "two-mode" not in caplog.text


def test_pajek_labels(read):
    text = '*Vertices 3\n1 "Mu&#241;oz &amp; co"\n2 "a \\"b\\" c" 0.1\n3 "d\\"\n*Edges\n1 2\n'
    assert read(text).attributes["label"] == ["Muñoz &amp; co", 'a "b" c', "d\\"]


def test_totals_and_gaps_in_memory(edges):
    calls = pd.DataFrame(["ab", "ab", "ba", "ba", "bc", "cb"]).pipe(lambda pairs: pairs[0].str)
    assert edges(load(pd.crosstab(calls[0], calls[1], margins=True))) == PATH
    matrix = np.array([[np.nan, 2, 0], [2, np.nan, 1], [0, 1, np.nan]])
    assert edges(load(matrix)) == {"0-1": 2, "1-2": 1}

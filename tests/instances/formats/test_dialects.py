"""The oddities of real Pajek, METIS, GML and XML files, and the limits."""

import gzip
import io
import zipfile

import pytest

from workbench.instances.errors import InputError
from workbench.instances.formats import limits

PATH = {"1-2": 1, "2-3": 1}
HUGE = 10**12
NODES = "".join(f'<node id="{v}"/>' for v in "123")
ENTITY = '<!DOCTYPE x [<!ENTITY a "aaaa">]>'


def graphml(body, keys="", default="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{NODES}{body}</graph></graphml>'


@pytest.mark.parametrize(
    ("text", "nodes", "expected"),
    [
        ("*vertices\n*edges\n1 2\n2 3\n", 3, PATH),
        ('*Vertices 2\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n2 3 c Blue\n', 3, PATH),
        ("*Network x\n*Vertices 4 9\n*Edges\n1 2\n2 3\n*Partition p\n*Vertices 4\n1\n1\n", 4, PATH),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", 3, PATH),
        ("*Vertices 3 1\n*Matrix\n2 3\n", 3, {"1-2": 2, "1-3": 3}),
        ("*Vertices 3\n*Arcslist\n1 2\n2 1 3\n3 2\n", 3, PATH),
        ("4 2\n2\n1 3\n2\n", 4, PATH),
        ("p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 3, PATH),
        ("c x\np tw 3 2\n1 2\n2 3\n", 3, PATH),
        ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1\n2 3 1\n3 1 0\n", 3, PATH),
        ("graph[node[id 1]node[id 2]edge[source 1 target 2 weight 3 x[value 9]]]", 2, {"1-2": 3}),
        (graphml('<edge source="1" target="2" directed="false"/>', "", "directed"), 3, {"1-2": 1}),
        (
            graphml(
                '<edge source="1" target="2"><data key="k">4</data></edge>',
                '<key id="k" for="all" attr.name="Weight"/>',
            ),
            3,
            {"1-2": 4},
        ),
    ],
)
def test_dialect_is_read(read, edges, text, nodes, expected):
    graph = read(text)
    assert (graph.nodes, edges(graph)) == (nodes, expected)


def test_gml_attributes_and_entities(read):
    graph = read(
        'graph [ node [ id 5 label "A&amp;M &#233; R&D" value 7 ] node [ id 6 label "]" ] '
        "edge [ source 5 target 6 ] ]"
    )
    assert graph.names == ("5", "6")
    assert graph.attributes == {"label": ["A&M é R&D", "]"], "value": [7, None]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: an edge names the undeclared vertex '3'"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "line 4: a second network"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: vertex '1' is declared twice"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1\n", "not square"),
        ("%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 1 1\n", "complex"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS or an edge list"),
        ("Bw\nBg\n", "found 2"),
        (graphml('<edge source="1" target="2"/>', "", "directed"), "--symmetrize"),
        (graphml('\n<edge source="1" target="9"/>'), "line 2: .*undeclared vertex '9'"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (f"*Vertices {HUGE}\n*Edges\n1 2\n", "--no-limits"),
        (f"p edge {HUGE} 1\ne 1 2\n", "--no-limits"),
        (f"p edge 2 {HUGE}\ne 1 2\n", "--no-limits"),
        (f"{HUGE} 1\n2\n1\n", "--no-limits"),
        (f"% sym unweighted\n% 1 {HUGE} {HUGE}\n1 2\n", "--no-limits"),
        (f"%%MatrixMarket matrix coordinate pattern general\n{HUGE} {HUGE} 1\n1 2", "--no-limits"),
        (">>graph6<<~~~~~~~~", "--no-limits"),
        ("graph [ " + "a [ " * 10**5, "nesting deeper than 100"),
        ("<graphml>" + "<a>" * 10**5, "nesting deeper than 100"),
        (ENTITY + graphml("&a;"), "entity declarations"),
    ],
    ids=lambda value: value[:30],
)
def test_file_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_workbook_may_not_declare_entities(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/sharedStrings.xml", ENTITY + "<x>&a;</x>")
    with pytest.raises(InputError, match="entity declarations"):
        read(stream.getvalue())


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("MOST_VERTICES", "a b\nb c\n"),
        ("MOST_EDGES", "a b\nb c\n"),
        ("DEEPEST_NESTING", graphml('<edge source="1" target="2"/>')),
        ("ALWAYS_UNPACKED", gzip.compress(b"1 2 1\n" * 10**4, mtime=0)),
    ],
)
def test_an_option_lifts_each_limit(read, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="--no-limits"):
        read(content)
    assert read(content, no_limits=True).edges

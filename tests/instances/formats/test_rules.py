"""Direction, repeats, weights and loops, on hand-worked examples."""

import pytest

from workbench.instances.errors import InputError

ARCS = "*Vertices 3\n*Arcs\n1 2 2\n2 1 3\n2 3 4\n2 3 1\n3 3 7\n"


@pytest.mark.parametrize(
    ("text", "options", "expected", "said"),
    [
        (ARCS, {"symmetrize": "sum"}, {"1-2": 5, "2-3": 5, "3-3": 7}, "1 repeated edge added up"),
        (ARCS, {"symmetrize": "max"}, {"1-2": 3, "2-3": 5, "3-3": 7}, "--symmetrize max"),
        (ARCS, {"symmetrize": "union"}, {"1-2": 1, "2-3": 1, "3-3": 1}, ", unweighted"),
        (ARCS, {"symmetrize": "sum", "unweighted": True}, {"1-2": 1, "2-3": 1, "3-3": 1}, "1 loop"),
        (ARCS, {"directed": False, "drop_loops": True}, {"1-2": 5, "2-3": 5}, "1 loop dropped"),
        ("a b 2\nb a 2\nb b 3\n", {}, {"a-b": 2, "b-b": 3}, "listed both ways"),
        ("a b 2\nb a 2\n", {"repeats": "sum"}, {"a-b": 4}, "added up"),
        ("a b 2\na b 3\n", {}, {"a-b": 5}, "added up"),
        ("a b 2\nb a 3\n", {"repeats": "max"}, {"a-b": 3}, "collapsed"),
        (
            "a b\nb a\nb c\n",
            {"unweighted": True},
            {"a-b": 1, "b-c": 1},
            "1 repeated edge collapsed",
        ),
        ("a b\nb a\nb c\n", {"symmetrize": "sum"}, {"a-b": 2, "b-c": 1}, ", weighted"),
        ("a b 1\nb b 1\nb c 0\n", {}, {"a-b": 1, "b-b": 1}, "unweighted, 1 isolated"),
        (
            "a a 0.5\nb b 1\na b 1\n",
            {"drop_loops": False},
            {"a-a": 0.5, "b-b": 1, "a-b": 1},
            ", weighted",
        ),
        ("a b 2\nb c 0\n", {"unweighted": True}, {"a-b": 1}, "1 entry of weight 0"),
        ("a;b;2,5\nb;c;0,0\nc;d;0,5\n", {"unweighted": True}, {"a-b": 1, "c-d": 1}, "weight 0"),
        ("a b 2\nb c 0\n", {"weight": "none"}, {"a-b": 1, "b-c": 1}, ", unweighted"),
        (
            "x x\na b\nb c\ny z\n",
            {"largest_component": True},
            {"a-b": 1, "b-c": 1},
            "3 vertices of",
        ),
        ("*Vertices 3\n*Arcs\n1 2\n2 1\n*Edges\n2 3\n", {}, {"1-2": 1, "2-3": 1}, "both ways"),
        (",a,b\na,3,1\nb,1,0\n", {}, {"a-a": 3, "a-b": 1}, "labelled matrix"),
    ],
)
def test_rule(read, edges, text, options, expected, said):
    graph = read(text, **options)
    assert edges(graph) == expected
    assert said in graph.reading


def test_a_loop_adds_twice_its_weight_to_the_degree(read):
    assert read("a a 3\na b 1\n").adjacency.sum(axis=1).tolist() == [7, 1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ARCS, {}, "line 3: the graph is directed: '1' -> '2'"),
        ("a b\nb c\n", {"directed": True}, "--symmetrize"),
        ("a a\n", {"drop_loops": True}, "no edges"),
        ("a b 0\n", {}, "no edges"),
        ("a b 1e308\na b 1e307\nb c 1e308\n", {}, "too large to add up"),
        ("a b\n", {"weight": "cost"}, "no column or attribute 'cost'"),
        (",a,b\na,0,NA\nb,NA,0\n", {"unweighted": True}, "'NA' is not a number"),
        ("a b\n", {"symmetrize": "summ"}, "did you mean 'sum'"),
        ("a b\n", {"symmetrise": "sum"}, "did you mean 'symmetrize'"),
        ("a b\n", {"format": "gmll"}, "did you mean 'gml'"),
        ("a b\n", {"encoding": "klingon"}, "unknown encoding"),
    ],
)
def test_refusal(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)

"""Results as a notebook uses them."""

import math

import networkx as nx
import pandas as pd
import pytest

import workbench as wb

BARBELL = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate(["<a>", *"bcdef"])))


def test_a_result_becomes_attributes_a_frame_and_a_table():
    graph = BARBELL.copy()
    graph.name = "<two>"
    best = wb.solve(graph)
    nx.set_node_attributes(graph, best.membership, "community")
    assert [label for _, label in graph.nodes(data="community")] == [0, 0, 0, 1, 1, 1]
    assert best.to_frame().iloc[-1].to_dict() == {"vertex": "f", "community": 1}
    assert wb.modularity(graph, best.to_frame()) == best.q
    assert "0.3571428571" in best._repr_html_() and "<two>" not in best._repr_html_()


def test_a_result_without_a_partition_is_empty_in_every_form():
    none = wb.solve(BARBELL, together=[("b", "c")], apart=[("b", "c")])
    assert (none.membership, len(none.to_frame())) == ({}, 0)
    assert "infeasible" in none._repr_html_()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([0, 0, 1, 1], ["x", "x", "x", "y"]),
        ([{0, 1}, {3, 2}], [5, 5, 5, 6]),
        ([{"a", "b"}, {"c", "d"}], pd.Series({"d": 1, "c": 0, "b": 0, "a": 0})),
        (wb.Partition([0, 0, 1, 1]), {0: "x", 1: "x", 2: "x", 3: "y"}),
    ],
)
def test_similarity_by_hand(first, second):
    found = wb.similarity(first, second)
    entropy = -(0.75 * math.log(0.75) + 0.25 * math.log(0.25))
    mutual = entropy - math.log(2) / 2
    assert found.nmi == pytest.approx(2 * mutual / (entropy + math.log(2)))
    assert (found.ari, found.ami) == pytest.approx((0, 0), abs=1e-12)  # any such table is as likely
    assert sorted(found.contingency.to_numpy().ravel()) == [0, 1, 1, 2]


def test_similarity_never_guesses_an_order_or_drops_a_vertex():
    assert wb.similarity(wb.solve(BARBELL), [7, 7, 7, 3, 3, 3]).ari == 1
    with pytest.raises(wb.InputError, match="pass the graph"):
        wb.similarity([{"a"}, {"b", "c"}], [0, 1, 1])
    with pytest.raises(wb.InputError, match="'d'"):
        wb.similarity([{"a"}, {"b", "c"}], [{"a"}, {"b", "d"}])


def test_solve_run_and_compare_take_the_reading_options():
    arcs = nx.DiGraph(BARBELL.edges)
    assert wb.solve(arcs, symmetrize="sum").q == wb.run("cnm", arcs, symmetrize="sum").q == 5 / 14
    assert wb.compare(arcs, ["cnm"], exact=[], symmetrize="sum", jobs=0)["q"][0] == 5 / 14


def test_an_option_named_like_one_of_ours_goes_through_options():
    def mine(graph, weight=None, objective=None):
        assert (weight, objective) == ("w", "mine")
        return [set(graph)]

    own = {"weight": "w", "objective": "mine"}
    assert wb.run(mine, BARBELL, options=own).objective == "modularity"
    assert wb.run("graclus", BARBELL, options={"objective": "ratio-cut"}).q == 5 / 14

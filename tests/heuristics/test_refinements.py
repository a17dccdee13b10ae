from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given, settings

import workbench as wb
from workbench.heuristics.refinements import exact, kl
from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.methods.catalog import REFINEMENTS
from workbench.methods.runner import refined

from oracles import exact_q, graphs, q_of_each, resolutions
from running import run_on

every_refinement = pytest.mark.parametrize("name", REFINEMENTS)


def random_partition(graph):
    rng = np.random.default_rng(graph.edges)
    return Partition(rng.integers(rng.integers(1, graph.nodes + 1), size=graph.nodes))


def with_one_moved(labels, vertex, target):
    return np.where(np.arange(len(labels)) == vertex, target, labels)


@every_refinement
@settings(max_examples=40)
@given(graph=graphs(12), resolution=resolutions)
def test_q_never_falls_and_then_no_single_move_gains(name, graph, resolution):
    graph = graph.subgraph(graph.linked_vertices())
    start = random_partition(graph)
    labels = (
        REFINEMENTS[name].function()(Modularity.of(graph, resolution), start, Deadline()).labels
    )
    q = exact_q(graph, labels, resolution)
    assert q >= exact_q(graph, start.labels, resolution) - 1e-15
    moves = product(range(graph.nodes), range(labels.max() + 2))
    others = [with_one_moved(labels, vertex, target) for vertex, target in moves]
    assert q_of_each(graph, others, resolution).max() <= q + 1e-8


@given(graphs(20), resolutions)
def test_each_move_of_a_pass_is_the_best_left_and_gains_what_it_predicts(graph, resolution):
    graph = graph.subgraph(graph.linked_vertices())
    start, joined = random_partition(graph), graph.adjacency.toarray() > 0
    labels, unmoved = start.labels, set(range(graph.nodes))

    def destinations(vertex):
        new = {-1} if np.count_nonzero(labels == labels[vertex]) > 1 else set()
        return (set(labels[joined[vertex]]) | new) - {labels[vertex]}

    for vertex, target, gain in zip(
        *kl.one_pass(Modularity.of(graph, resolution), start, Deadline()), strict=True
    ):
        rivals = [with_one_moved(labels, v, to) for v in unmoved for to in destinations(v)]
        moved = with_one_moved(labels, vertex, target)
        before, after, *others = q_of_each(graph, [labels, moved, *rivals], resolution)
        assert 2 * gain / graph.rows.degree.sum() ** 2 == pytest.approx(after - before, abs=1e-12)
        assert after == pytest.approx(max(others), abs=1e-12)
        labels = moved
        unmoved.remove(vertex)
    assert not any(destinations(vertex) for vertex in unmoved)


@settings(max_examples=30)
@given(graphs(10), resolutions)
def test_after_exact_no_two_communities_have_a_better_split(graph, resolution):
    result = run_on("cnm+exact", graph, resolution=resolution)
    labels = result.partition.labels
    for pair in combinations_with_replacement(range(result.partition.count), 2):
        members = np.flatnonzero(np.isin(labels, pair))
        others = np.tile(labels, (2 ** len(members), 1))
        others[:, members] = list(product([-1, -2], repeat=len(members)))
        assert q_of_each(graph, others, resolution).max() <= result.q + 1e-8


def test_exact_solves_no_set_of_vertices_twice(monkeypatch):
    solved, solve = [], exact.best_split

    def recording(objective, members, *rest):
        solved.append(tuple(members))
        return solve(objective, members, *rest)

    monkeypatch.setattr(exact, "best_split", recording)
    assert round(wb.run("cnm+exact", "karate").q, 6) == 0.419790
    assert len(solved) == len(set(solved)) > 3


def test_a_refined_result_gives_up_the_dendrogram_and_says_where_it_began():
    plain, result = wb.run("cnm", "karate"), wb.run("cnm+moves+kl", "karate")
    assert (result.method, result.dendrogram) == ("cnm+moves+kl", None)
    assert result.details["unrefined_q"] == plain.q < result.q


@every_refinement
def test_a_refinement_has_only_the_time_that_the_method_left(name):
    slow = replace(run_on("cnm", load("karate")), seconds=100.0)
    result = refined(slow, [REFINEMENTS[name]], time_limit=100)
    assert (result.status, result.partition) == ("time_limit", slow.partition)
    assert result.seconds >= 100


def test_a_function_in_a_file_can_be_refined_and_compared(tmp_path):
    path = tmp_path / "c++.py"
    path.write_text("def whole(graph):\n    return [list(graph)]\n")
    methods = [f"{path}:whole", f"{path}:whole+exact", "msg+moves"]
    table = wb.compare(["ring-of-cliques:cliques=4,size=3"], methods=methods, exact=[])
    assert table["method"].tolist() == ["c++.py:whole", "c++.py:whole+exact", "msg+moves"]
    assert table["q"].tolist() == pytest.approx([0, 0.5, 0.5])


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("cnm+move", "unknown refinement 'move'; did you mean 'moves'"),
        ("cnm+", "unknown refinement ''; choose from moves, kl, exact"),
        ("cmn+kl", "did you mean 'cnm'"),
        ("kl", r"follows a method, as in 'cnm\+kl'"),
    ],
)
def test_bad_names_are_refused_before_any_run(method, message):
    with pytest.raises(InputError, match=message):
        wb.compare(["karate"], methods=[method])

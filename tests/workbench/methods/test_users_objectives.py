"""A user's own objective, of each kind, wherever an objective is taken."""

import math
import shutil
import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest

import workbench as wb
from workbench.testing import CheckFailed, check_heuristic

from community_oracle import seeded_graph


@wb.pair_objective
def as_pairs(graph: wb.Graph, resolution):
    links = graph.adjacency.toarray()
    degree, total = links.sum(axis=1), links.sum()
    return (links - resolution * np.outer(degree, degree) / total) / total


@wb.community_objective
def as_communities(size, inside, degree, total, resolution):
    return inside / total - resolution * (degree / (2 * total)) ** 2


@wb.partition_objective
def as_partition(graph, communities, resolution):
    return nx.community.modularity(graph, communities, resolution=resolution)


each_kind = pytest.mark.parametrize("aim", [as_pairs, as_communities, as_partition])
BARBELL = nx.barbell_graph(3, 0)
MINE = """
import workbench
PENALTY = float(open("penalty.txt").read())

@workbench.community_objective(minimise=True)
def density(size, inside, degree, total):
    return degree - 2 * inside + PENALTY * size**2 + float(open("later.txt").read())
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"mine.py": MINE, "penalty.txt": "0.5", "later.txt": "0"}.items():
        Path(name).write_text(text)
    return "mine.py:density"


@each_kind
def test_modularity_in_each_kind_has_the_built_in_optimum(aim):
    for seed in range(6):
        graph, options = seeded_graph(seed, 6), {"resolution": 1 + seed % 2}
        options |= {"max_communities": 2} if seed == 4 else {}
        own, ours = wb.solve(graph, objective=aim, **options), wb.solve(graph, **options)
        assert (own.status, own.q) == (ours.status, None)
        assert own.value == pytest.approx(ours.value, abs=1e-12)


@pytest.mark.parametrize(
    ("aim", "method"),
    [
        *((as_pairs, method) for method in ("cnm+kl", "leiden")),
        *(
            (as_communities, method)
            for method in ("louvain", "leiden", "memetic", "combo", "tabu", "plain")
        ),
        (as_partition, "plain"),
    ],
)
def test_the_local_searches_find_plain_communities(aim, method):
    graph = nx.ring_of_cliques(3, 4)
    found = wb.run(method, graph, objective=aim, seed=1)
    assert found.value == pytest.approx(wb.solve(graph).value)


def test_the_plain_search_keeps_to_constraints():
    limits = {"min_size": 2, "max_size": 2, "connected": True, "apart": [(0, 2)]}
    found = wb.run("plain", BARBELL, objective=as_partition, **limits)
    assert found.communities == [[0, 1], [2, 3], [4, 5]]


def test_pair_weights_reach_isolated_vertices_and_get_a_certificate(tmp_path):
    @wb.pair_objective(minimise=True)
    def modularity(graph):
        weights = np.triu(np.ones((len(graph), len(graph))), 1)
        weights[0, -1] = -5
        return weights

    graph, file = nx.union(nx.path_graph(11), nx.empty_graph([11])), tmp_path / "proof"
    best = wb.solve(graph, objective=modularity, certificate=file)
    assert (best.value, best.objective) == (-5, "test_users_objectives.py:modularity")
    assert wb.run("cnm+kl", graph, objective=modularity, seed=3).value == -5
    assert wb.verify(graph, file, objective=modularity).optimal
    assert not wb.verify(graph, file, objective="modularity").valid
    with pytest.raises(wb.InputError, match="give objective"):
        wb.verify(graph, file)


def test_weights_that_are_multiples_only_up_to_rounding_are_certified(tmp_path):
    @wb.pair_objective
    def uniform(graph: wb.Graph):
        return graph.adjacency.toarray() - graph.adjacency.mean()

    assert wb.solve("karate", objective=uniform, certificate=tmp_path / "c").status == "optimal"
    assert wb.verify("karate", tmp_path / "c", objective=uniform).optimal


def test_a_threshold_sees_the_same_sums_in_the_search_as_in_the_score():
    graph = wb.Graph.from_edges(4, [0, 1, 2], [1, 2, 3], [0.1, 0.2, 0.3])

    @wb.community_objective
    def closed(size, inside, degree, total):
        return (inside == total) - math.sqrt((degree - 2 * inside) * (2 * total - degree))

    assert wb.solve(graph, objective=closed).value == 1
    assert wb.run("leiden", graph, objective=closed).value == 1


@pytest.mark.parametrize(
    ("decorator", "function", "message"),
    [
        (wb.pair_objective, lambda g: np.ones((2, 2)), r"shape \(2, 2\) for 6 vertices"),
        (wb.pair_objective, lambda g: np.full((6, 6), np.nan), "nan for the pair 0, 0"),
        (wb.pair_objective, lambda g: None, "not a matrix of numbers"),
        (wb.community_objective, lambda s, i, d, t: i / (s - 1), r"size=1.*ZeroDivision.*line"),
        (wb.community_objective, lambda s, i, d, t: math.nan, "returned nan"),
        (wb.community_objective, lambda s, i: 0, "TypeError"),
        (wb.partition_objective, lambda g, c: None, "returned None"),
        (wb.partition_objective, lambda g, c: len(c[0]), "depends on the order"),
        (lambda function: function, lambda g: 0, "decorate it with"),
    ],
)
def test_a_faulty_function_gets_a_clear_error(decorator, function, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve(BARBELL, objective=decorator(function))


def test_an_error_comes_through_the_compiled_moves():
    aim = wb.community_objective(lambda size, inside, degree, total: inside / (size - 2))
    with pytest.raises(wb.InputError, match=r"size=2.*ZeroDivisionError"):
        wb.run("memetic", BARBELL, objective=aim)


def test_it_is_not_called_for_what_the_constraints_rule_out():
    aim = wb.community_objective(lambda size, inside, degree, total: inside / (size - 1))
    assert wb.solve(BARBELL, objective=aim, min_size=2).value == 3


def test_a_change_to_its_code_or_inputs_makes_the_runs_again(mine):
    def optimum(jobs=0):
        how = {"exact": "auto", "out": "out", "jobs": jobs, "figures": False}
        table = wb.compare(BARBELL, "leiden", objective=mine, **how)
        assert set(table["objective"]) == {mine} and set(table["gap"]) == {0}
        return table["optimum"][0]

    assert optimum(jobs=1) == 11
    Path("penalty.txt").write_text("0.25")
    assert optimum() == 6.5
    Path("later.txt").write_text("1")
    assert optimum() == 8.5
    Path("mine.py").write_text(MINE.replace("return ", "return 1 + "))
    assert optimum() == 10.5

    Path("mine.py").unlink()
    assert wb.merge("out", "merged", figures=False)["optimum"][0] == 10.5
    assert f"{mine}, which is minimised" in Path("merged/report.md").read_text()


def test_the_sample_of_a_store_opens_without_the_function(tmp_path):
    sample = Path(__file__).parents[2] / "samples/study-own-objective/study.sqlite"
    (tmp_path / "old").mkdir()
    shutil.copy(sample, tmp_path / "old")
    table = wb.merge(tmp_path / "old", tmp_path / "new", figures=False)
    assert set(zip(table["objective"], table["optimum"], strict=True)) == {("mine.py:cost", 19.5)}


def test_a_study_beyond_the_exact_methods_has_no_optimum():
    lock = threading.Lock()  # which cannot be sent to a worker
    aim = wb.partition_objective(lambda graph, communities: lock and -len(communities))
    table = wb.compare("karate", objective=aim).set_index("method")
    assert table["status"].to_dict() == {"enumerate": "skipped", "plain": "done"}
    assert table["optimum"].isna().all() and table["value"]["plain"] == -1


@pytest.mark.parametrize(("scale", "verdict"), [(1, "agrees"), (2, "wrong_objective")])
def test_a_formulation_is_judged_by_it(scale, verdict):
    def columns(graph):
        sets = [[v for v in graph if mask >> v & 1] for mask in range(1, 2 ** len(graph))]
        values = [(2 * graph.subgraph(s).size() - nx.cut_size(graph, s)) / len(s) for s in sets]
        model = pyo.ConcreteModel()
        model.x = x = pyo.Var(range(len(sets)), domain=pyo.Binary)
        model.once = pyo.Constraint(
            list(graph), rule=lambda _, v: sum(x[k] for k in x if v in sets[k]) == 1
        )
        model.D = pyo.Objective(expr=sum(scale * values[k] * x[k] for k in x), sense=pyo.maximize)
        return model, lambda: [sets[k] for k in x if x[k].value > 0.5]

    aim = wb.community_objective(lambda size, inside, degree, total: (4 * inside - degree) / size)
    for objective in aim, "density":
        assert wb.solve(BARBELL, columns, objective=objective).details["verdict"] == verdict


@each_kind
def test_the_census_counts_as_it_does_for_modularity(aim):
    def whole(graph):
        return [set(graph)]

    own, ours = (wb.census(whole, 4, objective=one, jobs=0) for one in (aim, "modularity"))
    assert own.smallest[0].graph6 == ours.smallest[0].graph6
    assert own.worst[0].gap == pytest.approx(ours.worst[0].gap)


def test_the_test_kit_measures_gaps_by_it():
    with pytest.raises(CheckFailed, match="its gap is"):
        check_heuristic(lambda graph: [set(graph)], objective=as_communities, max_gap=0.05)

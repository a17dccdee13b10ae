"""Separation functions, `root_only`, and functions that return a bound."""

import json
import math
import os
import time
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog
from solvers import each_solver

import workbench as wb
from workbench.cli.main import main

from objective_oracle import random_instance, values_of
from oracles import all_labelings

ROUNDS = int(os.environ.get("VARIANT_ROUNDS", "1"))
CYCLE, OPTIMUM, ROOT = "cycle:nodes=5", 0.08, 0.1
"""Its best partition is a pair and a path of three. The LP has each edge at a half."""


def lazy(graph: wb.Graph, objective, resolution, wrap=None):
    """The pair model with no row but those that are separated."""
    model = wb.pyomo_model(graph, "pairs", objective=objective, resolution=resolution)
    model.transitive.deactivate()

    def x(i, j):
        return model.x[min(i, j), max(i, j)]

    def triangles(least=1 + 1e-6):
        for i, j, k in permutations(range(graph.nodes), 3):
            if i < k and x(i, j).value + x(j, k).value - x(i, k).value > least:
                yield x(i, j) + x(j, k) - x(i, k) <= 1

    model.separate = wrap(model, triangles) if wrap else triangles
    return model


def verdict(result):
    return result.details["verdict"]


def best_value(graph, objective):
    return max(values_of(graph, objective, list(all_labelings(graph.nodes))), key=objective.merit)


def triangle_lp(graph):
    """The relaxation of modularity with every triangle, by SciPy."""
    B = nx.modularity_matrix(graph) / (2 * graph.size())
    pairs = list(combinations(graph, 2))
    rows = [
        [({i, j} == set(p)) + ({j, k} == set(p)) - ({i, k} == set(p)) for p in pairs]
        for i, j, k in permutations(graph, 3)
    ]
    cost = [-2 * B[p] for p in pairs]
    return B.trace() - linprog(cost, rows, np.ones(len(rows)), bounds=(0, 1)).fun


@each_solver
@pytest.mark.parametrize("turn", range(ROUNDS))
def test_separated_rows_give_the_optimum(solver, turn):
    for name in ("modularity", "cluster-editing"):
        graph, objective = random_instance(name, [turn, *solver.encode()], 7)
        about = {"objective": name, "resolution": objective.resolution, "solver": solver}
        found, details = (one := wb.solve(graph, lazy, **about)), one.details
        assert (verdict(found), found.status) == ("agrees", "optimal")
        assert found.value == pytest.approx(best_value(graph, objective), abs=1e-7)
        bounds = list(map(objective.merit, details["round_bounds"]))
        assert bounds == sorted(bounds, reverse=True)
        assert details["round_bounds"][-1] == pytest.approx(found.value, abs=1e-4)
        assert details["rows_added"] == sum(details["round_rows"]) == details["model_constraints"]
        ours = wb.solve(graph, "pairs", root_only=True, **about).details["root_bound"]
        assert details["root_bound"] == pytest.approx(ours, abs=1e-6)


def only_whole(model, triangles):
    return lambda: triangles() if all(x.value in (0, 1) for x in model.x.values()) else None


def in_own_list(model, triangles):
    model.mine = pyo.ConstraintList()

    def separate(given):
        for row in list(triangles()):
            given.mine.add(row)

    return separate


@pytest.mark.parametrize(
    "wrap",
    [
        lambda _, triangles: lambda model: list(triangles()),
        lambda _, triangles: lambda: next(triangles(), None),
        lambda _, triangles: lambda: triangles(least=-9),  # all of them, violated or not
        lambda _, triangles: lambda: [(None, 1e-9 * row.args[0], 1e-9) for row in triangles()],
        lambda _, triangles: lambda: (*triangles(), pyo.Constraint.Skip),
        only_whole,
        in_own_list,
    ],
)
def test_the_shapes_of_a_separation_function(wrap):
    found = wb.solve(CYCLE, lazy, wrap=wrap)
    assert (verdict(found), found.q) == ("agrees", pytest.approx(OPTIMUM))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (lambda m: 1 / 0, "function mine raised ZeroDivisionError"),
        (lambda m: [m.x[0, 1].value <= -1], "mine must give constraints .* not False"),
        (lambda m: m.x[0, 1] + 1, "mine must give constraints"),
        (lambda m: m.x[0, 1] * m.x[0, 2] <= 0, "mine gave a constraint that is not linear"),
        (lambda m: math.nan * m.x[0, 1] <= 0, "mine gave a coefficient that is infinite or not"),
        (lambda m: m.clone().x[0, 1] <= 0, r"mine used x\[0,1\], which was no variable"),
    ],
)
def test_a_faulty_separation_function_is_named(rows, message):
    def mine(model):
        return rows(model)

    with pytest.raises(wb.InputError, match=message):
        wb.solve(CYCLE, lazy, wrap=lambda *_: mine)


@pytest.mark.parametrize("root_only", [False, True])
@pytest.mark.parametrize(("most", "status"), [(1, "done"), (-1, "infeasible")])
def test_an_invalid_cut_is_caught(root_only, most, status):
    def wrap(model, triangles):
        return lambda: [*triangles(), sum(model.x.values()) <= most]

    found = wb.solve(CYCLE, lazy, wrap=wrap, root_only=root_only)
    assert (verdict(found), found.status) == ("cuts_off_optimum", status)
    json.dumps(found.details, allow_nan=False)


def test_a_solution_that_is_cut_off_is_no_answer_at_the_time_limit():
    def wrap(model, triangles):
        calls = []

        def separate():
            calls.append(1)
            time.sleep(0.3 * (len(calls) == 2))  # on the first optimum of the integer model
            return triangles() if len(calls) > 1 else None

        return separate

    found = wb.solve(CYCLE, lazy, wrap=wrap, time_limit=0.3)
    assert (verdict(found), found.status) == ("unchecked", "time_limit")
    assert not found.communities or found.q <= OPTIMUM
    assert all(step.value is None for step in found.steps)


def test_solve_model_separates_too():
    model = lazy(wb.load(CYCLE), "modularity", 1.0)
    assert wb.solve_model(model).q == pytest.approx(OPTIMUM)


@pytest.mark.parametrize(
    ("model", "options", "family"),
    [
        (lazy, {}, "separated"),
        (lazy, {"wrap": in_own_list}, "mine"),
        ("auto", {}, "triangles"),
        ("pairs", {"rows": "all"}, "transitive"),
        ("pairs", {"rows": "lazy", "max_size": 7}, "transitive"),
    ],
)
def test_the_root_is_the_lp_of_the_triangles(model, options, family):
    graph = nx.cycle_graph(7)
    found = wb.solve(graph, model, root_only=True, **options)
    assert (found.status, found.communities) == ("done", [])
    assert found.details["root_bound"] == pytest.approx(triangle_lp(graph), abs=1e-8)
    counts = found.details["binding"][family]
    assert 0 < counts["nonzero_dual"] <= counts["tight"] <= counts["rows"]


@each_solver
@pytest.mark.parametrize("model", ["xtp", "bipartition"])
def test_the_root_alone_is_that_of_a_full_solve(solver, model):
    root, full = (
        wb.solve("path:nodes=4", model, solver=solver, root_only=r) for r in (True, False)
    )
    assert root.details["root_bound"] == pytest.approx(full.details["root_bound"], abs=1e-7)
    assert (root.status, root.cap) == ("done", full.cap)
    assert root.bound >= full.q


def test_a_root_that_was_stopped_has_no_root_bound():
    for model in ("pairs", "xtp", lazy):
        found = wb.solve(CYCLE, model, root_only=True, time_limit=0)
        assert (found.status, found.details.get("root_bound")) == ("time_limit", None)


BEST, WORSE = [["0", "1"], ["2", "3", "4"]], [["0", "1", "2", "3", "4"]]


@pytest.mark.parametrize(
    ("communities", "bound", "expected", "status"),
    [
        (None, ROOT, "agrees", "done"),
        (None, OPTIMUM, "agrees", "done"),
        (None, math.inf, "agrees", "done"),
        (None, 0.079, "cuts_off_optimum", "done"),
        (None, -math.inf, "cuts_off_optimum", "infeasible"),
        (BEST, OPTIMUM, "agrees", "optimal"),
        (BEST, ROOT, "agrees", "done"),
        (BEST, 0, "cuts_off_optimum", "done"),
        (WORSE, OPTIMUM, "agrees", "done"),
        (WORSE, 0, "cuts_off_optimum", "done"),
    ],
)
def test_the_verdict_on_a_bound(communities, bound, expected, status):
    found = wb.solve(CYCLE, lambda graph: (communities, bound))
    assert (verdict(found), found.status) == (expected, status)
    assert found.bound == (pytest.approx(bound) if math.isfinite(bound) else None)


def test_a_bound_under_a_minimised_objective_and_under_constraints():
    def of(bound, **problem):
        return verdict(wb.solve(CYCLE, lambda graph: (None, bound), **problem))

    assert [of(b, objective="cluster-editing") for b in (3, 4)] == ["agrees", "cuts_off_optimum"]
    assert [of(b, max_size=2) for b in (0.04, 0.03)] == ["agrees", "cuts_off_optimum"]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((None, math.nan), "a bound that is not a number"),
        ((BEST[:1], 1), "returned no valid partition"),
        ((WORSE, 1), "the partition of"),
        (BEST, "or else communities and a bound"),
    ],
)
def test_an_answer_that_cannot_be_used(answer, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve(CYCLE, lambda graph: answer, max_size=3)


def test_a_study_of_roots_and_bounds(tmp_path, capsys):
    (tmp_path / "mine.py").write_text("def top(graph):\n    return None, 0.09\n")
    study = f'instances = ["{CYCLE}"]\nmethods = []\nexact = ["pairs", "mine.py:top"]\n'
    file, out = tmp_path / "roots.toml", tmp_path / "roots"
    file.write_text(study + "root_only = true")
    with pytest.raises(SystemExit) as stop:
        main(["study", str(file), "--jobs", "0", "--no-figures"])
    assert stop.value.code == 0
    assert "25.00%" in capsys.readouterr().out
    assert "12.50" in (out / "tables/roots.tex").read_text()
    page = (out / "report.html").read_text()
    assert "Root gaps" in page
    assert "without a partition" not in page
    assert "pairs,triangles" in (out / "binding.csv").read_text()
    assert ",pairs," in (out / "traces.csv").read_text()

    runs = wb.run_study(file, jobs=0, figures=False).set_index("method")  # from the store
    assert runs.status.to_dict() == {"prover": "optimal", "pairs": "done", "mine.py:top": "done"}
    assert (runs.root_bound["pairs"], runs.own_bound["mine.py:top"]) == pytest.approx((ROOT, 0.09))
    assert runs.seconds.notna().all()
    file.write_text(study)
    assert wb.run_study(file, jobs=0, figures=False).status.tolist() == ["optimal", "done"]


def test_a_users_bound_is_never_the_instances():
    def exact(graph):
        return BEST, OPTIMUM

    (run,) = wb.compare(CYCLE, [], exact=exact, jobs=0).itertuples()
    assert (run.status, math.isnan(run.bound), math.isnan(run.optimum)) == ("optimal", True, True)

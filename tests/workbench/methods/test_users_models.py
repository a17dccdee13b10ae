"""A user's own Pyomo model, and the verdict on it."""

import json
import os
from itertools import combinations

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest
from solvers import each_solver, needs

import workbench as wb
from workbench.cli.main import main
from workbench.instances.objectives.catalog import MODULARITY
from workbench.methods.exact.referee import Claim, rule

from objective_oracle import NAMES, random_instance, values_of
from oracles import all_labelings

ROUNDS = int(os.environ.get("VARIANT_ROUNDS", "1"))
TRIANGLES = "ring-of-cliques:cliques=3,size=3"


def pairs(graph, resolution=1.0, fault=None):
    V, A = list(graph), nx.to_numpy_array(graph)
    A += np.diag(A.diagonal())
    w = (A - resolution * np.outer(A.sum(0), A.sum(0)) / A.sum()) / A.sum()
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(list(combinations(range(len(V)), 2)), domain=pyo.Binary)
    constant = w.trace() + {"high": 1e-4, "low": -1e-4}.get(fault, 0)
    model.Q = pyo.Objective(expr=constant + 2 * sum(w[p] * x[p] for p in x), sense=pyo.maximize)
    model.rows = pyo.ConstraintList()
    for i, j, k in combinations(range(len(V)), 3):
        if fault != "triangle":
            model.rows.add(x[i, j] + x[j, k] - x[i, k] <= 1)
        model.rows.add(x[i, j] - x[j, k] + x[i, k] <= 1)
        model.rows.add(-x[i, j] + x[j, k] + x[i, k] <= 1)
        if fault == "inequality":
            model.rows.add(x[i, j] + x[j, k] + x[i, k] <= 2)
    if fault == "infeasible":
        model.rows.add(sum(x.values()) == 0.5)
    if fault == "sense":
        model.Q.sense = pyo.minimize

    def read():
        joined = nx.empty_graph(V)
        joined.add_edges_from((V[i], V[j]) for i, j in x if x[i, j].value == 1)
        return nx.connected_components(joined)

    return model, read


def assignment(graph, resolution=1.0, modules=3, declared=True, square="expression"):
    """XTP as a user would write it, with three ways to say d²."""
    S, E, m = range(modules), list(graph.edges), graph.size(weight="weight")
    k = dict(graph.degree(weight="weight"))
    model = pyo.ConcreteModel()
    model.Y = Y = pyo.Var(list(graph), S, domain=pyo.Binary)
    model.X = X = pyo.Var(E, S, domain=pyo.NonNegativeReals)
    model.rows = pyo.ConstraintList()
    for i in graph:
        model.rows.add(sum(Y[i, :]) == 1)
    for i, j, s in X:
        model.rows.add(X[i, j, s] <= Y[i, s])
        model.rows.add(X[i, j, s] <= Y[j, s])
    d = [sum(k[i] * Y[i, s] for i in graph) for s in S]
    if square == "variable":
        model.d = pyo.Var(S)
        model.degree = pyo.Constraint(S, rule=lambda _, s: model.d[s] == d[s])
        d = list(model.d.values())
    inside = sum(graph[i][j]["weight"] * X[i, j, s] for i, j, s in X)
    if square == "products":
        inside = sum(graph[i][j]["weight"] * Y[i, s] * Y[j, s] for i, j, s in X)
    null = resolution * sum((d_s / (2 * m)) ** 2 for d_s in d)
    model.Q = pyo.Objective(expr=inside / m - null, sense=pyo.maximize)
    if declared:
        model.cap = modules
    return model, lambda: {i: max(S, key=lambda s: Y[i, s].value) for i in graph}


def verdict(result):
    return result.details["verdict"]


@each_solver
@pytest.mark.parametrize("turn", range(ROUNDS))
def test_a_right_model_agrees(solver, turn):
    for k, square in enumerate([None, "expression", "variable", "products"]):
        graph, objective = random_instance("modularity", [turn, k, *solver.encode()], 6)
        build, most = (assignment, 3) if square else (pairs, 9)
        options = {"square": square} if square else {}
        found = wb.solve(graph, build, solver=solver, resolution=objective.resolution, **options)
        allowed = [labels for labels in all_labelings(graph.nodes) if max(labels) < most]
        assert verdict(found) == "agrees", (square, found.details)
        assert found.q == pytest.approx(values_of(graph, objective, allowed).max(), abs=1e-8)
        assert found.status == ("optimal" if found.cap is None else "optimal_for_cap")
        assert found.bound == pytest.approx(found.q, abs=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_a_model_from_pyomo_model_under_any_objective(name):
    def build(graph: wb.Graph, objective, resolution):
        return wb.pyomo_model(graph, "pairs", objective=objective, resolution=resolution)

    graph, objective = random_instance(name, 3, 7)
    found = wb.solve(graph, build, objective=name, resolution=objective.resolution)
    values = values_of(graph, objective, list(all_labelings(graph.nodes)))
    best = values.max() if objective.maximised else values.min()
    assert (verdict(found), found.status) == ("agrees", "optimal")
    assert (found.value, found.bound) == pytest.approx((best, best), abs=1e-6)
    assert objective.merit(found.details["root_bound"]) >= objective.merit(best) - 1e-8


def test_a_minimised_objective_gets_its_verdict_in_its_own_direction():
    def apart(graph):
        model = wb.pyomo_model(graph, "pairs", objective="cluster-editing")
        model.x[0, 1].fix(0)
        return model

    found = wb.solve("complete:nodes=4", apart, objective="cluster-editing")
    assert (verdict(found), found.value, round(found.bound, 4)) == ("cuts_off_optimum", 3, 3)
    assert found.details["verdict_reason"].endswith("better than 3, but a partition has edits = 0")


@each_solver
@pytest.mark.parametrize(
    ("graph", "fault", "expected", "status"),
    [
        ("path:nodes=4", "triangle", "wrong_objective", "done"),
        ("complete:nodes=3", "inequality", "cuts_off_optimum", "done"),
        ("path:nodes=4", "high", "wrong_objective", "done"),
        ("path:nodes=4", "low", "wrong_objective", "done"),
        ("path:nodes=4", "sense", "wrong_objective", "done"),
        ("path:nodes=4", "infeasible", "cuts_off_optimum", "infeasible"),
    ],
)
def test_a_planted_fault(solver, graph, fault, expected, status):
    found = wb.solve(graph, pairs, solver=solver, fault=fault)
    assert (verdict(found), found.status) == (expected, status)


def test_a_cap_must_be_declared():
    declared = wb.solve(TRIANGLES, assignment, modules=2)
    assert (verdict(declared), declared.status, declared.cap) == ("agrees", "optimal_for_cap", 2)
    hidden = wb.solve(TRIANGLES, assignment, modules=2, declared=False)
    assert (verdict(hidden), hidden.status, hidden.q) == ("cuts_off_optimum", "done", declared.q)


def test_a_stopped_solve_is_unchecked():
    for limit in (0, 0.6):
        found = wb.solve("davis", assignment, modules=6, time_limit=limit)
        assert (verdict(found), found.status) == ("unchecked", "time_limit")
        assert found.bound is None or found.bound > 0.336


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize("square", ["expression", "variable"])
def test_badly_scaled_weights_are_not_held_against_a_model(unit, square):
    graph = nx.path_graph(6)
    nx.set_edge_attributes(graph, {e: unit * 1.37 ** e[0] for e in graph.edges}, "weight")
    assert verdict(wb.solve(graph, assignment, square=square)) in ("agrees", "unchecked")


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (Claim(0.1, 0.3, 0.5), "unchecked"),  # stopped, with slack in its solution
        (Claim(0.1, 0.1, 0.4), "cuts_off_optimum"),  # stopped, but the bound already tells
        (Claim(5 / 12 + 3e-7, 5 / 12, 5 / 12 + 5e-7), "agrees"),
        (Claim(0.5, np.nan, 0.5), "wrong_objective"),  # its solution is no partition
        (Claim(0.5, 0.3, 0.5, doubt="of the scale"), "unchecked"),
    ],
)
def test_the_rulings(claim, expected):
    graph = wb.load(TRIANGLES)
    assert rule(claim, MODULARITY, MODULARITY.on(graph), lambda: wb.solve(graph))[0] == expected


def test_agreement_needs_the_provers_proof():
    graph = wb.load("karate")
    stopped, q = wb.solve(graph, time_limit=0), wb.solve(graph).q
    ruling = rule(Claim(q, q, q), MODULARITY, MODULARITY.on(graph), lambda: stopped)
    assert ruling.verdict == "unchecked"


def altered(change):
    def build(graph):
        model, read = pairs(graph)
        return change(model, read) or (model, read)

    return build


def unbounded(model, _):
    model.free = pyo.Var()
    model.Q.expr += model.free


def not_convex(model, _):
    model.u = pyo.Var(bounds=(0, 1))
    model.Q.expr += model.u**2 - model.u


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda model, _: 1 / 0, "build raised ZeroDivisionError"),
        (lambda model, _: model, "must return a ConcreteModel and a function"),
        (lambda model, _: (model, lambda: 1 / 0), "read raised ZeroDivisionError"),
        (lambda model, _: (model, lambda: [["0"]]), "communities gave no valid partition"),
        (lambda model, _: model.Q.deactivate(), "one active objective, not 0"),
        (lambda model, _: setattr(model, "cap", 0), "model.cap must be a whole number"),
        (lambda model, _: setattr(model, "cap", 1), "declares the cap 1, but gave 2"),
        (lambda model, _: model.Q.set_value(pyo.exp(model.x[0, 1])), "Q is neither linear nor"),
        (unbounded, "unbounded"),
        (not_convex, "terms in u are neither convex"),
    ],
)
def test_a_model_that_cannot_be_used(change, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve("path:nodes=4", altered(change))


@needs("scip")
def test_scip_takes_what_is_not_convex():
    assert verdict(wb.solve("path:nodes=4", altered(not_convex), solver="scip")) == "agrees"


MINE = """
import time
import workbench as wb

def build(graph, apart=False, impossible=False, hang=False, crash=False):
    time.sleep(600 * hang)
    print("building", 1 / (not crash))
    model = wb.pyomo_model(graph, "pairs")
    if apart or impossible:
        model.x[0, 1].fix(0)
    if impossible:
        model.x[0, 2].fix(1), model.x[1, 2].fix(1)
    return model
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)
    return tmp_path


@pytest.mark.parametrize(
    ("flags", "code", "expected"),
    [
        ("--solver highs --log", 0, "agrees"),
        ("--set apart=true --time-limit 30", 1, "cuts_off_optimum"),
        ("--set hang=true --time-limit 0.2", 2, "so it was killed"),
        ("--set aprat=true", 2, "did you mean 'apart'"),
        ("--cohesion weak", 2, "--cohesion is an option of xtp, not of build"),
    ],
)
def test_the_command(folder, capsys, flags, code, expected):
    with pytest.raises(SystemExit) as stop:
        main(f"solve path:nodes=4 --model mine.py:build --json {flags}".split())
    out, err = capsys.readouterr()
    assert stop.value.code == code
    assert expected in (err if code == 2 else json.loads(out)["verdict"])

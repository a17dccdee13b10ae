"""SCIP beside HiGHS, exported files solved by themselves, and models that a user has changed."""

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.problem import Problem
from workbench.methods.exact.pyomo_models import model_of
from workbench.models.mip.exported.files import model_text
from workbench.models.mip.solvers import choice as solvers

from oracles import all_labelings, graphs, q_of_each, resolutions

pyscipopt = pytest.importorskip("pyscipopt")

each_solver = pytest.mark.parametrize("solver", ["highs", "scip"])
CAPS = {"xtp": 3, "bipartition": 2, "pairs": 99}


def best_q(graph, resolution=1.0, most=99, keep=lambda labels: True):
    labelings = [x for x in all_labelings(graph.nodes) if max(x) < most and keep(np.array(x))]
    return q_of_each(graph, labelings, resolution).max()


def weighted(kind):
    rng = np.random.default_rng(5)
    tails, heads = [0, 0, 1, 2, 3, 3, 4, 5, 6, 1, 6], [1, 2, 2, 3, 4, 5, 5, 6, 0, 4, 6]
    weights = {
        "whole": rng.integers(1, 6, 11),
        "large": rng.integers(1, 40_000, 11),
        "real": 1e-9 * rng.uniform(0.1, 1, 11),
    }
    return Graph.from_edges(
        ["a", "b\nEnd", "\\ é", 3, 4, 5, 6, "lone"], tails, heads, weights[kind]
    )


def solved_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def solved_by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert scip.getStatus() == "optimal"
    return scip.getObjVal()


@each_solver
@pytest.mark.parametrize("kind", ["xtp", "bipartition"])
def test_karate_in_two(solver, kind):
    model = wb.pyomo_model("karate", kind, modules=2 if kind == "xtp" else None)
    found = wb.solve_model(model, solver)
    assert (found.status, found.cap, round(found.q, 6)) == ("optimal_for_cap", 2, 0.371795)
    assert pyo.value(model.Q) == pytest.approx(found.q, abs=1e-6)


@settings(max_examples=12)
@given(graphs(most=7, least=4), resolutions, st.sampled_from(["xtp", "pairs"]))
def test_scip_and_highs_agree_with_enumeration(graph, resolution, model):
    best = best_q(graph, resolution)
    for solver in ("highs", "scip"):
        found = wb.solve(graph, model, resolution=resolution, solver=solver)
        assert found.status == "optimal" and found.bound >= best - 1e-14
        assert found.q == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("weights", ["whole", "large", "real"])
@pytest.mark.parametrize("linearised", [False, True])
@pytest.mark.parametrize("kind", CAPS)
def test_an_exported_file_gives_q(tmp_path, kind, linearised, weights):
    graph = weighted(weights)
    model = model_of(
        Problem(graph, find_objective(resolution=1.5)),
        kind,
        3 if kind == "xtp" else None,
        linearised,
    )
    linear, best = linearised or kind == "pairs", best_q(graph, 1.5, CAPS[kind])
    assert model.Q.polynomial_degree() == (1 if linear else 2)
    for format, optimum in ("lp", best), ("mps", -best):
        (path := tmp_path / f"model.{format}").write_text(model_text(model, format))
        solve = solved_by_highs if linear else solved_by_scip
        assert solve(path) == pytest.approx(optimum, abs=5e-6)


@each_solver
@pytest.mark.parametrize("weights", ["whole", "real"])
def test_a_limit_on_the_sizes(solver, weights):
    graph = weighted(weights)
    model = wb.pyomo_model(graph, modules=3)
    model.small = pyo.Constraint(model.S, rule=lambda _, s: sum(model.Y[:, s]) <= 3)
    found = wb.solve_model(model.clone(), solver)
    assert found.q == pytest.approx(best_q(graph, 1, 3, lambda x: np.bincount(x).max() <= 3))
    assert found.status == "optimal_for_cap" and found.partition.sizes().max() == 3


@each_solver
def test_a_constraint_cannot_be_met_by_hiding_edges(solver):
    model = wb.pyomo_model("cycle:nodes=6", modules=6)
    model.sparse = pyo.Constraint(model.S, rule=lambda _, s: model.m[s] <= 0.5)
    found = wb.solve_model(model, solver)
    assert (found.status, found.partition.count) == ("optimal_constrained", 6)


@each_solver
def test_a_new_variable_is_integer_and_may_be_unbounded(solver):
    model = wb.pyomo_model("ring-of-cliques:cliques=2,size=3", "bipartition")
    model.half = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.even = pyo.Constraint(expr=sum(model.Y.values()) == 2 * model.half)
    found = wb.solve_model(model, solver)
    assert found.q == pytest.approx(best_q(found.graph, 1, 2, lambda x: x.sum() % 2 == 0))


@each_solver
def test_an_infeasible_model(solver):
    model = wb.pyomo_model("cycle:nodes=5", "pairs")
    model.odd = pyo.Constraint(expr=model.x[0, 1] + model.x[1, 2] - model.x[0, 2] >= 1.5)
    found = wb.solve_model(model, solver)
    assert (found.status, found.bound, found.communities) == ("infeasible", None, [])


@each_solver
def test_no_time_is_not_infeasibility(solver):
    found = wb.solve_model(wb.pyomo_model("karate", modules=4), solver, time_limit=0)
    assert found.status == "time_limit" and found.bound > 0.4198


def test_a_model_that_is_no_longer_ours_is_refused():
    changed, curved, special = (wb.pyomo_model("cycle:nodes=4", "pairs") for _ in range(3))
    changed.Q.expr += changed.x[0, 1]
    curved.product = pyo.Constraint(expr=curved.x[0, 1] * curved.x[2, 3] == 0)
    special.one = pyo.SOSConstraint(var=special.x, sos=1)
    cases = changed, curved, special, pyo.ConcreteModel()
    for model, message in zip(
        cases, ["no longer Q", "not linear", "SOS", "pyomo_model"], strict=True
    ):
        with pytest.raises(wb.InputError, match=message):
            wb.solve_model(model)


def test_without_scip_the_message_names_the_extra(monkeypatch):
    monkeypatch.setattr(solvers, "find_spec", lambda _: None)
    with pytest.raises(wb.InputError, match=r"pip install .*\[scip\]"):
        wb.solve("karate", solver="scip")

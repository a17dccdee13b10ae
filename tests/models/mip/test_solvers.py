"""What each solver is told, and what is made of its answer."""

import re
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from solvers import each_solver, needs

import workbench as wb
from workbench.cli.main import main
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.solvers import highs, through_pyomo
from workbench.models.mip.solvers.backend import Integral
from workbench.models.mip.solvers.session import Session

OPTIONS = {
    "highs": ("presolve", "on", "Presolving model"),
    "scip": ("presolving/maxrounds", 0, "presolving (0 rounds"),
    "cbc": ("cuts", "off", "cutsOnOff changed"),
    "glpk": ("gomory", "", "Gomory"),
}


@each_solver
def test_options_reach_the_solver_and_its_log_only_standard_error(solver, capfd):
    name, value, sign = OPTIONS[solver]
    wb.solve("petersen", "bipartition", solver=solver, threads=2)
    assert capfd.readouterr() == ("", "")
    for options in {}, {name: value}:
        wb.solve("petersen", "bipartition", solver=solver, log=True, solver_options=options)
        out, err = capfd.readouterr()
        assert (out, bool(err), sign in err) == ("", True, bool(options))
    with pytest.raises(wb.InputError, match="misspelt"):
        wb.solve("petersen", "bipartition", solver=solver, solver_options={"misspelt": 1})


@pytest.mark.parametrize("option", ["mip_rel_gap", "ratioGap", "limits/gap", "MIPGap", "cutoff"])
def test_an_option_that_would_spoil_the_bound_is_refused(option):
    with pytest.raises(wb.InputError, match=f"{option} is not allowed"):
        wb.solve("petersen", "xtp", solver_options={option: 0.5})


@each_solver
def test_a_stopped_solver_gives_a_valid_bound(solver):
    found = wb.solve("davis", "xtp", solver=solver, modules=8, symmetry="none", time_limit=0.7)
    assert found.status == "time_limit" and found.bound > 0.336006 > found.q - 1e-6


def test_without_a_warm_start_the_answer_is_the_solvers_own():
    for kind in ("xtp", "bipartition", "pairs"):
        assert wb.solve("karate", kind, warm_start=False, time_limit=0).q <= 0


def test_a_missing_solver_gets_one_line(monkeypatch):
    through_pyomo.pyomo_backend.cache_clear()
    monkeypatch.setattr(type(pyo.SolverFactory("cbc")), "available", lambda *_, **__: False)
    with pytest.raises(wb.InputError, match=r"^the solver cbc is not installed; .* coinor-cbc"):
        wb.solve("karate", solver="cbc")


def sized(domain):
    model = wb.pyomo_model("florentine", "xtp", modules=3)
    model.size = pyo.Var(model.S, domain=domain)
    model.sized = pyo.Constraint(model.S, rule=lambda _, s: model.size[s] == sum(model.Y[:, s]))
    return model


@pytest.mark.parametrize("domain", [pyo.RangeSet(3, 7, 2), pyo.Set(initialize=[1, 5, 13])])
def test_a_domain_with_holes_is_honoured(domain):
    domain.construct()
    found = wb.solve_model(sized(domain))
    assert (round(found.q, 6), found.partition.sizes().tolist()) == (0.36375, [5, 5, 5])


@pytest.mark.parametrize(
    "domain", [pyo.RangeSet(0, 2, 0) | pyo.RangeSet(5, 9, 0), pyo.RangeSet(1, None, 2), pyo.Any]
)
def test_any_other_domain_is_refused(domain):
    with pytest.raises(wb.InputError, match=r"domain of size\[1\]"):
        wb.solve_model(sized(domain))


def test_a_disjunction_is_refused_until_it_is_transformed():
    model = wb.pyomo_model("cycle:nodes=6", "pairs")
    model.either = Disjunction(expr=[[model.x[0, 3] >= 1], [model.x[1, 4] >= 1]])
    with pytest.raises(wb.InputError, match="Disjunct"):
        wb.solve_model(model)
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert wb.solve_model(model).q == pytest.approx(1 / 9)


def test_other_changes_are_honoured_or_refused():
    logical, outside, turned, sparse = (
        wb.pyomo_model("cycle:nodes=6", "pairs", rows=rows) for rows in ["all"] * 3 + ["sparse"]
    )
    logical.b = pyo.BooleanVar()
    logical.holds = pyo.LogicalConstraint(expr=logical.b)
    outside.x[0, 1].fix(0.5, skip_validation=True)
    turned.Q.sense = pyo.minimize
    for pair, value in ((0, 2), 1), ((0, 4), 1), ((2, 4), 0):  # no sparse row forbids this
        sparse.x[pair].fix(value)
    cases = {"LogicalConstraint": logical, "fixed at 0.5": outside, "no longer": turned}
    for message, model in {**cases, "all its triangles": sparse}.items():
        with pytest.raises(wb.InputError, match=message):
            wb.solve_model(model)


def test_a_model_with_every_variable_fixed():
    model = wb.pyomo_model("path:nodes=3", "pairs")
    model.x.fix(1)
    assert (wb.solve_model(model).status, wb.solve_model(model).q) == ("optimal_constrained", 0)
    model.x[0, 2].fix(0)
    assert wb.solve_model(model).status == "infeasible"


@needs("scip")
def test_a_quadratic_constraint_reaches_scip():
    model = wb.pyomo_model("cycle:nodes=6", "pairs")
    model.both = pyo.Constraint(expr=model.x[0, 1] * model.x[0, 3] >= 1)
    assert wb.solve_model(model, "scip").q == pytest.approx(1 / 9)


def test_a_solution_that_breaks_the_model_is_not_reported(monkeypatch):
    model = wb.pyomo_model("path:nodes=3", "pairs")
    monkeypatch.setattr(highs, "solve", lambda _: Integral([np.array([1.0, 0, 1])], 1.0, True))
    with pytest.raises(wb.InputError, match="breaks the constraint transitive"):
        wb.solve_model(model)


@pytest.mark.parametrize("seed", range(6))
def test_quadratic_objectives_reach_a_linear_solver_exactly(seed):
    """One square, a sum of squares, and products of any sign, over binaries and one integer."""
    rng, model = np.random.default_rng(seed), pyo.ConcreteModel()
    model.x = x = pyo.Var(range(4), domain=pyo.Integers, bounds=(0, 1))
    x[3].bounds = -2, 3
    factors, cost = rng.normal(size=(1 + seed % 3, 4)), 3 * rng.normal(size=4)
    matrix = -factors.T @ factors if seed % 3 < 2 else np.triu(rng.normal(size=(4, 4)), 1)
    terms = sum(matrix[i, j] * x[i] * x[j] for i in x for j in x) + sum(cost[i] * x[i] for i in x)
    model.objective = pyo.Objective(expr=-terms)
    points = np.array(list(np.ndindex(2, 2, 2, 6))) - [0, 0, 0, 2]
    best = (((points @ matrix) * points).sum(axis=1) + points @ cost).max()
    assert (session := Session(1e-6, Deadline())).solve(model)
    assert (-pyo.value(model.objective), session.bound) == pytest.approx((best, best), abs=1e-6)


@needs("cbc")
@needs("glpk")
@pytest.mark.parametrize(
    ("model", "q"), [("pairs", 0.39875), ("xtp --modules 3", 0.39875), ("bipartition", 0.31875)]
)
@pytest.mark.parametrize(("ending", "reader"), [("mps", "--freemps"), ("lp", "--lp")])
def test_cbc_and_glpk_solve_an_exported_file_rightly(model, q, ending, reader, tmp_path):
    path = tmp_path / f"model.{ending}"
    with pytest.raises(SystemExit, match="0"):
        main([*f"export florentine --model {model} --out".split(), str(path)])
    negated = "its negative, and is minimised" in path.read_text()
    assert negated == (ending == "mps")
    for command, pattern in (
        (["cbc", path, "solve"], r"Objective value: +(\S+)"),
        (["glpsol", reader, path], r"mip = +(\S+) [<>]= +tree is empty"),
    ):
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        found = float(re.findall(pattern, printed)[-1])
        assert found == pytest.approx(-q if negated else q, abs=1e-7)


@needs("cplex")
@pytest.mark.parametrize("solver", ["cplex_direct", "cplex_persistent"])
def test_cplex_tells_its_search_nodes(solver):
    found = wb.solve("petersen", "pairs", solver=solver)
    assert found.status == "optimal" and found.details["search_nodes"] >= 0


FORKING = """
import multiprocessing, highspy, workbench as wb

def solve(threads=None):
    return wb.solve("cycle:nodes=8", "xtp", time_limit=20, threads=threads).status

theirs = highspy.Highs()  # starts a pool of threads, however few cores there are
theirs.setOptionValue("threads", 3)
theirs.run()
assert solve() == "optimal"
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply_async(solve).get(60) == "optimal"
theirs.run()
assert solve(threads=2) == "optimal"
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there is fork the default")
def test_highs_runs_in_a_forked_child_and_beside_the_users_own():
    subprocess.run([sys.executable, "-c", FORKING], check=True, capture_output=True)

"""Weights that span many orders of magnitude, against brute force in exact arithmetic."""

import re
import shutil
import subprocess
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from solvers import needs

import workbench as wb
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.models.mip.exported.files import model_text

from oracles import all_labelings

SAMPLES = Path(__file__).parents[1] / "samples"
N, NAME = 7, "clique-partitioning"
PAIRS = list(combinations(range(N), 2))
LABELINGS = np.array(list(all_labelings(N)))
TOGETHER = np.array([LABELINGS[:, i] == LABELINGS[:, j] for i, j in PAIRS]).T
COUNTS = LABELINGS.max(axis=1) + 1
LIGHT = {
    "negative": lambda rng, m: -rng.integers(1, 6, m),
    "mixed": lambda rng, m: rng.choice([-5, -4, -3, -2, -1, 1, 2, 3], m),
    "real negative": lambda rng, m: -rng.lognormal(size=m),
    "real mixed": lambda rng, m: rng.normal(size=m),
    "one tiny gain": lambda rng, m: np.append(-rng.integers(1, 6, m - 1), 2.0**-70),
}
kinds = pytest.mark.parametrize("kind", LIGHT)


@cache
def case(kind, seed, forbidden=(0, 7, 12)):
    """The graph, and each labeling's value. The forbidden pairs form a path unless given."""
    weights = LIGHT[kind](np.random.default_rng(seed), len(PAIRS)).astype(float)
    weights[list(forbidden)] = -(1e15, 1e9, 1e23, 1e100)[seed % 4]
    exact = np.array([Fraction(weight) for weight in weights.tolist()])
    values = np.array([exact[row].sum() for row in TOGETHER])
    return Graph.from_edges(N, *np.transpose(PAIRS), weights), values


def value_of(partition, values):
    return values[(partition.labels == LABELINGS).all(axis=1)].item()


@kinds
@pytest.mark.parametrize("model", ["prover", "enumerate", "dp", "pairs"])
def test_every_exact_method_keeps_its_precision(kind, model):
    for seed in range(4):
        graph, values = case(kind, seed)
        found = wb.solve(graph, objective=NAME, model=model)
        assert found.status == "optimal" and found.details["tolerance"] < 1e-6
        assert value_of(found.partition, values) == values.max()


@kinds
@pytest.mark.parametrize("cap", [2, 3])
def test_the_optimum_under_a_cap(kind, cap):
    for seed in range(4):
        graph, values = case(kind, seed)
        found = wb.solve(graph, objective=NAME, max_communities=cap)
        assert found.status == "optimal_for_cap" and found.details["tolerance"] < 1e-6
        assert 0 <= values[cap >= COUNTS].max() - value_of(found.partition, values) < 1e-20


@kinds
def test_a_start_that_holds_a_forbidden_pair_leaves_no_coarse_tolerance(kind, monkeypatch):
    module = "workbench.models.prover.constraints.constrained"
    monkeypatch.setattr(f"{module}.repaired", unrepaired)
    for seed in range(4):
        graph, values = case(kind, seed)
        found = wb.solve(graph, objective=NAME, max_communities=2)
        assert found.status == "optimal_for_cap" and found.details["tolerance"] < 1e-6
        assert values[COUNTS <= 2].max() - value_of(found.partition, values) < 1e-20


def unrepaired(problem, labels, fallback):
    allowed = labels.max() < problem.parts and not problem.apart[labels[:, None] == labels].any()
    return labels if allowed else fallback


@pytest.mark.parametrize("kind", ["negative", "mixed", "real negative", "real mixed"])
def test_a_forbidden_pair_that_is_forced_costs_no_precision_either(kind, monkeypatch):
    monkeypatch.setattr("workbench.models.prover.constraints.constrained.repaired", unrepaired)
    for seed in range(4):
        graph, values = case(kind, seed, forbidden=(0, 1, 6))  # a triangle
        for options, allowed in [
            ({"max_communities": 2}, COUNTS <= 2),
            ({"together": [(0, 1)]}, TOGETHER[:, 0]),
        ]:
            found, best = (
                wb.solve(graph, objective=NAME, all_optima=True, **options),
                values[allowed].max(),
            )
            assert found.status.startswith("optimal") and found.details["tolerance"] < 1e-6
            assert value_of(found.partition, values) == best
            wanted = LABELINGS[allowed & (values == best)]
            assert set(found.optima) == set(map(Partition, wanted))


@pytest.mark.parametrize("model", ["prover", "enumerate", "dp", "pairs"])
@pytest.mark.parametrize("heavy", [(1e15, 1e15, -1e15), (1e12, 3e12, 1e12), (1e23, 1e15, -1e50)])
def test_pairs_that_are_tied_by_a_huge_weight(model, heavy):
    for seed in range(3):
        weights = LIGHT["mixed"](np.random.default_rng(seed), len(PAIRS)).astype(float)
        weights[[0, 11, 20]] = heavy
        exact = np.array(list(map(int, weights.tolist())), dtype=object)
        values = np.array([abs(exact[row != (weights > 0)]).sum() for row in TOGETHER])
        graph = Graph.from_edges(N, *np.transpose(PAIRS), weights)
        found = wb.solve(graph, model, objective="frustration")
        assert (found.status, found.details["tolerance"]) == ("optimal", 0)
        assert found.value == found.bound == value_of(found.partition, values) == values.min()


@pytest.mark.parametrize("kind", ["negative", "mixed", "real negative"])
@pytest.mark.parametrize(("cap", "within"), [(None, 0), (2, 0), (3, 0), (None, 2.5), (2, 2.5)])
def test_the_list_of_optima(kind, cap, within):
    for seed in range(4):
        graph, values = case(kind, seed)
        allowed = (cap or N) >= COUNTS
        wanted = LABELINGS[allowed & (values >= values[allowed].max() - Fraction(within))]
        asked = {"within": within} if within else {"all_optima": True}
        found = wb.solve(graph, objective=NAME, max_communities=cap, **asked)
        assert set(found.optima) == set(map(Partition, wanted))


@needs("glpk")
@pytest.mark.parametrize("kind", ["mixed", "negative"])
@pytest.mark.parametrize(("ending", "reader"), [("mps", "--freemps"), ("lp", "--lp")])
def test_another_solver_finds_the_optimum_of_an_exported_model(kind, ending, reader, tmp_path):
    for seed in range(4):
        graph, values = case(kind, seed, forbidden=(0, 1, 6))
        model, path = wb.pyomo_model(graph, "pairs", objective=NAME), tmp_path / "model"
        path.write_text(model_text(model, ending, minimise=True))
        printed = subprocess.run(["glpsol", reader, path], capture_output=True, text=True).stdout
        assert -float(re.findall(r"mip = +(\S+) >= +tree is empty", printed)[-1]) == values.max()


def two_sides(graph: wb.Graph, wrong: bool = False):
    """At most two communities. The wrong model keeps vertices 2 and 5 together."""
    model = pyo.ConcreteModel()
    model.y = y = pyo.Var(range(N), domain=pyo.Binary)
    model.x = x = pyo.Var(PAIRS, bounds=(0, 1))
    model.rows, model.cap = pyo.ConstraintList(), 2
    for i, j in PAIRS:
        for row in (1 - y[i] - y[j], y[i] + y[j] - 1):
            model.rows.add(x[i, j] >= row)
        for row in (1 + y[i] - y[j], 1 - y[i] + y[j]):
            model.rows.add(x[i, j] <= row)
    if wrong:
        model.rows.add(y[2] == y[5])
    weight = graph.adjacency.toarray().tolist()
    model.value = pyo.Objective(expr=sum(weight[i][j] * x[i, j] for i, j in PAIRS), sense=-1)
    return model, lambda: {v: round(y[v].value) for v in range(N)}


@pytest.mark.parametrize("kind", ["negative", "mixed", "real mixed"])
def test_the_referee_tells_a_right_model_from_a_wrong_one(kind):
    verdicts = set()
    for seed in range(4):
        graph, values = case(kind, seed)
        right = wb.solve(graph, objective=NAME, model=two_sides)
        assert right.details["verdict"] == "agrees"
        assert value_of(right.partition, values) == values[COUNTS <= 2].max()
        kept = values[(COUNTS <= 2) & TOGETHER[:, PAIRS.index((2, 5))]].max()
        expected = "agrees" if kept == values[COUNTS <= 2].max() else "cuts_off_optimum"
        wrong = wb.solve(graph, objective=NAME, model=two_sides, wrong=True)
        assert wrong.details["verdict"] == expected
        verdicts.add(expected)
    assert "cuts_off_optimum" in verdicts


@pytest.mark.parametrize("name", [NAME, "frustration", "potts"])
@pytest.mark.parametrize("unit", [1e15, 1e16, 1e23, 1.7e23, 1e-23])
def test_solve_and_verify_agree_in_any_unit(name, unit, tmp_path):
    for seed in range(4):
        rng, tails, heads = np.random.default_rng(seed), *np.triu_indices(12, 1)
        weights = [float(f"{w * unit:.3g}") for w in rng.choice([-3, -2, -1, 1, 2, 3], len(tails))]
        graph, path = Graph.from_edges(12, tails, heads, weights), tmp_path / f"{seed}.cert"
        price = {"resolution": unit / 2} if name == "potts" else {}
        found = wb.solve(graph, objective=name, certificate=path, **price)
        verdict = wb.verify(graph, path)
        assert found.status == "optimal" and verdict.optimal
        assert verdict.tolerance == found.details["tolerance"] == 0


def test_solve_claims_no_more_than_verify_confirms(tmp_path):
    """A huge loop makes the prover's tolerance coarser than the checker's."""
    rng, (tails, heads) = np.random.default_rng(0), np.triu_indices(N)
    weights = np.append(-1e15, rng.normal(size=len(tails) - 1))
    graph = Graph.from_edges(N, tails, heads, weights)
    found = wb.solve(graph, objective=NAME, certificate=tmp_path / "proof")
    assert (found.status == "optimal") == wb.verify(graph, tmp_path / "proof").optimal


@pytest.mark.parametrize("kind", ["negative", "mixed"])
def test_a_checkpoint_from_a_coarser_proof_goes_on_to_the_optimum(kind, tmp_path):
    """Release 0.2.0 saved these for `case(kind, 0)` under a cap of 2: one finished, one stuck."""
    (graph, values), sample = case(kind, 0), SAMPLES / f"forbidden-{kind}-v1.ck"
    options = {"max_communities": 2, "checkpoint": shutil.copy(sample, tmp_path)}
    found = wb.solve(graph, objective=NAME, **options)
    assert (found.status, found.details["sittings"]) == ("optimal_for_cap", 2)
    assert found.details["tolerance"] == 0 and found.value == values[COUNTS <= 2].max()

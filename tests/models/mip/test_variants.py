"""The published variants of the models, on each solver, against enumeration."""

import os
from math import comb

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.repn import generate_standard_repn
from scipy.optimize import linprog, minimize
from solvers import each_solver, needs

import workbench as wb
from workbench.instances.graph import Graph

from objective_oracle import NAMES, random_instance, values_of
from oracles import all_labelings, q_of_each

ROUNDS = int(os.environ.get("VARIANT_ROUNDS", "1"))
"""A round tries each value of each option. Six try every combination."""
SQUARES = ("quadratic", "chords", "tangents", "products", "binary")


def variants(turn):
    for k, square in enumerate(SQUARES, turn):
        yield "xtp", {"symmetry": ("none", "order", "full")[k % 3], "square": square}
        edges, symmetry = ("sides", "product", "cut")[k % 3], ("none", "full")[k % 2]
        yield "bipartition", {"edges": edges, "symmetry": symmetry, "square": square}
    for rows in ("all", "sparse", "lazy"):
        yield "pairs", {"rows": rows}


def random_graph(rng, whole):
    """Four to six vertices, with weights and a loop."""
    n = int(rng.integers(4, 7))
    tails, heads = np.nonzero(np.triu(rng.random((n, n)) < 0.45))
    tails, heads = [0, 0, *tails], [0, 1, *heads]
    weights = rng.integers(1, 4, len(tails)) if whole else rng.lognormal(size=len(tails))
    return Graph.from_edges(n, tails, heads, weights)


@each_solver
@pytest.mark.parametrize("turn", range(ROUNDS))
def test_every_variant_agrees_with_enumeration(solver, turn):
    rng = np.random.default_rng([turn, *solver.encode()])
    for kind, variant in variants(turn):
        square = variant.get("square")
        if square == "quadratic" and solver != "scip":
            continue
        graph = random_graph(rng, whole=square in ("chords", "binary") or rng.random() < 0.4)
        resolution, most = rng.choice([1, 0.5, 1.5]), {"xtp": 3, "bipartition": 2, "pairs": 9}[kind]
        found = wb.solve(
            graph,
            kind,
            solver=solver,
            resolution=resolution,
            warm_start=bool(rng.random() < 0.3),
            modules=most if kind == "xtp" else None,
            **variant,
        )
        allowed = [labels for labels in all_labelings(graph.nodes) if max(labels) < most]
        best, case = q_of_each(graph, allowed, resolution).max(), (kind, variant, graph.edge_list())
        assert found.q == pytest.approx(best, abs=1e-8), case
        assert found.status.startswith("optimal") and found.bound >= best - 1e-14, case
        assert found.details["root_bound"] >= best - 1e-8, case
        assert all(step.value is None or step.value <= found.q for step in found.trace), case
        assert all(step.bound is None or step.bound >= found.bound for step in found.trace), case


@pytest.mark.parametrize("name", NAMES)
def test_the_pair_model_serves_every_objective(name):
    graph, objective = random_instance(name, 3, 7)
    values = values_of(graph, objective, list(all_labelings(graph.nodes)))
    best = values.max() if objective.maximised else values.min()
    aim = {"objective": name, "resolution": objective.resolution}
    for rows in ("all", "sparse", "lazy"):
        found = wb.solve(graph, "pairs", rows=rows, warm_start=False, **aim)
        assert (found.status, found.value) == ("optimal", pytest.approx(best, abs=1e-8))
        assert objective.merit(found.details["root_bound"]) >= objective.merit(best) - 1e-8
    found = wb.solve_model(model := wb.pyomo_model(graph, "pairs", **aim))
    assert (found.value, pyo.value(model.Q)) == pytest.approx((best, best), abs=1e-8)


@pytest.mark.parametrize(
    "variant", [{"edges": "sides"}, {"edges": "product", "symmetry": "none"}, {"square": "binary"}]
)
def test_chl_takes_the_variants(variant):
    for cohesion in (None, "weak"):
        found = wb.run("chl", "florentine", splitter="highs", cohesion=cohesion, **variant)
        assert found.q == pytest.approx(wb.run("chl", "florentine", cohesion=cohesion).q)
    with pytest.raises(wb.InputError, match="splitter=highs"):
        wb.run("chl", "florentine", **variant)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("xtp", {"square": "binary"}, "square=binary needs whole degrees"),
        ("bipartition", {"square": "chords"}, "square=chords needs whole degrees"),
        ("xtp", {"square": "quadratic"}, "square=quadratic needs the solver scip"),
        ("xtp", {"edges": "cut"}, "edges is an option of bipartition, not of xtp"),
        ("pairs", {"symmetry": "none"}, "option of xtp or bipartition, not of pairs"),
        ("bipartition", {"symmetry": "order"}, "one of none, full"),
        ("pairs", {"options": {"row": "all"}}, "did you mean 'rows'"),
        ("prover", {"log": True}, "not of prover"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(kind, options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve(random_graph(np.random.default_rng(0), whole=False), kind, **options)


def test_a_loop_is_no_model_to_hand_over():
    for kind, variant in ("xtp", {"square": "tangents"}), ("pairs", {"rows": "lazy"}):
        with pytest.raises(wb.InputError, match="between solves"):
            wb.pyomo_model("cycle:nodes=5", kind, **variant)


def size(result):
    return tuple(result.details[f"model_{key}"] for key in ("variables", "constraints", "nonzeros"))


def test_the_sizes_are_those_counted_by_hand():
    n, m, ring = 7, 7, "cycle:nodes=7"
    assert size(wb.solve(ring, "pairs", rows="all")) == (comb(n, 2), 3 * comb(n, 3), 9 * comb(n, 3))
    # Only the two edges at a centre have positive weight: all pairs of leaves but C(4, 2) count.
    assert size(wb.solve(ring, "pairs", rows="sparse"))[1] == n * (comb(6, 2) - comb(4, 2))
    for edges, variables, rows in ("sides", 2 * m, 4 * m), ("product", m, 2 * m), ("cut", m, 2 * m):
        found = wb.solve(ring, "bipartition", edges=edges, symmetry="none")
        assert size(found)[:2] == (n + variables + 2, rows + 1 + 2 * m)  # d, t and 2m chords


def test_pinned_rows_are_not_counted():
    pinned, plain = (wb.pyomo_model("cycle:nodes=7", modules=3, pinned=p) for p in (True, False))
    assert pinned.nconstraints() - plain.nconstraints() == len(pinned.pinned) == 7 * 3
    ours = size(wb.solve("cycle:nodes=7", "xtp", modules=3))
    assert size(wb.solve_model(pinned)) == size(wb.solve_model(plain)) == ours


def relaxed_by_scipy(model):
    variables = [v for v in model.component_data_objects(pyo.Var) if not v.fixed]
    column, rows, limits = {id(v): j for j, v in enumerate(variables)}, [], []

    def dense(expression):
        terms, row = generate_standard_repn(expression), np.zeros(len(variables))
        row[[column[id(v)] for v in terms.linear_vars]] = terms.linear_coefs
        return row, terms.constant

    for constraint in model.component_data_objects(pyo.Constraint):
        row, constant = dense(constraint.body)
        for sign, limit in (1, constraint.ub), (-1, constraint.lb):
            if limit is not None:
                rows.append(sign * row)
                limits.append(sign * (limit - constant))
    cost, constant = dense(model.Q.expr)
    return constant - linprog(-cost, rows, limits, bounds=[v.bounds for v in variables]).fun


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("pairs", {"rows": "all"}),
        ("pairs", {"rows": "sparse"}),
        ("xtp", {"modules": 3, "square": "chords"}),
        ("xtp", {"modules": 2, "square": "products", "symmetry": "none"}),
        ("bipartition", {"square": "binary", "edges": "sides"}),
    ],
)
def test_the_root_bound_agrees_with_scipy(kind, options):
    found = wb.solve("petersen", kind, **options)
    relaxed = relaxed_by_scipy(wb.pyomo_model("petersen", kind, pinned=False, **options))
    assert found.details["root_bound"] == pytest.approx(relaxed, abs=1e-8)
    assert relaxed > found.q + 0.01


@pytest.mark.parametrize("solver", ["highs", pytest.param("scip", marks=needs("scip"))])
def test_lazy_rows_report_the_relaxation_with_all_triangles_and_no_stars(solver):
    for graph in "petersen", "florentine", "cycle:nodes=7", "erdos-renyi:nodes=12,degree=4":
        found = wb.solve(graph, "pairs", rows="lazy", solver=solver)
        relaxed = relaxed_by_scipy(wb.pyomo_model(graph, "pairs"))
        assert found.details["root_bound"] == pytest.approx(relaxed, abs=1e-8)


def test_the_bound_after_cuts_is_reported_apart_and_in_the_objectives_direction():
    details = wb.solve("petersen", "pairs").details
    assert (details["root_bound"], details["bound_after_cuts"]) == pytest.approx((1 / 4, 1 / 6))
    # A star of three leaves needs two edits, and the triangles allow half an edit on each edge.
    details = wb.solve(
        wb.Graph.from_edges(4, [0, 0, 0], [1, 2, 3]), "pairs", objective="cluster-editing"
    ).details
    assert details["root_bound"] == pytest.approx(1.5) and 1.5 <= details["bound_after_cuts"] <= 2


@needs("scip")
def test_the_root_bound_of_a_quadratic_model():
    # On one edge with Y_0 = 0, the relaxation is max over y of γ·y·(2 − y)/2 − y + 1 − γ.
    found = wb.solve("path:nodes=2", "bipartition", solver="scip", resolution=3)
    relaxed = -minimize(lambda y: -(3 * y[0] * (2 - y[0]) / 2 - y[0] - 2), 0.5).fun
    assert found.details["root_bound"] == pytest.approx(relaxed, abs=1e-7)

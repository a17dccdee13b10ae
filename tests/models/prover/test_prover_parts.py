"""Each part of the prover against all the partitions of a small problem."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.threads import limit_threads
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import Dual, evaluate
from workbench.models.prover.relaxations.inequalities import Inequalities, right_sides
from workbench.models.prover.relaxations.semidefinite import LEAST_PENALTY, Iterate, Semidefinite
from workbench.models.prover.relaxations.separation import violated
from workbench.models.prover.relaxations.spectrum import Spectrum
from workbench.models.prover.search.node import fixing_from
from workbench.models.prover.search.reductions import RULES, find_merges

from oracles import all_labelings, exact_q, graphs, resolutions
from prover_checks import solve_round

seeds = st.integers(0, 2**32)
limits = st.sampled_from([0, 0, 2, 3])


@cache
def labelings(n):
    return np.array(list(all_labelings(n)))


def feasible(problem):
    """The matrix X and the value of every partition that the problem allows."""
    labels = labelings(problem.size)
    x = labels[:, :, None] == labels[:, None, :]
    allowed = ~(x & problem.apart).any(axis=(1, 2))
    allowed &= labels.max(axis=1) < (problem.parts or problem.size)
    return x[allowed], problem.constant + (x[allowed] * problem.weight).sum(axis=(1, 2))


def random_problem(graph, resolution, parts, rng):
    """With some pairs apart, chosen so that a partition in two satisfies them."""
    problem = DenseProblem.of(Modularity.of(graph, resolution), graph.linked_vertices(), parts)
    side = rng.random(problem.size) < 0.5
    return problem.separated((side[:, None] != side) & (rng.random(problem.apart.shape) < 0.08))


def random_inequalities(n, rng):
    numbers = rng.integers(-2, 3, (6, n)) * (rng.random((6, n)) < 0.6)
    return Inequalities.of(sparse.csr_array(numbers), rng.random(6) / 100)


def dense(rows, n):
    shape = len(rows.multiplier), n
    return sparse.csr_array((rows.number, rows.vertex, rows.start), shape).toarray()


@given(graphs(most=8), resolutions, seeds)
def test_a_contracted_problem_still_gives_the_modularity(graph, resolution, seed):
    rng = np.random.default_rng(seed)
    group = np.unique(rng.integers(0, 5, graph.nodes), return_inverse=True)[1]
    problem = DenseProblem.of(Modularity.of(graph, resolution), np.arange(graph.nodes)).contracted(
        group
    )
    labels = rng.integers(0, 3, problem.size)
    expected = float(exact_q(graph, labels[group].tolist(), resolution))
    assert problem.value(labels) == pytest.approx(expected, abs=1e-13)


@given(st.integers(3, 7), limits, seeds)
def test_every_partition_satisfies_every_inequality(n, parts, seed):
    rows = random_inequalities(n, np.random.default_rng(seed))
    x, _ = feasible(DenseProblem(np.zeros((n, n)), 0.0, np.ones(n), np.zeros((n, n), bool), parts))
    for a, side in zip(dense(rows, n), right_sides(rows, parts), strict=True):
        assert -(x * np.triu(np.outer(a, a), 1)).sum(axis=(1, 2)).min() <= side


@pytest.mark.parametrize(
    ("numbers", "parts", "side"),
    [([-1, 1, 1], 0, 1), ([-1, 1, 1, 1, 1], 0, 1), ([-1, -1, 1, 1, 1], 0, 2), ([1, 1, 1], 2, -1)],
)
def test_right_sides_of_the_textbook_inequalities(numbers, parts, side):
    rows = Inequalities.of(sparse.csr_array(np.array([numbers])), np.ones(1))
    assert right_sides(rows, parts).tolist() == [side]


def test_separation_finds_the_star_that_no_triangle_implies():
    x = np.eye(4)
    x[0, 1:] = x[1:, 0] = 0.5
    found = violated(Inequalities.none(), x, 0, np.random.default_rng(0))
    assert dense(found, 4).tolist() == [[-1, 1, 1, 1]]


@pytest.mark.parametrize("threads", [1, 2])
def test_separation_cell_by_cell_finds_each_of_many_scattered_stars(threads):
    stars = np.random.default_rng(0).permutation(400).reshape(100, 4)
    x, numbers = np.eye(400), np.zeros((100, 400))
    for row, (centre, *leaves) in enumerate(stars):
        x[centre, leaves] = x[leaves, centre] = 0.5
        numbers[row, centre], numbers[row, leaves] = -1, 1
    with limit_threads(threads):
        found = violated(Inequalities.none(), x, 0, np.random.default_rng(0))
    assert {tuple(row) for row in dense(found, 400)} >= {tuple(row) for row in numbers}


@given(graphs(most=7, least=3), resolutions, limits, seeds)
def test_any_multipliers_bound_every_partition_by_its_reduced_costs(graph, resolution, parts, seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(graph, resolution, parts, rng)
    dual = Dual(rng.normal(0, 0.03, (problem.size, 2)), random_inequalities(problem.size, rng))
    bound = evaluate(problem, dual)
    x, values = feasible(problem)
    against = np.where(x, -bound.reduced, bound.reduced).max(axis=(1, 2))
    assert (values <= bound.value - against).all()


@given(graphs(most=8, least=5), resolutions, limits, seeds)
def test_a_fixing_excludes_only_partitions_below_the_cutoff(graph, resolution, parts, seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(graph, resolution, parts, rng)
    x, values = feasible(problem)
    relaxation = Semidefinite.of(problem, Iterate.cold(problem.size))
    for _ in range(2):
        solve_round(relaxation)
    cutoff = values.max() - 1e-4
    fixing, excluded = fixing_from(evaluate(problem, relaxation.dual()), cutoff)
    joined = fixing.group[:, None] == fixing.group
    breaks = ((x & fixing.apart) | (~x & joined)).any(axis=(1, 2))
    assert values[breaks].max(initial=-np.inf) <= excluded < cutoff


@pytest.mark.parametrize("rule", RULES)
@given(graphs(most=8), resolutions, limits, seeds)
def test_reductions_keep_the_optimum(rule, graph, resolution, parts, seed):
    problem = random_problem(graph, resolution, parts, np.random.default_rng(seed))
    best = feasible(problem)[1].max()
    while merges := find_merges(problem, (rule,)):
        problem = problem.contracted(merges.group)
    assert feasible(problem)[1].max() == pytest.approx(best, abs=1e-14)


def groups(edges, rule, resolution=1.0):
    graph = Graph.from_edges(int(np.max(edges)) + 1, *zip(*edges, strict=True))
    merges = find_merges(
        DenseProblem.of(Modularity.of(graph, resolution), np.arange(graph.nodes)), (rule,)
    )
    return list(range(graph.nodes)) if merges is None else merges.group.tolist()


def test_a_pendant_vertex_is_merged_unless_the_resolution_outweighs_its_edge():
    square_with_tail = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4)]
    assert groups(square_with_tail, "dominance") == [0, 1, 2, 3, 0]
    assert groups(square_with_tail, "dominance", resolution=2.0) == [0, 1, 2, 3, 4]


def test_the_outer_vertices_of_a_pendant_triangle_are_twins():
    merged = groups([(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (0, 5), (4, 5)], "twins")
    assert merged[4] == merged[5] != merged[2]


@given(seeds, st.integers(2, 12), st.sampled_from([-9, 0, 0, 9]))
def test_the_linearised_positive_part_is_right_to_first_order(seed, size, shift):
    rng = np.random.default_rng(seed)
    vectors = np.linalg.qr(rng.normal(size=(size, size)))[0]
    matrix = vectors * (shift + rng.choice([-1, 1], size) * rng.uniform(1, 3, size)) @ vectors.T
    change = rng.normal(size=(size, size))
    near = matrix + 1e-5 * (change + change.T)
    values, vectors = np.linalg.eigh(near)
    linearised = Spectrum.of(np.triu(matrix)).positive_part_near(np.triu(near))
    exact = vectors * np.maximum(values, 0) @ vectors.T
    assert linearised == pytest.approx(np.triu(exact), abs=1e-7)


def test_the_penalty_falls_while_only_the_primal_moves_and_outlasts_a_pause(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.relaxations.semidefinite.DRIFTS_FROM", 2)
    ring = Graph.from_edges(9, range(9), [*range(1, 9), 0])
    problem = DenseProblem.of(Modularity.of(ring), np.arange(9))
    relaxation = Semidefinite.of(problem, Iterate.cold(9))
    for _ in range(20):
        while not relaxation.step(precise=True):
            pass
        relaxation.before = relaxation.y - 1, relaxation.mixture - 1  # the same Z, another Y
        relaxation.separate(np.random.default_rng(0))
    assert relaxation.rho == pytest.approx(LEAST_PENALTY * relaxation.natural, rel=0.01)
    assert Semidefinite.of(problem, relaxation.paused()).rho == pytest.approx(relaxation.rho)

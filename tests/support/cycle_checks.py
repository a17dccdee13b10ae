"""The search on the cycle LP held to brute force, for the tests and for the larger run."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.certificates.writing import prove_with_certificate
from workbench.models.exhaustive.subset_dp import solve_by_dp

from checking import verdict_of
from prover_checks import records_of, unchanged


@contextmanager
def only_cycles(hasty=False):
    """Every component without a null model gets this search alone. A hasty one branches at once."""
    limits = {"FEWEST_VERTICES": 0, "ANY_DENSITY_ABOVE": 0, "CycleSearch.promising": True}
    if hasty:
        limits |= {"ROOT_PATIENCE": 1, "PATIENCE": 1, "PROGRESS": 5.0, "FIRST_HOP": 1e-4}
    with ExitStack() as stack:
        for name, value in limits.items():
            stack.enter_context(patch(f"workbench.models.prover.sparse.search.{name}", value))
        yield


def signed_problem(seed, cap=None, most=13):
    """With whole, decimal, real, spread or forbidding weights, and perhaps loops or arcs."""
    rng = np.random.default_rng([27, seed])
    n, directed = int(rng.integers(5, most + 1)), rng.random() < 0.25
    chosen = rng.random((n, n)) < rng.choice([0.25, 0.5, 0.9])
    chosen &= ~np.eye(n, dtype=bool) | (rng.random() < 0.2)
    chosen[0, 1] = True
    tails, heads = np.nonzero(chosen if directed else np.triu(chosen))
    m = len(tails)
    signs, whole = rng.choice([-1, 1], m), rng.integers(1, 5, m)
    forbidding = np.where((signs < 0) & (rng.random(m) < 0.3), 10.0 ** rng.integers(6, 19), whole)
    sizes = [np.ones(m), whole, whole / 10, rng.random(m), np.exp(rng.normal(0, 4, m)), forbidding]
    weights = signs * sizes[seed % 6] * rng.choice([1, 1, 1, 1e-30, 1e30])
    graph = Graph.from_edges(n, tails, heads, weights, directed=directed)
    objective = find_objective(("frustration", "clique-partitioning")[int(rng.integers(2))])
    return Problem(graph, objective, Constraints(max_communities=cap))


def best_merit(problem):
    """By the subset DP, or for two communities by trying every pair of sides."""
    pairs, n = problem.pairs, problem.graph.nodes
    if not problem.constraints:
        return pairs.score(solve_by_dp(pairs, Deadline(), Partition(np.arange(n))).partition)
    sides = np.arange(2 ** (n - 1))[:, None] >> np.arange(n) & 1
    values = (pairs.dense() * (sides[:, :, None] == sides[:, None])).sum(axis=(1, 2))
    return pairs.score(Partition(sides[values.argmax()]))


def certified_by_cycles(problem, hasty=False, deadline=None, **options):
    """From a bad start, and with no local search but the method's own."""
    start = Partition(problem.core_vertices % 2)
    with only_cycles(hasty):
        deadline = deadline or Deadline()
        return prove_with_certificate(problem, deadline, start, improve=unchanged, **options)


def check_cycles(seed, cap=None):
    """The certified optimum is the true one. Returns the certificate's records."""
    problem = signed_problem(seed, cap)
    outcome, best = certified_by_cycles(problem, hasty=seed % 5 < 2), best_merit(problem)
    verdict, value = (
        verdict_of(problem.graph, outcome.certificate),
        problem.pairs.score(outcome.partition),
    )
    near = problem.pairs.near(value)
    rounding = near.rounding_error
    assert verdict.valid and problem.fault(outcome.partition) is None
    assert problem.objective.merit(verdict.bound) >= best - rounding
    assert problem.objective.merit(verdict.bound) < value + near.precision.margin + rounding
    assert value >= best - (rounding if near.precision.exact else near.precision.margin)
    return records_of(outcome.certificate)

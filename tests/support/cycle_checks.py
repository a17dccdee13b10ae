"""The search on the cycle LP held to brute force, for the tests and for the larger run."""

import copy
import math
from contextlib import ExitStack, contextmanager, suppress
from unittest.mock import patch

import numpy as np
from deadlines import AfterLooks

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.certificates.writing import prove_with_certificate
from workbench.models.checker.reading import Invalid, Reader
from workbench.models.checker.verifying import follow_proof
from workbench.models.exhaustive.subset_dp import solve_by_dp
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.models.prover.prove import ProverSetup

from checking import verdict_of
from prover_checks import content_of, records_of, unchanged

PROVER = "workbench.models.prover"
SEARCH_DEADLINE = "workbench.models.certificates.writing.SearchDeadline"


@contextmanager
def only_cycles(hasty=False, dense_too=False):
    """Every component without a null model gets this search. A hasty one branches at once.

    With `dense_too`, the dense search takes over where this one would branch.
    """
    limits = {"FEWEST_VERTICES": 0, "ANY_DENSITY_ABOVE": 0}
    if dense_too:
        limits |= {"GAP_PER_VERTEX": 0}
    else:
        limits |= {"CycleSearch.promising": True}
    if hasty:
        limits |= {"ROOT_PATIENCE": 1, "PATIENCE": 1, "PROGRESS": 5.0, "FIRST_HOP": 1e-4}
    with ExitStack() as stack:
        for name, value in limits.items():
            stack.enter_context(patch(f"{PROVER}.sparse.search.{name}", value))
        if not dense_too:
            stack.enter_context(patch(f"{PROVER}.constraints.constrained.ONLY_CYCLES_ABOVE", 0))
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
    hostile = rng.choice([0.5, 0.9]) if cap else 0.5  # two sides seldom branch on an even mix
    signs, whole = np.where(rng.random(m) < hostile, -1, 1), rng.integers(1, 5, m)
    forbidding = np.where((signs < 0) & (rng.random(m) < 0.3), 10.0 ** rng.integers(6, 19), whole)
    sizes = [np.ones(m), whole, whole / 10, rng.random(m), np.exp(rng.normal(0, 4, m)), forbidding]
    weights = signs * sizes[seed % 6] * rng.choice([1, 1, 1, 1e-30, 1e30])
    graph = Graph.from_edges(n, tails, heads, weights, directed=directed)
    objective = find_objective(("frustration", "clique-partitioning")[int(rng.integers(2))])
    return Problem(graph, objective, Constraints(max_communities=cap))


def sample_problem():
    """That of the stored certificate and checkpoint."""
    tails, heads = np.triu_indices(8, 1)
    weights = -1.5 - (tails**2 + 3 * heads**3 + tails * heads) % 3
    graph = Graph.from_edges(9, [*tails, 0], [*heads, 8], [*weights, -2])
    return Problem(graph, find_objective("frustration"), Constraints(max_communities=2))


def best_merit(problem):
    """By the subset DP, or for two communities by trying every pair of sides."""
    pairs, n = problem.pairs, problem.graph.nodes
    if not problem.constraints:
        return pairs.score(solve_by_dp(pairs, Deadline(), Partition(np.arange(n))).partition)
    sides = np.arange(2 ** (n - 1))[:, None] >> np.arange(n) & 1
    values = (pairs.dense() * (sides[:, :, None] == sides[:, None])).sum(axis=(1, 2))
    return pairs.score(Partition(sides[values.argmax()]))


def certified_by_cycles(problem, hasty=False, dense_too=False, **options):
    """From a bad start, and with no local search but the method's own."""
    start = Partition(problem.core_vertices % 2)
    with only_cycles(hasty, dense_too):
        return prove_with_certificate(problem, Deadline(), start, improve=unchanged, **options)


def check_cycles(seed, cap=None):
    """The certified optimum is the true one. Returns the certificate's records."""
    problem = signed_problem(seed, cap)
    outcome, best = certified_by_cycles(problem, seed % 5 < 2, seed % 7 == 0), best_merit(problem)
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


def check_mutations(seed, cap=None, count=30):
    """Whatever a changed certificate proves is true. Returns how many of them were valid proofs."""
    problem, rng, valid = signed_problem(seed, cap), np.random.default_rng([28, seed]), 0
    graph, *proof = records_of(certified_by_cycles(problem, hasty=True).certificate)[1:]
    best = best_merit(problem)
    for _ in range(count):
        changed = copy.deepcopy(proof)
        for _ in range(rng.integers(1, 3)):
            _mutate(changed, rng)
        with suppress(Invalid, InputError):
            bound = follow_proof(Reader(content_of([graph, *changed])), problem).bound
            assert problem.objective.merit(bound) >= best - problem.pairs.near(best).rounding_error
            valid += 1
    return valid


def _mutate(records, rng):
    place = int(rng.integers(len(records)))
    keys = [key for key, value in records[place].items() if key != "kind" and value != []]
    if not keys or rng.random() < 0.1:
        records.insert(int(rng.integers(len(records))), copy.deepcopy(records[place]))
        del records[int(rng.integers(len(records)))]
        return
    holder, key = records[place], str(rng.choice(keys))
    if isinstance(holder[key], list):
        holder, key = holder[key], int(rng.integers(len(holder[key])))
    old = holder[key]
    holder[key] = [old + 1, old - 1, old ^ 1, old + 2, 3 * old, -old, 0, 2**61][rng.integers(8)]


def check_cycle_sittings(problem, path):
    """Stopped every few rounds, it ends with a certificate of the optimum. Counts the runs."""
    best, bound = best_merit(problem), np.inf
    near = problem.pairs.near(best)
    for runs in range(1, 1000):
        checkpoint = Checkpoint(path)
        with checkpoint.opened(problem, certified=True), patch(SEARCH_DEADLINE, _Rounds):
            found = certified_by_cycles(problem, True, setup=ProverSetup(checkpoint=checkpoint))
        assert best - near.rounding_error <= found.bound <= bound + near.precision.margin
        proven = problem.objective.merit(verdict_of(problem.graph, found.certificate).bound)
        if problem.pairs.proves(proven, value := problem.pairs.score(found.partition)):
            assert problem.pairs.proves(best, value)
            return runs
        bound = found.bound
    raise AssertionError("the runs make no progress")


class _Rounds(AfterLooks):
    """In place of the deadline of a search that is to be certified."""

    def __init__(self, *_):
        super().__init__(3)

    def spare(self, _):
        return math.inf

"""The semidefinite bound for large graphs, its certificates and checkpoints, on small graphs."""

import math
import random
import shutil
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sittings import certified, sit

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.models.certificates.writing import prove_with_certificate
from workbench.models.checker.reading import Invalid
from workbench.models.checker.verifying import verify_certificate
from workbench.models.prover.constraints import constrained
from workbench.models.prover.large.bound import LargeBound
from workbench.models.prover.large.low_rank import elimination, rounds
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.squares import Squares, evaluate
from workbench.models.prover.large.network import network_of
from workbench.models.prover.large.witness import Trees
from workbench.models.prover.prove import prove
from workbench.models.prover.search.settings import Settings

from checking import followed, verdict_of
from objective_oracle import random_instance, values_of
from oracles import all_labelings, from_networkx, q_of_each, random_graph
from prover_checks import (
    certify,
    content_of,
    labelings_of,
    records_of,
    unchanged,
    use_packings,
    use_squares,
)

SAMPLES = Path(__file__).parents[2] / "samples"
KARATE, KARATE_Q = from_networkx(nx.Graph(list(nx.karate_club_graph().edges))), 1277 / 3042


def result_of(generator):
    while True:
        try:
            next(generator)
        except StopIteration as end:
            return end.value


def sparse_problem(graph, resolution):
    return SparseProblem.of(Modularity.of(graph, resolution))


def bounds_of(graph, resolution, deadline):
    search = rounds.LowRankBound(
        sparse_problem(graph, resolution), np.arange(graph.nodes), deadline, None
    )
    return [event[0] for event in search.run() if isinstance(event, tuple)]


class Left:
    """A deadline that is always this far away."""

    def __init__(self, seconds):
        self.remaining = lambda: seconds


def optimum(graph, resolution):
    return q_of_each(graph, all_labelings(graph.nodes), resolution).max()


def test_any_matrices_give_the_bound_of_the_dense_formula():
    rng = np.random.default_rng(0)
    for seed in range(10):
        graph = random_graph(seed, 8, 6)
        graph = graph.subgraph(graph.linked_vertices())
        n, core = graph.nodes, np.array([0, 2])
        fringe = sparse.csr_array(rng.integers(-9, 9, (3, n)) * (rng.random((3, n)) < 0.6))
        mixing, (steering, factor) = (
            rng.integers(-9999, 9999, (3, 2)),
            rng.integers(-9, 9, (2, 2, 2)),
        )
        stars, factor = np.array([[1, 0, 2, -1, -1]]), np.tril(factor)
        columns = fringe.indptr, fringe.indices, fringe.data
        squares = Squares(6, stars, np.array([50]), core, *columns, mixing, steering, factor, 1)
        bound = result_of(evaluate(sparse_problem(graph, 0.7), squares))

        low, b, z, f = fringe.toarray().T / 64, mixing / 2**15, *np.zeros((2, n, 2))
        z[core], f[core] = steering / 64, factor / 32
        h, star = np.eye(2) + b.T @ b, np.append([1, -1, 1], np.zeros(n - 3))
        w, edges = low @ b + z @ h, graph.adjacency.toarray() / graph.adjacency.sum()
        near = edges + low @ low.T + np.outer(star, star) * 50 / 4096
        far = w @ w.T - 0.7 * np.outer(edges.sum(axis=0), edges.sum(axis=0))
        reduced = near + far + f @ f.T - z @ h @ z.T
        parts = np.where(np.eye(n, dtype=bool), reduced, np.maximum(reduced, 0))
        rounding = (n + 2) * np.abs(steering).sum() / 4096
        assert bound == pytest.approx(parts.sum() - 50 / 4096 + rounding, abs=1e-4)
        assert bound >= optimum(graph, 0.7)


@pytest.mark.parametrize("core", [1, 3, 8])
def test_no_bound_is_below_the_optimum(core, monkeypatch):
    use_squares(monkeypatch, core, (1, 3))
    finite = 0
    for seed in range(10 * core, 10 * core + 10):
        graph, resolution = random_graph(seed, 8), (1.0, 0.1, 2**0.5, 5.0, 15.0)[seed % 5]
        graph = graph.subgraph(graph.linked_vertices())
        bounds = np.array(bounds_of(graph, resolution, Left(np.inf)))
        assert (bounds >= optimum(graph, resolution)).all(), seed
        finite += np.isfinite(bounds).sum()
    assert finite >= 16


def test_weights_of_any_size_break_nothing(monkeypatch):
    use_squares(monkeypatch, 3)
    tails, heads = zip(*nx.barbell_graph(3, 1).edges, strict=True)
    for spread, resolution in [(100, 1.0), (5, 1.0), (0, 1e200), (0, 1e-200)]:
        weights = 10.0 ** np.random.default_rng(0).uniform(-spread, spread, len(tails))
        graph = Graph.from_edges(7, tails, heads, weights)
        verdict = verdict_of(graph, certify(graph, resolution).certificate)
        assert verdict.bound >= optimum(graph, resolution) - 1e-12 * (1 + resolution)


def test_eliminating_a_level_joins_no_two_of_a_later_one_unforeseen():
    level, joined = result_of(elimination.eliminate(network_of(KARATE.rows), 6))
    left = nx.from_scipy_sparse_array(KARATE.adjacency)
    for v in np.argsort(level)[:-6]:
        assert set(left[v]) == set(joined[[v]].indices)
        assert all(level[u] > level[v] for u in left[v])
        left.add_edges_from(nx.complete_graph(list(left[v])).edges)
        left.remove_node(v)
    assert set(left) == set(np.flatnonzero(level == elimination.CORE))


def test_the_checker_agrees_with_a_bound_close_to_the_optimum(monkeypatch):
    use_squares(monkeypatch, 20, (30,))
    (own,), outcome = bounds_of(KARATE, 1.0, Left(np.inf)), certify(KARATE, 1.0)
    assert KARATE_Q <= own < 1.05 * KARATE_Q
    assert "squares" in {record["kind"] for record in records_of(outcome.certificate)}
    plain = uncertified_bound(KARATE)
    assert plain - 1e-3 < verdict_of(KARATE, outcome.certificate).bound <= plain


def uncertified_bound(graph):
    start = Partition(np.arange(graph.nodes) % 2)
    return prove(Modularity.of(graph, 1.0), Deadline(), start, improve=unchanged).bound


def test_components_get_their_shares(monkeypatch):
    use_squares(monkeypatch, 3, (10,))
    graph = from_networkx(nx.disjoint_union(nx.path_graph(6), nx.cycle_graph(3)))
    outcome = certify(graph, 1.0)
    assert "squares" in {record["kind"] for record in records_of(outcome.certificate)}
    assert optimum(graph, 1.0) <= verdict_of(graph, outcome.certificate).bound
    assert outcome.bound <= uncertified_bound(graph)


def test_whatever_the_checker_accepts_is_true(monkeypatch):
    use_squares(monkeypatch, 3, (10,))
    graph, rng, fates = from_networkx(nx.cycle_graph(7)), random.Random(0), Counter()
    content, best = certify(graph, 1.0).certificate, Fraction(optimum(graph, 1.0) - 1e-12)
    for _ in range(400):
        _, *records = records_of(content)
        record = rng.choice(records[1:4] * 3 + records[4:])
        key = rng.choice([key for key in record if key != "kind" and record[key] != []])
        holder, at = (
            (record[key], rng.randrange(len(record[key])))
            if isinstance(record[key], list)
            else (record, key)
        )
        old = holder[at]
        holder[at] = rng.choice([old + 1, -old, 0, 2 * old, old // 2, 2**26, 2**58, 2**63, None])
        try:
            assert followed(content_of(records), graph).bound >= best, records
            fates["accepted"] += 1
        except (Invalid, InputError):
            fates["refused"] += 1
    assert min(fates["accepted"], fates["refused"]) > 50


@pytest.mark.parametrize("slowness", [0.5, 1, 2, 3.5])
@pytest.mark.parametrize("limit", [10, 16, 40])
def test_a_bound_that_is_slower_than_expected_still_beats_the_deadline(
    slowness, limit, monkeypatch
):
    """On a clock where a round takes 1, and a bound is expected to take 2."""
    use_squares(monkeypatch, 20, (4, 16, 64))
    clock, finished = [0], []

    def one_round(self, *_):
        clock[0], self._rounds = clock[0] + 1, self._rounds + 1
        yield 1

    def one_bound(*_):
        clock[0] += 2 * slowness
        finished.append(clock[0])
        yield 1

    monkeypatch.setattr(rounds.LowRankBound, "_round", one_round)
    monkeypatch.setattr(rounds.LowRankBound, "_bound", one_bound)
    monkeypatch.setattr(rounds, "now", lambda: clock[0])
    monkeypatch.setattr(rounds, "expected_work", lambda *_: 2)
    deadline = Left(0)
    deadline.remaining = lambda: max(limit - clock[0], 0)
    list(rounds.LowRankBound(sparse_problem(KARATE, 1.0), np.arange(34), deadline, None).run())
    in_time = [end for end in finished if end <= limit]
    assert in_time[-1] >= limit - 2 * slowness - 1  # so no later bound would have fitted


@pytest.mark.parametrize("method", ["trees", "squares"])
def test_short_sittings_gain_and_end_in_a_certificate(method, monkeypatch, tmp_path):
    use_squares(monkeypatch, 20, (8, 16)) if method == "squares" else use_packings(monkeypatch, 34)
    bounds = [sit(KARATE, tmp_path / "k.ck", 2, Settings()).bound for _ in range(12)]
    assert bounds == sorted(bounds, reverse=True)
    assert KARATE_Q <= bounds[-1] < 1.1 * KARATE_Q
    verdict = certified(KARATE, tmp_path / "k.ck", Settings(), seconds=0)
    assert verdict.bound == pytest.approx(bounds[-1], abs=1e-3)


@pytest.mark.parametrize("method", ["trees", "squares"])
def test_a_stored_checkpoint_goes_on(method, monkeypatch, tmp_path):
    use_squares(monkeypatch, 20, (4, 16)) if method == "squares" else use_packings(monkeypatch, 34)
    path = Path(shutil.copy(SAMPLES / f"checkpoint-large-v1-{method}.ck", tmp_path))
    stored = certified(KARATE, path, Settings(), seconds=0).bound
    assert KARATE_Q <= sit(KARATE, path, 100, Settings()).bound < stored < 0.6


def test_the_stored_certificate_stays_valid():
    content = (SAMPLES / "certificate-v2-karate-squares.gz").read_bytes()
    assert KARATE_Q < verdict_of(KARATE, content).bound < 1.05 * KARATE_Q


def test_the_checker_computes_the_formula_of_the_manual():
    """With dense matrices of unbounded integers, where the checker uses blocks and floats."""
    content = (SAMPLES / "certificate-v2-karate-squares.gz").read_bytes()
    _, graph, head, stars, fringe, *factor = records_of(content)
    n, total, core, rank = 34, 156, head["core"], head["rank"]
    h = Fraction(*head["unit"]) * total**2

    def scattered(lengths, vertices, numbers):
        matrix = np.zeros((n, len(lengths)), object)
        np.add.at(matrix, (vertices, np.repeat(range(len(lengths)), lengths)), numbers)
        return matrix

    def rounded(matrix, bits):
        return (matrix + 2 ** (bits - 1)) // 2**bits

    adjacency, f = np.zeros((2, n, n), object)
    adjacency[graph["tails"], graph["heads"]] = adjacency[graph["heads"], graph["tails"]] = 1
    for i, record in enumerate(factor):
        f[core[i], : i + 1] = record["row"]
    a = scattered(stars["lengths"], stars["leaves"], 1)
    a[stars["centres"], range(a.shape[1])] -= 1
    mu, z = np.array(stars["multipliers"], object), np.zeros((n, rank), object)
    z[core] = np.array(head["steering"], object).reshape(-1, rank)
    lower = scattered(fringe["lengths"], fringe["vertices"], np.array(fringe["numbers"], object))
    b = np.array(fringe["mixing"], object).reshape(-1, rank)

    y = rounded(2**30 * z + z @ b.T @ b, 30)
    u = rounded(lower @ b, 15) + y
    null = np.array([math.isqrt(k * k // h) for k in adjacency.sum(axis=1)], object)
    thin = math.ceil(total / h) * adjacency + a * mu @ a.T + lower @ lower.T
    full = u @ u.T + 4 ** head["coarseness"] * f @ f.T - y @ z.T - np.outer(null, null)
    own, inside = np.eye(n, dtype=bool), np.isin(range(n), core)
    terms = np.where(
        np.outer(inside, inside),
        np.where(own, thin + full, np.maximum(thin + full, 0)),
        np.where(own, thin, np.maximum(thin, 0)) + np.maximum(full, 0),
    )
    right_sides = (mu * (np.array(stars["lengths"]) - 1)).sum()
    bound = math.floor(h * (terms.sum() + (n + len(core)) * abs(z).sum() - right_sides))
    assert len(core) < n and len(mu) > 0
    # The checker rounds down to a value that Q can take, and those are 2 apart.
    assert followed(content_of(records_of(content)[1:]), KARATE).bound == Fraction(
        bound - bound % 2, total**2
    )


def test_the_running_means_give_a_better_bound_than_the_last_state(monkeypatch):
    use_squares(monkeypatch, 20, (12,))
    (averaged,) = bounds_of(KARATE, 1.0, Left(np.inf))
    monkeypatch.setattr(rounds, "MEMORY", 0)
    assert KARATE_Q <= averaged < bounds_of(KARATE, 1.0, Left(np.inf))[0]


def first_proof(seconds, spare=lambda _: np.inf):
    """That of the first bound on karate that is below the trivial one."""
    search = LargeBound(Modularity.of(KARATE), True, np.arange(34) % 2, Left(seconds), None, spare)
    trivial = search.best.bound
    while search.best.bound == trivial:
        assert search.step()
    return search.best.proof


def test_less_time_gets_a_smaller_core_and_at_last_the_packing(monkeypatch):
    use_squares(monkeypatch, 30, (4,))
    use_packings(monkeypatch, 34)
    monkeypatch.setattr(rounds, "LEAST_CORE", 10)
    monkeypatch.setattr(rounds, "expected_work", lambda _, core: core / rounds.SECONDS_PER_WORK)
    monkeypatch.setattr(rounds, "now", lambda: 0)
    assert len(first_proof(np.inf).core) == 30
    assert 10 < len(first_proof(20 * rounds.FEWEST_BOUNDS).core) <= 20
    assert isinstance(first_proof(5), Trees)
    assert isinstance(first_proof(np.inf, spare=lambda _: 5), Trees)


def test_the_packing_goes_first_on_many_communities(monkeypatch):
    use_squares(monkeypatch, 30, (4,))
    use_packings(monkeypatch, 34)
    assert isinstance(first_proof(np.inf), Squares)
    monkeypatch.setattr("workbench.models.prover.large.bound.MANY", 1)
    assert isinstance(first_proof(np.inf), Trees)


@pytest.mark.parametrize("name", ["modularity", "signed", "potts", "frustration"])
def test_a_cap_on_too_many_vertices_gets_an_allowed_partition_and_a_bound(name, monkeypatch):
    use_squares(monkeypatch, 3, (4,))
    monkeypatch.setattr(constrained, "MOST_VERTICES", 0)
    for seed in range(4):
        (graph, asked), cap = random_instance(name, seed, 8), 2 + seed % 2
        problem = Problem(graph, asked, Constraints(max_communities=cap))
        start = Partition(problem.core_vertices)
        found = prove_with_certificate(problem, Deadline(), start, improve=unchanged)
        labelings = labelings_of(graph.nodes)
        best = asked.merit(values_of(graph, asked, labelings[labelings.max(axis=1) < cap])).max()
        assert found.partition.count <= cap and found.bound >= best - 1e-9
        assert verify_certificate(problem, found.certificate).valid


def test_a_cap_on_too_many_vertices_goes_on_from_a_checkpoint(monkeypatch, tmp_path):
    use_squares(monkeypatch, 20, (8,))
    monkeypatch.setattr(constrained, "MOST_VERTICES", 0)
    cap = Constraints(max_communities=3)
    first, last = (sit(KARATE, tmp_path / "k.ck", n, Settings(), constraints=cap) for n in (2, 50))
    assert KARATE_Q <= last.bound < first.bound and last.partition.count <= 3

"""The merges without a matrix, the bonds, and the low-rank bound under any objective."""

import random
import shutil
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from sittings import certified, sit

import workbench as wb
from workbench.heuristics.local_search.memetic import evolve, improve
from workbench.instances.errors import InputError
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime import memory
from workbench.instances.runtime.clock import Deadline
from workbench.models.checker.duals import exact_product
from workbench.models.checker.reading import Invalid
from workbench.models.exhaustive.subset_dp import solve_by_dp
from workbench.models.prover import bounds, components, improving
from workbench.models.prover.components import ProofContext, components_of
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.prove import ProverSetup, prove
from workbench.models.prover.relaxations.dual import evaluate
from workbench.models.prover.relaxations.semidefinite import Iterate, Semidefinite
from workbench.models.prover.search.node import fixing_from
from workbench.models.prover.search.settings import Settings

from checking import followed, verdict_of
from oracles import from_networkx
from prover_checks import (
    certify_any,
    content_of,
    labelings_of,
    large_graph_proofs,
    large_graph_steps,
    merge_first,
    records_of,
    solve_round,
    unchanged,
    use_packings,
    use_squares,
)

SAMPLES = Path(__file__).parents[2] / "samples"
KARATE, KARATE_Q = from_networkx(nx.Graph(list(nx.karate_club_graph().edges))), 1277 / 3042
STEPS = {"contract", "bonds", "squares", "negative"}
NEW_FIELDS = {"pairs", "ratios", "bonds", "layers", "loss", "negative", "mixing", "steering"}


def mutate(records, rng):
    fields = [(each, key) for each in records for key in sorted(NEW_FIELDS) if each.get(key)]
    holder, at = rng.choice(fields)
    if isinstance(holder[at], list):
        holder, at = holder[at], rng.randrange(len(holder[at]))
    old = holder[at]
    holder[at] = rng.choice([old + 1, old - 1, 0, 2 * old, old // 2, 9 * old, -old, 2**63])


def test_proofs_agree_with_the_subset_dp_and_their_mutants_prove_nothing_false(monkeypatch):
    rng, seen, fates = random.Random(0), set(), Counter()
    for seed in range(18):
        for graph, outcome in large_graph_proofs(seed, monkeypatch, most=10):
            seen |= (steps := large_graph_steps(outcome.certificate))
            for _ in range(12 if steps else 0):
                _, *records = records_of(outcome.certificate)
                mutate(records, rng)
                try:
                    proven = followed(content_of(records), graph)
                except (Invalid, InputError):
                    fates["refused"] += 1
                    continue
                asked = find_objective(proven.instance.objective, float(proven.instance.resolution))
                core = Problem(graph, asked).core
                best = solve_by_dp(core, Deadline(), Partition(np.zeros(core.nodes))).partition
                assert asked.merit(proven.bound) >= core.score(best) - 1e-12 * core.magnitude
                fates["accepted"] += 1
    assert seen == STEPS and min(fates["accepted"], fates["refused"]) > 30


def test_bonds_exclude_only_partitions_below_the_cutoff():
    x, found = labelings_of(8)[:, :, None] == labelings_of(8)[:, None], 0
    for seed in range(20):
        graph = from_networkx(nx.connected_watts_strogatz_graph(8, 4, 0.6, seed=seed))
        problem = DenseProblem.of(Modularity.of(graph), np.arange(8))
        values = problem.constant + (x * problem.weight).sum(axis=(1, 2))
        solve_round(relaxation := Semidefinite.of(problem, Iterate.cold(8)))
        bound = evaluate(problem, relaxation.dual())
        cutoff = bound.value - 0.002 * (1 + seed)
        fixing, excluded = fixing_from(bound, cutoff, bonds=True)
        divides = (~x & (fixing.group[:, None] == fixing.group)).any(axis=(1, 2))
        assert values[divides].max(initial=-np.inf) <= excluded < cutoff
        found += bool(fixing.bonds)
    assert found >= 5


def test_the_checker_refuses_a_loss_or_a_merge_that_does_not_follow():
    content = (SAMPLES / "certificate-v3-bonds.gz").read_bytes()
    assert {"contract", "bonds"} <= large_graph_steps(content)
    verdict = verdict_of(KARATE, content)
    assert verdict.optimal and verdict.q == pytest.approx(KARATE_Q)
    _, *records = records_of(content)
    next(each for each in records if "bonds" in each)["loss"][0] *= 100
    with pytest.raises(Invalid, match="bond is not justified"):
        followed(content_of(records), KARATE)
    records.insert(1, {"kind": "contract", "pairs": [0, 31], "ratios": [1, 0]})
    with pytest.raises(Invalid, match="merging 0 and 31"):
        followed(content_of(records), KARATE)


def test_the_checker_refuses_a_negative_square_that_outweighs_the_positive_ones():
    graph = wb.load(nx.davis_southern_women_graph(), objective="bipartite")
    content = (SAMPLES / "certificate-v3-bipartite-squares.gz").read_bytes()
    assert 0.3455 < verdict_of(graph, content).bound < 0.4
    _, *records = records_of(content)
    fringe = next(each for each in records if each["kind"] == "fringe")
    fringe["mixing"][-1] = 2**15
    with pytest.raises(Invalid, match="negative squares"):
        followed(content_of(records), graph)


def test_the_low_rank_bound_comes_close_under_other_objectives(monkeypatch):
    davis = wb.load(nx.davis_southern_women_graph(), objective="bipartite")
    cases = [(davis, "bipartite", 1.0), (KARATE, "potts", 0.1)]
    optima = [wb.solve(graph, objective=name, resolution=r).value for graph, name, r in cases]
    use_squares(monkeypatch, 20, (24,))
    for (graph, name, resolution), optimum in zip(cases, optima, strict=True):
        outcome = certify_any(graph, find_objective(name, resolution))
        assert optimum <= outcome.bound < 1.15 * optimum


def test_products_are_exact():
    rng = np.random.default_rng(0)
    for bits in (1, 20, 21, 50, 60):
        left, right = rng.integers(1 - 2**bits, 2**bits, (2, 3, 4096))
        left[0], right[0], right[1] = 2**bits - 1, 2**bits - 1, 1 - 2**bits
        assert (exact_product(left, right) == left.astype(object) @ right.astype(object).T).all()


def test_a_component_is_searched_if_it_is_small_enough_after_the_merges(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.bounds.MOST_VERTICES", 130)
    monkeypatch.setattr("workbench.models.prover.bounds.ARCS_ABOVE", 130)
    found = wb.solve("ring-of-cliques:cliques=130,size=5")
    # The best k communities are arcs of nearly equal length, and each cuts one of 1,430 edges.
    arcs = [np.bincount(np.arange(130) % k) / 130 for k in range(2, 131)]
    best = max(1 - len(shares) / 1430 - shares @ shares for shares in arcs)
    assert found.status == "optimal" and found.q == pytest.approx(best, abs=1e-12)


@pytest.mark.parametrize(
    ("gigabytes", "searched"), [(1.0, [2000]), (4.0, [2000, 3000]), (99.0, [2000, 3000, 4000])]
)
def test_a_workers_memory_decides_what_is_searched(gigabytes, searched, monkeypatch):
    monkeypatch.setattr(memory, "memory_share", lambda _: 99.0)
    monkeypatch.setenv(memory.WORKERS_LIMIT, str(gigabytes))
    monkeypatch.setattr(bounds, "own_memory", memory.own_memory.__wrapped__)
    assert [size for size in (2000, 3000, 4000, 4001) if bounds.dense_entries(size)] == searched


@pytest.mark.parametrize("certified", [False, True])
def test_a_certificate_counts_in_the_memory_of_a_search(certified, monkeypatch):
    monkeypatch.setattr(bounds, "own_memory", lambda: 6.0)
    objective = Modularity.of(wb.load("cycle:nodes=3000"))
    context = ProofContext(objective, Deadline(), improve, Settings(keep_proof=certified))
    (component,) = components_of(context, Partition(np.arange(3000) // 50))
    component.reduced(context)
    assert bool(component.entries) != certified


@pytest.mark.parametrize("stored", [False, True])
def test_a_checkpoint_keeps_its_merges(stored, monkeypatch, tmp_path):
    """The sample is the first sitting of the other case, which later runs must not merge again."""
    path = tmp_path / "k.ck"
    if stored:
        shutil.copy(SAMPLES / "checkpoint-merges-v2.ck", path)
    else:
        with monkeypatch.context() as patch:
            merge_first(patch)
            assert sit(KARATE, path, 20, Settings()).bound > KARATE_Q + 1e-6
    verdict = certified(KARATE, path, Settings())
    assert verdict.optimal and verdict.q == pytest.approx(KARATE_Q)


def test_a_heuristic_improves_the_partition_beside_a_long_bound(monkeypatch):
    use_packings(monkeypatch, 34)
    monkeypatch.setattr(components, "LARGE", 0)
    monkeypatch.setattr(improving, "QUIET_STEPS", 0)
    objective, start = Modularity.of(KARATE), Partition(np.arange(34) % 2)
    setup = ProverSetup(evolve=lambda part, deadline: evolve(part, deadline, seed=0))
    found = prove(objective, Deadline(), start, improve=unchanged, gap=0.1, setup=setup)
    assert objective.score(found.partition) == pytest.approx(KARATE_Q)


def test_a_child_is_no_worse_than_its_parents():
    objective, rng = Modularity.of(KARATE), np.random.default_rng(0)
    parents = wb.solve(KARATE).partition.labels, rng.integers(0, 4, 34)
    for search in (unchanged, improve):
        child = improving.crossed(search, objective, Deadline(), parents, rng)
        assert objective.score(Partition(child)) == pytest.approx(KARATE_Q)

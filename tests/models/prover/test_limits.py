"""Optima under limits on size and number, and with connected communities, against brute force."""

import random
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import workbench as wb
from workbench.instances.errors import InputError
from workbench.instances.problem import Problem
from workbench.models.checker.verifying import verify_certificate

from checking import verdict_of
from limit_oracle import (
    Truth,
    check_method,
    check_mutants,
    check_optima,
    check_resumed,
    check_unaided,
    crowded_problem,
    listing_seed,
    random_problem,
)
from prover_checks import content_of, records_of

SAMPLES = Path(__file__).parents[2] / "samples"
ALL_LIMITS = {"min_size": 3, "max_size": 5, "min_communities": 5, "max_communities": 6}
ALL_LIMITS |= {"connected": True, "together": [(0, 9)], "apart": [(1, 2)]}


@pytest.mark.parametrize("seed", range(18))
def test_the_exact_methods_agree_with_brute_force(seed, tmp_path):
    truth = Truth.of(random_problem(seed, most=7))
    check_unaided(truth, seed)
    check_resumed(truth, seed, tmp_path / "proof")
    check_optima(truth, within=0.05 * (seed % 2))
    for model in ("enumerate", "dp", "pairs"):
        check_method(truth, model)


@pytest.mark.parametrize("seed", range(6))
def test_so_does_xtp(seed):
    check_method(Truth.of(random_problem(seed, 5, "modularity")), "xtp")


def test_whatever_is_accepted_of_a_mutated_certificate_is_true():
    fates, rng = Counter(), random.Random(0)
    for seed in range(12):
        fates += check_mutants(Truth.of(random_problem(seed, most=6)), seed, rng, mutants=30)
    assert min(fates["true"], fates["refused"]) >= 30, fates


def test_a_list_under_a_limit_on_size_is_right_and_its_cuts_cannot_be_forged(tmp_path):
    fates, fields, rng = Counter(), set(), random.Random(0)
    for seed in range(6):
        truth, settings = Truth.of(crowded_problem(seed)), listing_seed(seed)
        for record in records_of(check_unaided(truth, settings).certificate):
            fields |= {(record.get("kind"), key) for key in record}
        check_resumed(truth, settings, tmp_path / f"proof{seed}")
        fates += check_mutants(truth, settings, rng, mutants=20)
    assert fields >= {("list", "limit_kinds"), ("price", "set_tables")}
    assert min(fates["true"], fates["refused"]) >= 10, fates


@pytest.mark.parametrize("limit", ["max_size", "min_size", "min_communities", "max_communities"])
def test_a_certificate_is_for_its_own_limit_only(limit):
    graph, own, looser = wb.load("cycle:nodes=12"), 2, 3
    if limit.startswith("min"):
        own, looser = 6, 5 if limit == "min_communities" else 4
    content = wb.solve(graph, certificate=True, **{limit: own}).certificate
    assert verdict_of(graph, content).optimal
    assert not verify_certificate(Problem(graph), content)
    claim, described, *proof = records_of(content)
    assert not verdict_of(graph, content_of([claim, described | {limit: looser}, *proof]))


def test_an_isolated_vertex_takes_up_room():
    graph = nx.Graph([(0, 1), (2, 3)])
    graph.add_nodes_from([4, 5])
    assert sorted(map(len, wb.solve(graph, max_size=3, max_communities=2).communities)) == [3, 3]
    assert wb.solve(graph, min_size=3).q == pytest.approx(0.5)
    assert wb.solve(graph, min_size=2, connected=True).status == "infeasible"
    with pytest.raises(InputError, match="isolated vertices"):
        wb.solve(graph, min_communities=3, cohesion="weak")


@pytest.mark.parametrize("model", ["prover", "enumerate", "dp", "pairs", "xtp"])
def test_a_star_has_no_perfect_matching(model):
    found = wb.solve(nx.star_graph(3), model, min_size=2, max_size=2, connected=True)
    assert found.status == "infeasible" and "connected communities" in found.details["reason"]


def test_no_certificate_is_written_without_a_partition(tmp_path):
    found = wb.solve("petersen", min_size=11, certificate=tmp_path / "none.cert")
    assert found.status == "infeasible" and not list(tmp_path.iterdir())


def test_connectedness_alone_needs_no_dense_matrix():
    graph = nx.disjoint_union_all([nx.path_graph(2001), nx.complete_graph(3)])
    found = wb.solve(graph, connected=True, time_limit=0)
    assert all(nx.is_connected(graph.subgraph(each)) for each in found.communities)


@pytest.mark.parametrize("model", ["xtp", "pairs"])
def test_an_exported_model_holds_the_limits(model):
    # Three paths of two vertices, each with 1/6 − 1/9.
    built = wb.pyomo_model("cycle:nodes=6", model, max_size=2, connected=True, apart=[(0, 1)])
    found = wb.solve_model(built)
    assert found.q == pytest.approx(1 / 6)
    assert sorted("".join(sorted(each)) for each in found.communities) == ["05", "12", "34"]
    with pytest.raises(InputError, match="not of bipartition"):
        wb.pyomo_model("cycle:nodes=6", "bipartition", max_size=3)


def test_a_users_formulation_is_refereed_against_the_constrained_optimum():
    def faithful(graph, max_size, max_communities):
        return wb.pyomo_model(graph, "pairs", max_size=max_size, max_communities=max_communities)

    def strict(graph, max_size):
        return wb.pyomo_model(graph, "pairs", max_size=max_size - 1)

    def careless(graph):
        return wb.pyomo_model(graph, "pairs")

    graph = nx.barbell_graph(4, 0)
    for function, verdict in (faithful, "agrees"), (strict, "cuts_off_optimum"):
        assert wb.solve(graph, function, max_size=3).details["verdict"] == verdict
    assert wb.solve(graph, faithful, max_communities=1).status == "optimal_for_cap"
    broken = wb.solve(graph, careless, max_size=3)
    assert broken.status == "failed" and "limit is 3" in broken.details["reason"]


def test_the_samples_with_limits_still_open(tmp_path):
    """Both are for `ALL_LIMITS`. The checkpoint is of a run that stopped with open nodes."""
    graph = wb.load(SAMPLES / "checkpoint-v1.txt")
    best = wb.solve(graph, "dp", **ALL_LIMITS).q
    verdict = wb.verify(graph, SAMPLES / "certificate-v3-limits.gz")
    assert verdict.optimal and verdict.q == pytest.approx(best)
    (saved := tmp_path / "saved").write_bytes((SAMPLES / "checkpoint-limits-v2.ck").read_bytes())
    found = wb.solve(graph, checkpoint=saved, certificate=True, **ALL_LIMITS)
    assert found.status == "optimal_for_cap" and found.q == pytest.approx(best)
    assert found.details["sittings"] == 2

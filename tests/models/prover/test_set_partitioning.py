"""Exact pricing, the list of communities and the bound on it, against all subsets and the DP."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from sittings import check_sittings, forced
from subsets import pricing_problem, sets_of, subsets_of

from workbench.instances.constraints import Constraints
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import MODULARITY, find_objective
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.threads import limit_threads
from workbench.models.prover.checkpoints import progress
from workbench.models.prover.constraints.constrained import dense_problem
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.semidefinite import Iterate
from workbench.models.prover.search import advance
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.set_partitioning import generation, listing, search
from workbench.models.prover.set_partitioning.generation import Generation
from workbench.models.prover.set_partitioning.listing import ColumnEnumeration, Complete
from workbench.models.prover.set_partitioning.pool import ColumnPool
from workbench.models.prover.set_partitioning.search import Cases, Tables, search_on

from checking import verdict_of
from objective_oracle import values_of
from oracles import from_networkx
from prover_checks import certify_any, check_prover, labelings_of, optimum_by_dp, records_of

FORCED = Settings(relaxation="set-partitioning")
TANGLE = from_networkx(nx.gnm_random_graph(13, 34, seed=3))
PROBLEM = DenseProblem.of(Modularity.of(TANGLE), np.arange(13))


@pytest.fixture
def short_calls(monkeypatch):
    """The exact search is broken off after every few sets that it finds."""
    monkeypatch.setattr(search, "MOST_FOUND", 7)


def searched(tables, first, least, rising):
    cases, found, profits = Cases.whole(len(tables.weight), first), [], []
    while len(cases.open):
        cases, *more, _ = search_on(tables, cases, least, rising)
        found += sets_of(more[0])
        profits += more[1].tolist()
    return sorted(zip(found, profits, strict=True))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("size", "total"), [(1, 0), (9, 200), (10, 2**28), (70, 2**20)])
def test_exact_pricing_finds_what_trying_every_set_finds(size, total, threads, short_calls):
    for seed in range(4):
        given = pricing_problem(seed, size, total, limited=seed % 2)
        tables = Tables.of(*given[:4], given.weight, given.room)
        with limit_threads(threads):
            assert searched(tables, size, given.least, rising=False) == given.wanted
            rising = searched(tables, size, given.least, rising=True)
        assert max(profit for _, profit in rising) == given.best


def ended(problem, level, most_steps=np.inf):
    state = ColumnEnumeration(Generation.of(problem), Iterate.cold(problem.size), most_steps)
    while (end := state.step(problem, level)) is None:
        pass
    return end


@pytest.mark.parametrize("guided", [True, False], ids=["tabu", "every column is missed"])
def test_the_list_has_every_community_that_a_better_partition_can_have(guided, monkeypatch):
    reopenings, reopened = [], Generation.reopened
    monkeypatch.setattr(Generation, "reopened", lambda *a: reopenings.append(1) or reopened(*a))
    if not guided:
        monkeypatch.setattr(generation, "profitable", lambda weight, prices, starts, *_: starts)
    apart = np.zeros((13, 13), bool)
    apart[tuple(np.array(TANGLE.edge_list()[:2])[:, :3])] = True
    problem, level = PROBLEM.separated(apart), optimum_by_dp(TANGLE) - 0.05
    pool, proof, excluded = ended(problem, level)

    sets = subsets_of(np.arange(13), 13)
    drawn = sets @ problem.weight
    values, allowed = (drawn * sets).sum(axis=1), ~(sets @ problem.apart * sets).any(axis=1)
    gaining = allowed & (((drawn > 1e-12) | ~sets).all(axis=1) | (sets.sum(axis=1) == 1))
    profits = values - sets @ pool.prices * pool.grain
    needed = gaining & (pool.estimate() + profits > excluded + 1e-12)
    assert profits[allowed].max() <= 0 and excluded < level and needed.sum() > 50
    assert set(sets_of(sets[needed])) <= set(sets_of(pool.members)) <= set(sets_of(sets[allowed]))
    true = (pool.members @ problem.weight * pool.members).sum(axis=1)
    assert (true <= pool.values * pool.grain).all()
    assert true == pytest.approx(pool.values * pool.grain, abs=1e-10)
    assert proof.steps > 0 and (guided or reopenings)


def test_a_listing_is_given_up_if_it_is_too_long(monkeypatch, short_calls):
    level = optimum_by_dp(TANGLE) - 0.05
    steps = ended(PROBLEM, level).proof.steps
    assert isinstance(ended(PROBLEM, level, 100 * steps), Complete)
    assert isinstance(ended(PROBLEM, level, steps / 100), Iterate)
    plan_for = listing.plan_for  # and so if the plan does not foresee it
    monkeypatch.setattr(listing, "plan_for", lambda prices, slack, _: plan_for(prices, 0, np.inf))
    assert isinstance(ended(PROBLEM, level, steps / 100), Iterate)


def test_after_a_list_that_overflows_the_search_branches_and_is_certified(monkeypatch):
    monkeypatch.setattr(listing, "MOST_ENTRIES", 400)
    graph = from_networkx(nx.gnm_random_graph(10, 22, seed=1))
    assert check_prover(graph, 1.0, FORCED, optimum_by_dp(graph)) > 1
    content = certify_any(graph, MODULARITY, replace(FORCED, rules=())).certificate
    kinds = [record["kind"] for record in records_of(content)]
    assert kinds.index("branch") < kinds.index("list") and verdict_of(graph, content).optimal


@pytest.mark.parametrize("steps", [1e9, 1], ids=["it pays", "it is given up"])
def test_a_root_that_stalls_may_turn_to_a_list_after_its_reductions(steps, monkeypatch):
    monkeypatch.setattr(advance, "steps_worth_taking", lambda *_: steps)
    network = nx.circulant_graph(13, [1, 5])
    graph = from_networkx(nx.compose(network, nx.Graph([(0, "pendant")])))
    content = certify_any(graph, MODULARITY, Settings(most_rounds=1)).certificate
    verdict, kinds = verdict_of(graph, content), {r["kind"] for r in records_of(content)}
    assert verdict.optimal and verdict.q == pytest.approx(optimum_by_dp(graph))
    assert "merge" in kinds and ("list" in kinds) == (steps > 1)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_proof_goes_on_from_a_stop_in_any_phase(threads, monkeypatch, tmp_path):
    phases, node_from = set(), progress.node_from

    def noted(*arguments):
        match (node := node_from(*arguments)).start:
            case ColumnPool():
                phases.add("pricing" if node.history else "new")
            case ColumnEnumeration(plan=None):
                phases.add("generation")
            case ColumnEnumeration(found=found):
                phases.add("list" if found else "ceilings")
        return node

    monkeypatch.setattr(progress, "node_from", noted)
    monkeypatch.setattr(search, "MOST_FOUND", 50)
    settings, best = forced("set-partitioning", 0), optimum_by_dp(TANGLE)
    with limit_threads(threads):
        check_sittings(TANGLE, tmp_path / "saved", settings, best, threads, longest=8)
    assert phases >= {"generation", "ceilings", "list", "pricing"}


def awkward(kind, rng):
    """Eight vertices, whose weights strain whole numbers of 32 bits."""
    tails, heads = np.triu_indices(8, kind != "nearly cancelling")
    if kind == "nearly cancelling":  # A is close to the null model
        weights = np.where(tails == heads, 0.5, 1) * rng.normal(1, 1e-5, len(tails))
        return Graph.from_edges(8, tails, heads, weights), MODULARITY
    weights = rng.integers(1, 9, 28) * rng.choice([1.0, 1.0, -1.0], 28)
    weights[rng.integers(28, size=3)] = {"forbidding": -1e19, "binding": 1e6}[kind]
    return Graph.from_edges(8, tails, heads, weights), find_objective("clique-partitioning")


@pytest.mark.parametrize("kind", ["nearly cancelling", "forbidding", "binding"])
def test_awkward_weights_and_a_very_bad_start_still_give_a_certificate(kind):
    lists = 0
    for seed in range(6):
        graph, asked = awkward(kind, np.random.default_rng(seed))
        content = certify_any(graph, asked, FORCED if seed % 2 else replace(FORCED, rules=()))
        verdict = verdict_of(graph, content.certificate)
        best = values_of(graph, asked, labelings_of(8)).max()
        assert verdict.optimal and verdict.value - 1e-14 <= best <= verdict.bound + 1e-14
        lists += "list" in {record["kind"] for record in records_of(content.certificate)}
    assert lists >= 3


def test_crowds_bring_the_prices_down_to_the_optimum_of_cliques_that_are_too_large():
    """Each K₆ is best as 5 + 1, with 10 pairs. Without the cuts, 1.2 sets of five cover it: 12."""
    graph = from_networkx(nx.ring_of_cliques(6, 6))
    objective = find_objective("potts", resolution=0.01).on(graph)
    problem = dense_problem(objective, Constraints(max_size=5), np.arange(36))[0]
    state, pair = Generation.of(problem), 2 * problem.weight.max()
    while state.tau:
        state = state.after_round(60 * pair / state.grain)
    assert 60 <= state.prices.sum() * state.grain / pair < 67  # and at most the 6 links between

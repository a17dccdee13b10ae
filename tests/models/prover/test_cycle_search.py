"""The search on the cycle LP, against brute force and values that are known by hand."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from cycle_checks import (
    check_cycle_sittings,
    check_cycles,
    check_mutations,
    sample_problem,
    signed_problem,
)

import workbench as wb
from workbench.instances.graph import Graph

from checking import verdict_of
from prover_checks import records_of

BRANCHING = 85, 110, 121


@pytest.mark.parametrize("cap", [None, 2])
def test_the_certified_optimum_is_that_of_brute_force(cap):
    records = [record for seed in [*range(42), *BRANCHING] for record in check_cycles(seed, cap)]
    kinds = {record["kind"] for record in records}
    assert kinds >= {"dominant", "rows"} and (cap or "split" in kinds)  # the sample has a cap
    assert cap or any(max(record.get("sizes") or [1]) > 1 for record in records)


@pytest.mark.parametrize("cap", [None, 2])
def test_a_changed_certificate_proves_nothing_false(cap):
    assert 0 < sum(check_mutations(seed, cap) for seed in [*range(6), *BRANCHING]) < 9 * 30


@pytest.mark.parametrize("cap", [None, 2])
def test_a_search_goes_on_from_its_checkpoint(cap, tmp_path):
    problems = [signed_problem(seed, cap) for seed in range(8)]
    assert max(check_cycle_sittings(each, tmp_path / str(i)) for i, each in enumerate(problems)) > 1


def test_the_sample_checkpoint_goes_on_to_a_certificate(tmp_path):
    sample = Path(__file__).parents[2] / "samples/checkpoint-v2-cycles.ck"
    check_cycle_sittings(sample_problem(), Path(shutil.copy(sample, tmp_path)))


def chain_of_wheels(count, forbidding=1.0):
    """Wheels of five positive spokes and a negative rim, with the hubs on a path."""
    hub, spoke = 6 * np.arange(count).repeat(5), np.tile(np.arange(5), count)
    rim, path = hub + 1 + spoke, 6 * np.arange(count - 1)
    tails, heads = np.r_[hub, rim, path], np.r_[rim, hub + 1 + (spoke + 1) % 5, path + 6]
    weights = np.r_[np.ones(5 * count), np.full(5 * count, -forbidding), np.ones(count - 1)]
    return Graph.from_edges(6 * count, tails, heads, weights)


@pytest.mark.parametrize(
    ("forbidding", "options", "each"),
    [
        # Two of the rim join the hub. The cycles alone give only 2.5 for each wheel.
        (1.0, {}, 3),
        (1e15, {}, 3),
        # On two sides the odd rim frustrates an edge, and three of its vertices join the hub.
        (1.0, {"max_communities": 2}, 3),
        (1e6, {"max_communities": 2}, 1e6 + 2),
    ],
)
def test_a_graph_too_large_for_a_dense_search_is_proven(forbidding, options, each):
    graph = chain_of_wheels(340, forbidding)
    best = wb.solve(graph, objective="frustration", certificate=True, time_limit=60, **options)
    verdict = verdict_of(graph, best.certificate)
    assert verdict.optimal and verdict.value == best.value == 340 * each
    assert "cycles" in {record["kind"] for record in records_of(best.certificate)}

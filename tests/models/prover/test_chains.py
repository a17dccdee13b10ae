"""The search over arcs on long rings, chains and strips, and the checker's bound from rails."""

import shutil
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from chain_checks import check_chain
from sittings import certified, sit

import workbench as wb
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.clock import Deadline
from workbench.models.checker.rails import _least_loss
from workbench.models.checker.reading import Invalid
from workbench.models.prover.chains.arcs import ArcSearch, _shortest_path
from workbench.models.prover.contraction import sparse_merges
from workbench.models.prover.search.settings import Settings

from checking import followed, verdict_of
from oracles import from_networkx
from prover_checks import certify, content_of, records_of

SAMPLES = Path(__file__).parents[2] / "samples"
LADDER = from_networkx(nx.circular_ladder_graph(40))


def best_of_ring(cells, cut, edges):
    """The best k communities are arcs of nearly equal length, and each cuts `cut` edges."""
    shares = (np.bincount(np.arange(cells) % k) / cells for k in range(2, min(cells, 200)))
    return max(1 - len(each) * cut / edges - each @ each for each in shares)


def test_arcs_agree_with_the_subset_dp_and_other_rails_prove_nothing_false(monkeypatch):
    events = Counter(event for seed in range(70) for event in check_chain(seed, monkeypatch))
    assert events["bounded"] > events["proven"] >= 8
    assert min(events["accepted"], events["refused"]) >= 20


def test_both_envelopes_find_the_shortest_path():
    rng = np.random.default_rng(0)
    for _ in range(60):
        reach, knee = np.cumsum(rng.integers(1, 9, 40)), int(rng.integers(60))
        reach, cost = reach - reach[0], rng.integers(rng.choice([9, 300, 4000]), size=40)
        loss = np.zeros(40, np.int64)
        for j in range(1, 40):
            mass = reach[j] - reach[:j]
            loss[j] = (loss[:j] + cost[:j] + mass**2 - np.maximum(mass - knee, 0) ** 2).min()
        assert _least_loss(reach, 3 * cost, 3, knee) == 3 * loss[-1]
        assert _shortest_path(1.0 * reach, 1.0 * cost, float(knee))[0] == loss[-1]


@pytest.mark.parametrize(
    ("graph", "ring"),
    [
        (nx.cycle_graph(4999), (4999, 1, 4999)),
        (nx.ring_of_cliques(1001, 5), (1001, 1, 11011)),
        (nx.circular_ladder_graph(2222), (2222, 2, 6666)),
    ],
    ids=["cycle", "cliques", "ladder"],
)
def test_a_ring_too_large_for_any_matrix_is_certified(graph, ring):
    outcome = certify(graph := from_networkx(graph))
    assert records_of(outcome.certificate)[-1]["kind"] == "rails"
    assert outcome.bound == pytest.approx(best_of_ring(*ring), abs=1e-12)
    assert Modularity.of(graph).score(outcome.partition) == outcome.bound


def test_a_part_in_two_pieces_gets_no_rails():
    """An objective that does not promise connected communities is one part, whatever its links."""
    graph = nx.disjoint_union(nx.cycle_graph(100), nx.path_graph(2))
    assert ArcSearch.of(Modularity.of(from_networkx(graph))) is None


def test_a_cap_is_kept_on_a_long_ring(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.constraints.constrained.MOST_VERTICES", 50)
    found = wb.solve("cycle:nodes=100", max_communities=4)
    assert found.partition.count <= 4 and found.bound >= 1 - 4 / 100 - 1 / 4


def test_one_dense_group_in_a_long_ring_is_merged_whole():
    ring = nx.compose(nx.cycle_graph(9000), nx.complete_graph(8))
    ring.remove_edge(0, 7)  # so that it takes two passes
    group = np.arange(9000)
    for merges in sparse_merges(Modularity.of(from_networkx(ring)), Deadline()):
        group = merges.group[group]
    assert len(set(group[:8])) == 1


@pytest.mark.parametrize("stored", [False, True])
def test_a_checkpoint_goes_on_among_the_first_cuts(stored, monkeypatch, tmp_path):
    """The sample is the first sitting of the other case."""
    monkeypatch.setattr("workbench.models.prover.chains.arcs.CELLS_PER_STEP", 0)
    path, best = tmp_path / "ladder.ck", best_of_ring(40, 2, 120)
    if stored:
        shutil.copy(SAMPLES / "checkpoint-arcs-v2.ck", path)
    else:
        assert sit(LADDER, path, 3, Settings()).bound > best + 0.1
    assert any(sit(LADDER, path, 3, Settings()).bound < best + 1e-9 for _ in range(9))
    verdict = certified(LADDER, path, Settings())
    assert verdict.optimal and verdict.q == pytest.approx(best)


def test_a_bound_that_there_was_no_time_to_certify_is_taken_up_later(monkeypatch, tmp_path):
    monkeypatch.setattr("workbench.models.prover.bounds.MOST_VERTICES", 0)
    with monkeypatch.context() as patch:
        patch.setattr("workbench.models.certificates.timing.SearchDeadline.spare", lambda *_: -1)
        assert not certified(LADDER, tmp_path / "c", Settings()).optimal
    assert certified(LADDER, tmp_path / "c", Settings()).optimal


def test_the_checker_refuses_rails_that_share_a_vertex_or_do_not_run_abreast():
    content = (SAMPLES / "certificate-v3-rails.gz").read_bytes()
    verdict = verdict_of(LADDER, content)
    assert verdict.optimal and verdict.q == pytest.approx(best_of_ring(40, 2, 120))
    _, graph, record = records_of(content)
    one, other = record["vertices"][:40], record["vertices"][40:]
    for vertices, fault in (one + one, "twice"), (one + other[1:] + other[:1], "one piece"):
        with pytest.raises(Invalid, match=fault):
            followed(content_of([graph, record | {"vertices": vertices}]), LADDER)

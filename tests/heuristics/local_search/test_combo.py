from itertools import permutations

import numpy as np
import pytest
from hypothesis import given

from workbench.heuristics.local_search import combo
from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.clock import Deadline

from oracles import graphs, needs_networks, q_of_each, resolutions
from running import run_on


@given(graphs(16), resolutions)
def test_a_transfer_gains_what_it_predicts(graph, resolution):
    rng = np.random.default_rng(0)
    labels = rng.integers(3, size=graph.nodes)
    for pair in [(labels[0], combo.NEW), *permutations(np.unique(labels), 2)]:
        transfer = combo.best_transfer(
            Modularity.of(graph, resolution), labels, pair, 2, rng, Deadline()
        )
        assert (labels[transfer.vertices] == pair[0]).all()
        moved = labels.copy()
        moved[transfer.vertices] = pair[1]
        before, after = q_of_each(graph, [labels, moved], resolution)
        gain = 2 * transfer.gain / graph.rows.degree.sum() ** 2
        assert gain == pytest.approx(after - before, abs=1e-12)


@given(graphs(16), resolutions)
def test_in_the_end_no_merge_or_single_move_gains(graph, resolution):
    result = run_on("combo", graph, resolution=resolution)
    labels, count = result.partition.labels, result.partition.count
    parts = [*np.eye(graph.nodes, dtype=bool), *(labels == label for label in range(count))]
    others = [np.where(part, label, labels) for part in parts for label in range(count + 1)]
    assert q_of_each(graph, others, resolution).max() <= result.q + 1e-12


def test_a_pair_is_searched_again_only_when_an_end_has_changed(monkeypatch):
    searched, search = [], combo.best_transfer

    def recording(objective, labels, pair, **rest):
        searched.append(tuple((labels == end).tobytes() for end in pair))
        return search(objective, labels, pair, **rest)

    monkeypatch.setattr(combo, "best_transfer", recording)
    assert run_on("combo", load("ring-of-cliques:cliques=8,size=5")).partition.count == 8
    assert len(searched) == len(set(searched)) > 8


@pytest.mark.parametrize(
    ("network", "published"),
    [
        ("karate", 0.419790),
        pytest.param("dolphins", 0.526799, marks=needs_networks),
        pytest.param("jazz", 0.444469, marks=needs_networks),
    ],
)
def test_the_q_of_the_authors_program_is_reproduced(network, published):
    assert round(run_on("combo", load(network)).q, 6) == published


def test_negative_tries_are_refused():
    with pytest.raises(InputError, match="tries must be at least 0"):
        run_on("combo", load("karate"), options={"tries": -1})

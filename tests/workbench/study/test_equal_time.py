"""Restarts under equal time. The clock is the methods' own here, so no test waits or measures."""

import random
import time

import networkx as nx
import pytest

import workbench as wb
from workbench.instances.errors import InputError
from workbench.instances.runtime.clock import set_back
from workbench.methods.restarts import fresh_seed

from studies import TRIANGLES

HERE = {"exact": [], "jobs": 0}


def taking(seconds):
    set_back(-seconds)


def guess(graph, seed):
    taking(100)
    wb.record(guesses=1)
    rng = random.Random(seed)
    return {vertex: rng.randrange(2) for vertex in graph}


def test_a_restarted_run_is_the_best_of_its_seeds_with_their_trace(tmp_path):
    graph = nx.barbell_graph(4, 0)
    runs = wb.compare(graph, guess, seeds=2, equal_time=1050, out=tmp_path, figures=False, **HERE)
    assert list(runs.restarts) == list(runs.counter_guesses) == [10, 10]
    assert list(runs.seconds) == pytest.approx([1000, 1000], abs=10)  # no eleventh fits
    traces = (tmp_path / "traces.csv").read_text().splitlines()[1:]
    for seed, run in runs.iterrows():
        seeds = [seed, *(fresh_seed(seed, restart) for restart in range(1, 10))]
        assert len(set(seeds)) == 10
        values = [round(wb.run(guess, graph, seed=one).value, 12) for one in seeds]
        assert run.value == pytest.approx(max(values))
        assert run.restarts_at_best == values.count(max(values))
        records = [100 * (at + 1) for at, q in enumerate(values) if q > max([-1, *values[:at]])]
        cells = [line.split(",") for line in traces]
        assert [round(float(one[3]), -2) for one in cells if one[2] == str(seed)] == records


def test_a_fast_weak_method_and_a_slow_strong_one_change_places():
    def label_propagation(graph, seed):
        taking(100)
        return nx.community.asyn_lpa_communities(graph, seed=seed)

    def climber(graph, seed, time_limit):
        """It needs 5,000 s for more than one community."""
        found = [set(graph)]
        if time_limit > 5000:
            found = nx.community.louvain_communities(graph, seed=seed)
        taking(min(0.99 * time_limit, 5000))
        return found

    runs = wb.compare("karate", [label_propagation, climber], equal_time=[550, 12_000], **HERE)
    (weak_early, weak_late, strong_early, strong_late) = runs.value
    assert list(runs.option_equal_time) == [550, 12_000] * 2
    assert strong_early < weak_early <= weak_late < strong_late


def test_a_restart_that_is_killed_leaves_the_best_so_far():
    def hangs(graph, seed):
        time.sleep(600 * bool(seed))
        return [0, 0, 0, 1, 1, 1]

    run = wb.compare(TRIANGLES, hangs, exact=[], seeds=1, equal_time=0.2).iloc[0]
    assert (run.value, run.restarts, run.seconds) == (pytest.approx(5 / 14), 1, 0.2)


def test_a_restart_that_fails_fails_the_run():
    run = wb.compare(
        TRIANGLES, lambda g, seed: [0] * (6 - bool(seed)), seeds=1, equal_time=60, **HERE
    )
    assert list(run.status) == ["failed"]


def test_built_in_methods_and_rivals_restart_and_the_store_keeps_the_times_apart(tmp_path):
    how = {"methods": ["cnm", "leiden", "networkx-louvain"], "out": tmp_path, "figures": False}
    assert wb.compare(TRIANGLES, **how, **HERE).restarts.isna().all()
    runs = wb.compare(TRIANGLES, equal_time=0.05, **how, **HERE)
    assert (runs.restarts >= 1).all() and (runs.time_limit == 0.05).all()


@pytest.mark.parametrize("wrong", [0, -1, float("inf"), "1", [], [1, None]])
def test_equal_time_takes_only_seconds(wrong):
    with pytest.raises(InputError, match="seconds above 0"):
        wb.compare(TRIANGLES, equal_time=wrong)

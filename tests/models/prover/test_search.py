"""The search as plain data, and the order in which it takes its nodes."""

import io
import sqlite3
from dataclasses import fields, is_dataclass

import numpy as np
import pytest

from workbench.instances.load import load
from workbench.instances.objectives.modularity import Modularity
from workbench.models.prover.branch_and_bound import BranchAndBound
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations import linear
from workbench.models.prover.search import step, waiting
from workbench.models.prover.search.goal import Optimum
from workbench.models.prover.search.node import Phase
from workbench.models.prover.search.proof import ROOT, children_of
from workbench.models.prover.search.records import RecordFile
from workbench.models.prover.search.settings import Settings

from oracles import random_graph
from prover_checks import linked, optimum_by_dp


def new_search(graph, **settings):
    objective = Modularity.of(linked(graph))
    problem = DenseProblem.of(objective, np.arange(objective.nodes))
    goal = Optimum(problem, lambda labels, _: labels, objective.precision.slack)
    return BranchAndBound(
        problem, np.arange(problem.size) % 2, goal, Settings(keep_proof=True, **settings)
    )


def through_a_file(value):
    """A copy that shares nothing with the original. Anything but arrays and numbers is refused."""
    if isinstance(value, np.ndarray):
        file = io.BytesIO()
        np.save(file, value, allow_pickle=False)
        return np.load(io.BytesIO(file.getvalue()))
    if is_dataclass(value):
        assert set(vars(value)) == {field.name for field in fields(value)}
        return type(value)(**through_a_file(vars(value)))
    if isinstance(value, dict):
        return {key: through_a_file(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return getattr(value, "_make", type(value))(map(through_a_file, value))
    assert value is None or isinstance(value, int | float | str), type(value)
    return value


def result_of(search):
    state = search.frontier
    ended = [(node, proof.pair, len(proof.steps)) for node, proof in search.log.items()]
    return state.labels.tolist(), state.value, state.dropped, state.visited, ended


@pytest.mark.parametrize(("relaxation", "most_rounds"), [("semidefinite", 2), ("lp", 3)])
def test_a_search_that_is_saved_after_every_step_ends_alike(relaxation, most_rounds, monkeypatch):
    graph = load("erdos-renyi:nodes=24,degree=6")
    whole, saved = (new_search(graph, relaxation=relaxation, most_rounds=most_rounds) for _ in "12")
    while whole.frontier.open:
        whole.step()

    monkeypatch.setattr(step, "PAIRS_PER_BUDGET", 0)
    paused = set()
    while saved.frontier.open:
        for node in saved.open_nodes():
            vars(node).update(vars(through_a_file(node)))
            paused.add((node.id == ROOT, node.phase))
        saved.step()
    assert result_of(saved) == result_of(whole)
    phases = Phase.NEW, Phase.REDUCED, Phase.RELAXING, Phase.ROUND_OVER
    assert paused >= {(at_root, phase) for at_root in (True, False) for phase in phases}


def test_an_lp_that_the_clock_interrupts_goes_on_from_its_basis(monkeypatch):
    monkeypatch.setattr(linear, "SECONDS_PER_STEP", 1e-4)
    monkeypatch.setattr(step, "PAIRS_PER_BUDGET", 0)
    search, interrupted = new_search(load("cycle:nodes=49")), False
    while search.frontier.open:
        lp = next(search.open_nodes()).relaxation
        interrupted |= isinstance(lp, linear.Linear) and 1e-4 < lp.seconds < 1
        search.step()
    assert interrupted
    assert search.frontier.value == pytest.approx(1 - 2 / 7)  # seven paths of seven vertices


def is_depth_first(log):
    stack = [ROOT]
    for node, proof in log.items():
        if node != stack.pop():
            return False
        stack += children_of(node) if proof.pair else ()
    return True


@pytest.mark.parametrize(
    ("memory", "disk", "spills", "dives"),
    [(2**30, 0, False, False), (0, 2**30, True, False), (0, 0, False, True)],
)
def test_open_nodes_fill_the_memory_then_the_disk_and_then_the_search_goes_depth_first(
    memory, disk, spills, dives, monkeypatch
):
    monkeypatch.setattr(waiting, "MEMORY_BYTES", memory)
    monkeypatch.setattr(waiting, "DISK_BYTES", disk)
    spilled, orders = False, []
    for seed in range(8):
        graph = random_graph(seed, 14, 12)
        search = new_search(graph, rules=(), fixing=False, most_rounds=1)
        best = optimum_by_dp(graph)
        while search.frontier.open:
            search.step()
            assert search.frontier.bound >= best - 1e-14
            spilled |= any(isinstance(node, bytes) for node in search.open_nodes())
        assert search.frontier.value == pytest.approx(best, abs=1e-8)
        orders.append(is_depth_first(search.log))
    assert (spilled, all(orders)) == (spills, dives)


def test_a_record_file_uses_its_room_again_and_loses_nothing_when_the_disk_is_full(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.search.records.CACHE_KIB", 1)
    rng, kept, refused, file = np.random.default_rng(0), {}, 0, RecordFile()
    file._database.execute("PRAGMA max_page_count = 25")
    for key in (2**number for number in range(200)):
        record = rng.bytes(int(rng.integers(1, 25_000)))
        if file.put(key, record):
            kept[key] = record
        else:
            old, refused = list(kept)[rng.integers(len(kept))], refused + 1
            assert file.pop(old) == kept.pop(old)
    assert 50 < refused < 150 and {key: file.read(key) for key in file.lengths} == kept


def test_a_record_may_be_longer_than_any_value_of_sqlite(monkeypatch):
    monkeypatch.setattr("workbench.models.prover.search.records.PIECE", 1000)
    file, long = RecordFile(), np.random.default_rng(0).bytes(12_345)
    file._database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 2000)
    assert file.put(2**70, long) and file.put(1, b"short")
    assert (file.pop(2**70), file.read(1), file.size) == (long, b"short", 5)

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import workbench as wb
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.options.studies import Execution
from workbench.study import tasks, unfinished
from workbench.study.storage.optimum_cache import cache_file
from workbench.study.storage.packing import pack_ints
from workbench.study.storage.store import open_store

from studies import TRIANGLES, conduct, runs_of

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.fixture
def made(monkeypatch, tmp_path):
    """Carry out a study in one folder, and give the labels and seeds of the runs that it made."""
    calls, make_run = [], unfinished.make_run

    def counting(problem, method, seed, *limits, **more):
        calls.append((method.label.rpartition(":")[2], seed))
        return make_run(problem, method, seed, *limits, **more)

    def carry_out(*arguments, **settings):
        calls.clear()
        carry_out.record = conduct(*arguments, **{"folder": tmp_path / "out"} | settings)
        return calls

    monkeypatch.setattr(unfinished, "make_run", counting)
    monkeypatch.setattr(tasks, "make_run", counting)
    return carry_out


def test_only_what_changed_is_run_again(made, tmp_path):
    (tmp_path / "beside.py").write_text("GROUPS = ['abc', 'def']")
    (tmp_path / "mine.py").write_text("import beside\ndetect = lambda g: map(set, beside.GROUPS)")
    methods = [f"{tmp_path}/mine.py:detect", "cnm"]
    assert made(methods, seeds=[0]) == [("detect", 0), ("cnm", 0)]
    assert made(methods, seeds=[0]) == []
    assert made(methods, seeds=[0, 1]) == [("detect", 1), ("cnm", 1)]
    assert made(methods, seeds=[0], time_limit=1000) == []
    assert len(runs_of(made.record)) == 2

    (tmp_path / "beside.py").write_text("GROUPS = ['ab', 'cdef']")
    assert made(methods, seeds=[0]) == [("detect", 0)]
    assert runs_of(made.record)[0].result.communities == [["a", "b"], ["c", "d", "e", "f"]]

    tails, heads, weights = TRIANGLES.edge_list()
    heavier = Graph.from_edges("abcdef", tails, heads, weights + (tails == 0), "two")
    assert made(["cnm"], [replace(TRIANGLES, title="renamed"), heavier], seeds=[0]) == [("cnm", 0)]
    assert made(["cnm"], seeds=[0], objectives=[find_objective(resolution=1)]) == []
    assert made(["cnm"], seeds=[0], objectives=[find_objective(resolution=2)]) == [("cnm", 0)]


def test_a_run_that_the_limit_shaped_holds_for_that_limit_alone(made):
    def paced(network, time_limit):
        return [set(network)]

    both = [("cnm", None), ("paced", None)]
    assert made(["cnm", paced], time_limit=0) == both
    assert runs_of(made.record)[0].status == "time_limit"
    assert made(["cnm", paced], time_limit=0) == []
    assert made(["cnm", paced], time_limit=100) == both
    assert made(["cnm", paced], time_limit=200) == both[1:]


def test_a_failure_stands_until_it_is_retried(made):
    failing = [lambda network: 1 / 0]
    assert made(failing) and not made(failing)
    assert made(failing, execution=Execution(jobs=0, retry=True))


def test_a_proof_is_shared_between_studies_and_labelled(made, tmp_path):
    assert made([], exact=["dp"]) == [("dp", None)]
    (first,) = runs_of(made.record)
    assert made([], exact=["dp"], folder=tmp_path / "other") == []
    (second,) = runs_of(made.record)
    assert (first.cached, second.cached) == (False, True)
    assert (second.result.seconds, second.result.q) == (first.result.seconds, first.result.q)
    assert made([], exact=["dp"], folder=None, objectives=[find_objective(resolution=2)])
    fresh = Execution(jobs=0, cache=False)
    assert made([], exact=["dp"], folder=tmp_path / "other", execution=fresh) == [("dp", None)]


def test_nothing_but_a_sound_proof_comes_from_the_cache(made):
    hard = [wb.load("karate")]
    for _ in range(2):
        assert made([], hard, exact=["prover"], folder=None, time_limit=0)
    made([], exact=["dp"], folder=None)
    with closing(sqlite3.connect(cache_file())) as database, database:
        database.execute("UPDATE runs SET value = 0.9, bound = 0.9")
    assert made([], exact=["dp"], folder=None)

    with closing(sqlite3.connect(cache_file())) as database, database:
        database.execute("UPDATE runs SET value = 0, bound = 0, labels = ?", [pack_ints([0] * 6)])
    made(["cnm"], exact=["dp"], folder=None)
    assert made.record.conflicts
    assert made([], exact=["dp"], folder=None)

    cache_file().write_text("not a database, whatever it once was")
    assert made([], exact=["dp"], folder=None) and made.record.instances[0].optimum


def test_a_run_comes_back_whole():
    graph = replace(wb.load("planted:groups=3,size=5,degree=4"), reading="read \udce9")
    (stored,) = conduct(["cnm"], [graph]).instances
    direct, (result,) = wb.run("cnm", graph), stored.results
    assert (stored.graph.fingerprint, stored.graph.reading) == (graph.fingerprint, graph.reading)
    assert (result.q, result.partition) == (direct.q, direct.partition)
    assert (result.dendrogram.linkage() == direct.dendrogram.linkage()).all()
    assert stored.planted == Partition(graph.attributes["planted"])
    assert (stored.family, stored.parameters) == ("planted", {"groups": 3, "size": 5, "degree": 4})


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE mine (x)", "not written by workbench"),
        (f"PRAGMA application_id = {int.from_bytes(b'ModW')}; PRAGMA user_version = 99", "later"),
        (None, "not a store"),
    ],
)
def test_a_file_that_is_not_our_store_is_left_alone(tmp_path, script, message):
    file = tmp_path / "study.sqlite"
    if script is None:
        file.write_text("my notes on this study")
    else:
        with closing(sqlite3.connect(file)) as database:
            database.executescript(script)
    before = file.read_bytes()
    with pytest.raises(InputError, match=message):
        conduct(["cnm"], folder=tmp_path)
    assert file.read_bytes() == before


def test_the_sample_of_format_1_opens_whole(tmp_path):
    shutil.copytree(SAMPLES / "study-1", tmp_path, dirs_exist_ok=True)
    with open_store(tmp_path, writing=False) as store:
        record = store.read()
    triangles, ring = (one for one in record.instances if one.resolution == 1)
    assert (triangles.optimum, ring.optimum) == pytest.approx((5 / 14, 0.5))
    assert triangles.verified and len(triangles.optima) == 1 and ring.planted == ring.best.partition
    runs = {run.method: run for run in triangles.runs}
    assert runs["cnm"].result.dendrogram.cut(2) == triangles.best.partition
    assert "ZeroDivisionError" in runs["broken"].reason and "about to" in runs["broken"].output
    assert record.missing == 0 and record.environments[0]["packages"]["numpy"]

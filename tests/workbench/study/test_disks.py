"""The store on network disks, on read-only ones, after a kill, and damaged."""

import errno
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import workbench
from workbench.instances.errors import InputError
from workbench.study.storage.locking import MARKER
from workbench.study.storage.optimum_cache import cache_file
from workbench.study.storage.store import open_store

from studies import conduct, runs_of, stored_keys

fcntl = pytest.importorskip("fcntl")

SAMPLE = Path(__file__).parents[2] / "samples/study-1"
HOLD_AND_DIE = """
import os, sys, filelock
lock = filelock.SoftFileLock(sys.argv[1])
lock.acquire()
os._exit(0)
"""


def whole(network):
    return [set(network)]


def contents(folder):
    files = {file.name: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}
    return files, folder.stat().st_mtime_ns


def test_a_store_is_read_without_a_trace_even_as_a_kill_leaves_it(tmp_path):
    conduct([whole], folder=tmp_path / "live", seeds=range(3))
    with open_store(tmp_path / "live") as store:
        key = store._database.execute("SELECT key FROM plan ORDER BY id").fetchone()[0]
        store.add(key, store.earlier(key)[0][1]._replace(output="written last"))
        assert not list(tmp_path.glob("live/*-shm"))  # SQLite's shared memory
        shutil.copytree(tmp_path / "live", tmp_path / "killed")
    shutil.copytree(SAMPLE, tmp_path / "released")
    for name in ("released", "live", "killed"):
        before = contents(tmp_path / name)
        with open_store(tmp_path / name, writing=False) as store:
            runs = runs_of(store.read())
        assert runs and contents(tmp_path / name) == before
    assert [run.output for run in runs] == ["written last", "", ""]


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_a_disk_without_locks_holds_one_study_at_a_time(tmp_path, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, "no locks here")

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(fcntl, "lockf", refuse)
    subprocess.run([sys.executable, "-c", HOLD_AND_DIE, tmp_path / MARKER], check=True)
    assert (tmp_path / MARKER).exists()
    conduct([whole], folder=tmp_path)
    with open_store(tmp_path), pytest.raises(InputError, match="another study"):
        conduct([whole], folder=tmp_path)
    assert len(stored_keys(tmp_path)) == 1 and not (tmp_path / MARKER).exists()


@pytest.mark.parametrize("missing", [1, 100, 512, 4096, 10_000])
@pytest.mark.parametrize("writing", [False, True])
def test_a_store_that_lacks_its_end_is_refused_and_left_alone(tmp_path, missing, writing):
    damaged = (SAMPLE / "study.sqlite").read_bytes()[:-missing]
    (tmp_path / "study.sqlite").write_bytes(damaged)
    with pytest.raises(InputError, match="damaged"), open_store(tmp_path, writing) as store:
        store.read()
    assert (tmp_path / "study.sqlite").read_bytes() == damaged


def test_a_damaged_cache_of_optima_is_begun_anew():
    conduct([], exact=["dp"])
    cache_file().write_bytes(cache_file().read_bytes()[:-100])
    assert [runs_of(conduct([], exact=["dp"]))[0].cached for _ in range(3)] == [False, False, True]


def test_a_certificate_that_no_row_can_hold_does_not_cost_the_run(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("workbench.study.storage.rows.LONGEST_CERTIFICATE", 100)
    asked = {"exact": "prover", "certificates": True, "jobs": 0, "figures": False}
    table = workbench.compare("karate", [], out=tmp_path / "out", **asked)
    assert list(table.status) == ["optimal"] and "too large for the store" in caplog.text
    assert not list(tmp_path.glob("out/certificates/*"))

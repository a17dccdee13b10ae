"""Studies as real processes: killed, interrupted, started twice, and spread over a Dask cluster."""

import random
import signal
import sys
import time

import psutil
import pytest

import studies
from clusters import dask_cluster
from studies import alive, answers, finish, stored_keys, wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# Its answer depends on the order of a set of text, and on the global generator. It counts its calls
# in a file, and goes slowly while a file `slow` exists.
METHOD = """
import os, random, time
from beside import FOLDER
def detect(g):
    with open(FOLDER + "/calls", "a") as calls:
        calls.write(".")
    time.sleep(0.05 if os.path.exists(FOLDER + "/slow") else 0)
    return {{v: random.randrange(3) for v in set(g)}}
def stuck(g):
    os.system("sleep 600 & touch {folder}/stuck; wait")
"""
SEEDS = 40
STUDY = f"""
instances = ["florentine", "planted:groups=30,size=30"]
methods = ["mine.py:detect", "louvain"]
exact = []
seeds = {SEEDS}
"""


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The answers of an undisturbed study with one job."""
    folder = furnish(tmp_path_factory.mktemp("undisturbed"))
    finish(start(folder, "study", "s.toml"))
    assert len(answers(folder / "s")) == 4 * SEEDS
    return answers(folder / "s")


def start(folder, *words):
    return studies.start(folder, *words, "--no-figures")


def furnish(folder):
    (folder / "mine.py").write_text(METHOD.format(folder=folder))
    (folder / "beside.py").write_text(f"FOLDER = {str(folder)!r}")
    (folder / "s.toml").write_text(STUDY)
    (folder / "calls").touch()
    return folder


def calls(folder):
    return (folder / "calls").stat().st_size


def assert_whole(folder, expected):
    assert answers(folder / "s") == expected
    keys = stored_keys(folder / "s")
    assert len(keys) == len(set(keys)) == len(expected)


def test_a_study_killed_at_random_resumes_with_no_row_lost_or_doubled(tmp_path, expected):
    rng, kills = random.Random(0), 2
    (furnish(tmp_path) / "slow").touch()
    for _ in range(kills):
        target = calls(tmp_path) + rng.randrange(5, 20)
        with start(tmp_path, "study", "s.toml", "--jobs", "2") as study:
            wait_until(lambda target=target: calls(tmp_path) >= target or study.poll() is not None)
            time.sleep(rng.random() / 20)
            family = psutil.Process(study.pid).children(recursive=True)
            study.kill()
        wait_until(lambda family=family: not alive(family), 30)
    (tmp_path / "slow").unlink()
    assert "already holds" in finish(start(tmp_path, "study", "s.toml", "--jobs", "2"))
    assert_whole(tmp_path, expected)
    assert calls(tmp_path) <= 2 * SEEDS + 4 * kills  # only runs under way were made again


@pytest.mark.parametrize(("sign", "code"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_a_second_study_is_refused_and_no_process_outlives_the_first(tmp_path, sign, code):
    words = ["compare", "karate", "--exact", "none", "--out", "out", "--methods"]
    study = start(furnish(tmp_path), *words, "mine.py:detect,mine.py:stuck")
    try:
        wait_until((tmp_path / "stuck").exists)
        family = psutil.Process(study.pid).children(recursive=True)
        assert "sleep" in [process.name() for process in alive(family) if process.is_running()]
        assert "another study" in finish(start(tmp_path, *words, "cnm"), 2)
    finally:
        study.send_signal(getattr(signal, sign))
    assert "Traceback" not in finish(study, code)
    wait_until(lambda: not alive(family), 30)
    assert len(stored_keys(tmp_path / "out")) == (1 if sign == "SIGKILL" else 2)
    if sign != "SIGKILL":
        assert [row[3] for row in answers(tmp_path / "out")] == ["done", "interrupted"]


@pytest.fixture
def cluster(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("elsewhere")) as running:
        yield running


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(tmp_path, expected, cluster):
    address, (_, *workers) = cluster
    (furnish(tmp_path) / "slow").touch()
    study = start(tmp_path, "study", "s.toml", "--scheduler", address)
    next(line for line in study.stderr if "florentine" in line)
    for name in ("mine.py", "beside.py"):  # as on a machine that does not share this folder
        (tmp_path / name).unlink()
    wait_until(lambda: calls(tmp_path) >= 10 or study.poll() is not None)
    busy, other = sorted(workers, key=lambda worker: not worker.children())
    family = busy.children(recursive=True)
    busy.kill()
    finish(study)
    assert_whole(tmp_path, expected)
    wait_until(lambda: family and not alive([*family, *other.children(recursive=True)]), 30)


def test_a_scheduler_that_dies_is_named_as_the_cause(tmp_path, cluster):
    address, (scheduler, *_) = cluster
    words = ["compare", "karate", "--exact", "none", "--out", "out", "--scheduler", address]
    study = start(furnish(tmp_path), *words, "--methods", "mine.py:stuck")
    wait_until(lambda: (tmp_path / "stuck").exists() or study.poll() is not None)
    scheduler.kill()
    errors = finish(study, 2)
    assert "scheduler no longer answers" in errors and "installed" not in errors

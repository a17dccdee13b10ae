"""Carrying out studies in tests, in this process or as the command."""

import csv
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil

from workbench.instances.graph import Graph
from workbench.methods.method import resolve_method
from workbench.options.studies import Execution
from workbench.study.harness import conducted
from workbench.study.plan import Study

TRIANGLES = Graph.from_edges("abcdef", [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5], title="two")


def conduct(methods, graphs=(TRIANGLES,), folder=None, execution=None, exact=(), **settings):
    """The record of a study, made in this process unless `execution` says otherwise."""
    study = Study(graphs, [resolve_method(method) for method in methods], exact=exact, **settings)
    with conducted(study, folder, execution or Execution(jobs=0)) as record:
        return record


def runs_of(record):
    return [run for instance in record.instances for run in instance.runs]


def start(folder, *words, script=None):
    """The command `workbench`, or a script that stands in for it, in a process of its own."""
    return subprocess.Popen(
        [sys.executable, *(("-c", script) if script else ("-m", "workbench")), *map(str, words)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def finish(process, code=0):
    """Its standard error, once it has exited with this code."""
    _, errors = process.communicate(timeout=600)
    assert process.returncode == code, errors
    return errors


def wait_until(condition, seconds=300):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "the condition never came true"
        time.sleep(0.01)


def alive(processes):
    """Those that still run. A zombie waits only for whoever adopted it."""
    running = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            running += [process] if process.status() != psutil.STATUS_ZOMBIE else []
    return running


def stored_keys(folder):
    """The key of each run in the folder's store."""
    with closing(sqlite3.connect(folder / "study.sqlite")) as database:
        assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        return [key for (key,) in database.execute("SELECT key FROM runs")]


def answers(folder):
    """The rows of `results.csv`, without their times."""
    with (folder / "results.csv").open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    return [
        tuple(row[key] for key in ("instance", "method", "seed", "status", "q")) for row in rows
    ]

"""A search on real worker processes, of this machine and of a Dask cluster."""

import subprocess
import sys
import threading

import numpy as np
import psutil
import pytest

import workbench as wb
from workbench.execution import cluster
from workbench.execution.on_cluster import PoolTerms
from workbench.execution.pools import open_workers
from workbench.heuristics.local_search.memetic import improve
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover import branch_and_bound
from workbench.models.prover.components import components_of
from workbench.models.prover.prove import Prover, ProverSetup
from workbench.models.prover.search.settings import Settings

from clusters import dask_cluster
from studies import alive, wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# It has no `__main__` guard, and its search cannot end.
SCRIPT = """
import workbench as wb
from workbench.models.prover.search import advance
advance._stalled = lambda *_: True
wb.solve("erdos-renyi:nodes=150,degree=30", threads=2)
"""


def descendants(*processes):
    return [child for process in processes for child in process.children(recursive=True)]


def searched(workers, *meanwhile):
    """The partition and the standing, on a graph with many optima."""
    objective = Modularity.of(wb.load("cycle:nodes=7"))
    settings = Settings(rules=(), fixing=False, most_rounds=1, relaxation="lp")
    task = ProverSetup(workers=workers).context(objective, Deadline(), improve, settings)
    prover = Prover(task, components_of(task, wb.Partition(np.arange(7) % 2)))
    while not prover.finished:
        prover.step()
        for action in meanwhile:
            action(prover.standing().nodes)
    best = 4 / 7 - (3**2 + 2**2 + 2**2) / 7**2  # paths of 3, 2 and 2 vertices
    assert prover.standing()[:2] == pytest.approx((best, best))
    return prover.partition(), prover.standing()


def killing(after, find_victims):
    """Kills them once, when the search has had this many nodes."""

    def meanwhile(nodes):
        if nodes > after and not meanwhile.killed:
            meanwhile.killed = find_victims()
            for process in meanwhile.killed:
                process.kill()

    meanwhile.killed = []
    return meanwhile


@pytest.fixture
def expected(monkeypatch):
    """Of two threads. The search is over before the second process is ready."""
    monkeypatch.setattr(branch_and_bound, "STEPS_ALONE", 0)
    with open_workers(2) as workers:
        return searched(workers)


def test_an_easy_graph_starts_no_process(monkeypatch):
    monkeypatch.delattr("subprocess.Popen")
    assert wb.solve("lesmis", threads=2).status == "optimal"


def test_a_killed_process_changes_nothing_and_none_is_left(expected, caplog):
    me = psutil.Process()
    threads, before = set(threading.enumerate()), set(me.children())
    kill = killing(8, lambda: set(me.children()) - before)
    with open_workers(2) as workers:
        workers.caller_helps = False  # so that the other process gets every job
        assert searched(workers, kill) == expected
        family = descendants(*set(me.children()) - before)
    assert kill.killed and set(me.children()) <= before
    wait_until(lambda: not alive(family) and set(threading.enumerate()) <= threads, 30)


def test_workers_end_when_the_main_process_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    main = subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path)
    try:
        wait_until(lambda: len(descendants(psutil.Process(main.pid))) == 2)  # a worker, its guard
        family = descendants(psutil.Process(main.pid))
    finally:
        main.kill()
        main.wait()
    wait_until(lambda: not alive(family), 30)


def test_a_cluster_that_loses_its_workers_loses_no_node(expected, tmp_path, monkeypatch, caplog):
    from distributed import Client

    with dask_cluster(tmp_path) as (address, (_, first, second)):
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2)
        with monkeypatch.context() as patch:
            patch.setattr(
                cluster,
                "PoolTerms",
                lambda name, _, *limits: PoolTerms(name, "other code", *limits),
            )
            with pytest.raises(wb.InputError, match=r"the worker at tcp.*need the same version"):
                wb.solve("lesmis", scheduler=address)
            with pytest.raises(wb.InputError, match="need the same version"):
                wb.compare("karate", "cnm", scheduler=address)

        with open_workers(None, address) as workers:
            one, other = killing(40, lambda: [first]), killing(80, lambda: [second])
            assert searched(workers, one, other) == expected
        assert one.killed and other.killed and "the search continues on this machine" in caplog.text

        monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.1)
        with pytest.raises(wb.InputError, match="has no worker"):
            wb.solve("lesmis", scheduler=address)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.1)
    with pytest.raises(wb.InputError, match="no Dask scheduler answers"):
        wb.solve("lesmis", scheduler=address)

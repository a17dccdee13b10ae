"""A time limit holds for code that is not ours."""

import sys
import threading
import time

import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.execution import watch
from workbench.methods.user import calling

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

TRIANGLES, Q = [0, 0, 0, 1, 1, 1], 5 / 14


@pytest.fixture
def no_grace(monkeypatch):
    monkeypatch.setattr(watch, "with_grace", lambda seconds: seconds)


def test_a_closure_that_is_stuck_in_compiled_code_keeps_what_it_recorded():
    labels = TRIANGLES

    def stuck(graph):
        wb.run("cnm", graph)  # a run of its own must not lift the limit
        wb.record(labels, evaluations=7)
        sum(range(10**15))  # which looks at no signal

    found = wb.run(stuck, "two_triangles", time_limit=2)
    assert (found.status, found.q) == ("time_limit", pytest.approx(Q))
    assert found.counters == {"evaluations": 7}


def test_a_function_that_recorded_no_partition_has_none(capsys):
    def counting(graph):
        wb.record(evaluations=3)
        print("begun")
        time.sleep(600)

    found = wb.run(counting, "two_triangles", time_limit=0.1)
    assert (found.status, found.communities) == ("time_limit", [])
    assert found.counters == {"evaluations": 3} and capsys.readouterr().err == "begun\n"


def test_an_answer_in_time_comes_back_on_the_callers_graph():
    graph = wb.load("two_triangles")
    found = wb.run(lambda _: TRIANGLES, graph, time_limit=60)
    assert (found.status, found.q) == ("done", pytest.approx(Q)) and found.graph is graph


def test_a_function_that_cannot_be_pickled_is_stopped_in_this_process(no_grace):
    lock = threading.Lock()

    def stubborn(graph, records=True):
        with lock:
            wb.record(TRIANGLES if records else None)
            while True:
                try:  # noqa: SIM105
                    time.sleep(600)
                except Exception:
                    pass

    found = wb.run(stubborn, "two_triangles", time_limit=0.1)
    assert (found.status, found.q) == ("time_limit", pytest.approx(Q)) and not lock.locked()
    assert wb.run(stubborn, "two_triangles", time_limit=0.1, records=False).communities == []
    table = wb.compare("two_triangles", [stubborn], exact=[], seeds=1, time_limit=0.1)
    assert list(table.status) == ["time_limit"] and table.q[0] == pytest.approx(Q)


def test_an_answer_after_the_limit_is_not_done(monkeypatch):
    lock, clock = threading.Lock(), iter([0.0, 60.1])
    monkeypatch.setattr(calling, "now", lambda: next(clock))
    found = wb.run(lambda _: lock and TRIANGLES, "two_triangles", time_limit=60)
    assert (found.status, found.q) == ("time_limit", pytest.approx(Q))


def test_the_command_says_that_a_program_gave_no_answer(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["run", "command:sh -c 'sleep 600' {graph}", "karate", "--time-limit", "0.1"])
    assert "no answer within 0.1 s" in capsys.readouterr().err

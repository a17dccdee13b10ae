"""SIGTERM and Ctrl-C, for a command and for its workers."""

import json
import multiprocessing
import os
import signal
import sys
import threading
import time

import pytest

from workbench.execution.pools import open_pool
from workbench.instances.runtime import clock
from workbench.instances.runtime.calls import Call
from workbench.instances.runtime.clock import graceful_interrupt, interrupted, sigterm_as_interrupt

from studies import finish, start, wait_until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SLOW_TO_STOP = """
import os, time
from workbench.instances.runtime.clock import interrupted
def work(marker, seconds):
    marker.write_text(str(os.getpid()))
    while not interrupted():
        time.sleep(0.01)
    time.sleep(seconds)
    return "the best partition so far"
def is_stopped(_):
    return interrupted()
"""


def test_solve_answers_after_sigterm(tmp_path):
    words = "solve", "planted:groups=8,size=40,mixing=0.6", "--json", "--out", "best.csv"
    process = start(tmp_path, *words)
    next(line for line in process.stderr if "bound" in line)
    process.terminate()
    answer = json.loads(process.stdout.readline())
    assert "Traceback" not in finish(process, 130)
    assert answer["status"] == "interrupted" and 0.1 < answer["q"] < answer["bound"]
    assert len((tmp_path / "best.csv").read_text().splitlines()) == 321


def test_an_echo_of_sigterm_is_no_second_request(monkeypatch):
    with sigterm_as_interrupt(), graceful_interrupt():
        for _ in range(2):
            signal.raise_signal(signal.SIGTERM)
        assert interrupted()
        monkeypatch.setattr(clock, "ECHO_SECONDS", 0)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)
    assert not interrupted() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_users_own_processes_can_still_be_terminated(tmp_path):
    def idle():
        (tmp_path / "started").touch()
        time.sleep(60)

    with sigterm_as_interrupt(), graceful_interrupt():
        child = multiprocessing.get_context("fork").Process(target=idle, daemon=True)
        child.start()
        wait_until((tmp_path / "started").exists)
        child.terminate()
        child.join()
    assert child.exitcode == -signal.SIGTERM


def test_a_worker_that_is_signalled_too_hands_over_its_answer(tmp_path, monkeypatch):
    (tmp_path / "slow_to_stop.py").write_text(SLOW_TO_STOP)
    monkeypatch.syspath_prepend(tmp_path)
    from slow_to_stop import is_stopped, work

    def signal_when_begun(marker, *others):
        def send():
            wait_until(lambda: marker.exists() and marker.read_text())
            for process in (int(marker.read_text()), *others):
                os.kill(process, signal.SIGTERM)

        threading.Thread(target=send, daemon=True).start()
        return marker

    with sigterm_as_interrupt(), graceful_interrupt(), open_pool() as pool:
        calls = [Call(work, signal_when_begun(tmp_path / "alone"), (0,)), Call(is_stopped, None)]
        assert [reply.value for _, reply in pool.replies(calls)] == [
            "the best partition so far",
            False,
        ]
        calls[0] = Call(work, signal_when_begun(tmp_path / "both", os.getpid()), (6,))
        assert [reply.value for _, reply in pool.replies(calls)] == ["the best partition so far"]

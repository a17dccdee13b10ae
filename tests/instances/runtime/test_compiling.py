import io
import time

import numba

from workbench.cli.console import progress
from workbench.instances.runtime import clock
from workbench.instances.runtime.compiling import announce, observing_compiler


def test_compiling_is_announced_and_is_on_no_clock(monkeypatch):
    from workbench.instances.runtime import arrays  # noqa: F401  it subscribes to Numba's events

    def doubled(x):
        return 2 * x

    def observe(kernel):
        heard.append(kernel)
        wall[0] += 60

    heard, wall = [], [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: wall[0])
    monkeypatch.setattr(clock, "_compiling_seconds", 0.0)
    doubled.__module__ = "workbench.instances.graph"
    began = clock.now()
    with observing_compiler(observe):
        assert numba.njit(doubled)(2) == 4
    assert heard == ["doubled", None] and wall == [120] and clock.now() == began


def test_a_terminal_shows_why_the_work_waits(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress("solving karate"):
        announce("climb")
        announce("aggregate")
    assert "solving karate" in terminal.getvalue()
    assert "compiling inner loop 2, only this once: aggregate" in terminal.getvalue()

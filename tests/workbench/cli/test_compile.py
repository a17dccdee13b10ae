"""Compiling ahead: `workbench compile`, and the first study of a new install."""

import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import workbench
from workbench.cli import compile_steps
from workbench.cli.main import main
from workbench.execution.pools import ThisProcess
from workbench.instances.runtime import kernel_cache
from workbench.methods import compiling_ahead
from workbench.study import harness


def compile_ahead():
    with pytest.raises(SystemExit) as ending:
        main(["compile", "--jobs", "1"])
    return ending.value.code


def test_no_kernel_is_forgotten():
    """In a fresh process, since other tests have loaded kernels. It shares their cache."""
    script = Path(__file__).parents[2] / "support" / "forgotten_kernels.py"
    forgotten = subprocess.check_output([sys.executable, "-P", script], text=True).split()
    assert not forgotten, "call these in workbench/cli/compile_steps.py"


def test_the_command_says_where_the_code_is_or_what_failed(monkeypatch, capsys):
    monkeypatch.setattr("workbench.execution.pools.LocalPool", lambda *_: ThisProcess())
    made = []
    monkeypatch.setattr(compile_steps, "STEPS", {"a kernel": lambda: made.append(1)})
    assert compile_ahead() == 0 and made == [1]
    assert kernel_cache.processor_name() in capsys.readouterr().out

    monkeypatch.undo()
    monkeypatch.setattr(compile_steps, "STEPS", {"what the worker lacks": None})
    assert compile_ahead() == 2
    assert "could not compile what the worker lacks: KeyError" in capsys.readouterr().err


def test_a_cache_that_cannot_be_written_is_refused_before_any_work(tmp_path, monkeypatch, capsys):
    (file := tmp_path / "file").touch()
    monkeypatch.setattr("numba.config.CACHE_DIR", str(file))
    monkeypatch.setattr(kernel_cache, "folders_for", kernel_cache.folders_for.__wrapped__)
    assert compile_ahead() == 2
    assert f"cannot write to {file}; set NUMBA_CACHE_DIR" in capsys.readouterr().err


@pytest.mark.parametrize(("new", "cores"), [(True, 2), (True, 1), (False, 2)])
def test_a_new_install_compiles_on_two_cores_before_any_run(new, cores, monkeypatch):
    made = []

    class Noting(ThisProcess):
        def replies(self, calls):
            for call, reply in super().replies(calls):
                made.append(call.function.__name__)
                yield call, reply

    monkeypatch.setattr(harness, "open_pool", lambda *_: closing(Noting()))
    monkeypatch.setattr(compiling_ahead, "open_pool", lambda *_, threads: closing(Noting()))
    monkeypatch.setattr(compiling_ahead, "is_compiled", lambda _: not new)
    monkeypatch.setattr(compiling_ahead, "usable_cores", lambda: cores)
    table = workbench.compare("petersen", "cnm", exact="prover")
    ahead = ["compile_heuristic"] * 2 + ["compile_search"] if new and cores > 1 else []
    assert sorted(made[:-3]) == ahead and made[-3:] == ["make_run", "make_run", "cheap_list"]
    assert list(table.status) == ["optimal", "done"]

import json
import subprocess
import sys
from pathlib import Path

import pytest

import workbench as wb


def test_a_first_run_reports_no_more_work_than_a_second():
    """In a fresh process. A kernel's first call takes about 200 calls, and an import far more."""
    script = Path(__file__).parents[2] / "support" / "first_runs.py"
    calls = json.loads(subprocess.check_output([sys.executable, "-P", script]))
    assert len(calls) > 40 and all(second > 0 for _, second in calls.values())
    assert {name: pair for name, pair in calls.items() if pair[0] > pair[1] + 50} == {}


def test_a_users_function_is_called_only_on_the_users_graph():
    sizes = []
    wb.run(lambda graph: sizes.append(len(graph)) or [set(graph)], "karate")
    assert sizes == [34]


@pytest.fixture
def no_warm_up(monkeypatch):
    """In place of the fixture that turns it off: these tests begin with nothing warm."""
    monkeypatch.setattr("workbench.methods.warm_up._warm", set())

"""What a program is given, and what it reports through {trace}."""

import sys
from dataclasses import replace

import numpy as np
import pytest

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.methods.method import resolve_method
from workbench.methods.user import trace_file
from workbench.methods.user.programs import split_command
from workbench.options.studies import Execution

from running import run_on
from studies import TRIANGLES, conduct, runs_of

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs sh")

TWO_STEPS = "echo 0 0 0 0 0 0 > $1; sleep 0.2; echo a,a,a,b,b,b moves=7 >> $1; "


def shell(script):
    return f"command:sh -c '{script}' {{graph}} {{trace}}"


def test_windows_paths_lose_their_quotes_and_keep_their_backslashes():
    template = r'"C:\Program Files\find.exe" --in="{graph}" data\k.txt #1'
    words = [r"C:\Program Files\find.exe", "--in={graph}", r"data\k.txt", "#1"]
    assert split_command(template, windows=True) == words
    assert split_command(r"a\ b 'c d'", windows=False) == ["a b", "c d"]


def test_each_line_of_the_trace_is_stamped_and_scored():
    result = run_on(shell(TWO_STEPS + "sleep 0.1; echo 0 1 2; echo 3 4 5"), TRIANGLES)
    first, second = result.steps
    assert (first.value, second.value, result.q) == pytest.approx((0, 5 / 14, 5 / 14))
    assert first.seconds < second.seconds and 0.15 < second.seconds < result.seconds
    assert result.counters == {"moves": 7}


def test_without_named_pipes_the_trace_is_a_plain_file(monkeypatch):
    monkeypatch.setattr(trace_file, "PIPES", False)
    result = run_on(shell(TWO_STEPS + "echo 0 1; echo 2 3 4 5"), TRIANGLES)
    assert [step.value for step in result.steps] == pytest.approx([0, 5 / 14])
    assert result.communities == [["a", "b"], ["c", "d", "e", "f"]]


@pytest.mark.parametrize("jobs", [0, 1])
def test_a_killed_program_keeps_its_last_whole_line(jobs):
    method = shell(TWO_STEPS + "printf 0 >> $1; exec sleep 600")
    (run,) = runs_of(conduct([method], execution=Execution(jobs=jobs), time_limit=0.5))
    assert run.status == "time_limit" and run.result.q == pytest.approx(5 / 14)


def test_a_million_lines_neither_hang_nor_reach_the_disk():
    flood = "yes 0 0 1 1 1 1 | head -n 1000000 > $1; test -p $1 || exit 1; "
    last = "echo 0 0 0 1 1 1 > $1; echo 0 1 2 3 4 5"
    result = run_on(shell(flood + last), TRIANGLES)
    assert [step.value for step in result.steps] == pytest.approx([6 / 49, 5 / 14])


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 0 1 > $1; exec sleep 600", "2 labels, for 6 vertices"),
        ("echo moves=many > $1", "moves in {trace} must be a number"),
        ("exec cat /dev/zero > $1", "too long to be a partition"),
    ],
)
def test_a_bad_trace_fails_the_run(script, message):
    with pytest.raises(InputError, match=message):
        run_on(shell(script), TRIANGLES)


ARCS = Graph.from_edges("abc", [1, 2], [0, 1], directed=True)
SIGNS = Graph.from_edges("abc", [0, 1], [1, 2], [1, -1])
SIDES = replace(Graph.from_edges("abc", [0, 1], [1, 2]), sides=np.array([True, False, True]))


@pytest.mark.parametrize(
    ("name", "graph", "lines", "communities"),
    [
        ("directed", ARCS, "1 0\n2 1\n", [["a", "c"], ["b"]]),
        ("frustration", SIGNS, "0 1 1\n1 2 -1\n", [["a", "c"], ["b"]]),
        ("bipartite", SIDES, "0 1\n0 2\n", [["a"], ["b", "c"]]),
    ],
)
def test_a_program_gets_direction_signs_and_sides(tmp_path, name, graph, lines, communities):
    script = "sh -c '(echo $1; cat $0) > seen; echo 0 2; echo 1' {graph} {objective}"
    method = resolve_method(f"command:{script}", folder=tmp_path)
    assert run_on(method, graph, objective=find_objective(name)).communities == communities
    assert (tmp_path / "seen").read_text() == f"{name}\n{lines}"
    with pytest.raises(InputError, match="METIS format cannot hold"):
        run_on("command:cat {metis}", graph, objective=find_objective(name))


def test_a_functions_own_objective_parameter_is_left_alone():
    def mine(network, objective="my own"):
        return [objective == "my own" and vertex < "d" for vertex in network]

    assert run_on(mine, TRIANGLES).partition.count == 2

"""What a constrained result claims, and what `score` says about cohesion."""

import json
from dataclasses import replace

import networkx as nx
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.instances.problem import Problem
from workbench.study.runs import Instance, Run


def output(capsys, line, *more):
    with pytest.raises(SystemExit) as stop:
        main([*line.split(), *map(str, more)])
    assert stop.value.code == 0
    return capsys.readouterr().out


def instance_of(*results):
    runs = tuple(Run(r.method, True, None, r.status, r) for r in results)
    return Instance("karate", Problem(results[0].graph), runs)


def test_a_constrained_result_is_neither_the_optimum_nor_a_bound():
    strong, free = wb.solve("karate", cohesion="strong"), wb.run("cnm", "karate")
    assert strong.status == "optimal_constrained" and strong.bound < free.q
    instance = instance_of(strong, free)
    assert (instance.optimum, instance.bound, instance.conflicts) == (None, None, [])
    assert instance_of(strong, replace(strong, bound=strong.q - 0.01)).conflicts


@pytest.mark.parametrize("model", ["auto", "xtp"])
def test_no_cohesive_partition_is_left_out_by_default(model):
    """Fourteen separate edges need more communities than xtp has by default without cohesion."""
    edges = nx.Graph([(v, v + 1) for v in range(0, 28, 2)])
    found = wb.solve(edges, model, cohesion="weak")
    assert (found.status, found.cap) == ("optimal_constrained", None)
    assert found.q == pytest.approx(13 / 14)


def test_a_refinement_cannot_undo_cohesion():
    with pytest.raises(wb.InputError, match="cohesive"):
        wb.run("chl+kl", "karate", cohesion="strong")


def test_solve_says_what_the_bound_covers(capsys):
    line = "solve karate --cohesion strong --modules 2"
    assert "for at most 2 strong communities only" in output(capsys, line)
    found = json.loads(output(capsys, line, "--json"))
    assert (found["status"], found["cap"], found["cohesion"]) == ("optimal_for_cap", 2, "strong")


@pytest.mark.parametrize(
    ("model", "cohesion", "message"),
    [("prover", "weak", "option of xtp"), ("dp", "weak", "option of xtp"), ("xtp", "x", "choose")],
)
def test_refusals(model, cohesion, message):
    with pytest.raises(wb.InputError, match=message):
        wb.solve("karate", model, cohesion=cohesion)


@pytest.mark.parametrize(("nodes", "shown"), [(6, "contains vertex"), (42, "21 of 21")])
def test_score_on_a_cycle_cut_into_pairs(capsys, tmp_path, nodes, shown):
    graph, pairs = tmp_path / "cycle.txt", tmp_path / "pairs.csv"
    graph.write_text("".join(f"v{v} v{(v + 1) % nodes}\n" for v in range(nodes)))
    pairs.write_text("vertex,community\n" + "".join(f"v{v},{v // 2}\n" for v in range(nodes)))
    assert shown in output(capsys, "score --time-limit 0 --cohesion", graph, pairs)
    assert "conductance" in output(capsys, "score --time-limit 0 --cuts", graph, pairs)
    plain = output(capsys, "score --time-limit 0", graph, pairs)
    assert "strong" not in plain and "conductance" not in plain
    found = json.loads(output(capsys, "score --time-limit 0 --json", graph, pairs))
    ties = {"almost-strong": True, "semi-strong": True, "extra-weak": True}
    assert found["cohesion"] == [{"strong": False, "weak": False, **ties}] * (nodes // 2)

"""What a method records on its way, and studies with several limits, a baseline or tuning."""

import time

import networkx as nx
import pytest

import workbench as wb
from workbench.instances.runtime import trace
from workbench.options.studies import Execution
from workbench.study.plan import make_plan
from workbench.study.study_file import read_study

from studies import TRIANGLES, conduct, runs_of

WHOLE, PAIRS, HALVES = [0] * 6, [0, 0, 1, 1, 2, 2], [0, 0, 0, 1, 1, 1]


def test_the_harness_scores_each_step_and_keeps_the_improvements():
    def method(graph):
        for evaluations, labels in enumerate([WHOLE, PAIRS, WHOLE]):
            wb.record(labels, evaluations=evaluations)
        return HALVES

    result = wb.run(method, TRIANGLES)
    assert [step.value for step in result.trace] == pytest.approx([0, 4 / 49, 5 / 14])
    assert [step.seconds for step in result.trace] == sorted(step.seconds for step in result.trace)
    assert result.counters == {"evaluations": 2}
    edits = wb.run(method, TRIANGLES, objective="cluster-editing")
    assert [step.value for step in edits.trace] == [8, 4, 1] and edits.q is None
    wb.record(WHOLE, evaluations=1)  # outside a run
    assert wb.run(lambda g: HALVES, TRIANGLES).steps == ()


def test_what_is_returned_stays_the_answer_and_a_run_inside_is_its_own():
    def method(graph):
        wb.record(HALVES)
        wb.run(lambda g: wb.record([0, 0], calls=1) or [0, 1], nx.path_graph(2))
        return WHOLE

    result = wb.run(method, TRIANGLES)
    assert (result.q, len(result.trace), result.counters) == (0, 1, {})


@pytest.mark.parametrize("call", [lambda: wb.record([0, 1]), lambda: wb.record(steps="many")])
def test_a_bad_record_fails_the_run(call):
    with pytest.raises(wb.InputError, match=r"not a partition|must be a number"):
        wb.run(lambda graph: call() or WHOLE, TRIANGLES)


def test_steps_that_come_too_fast_are_copied_and_the_last_is_scored(monkeypatch):
    monkeypatch.setattr(trace, "FREE_SECONDS", -1e9)

    def method(graph):
        groups = [set("abcdef"), set()]
        for vertex in "abc":
            groups[0].remove(vertex), groups[1].add(vertex)
            wb.record(groups)
        groups[0].clear()
        return WHOLE

    assert wb.run(method, TRIANGLES).trace[-1].value == pytest.approx(5 / 14)


def test_a_long_trace_is_thinned_but_keeps_its_ends():
    def method(graph):
        for step in range(5000):
            trace.stands(step, None)
        return WHOLE

    steps = wb.run(method, TRIANGLES).steps
    assert len(steps) <= trace.MOST_STEPS and (steps[0].value, steps[-1].value) == (0, 4999)


def test_a_killed_run_keeps_its_last_step(tmp_path):
    def stuck(graph):
        import workbench

        workbench.record([0] * 6)
        workbench.record([0, 0, 0, 1, 1, 1], evaluations=7)
        time.sleep(600)

    (run,) = runs_of(conduct([stuck], folder=tmp_path, execution=Execution(), time_limit=3))
    assert (run.status, run.result.q) == ("time_limit", pytest.approx(5 / 14))
    assert len(run.result.trace) == 2 and run.result.counters == {"evaluations": 7}


def test_the_prover_records_a_bound_that_only_falls():
    steps = wb.solve("karate").trace
    bounds = [step.bound for step in steps]
    assert len(steps) > 1 and bounds == sorted(bounds, reverse=True)
    assert bounds[-1] == pytest.approx(0.41978961)


def test_each_heuristic_runs_under_each_of_several_limits():
    def told(graph, time_limit):
        return HALVES if time_limit > 1 else WHOLE

    table = wb.compare(TRIANGLES, [told], exact="dp", time_limit=[20, 0.5], jobs=0)
    assert table["method"].tolist() == ["dp", "told[time_limit=0.5]", "told[time_limit=20]"]
    assert table["gap"].tolist() == pytest.approx([0, 5 / 14, 0])


def test_a_study_file_names_its_tuning_instances_baseline_and_truth(tmp_path):
    file = tmp_path / "study.toml"
    text = """
        instances = ["ring-of-cliques:cliques=3,size=3"]
        tuning = ["cycle:nodes=7"]
        methods = ["cnm", { method = "leiden", options = { iterations = [1, 2] } }]
        baseline = "cnm"
        truth = "planted"
        time_limit = 5
    """
    file.write_text(text)
    plan = make_plan(read_study(file)[0])
    assert [one.tuning for one in plan.instances] == [False, True]
    assert [note.base for note in plan.methods] == ["prover", "cnm", "leiden", "leiden"]
    for old, new, message in [
        ('baseline = "cnm"', 'baseline = "cmn"', "unknown baseline"),
        ('"planted"', '"club"', "unknown vertex attribute"),
        (
            '["cycle:nodes=7"]',
            '["ring-of-cliques:cliques=3,size=3"]',
            "both an instance and a tuning",
        ),
    ]:
        file.write_text(text.replace(old, new))
        with pytest.raises(wb.InputError, match=message):
            make_plan(read_study(file)[0])


def test_truth_names_the_known_communities():
    graph = nx.barbell_graph(3, 0)
    nx.set_node_attributes(graph, dict(enumerate("xxxyyy")), "club")
    table = wb.compare(graph, ["cnm"], exact=[], truth="club", jobs=0)
    assert table["ami_planted"].tolist() == [1]


def test_the_baseline_may_be_a_tuned_method(tmp_path):
    file = tmp_path / "study.toml"
    text = """
        instances = ["cycle:nodes=6", "cycle:nodes=8"]
        tuning = ["cycle:nodes=7"]
        methods = ["cnm", { method = "msg", options = { l = [1, 2] } }]
        exact = []
        baseline = "msg"
    """
    file.write_text(text)
    wb.run_study(file, jobs=0, figures=False)
    assert "Paired tests of msg" in (tmp_path / "study" / "report.md").read_text("utf-8")
    wb.merge([tmp_path / "study"], out=tmp_path / "again", baseline="msg", figures=False)
    assert "Paired tests of msg" in (tmp_path / "again" / "report.md").read_text("utf-8")
    for new, message in [("", "several settings"), ("time_limit = [1, 2]", "several time limits")]:
        file.write_text(text.replace('tuning = ["cycle:nodes=7"]', new))
        with pytest.raises(wb.InputError, match=message):
            make_plan(read_study(file)[0])

"""The tables and figures that compare formulations, against values worked out by hand."""

import re
from dataclasses import replace

import numpy as np
import pytest

from workbench.instances.objectives.catalog import find_objective
from workbench.report.charts import proofs
from workbench.report.markdown import report_markdown
from workbench.report.page.document import report_html
from workbench.report.table import results_frame
from workbench.study.runs import MethodNote
from workbench.study.statistics.formulations import final_gap, root_gap
from workbench.study.statistics.overall import Statistics

from records import HALVES, LOPSIDED, SKIPPED, claiming, failure, instance, record, run
from reporting import chart_names, csv_rows, markdown_tables, on_terminal

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def model(method, root, nodes, *steps, status="optimal", cap=None, **details):
    details |= {"model_variables": 15, "model_constraints": 1200, "solver": "highs"}
    details |= {"root_bound": root, "search_nodes": nodes}
    return claiming(method, *steps, status=status, limit=15, cap=cap, details=details)


PROVER = claiming("prover", (0.5, 0.5, 0.5), status="optimal")
WRONG = {"verdict": "cuts_off_optimum", "verdict_reason": "its bound is 0.4"}
STUDY = record(
    instance(
        PROVER,
        claiming("enumerate", (1, 0.5, 0.5), status="optimal", details={"partitions_visited": 203}),
        model("xtp", 0.75, 0, (3, 0.5, 0.5), status="optimal_for_cap", cap=4),
        model("mine", 0.45, 1, (0.1, 0.4, 0.4), **WRONG),
        name="x",
    ),
    instance(
        PROVER,
        replace(SKIPPED, method="enumerate"),
        model("xtp", 1, 300, (1, None, 1), (2, 0.4, 0.8), (15, 0.4, 0.6), status="time_limit"),
        model("mine", 0.5, 1, (8, 0.5, 0.5), verdict="agrees"),
        name="y",
    ),
    instance(PROVER, SKIPPED, replace(failure("mine"), exact=True), name="z"),
    methods=(MethodNote("mine", "exact", "mine.py:build"),),
)


def test_a_row_for_each_instance_and_formulation():
    rows = markdown_tables(STUDY)["models"].splitlines()
    assert rows[3:5] + rows[6:7] == [
        "| x | xtp | 15 | 1,200 | 0.750000 | 50.00% | 0 | 3.00 | 0% | optimal for cap 4 |",
        "| x | mine | 15 | 1,200 | 0.450000 | -10.00% | 1 | 0.100 | 0% | **cuts_off_optimum** |",
        "| y | xtp | 15 | 1,200 | 1.000000 | 100.00% | 300 | 15.0 | 50.00% | time_limit |",
    ]
    row = csv_rows(STUDY, "models")[4]
    assert (row["model_constraints"], row["root_gap"], row["solved"]) == ("1200", "1.0", "False")
    row = results_frame(STUDY.instances).iloc[6]
    assert (row.solver, row.own_bound, row.bound, row.search_nodes) == ("highs", 0.6, 0.5, 300)


def test_the_bound_after_cuts_has_its_own_column_and_no_part_in_the_root_gap():
    study = record(instance(PROVER, model("pairs", 0.75, 0, (1, 0.5, 0.5), bound_after_cuts=0.55)))
    table = markdown_tables(study)["models"]
    assert "| root bound | root gap | after cuts |" in table
    assert "| 0.750000 | 50.00% | 0.550000 |" in table
    assert csv_rows(study, "models")[1]["bound_after_cuts"] == "0.55"
    assert results_frame(study.instances).bound_after_cuts[1] == 0.55


def test_the_means_are_over_what_all_tried_and_charge_the_limit_for_a_wrong_model():
    prover, xtp, mine = Statistics(STUDY).formulations
    # √((3 + 1)(15 + 1)) − 1, √((15 + 1)(8 + 1)) − 1 and √((0 + 100)(300 + 100)) − 100
    assert (prover.seconds, xtp.seconds, mine.seconds) == pytest.approx((0.5, 7, 11))
    assert (xtp.search_nodes, xtp.root_gap) == pytest.approx((100, 0.75))
    assert markdown_tables(STUDY)["formulations"].splitlines()[4] == (
        "| mine | 1/2 | 11.0 | 1.0 | -5.00% | **1** |"
    )
    assert float(csv_rows(STUDY, "formulations")[1]["shifted_mean_seconds"]) == pytest.approx(7)


def test_a_capped_model_shows_its_time_and_a_users_model_proves_nothing():
    rows = markdown_tables(STUDY)["exact"].splitlines()
    assert rows[0].startswith("| method | proven | model solved |")
    assert rows[4] == "| xtp | 0 | 1 | 0 | 0 | 1 | 1 |  |  |  |"
    assert rows[5] == "| mine | 0 | 1 | 0 | 0 | 2 | 0 | 7.83 | 8.00 | 15.0 |"  # of 8, 0.5 and 15 s
    alone = record(instance(STUDY.instances[1].runs[-1]))
    assert "Not proven" in on_terminal(alone) and "| unproven |" in markdown_tables(alone)["values"]


def test_a_failed_verdict_stands_out_everywhere():
    line, text = "x: mine: cuts_off_optimum: its bound is 0.4", on_terminal(STUDY)
    assert text.endswith(f"WRONG FORMULATION {line}\n") and "Formulations on 2 instances" in text
    text = on_terminal(STUDY, per_instance=True)
    assert re.search(r"\nmine +cuts_off_optimum +0.400000", text) and "CONFLICT" not in text
    assert f"> **Wrong formulation: {line}**" in report_markdown(STUDY, [], [])
    page = report_html(Statistics(STUDY), [], [])
    assert 'role="alert"' in page and f"<li>{line}</li>" in page


def test_a_model_with_no_solution_keeps_its_size_and_verdict():
    details = WRONG | {"model_variables": 15, "root_bound": 0.25}
    study = record(instance(PROVER, replace(failure("mine"), exact=True, details=details)))
    row = "| two | mine | 15 | 0.250000 | -50.00% |  |  | **cuts_off_optimum** |"
    assert row in markdown_tables(study)["models"] and "WRONG FORMULATION" in on_terminal(study)
    assert results_frame(study.instances).verdict[1] == "cuts_off_optimum"


def test_the_exact_methods_agree_in_plain_sight():
    text = on_terminal(STUDY, per_instance=True)
    assert "\nprover, enumerate and xtp agree.\n" in text and "\nprover and mine agree.\n" in text
    assert "enumerate: visited 203 partitions" in text and text.count("agree.") == 2


def test_the_number_solved_and_the_bounds_against_time():
    statistics = Statistics(STUDY)
    assert chart_names(STUDY) == "bounds"
    assert chart_names(record(*STUDY.instances * 2)) == "time-profile solved-time bounds"
    lines = proofs.solved_against_time(statistics).axes[0].lines[::2]
    assert [line.get_xydata()[1].tolist() for line in lines] == [[0.5, 3], [3, 1], [8, 1]]
    (contest,) = proofs.with_bound_traces(statistics)
    bounds, values = proofs.bounds_against_time(statistics, [contest]).axes[0].lines
    assert bounds.get_xydata()[:3].tolist() == [[1, 1], [2, 0.8], [15, 0.6]]
    assert values.get_ydata()[:3] == pytest.approx([np.nan, 0.4, 0.4], nan_ok=True)


def test_the_gaps_of_a_minimised_objective_and_of_a_capped_model():
    aim = find_objective("cluster-editing")  # the halves take 1 edit and the lopsided partition 4
    stopped = run("m", LOPSIDED, "time_limit", 1.0, aim=aim, details={"root_bound": 0.25})
    capped = run("c", LOPSIDED, "optimal_for_cap", aim=aim, cap=1, details={"root_bound": 3.0})
    trials = Statistics(record(instance(stopped, capped, run("a", HALVES, aim=aim), aim=aim)))
    stopped, capped, _ = trials.contests[0].trials
    assert (root_gap(stopped), final_gap(stopped)) == (0.75, 0.75)
    assert (root_gap(capped), final_gap(capped)) == (0.25, 0)


def test_a_model_that_fails_on_one_instance_has_no_mean_root_gap():
    good = model("xtp", 0.75, 0, (3, 0.5, 0.5))
    study = record(
        instance(good, name="x"), instance(replace(failure("xtp"), exact=True), name="y")
    )
    (xtp,) = Statistics(study).formulations
    assert (len(xtp.common), xtp.root_gap, xtp.search_nodes) == (2, None, None)

"""No table, file or figure shows an average over the runs that happened to survive."""

import math
from dataclasses import replace

import pytest

from workbench.report.charts.distribution import distribution
from workbench.report.charts.trend import trend_figure, trends
from workbench.study.runs import MethodNote
from workbench.study.statistics.overall import Statistics

from records import claiming, instance, record, scored
from reporting import csv_rows, markdown_tables, on_terminal

SHY = record(
    *(
        replace(scored(f"g{k}", shy=[None if k else 0.5], sure=[0.4]), parameters={"size": k // 2})
        for k in range(4)
    )
)


def summary(study):
    rows = csv_rows(study, "summary")
    return {row["method"]: row for row in rows}


def test_a_method_that_fails_on_three_graphs_of_four_has_no_mean():
    table = markdown_tables(SHY)["summary"]
    assert "| shy † | **25.0%** | 4–70% |  |  |  |  | 3/4 |  |" in table
    assert "| sure | 0% | 0–49% | **20.00%** |" in table
    assert "shy† 25.0% 4–70% 3/4 sure" in " ".join(on_terminal(SHY).split())
    shy = summary(SHY)["shy"]
    averages = [key for key in shy if "gap" in key or "seconds" in key or "ami" in key]
    assert len(averages) == 24 and not any(shy[key] for key in averages)
    assert (shy["hit_rate"], shy["failed"], shy["mean_rank"]) == ("0.25", "3", "1.75")


def test_the_median_takes_a_failure_for_the_worst_gap():
    values = 0.5, 0.5, 0.4, 0.3, None
    row = summary(record(*(scored(f"g{k}", a=[value]) for k, value in enumerate(values))))["a"]
    assert float(row["median_gap"]) == pytest.approx(0.1)
    assert row["mean_gap"] == row["worst_gap"] == row["mean_gap_at_most"] == ""


def test_a_failed_seed_leaves_no_mean_on_its_instance():
    study = record(scored("g", shy=[0.5, None], sure=[0.5, 0.4]))
    assert "| 1/2 failed † | **10.00%** |" in markdown_tables(study)["gaps"]
    assert "| 1/2 failed † | **0.450000** |" in markdown_tables(study)["values"]
    shy = csv_rows(study, "seeds")[0]
    assert (shy["best"], shy["mean"], shy["mean_seconds"]) == ("0.5", "", "")


def test_a_method_that_missed_an_instance_has_no_figures_but_one_that_all_missed_is_left_out():
    rows = summary(record(scored("a", x=[0.5], y=[0.4]), scored("b", y=[0.4]), scored("c")))
    assert rows["x"]["mean_gap"] == rows["x"]["median_gap"] == rows["x"]["hit_rate"] == ""
    assert float(rows["y"]["mean_gap"]) == pytest.approx(0.1)


def test_the_charts_draw_no_mean_and_no_box_for_it():
    statistics = Statistics(SHY)
    shy, _, sure, _ = trend_figure(statistics, trends(statistics)[0]).axes[0].lines
    assert all(map(math.isnan, shy.get_ydata())) and sure.get_ydata() == pytest.approx([20, 20])
    assert len(distribution(statistics, statistics.groups[0]).axes[0].patches) == 1


def test_an_unfinished_proof_counts_with_its_time_limit():
    quick = claiming("prover", (1, 0.5, 0.5), status="optimal", limit=9)
    stuck = claiming("prover", (9, 0.4, 0.5), status="time_limit", limit=9)
    study = record(instance(quick, name="a"), instance(stuck, name="b"))
    assert r"| 5.00 \* | 5.00 \* | 9.00 \* |" in markdown_tables(study)["exact"]


def test_settings_that_fail_equally_often_are_compared_where_neither_failed():
    notes = [MethodNote(name, "function", "m.py:f", {"k": name}, base="f") for name in "ab"]
    tuning = [
        scored("easy", a=[0.5], b=[None]),
        scored("hard", a=[None], b=[0.1]),
        scored("both", a=[0.4], b=[0.45]),
    ]
    test = scored("test", a=[0.5], b=[0.5])
    study = record(*(replace(one, tuning=True) for one in tuning), test, methods=notes)
    assert Statistics(study).methods == ["b"]

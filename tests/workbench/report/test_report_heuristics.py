"""Quality against time, the seeds, tuning and baselines, against values worked out by hand."""

import csv
import io
import math
from dataclasses import replace

import numpy as np
import pytest

from workbench.report.charts import anytime as charts
from workbench.report.charts import selection
from workbench.report.charts.distribution import seed_spread
from workbench.report.charts.trend import option_figure
from workbench.report.folder import write_folder
from workbench.report.markdown import report_markdown
from workbench.report.table import results_frame
from workbench.study.runs import MethodNote
from workbench.study.statistics import anytime
from workbench.study.statistics.overall import Statistics

from records import (
    CONFLICT,
    HALVES,
    PROVEN,
    TRIANGLES,
    claiming,
    failure,
    instance,
    record,
    run,
    scored,
)
from reporting import chart_names, csv_rows, markdown_tables, on_terminal

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

PROOF = claiming("dp", (9, 0.5, 0.5), status="optimal")
TRACED = record(
    instance(
        PROOF,
        claiming("slow", (1, 0.4), (2, 0.496), (4, 0.5), seed=0, seconds=10),
        claiming("slow", (1, 0.3), (6, 0.5), seed=1, seconds=10),
        claiming("slow", (3, 0.45), (8, 0.498), seed=2, seconds=10, counters={"moves": 7}),
        failure("slow", 3),
        claiming("quitter", (0.01, 0.1), seed=0),
        name="x",
    ),
    instance(PROOF, claiming("slow", (5, 0.5), seed=0), claiming("quitter", (0.01, 0.1)), name="y"),
)


def test_the_share_within_a_gap_weighs_instances_alike_and_giving_up_never_counts():
    slow, quitter = Statistics(TRACED).heuristics
    times, shares = anytime.share_within(slow, 0.01)
    assert times.tolist() == [2, 5, 6, 8] and shares.tolist() == [1 / 8, 5 / 8, 6 / 8, 7 / 8]
    times, shares = anytime.share_within(slow, 0)
    assert times.tolist() == [4, 5, 6] and shares.tolist() == [1 / 8, 5 / 8, 6 / 8]
    assert not len(anytime.share_within(quitter, 0.01)[0])
    lines = charts.quality_profile(Statistics(TRACED)).axes[1].lines
    assert lines[0].get_ydata().tolist() == [0, 12.5, 62.5, 75, 75]
    assert not lines[2].get_ydata().any()


def test_the_target_is_what_most_seeds_reach():
    contest = Statistics(TRACED).contests[0]
    target = anytime.target_gap(contest)
    assert target == pytest.approx(0.002)  # the gaps are 0, 0, 0.002 and a failure
    assert anytime.times_to_target(contest.heuristics["slow"], target).tolist() == [
        4,
        6,
        8,
        math.inf,
    ]
    axes = charts.time_to_target(Statistics(TRACED), {contest: target}).axes[0]
    assert axes.lines[0].get_ydata().tolist() == [0, 25, 50, 75, 75]
    assert axes.get_title("left") == "x: within 0.002000 of the optimum"


def test_a_convergence_curve_starts_when_most_runs_have_a_partition():
    statistics = Statistics(TRACED)
    (contest,) = charts.traced(statistics)
    times, gaps = charts.convergence(statistics, [contest]).axes[0].lines[0].get_data()
    assert times.tolist() == [1, 2, 3, 4, 6, 8, 10]
    # At 3 s the gaps are 0.8%, 40%, 10% and a failure.
    assert gaps == pytest.approx([np.nan, np.nan, 25, 25, 5, 0.2, 0.2], nan_ok=True)


def test_a_figure_or_table_appears_only_with_something_to_show():
    assert chart_names(TRACED) == "gap-heat-map seed-spread time-profile convergence time-to-target"
    assert chart_names(record(scored("g", a=[0.1, 0.2, 0.3, 0.4]))) == "seed-spread similarity-gap"
    steady = record(scored("g", a=[0.4, 0.3]))
    assert not chart_names(steady) and "seeds" in markdown_tables(steady)
    assert " ".join(markdown_tables(record(PROVEN))) == "summary gaps time-to-optimum exact values"


def test_traces_and_counters_are_written_even_without_figures(tmp_path, monkeypatch):
    monkeypatch.setattr(selection, "as_file", lambda *_: b"drawn")
    write_folder(record(instance(run("a", HALVES))), tmp_path)
    write_folder(TRACED, tmp_path, figures=False)
    assert not (tmp_path / "figures").exists()
    assert "<img" not in (tmp_path / "report.html").read_text("utf-8")
    assert (tmp_path / "traces.csv").read_text().splitlines()[:4] == [
        "instance,method,seed,seconds,value,bound,resolution,constraints",
        "x,dp,,9,0.5,0.5,1.0,",
        "x,slow,0,1,0.4,,1.0,",
        "x,slow,0,2,0.496,,1.0,",
    ]
    rows = list(csv.DictReader(io.StringIO((tmp_path / "results.csv").read_text())))
    assert [row["counter_moves"] for row in rows[2:5]] == ["", "7", ""]


def test_the_standard_table():
    study = record(scored("g", a=[0.5, 0.4, 0.3], b=[0.45, 0.45, None], c=[None] * 3))
    assert markdown_tables(study)["seeds"].splitlines()[2:5] == [
        "| g | a | **0.500000** | **0.400000** | 0.100000 | 1/3 | **0.250** |",
        "| g | b | 0.450000 |  † |  | 0/3 |  |",
        "| g | c | failed |  |  | 0/3 |  |",
    ]
    first = csv_rows(study, "seeds")[0]
    figures = [float(first[key]) for key in ("best", "mean", "standard_deviation", "hits")]
    assert figures == pytest.approx([0.5, 0.4, 0.1, 1])
    statistics = Statistics(study)
    axes = seed_spread(statistics, statistics.contests).axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["a"]
    assert axes.lines[2].get_xdata() == pytest.approx([0, 20, 40])


def tuned(tuning=True, **settings):
    """Depth 2 is best for tuning, as depth 3 fails once. Depth 1 is best on the other instance."""
    notes = tuple(
        MethodNote(f"d{k}", "function", "m.py:f", {"depth": k}, base="d") for k in (1, 2, 3)
    )
    train = scored("train", d1=[0.3, 0.4], d2=[0.45, 0.45], d3=[0.5, None], rival=[0.1, 0.1])
    test = scored("test", 0.4, bound=0.6, d1=[0.5], d2=[0.25], d3=[0.3], rival=[0.4])
    return record(replace(train, tuning=tuning), test, methods=notes, settings=settings)


def test_options_are_chosen_on_the_tuning_instances_and_reported_on_the_others():
    statistics, tables = Statistics(tuned()), markdown_tables(tuned())
    assert statistics.methods == ["d2", "rival"]
    assert [row.split(" | ")[:3] for row in tables.pop("tuning").splitlines()[2:5]] == [
        ["| **d2**", "chosen", "10.00%"],
        ["| d1", "", "30.00%"],
        ["| d3 †", "", ""],
    ]
    assert not any("train" in text or "d1" in text for text in tables.values())
    # The best known value still comes from every run.
    assert "| test | 6 | 7 | 0.500000 | unproven | 0.250000 | **0.400000** |" in tables["values"]
    assert "2 heuristics on 1 instance" in on_terminal(tuned())
    assert Statistics(tuned(tuning=False)).methods == ["d1", "d2", "d3", "rival"]


def test_a_conflict_on_a_tuning_instance_is_not_hidden():
    assert "CONFLICT" in on_terminal(record(replace(CONFLICT, tuning=True), PROVEN))


def test_options_are_columns_and_the_gap_is_drawn_against_them():
    study = tuned()
    depths = results_frame(study.instances, study.methods).option_depth
    assert depths.dropna().tolist() == [1, 1, 2, 2, 3, 3, 1, 2, 3]
    assert Statistics(study).tuning.varied() == {"depth": ["d"]}
    line = option_figure(Statistics(study), "depth", ["d"]).axes[0].lines[0]
    assert line.get_ydata() == pytest.approx([30, 10, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("values", "ticks"),
    [([True, None, "$x"], ["True", "default", "$x"]), ([[1], 2, math.inf], ["[1]", "2", "inf"])],
)
def test_an_option_that_is_no_number_has_a_place_for_each_value(values, ticks):
    study = tuned()
    notes = [replace(n, options={"k": v}) for n, v in zip(study.methods, values, strict=True)]
    axes = option_figure(Statistics(replace(study, methods=notes)), "k", ["d"]).axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == ticks
    assert str(results_frame(study.instances, notes).option_k[1]) == ticks[0]


def test_time_limits_are_drawn_as_an_option_but_not_chosen_between():
    labels = {f"a[time_limit={limit}]": limit for limit in (1, 2)}
    notes = [MethodNote(n, "built-in", "a", {"time_limit": t}, base=n) for n, t in labels.items()]
    one = scored("g", **dict(zip(labels, ([0.4], [0.45]), strict=True)))
    statistics = Statistics(record(replace(one, tuning=True), one, methods=notes))
    assert statistics.methods == [*labels] and statistics.tuning.varied() == {"time_limit": ["a"]}
    line = option_figure(statistics, "time_limit", ["a"]).axes[0].lines[0]
    assert line.get_xydata().round(9).tolist() == [[1, 20], [2, 10]]


def test_a_baseline_makes_the_family_of_tests_smaller():
    graphs = [scored(f"g{k}", a=[0.4 - k / 100], b=[0.5], c=[0.2 - k / 100]) for k in range(7)]
    assert {pair.adjusted for pair in Statistics(record(*graphs)).comparison.pairs} == {3 * 2 / 128}
    study = record(*graphs, settings={"baseline": "a"})
    pairs = [(p.first, p.second, p.adjusted) for p in Statistics(study).comparison.pairs]
    assert pairs == [("b", "a", 2 * 2 / 128), ("a", "c", 2 * 2 / 128)]
    assert Statistics(study).comparison.ranks == {"b": 1, "a": 2, "c": 3}


def test_a_baseline_may_be_a_tuned_method_or_a_variant_that_was_not_chosen():
    assert Statistics(tuned(baseline="d")).comparison.baseline == "d2"
    assert Statistics(tuned(baseline="d1")).methods == ["d1", "d2", "rival"]


def test_the_known_communities_go_by_their_name():
    graph = replace(TRIANGLES, attributes={"club": HALVES})
    study = record(instance(PROVEN.runs[0], run("a", HALVES), graph=graph, truth="club"))
    lines = markdown_tables(study)["summary"].splitlines()
    assert lines[0].endswith("| AMI club |") and lines[2].endswith("| 1.000 |")


def test_other_machines_and_versions_get_a_warning():
    def texts(*origins):
        runs = (replace(run("a", HALVES, seed=0), machine=m, version=v) for m, v in origins)
        study = record(instance(*runs))
        return " ".join(on_terminal(study).split()), report_markdown(study, [], [])

    for text in texts(("Z80", "0.1"), ("Z80", "0.1"), ("", "")):
        assert "come from" not in text
    for text in texts(("Z80", "0.1"), ("M68k", "0.1"), ("M68k", "0.2")):
        assert "from 2 machines, so compare them with care: M68k (2 runs); Z80 (1 run)." in text
        assert "from 2 versions of the workbench: 0.1 (2 runs); 0.2 (1 run)." in text

import math
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from workbench.drawing.style import as_file
from workbench.instances.objectives.catalog import find_objective
from workbench.report.charts import selection
from workbench.report.charts.distribution import distribution, quality_against_time
from workbench.report.charts.heat_map import heat_map
from workbench.report.charts.proofs import time_profile, time_ratios
from workbench.report.charts.trend import trend_figure, trends
from workbench.report.drawings import Drawings
from workbench.study.statistics.overall import Statistics

from records import (
    FAILED,
    HALVES,
    PROVEN,
    SKIPPED,
    WHOLE,
    failure,
    grid_study,
    instance,
    record,
    run,
    scored,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

MIXED = Statistics(
    record(
        scored("open", 0.4, bound=0.5, a=[0.3], b=[0.4]),
        scored("x", a=[0.5, 0.4], b=[None, None]),
        scored("y", a=[0.5], b=[0.25]),
    )
)


def test_the_heat_map_puts_the_unproven_last_and_leaves_failures_blank():
    axes = heat_map(MIXED).axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["x", "y", "open"]
    assert [text.get_text() for text in axes.texts] == ["10", "0", "50", "≥25", "≥0"]
    mesh = axes.collections[0]
    colours = mesh.to_rgba(mesh.get_array())
    assert colours[0, 1, 3] == 0 and colours[1, 0].tolist() == [1, 1, 1, 1]
    lightness = colours[..., :3] @ [0.3, 0.6, 0.1]
    assert lightness[1, 0] > lightness[0, 0] > lightness[2, 0] > lightness[1, 1]


def test_the_charts_of_gaps_show_the_proven_instances_alone():
    dots = distribution(MIXED, MIXED.groups[0]).axes[0].lines
    assert [list(line.get_xdata().round(9)) for line in dots if line.get_marker() == "o"] == [
        [10, 0],
        [50],
    ]
    figure = quality_against_time(MIXED, MIXED.groups[0])
    points = np.vstack([line.get_xydata() for line in figure.axes[0].lines])
    assert points.round(9).tolist() == [[0.25, 5]]
    assert [text.get_text() for text in figure.legends[0].texts] == ["a"]


def test_a_profile_by_hand_in_which_giving_up_is_not_fast():
    times = [(1, 4, "optimal"), (6, 2, "optimal"), (8, 1, "time_limit")]
    members = [
        instance(run("a", HALVES, "optimal", seconds=a), run("b", HALVES, status, 0.5, seconds=b))
        for a, b, status in times
    ]
    broken = replace(failure("a"), exact=True)
    members.append(instance(broken, run("b", HALVES, "optimal", seconds=9)))
    standings = Statistics(record(*members)).exact
    assert [list(ratios) for ratios in time_ratios(standings)] == [[1, 1, 3], [1, 1, 4]]
    line = time_profile(standings).axes[0].lines[0]
    assert line.get_xydata()[:2].tolist() == [[1, 50], [3, 75]] and line.get_ydata()[-1] == 75


def test_a_trend_averages_over_the_seeds_of_a_generator():
    statistics = Statistics(grid_study(8, "ab"))
    (trend,) = trends(statistics)
    assert (trend.parameter, list(trend.steps)) == ("mixing", [0, 0.1, 0.2, 0.3])
    solid, hollow = trend_figure(statistics, trend).axes[0].lines[:2]
    assert list(solid.get_ydata()) == pytest.approx([50 * (23 / 35 + 1), 0, 100 * 23 / 35, 0])
    assert hollow.get_markevery() == [3]


def test_the_resolution_is_a_parameter_too_and_is_not_averaged_away():
    members = (
        replace(scored(f"g{n}", aim=find_objective(resolution=r), a=[0.4]), parameters={"size": n})
        for r in (2, 0.5)
        for n in (3, 4)
    )
    found = [(t.parameter, t.resolution, *t.steps) for t in trends(Statistics(record(*members)))]
    assert found == [("resolution", None, 0.5, 2), ("size", 2, 3, 4), ("size", 0.5, 3, 4)]


def test_names_stay_text_and_an_incomplete_study_says_so(monkeypatch):
    def words(figure, format, dpi):
        return format == "png" and " ".join(
            ElementTree.fromstring(as_file(figure, "svg")).itertext()
        )

    monkeypatch.setattr(selection, "as_file", words)
    name = "_$\\x$<b>"
    charts = selection.study_charts(Statistics(grid_study(5, [name, "b"], missing=1)), Drawings())
    assert len(charts) == 5
    assert all(name in chart.png and "incomplete study" in chart.png for chart in charts)


PROOFS = [PROVEN.runs[0], replace(run("pairs", HALVES, "optimal"), cached=True)]
TWO = [run("a", HALVES, seconds=0.0), run("b", WHOLE)]


@pytest.mark.parametrize(
    ("runs", "instances", "drawn"),
    [
        ([SKIPPED, FAILED], 4, ""),
        ([run("given", WHOLE, seconds=math.nan), FAILED], 4, "gap-heat-map gap-distribution"),
        (PROOFS, 4, "time-profile"),
        (PROOFS, 3, ""),
        (TWO[:1], 1, ""),
        (TWO, 1, "quality-time"),
        (TWO, 3, "gap-heat-map quality-time"),
    ],
)
def test_only_charts_with_something_to_show_are_drawn(runs, instances, drawn):
    study = record(*(instance(*runs, name=str(k)) for k in range(instances)))
    figures = list(selection._figures(Statistics(study)))
    assert [name for name, _, _ in figures] == drawn.split()
    for name, caption, draw in figures:
        assert draw().axes and ("cached" in caption) == (name == "time-profile")

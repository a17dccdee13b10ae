"""The gap, and the recovery of planted communities, as the resolution or a parameter varies."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from workbench.drawing import style
from workbench.instances.constraints import LIMITS
from workbench.report.charts import column
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.standings import standings_on
from workbench.study.statistics.trials import Contest, mean_of_all

MOST_RESOLUTIONS = 4
"""Up to this many, each resolution has its own chart of a parameter; beyond, they are averaged."""


class Trend(NamedTuple):
    """The instances at each value of one parameter, ascending. Only a generator's has a `family`.

    Attributes:
        resolution: The one that these instances share, if the study has others too.
    """

    family: str
    parameter: str
    resolution: float | None
    steps: dict[float, list[Contest]]


def trends(statistics: Statistics) -> list[Trend]:
    """The resolution, each limit and each generator's parameter, if it varies. A seed is none."""
    contests = [contest for contest in statistics.contests if contest.heuristics]
    apart = 1 < len({contest.instance.resolution for contest in contests}) <= MOST_RESOLUTIONS
    found: dict[tuple[str, str, float | None], dict[float, list[Contest]]] = defaultdict(dict)
    for contest in contests:
        instance = contest.instance
        found["", "resolution", None].setdefault(instance.resolution, []).append(contest)
        for key in LIMITS:
            if limit := getattr(instance.problem.constraints, key):
                found["", key, instance.resolution if apart else None].setdefault(limit, []).append(
                    contest
                )
        for key, value in instance.parameters.items():
            if key != "seed" and value is not None:
                steps = found[instance.family, key, instance.resolution if apart else None]
                steps.setdefault(value, []).append(contest)
    varied = ((key, steps) for key, steps in found.items() if len(steps) > 1)
    return [Trend(*key, {x: steps[x] for x in sorted(steps)}) for key, steps in varied]


@style.house_style()
def trend_figure(statistics: Statistics, trend: Trend) -> Figure:
    """The mean gap at each value, above the mean AMI with the planted communities if any."""
    contests = [contest for step in trend.steps.values() for contest in step]
    planted = any(contest.instance.planted for contest in contests)
    figure, stack = column.panels(1.8 if planted else 2.2, 1 + planted)
    proven = [all(c.proven for c in step) for step in trend.steps.values()]
    entries, everything = [], []
    for standing in standings_on(contests):
        method = standing.method
        trials = [[c.heuristics.get(method) for c in step] for step in trend.steps.values()]
        gaps = [_mean(column.plotted_gap(statistics, t) for t in step) for step in trials]
        everything += gaps
        look = column.look(statistics.methods.index(method))
        entries.append((_line(stack[0], trend, gaps, proven, look), column.name(standing)))
        if planted:
            amis = [_mean(t.ami_planted if t else None for t in step) for step in trials]
            stack[1].plot(list(trend.steps), amis, **look)
    if planted:
        entries += _recovery(stack[1], trend, proven)
        column.label(stack[1].yaxis, f"AMI with {contests[0].instance.truth}")
    column.gap_axis(stack[0], "y", everything)
    column.label(stack[0].yaxis, column.gap_words(statistics, all(proven)))
    _parameter_axis(stack[-1], trend)
    column.legend(figure, entries)
    return figure


def _mean(values: Iterable[float | None]) -> float:
    return math.nan if (mean := mean_of_all(values)) is None else mean


def _line(axes: Axes, trend: Trend, values: list[float], proven: list[bool], look: dict) -> Line2D:
    """The markers are hollow where some instance is unproven."""
    (line,) = axes.plot(list(trend.steps), values, **look)
    unproven = [k for k, sure in enumerate(proven) if not sure]
    (hollow,) = axes.plot(list(trend.steps), values, **look)
    hollow.set(linestyle="", markevery=unproven, markerfacecolor="white")
    return line


def _recovery(axes: Axes, trend: Trend, proven: list[bool]) -> list[tuple[Line2D, str]]:
    """Add the best partition's own AMI, which shows how much modularity itself can recover."""
    amis = [
        _mean(c.planted.ami(c.instance.best.partition) for c in step if c.instance.best)
        for step in trend.steps.values()
    ]
    (line,) = axes.plot(list(trend.steps), amis, color=style.FAINT, linewidth=4, zorder=1)
    axes.grid(axis="y", **column.GRID)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="y", useOffset=False)
    return [(line, "optimum" if all(proven) else "best known")]


def _parameter_axis(axes: Axes, trend: Trend) -> None:
    column.parameter_axis(axes, list(trend.steps))
    words = f"{trend.parameter} ({trend.family})" if trend.family else trend.parameter
    words = "resolution γ" if words == "resolution" else words
    fixed = "" if trend.resolution is None else f", at γ = {trend.resolution:g}"
    column.label(axes.xaxis, words + fixed)

"""The gap as the resolution, a parameter of the graphs or an option of a method varies."""

import math
from collections import defaultdict
from collections.abc import Iterable
from numbers import Real
from statistics import fmean
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from workbench.drawing import style
from workbench.drawing.labels import folded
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


def option_figure(statistics: Statistics, option: str, families: list[str]) -> Figure:
    """A line for each method through its mean gap at each value, with a dot for each variant."""
    tuning = statistics.tuning
    figure, (axes,) = column.panels(2.2)
    notes = [variant.note for family in families for variant in tuning.families[family]]
    places = _place_values(axes, [note.options.get(option) for note in notes])
    entries, everything = [], []
    for family in families:
        gaps = defaultdict(list)
        for note, standing in tuning.families[family]:
            gap = tuning.mean_gap(standing)
            # NaN, so that the line breaks at a value where some setting has no mean.
            shown = math.nan if gap is None else gap * (100 if tuning.relative else 1)
            gaps[places[repr(note.options.get(option))]].append(shown)
        look, xs = column.look(list(tuning.families).index(family)), sorted(gaps)
        dots = [(x, gap) for x in xs for gap in gaps[x]]
        everything += [gap for _, gap in dots]
        if len(dots) > len(xs):
            axes.plot(*zip(*dots, strict=True), "o", color=look["color"], ms=2.5, mew=0, alpha=0.5)
        (line,) = axes.plot(xs, [fmean(gaps[x]) for x in xs], **look)
        partial = not all(variant.standing.complete for variant in tuning.families[family])
        entries.append((line, family + column.PARTIAL * partial))
    proven = all(contest.proven for contest in tuning.contests)
    column.gap_axis(axes, "y", everything)
    column.label(axes.xaxis, option)
    column.label(axes.yaxis, f"mean {column.gap_words(statistics, proven, tuning.relative)}")
    column.legend(figure, entries)
    return figure


def _place_values(axes: Axes, values: list[Any]) -> dict[str, float]:
    """Where each value, by its `repr`, lies: numbers at themselves, anything else side by side."""
    if all(isinstance(v, Real) and not isinstance(v, bool) and math.isfinite(v) for v in values):
        column.parameter_axis(axes, sorted(set(values)))
        return {repr(value): value for value in values}
    words = {repr(v): "default" if v is None else folded(v, 20) for v in values}
    crowded = len(words) * max(map(len, words.values())) > 40
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if crowded else {}
    axes.set_xticks(range(len(words)), list(words.values()), parse_math=False, **slant)
    column.grow(axes, 0.6 if crowded else 0)
    axes.set_xlim(-0.4, len(words) - 0.6)
    return {key: place for place, key in enumerate(words)}

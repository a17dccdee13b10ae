"""The exact methods against time: a performance profile, the number solved, and the bounds.

The profile is that of Dolan and Moré, Math. Program. 91, 201 (2002).
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from workbench.drawing import style
from workbench.instances.runtime.arrays import Floats
from workbench.methods.result import Result
from workbench.report.charts import column
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.standings import Standing
from workbench.study.statistics.trials import Contest

BOUND_DASHES = (0, (3, 1.5))


def time_ratios(standings: Sequence[Standing]) -> list[Floats]:
    """For each method, ascending: its time over the least, on each instance that it solved."""
    solved = [_solving_times(standing) for standing in standings]
    least: dict[Contest, float] = defaultdict(lambda: np.inf)
    for times in solved:
        for contest, seconds in times.items():
            least[contest] = min(least[contest], seconds)
    return [np.sort([t / least[contest] for contest, t in times.items()]) for times in solved]


def time_profile(standings: Sequence[Standing]) -> Figure:
    """The share of the instances that each method solves within a factor of the fastest."""
    figure, (axes,) = column.panels(2.2)
    ratios = time_ratios(standings)
    end = 1.15 * max([2.0, *(float(each[-1]) for each in ratios if len(each))])
    entries = []
    for position, (standing, each) in enumerate(zip(standings, ratios, strict=True)):
        shares = 100 * np.arange(1, len(each) + 1) / standing.out_of
        line = column.rising_steps(axes, each, shares, (1, end), position)
        entries.append((line, column.name(standing, timed=True)))
    column.log_axis(axes, 1, end)
    axes.set_xlim(0.95, end)
    column.label(axes.xaxis, "time, as a multiple of the fastest time")
    column.share_axis(axes, "instances solved (%)")
    column.legend(figure, entries)
    return figure


def solved_against_time(statistics: Statistics) -> Figure:
    """How many instances each formulation solves, with up to this time for each."""
    figure, (axes,) = column.panels(2.2)
    standings = [one.standing for one in statistics.formulations if not one.standing.only_bounds]
    span = column.time_span([r.seconds for s in standings for t in s.trials for r in t.results])
    entries = []
    for standing in standings:
        times = np.sort(list(_solving_times(standing).values()))
        counts, position = np.arange(1.0, len(times) + 1), statistics.exact.index(standing)
        line = column.rising_steps(axes, times, counts, span, position)
        entries.append((line, column.name(standing, timed=True)))
    instances = len(statistics.contests)
    axes.set_ylim(-0.03 * instances, 1.03 * instances)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="y", **column.GRID)
    column.label(axes.yaxis, f"instances solved, of {instances:,}")
    column.time_axis(axes, span)
    column.legend(figure, entries)
    return figure


def with_bound_traces(statistics: Statistics) -> list[Contest]:
    """The instances on which an exact method recorded its progress, the longest traces first."""
    lengths = {c: [one.seconds for one in _tracing(c).values()] for c in statistics.contests}
    return column.foremost({one: max(times) for one, times in lengths.items() if times})


def bounds_against_time(statistics: Statistics, contests: Sequence[Contest]) -> Figure:
    """A panel for each instance: each method's best value, and its bound closing in on it."""
    figure, stack = column.instance_panels(len(contests))
    methods, lines = [standing.method for standing in statistics.exact], {}
    for axes, contest in zip(stack, contests, strict=True):
        everything = []
        for method, result in _tracing(contest).items():
            steps = [*result.trace, (result.seconds, *result.trace[-1][1:])]
            times, values, bounds = np.array(steps, dtype=float).T  # None becomes NaN
            times = np.maximum(times, column.QUICKEST)
            everything += times.tolist()
            look = column.look(methods.index(method))
            look.update(linestyle="-", markevery=[len(times) - 1])
            (bound,) = axes.step(times, bounds, where="post", **look)
            bound.set(linestyle=BOUND_DASHES, markerfacecolor="white")
            (lines[method],) = axes.step(times, values, where="post", **look)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.grid(axis="y", **column.GRID)
        column.title(axes, contest.instance.label)
        column.label(axes.yaxis, statistics.objective.symbol)
        column.time_axis(axes, column.time_span(everything), labelled=axes is stack[-1])
    key = Line2D([], [], color=style.MUTED, linestyle=BOUND_DASHES, linewidth=1.1), "bound"
    column.legend(figure, [*column.entries(statistics.exact, lines), key])
    return figure


def _tracing(contest: Contest) -> dict[str, Result]:
    return {t.method: t.answer for t in contest.trials if t.answer and len(t.answer.trace) > 1}


def _solving_times(standing: Standing) -> dict[Contest, float]:
    return {t.contest: max(t.best.seconds, column.QUICKEST) for t in standing.trials if t.solved}

"""Each heuristic's gaps: their spread over instances and seeds, and against time and likeness."""

from collections.abc import Collection, Mapping, Sequence
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.labels import extent, folded
from workbench.report.charts import column
from workbench.study.statistics.overall import InstanceGroup, Statistics
from workbench.study.statistics.standings import Standing
from workbench.study.statistics.trials import Contest, Trial

MOST_ROWS = 24
"""The figure of the seeds has fewer panels rather than more rows than this, of two lines each."""


def distribution(statistics: Statistics, group: InstanceGroup) -> Figure:
    """A row for each heuristic: a box between its quartiles, and a dot for each instance."""
    figure, (axes,) = column.panels(0.55 + 0.24 * max(len(group.standings), 2))
    gaps = {
        standing.method: [
            column.plotted_gap(statistics, t) for t in standing.trials if not t.failures
        ]
        for standing in group.standings
    }
    whole = {standing.method for standing in group.standings if standing.complete}
    _boxes(axes, statistics, group.standings, gaps, whole)
    column.label(axes.xaxis, column.gap_words(statistics, group.proven))
    return figure


def quality_against_time(statistics: Statistics, group: InstanceGroup) -> Figure:
    """A point for each heuristic of the group that has a mean time, of which there must be one."""
    figure, (axes,) = column.panels(2.2)
    entries, times, gaps = [], [], []
    for standing in group.standings:
        if (seconds := standing.seconds("mean")) is None:
            continue
        times.append(max(seconds, column.QUICKEST))
        gaps.append(fmean(column.plotted_gap(statistics, trial) for trial in standing.trials))
        look = column.look(statistics.methods.index(standing.method))
        look |= {"linestyle": "", "markersize": 6.5, "mec": "white", "mew": 0.4}
        (point,) = axes.plot(times[-1], gaps[-1], **look)
        entries.append((point, column.name(standing, timed=True)))
    column.log_axis(axes, min(times), max(times))
    column.gap_axis(axes, "y", gaps)
    column.label(axes.xaxis, "mean time (s)")
    column.label(axes.yaxis, f"mean {column.gap_words(statistics, group.proven)}")
    column.legend(figure, entries)
    return figure


def miss_points(statistics: Statistics, standing: Standing) -> list[tuple[float, float]]:
    """The gap and the AMI of each different miss of a heuristic."""
    points = {  # rounded, so that partitions which mirror each other are one point
        (float(f"{column.gap_scale(statistics, trial.contest) * gap:.9g}"), round(ami, 9))
        for trial in standing.trials
        for gap, ami in trial.misses
    }
    return sorted(points)


def similarity_against_gap(statistics: Statistics) -> Figure:
    """A point for each miss, of which there must be one."""
    figure, (axes,) = column.panels(2.4)
    points = {one.method: miss_points(statistics, one) for one in statistics.heuristics}
    gaps, amis = zip(*(point for each in points.values() for point in each), strict=True)
    size, entries = 4 if len(gaps) <= 100 else 2.8, []
    for position, standing in enumerate(statistics.heuristics):
        if its_points := points[standing.method]:
            look = column.look(position)
            look |= {"linestyle": "", "markersize": size, "mew": 0}
            (dots,) = axes.plot(*zip(*its_points, strict=True), alpha=0.75, **look)
            entries.append((dots, column.name(standing)))
    column.log_axis(axes, min(gaps), max(gaps))
    axes.set_ylim(min(0.5, min(amis) - 0.04), 1.02)
    axes.grid(**column.GRID)
    column.label(axes.xaxis, column.gap_words(statistics, proven=True))
    column.label(axes.yaxis, "AMI with the nearest optimum")
    column.legend(figure, entries)
    return figure


def most_spread(statistics: Statistics) -> list[Contest]:
    """The instances on which the seed matters, those where it matters most first."""
    spreads = {
        contest: sum(t.spread for t in contest.heuristics.values())
        * column.gap_scale(statistics, contest)
        for contest in statistics.contests
        if column.has_enough_seeds(contest)
    }
    contests = column.foremost({contest: spread for contest, spread in spreads.items() if spread})
    names = _row_names(_seeded(statistics, contests))
    rows = len(names) * max(((extent(name)[1] + 1) // 2 for name in names), default=1)
    return contests[: max(1, MOST_ROWS // max(1, rows))]


def seed_spread(statistics: Statistics, contests: Sequence[Contest]) -> Figure:
    """A panel for each instance, with a dot for each seed of the heuristics whose seed matters."""
    standings = _seeded(statistics, contests)
    figure, stack = column.panels(0.55 + 0.2 * max(len(standings), 2), len(contests), shared=False)
    for axes, contest in zip(stack, contests, strict=True):
        gaps = {name: _run_gaps(statistics, trial) for name, trial in contest.heuristics.items()}
        whole = {name for name, trial in contest.heuristics.items() if not trial.failures}
        _boxes(axes, statistics, standings, gaps, whole)
        column.title(axes, contest.instance.label, 26)
    proven = all(contest.proven for contest in contests)
    column.label(stack[-1].xaxis, column.gap_words(statistics, proven))
    return figure


def _seeded(statistics: Statistics, contests: Sequence[Contest]) -> list[Standing]:
    varying = {t.method for contest in contests for t in contest.heuristics.values() if t.spread}
    return [standing for standing in statistics.heuristics if standing.method in varying]


def _row_names(standings: Sequence[Standing]) -> list[str]:
    return [folded(column.name(standing), column.ROW_NAME) for standing in standings]


def _run_gaps(statistics: Statistics, trial: Trial) -> list[float]:
    scale = column.gap_scale(statistics, trial.contest)
    return [scale * trial.instance.gap_range(result.value)[0] for result in trial.results]


def _boxes(
    axes: Axes,
    statistics: Statistics,
    standings: Sequence[Standing],
    gaps_of: Mapping[str, list[float]],
    whole: Collection[str],
) -> None:
    """Only the methods whose gaps are `whole` get a box: quartiles of survivors would mislead."""
    everything = []
    for row, standing in enumerate(standings):
        if not (gaps := gaps_of.get(standing.method)):
            continue
        everything += gaps
        colour = column.look(statistics.methods.index(standing.method))["color"]
        if standing.method in whole:
            _box(axes, row, gaps)
        # Steps of the golden ratio spread the dots evenly, and alike every time.
        offsets = 0.44 * ((0.5 + 0.618034 * np.arange(len(gaps))) % 1 - 0.5)
        size, alpha = (3, 0.85) if len(gaps) <= 50 else (1.8, 0.5)
        axes.plot(gaps, row + offsets, "o", color=colour, ms=size, mew=0, alpha=alpha, zorder=3)
    names = _row_names(standings)
    folds = max(name.count("\n") for name in names)
    column.grow(axes, column.TEXT_LINE * max(0, folds - 0.5) * len(names))
    axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.set_ylim(len(names) - 0.4, -0.6)
    column.gap_axis(axes, "x", everything)


def _box(axes: Axes, row: int, gaps: list[float]) -> None:
    least, lower, median, upper, most = np.percentile(gaps, [0, 25, 50, 75, 100])
    axes.plot([least, most], [row, row], color=style.MUTED, linewidth=0.6, zorder=1)
    axes.barh(row, upper - lower, 0.62, lower, fc="white", ec=style.MUTED, linewidth=0.6)
    axes.plot([median, median], [row - 0.31, row + 0.31], color=style.INK, linewidth=1.3)

"""The heuristics' quality against time: as shares of runs, as curves, and as times to a target."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from workbench.instances.runtime.arrays import Floats
from workbench.report.charts import column
from workbench.report.summary import best_label, gap_in
from workbench.study.statistics import anytime
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Contest, Trial

FRACTIONS = (0.01, 0.0)
"""The relative gaps that the profile has a panel for."""

MOST_TIMES = 400
"""A curve with more steps is drawn at this many times."""


def traced(statistics: Statistics) -> list[Contest]:
    """The instances on which a heuristic recorded several steps, the longest traces first."""
    lengths = {
        contest: [r.seconds for t in contest.heuristics.values() for r in t.results if r.steps[1:]]
        for contest in statistics.contests
    }
    return column.foremost({one: max(times) for one, times in lengths.items() if times})


def quality_profile(statistics: Statistics) -> Figure:
    """The share of each heuristic's runs that are within a gap by each time."""
    figure, stack = column.panels(1.45, len(FRACTIONS))
    standings = [s for s in statistics.heuristics if s.timed]
    curves = [[anytime.share_within(s, fraction) for s in standings] for fraction in FRACTIONS]
    ends = [r.seconds for s in standings for trial in s.trials for r in trial.results]
    span = column.time_span([*ends, *(t for each in curves for times, _ in each for t in times)])
    proven = all(group.proven for group in statistics.groups)
    target = "the optimum" if proven else "the best known value"
    for axes, fraction, each in zip(stack, FRACTIONS, curves, strict=True):
        entries = []
        for standing, (times, shares) in zip(standings, each, strict=True):
            position = statistics.methods.index(standing.method)
            line = column.rising_steps(axes, times, 100 * shares, span, position)
            entries.append((line, column.name(standing)))
        column.title(axes, f"within {fraction:.0%} of {target}" if fraction else f"at {target}")
        column.share_axis(axes, "runs (%)")
    column.time_axis(stack[-1], span)
    column.legend(figure, entries)
    return figure


def convergence(statistics: Statistics, contests: Sequence[Contest]) -> Figure:
    """A panel for each instance, with each heuristic's median gap against time."""
    figure, stack = column.instance_panels(len(contests))
    relative, lines = all(contest.unit for contest in contests), {}
    for axes, contest in zip(stack, contests, strict=True):
        scale = 100 / contest.unit if relative and contest.unit else 1
        drawn = []
        for trial in _timed(contest):
            look = column.look(statistics.methods.index(trial.method))
            lines[trial.method] = _curve(axes, trial, scale, look)
            drawn.append(lines[trial.method].get_xydata())
        times, gaps = np.vstack(drawn).T
        column.gap_axis(axes, "y", gaps.tolist(), reach=3000)
        column.time_axis(axes, column.time_span(times), labelled=axes is stack[-1])
        column.title(axes, f"{contest.instance.label}: gap to the {best_label(contest.instance)}")
        column.label(axes.yaxis, f"gap ({'%' if relative else statistics.objective.symbol})")
    column.legend(figure, column.entries(statistics.heuristics, lines))
    return figure


def time_to_target(statistics: Statistics, targets: dict[Contest, float]) -> Figure:
    """A panel for each instance: the share of the seeds that have come within its target gap."""
    figure, stack = column.instance_panels(len(targets))
    lines = {}
    for axes, (contest, gap) in zip(stack, targets.items(), strict=True):
        reached = {trial: anytime.times_to_target(trial, gap) for trial in _timed(contest)}
        ends = [result.seconds for trial in reached for result in trial.results]
        span = column.time_span(np.concatenate([ends, *reached.values()]))
        for trial, times in reached.items():
            finite = times[np.isfinite(times)]
            shares = 100 * np.arange(1, len(finite) + 1) / len(times)
            position = statistics.methods.index(trial.method)
            lines[trial.method] = column.rising_steps(axes, finite, shares, span, position)
        near = f"within {gap_in(statistics.objective, gap, gap)} of" if gap else "at"
        column.title(axes, f"{contest.instance.label}: {near} the {best_label(contest.instance)}")
        column.share_axis(axes, "seeds (%)")
        column.time_axis(axes, span, labelled=axes is stack[-1])
    column.legend(figure, column.entries(statistics.heuristics, lines))
    return figure


def _timed(contest: Contest) -> list[Trial]:
    return [trial for trial in contest.heuristics.values() if trial.timed]


def _curve(axes: Axes, trial: Trial, scale: float, look: dict) -> Line2D:
    """The median, in a band between the quartiles, up to a marker where the last run ends."""
    times = _times_of(trial)
    gaps = scale * anytime.gaps_at(trial, times)
    lower, upper = (
        np.quantile(gaps, 0.25, 0, method="lower"),
        np.quantile(gaps, 0.75, 0, method="higher"),
    )
    lower, median, upper = (
        np.where(np.isinf(each), np.nan, each) for each in (lower, np.median(gaps, axis=0), upper)
    )
    axes.fill_between(times, lower, upper, step="post", fc=look["color"], alpha=0.15, lw=0)
    return axes.step(times, median, where="post", markevery=[len(times) - 1], **look)[0]


def _times_of(trial: Trial) -> Floats:
    seconds = [step.seconds for result in trial.results for step in result.trace]
    times = np.unique(np.maximum([*seconds, *(r.seconds for r in trial.results)], column.QUICKEST))
    return times if len(times) <= MOST_TIMES else np.geomspace(times[0], times[-1], MOST_TIMES)

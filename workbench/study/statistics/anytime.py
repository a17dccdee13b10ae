"""Quality against time, and the time to the optimum. A run keeps its last value for ever after."""

import math
from statistics import median_high
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats
from workbench.instances.status import Status
from workbench.methods.restarts import AT_BEST, RESTARTS
from workbench.methods.result import Result
from workbench.study.runs import Run
from workbench.study.statistics.inference import poisson_interval
from workbench.study.statistics.standings import Standing
from workbench.study.statistics.trials import Contest, Trial


def gap_steps(contest: Contest, result: Result) -> tuple[Floats, Floats]:
    """The seconds at each step that has a value, and that value's gap to the best known."""
    steps = [
        (step.seconds, contest.instance.gap_range(step.value)[0])
        for step in result.trace
        if step.value is not None and not math.isnan(step.seconds)
    ]
    seconds, gaps = np.array(steps).reshape(-1, 2).T
    return seconds, gaps


def gaps_at(trial: Trial, times: Floats) -> Floats:
    """A row for each run, with its gap at each time. It is infinite until there is a partition."""
    rows = np.full((len(trial.runs), len(times)), np.inf)
    for row, result in zip(rows, trial.results, strict=False):
        seconds, gaps = gap_steps(trial.contest, result)
        row[:] = np.append(np.inf, gaps)[np.searchsorted(seconds, times, side="right")]
    return rows


def times_to_target(trial: Trial, gap: float) -> Floats:
    """When each run first came within this gap, ascending; infinite for one that never did."""
    times = np.full(len(trial.runs), np.inf)
    for number, result in enumerate(trial.results):
        seconds, gaps = gap_steps(trial.contest, result)
        times[number] = seconds[gaps <= gap + trial.contest.rounding].min(initial=np.inf)
    return np.sort(times)


def target_gap(contest: Contest) -> float | None:
    """The smallest gap that some heuristic reaches in more than half of its runs, if any does."""
    medians = [
        median_high(
            [contest.instance.gap_range(result.value)[0] for result in trial.results]
            + [math.inf] * trial.failures
        )
        for trial in contest.heuristics.values()
        if trial.timed
    ]
    least = min(medians, default=math.inf)
    return None if math.isinf(least) else least


def share_within(standing: Standing, fraction: float) -> tuple[Floats, Floats]:
    """The times at which runs come within this fraction of the best known, and the share by then.

    Each instance has the same weight, which its runs share. A run that ends early with a worse
    partition never counts, so a method gains nothing by giving up.
    """
    times, weights = [], []
    for trial in standing.trials:
        times.append(times_to_target(trial, fraction * (trial.contest.unit or 0)))
        weights.append(np.full(len(trial.runs), 1 / len(trial.runs) / standing.out_of))
    seconds = np.concatenate(times)
    order = np.argsort(seconds, kind="stable")[: np.isfinite(seconds).sum()]
    return seconds[order], np.cumsum(np.concatenate(weights)[order])


class Effort(NamedTuple):
    """Attempts at the optimum, those that reached it, and the time of them all."""

    attempts: int
    hits: int
    seconds: float

    @property
    def expected(self) -> float | None:
        """The seconds for each hit, if there was any."""
        return self.seconds / self.hits if self.hits else None

    @property
    def interval(self) -> tuple[float, float | None]:
        """At 95%, for hits that come at a steady rate. Without a hit it has no upper end.

        Attempts of equal length give a count that varies less, so the interval then errs wide.
        """
        fewest, most = poisson_interval(self.hits)
        return self.seconds / most, self.seconds / fewest if self.hits else None


def effort_of(trial: Trial) -> Effort | None:
    """Over all its runs. None unless the optimum is proven, and the time of each run is known."""
    if not trial.contest.proven:
        return None
    attempts, hits, seconds = zip(*(_spent(trial.contest, run) for run in trial.runs), strict=True)
    return None if math.isnan(sum(seconds)) else Effort(sum(attempts), sum(hits), sum(seconds))


def _spent(contest: Contest, run: Run) -> Effort:
    if (result := run.result) is None:
        killed = run.time_limit if run.status == Status.TIME_LIMIT else None
        return Effort(1, 0, killed or math.nan)
    hit = contest.instance.gap(result.value) == 0
    if run.restarted:
        counters = result.counters
        return Effort(int(counters[RESTARTS]), hit * int(counters[AT_BEST]), result.seconds)
    seconds, gaps = gap_steps(contest, result)
    first = float(seconds[gaps == 0].min(initial=result.seconds))
    return Effort(1, int(hit), first if hit else result.seconds)

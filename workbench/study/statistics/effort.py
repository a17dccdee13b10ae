"""The time that a heuristic needs to reach the optimum, if it is restarted until it does."""

import math
from typing import NamedTuple

from workbench.instances.status import Status
from workbench.methods.restarts import AT_BEST, RESTARTS
from workbench.study.runs import Run
from workbench.study.statistics.anytime import gap_steps
from workbench.study.statistics.inference import poisson_interval
from workbench.study.statistics.trials import Contest, Trial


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

"""The runs of an instance, gathered by method, with the seeds averaged."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, stdev
from typing import NamedTuple

from workbench.instances.status import FAILED_VERDICTS, Status
from workbench.methods.restarts import RESTARTS
from workbench.methods.result import Result
from workbench.study.runs import Instance, Run
from workbench.study.statistics.agreement import References


class Span(NamedTuple):
    """The ends of a gap: equal if it is proven, and with no `most` if there is no bound."""

    least: float
    most: float | None


class Contest:
    """One instance, with a trial for each method that ran on it and is not `left_out`."""

    def __init__(self, instance: Instance, left_out: Collection[str] = ()) -> None:
        self.instance, self.rounding = instance, instance.problem.rounding
        self.optima = References(instance.graph, instance.optima)
        self.planted = References(instance.graph, [instance.planted] if instance.planted else [])
        runs = defaultdict(list)
        for run in instance.runs:
            if run.method not in left_out:
                runs[run.method, run.exact].append(run)
        self.trials = [Trial(self, *key, its_runs) for key, its_runs in runs.items()]
        # Where no partition is allowed, giving none is no failure.
        judged = [] if instance.infeasible else self.trials
        self.heuristics = {trial.method: trial for trial in judged if not trial.exact}

    @property
    def proven(self) -> bool:
        """Whether its optimum is."""
        return self.instance.optimum is not None

    @cached_property
    def unit(self) -> float | None:
        """The size of the best known value, which makes a gap relative; None if that is 0."""
        size = abs(self.instance.best.value) if self.instance.best else 0.0
        return size if size > self.rounding else None

    @property
    def optima_unlisted(self) -> bool:
        """Whether a heuristic's miss may be nearer to an optimum that is not known."""
        missed = (trial.hits < len(trial.results) for trial in self.heuristics.values())
        return self.proven and not self.instance.optima_complete and any(missed)


@dataclass(frozen=True, eq=False)
class Trial:
    """One method's runs on one instance.

    There is no mean unless every run gave a partition: one over the survivors would flatter a
    method that fails on the hard seeds.
    """

    contest: Contest
    method: str
    exact: bool
    runs: list[Run]

    @property
    def instance(self) -> Instance:
        """What it ran on."""
        return self.contest.instance

    @cached_property
    def results(self) -> list[Result]:
        """The results of the runs that have one."""
        return [run.result for run in self.runs if run.result is not None]

    @property
    def failures(self) -> int:
        """The number of runs that gave no partition, for whatever reason."""
        return len(self.runs) - len(self.results)

    @property
    def stopped(self) -> int:
        """The number of runs that gave the partition they had when the clock or Ctrl-C came."""
        return sum(r.status in (Status.TIME_LIMIT, Status.INTERRUPTED) for r in self.results)

    @property
    def status(self) -> str:
        """The status that the runs share, or `mixed`."""
        statuses = {str(run.status) for run in self.runs}
        return statuses.pop() if len(statuses) == 1 else "mixed"

    @property
    def cached(self) -> bool:
        """Whether its time was measured in an earlier study."""
        return any(run.cached for run in self.runs)

    @cached_property
    def best(self) -> Result:
        """Its best result. There must be one."""
        return max(self.results, key=lambda result: self.instance.objective.merit(result.value))

    def mean(self, measure: Callable[[Result], float | None]) -> float | None:
        """The mean over its runs, if each gave a partition that has this measure."""
        return None if self.failures else mean_of_all(map(measure, self.results))

    @cached_property
    def value(self) -> float | None:
        """The mean value of the objective."""
        return self.mean(lambda result: result.value)

    @cached_property
    def deviation(self) -> float | None:
        """The sample standard deviation of the values, if there are several."""
        if self.failures or len(self.results) < 2:
            return None
        return stdev(result.value for result in self.results) if self.spread else 0.0

    @cached_property
    def spread(self) -> float:
        """The difference between its best and its worst value, or 0 if they are the same value."""
        values = [result.value for result in self.results] or [0.0]
        width = max(values) - min(values)
        return width if width > self.contest.rounding else 0.0

    @property
    def details(self) -> Mapping[str, object]:
        """What else an exact method reports of its one run, even if that gave no partition."""
        return self.runs[0].details if self.exact else {}

    @property
    def answer(self) -> Result | None:
        """An exact method's one result, even if that has only a bound."""
        return self.runs[0].answer if self.exact else None

    @property
    def only_bounds(self) -> bool:
        """Whether it is a relaxation, or a function that gave a bound alone."""
        return self.runs[0].only_bounds

    @property
    def from_function(self) -> bool:
        """Whether a user's function returned its bound, in place of a model."""
        return bool(self.verdict) and "solver" not in self.details

    def detail(self, key: str) -> float | None:
        """A number from its details, if it has that one."""
        found = self.details.get(key)
        return found if isinstance(found, int | float) and math.isfinite(found) else None

    @property
    def verdict(self) -> str:
        """What the referee says of a user's formulation; empty for any other method."""
        return str(self.details.get("verdict", ""))

    @property
    def refuted(self) -> bool:
        """Whether the verdict shows the formulation to be wrong."""
        return self.verdict in FAILED_VERDICTS

    @property
    def solved(self) -> bool:
        """Whether it solved its model, if only to its cap, and nothing contradicts it."""
        ended = self.status.startswith("optimal")
        return ended and not self.refuted and not self.instance.conflicts

    @property
    def proves(self) -> bool:
        """Whether it is a proof of the instance's optimum. A user's formulation never is."""
        return self.solved and any(map(self.instance.proven_by, self.results))

    @cached_property
    def hits(self) -> int:
        """The number of runs that reached the optimum or, if that is unproven, the best known."""
        return sum(self.instance.gap_range(result.value)[0] == 0 for result in self.results)

    def gap(self, relative: bool) -> Span | None:
        """The mean gap. There is none as a share of an optimum that may be 0."""
        if self.value is None:
            return None
        absolute = Span(*self.instance.gap_range(self.value))
        if not relative or absolute.most == 0:
            return absolute
        shares = self.instance.relative_gap_range(self.value)
        return Span(*shares) if shares else None

    @property
    def timed(self) -> bool:
        """Whether any run has a time. A partition made elsewhere has none."""
        return any(not math.isnan(result.seconds) for result in self.results)

    @cached_property
    def seconds(self) -> float | None:
        """The mean time."""
        if bounding := self.runs[0].bounding:
            return bounding.seconds
        return self.mean(lambda result: result.seconds)

    @cached_property
    def ami_optimum(self) -> float | None:
        """The mean AMI with the nearest optimum, if one is proven."""
        return self.mean(lambda result: self.contest.optima.ami(result.partition))

    @cached_property
    def misses(self) -> list[tuple[float, float]]:
        """The gap of each run that misses a proven optimum, and its AMI with the nearest."""
        return [
            (gap, ami)
            for result in self.results
            if (gap := self.instance.gap(result.value))
            and (ami := self.contest.optima.ami(result.partition)) is not None
        ]

    @property
    def ami_misses(self) -> float | None:
        """The mean AMI of its misses alone, if it has any."""
        return None if self.failures else mean_of(ami for _, ami in self.misses)

    @property
    def restarts(self) -> float | None:
        """The mean number of restarts in a run, under equal time."""
        restarted = all(run.restarted for run in self.runs)
        return self.mean(lambda result: result.counters[RESTARTS]) if restarted else None

    @cached_property
    def ami_planted(self) -> float | None:
        """The mean AMI with the planted communities, if there are any."""
        return self.mean(lambda result: self.contest.planted.ami(result.partition))


def mean_of(values: Iterable[float | None]) -> float | None:
    """The mean of those that are known, if any is."""
    known = [value for value in values if value is not None and not math.isnan(value)]
    return fmean(known) if known else None


def mean_of_all(values: Iterable[float | None]) -> float | None:
    """The mean, if there are values and every one is known."""
    listed = [math.nan if value is None else value for value in values]
    return None if not listed or any(map(math.isnan, listed)) else fmean(listed)

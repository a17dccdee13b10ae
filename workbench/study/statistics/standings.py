"""One method across instances. Each instance counts once, however many seeds it had."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median

from workbench.study.statistics.inference import wilson_interval
from workbench.study.statistics.trials import Contest, Span, Trial, mean_of

AVERAGES: dict[str, Callable[[list[float]], float]] = {
    "mean": fmean,
    "median": median,
    "worst": max,
}


@dataclass(frozen=True)
class Standing:
    """A method's trials on a set of instances, of which there are `out_of`.

    An average covers all the instances, or is None. So any two that are shown can be compared.
    """

    method: str
    trials: list[Trial]
    out_of: int

    @property
    def runs(self) -> int:
        """The number of its runs."""
        return sum(len(trial.runs) for trial in self.trials)

    @cached_property
    def failures(self) -> int:
        """The number of its runs that gave no partition."""
        return sum(trial.failures for trial in self.trials)

    @property
    def stopped(self) -> int:
        """The number of its runs that were cut short, but gave a partition."""
        return sum(trial.stopped for trial in self.trials)

    @property
    def only_bounds(self) -> bool:
        """Whether it ends with a bound, and never with a solved instance."""
        bounds = (t.only_bounds or (t.from_function and t.status == "done") for t in self.trials)
        return any(bounds) and not any(trial.solved for trial in self.trials)

    @property
    def ran_everywhere(self) -> bool:
        """Whether it has a trial on each instance."""
        return len(self.trials) == self.out_of

    @property
    def complete(self) -> bool:
        """Whether it ran on each instance, and each run gave a partition."""
        return self.ran_everywhere and not self.failures

    @property
    def timed(self) -> bool:
        """Whether any of its runs has a time."""
        return any(trial.timed for trial in self.trials)

    @cached_property
    def hit_rate(self) -> float | None:
        """The mean over instances of the share of runs that hit. A failure is a miss."""
        return fmean(t.hits / len(t.runs) for t in self.trials) if self.ran_everywhere else None

    @property
    def hit_interval(self) -> tuple[float, float] | None:
        """Wilson's interval, with graphs and not runs as the independent trials.

        A graph's share of hits lies in [0, 1], so it varies no more than a single hit or miss does:
        the interval holds however alike its seeds and resolutions are. Graphs with unequal numbers
        of resolutions have unequal weights, and the size is then Kish's effective one.
        """
        if self.hit_rate is None:
            return None
        weights = Counter(trial.instance.name for trial in self.trials).values()
        return wilson_interval(self.hit_rate, sum(weights) ** 2 / sum(w * w for w in weights))

    def gap(self, average: str, relative: bool) -> Span | None:
        """One of `AVERAGES` of its gaps. Each is monotone, so it maps ends to ends."""
        spans = [trial.gap(relative) for trial in self.trials]
        if any(not span and not t.failures for span, t in zip(spans, self.trials, strict=True)):
            return None
        least = self._average(average, [span.least if span else None for span in spans])
        most = self._average(average, [span.most if span else None for span in spans])
        return None if least is None else Span(least, most)

    def seconds(self, average: str) -> float | None:
        """One of `AVERAGES` of its times."""
        return self._average(average, [trial.seconds for trial in self.trials])

    def _average(self, average: str, values: list[float | None]) -> float | None:
        """A missing value counts as infinite, so only a median can outlast a few of them."""
        found = AVERAGES[average]([math.inf if value is None else value for value in values])
        return found if self.ran_everywhere and math.isfinite(found) else None

    @property
    def cached(self) -> bool:
        """Whether any of its times was measured in an earlier study."""
        return any(trial.cached for trial in self.trials)

    @property
    def ami_optimum(self) -> float | None:
        """The mean AMI with the nearest optimum."""
        return mean_of(trial.ami_optimum for trial in self.trials) if self.complete else None

    @property
    def ami_misses(self) -> float | None:
        """The same of its misses alone, over the instances on which it has any."""
        return mean_of(trial.ami_misses for trial in self.trials) if self.complete else None

    @property
    def restarts(self) -> float | None:
        """The mean number of restarts in a run, under equal time."""
        return self._average("mean", [trial.restarts for trial in self.trials])

    @property
    def ami_planted(self) -> float | None:
        """The mean AMI with the planted communities, over the instances that have them."""
        return mean_of(trial.ami_planted for trial in self.trials) if self.complete else None


def standings_on(contests: Sequence[Contest]) -> list[Standing]:
    """A standing for each heuristic, on those of these instances where any heuristic ran."""
    reached = [contest for contest in contests if contest.heuristics]
    return standings_of((t for c in reached for t in c.heuristics.values()), len(reached))


def standings_of(trials: Iterable[Trial], instances: int) -> list[Standing]:
    """These trials, gathered by method."""
    by_method = defaultdict(list)
    for trial in trials:
        by_method[trial.method].append(trial)
    return [Standing(method, its_trials, instances) for method, its_trials in by_method.items()]


def all_relative(standings: Iterable[Standing]) -> bool:
    """Whether each of their gaps can be given as a share of the optimum."""
    trials = (trial for standing in standings for trial in standing.trials)
    return all(trial.gap(relative=True) is not None for trial in trials if not trial.failures)

"""Exact methods as a paper on formulations compares them: by root gap, search nodes and time."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from workbench.instances.status import Status
from workbench.study.runs import MethodNote
from workbench.study.statistics.standings import Standing
from workbench.study.statistics.trials import Contest, Trial, mean_of_all

SECONDS_SHIFT, NODES_SHIFT = 1.0, 100.0

BINDING = "rows", "tight", "nonzero_dual"
LP_TOLERANCE = 1e-7
"""A root bound within this fraction of the optimum has no gap: LP solvers are no more exact."""


def shifted_geometric_mean(values: Sequence[float], shift: float) -> float:
    """A mean that neither the largest values decide nor, thanks to the shift, the smallest.

    >>> round(shifted_geometric_mean([0, 3, 15], shift=1), 9)
    3.0
    """
    return shift * math.expm1(fmean(math.log1p(value / shift) for value in values))


def root_bound(trial: Trial) -> float | None:
    """That of its relaxation, or the bound that a user's function returned in place of a model."""
    if trial.from_function and trial.answer:
        return trial.answer.bound
    return trial.detail("root_bound")


def root_gap(trial: Trial) -> float | None:
    """How far the root bound is beyond the best known value, as a fraction of that value's size.

    A capped model that was solved is held against its own best value. The gap is negative if the
    relaxation cuts off a known partition, and there is none where that value is 0.
    """
    if (bound := root_bound(trial)) is None or (best := trial.instance.best) is None:
        return None
    capped = trial.results and not trial.instance.answers(trial.best) and trial.best.cap
    gap = _beyond(trial, bound, (trial.best if capped else best).value)
    return 0.0 if gap is not None and abs(gap) < LP_TOLERANCE else gap


def final_gap(trial: Trial) -> float | None:
    """How far the run's own bound is beyond its own value, as a fraction of that value's size."""
    if not trial.results or trial.best.bound is None:
        return None
    return 0.0 if trial.solved else _beyond(trial, trial.best.bound, trial.best.value)


def charged_seconds(trial: Trial) -> float:
    """Its time if it solved its model. If not, its time limit or else the instance's longest."""
    if trial.solved:
        return trial.best.seconds
    limit = trial.runs[0].time_limit
    if limit is None or math.isinf(limit):
        limit = max((one.seconds or 0.0) for one in trial.contest.trials if one.exact)
    return max(limit, trial.seconds or 0.0)


@dataclass(frozen=True)
class Formulation:
    """An exact method's trials, and those on the instances that every compared method tried.

    Attributes:
        yardstick: Whether it has no model, as the prover has none.
    """

    standing: Standing
    yardstick: bool
    common: list[Trial]

    @property
    def seconds(self) -> float | None:
        """The shifted geometric mean of the charged times."""
        times = [charged_seconds(trial) for trial in self.common]
        return shifted_geometric_mean(times, SECONDS_SHIFT) if times else None

    @property
    def search_nodes(self) -> float | None:
        """The shifted geometric mean, if every run tells."""
        told = [n for trial in self.common if (n := trial.detail("search_nodes")) is not None]
        complete = told and len(told) == len(self.common)
        return shifted_geometric_mean(told, NODES_SHIFT) if complete else None

    @property
    def root_gap(self) -> float | None:
        """The mean, if every run has one."""
        return mean_of_all(map(root_gap, self.common))


def binding_rows(exact: Sequence[Standing]) -> list[list[Any]]:
    """Each relaxation and family of constraints, with its `BINDING` summed over the instances."""
    totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for trial in (trial for standing in exact for trial in standing.trials):
        if isinstance(families := trial.details.get("binding"), dict):
            for family, counts in families.items():
                totals[trial.method, family].update(counts)
    return [[*place, *(counts[key] for key in BINDING)] for place, counts in totals.items()]


def formulations_among(exact: Sequence[Standing], notes: Sequence[MethodNote]) -> list[Formulation]:
    """The models, and as yardsticks the other exact methods that ran wherever any of them did."""
    users = {note.label for note in notes if note.kind == "exact" and ":" in note.address}
    models = [
        standing
        for standing in exact
        if any(map(_has_model, standing.trials)) or (standing.method in users and _tried(standing))
    ]
    if not models:
        return []
    anywhere = set().union(*map(_tried, models))
    common = anywhere.intersection(*map(_tried, models))
    return [
        Formulation(one, one not in models, [t for t in one.trials if t.contest in common])
        for one in exact
        if one in models or _tried(one) >= anywhere
    ]


def _has_model(trial: Trial) -> bool:
    """Whether it gave a model to a solver."""
    return "model_variables" in trial.details or bool(trial.verdict) or trial.only_bounds


def _tried(standing: Standing) -> set[Contest]:
    return {trial.contest for trial in standing.trials if trial.status != Status.SKIPPED}


def _beyond(trial: Trial, bound: float, value: float) -> float | None:
    merit, rounding = trial.instance.objective.merit, trial.contest.rounding
    if abs(value) <= rounding:
        return 0.0 if abs(bound) <= max(rounding, LP_TOLERANCE) else None
    return (merit(bound) - merit(value)) / abs(value)

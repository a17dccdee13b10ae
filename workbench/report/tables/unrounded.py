"""The statistics at full precision, as CSV."""

from collections.abc import Collection, Iterable, Iterator, Sequence

import pandas as pd

from workbench.report.table import csv_text
from workbench.report.tables.formulations import binding_rows, compared_trials
from workbench.report.tables.instances import racing
from workbench.study.statistics.anytime import effort_of
from workbench.study.statistics.formulations import BINDING, final_gap, root_gap
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.standings import AVERAGES, Standing

GAPS = [
    (f"{average}_{'relative_' * relative}gap", average, relative)
    for relative in (False, True)
    for average in AVERAGES
]

SUMMARY = [
    *("method", "proven", "instances", "runs", "failed", "stopped", "complete"),
    *("hit_rate", "hit_rate_low", "hit_rate_high"),
    *(name + end for name, _, _ in GAPS for end in ("", "_at_least", "_at_most")),
    *(f"{average}_seconds" for average in AVERAGES),
    *("cached", "ami_optimum", "ami_planted", "mean_rank", "missing_runs"),
    *("ami_misses", "mean_restarts"),
]

TESTS = ["method", "against", "wins", "ties", "losses", "statistic", "p", "holm_p"]

TRACES = ["instance", "method", "seed", "seconds", "value", "bound", "resolution", "constraints"]

SEEDS = [
    *("instance", "resolution", "constraints", "method", "runs", "failed", "hits", "proven"),
    *("best", "mean", "standard_deviation", "mean_seconds", "mean_restarts", "ami_misses"),
]

EFFORT = [
    *("instance", "resolution", "constraints", "method", "attempts", "hits", "seconds"),
    *("expected_seconds", "expected_seconds_low", "expected_seconds_high"),
]

SIZES = ["model_variables", "model_constraints", "model_nonzeros", "root_bound", "search_nodes"]
SIZES += ["bound_after_cuts", "rounds", "rows_added"]
MODELS = [
    *("instance", "resolution", "constraints", "method", "status", "solved", "verdict", *SIZES),
    *("root_gap", "final_gap", "seconds", "own_bound"),
]

FORMULATIONS = ["method", "instances", "solved", "failed_verdicts"]
FORMULATIONS += ["shifted_mean_seconds", "shifted_mean_search_nodes", "mean_root_gap"]

TUNING = ["base", "method", "chosen", "failed", "mean_gap", "relative", "hit_rate", "mean_seconds"]


def statistics_csvs(
    statistics: Statistics, shown: Collection[str], verbatim: bool
) -> dict[str, str]:
    """By file name: those that every study has, and the other tables that are `shown`."""
    tables: dict[str, tuple[Iterable[Sequence[object]], list[str]]] = {
        "summary": (_summary_rows(statistics), SUMMARY),
        "tests": (statistics.comparison.pairs, TESTS),
        "traces": (_trace_rows(statistics), TRACES),
        "seeds": (_seed_rows(statistics), SEEDS),
        "time-to-optimum": (_effort_rows(statistics), EFFORT),
        "tuning": (_tuning_rows(statistics), TUNING),
        "models": (_model_rows(statistics), MODELS),
        "binding": (binding_rows(statistics.exact), ["method", "family", *BINDING]),
        "formulations": (_formulation_rows(statistics), FORMULATIONS),
    }
    # As objects, so that an integer never passes through a float next to a missing value.
    return {
        f"{name}.csv": csv_text(
            pd.DataFrame(map(list, rows), columns=columns, dtype=object), verbatim
        )
        for name, (rows, columns) in tables.items()
        if name in ("summary", "tests", "traces", *shown)
    }


def _summary_rows(statistics: Statistics) -> Iterator[Sequence[object]]:
    """A row for each heuristic on the proven instances, and one on the others."""
    for group in statistics.groups:
        for standing in group.standings:
            row = _summary_row(statistics, standing, group.proven)
            yield [row.get(key) for key in SUMMARY]


def _trace_rows(statistics: Statistics) -> Iterator[Sequence[object]]:
    """A row for each improvement of each run. A run that recorded none has its answer alone."""
    for one in statistics.record.instances:
        for run in one.runs:
            for step in run.answer.trace if run.answer else ():
                yield one.name, run.method, run.seed, *step, one.resolution, one.constraints


def _seed_rows(statistics: Statistics) -> Iterator[Sequence[object]]:
    for contest in statistics.contests:
        instance = contest.instance
        for trial in contest.heuristics.values():
            counts = len(trial.runs), trial.failures, trial.hits, instance.optimum is not None
            values = (trial.best.value, trial.value) if trial.results else (None, None)
            means = trial.deviation, trial.seconds, trial.restarts, trial.ami_misses
            problem = instance.name, instance.resolution, instance.constraints
            yield *problem, trial.method, *counts, *values, *means


def _effort_rows(statistics: Statistics) -> Iterator[Sequence[object]]:
    for contest in statistics.contests:
        instance = contest.instance
        for trial in racing(contest):
            effort = effort_of(trial)
            figures = (*effort, effort.expected, *effort.interval) if effort else [None] * 6
            yield instance.name, instance.resolution, instance.constraints, trial.method, *figures


def _tuning_rows(statistics: Statistics) -> Iterator[Sequence[object]]:
    tuning = statistics.tuning
    for base, variants in tuning.variants.items():
        for place, (note, standing) in enumerate(variants):
            gap = tuning.mean_gap(standing), tuning.relative
            means = standing.hit_rate, standing.seconds("mean")
            yield base, note.label, place == 0, standing.failures, *gap, *means


def _model_rows(statistics: Statistics) -> Iterator[Sequence[object]]:
    for _, trial in compared_trials(statistics):
        instance = trial.instance
        run = instance.name, instance.resolution, instance.constraints, trial.method
        ending = trial.status, trial.solved, trial.verdict
        gaps = root_gap(trial), final_gap(trial)
        own = trial.answer.bound if trial.answer else None
        yield *run, *ending, *map(trial.detail, SIZES), *gaps, trial.seconds, own


def _formulation_rows(statistics: Statistics) -> Iterator[Sequence[object]]:
    for one in statistics.formulations:
        trials = one.common
        counts = len(trials), sum(t.solved for t in trials), sum(t.refuted for t in trials)
        yield one.standing.method, *counts, one.seconds, one.search_nodes, one.root_gap


def _summary_row(statistics: Statistics, standing: Standing, proven: bool) -> dict[str, object]:
    row: dict[str, object] = {
        "method": standing.method,
        "proven": proven,
        "instances": len(standing.trials),
        "runs": standing.runs,
        "failed": standing.failures,
        "stopped": standing.stopped,
        "complete": standing.complete,
        **{f"{average}_seconds": standing.seconds(average) for average in AVERAGES},
        "cached": standing.cached,
        "ami_optimum": standing.ami_optimum,
        "ami_misses": standing.ami_misses,
        "mean_restarts": standing.restarts,
        "ami_planted": standing.ami_planted,
        "mean_rank": statistics.comparison.ranks.get(standing.method),
        "missing_runs": statistics.record.missing,
    }
    row["hit_rate"] = standing.hit_rate
    row["hit_rate_low"], row["hit_rate_high"] = standing.hit_interval or (None, None)
    for name, average, relative in GAPS:
        if span := standing.gap(average, relative):
            row[name] = span.least if proven else None
            row[f"{name}_at_least"], row[f"{name}_at_most"] = span
    return row

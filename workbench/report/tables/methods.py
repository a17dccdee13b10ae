"""The tables with a row for each method."""

from collections.abc import Callable
from operator import neg, pos

from workbench.instances import formatting as text
from workbench.report.summary import group_text, unlisted
from workbench.report.tables.model import (
    CACHED,
    PARTIAL,
    STOPPED,
    Cell,
    Table,
    count,
    gap_cell,
    number,
    restarts_cell,
    with_best_of_columns,
)
from workbench.study.statistics.formulations import charged_seconds
from workbench.study.statistics.overall import InstanceGroup, Statistics
from workbench.study.statistics.standings import AVERAGES, Standing
from workbench.study.statistics.trials import Span


def standings_table(statistics: Statistics, group: InstanceGroup) -> Table:
    """How often and how nearly each heuristic reaches the optimum, or else the best known."""
    rows = [_row(statistics, standing, group.proven) for standing in group.standings]
    headings = list(rows[0])
    rankings = [ranking for _, ranking in rows[0].values()]
    instances = group_text(group)
    return Table(
        "summary" if group.proven else "unproven",
        f"Heuristics on {instances}",
        _caption(statistics, group),
        "l" + "r" * (len(headings) - 1),
        headings,
        with_best_of_columns([[cell for cell, _ in row.values()] for row in rows], rankings),
    ).without_empty_columns()


def _row(
    statistics: Statistics, standing: Standing, proven: bool
) -> dict[str, tuple[Cell, Callable[[float], float] | None]]:
    """Under each heading the cell, and how to tell the best of its column."""
    hits, interval = number(standing.hit_rate, text.rate_text), standing.hit_interval
    aim, relative, ami = statistics.objective, statistics.relative, text.ami_text
    gaps = {name: gap_cell(aim, standing.gap(name, relative), relative) for name in AVERAGES}
    seconds = number(standing.seconds("mean"), text.time_text, CACHED * standing.cached)
    failed = Cell(f"{standing.failures:,}/{standing.runs:,}", standing.failures, tone="failed")
    return {
        "method": (Cell(standing.method, marks=_marks(standing)), None),
        "optimal" if proven else "best known": (hits, pos),
        "95% CI": (Cell(text.interval_text(*interval), interval[0]) if interval else Cell(), None),
        **{f"{name} gap": (gap, neg) for name, gap in gaps.items()},
        "seconds": (seconds, neg),
        "failed": (failed if standing.failures else Cell(key=0), None),
        "restarts": (restarts_cell(standing.restarts), None),
        "AMI optimum": (number(standing.ami_optimum, ami), pos),
        "AMI misses": (number(standing.ami_misses, ami), None),
        f"AMI {standing.trials[0].instance.truth}": (number(standing.ami_planted, ami), pos),
    }


def _marks(standing: Standing) -> str:
    return PARTIAL * (not standing.complete) + STOPPED * bool(standing.stopped)


def _caption(statistics: Statistics, group: InstanceGroup) -> str:
    target = "the optimum" if group.proven else "the best known value"
    unit = (
        "relative to the optimum"
        if statistics.relative
        else f"differences in {statistics.objective.value_name}"
    )
    sentences = [
        "The seeds of each instance are averaged first. The second column is the share of runs "
        f"that reach {target}, and a failed run counts as a miss. Its confidence interval (CI) is "
        "Wilson's, with each graph as one trial.",
        f"Gaps are {unit}."
        if group.proven
        else f"Gaps are {unit}. Each is a range, from the distance to the best known value up to "
        "the distance to the bound.",
        "Seconds and AMI (adjusted mutual information) are means.",
    ]
    if any(standing.failures for standing in group.standings):
        sentences.append("In the median, an instance with a failed run counts as the worst.")
    if group.proven:
        sentences.append(
            "AMI optimum compares each partition with the nearest optimal one, and AMI misses only "
            "those that are not optimal."
        )
    return " ".join(filter(None, [*sentences, unlisted(group.contests)]))


def exact_table(statistics: Statistics) -> Table:
    """What each exact method proved or solved, and in what time."""
    rows = []
    unproving = any(t.solved and not t.proves for each in statistics.exact for t in each.trials)
    for standing in statistics.solving:
        solved = [trial for trial in standing.trials if trial.solved]
        proofs = sum(trial.proves for trial in solved)
        skipped = sum(trial.status == "skipped" for trial in standing.trials)
        counts = (
            proofs,
            *[len(solved) - proofs] * unproving,
            sum(any(run.verified for run in trial.runs) for trial in solved),
            sum(trial.cached for trial in solved),
            len(standing.trials) - len(solved) - skipped,
            skipped,
        )
        rows.append([Cell(standing.method), *map(count, counts), *_exact_times(standing)])
    headings = ["method", "proven", *["model solved"] * unproving, "verified", "cached"]
    headings += ["not solved" if unproving else "not proven", "skipped"]
    headings += [f"{name} seconds" for name in AVERAGES]
    caption = (
        "The counts are numbers of instances. The times cover all the instances, and one that "
        "was not solved counts with its time limit. A method that skipped any has no times."
    )
    if unproving:
        caption += (
            " Model solved counts the instances on which a user's formulation, or one with a cap "
            "on the number of communities, was solved. That does not prove the optimum."
        )
    return Table("exact", "Exact methods", caption, "l" + "r" * (len(headings) - 1), headings, rows)


def _exact_times(standing: Standing) -> list[Cell]:
    if not standing.ran_everywhere or any(trial.status == "skipped" for trial in standing.trials):
        return [Cell()] * len(AVERAGES)
    times = [charged_seconds(trial) for trial in standing.trials]
    marks = CACHED * standing.cached + STOPPED * bool(standing.stopped)
    return [number(average(times), text.time_text, marks) for average in AVERAGES.values()]


def tuning_table(statistics: Statistics) -> Table:
    """The options that were tried on the tuning instances, with each method's choice first."""
    tuning, rows = statistics.tuning, []

    def gap_text(gap: float) -> str:
        return gap_cell(statistics.objective, Span(gap, gap), tuning.relative).text

    for variants in tuning.variants.values():
        for place, (note, standing) in enumerate(variants):
            rows.append(
                [
                    Cell(note.label, bold=not place, marks=_marks(standing)),
                    Cell("" if place else "chosen"),
                    number(tuning.mean_gap(standing), gap_text),
                    number(standing.hit_rate, text.rate_text),
                    number(standing.seconds("mean"), text.time_text),
                ]
            )
    weighed = f"Each doubling of the time counts as {gap_text(tuning.time_weight)} more gap. "
    return Table(
        "tuning",
        f"Options on {text.counted(len(tuning.contests), 'tuning instance', 'tuning instances')}",
        "The chosen options have the fewest runs without a partition. Ties go to the smallest "
        "mean gap, and then to the shortest time, on the instances where none of the tied failed. "
        f"{weighed * bool(tuning.time_weight)}"
        "Gaps are measured from the best known value, and a hit is a run that reaches it. The "
        "other tables leave out these instances, and the options that were not chosen.",
        "lrrrr",
        ["method", "choice", "mean gap", "hits", "seconds"],
        rows,
    )

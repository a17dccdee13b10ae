"""The table of the expected time to the optimum."""

from collections.abc import Iterator
from operator import neg

from workbench.instances.formatting import time_text
from workbench.report.tables.instances import instance_cell
from workbench.report.tables.model import (
    PARTIAL,
    STOPPED,
    Cell,
    Table,
    count,
    number,
    with_best_of_columns,
)
from workbench.study.statistics.effort import effort_of
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Contest, Trial


def racing(contest: Contest) -> Iterator[Trial]:
    """The heuristics that were run on it, if its optimum is proven."""
    for trial in contest.heuristics.values() if contest.proven else ():
        if trial.timed or (trial.failures and trial.status != "skipped"):
            yield trial


def effort_table(statistics: Statistics) -> Table:
    """A row for each heuristic on each proven instance."""
    rows = []
    for position, contest in enumerate(statistics.contests):
        trials = list(racing(contest))
        block = with_best_of_columns(list(map(_cells, trials)), (None, None, neg, None))
        for trial, cells in zip(trials, block, strict=True):
            rows.append([instance_cell(position, contest.instance), Cell(trial.method), *cells])
    caption = (
        "The seconds that a heuristic is expected to need if it is started again until it reaches "
        "the optimum: the time of all its attempts, divided by the number of hits. Each restart is "
        "an attempt, and so is a run that was not restarted, which counts until it first reaches "
        "the optimum. The confidence interval (CI) takes the hits as a Poisson count. Without a "
        "hit, it has only a lower limit."
    )
    headings = ["instance", "method", "attempts", "hits", "expected seconds", "95% CI"]
    title = "Expected time to the optimum"
    return Table("time-to-optimum", title, caption, "llrrrr", headings, rows)


def _cells(trial: Trial) -> list[Cell]:
    if (effort := effort_of(trial)) is None:
        return [Cell(), Cell(), Cell("failed", marks=PARTIAL, tone="failed"), Cell()]
    low, high = effort.interval
    interval = f"≥ {time_text(low)}" if high is None else f"{time_text(low)}–{time_text(high)}"
    expected = number(effort.expected, time_text, STOPPED * bool(trial.stopped))
    return [count(effort.attempts), count(effort.hits), expected, Cell(interval, low)]

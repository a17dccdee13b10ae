"""The table that most papers on heuristics have: best, mean, deviation, hits and time."""

from operator import neg

from workbench.instances.formatting import time_text
from workbench.report.summary import gap_in
from workbench.report.tables.instances import instance_cell
from workbench.report.tables.model import (
    PARTIAL,
    STOPPED,
    Cell,
    Table,
    number,
    with_best_of_columns,
)
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Trial


def has_seeds(statistics: Statistics) -> bool:
    """Whether any heuristic ran more than once on an instance."""
    return any(len(t.runs) > 1 for standing in statistics.heuristics for t in standing.trials)


def seeds_table(statistics: Statistics) -> Table:
    """A row for each instance and heuristic."""
    objective, rows = statistics.objective, []
    rankings = objective.merit, objective.merit, None, None, neg
    for position, contest in enumerate(statistics.contests):
        trials = [trial for trial in contest.heuristics.values() if trial.status != "skipped"]
        block = with_best_of_columns(list(map(_cells, trials)), rankings)
        for trial, cells in zip(trials, block, strict=True):
            rows.append([instance_cell(position, contest.instance), Cell(trial.method), *cells])
    symbol = objective.symbol
    caption = (
        f"The best and the mean {symbol} over the seeds, the sample standard deviation (SD), the "
        "number of runs that reach the optimum (hits), and the mean time. Bold marks the best "
        "value for each instance."
    )
    if any(contest.instance.optimum is None for contest in statistics.contests):
        caption += (
            " Where the optimum is not proven, a hit is a run that reaches the best known value."
        )
    headings = ["instance", "method", "best", "mean", "SD", "hits", "seconds"]
    return Table("seeds", "Results over the seeds", caption, "llrrrrr", headings, rows)


def _cells(trial: Trial) -> list[Cell]:
    hits = Cell(f"{trial.hits}/{len(trial.runs)}", trial.hits / len(trial.runs))
    if not trial.results:
        return [Cell(trial.status, tone="failed"), Cell(), Cell(), hits, Cell()]
    objective, marks = trial.instance.objective, STOPPED * bool(trial.stopped)
    written = objective.text
    return [
        number(trial.best.value, written),
        Cell(marks=PARTIAL) if trial.failures else number(trial.value, written, marks),
        number(trial.deviation, lambda spread: gap_in(objective, spread, spread)),
        hits,
        number(trial.seconds, time_text, marks),
    ]

"""The tables that go through the instances, and the table of one instance in full."""

from collections.abc import Callable, Iterator, Sequence
from operator import neg

from workbench.instances.formatting import percent_text, seconds_text, time_text
from workbench.report.summary import gap_in, optima_text
from workbench.report.tables.model import (
    PARTIAL,
    STOPPED,
    Cell,
    Table,
    count,
    gap_cell,
    number,
    restarts_cell,
    with_best,
    with_best_of_columns,
)
from workbench.study.runs import Instance
from workbench.study.statistics.anytime import effort_of
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Contest, Trial

BOLD_IN_ROW = "Bold marks the best value in a row, and values that round to it."


def anchor(position: int) -> str:
    """The id on the page of the instance at this place in the report."""
    return f"instance-{position + 1}"


def instance_cell(position: int, instance: Instance) -> Cell:
    """Its name, which on the page leads to its drill-down."""
    return Cell(instance.label, link=f"#{anchor(position)}")


def gaps_table(statistics: Statistics) -> Table:
    """Each heuristic's mean gap on each instance."""
    unit = "relative to the optimum" if statistics.relative else "to the optimum"
    caption = f"Each heuristic's gap {unit}, averaged over the seeds. {BOLD_IN_ROW}"
    if not all(contest.proven for contest in statistics.contests):
        caption += (
            " Where the optimum is not proven, the gap is a range: it is at least the distance to "
            "the best known value, and at most the distance to the bound."
        )

    def cell(trial: Trial) -> Cell:
        return gap_cell(statistics.objective, trial.gap(statistics.relative), statistics.relative)

    return _table(statistics, "gaps", "Gaps by instance", caption, cell, neg)


def values_table(statistics: Statistics) -> Table:
    """Each heuristic's mean value on each instance."""
    objective = statistics.objective
    caption = ""
    if statistics.methods:
        caption = f"The {objective.value_name} that each heuristic reaches, averaged over the "
        caption += f"seeds. {BOLD_IN_ROW}"

    def cell(trial: Trial) -> Cell:
        return number(trial.value, objective.text)

    return _table(statistics, "values", "Values by instance", caption, cell, objective.merit)


def trials_table(contest: Contest, trials: Sequence[Trial]) -> Table:
    """A row for each of these methods on one instance. Over several seeds, it shows means."""
    objective = contest.instance.objective
    groups = objective.nouns[1]
    headings = ["method", "status", objective.symbol, "gap", "relative", groups, "seconds"]
    rows = [
        [Cell(trial.method, tone="exact" * trial.exact), _status(trial), *_means(trial)]
        for trial in trials
    ]
    table = Table("", "", "", "llrrrrrr", [*headings, "restarts"], rows)
    return table.without_empty_columns("restarts")


def _status(trial: Trial) -> Cell:
    if trial.refuted:
        return Cell(trial.verdict, tone="failed")
    return Cell(trial.status, tone=f"status {trial.status}")


def _means(trial: Trial) -> list[Cell]:
    if trial.value is None:
        return [*[Cell()] * 4, number(trial.seconds, seconds_text), Cell()]
    instance, value = trial.instance, trial.value
    gap, relative = instance.gap_range(value), instance.relative_gap_range(value)
    counts = sorted({result.partition.count for result in trial.results})
    return [
        Cell(instance.objective.text(value), value),
        Cell(gap_in(instance.objective, *gap), gap[0]),
        Cell(percent_text(*relative) if relative else "n/a", gap[0]),
        Cell(f"{counts[0]}–{counts[-1]}" if len(counts) > 1 else str(counts[0]), counts[0]),
        number(trial.seconds, lambda time: seconds_text(time) + " (cached)" * trial.cached),
        restarts_cell(trial.restarts),
    ]


def proof_cell(instance: Instance) -> Cell:
    """In a word, how well the best value is established."""
    if instance.conflicts:
        return Cell("conflict", tone="failed")
    if instance.optimum is None:
        return Cell("unproven", tone="open")
    return Cell("verified" if instance.verified else "proven", tone="optimal")


def _table(
    statistics: Statistics,
    name: str,
    title: str,
    caption: str,
    cell: Callable[[Trial], Cell],
    ranking: Callable[[float], float],
) -> Table:
    rows = []
    for position, contest in sorted(enumerate(statistics.contests), key=lambda e: not e[1].proven):
        instance, best = contest.instance, contest.instance.best
        entries = [_entry(contest.heuristics.get(method), cell) for method in statistics.methods]
        listed = len(instance.listing.optima) if instance.listing else None
        row = [
            instance_cell(position, instance),
            count(instance.graph.nodes),
            count(instance.graph.edges),
            Cell(instance.objective.text(best.value), best.value) if best else Cell(),
            proof_cell(instance),
            Cell(optima_text(instance), listed),
            *with_best(entries, ranking),
        ]
        rows.append(row)
    headings = ["instance", "vertices", "edges", f"best {statistics.objective.symbol}", "proof"]
    headings += ["optima", *statistics.methods]
    if any(contest.instance.listing for contest in statistics.contests):
        caption += " Optima is the number of optimal partitions, after ≥ if not all were listed."
    table = Table(name, title, caption.strip(), "l" + "r" * (len(headings) - 1), headings, rows)
    return table.without_empty_columns("optima")


def _entry(trial: Trial | None, cell: Callable[[Trial], Cell]) -> Cell:
    if trial is None:
        return Cell("not run", tone="skipped")
    if not trial.results:
        return Cell(trial.status, tone="skipped" if trial.status == "skipped" else "failed")
    if trial.failures:
        return Cell(f"{trial.failures}/{len(trial.runs)} failed", marks=PARTIAL, tone="failed")
    always = trial.instance.optimum is not None and trial.hits == len(trial.runs)
    return cell(trial)._replace(marks=STOPPED * bool(trial.stopped), tone="hit" * always)


def has_seeds(statistics: Statistics) -> bool:
    """Whether any heuristic ran more than once on an instance."""
    return any(len(t.runs) > 1 for standing in statistics.heuristics for t in standing.trials)


def seeds_table(statistics: Statistics) -> Table:
    """What most papers on heuristics give: best, mean, deviation, hits and time."""
    objective, rows = statistics.objective, []
    rankings = objective.merit, objective.merit, None, None, neg, None
    for position, contest in enumerate(statistics.contests):
        trials = [trial for trial in contest.heuristics.values() if trial.status != "skipped"]
        block = with_best_of_columns(list(map(_seed_cells, trials)), rankings)
        for trial, cells in zip(trials, block, strict=True):
            rows.append([instance_cell(position, contest.instance), Cell(trial.method), *cells])
    symbol = objective.symbol
    caption = (
        f"The best and the mean {symbol} over the seeds, the sample standard deviation (SD), the "
        "number of runs that reach the optimum (hits), and the mean time. Bold marks the best "
        "value for each instance."
    )
    if not all(contest.proven for contest in statistics.contests):
        caption += (
            " Where the optimum is not proven, a hit is a run that reaches the best known value."
        )
    headings = ["instance", "method", "best", "mean", "SD", "hits", "seconds", "restarts"]
    table = Table("seeds", "Results over the seeds", caption, "llrrrrrr", headings, rows)
    return table.without_empty_columns("restarts")


def _seed_cells(trial: Trial) -> list[Cell]:
    hits = Cell(f"{trial.hits}/{len(trial.runs)}", trial.hits / len(trial.runs))
    if not trial.results:
        return [Cell(trial.status, tone="failed"), Cell(), Cell(), hits, Cell(), Cell()]
    objective, marks = trial.instance.objective, STOPPED * bool(trial.stopped)
    written = objective.text
    return [
        number(trial.best.value, written),
        Cell(marks=PARTIAL) if trial.failures else number(trial.value, written, marks),
        number(trial.deviation, lambda spread: gap_in(objective, spread, spread)),
        hits,
        number(trial.seconds, time_text, marks),
        restarts_cell(trial.restarts),
    ]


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
        block = with_best_of_columns(list(map(_effort_cells, trials)), (None, None, neg, None))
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


def _effort_cells(trial: Trial) -> list[Cell]:
    if (effort := effort_of(trial)) is None:
        return [Cell(), Cell(), Cell("failed", marks=PARTIAL, tone="failed"), Cell()]
    low, high = effort.interval
    interval = f"≥ {time_text(low)}" if high is None else f"{time_text(low)}–{time_text(high)}"
    expected = number(effort.expected, time_text, STOPPED * bool(trial.stopped))
    return [count(effort.attempts), count(effort.hits), expected, Cell(interval, low)]

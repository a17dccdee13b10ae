"""A study for a terminal. Every string goes in as `Text`, so none is read as markup."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import rich.table
from rich import box
from rich.console import Console, ConsoleOptions, Group, JustifyMethod, RenderableType, RenderResult
from rich.text import Text

from workbench.instances.formatting import counted, printable
from workbench.report import summary
from workbench.report.tables.formulations import (
    binding_table,
    formulations_table,
    models_table,
    roots_table,
)
from workbench.report.tables.instances import effort_table, trials_table, values_table
from workbench.report.tables.methods import exact_table, standings_table, tuning_table
from workbench.report.tables.model import Cell, Table
from workbench.report.tables.significance import friedman_sentence
from workbench.study.runs import Record
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Contest

MOST_INSTANCES, MOST_LINES, MOST_ROWS = 20, 8, 24
"""Beyond so many instances, no table lists them unasked, and each list has at most so many lines.
The last limits the table of expected times."""

UNFINISHED = "mixed", "time_limit", "interrupted", "gap_limit", "optimal_for_cap"
STYLES = {"status optimal": "green", "failed": "bold red", "status failed": "bold red"}
STYLES |= {f"status {status}": "yellow" for status in UNFINISHED}
"""Of a cell, by its tone."""

SHORT = {"median gap": "median", "worst gap": "worst", "AMI optimum": "AMI"}
SHORT |= {"AMI misses": "of misses"}
SHORT |= {"variables": "vars", "constraints": "rows", "final gap": "gap", "rows added": "added"}


def gap_table(record: Record, per_instance: bool = False) -> RenderableType:
    """The summary, then each instance if that is asked for or there is one, then any warning."""
    statistics = Statistics(record)
    each = per_instance or len(statistics.contests) == 1
    few = each or len(statistics.contests) <= MOST_INSTANCES
    blocks = _overview(statistics, few) if len(record.instances) > 1 else []
    if statistics.has_relaxations:
        blocks += [_titled(roots_table(statistics)), _titled(binding_table(statistics))]
    blocks += [list(_section(contest)) for contest in statistics.contests if each]
    if few and _about_formulations(statistics):
        blocks.append(
            _titled(models_table(statistics), without={"root bound", "after cuts", "outcome"})
        )
    if summary.restarting(record):
        blocks.append(_race(statistics, each))
    if not each:
        blocks.append([Text("--per-instance shows each instance.", "dim")] * bool(record.instances))
        blocks.append([Text(line, "red") for line in _failures(statistics)])
    unshown = (instance for instance in record.instances if instance.tuning or not each)
    conflicts = [_alarm("CONFLICT", line) for one in unshown for line in one.conflicts]
    wrong = [_alarm("WRONG FORMULATION", line) for line in record.failed_verdicts]
    blocks += [[*lines] if few else _listed(lines) for lines in (conflicts, wrong)]
    blocks.append([Text(printable(line), "yellow") for line in summary.mixed_origins(record)])
    if record.missing:
        blocks.append([Text(summary.incomplete(record), "bold black on yellow")])
    return Group(*[part for block in blocks if block for part in (Text(), *block)][1:])


def _about_formulations(statistics: Statistics) -> bool:
    """Whether the user brought a model or chose a variant, or there are only exact methods."""
    compared = {one.standing.method for one in statistics.formulations if not one.yardstick}
    notes = (note for note in statistics.record.methods if note.label in compared)
    chosen = any(note.label != note.address or ":" in note.address for note in notes)
    return chosen or not statistics.methods or statistics.has_relaxations


def _section(contest: Contest) -> Iterator[RenderableType]:
    instance = contest.instance
    yield Text.assemble((printable(instance.label), "bold"), f": {summary.size_text(instance)}")
    yield Text(summary.verdict(instance), "yellow" if instance.optimum is None else "green")
    if (optima := summary.optima_text(instance)) not in ("", "1"):
        yield Text(f"Optimal partitions: {optima}")
    if agreement := summary.agreement(contest):
        yield Text(printable(agreement), "green")
    yield from (_alarm("CONFLICT", line) for line in instance.conflicts)
    if trials := [trial for trial in contest.trials if trial.status != "skipped"]:
        yield Text()
        yield _Fitted(trials_table(contest, trials), needed=7)
    alike = defaultdict(list)
    for trial in contest.trials:
        if note := summary.note(trial):
            alike["" if trial.results or trial.only_bounds else f" {trial.status}", note].append(
                trial.method
            )
    for (ending, note), methods in alike.items():
        line = f"{printable(', '.join(methods))}{ending}: {printable(note, 400)}"
        yield Text(line, "red" if ending == " failed" else "dim")


def _alarm(kind: str, line: str) -> Text:
    return Text(f"{kind} {printable(line)}", "bold white on red")


def _titled(table: Table, without: Collection[str] = (), needed: int = 4) -> list[RenderableType]:
    """A table of the documents, with short headings."""
    if not table.rows:
        return []
    table = table.keeping([k for k, name in enumerate(table.headings) if name not in without])
    short = table._replace(headings=[SHORT.get(name, name) for name in table.headings])
    notes = (Text(note, "dim") for note in table.notes)
    return [
        Text(printable(table.title), "bold"),
        Text(),
        _Fitted(short, min(needed, len(short.headings))),
        *notes,
    ]


def _overview(statistics: Statistics, few: bool) -> list[list[RenderableType]]:
    tables = [standings_table(statistics, group) for group in statistics.groups]
    if statistics.tuned:
        tables.append(tuning_table(statistics))
    if _about_formulations(statistics) and statistics.compares_solves:
        tables.append(formulations_table(statistics))
    if not few:
        tables.append(exact_table(statistics))
    elif not (statistics.methods or statistics.has_relaxations):
        tables.append(values_table(statistics))
    blocks: list[list[RenderableType]] = [[Text(summary.scope(statistics.record))]]
    blocks += map(_titled, tables)
    if unlisted := summary.unlisted(statistics.contests):
        blocks.append([Text(printable(unlisted, 400), "dim")])
    return [*blocks, _tests(statistics)]


def _race(statistics: Statistics, whole: bool) -> list[RenderableType]:
    """What equal time means, and the expected times to the optimum."""
    table = effort_table(statistics)
    shown = table if whole else table._replace(rows=table.rows[:MOST_ROWS])
    more = len(table.rows) - len(shown.rows)
    lines = [f"… and {more:,} more"] * bool(more) + [summary.restarting(statistics.record)]
    alone = {"instance"} if len(statistics.contests) == 1 else set()
    return [*_titled(shown, alone, needed=6), *(Text(line, "dim") for line in lines)]


def _tests(statistics: Statistics) -> list[RenderableType]:
    comparison = statistics.comparison
    if not any(pair.p is not None for pair in comparison.pairs):
        return []
    ranks = ", ".join(f"{printable(name)} {rank:.2f}" for name, rank in comparison.ranks.items())
    lines = [f"Mean ranks: {ranks}."] if ranks else []
    if comparison.friedman:
        lines.append(friedman_sentence(comparison))
    order = [*comparison.ranks, *statistics.methods]
    significant = [pair for pair in comparison.pairs if pair.significant]
    beaten = {name: [pair.second for pair in significant if pair.first == name] for name in order}
    wins = [f"  {method} beats {', '.join(others)}" for method, others in beaten.items() if others]
    tested = (
        f" of {printable(comparison.baseline)} against each other method,"
        if comparison.baseline
        else ""
    )
    outcome = "" if wins else " no difference is significant."
    lines.append(f"Wilcoxon's test{tested} with Holm's correction, at 5%:{outcome}")
    return [*map(Text, lines), *_listed([Text(printable(line, 300)) for line in wins])]


def _failures(statistics: Statistics) -> Iterator[str]:
    """A line for each method that failed, with its commonest reason and a place to look."""
    for standing in (*statistics.exact, *statistics.heuristics):
        lost = [
            (run.reason, trial.instance.label)
            for trial in standing.trials
            for run in trial.runs
            if not (run.result or run.only_bounds or (run.exact and run.status == "skipped"))
        ]
        if lost:
            ((reason, _),) = Counter(reason for reason, _ in lost).most_common(1)
            place = next(label for why, label in lost if why == reason)
            runs = counted(len(lost), "run", "runs")
            yield printable(
                f"{standing.method}: no partition in {runs}, for example on {place}: {reason}", 400
            )


def _listed(lines: list[Text]) -> list[RenderableType]:
    more = [Text(f"… and {len(lines) - MOST_LINES:,} more")] * (len(lines) > MOST_LINES)
    return [*lines[:MOST_LINES], *more]


@dataclass
class _Fitted:
    """A table that closes up, and then drops columns beyond those `needed`, before it folds."""

    table: Table
    needed: int

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        for count in range(len(self.table.headings), self.needed - 1, -1):
            for names, padding in ((60, 1), (60, 0), (32, 1), (32, 0)):
                grid = _grid(self.table.keeping(range(count)), padding, names)
                width = console.measure(grid, options=options.update_width(10_000)).maximum
                if width <= options.max_width:
                    return [grid]
        least = self.table.keeping(range(min(self.needed, len(self.table.headings))))
        headings = [heading.replace("communities", "comm.") for heading in least.headings]
        return [_grid(least._replace(headings=headings), 0)]


def _grid(table: Table, padding: int, names: int = 32) -> rich.table.Table:
    grid = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, padding, 0, 0)
    )
    grid.add_column(table.headings[0], overflow="fold", max_width=names)
    for heading, kind in zip(table.headings[1:], table.layout[1:], strict=True):
        side: JustifyMethod = "right" if kind == "r" else "left"
        grid.add_column(Text(printable(heading)), justify=side, no_wrap=True)
    for row in table.rows:
        grid.add_row(*map(_text, row))
    return grid


def _text(cell: Cell) -> Text:
    return Text(
        printable(cell.text) + cell.marks, STYLES.get(cell.tone, "bold" if cell.bold else "")
    )

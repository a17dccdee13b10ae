"""Putting the page together, with all that it shows of each instance."""

import base64
import hashlib
from collections import defaultdict
from collections.abc import Sequence
from importlib.resources import files
from typing import NamedTuple

from workbench.instances.formatting import ami_text, printable
from workbench.report import provenance, summary
from workbench.report.charts.selection import Chart
from workbench.report.citations import bibliography
from workbench.report.drawings import Drawings, instance_stems
from workbench.report.html import data_address, templates
from workbench.report.page.illustration import Illustration, illustrate, worth_illustrating
from workbench.report.tables.instances import anchor, proof_cell, trials_table
from workbench.report.tables.model import Cell, Table, number
from workbench.study.runs import Run
from workbench.study.statistics.overall import Statistics
from workbench.study.statistics.trials import Contest, Trial

MOST_OPEN = 10
"""With more instances, each drill-down starts closed, so that the browser need not lay it out."""
MOST_FAILURES, MOST_OUTPUT = 3, 3000
"""The different failures of a method that are shown, and the last characters of each one's output.
The folder's `logs` hold them all."""


class Failure(NamedTuple):
    """Runs of a method that failed alike, and what the first of them printed."""

    runs: list[Run]
    output: str


class DrillDown(NamedTuple):
    """One instance. `more_failures` counts the failed runs that `failures` leaves out."""

    anchor: str
    contest: Contest
    proof: Cell
    table: Table
    failures: list[Failure]
    more_failures: int
    illustration: Illustration | None


def report_html(
    statistics: Statistics,
    tables: Sequence[Table],
    charts: Sequence[Chart],
    drawings: Drawings | None = None,
) -> str:
    """The whole page."""
    record, folder = statistics.record, files(__package__)
    css, script = ((folder / name).read_text("utf-8") for name in ("page.css", "page.js"))
    return (
        templates(__package__)
        .get_template("page.html")
        .render(
            css=css,
            script=script,
            # The browser runs the script of this hash and no other.
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            record=record,
            summary=summary,
            tables={table.name: table for table in tables},
            charts=[(chart, data_address("png", chart.png)) for chart in charts],
            sections=_drill_downs(statistics, drawings),
            start_open=len(statistics.contests) <= MOST_OPEN,
            facts=provenance.facts(record),
            method_tables=[table for table in provenance.tables(record) if table.name == "methods"],
            bibliography=bibliography(record),
        )
    )


def _drill_downs(statistics: Statistics, drawings: Drawings | None) -> list[DrillDown]:
    """One for each instance that is reported. Without `drawings`, none is illustrated."""
    illustrated, sections = set(worth_illustrating(statistics)), []
    stems = instance_stems(contest.instance for contest in statistics.contests)
    for position, (contest, stem) in enumerate(zip(statistics.contests, stems, strict=True)):
        kinds = [_failures(trial) for trial in contest.trials]
        sections.append(
            DrillDown(
                anchor(position),
                contest,
                proof_cell(contest.instance),
                _table(contest),
                [failure for each in kinds for failure in each[:MOST_FAILURES]],
                sum(len(failure.runs) for each in kinds for failure in each[MOST_FAILURES:]),
                illustrate(contest, stem, drawings)
                if drawings and contest in illustrated
                else None,
            )
        )
    return sections


def _table(contest: Contest) -> Table:
    """The terminal's table, with the AMI and the notes."""
    table, truth = trials_table(contest, contest.trials), f"AMI {contest.instance.truth}"
    for row, trial in zip(table.rows, contest.trials, strict=True):
        amis = trial.ami_optimum, trial.ami_misses if trial.hits else None, trial.ami_planted
        row += [number(ami, ami_text) for ami in amis]
        row.append(Cell(printable(summary.note(trial), 1000)))
    return table._replace(
        caption=f"For this instance, {summary.LISTED_ONLY}." * contest.optima_unlisted,
        layout=table.layout + "rrrp",
        headings=[*table.headings, "AMI optimum", "AMI misses", truth, "notes"],
    ).without_empty_columns()


def _failures(trial: Trial) -> list[Failure]:
    by_reason = defaultdict(list)
    for run in trial.runs:
        if run.result is None and not run.only_bounds and (run.output or run.status != "skipped"):
            by_reason[run.reason].append(run)
    return [Failure(runs, _ending(runs[0].output)) for runs in by_reason.values()]


def _ending(output: str) -> str:
    kept = "…" * (len(output) > MOST_OUTPUT) + output[-MOST_OUTPUT:]
    return "\n".join(printable(line.expandtabs()) for line in kept.splitlines())

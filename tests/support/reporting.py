"""The parts of a record's report, as text."""

import csv
import io

from rich.console import Console

from workbench.report.charts import selection
from workbench.report.markdown import markdown_table
from workbench.report.tables.selection import study_tables
from workbench.report.tables.unrounded import statistics_csvs
from workbench.report.terminal import gap_table
from workbench.study.statistics.overall import Statistics


def on_terminal(study, per_instance=False):
    console = Console(file=io.StringIO(), width=80)
    console.print(gap_table(study, per_instance))
    return console.file.getvalue()


def markdown_tables(study):
    return {table.name: markdown_table(table) for table in study_tables(Statistics(study))}


def csv_rows(study, name):
    text = statistics_csvs(Statistics(study), [name], verbatim=False)[f"{name}.csv"]
    return list(csv.DictReader(io.StringIO(text)))


def chart_names(study):
    return " ".join(name for name, _, _ in selection._figures(Statistics(study)))

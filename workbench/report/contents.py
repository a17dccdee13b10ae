"""The files of an output folder, as bytes. The same record always gives the same ones."""

from collections.abc import Sequence
from functools import cache, partial

from workbench.instances.formats.partitions import partition_csv
from workbench.methods.names import file_names
from workbench.report import provenance
from workbench.report.charts.selection import study_charts
from workbench.report.citations import bibliography
from workbench.report.drawings import Drawings, instance_stems
from workbench.report.latex.document import report_latex
from workbench.report.latex.tabular import latex_table
from workbench.report.markdown import report_markdown
from workbench.report.page.document import report_html
from workbench.report.summary import incomplete
from workbench.report.table import csv_text, runs_frame
from workbench.report.tables.model import Table
from workbench.report.tables.selection import study_tables
from workbench.report.tables.unrounded import statistics_csvs
from workbench.study.runs import Instance, Record, Run
from workbench.study.statistics.overall import Statistics

Files = dict[str, str | bytes]


def folder_contents(record: Record, verbatim: bool, drawings: Drawings | None) -> dict[str, bytes]:
    """Each file by its path within the folder. Without `drawings` there are no figures."""
    statistics = Statistics(record)
    tables = study_tables(statistics)
    files, columns = _run_files(record.instances, verbatim)
    runs = runs_frame(statistics.everything, record.methods, columns)
    files |= {
        "results.csv": csv_text(runs, verbatim),
        **statistics_csvs(statistics, [table.name for table in tables], verbatim),
        "provenance.json": provenance.provenance_json(record),
        "references.bib": bibliography(record),
        **_documents(statistics, tables, drawings),
        **(drawings.files if drawings else {}),
    }
    return {
        name: content.encode(errors="backslashreplace") if isinstance(content, str) else content
        for name, content in files.items()
    }


def _documents(statistics: Statistics, tables: Sequence[Table], drawings: Drawings | None) -> Files:
    record = statistics.record
    charts = study_charts(statistics, drawings) if drawings else []
    return {
        **{f"tables/{table.name}.tex": latex_table(table, incomplete(record)) for table in tables},
        "report.tex": report_latex(record, tables, charts),
        "report.md": report_markdown(record, tables, charts),
        "report.html": report_html(statistics, tables, charts, drawings),
    }


def _run_files(instances: Sequence[Instance], verbatim: bool) -> tuple[Files, dict[str, list[str]]]:
    """The files of single runs, and the columns of results.csv that name them."""
    files: Files = {}
    columns: dict[str, list[str]] = {"partition": [], "output": [], "certificate": []}
    for instance, folder in zip(instances, instance_stems(instances), strict=True):
        as_csv = cache(partial(partition_csv, instance.graph, verbatim=verbatim))
        certified = _certified(instance)
        stems = file_names(_stem(run) for run in instance.runs)
        for run, stem in zip(instance.runs, stems, strict=True):
            partition = as_csv(run.result.partition) if run.result else None
            certificate = run.result.certificate if run.result and run is certified else None
            for column, name, content in (
                ("partition", f"partitions/{folder}/{stem}.csv", partition),
                ("output", f"logs/{folder}/{stem}.txt", run.output),
                ("certificate", f"certificates/{folder}.cert", certificate),
            ):
                columns[column].append(name if content else "")
                if content:
                    files[name] = content
    return files, columns


def _certified(instance: Instance) -> Run | None:
    """The run whose certificate is kept: one that was verified, if there is a choice."""
    runs = (run for run in instance.runs if run.result and run.result.certificate)
    return max(runs, key=lambda run: run.verified, default=None)


def _stem(run: Run) -> str:
    return run.method if run.seed is None else f"{run.method}-{run.seed}"

"""Putting the page together."""

import base64
import hashlib
from collections.abc import Sequence
from importlib.resources import files

from workbench.report import provenance, summary
from workbench.report.charts.selection import Chart
from workbench.report.citations import bibliography
from workbench.report.drawings import Drawings
from workbench.report.html import data_address, templates
from workbench.report.page.drill_down import drill_downs
from workbench.report.tables.model import Table
from workbench.study.statistics.overall import Statistics

MOST_OPEN = 10
"""With more instances, each drill-down starts closed, so that the browser need not lay it out."""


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
            mixed_origins=summary.mixed_origins(record),
            tables={table.name: table for table in tables},
            charts=[(chart, data_address("png", chart.png)) for chart in charts],
            sections=drill_downs(statistics, drawings),
            start_open=len(statistics.contests) <= MOST_OPEN,
            facts=provenance.facts(record),
            method_tables=[table for table in provenance.tables(record) if table.name == "methods"],
            bibliography=bibliography(record, provenance.reporter()),
        )
    )

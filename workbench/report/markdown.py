"""report.md: the tables, the figures and the provenance, as GitHub shows them."""

import re
from collections.abc import Sequence

from workbench.instances.formatting import printable
from workbench.report import provenance, summary
from workbench.report.charts.selection import Chart
from workbench.report.tables.model import Cell, Table
from workbench.study.runs import Record

# An underscore between letters or digits is not emphasis, and is common in names.
_MARKUP = re.compile(r"[\\`*\[\]<>|$&~#]|(?<![^\W_])_|_(?![^\W_])")


def report_markdown(record: Record, tables: Sequence[Table], charts: Sequence[Chart]) -> str:
    """The whole document. Its figures are the PNG files."""
    blocks = [
        f"# {escape(summary.title(record))}",
        *(f"> **{escape(warning)}**" for warning in summary.all_warnings(record)),
        escape(summary.scope(record)),
        *(f"## {escape(table.title)}\n\n{markdown_table(table)}" for table in tables),
        *(["## Figures"] if charts else []),
        *(
            f'<img src="figures/{chart.name}.png" width="480" alt="{chart.name}">\n\n'
            f"{escape(chart.caption)} [PDF](figures/{chart.name}.pdf)"
            for chart in charts
        ),
        "## Provenance",
        "\n".join(f"- {escape(f'{name}: {value}')}" for name, value in provenance.facts(record)),
        *(f"### {table.title}\n\n{markdown_table(table)}" for table in provenance.tables(record)),
    ]
    return "\n\n".join(blocks) + "\n"


def markdown_table(table: Table) -> str:
    """A table with its caption and notes below it."""
    rows = [
        map(escape, table.headings),
        ("--:" if kind == "r" else ":--" for kind in table.layout),
        *(map(_cell, row) for row in table.rows),
    ]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join([grid, *map(escape, filter(None, [table.caption, *table.notes]))])


def escape(text: str) -> str:
    r"""The text, with nothing in it that Markdown would act on.

    >>> print(escape("a|b <i> _x_ a00_main"))
    a\|b \<i\> \_x\_ a00_main
    """
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def _cell(cell: Cell) -> str:
    text = escape(cell.text)
    return (f"**{text}**" if cell.bold else text) + " " * bool(cell.marks) + escape(cell.marks)

"""report.tex: the set-up, every table and every figure, as a document that compiles as it is."""

from collections.abc import Sequence

from workbench.report import provenance, summary
from workbench.report.charts.selection import Chart
from workbench.report.citations import keys_of
from workbench.report.latex.escaping import breakable, escape
from workbench.report.latex.tabular import is_long
from workbench.report.tables.model import Table
from workbench.study.runs import Record


def report_latex(record: Record, tables: Sequence[Table], charts: Sequence[Chart]) -> str:
    """The document. It reads `tables/`, `figures/` and `references.bib`."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{booktabs,graphicx,longtable}",
        r"\begin{document}",
        rf"\section*{{\raggedright {_words(summary.title(record))}}}",
        r"\begin{flushleft}",
        *(rf"\textbf{{{_words(warning)}}}\par" for warning in summary.all_warnings(record)),
        escape(summary.scope(record)),
        r"\end{flushleft}",
        *_setup(record),
    ]
    for table in tables:
        # A longtable misjudges the room on a page that has floats.
        lines += [*[r"\clearpage"] * is_long(table), rf"\input{{tables/{table.name}}}"]
    lines.append(r"\clearpage")
    for chart in charts:
        lines += [
            r"\begin{figure}[htbp]",
            r"\centering",
            r"\resizebox{!}{\ifdim\height>0.8\textheight 0.8\textheight\else\height\fi}{%",
            rf"\includegraphics{{figures/{chart.name}.pdf}}}}",
            rf"\caption{{{escape(chart.caption)}}}\label{{fig:{chart.name}}}",
            r"\end{figure}",
        ]
    ending = (
        r"\clearpage",
        r"\nocite{*}",
        r"\bibliographystyle{plain}",
        r"\bibliography{references}",
    )
    return "\n".join([*lines, *ending, r"\end{document}", ""])


def _setup(record: Record) -> list[str]:
    methods = [
        _words(note.label) + (rf"~\cite{{{','.join(keys)}}}" if (keys := keys_of(note)) else "")
        for note in record.methods
    ]
    facts = [("methods", ", ".join(methods))] if methods else []
    facts += [(name, _words(value)) for name, value in provenance.facts(record)]
    items = [rf"\item[{{{escape(name)}}}] {value}" for name, value in facts]
    return [r"\begin{description}\raggedright", *items, r"\end{description}"]


def _words(text: str) -> str:
    return breakable(text, 30)

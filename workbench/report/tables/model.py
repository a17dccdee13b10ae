"""A table, apart from how it is written. All of its text is plain, and is escaped by the writer."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from workbench.instances.formatting import percent_text
from workbench.instances.objectives.objective import Objective
from workbench.report.summary import gap_in
from workbench.study.statistics.trials import Span

PARTIAL, CACHED, STOPPED = "†", "‡", "*"

MARKS = {
    PARTIAL: "Some runs gave no partition or were not made. No average over the others is shown, "
    "since it would flatter the method.",
    CACHED: "Includes a cached time, which was measured in an earlier study.",
    STOPPED: "Includes runs that were stopped by the time limit or by Ctrl-C.",
}


class Cell(NamedTuple):
    """One entry.

    Attributes:
        key: The number by which it sorts, if it has one.
        marks: Any of `MARKS`.
        tone: A class of the page's style sheet.
        link: An address for the page.
    """

    text: str = ""
    key: float | None = None
    bold: bool = False
    marks: str = ""
    tone: str = ""
    link: str = ""


class Table(NamedTuple):
    """Rows under headings.

    Attributes:
        name: The stem of its file and its anchor.
        layout: A letter a column: `l` for a name, `r` for a number, `p` for prose. The names at
            the left are repeated in each piece of a table that is too wide for a page.
    """

    name: str
    title: str
    caption: str
    layout: str
    headings: list[str]
    rows: list[list[Cell]]

    @property
    def notes(self) -> list[str]:
        """What each mark in it means."""
        used = {mark for row in self.rows for cell in row for mark in cell.marks}
        return [f"{mark} {meaning}" for mark, meaning in MARKS.items() if mark in used]

    def keeping(self, columns: Sequence[int]) -> "Table":
        """The same table with these columns alone."""
        return self._replace(
            layout="".join(self.layout[k] for k in columns),
            headings=[self.headings[k] for k in columns],
            rows=[[row[k] for k in columns] for row in self.rows],
        )

    def without_empty_columns(self, *among: str) -> "Table":
        """Without the columns that say nothing: any of them, or only those with these headings."""
        optional = (k for k, name in enumerate(self.headings) if name in among or not among)
        empty = {k for k in optional if not any(row[k].text for row in self.rows)}
        return self.keeping([k for k in range(len(self.headings)) if k not in empty])


def number(value: float | None, written: Callable[[float], str], marks: str = "") -> Cell:
    """A cell that sorts by its value, or an empty one."""
    return Cell() if value is None else Cell(written(value), value, marks=marks)


def count(value: int) -> Cell:
    """A whole number."""
    return Cell(f"{value:,}", value)


def restarts_cell(mean: float | None) -> Cell:
    """A mean number of restarts; empty without equal time."""
    return number(mean, lambda restarts: f"{restarts:,.{int(restarts < 10)}f}")


def gap_cell(objective: Objective, span: Span | None, relative: bool) -> Cell:
    """A gap, as a share or in the objective's unit. A range sorts by its lower end."""
    if span is None:
        return Cell()
    return Cell(percent_text(*span) if relative else gap_in(objective, *span), span.least)


def with_best(cells: Sequence[Cell], ranking: Callable[[float], float]) -> list[Cell]:
    """In bold, the highest by `ranking` and those that round to it. A single cell stays plain."""
    keyed = [(cell.key, cell.text) for cell in cells if cell.key is not None]
    if len(cells) < 2 or not keyed:
        return list(cells)
    _, best = max(keyed, key=lambda entry: ranking(entry[0]))
    return [cell._replace(bold=cell.text == best and cell.key is not None) for cell in cells]


def with_best_of_columns(
    rows: Sequence[Sequence[Cell]], rankings: Sequence[Callable[[float], float] | None]
) -> list[list[Cell]]:
    """The rows, with the best in bold in each column that has a ranking."""
    columns = (
        with_best(cells, ranking) if ranking else cells
        for cells, ranking in zip(zip(*rows, strict=True), rankings, strict=False)
    )
    return [list(row) for row in zip(*columns, strict=True)]

"""A table as a float that shrinks to the column or, if it is long, as a longtable."""

import math
from collections.abc import Iterator

from workbench.instances.formatting import printable
from workbench.report.latex.escaping import breakable, escape, width
from workbench.report.tables.model import Cell, Table

MOST_LINES = 36
"""A float cannot run over a page, so a table with more lines of text is a longtable."""

ONE_NAME, TWO_NAMES, HEADING, SHORT = 26, 16, 11, 9
"""In digits: the widest name in a table with one or two columns of them; the widest heading; and
the width up to which a heading is never folded."""

MOST_WHOLE = 10
"""A float of this many columns or fewer is never cut: it shrinks instead."""

FLOAT_WIDTH, LONG_WIDTH = 105, 79
"""A wider table is cut into pieces. The second fills the text of the standard article class."""

MARKS = {"†": r"\dagger", "‡": r"\ddagger", "*": "*"}


def is_long(table: Table) -> bool:
    """Whether it is set as a longtable."""
    widest = (max(width(cell.text) for cell in row) for row in table.rows)
    room = _name_room(table)
    return sum(-(-each // room) for each in widest) > MOST_LINES


def latex_table(table: Table, warning: str = "") -> str:
    """The contents of a file to `\\input`. Its label is `tab:` and the table's name."""
    long = is_long(table)
    parts = [rf"% Needs \usepackage{{booktabs,{'longtable' if long else 'graphicx'}}}"]
    whole = not long and len(table.headings) <= MOST_WHOLE
    pieces = [table] if whole else _pieces(table, LONG_WIDTH if long else FLOAT_WIDTH)
    for k, piece in enumerate(pieces):
        words = [f"{table.title}, continued."] if k else [f"{table.title}.", table.caption]
        caption = escape(" ".join(filter(None, [*words, *piece.notes, warning])))
        label = f"tab:{table.name}{f'-{k + 1}' if k else ''}"
        heading = rf"\caption[{escape(table.title)}]{{{caption}}}\label{{{label}}}"
        parts += (_longtable if long else _float)(piece, heading)
    return "\n".join(parts) + "\n"


def _float(table: Table, heading: str) -> list[str]:
    return [
        r"\begin{table}[htbp]",
        r"\centering",
        heading,
        r"\smallskip\small\setlength{\tabcolsep}{4pt}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{table.layout}}}",
        *_head(table),
        *_body(table),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]


def _longtable(table: Table, heading: str) -> list[str]:
    return [
        r"\begingroup\footnotesize\setlength{\tabcolsep}{4pt}\setlength{\LTcapwidth}{\linewidth}",
        rf"\begin{{longtable}}{{{table.layout}}}",
        heading + r"\\",
        *_head(table),
        r"\endfirsthead",
        *_head(table),
        r"\endhead",
        r"\bottomrule",
        r"\endfoot",
        *_body(table),
        r"\end{longtable}",
        r"\endgroup",
    ]


def _head(table: Table) -> list[str]:
    cells = [
        _folded(heading, room, "b", "right" if kind == "l" else "left")
        for heading, kind, room in zip(table.headings, table.layout, _widths(table), strict=True)
    ]
    return [r"\toprule", " & ".join(cells) + r" \\", r"\midrule"]


def _body(table: Table) -> Iterator[str]:
    room = _name_room(table)
    for row in table.rows:
        cells = zip(row, table.layout, strict=True)
        yield " & ".join(_cell(cell, kind, room) for cell, kind in cells) + r" \\"


def _cell(cell: Cell, kind: str, room: float) -> str:
    text = _folded(cell.text, room, "t", "right") if kind == "l" else escape(cell.text)
    if kind == "r" and text.startswith("-"):
        text = "$-$" + text[1:]
    marks = "".join(MARKS[mark] for mark in cell.marks)
    return (rf"\textbf{{{text}}}" if cell.bold else text) + (f"$^{{{marks}}}$" if marks else "")


def _folded(text: str, room: float, baseline: str, ragged: str) -> str:
    if width(text) <= room:
        # After a rule, booktabs would take an opening parenthesis for an argument.
        return "{}" * text.startswith("(") + escape(text)
    body = rf"\ragged{ragged}\strut {breakable(printable(text, 160), 0.9 * room)}\strut"
    return rf"\parbox[{baseline}]{{{room / 2:.1f}em}}{{{body}}}"


def _name_room(table: Table) -> float:
    """A column of short names leaves its spare room to the other."""
    if table.layout.count("l") == 1:
        return ONE_NAME
    shorter = min(max(width(row[k].text) for row in table.rows) for k in (0, 1))
    return min(ONE_NAME, max(TWO_NAMES, 2 * TWO_NAMES - shorter))


def _widths(table: Table) -> list[float]:
    """Of each column. A heading widens its column as far as its longest word, within reason."""
    widths = []
    for k, (heading, kind) in enumerate(zip(table.headings, table.layout, strict=True)):
        cells = (row[k] for row in table.rows)
        widest = max(width(cell.text) * (1 + 0.15 * cell.bold) + len(cell.marks) for cell in cells)
        word = max(width(word) for word in heading.split(" ")) / 0.85
        if kind == "l":
            widths.append(min(_name_room(table), max(widest, word)))
        else:
            widths.append(max(widest, min(HEADING, max(word, SHORT), width(heading))))
    return widths


def _pieces(table: Table, room: int) -> list[Table]:
    """The table, cut between columns into the fewest pieces that fit. Each repeats the names."""
    widths = [column + 1.9 for column in _widths(table)]  # with the space between columns
    names = table.layout.count("l")
    room -= math.ceil(sum(widths[:names]))
    cuts = [_runs(widths, names, less) for less in range(min(room, 0), room + 1)]
    evenest = min(cuts, key=len)  # the first of the fewest, which has the least room
    return [table.keeping([*range(names), *piece]) for piece in evenest]


def _runs(widths: list[float], first: int, room: int) -> list[list[int]]:
    pieces = [[first]]
    for k in range(first + 1, len(widths)):
        if sum(widths[j] for j in [*pieces[-1], k]) > room:
            pieces.append([])
        pieces[-1].append(k)
    return pieces

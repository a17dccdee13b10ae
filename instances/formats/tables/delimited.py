"""Text tables: comments and titles set aside, and the rest cut into cells by pandas."""

import ast
import io
import re
import warnings
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import NO_EDGES, Arcs, Cells, shown
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.numbers import is_number
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import has_role, is_header, named_ends, paired_ends
from workbench.instances.formats.tables.edge_table import Comments, table_arcs
from workbench.instances.formats.tables.layout import (
    ANY_MARK,
    SPACE,
    apply_counts,
    guess_separator,
    leading_counts,
    split,
    stated_separator,
    title_rows,
)
from workbench.instances.formats.tables.table import CellTable
from workbench.instances.spelling import spelled

SAMPLE = 200  # lines that show the layout
DEFAULT_MARKS = ["#", "%", "// ", "```"]
EXCEL_HINT = re.compile(r'\A"?sep=(.)"?[ \t]*$', re.I | re.M)
QUOTED_COMMENT = re.compile(r'^"([#%] [^"\n]*)"[,;\t"]*$', re.M)  # saved again by a spreadsheet
RULE = re.compile(r"^[ \t|+:]*[-=]{3}[-=:|+ \t]*$", re.M)  # under a title or a header
TRAILING_COMMENT = re.compile(r'[ \t][#%] [^"\n]*$', re.M)
# NetworkX writes the attributes after an edge: `a b {'weight': 2}`
OPENING = re.compile(r"""[ \t,;|]\{(?:\}\s*$|['"][^'"\n]*['"]\s*:)""", re.M)
ONLY_WEIGHT = re.compile(r"\{'weight': ([-+.\de]+)\}")
NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.\w+\(([^()]*)\)")


def parse_delimited(text: str, options: ReadOptions) -> Arcs:
    """An edge list or a matrix."""
    check_size(0, text.count("\n"), options)
    skipped = min(options.skip_rows, len(text))
    text = "\n" * skipped + "".join(text.split("\n", skipped)[skipped:])
    hint = EXCEL_HINT.match(text)
    text, comments = _without_comments(text[hint.end() :] if hint else text, options.comments)
    text, dictionaries, evident = split_off_dictionaries(text)
    if RULE.search(text, 0, 4096):
        text = RULE.sub("", text)
    body = text.lstrip("\n")
    start = 1 + len(text) - len(body)
    lines = body.split("\n", SAMPLE)[:SAMPLE]
    stated = options.separator or (hint[1] if hint else evident)
    separator = stated_separator(stated) if stated else guess_separator(lines)
    if separator == SPACE and options.comments is None and ("# " in body or "% " in body):
        body = TRAILING_COMMENT.sub("", body)
        lines = body.split("\n", SAMPLE)[:SAMPLE]
    rows = [split(line, separator) for line in lines]
    if names := _header_split_otherwise(rows, options):
        rows[0], body = names, separator.join(names) + body[len(lines[0]) :]
    elif _has_row_names(lines, rows):
        body, rows[0] = f'""{separator}{body}', ["", *rows[0]]
    counts, title = ([], 0) if options.header is False else leading_counts(rows)
    title = title or (0 if options.skip_rows else title_rows(rows))
    notes = [f"title {shown(lines[0].strip())} skipped"] if title and not counts else []
    body = body.split("\n", title)[title]
    table = _table(body, separator, max(map(len, rows[title:])), start + title).trimmed()
    if not table.cells.size:
        raise InputError(NO_EDGES)
    if options.comments is None:
        _refuse_doubtful_comments(comments, table, separator)
    above = [comment for comment in comments if comment[0] < table.lines[0]]
    table = _with_commented_header(replace(table, comments=above), separator, options)
    arcs = table_arcs(table, replace(options, header=None) if counts else options, dictionaries)
    arcs.notes += notes
    if counts:
        apply_counts(arcs, counts, start, options)
    return arcs


def _header_split_otherwise(rows: list[list[str]], options: ReadOptions) -> list[str] | None:
    """The names in a first line that was typed by hand, with another separator than the rows."""
    if len(rows) < 2 or len(rows[0]) != 1 or len(rows[1]) < 2:
        return None
    names = ANY_MARK.split(rows[0][0])
    if len(names) != len(rows[1]) or any(map(is_number, names)) or set(names) & {*chain(*rows[1:])}:
        return None
    known = is_header(names) or paired_ends(names) or options.header or options.weight in names
    return names if known or (len(names) > 2 and rows[0][0].islower()) else None


def _has_row_names(lines: list[str], rows: list[list[str]]) -> bool:
    """R quotes a number before each row, and writes no name for that column."""
    below = [row for row in rows[1:] if row]
    numbers = {row[0] for row in below if row[0].isdigit() and len(row) == len(rows[0]) + 1}
    quoted = all(line[0] == '"' for line in lines if line)
    return quoted and len(rows[0]) > 1 and len(numbers) == len(below) > 0


def _without_comments(text: str, option: str | None) -> tuple[str, Comments]:
    """Comment lines are left blank, so that the others keep their numbers."""
    marks = DEFAULT_MARKS if option is None else [] if option == "none" else list(option)
    present = [re.escape(mark) for mark in marks if mark in text]
    if not present:
        return text, []
    if option is None and ('"# ' in text or '"% ' in text):
        text = QUOTED_COMMENT.sub(r"\1", text)
    pieces = re.split(rf"\n[ \t]*((?:{'|'.join(present)}).*)", "\n" + text)
    breaks = np.cumsum([piece.count("\n") + 1 for piece in pieces[:-1:2]]).tolist()
    return "\n".join(pieces[::2])[1:], list(zip(breaks, pieces[1::2], strict=True))


def _table(body: str, separator: str, width: int, start: int) -> CellTable:
    cells = _cells(body, separator, max(width, 1), start)
    lines = np.arange(start, start + len(cells))
    if '"' in body and body.count("\n") + (not body.endswith("\n")) != len(cells):
        breaks = np.array([sum(cell.count("\n") for cell in row) for row in cells])
        lines += np.cumsum(breaks) - breaks
        for row in np.flatnonzero(breaks):
            if any(separator in cell.partition("\n")[2] for cell in cells[row]) and (
                separator != "," or any("\n" in cell for cell in cells[row, :2])
            ):
                raise InputError(f"line {lines[row]}: a quotation mark is not closed on its line")
    blanks = set(" \t\v\f") - (set(" \t") if separator == SPACE else {separator})
    if not body.isascii() or any(mark in body for mark in ('"', *blanks)):
        for column in cells.T:
            column[:] = np.fromiter(map(str.strip, column), object, len(column))
    table = CellTable(
        cells, lines, decimal="," if separator == ";" else ".", spaced=separator == SPACE
    )
    if len(cells) < SAMPLE and '"' not in body:  # unlike a row of blank cells, no matrix's row
        return table.rows(np.flatnonzero([bool(line) for line in body.split("\n")][: len(cells)]))
    return table


def _cells(body: str, separator: str, width: int, start: int) -> Cells:
    import pandas as pd

    if width * body.count("\n") > 50 * len(body) + 10**6:
        raise InputError(f"not a table: one row has {width} cells and most have far fewer")
    try:
        return pd.read_csv(
            io.BytesIO(body.encode(errors="replace")),
            sep=r"\s+" if separator == SPACE else separator,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,  # in pieces, pandas misses a row that is too long at their start
        ).to_numpy(copy=True)
    except pd.errors.EmptyDataError:
        return np.empty((0, width), dtype=object)
    except pd.errors.ParserError as error:
        if long := re.search(r"in line (\d+), saw (\d+)", str(error)):
            cause = f"{long[2]} cells, where the rows above have {width}"
            raise InputError(f"line {int(long[1]) + start - 1}: {cause}") from error
        if unclosed := re.search(r"inside string starting at row (\d+)", str(error)):
            line = int(unclosed[1]) + start
            raise InputError(f"line {line}: a quotation mark is never closed") from error
        raise InputError("not a table that can be read") from error


def _refuse_doubtful_comments(comments: Comments, table: CellTable, separator: str) -> None:
    """`#a,#b` may be a comment, or an edge between two hashtags. `#2 3` is an edge taken out."""
    for line, comment in comments:
        cells = list(filter(None, split(comment, separator)))
        if len(cells) != table.cells.shape[1] or not re.match(r"[#%][^\s#%]", comment):
            continue
        names = [cells[0].lstrip("#%"), *cells[1:]]
        if line < table.lines[0] and (is_header(names) or paired_ends(names)):
            continue
        ids = {*table.cells[:SAMPLE, :2].flat}
        tagged = any(cell[:1] == comment[0] for cell in [*cells[1:], *ids])
        if tagged or (cells[0][1:] not in ids and (separator != SPACE or ids & {*cells[1:2]})):
            ways = spelled(comments=comment[0]), spelled(comments="none")
            raise AmbiguousError(f"line {line}: {shown(comment)} may be a comment or a row", *ways)


def _with_commented_header(table: CellTable, separator: str, options: ReadOptions) -> CellTable:
    """SNAP and NumPy write the names of the columns in a comment."""
    if not table.comments or options.header is False:
        return table
    line, comment = table.comments[-1]
    names, top = split(comment.lstrip("#%/ \t"), separator), table.cells[0].tolist()
    if not 2 < len(names) == len(top) or (is_header(top) and not any(map(is_number, top))):
        return table
    ends = named_ends(names) or paired_ends(names)
    adjacent = ends == (0, 1) or (ends == (1, 2) and (has_role(names[0]) or names[0] == "t"))
    if not (adjacent or (separator != SPACE and is_header(names))):  # prose has "from" and "to"
        return table
    cells = np.vstack([np.array(names, dtype=object), table.cells])
    return replace(table, cells=cells, lines=np.r_[line, table.lines])


def split_off_dictionaries(text: str) -> tuple[str, dict[int, dict[Any, Any]], str | None]:
    """The text without the dictionaries, those by line number, and the separator before them."""
    if "{" not in text or not (first := OPENING.search(text)):
        return text, {}, None
    padded = text[first.start() - 1] == ","
    lines, found = text.split("\n"), {}
    for at, line in enumerate(lines):
        if (opening := OPENING.search(line)) and not line.rstrip().endswith('}"'):
            found[at + 1] = _dictionary(line[opening.start() + 1 :].strip(), at + 1)
            lines[at] = line[: opening.start()]
    return "\n".join(lines), found, None if padded else first[0][0]


def _dictionary(literal: str, line: int) -> dict[Any, Any]:
    if literal == "{}":
        return {}
    if simple := ONLY_WEIGHT.fullmatch(literal):
        return {"weight": simple[1]}
    try:
        with warnings.catch_warnings(action="ignore"):
            value = ast.literal_eval(NUMPY_SCALAR.sub(r"\1", literal))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        value = None
    if not isinstance(value, dict):
        raise InputError(f"line {line}: cannot read the attributes {shown(literal)}")
    return value

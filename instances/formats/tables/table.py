"""A grid of cells, from a text file, a sheet or a data frame, and the matrix that it may be."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import (
    Arcs,
    Cells,
    Column,
    Names,
    Pairs,
    index_of_ids,
    listed,
    shown,
)
from workbench.instances.formats.matrices import (
    among,
    as_neighbours,
    is_total,
    loosely,
    matrix_arcs,
)
from workbench.instances.formats.numbers import (
    TICKS,
    all_numbers,
    are_numerals,
    is_matrix_cell,
    is_missing,
    is_zero,
    to_floats,
)
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import has_role, is_counting, is_header, paired_ends
from workbench.instances.runtime.arrays import Ints
from workbench.instances.spelling import spelled

SAMPLE = 1000  # rows that show the layout
SMALLEST_MATRIX = 4  # a smaller square of numbers passes for an edge list
WIDEST_EDGE_LIST = 5  # of numbers alone, as in `layer i layer j weight`
LONG = 12  # rows, in which distinct pairs are no longer chance
ROW_IDS = re.compile(r"|(?:.*[\W_])?(?:id|name|no|nr|code)\.?", re.I)


@dataclass(frozen=True)
class CellTable:
    """Cells without padding, "" where blank. Row r is on line (or sheet row) `lines[r]`.

    Attributes:
        cells: Text, or from a data frame any objects.
        comments: The comment lines above it, which may declare something about the graph.
        spaced: Cells were separated by runs of spaces, so a blank one leaves no trace.
    """

    cells: Cells
    lines: Cells
    unit: str = "line"
    comments: list[tuple[int, str]] = field(default_factory=list)
    decimal: str = "."
    spaced: bool = False

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        return f"{self.unit} {self.lines[row]}"

    def rows(self, chosen: Any) -> "CellTable":
        """Some of the rows."""
        return replace(self, cells=self.cells[chosen], lines=self.lines[chosen])

    def trimmed(self) -> "CellTable":
        """Without blank rows and columns, unless they are part of a square of numbers."""
        blank = np.arange(len(self.cells))
        for column in self.cells.T:
            blank = blank[:0] if not len(blank) or column.all() else blank[column[blank] == ""]
        used = np.array([any(column) for column in self.cells.T], dtype=bool)
        square = len(self.cells) == len(used) >= 4
        if square and len(blank) and not used.all() and all_numbers(self.cells.flat):
            return self
        table = self.rows(np.delete(np.arange(len(self.cells)), blank)) if len(blank) else self
        return table if used.all() else replace(table, cells=table.cells[:, used])


class LabelledMatrix(NamedTuple):
    """A table's numbers, and the names beside and above them where it has any."""

    body: CellTable
    rows: Names | None
    columns: Names | None


def as_text(cells: Cells) -> Cells:
    """The first rows, as a file would hold them."""
    sample = cells[: max(20, min(SAMPLE, 20 * SAMPLE // max(cells[:1].size, 1)))]
    texts = [c if isinstance(c, str) else str(c).removesuffix(".0") for c in sample.flat]
    return np.array(texts, dtype=object).reshape(sample.shape)


def matrix_in(table: CellTable, options: ReadOptions) -> LabelledMatrix | None:
    """The matrix, or None if the table is an edge list."""
    if options.ignored:  # a column of text would hide the matrix
        unwanted = np.isin(as_text(table.cells[:1])[0], options.ignored)
        unwanted &= [not _numeric(column[1:, None]) for column in as_text(table.cells).T]
        table = replace(table, cells=table.cells[:, ~unwanted])
    stated, text = options.format == "matrix", as_text(table.cells)
    if not stated and (options.format == "edgelist" or options.columns):
        return None
    numbered = len(text[0]) > 3 and not text[0, 0] and all_numbers(text[1:, 0])
    if numbered and not _numeric(text[1:, 1:2]) and _numeric(text[1:, 2:]):
        table, text = replace(table, cells=table.cells[:, 1:]), text[:, 1:]  # R's row numbers
    top = table.cells[0].tolist()
    if top[0] != "" and top[-1] == "":  # R writes no corner cell
        top = ["", *top[:-1]]
    matching = options.header is not False and _names_match(top, table, options)
    headed = matching or (_is_headed(text) if options.header is None else options.header)
    body = table.rows(slice(headed, None))
    side, rest = text[headed:, 0], text[headed:, 1:]
    counting = is_counting(side) and len(side) != len(top)
    keyed = ROW_IDS.fullmatch(str(top[0])) or (len(side) > 2 and (counting or _ticks(rest)))
    if matching or not _numeric(text[headed:, :1]) or (headed and keyed and are_names(side)):
        beside = replace(body, cells=body.cells[:, 1:])
        found = LabelledMatrix(beside, body.cells[:, 0].tolist(), top[1:] if headed else None)
    else:
        found = LabelledMatrix(body, None, top if headed else None)
    if not (stated or matching or _is_matrix(found, list(map(str, top)) * headed, options)):
        return None
    if not headed and options.header is None and is_counting(text[0]) and len(top) > 2:
        raise header_or_not(table)
    return found


def header_or_not(table: CellTable) -> AmbiguousError:
    """The refusal of a first row that may be either."""
    cause = f"{table.place(0)}: {listed(table.cells[0, :3])} may be the names of the columns"
    return AmbiguousError(cause, f"{spelled(header=True)} if so", spelled(header=False))


def _numeric(text: Cells) -> bool:
    """Whether each column is mostly what a matrix holds. A stray word is refused later."""
    return bool(text.size) and all(2 * sum(map(is_matrix_cell, c)) > len(c) for c in text.T)


def _ticks(text: Cells) -> bool:
    """Whether the cells only say yes or no."""
    return set(text.flat) <= {"0", "1", "", "FALSE", "False", *TICKS}


def are_names(cells: Column) -> bool:
    """Whether the cells all differ, and none is blank."""
    return all(map(str, cells)) and len(set(map(str, cells))) == len(cells)


def _names_match(top: list[Any], table: CellTable, options: ReadOptions) -> bool:
    """Whether numbers stand between a first row and a first column with mostly the same names."""
    height, width = table.cells.shape
    if min(height, width) < 3 or height > 4 * width:
        return False
    side, text = table.cells[1:, 0], as_text(table.cells)[1:, 1:]
    shared = set(map(loosely, top[1:])) & set(map(loosely, side)) - {""}
    if all(
        is_matrix_cell(name.replace(".", "0")) for name in shared
    ):  # equal numbers may be chance
        cornered = options.header or not is_matrix_cell(str(top[0]) or "blank")
        whole = len(shared) >= len(side) - is_total(side[-1]) and height == width
        return bool(cornered and whole and _numeric(text))
    most = len(shared) > 1 and 2 * len(shared) >= min(height, width) - 1
    return most and 2 * sum(map(is_matrix_cell, text.flat)) > text.size


def _is_headed(text: Cells) -> bool:
    """Columns may be headed by numbers, such as 0 to k or years, if these are unlike the cells."""
    corner, *top = text[0]
    if 2 * sum(map(is_matrix_cell, top)) <= len(top):
        return True
    if corner and is_matrix_cell(corner):
        return is_counting(text[0]) and len(text) != len(text[0]) >= SMALLEST_MATRIX
    if corner and len(text) == len(top) and not all_numbers(text[1:, 0]):
        return False  # a square with names beside it
    ordered = len(top) > 2 and are_numerals(top) and top == sorted(top, key=float)
    unlike = ordered and (is_counting(top) or set(top).isdisjoint(text[1:, 1:].flat))
    return are_names(top) and (
        unlike or not corner or all_numbers(text[1:, 0]) or _ticks(text[1:, 1:])
    )


def _is_matrix(found: LabelledMatrix, header: list[str], options: ReadOptions) -> bool:
    """Whether a table of numbers is one: by the names around it, its shape, or its zeros."""
    body, rows, columns = found
    text, (height, width) = as_text(body.cells), body.cells.shape
    if width < 2 or not _numeric(text) or options.weight not in (None, "none"):
        return False
    repeats = rows and width < SMALLEST_MATRIX and not are_names(rows)
    if repeats or is_header(header) or any(map(has_role, header[1:])):
        return False
    worded = rows and not are_numerals(rows)
    if (rows and _ticks(text)) or (worded and (width > 2 or header[:1] == [""])):
        return True
    if paired_ends(header):
        return False
    wide = width > WIDEST_EDGE_LIST and (header or all(text[:, -1]))
    if wide or height == width >= SMALLEST_MATRIX:
        return True
    # Two ends are whole numbers, and make distinct pairs. A weight is seldom 0.
    ends = to_floats(text[:, :2].ravel(), str, body.decimal).reshape(-1, 2)
    zeros = np.vectorize(is_zero)(text) & ((text != "") | bool(header))  # a row may only be short
    fractions = (ends > np.floor(ends)).any()
    level = height == width and len(set(text.diagonal())) == 1
    level = level and (zeros[0, 0] or (text == text.T).all())
    if height == width and not (rows or columns):
        doubtful = level or zeros[:, 2:].any() or (options.two_mode and width > 2)
    elif width > 2 and (level or fractions or (_ticks(text) and text.size > 6)):
        return True
    elif not worded and len(np.unique(ends, axis=0)) == len(text) >= LONG:
        return False
    elif zeros.mean() > 0.2 and (worded or width > 3 or zeros.any(axis=0).sum() > 2):
        return True
    else:
        labelled = rows and columns and (worded or is_counting(columns))
        doubtful = options.two_mode and (labelled or zeros[:, 2:].any())
    if doubtful:
        ways = spelled(format="matrix"), spelled(format="edgelist")
        raise AmbiguousError("this table may be a matrix or an edge list", *ways)
    return False


def cell_arcs(found: LabelledMatrix, options: ReadOptions, numbers: tuple[Names, Names]) -> Arcs:
    """The entries of the matrix. Rows or columns that have no names go by these `numbers`."""
    body, rows, columns = found
    cells, (height, width) = body.cells, body.cells.shape
    distinct = set(cells.flat)
    zeros = {cell for cell in distinct if is_zero(str(cell)) or str(cell).lower() == "false"}
    tails, heads = np.nonzero(~among(cells.flat, zeros.__contains__).reshape(cells.shape))
    values = cells[tails, heads]
    if all(cell in TICKS or is_missing(cell) for cell in distinct - zeros):
        values[among(values, TICKS.__contains__)] = "1"
    _check_lengths(found, tails, heads, options)
    if height == width and (not options.two_mode or Pairs.of(tails, heads, None).is_symmetric()):
        rows, columns = rows or columns, columns or rows
    side = tuple(index_of_ids(rows, body.place)) if rows else numbers[0]
    top = tuple(index_of_ids(columns, lambda _: "the header")) if columns else numbers[1]

    def place(entry: int) -> str:
        return f"{body.place(tails[entry])}, column {shown(top[heads[entry]])}"

    format = "labelled matrix" if found.rows and found.columns else "matrix"
    arcs = Arcs(format, side, tails, heads, place, {"weight": values}, decimal=body.decimal)
    return matrix_arcs(arcs, top, options)


def _check_lengths(found: LabelledMatrix, tails: Ints, heads: Ints, options: ReadOptions) -> None:
    """Between spaces a blank cell leaves no trace, so only whole rows or a staircase will do."""
    body = found.body
    lengths = np.count_nonzero(body.cells != "", axis=1)
    if not (short := lengths < body.cells.shape[1]).any():
        return
    if body.spaced and not (np.diff(lengths) == 1).all():
        where = body.place(int(short.argmax()))
        raise AmbiguousError(f"{where}: this row of the matrix is too short", as_neighbours())
    one_triangle = (tails < heads).any() != (tails > heads).any()
    unnamed = not (found.rows and found.columns)
    if unnamed and one_triangle and (tails == heads).any() and options.format != "matrix":
        raise InputError(
            "a triangle of numbers without names does not show where its diagonal is; give "
            f"{spelled(format='matrix')} if it includes the diagonal, or else fill that with zeros"
        )

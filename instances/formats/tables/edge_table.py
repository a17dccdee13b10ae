"""A table of text as a graph. In an edge list, a header and comments may say what the rows are."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import NO_EDGES, Arcs, Cells, as_columns, check_count, shown
from workbench.instances.formats.edge_weights import WORDS
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.matrices import as_neighbours
from workbench.instances.formats.numbers import (
    DATE,
    all_numbers,
    are_numerals,
    is_missing,
    is_number,
    one_to,
    positions,
)
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import (
    CHOICE,
    has_role,
    is_header,
    lists_vertices,
    named_ends,
    paired_ends,
)
from workbench.instances.formats.spreadsheet import without_apostrophes
from workbench.instances.formats.tables.columns import column_arcs, numbered
from workbench.instances.formats.tables.table import (
    SAMPLE,
    CellTable,
    are_names,
    cell_arcs,
    header_or_not,
    matrix_in,
)
from workbench.instances.spelling import spelled

Comments = list[tuple[int, str]]
OUR_HEADER = ["Source", "Target", "Type"]
NOUN = re.compile(
    r"(?:node|vertex|name|person|friend|user|actor|(?:co.?)?author|character|member|student|partner"
    r"|neighbou?r|contact|follow(?:er|ee|ed|ing|s)|cit(?:ing|ed)|caller|callee|parent|child|start|end"
    r"|predator|prey|plant|pollinator|host|gene|protein|bait|regulator|tf|source|target|exporter"
    r"|importer|item|event|group)(?:[ _.]?(?:id|name|node)|s)?",
    re.I,
)
# What the comments above a KONECT or SNAP file declare
KONECT = re.compile(r"^%\s*(sym|asym|bip)\b *(positive|multi)?", re.I | re.M)
KONECT_SIZE = re.compile(r"%\s*(?P<edges>\d{1,18})\s+(?P<nodes>\d{1,18})\s+\d+\s*$")
SNAP_DIRECTION = re.compile(r"^#\s*(un)?directed\s+(?:\w+\s+)?(?:graph|network)\b", re.I | re.M)
SNAP_SIZE = re.compile(
    r"#\s*Nodes:\s*(?P<nodes>\d{1,18}),?\s+Edges:\s*(?P<edges>\d{1,18})\s*$", re.I
)
ISOLATED = re.compile(r"^# Isolated vertices: (.*)", re.M)  # as our own edge lists name them


def table_arcs(
    table: CellTable, options: ReadOptions, dictionaries: Mapping[int, Mapping[Any, Any]]
) -> Arcs:
    """The matrix or the edge list. `dictionaries` holds more edge data, by line."""
    comments = "\n".join(text for _, text in table.comments)
    konect, nodes, edges, size_line = KONECT.search(comments), 0, 0, 0
    for line, text in table.comments:
        if size := (KONECT_SIZE if konect else SNAP_SIZE).match(text):
            nodes, edges, size_line = int(size["nodes"]), int(size["edges"]), line
    declared = dictionaries or konect or size_line
    may_be_matrix = options.format == "matrix" or not (declared or options.layer)
    if may_be_matrix and (found := matrix_in(table, options)):
        height, width = found.body.cells.shape
        return cell_arcs(found, options, (one_to(height), one_to(width)))

    header = None
    all_edges = table.lines[0] in dictionaries or (edges == len(table.cells) and not options.header)
    if not all_edges and _has_header(table, options):
        header, table = _below_header(table, options)
    check_size(nodes, edges, options)
    if len(table.cells) < edges:
        check_count(len(table.cells), edges, "edges", size_line)
    if not len(table.cells):
        raise InputError(NO_EDGES)
    _refuse_end_mark(table, options)
    columns = list(table.cells.T)
    if declared and not header:
        header = ["from", "to", *["weight", "time"] * bool(konect), *[""] * len(columns)]
        del header[len(columns) :]
    else:
        _check_widths(table, header, options)
    arcs = column_arcs(columns, header, table.place, options)
    arcs.decimal = table.decimal
    if dictionaries:
        arcs.columns |= as_columns([dictionaries.get(line, {}) for line in table.lines.tolist()])
    if header and header[:3] == OUR_HEADER and not options.columns:
        arcs.names = tuple(without_apostrophes(list(map(str, arcs.names))))
    if direction := SNAP_DIRECTION.search(comments):
        arcs.directed = not direction[1]
    if isolated := ISOLATED.search(comments):
        names = tuple(dict.fromkeys([*arcs.names, *isolated[1].split()]))
        arcs = replace(arcs, names=names, ends_only=False)
    return _as_konect_declares(arcs, konect, nodes) if konect else arcs


def _as_konect_declares(arcs: Arcs, kind: re.Match[str], nodes: int) -> Arcs:
    """Its vertices are 1 to `nodes`. In a bipartite file, each column counts alone."""
    arcs.directed, arcs.repeats = kind[1].lower() == "asym", kind[2] and "sum"
    if kind[1].lower() == "bip":
        names = np.array(arcs.names, dtype=object)
        ends = np.column_stack(["left:" + names[arcs.tails], "right:" + names[arcs.heads]])
        codes, sided = numbered(ends.ravel())
        sides = np.array([str(name).startswith("right:") for name in sided])
        return replace(arcs, names=sided, tails=codes[::2], heads=codes[1::2], sides=sides)
    if nodes > len(arcs.names):
        number = positions(list(map(str, arcs.names)), nodes, lambda _: "the edge list")
        arcs.names, arcs.tails, arcs.heads = one_to(nodes), number[arcs.tails], number[arcs.heads]
    return arcs


def _has_header(table: CellTable, options: ReadOptions) -> bool:
    """A header's cells are unlike those below them, and its first two are not vertices."""
    if options.header is not None:
        return options.header
    top, below = table.cells[0].tolist(), table.cells[1:SAMPLE]
    stated = [*(options.columns or "").split(","), str(options.weight or ""), options.sign or ""]
    stated.append(str(options.layer or ""))
    if lists_vertices(top) or any(name in top for name in stated if name and not name.isdigit()):
        return True
    if len(top) < 2 or not len(below):
        return is_header(top)
    if not top[0]:
        return not all_numbers(top) or top[1:3] == ["0", "1"]
    if all_numbers(top[:2]):
        _refuse_counts(table)
        counting = top == [str(at) for at in range(len(top))]  # pandas names columns so
        if not counting or any(not any(map(str.isdecimal, column)) for column in below.T):
            return counting
        ids = {*table.cells[1:, :2].flat}
        may_start_tree = table.spaced or "0" in ids or len(table.cells) <= len(ids)
        again = not table.spaced and (table.cells[1:, :2] == top[:2]).all(axis=1).any()
        if again or not may_start_tree:
            raise header_or_not(table)
        return False
    if is_header(top):
        if len(top) > 2:
            return not _is_value(top[2]) or not (_recurs(top, below) or named_ends(top) != (0, 1))
        joined = (below == top).all(axis=1)  # files, each with its header
        evident = None if _recurs(top, below[~joined]) else True
    elif _recurs(top, table.cells[1:]):
        return False
    else:
        evident = _is_unlike_rows(top, below)
    if evident is None:
        raise header_or_not(table)
    return evident


def _recurs(top: list[str], rows: Cells) -> bool:
    parts = np.array_split(rows[:, :2], 50)  # so that a long table is seldom searched whole
    return any((part == name).any() for part in parts for name in top[:2])


def _is_value(cell: str) -> bool:
    return bool(is_number(cell) or DATE.fullmatch(cell))


def _is_unlike_rows(top: list[str], below: Cells) -> bool | None:
    """Of a first row whose ends occur nowhere else. None if nothing tells."""
    if any(map(_is_value, top[2:])):
        return top[2:] == ["0"] and top[0].startswith("level_")  # as pandas stacks a matrix
    if any(c in below[:, at] or is_missing(c) for at, c in enumerate(top) if at > 1 and c):
        return False
    for name, column in zip(top, below.T, strict=True):
        values = {cell for cell in column if not is_missing(cell)}
        answers = (
            len(top) > 2 and name.lower() not in WORDS and {*map(str.lower, values)} <= {*WORDS}
        )
        if (
            name
            and values
            and (answers or all(map(_is_value, values)))
            and not any(map(_is_value, top[:2]))
        ):
            return True
    ids = set(below[:, :2].flat)
    alike = {*map(_shape, top[:2])} <= {*map(_shape, ids)}
    if paired_ends(top):
        return None if alike else True
    nouns = all(map(NOUN.fullmatch, top[:2])) and not any(map(NOUN.fullmatch, ids))
    survey = len(top) > 2 and (CHOICE.search(top[1]) or _shape(top[1]) == _shape(top[2]))
    return False if alike else (nouns or bool(survey) or any(map(has_role, top[2:])) or None)


def _shape(name: str) -> str:
    """What `n7` has in common with `n12`, and `a` with `b`."""
    return "a" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)


def _refuse_counts(table: CellTable) -> None:
    """Some files open with `vertices edges` or `rows columns entries`, which looks like an edge."""
    top, rows = [cell for cell in table.cells[0] if cell], str(len(table.cells) - 1)
    if top[1:] not in ([rows], [top[0], rows]) and top[2:] != [rows]:
        return
    ids = {*table.cells[1:, :2].flat}
    if not are_numerals([*top, *ids]):
        return
    sizes = [float(top[0]), float(top[len(top) > 2])]
    if all(max(map(float, table.cells[1:, end])) <= sizes[end] for end in (0, 1)):
        raise AmbiguousError(
            f"{table.place(0)}: {shown(' '.join(top))} may be the numbers of vertices and edges",
            f"{spelled(skip_rows=int(table.lines[0]))} if so",
            f"{spelled(header=False)} if it is an edge",
        )


def _refuse_end_mark(table: CellTable, options: ReadOptions) -> None:
    """Some files close with `-1 -1` or `0 0`, which looks like a loop at one more vertex."""
    last, above = table.cells[-1].tolist(), table.cells[:-1]
    closes = last[:2] in (["-1", "-1"], ["0", "0"]) and len(above) and not _recurs(last, above)
    if closes and options.drop_loops is None:
        raise AmbiguousError(
            f"{table.place(len(above))}: {shown(' '.join(last))} may only mark the end of the list",
            "the file without it if so",
            f"{spelled(drop_loops=False)} if it is a loop",
        )


def _below_header(table: CellTable, options: ReadOptions) -> tuple[list[str], CellTable]:
    """The header and the rows below it. Joined files repeat the header, which is no edge."""
    header, body = table.cells[0].tolist(), table.rows(slice(1, None))
    again = np.flatnonzero(body.cells[:, 0] == header[0])
    again = again[(body.cells[again] == table.cells[0]).all(axis=1)]
    if len(again) and (len(header) > 2 or options.header is None):
        body = body.rows(np.delete(np.arange(len(body.cells)), again))
    short = len(header) > 2 and header[0] and not header[-1] and all(body.cells[:, -1])
    numbers = body.cells[:, 0]
    if short and not options.columns and are_numerals(numbers) and are_names(numbers):
        # R leaves its row numbers unnamed. But a path or a tree may list each vertex once too.
        seconds = body.cells[:, 1]
        if len(header) == 3 and are_numerals(seconds) and not (numbers == seconds).any():
            ways = f"{spelled(columns='2,3')} if column 1 numbers the rows", spelled(columns="1,2")
            raise AmbiguousError("the header is one name short", *ways)
        header = ["", *header[:-1]]
    return header, body


def _check_widths(table: CellTable, header: list[str] | None, options: ReadOptions) -> None:
    """A separator inside a name or a number shifts the cells after it."""
    width, filled = table.cells.shape[1], table.cells[:, -1] != ""
    if width < 3 or options.columns or not filled.any():
        return
    if header and not header[-1] and (width > 3 or not filled.all()):
        cause = f"{table.place(int(filled.argmax()))}: more cells than the header has names"
        raise AmbiguousError(cause, "quotes to a cell that holds the separator", as_neighbours())
    weights_optional = options.missing_weight is not None and width == 3
    if (not header or table.spaced) and not (filled.all() or weights_optional):
        row = int((filled != filled[0]).argmax())
        cause = f"{table.place(row)}: {'more' if filled[row] else 'fewer'} cells than above"
        weightless = f"{spelled(missing_weight=1)} if some edges have no weight"
        raise AmbiguousError(cause, as_neighbours(), weightless, spelled(separator=...))

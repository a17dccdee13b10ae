"""The layout of a text table: what separates its cells, and what stands above it."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import Arcs, check_count, shown
from workbench.instances.formats.limits import check_size
from workbench.instances.formats.matrices import as_neighbours
from workbench.instances.formats.numbers import Numerals, all_numbers, is_number
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import is_header, named_ends, paired_ends
from workbench.instances.spelling import spelled

SPACE = " "  # stands for any run of spaces and tabs
NAMES = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma", SPACE: "space"}
TITLE = 20  # lines at most
ANY_MARK = re.compile(r"[\s,;|]+")
WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')


def stated_separator(option: str) -> str:
    """The character that the option names."""
    by_name = {name: mark for mark, name in NAMES.items()} | {"\\t": "\t"}
    separator = by_name.get(option.lower(), option)
    if len(separator) != 1 or not separator.isascii() or separator in '"\n\r\0':
        raise InputError(
            f"{spelled(separator=...)} takes one character, tab or space, not {shown(option)}"
        )
    return separator


def split(line: str, separator: str) -> list[str]:
    """The cells of one line."""
    if separator == SPACE:
        return [(quoted or bare).strip() for quoted, bare in WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def guess_separator(lines: list[str]) -> str:
    """The separator that makes the best table of the lines below any title.

    Names often hold commas and spaces, and rarely tabs or semicolons: hence the order of NAMES.
    """
    lines = [line for line in lines if line.strip()]
    titled = lines and not all_numbers(ANY_MARK.split(lines[0]))
    lower = lines[min(len(lines) // 2, TITLE) :] if titled else lines
    fitting = [m for m in NAMES if 2 * sum(len(split(line, m)) > 1 for line in lower) >= len(lower)]
    if not fitting or not lines:
        return ":" if lines and all(":" in line for line in lines[-2:]) else SPACE
    if len(fitting) == 1:
        return fitting[0]
    return max(fitting, key=lambda mark: _merit(mark, lines, len(lower)))


def _merit(mark: str, lines: list[str], count: int) -> tuple[bool, ...]:
    """Signs of an edge list or a matrix, from the surest. The last `count` rows are no title."""
    rows = [split(line, mark) for line in lines]
    lower, width = rows[-count:], len(rows[-1])
    ends = [cell for row in lower for cell in row[:2]]
    headed = any(len(row) == width and named_ends(row) for row in rows[:TITLE])
    whole = not all(row and row[0].endswith(tuple(NAMES)) for row in rows)  # as tabs after commas
    whole = whole and not any(cell.count('"') % 2 for cell in ends)
    regular = len(set(map(len, lower))) == 1 and width > 1
    pairs = [row for row in rows if len(row) > 1]
    linked = not {row[0] for row in pairs}.isdisjoint(row[1] for row in pairs)
    weighted = width > 2 and all(all_numbers(row[2:]) for row in lower)
    numbers = all(map(all_numbers, lower)) and all(len(row) > 1 for row in lower)
    plain = weighted and not any(re.search(r"[,;|](?!\d)|\D,", cell) for cell in ends)
    complete = {*map(len, rows)} == {width} and (weighted or mark != SPACE)  # as names hold spaces
    return headed, whole, regular and linked, regular and plain, numbers, complete


def title_rows(rows: Sequence[Sequence[str]]) -> int:
    """How many of the first rows are a title: text that is no row of the table below it."""
    filled = [at for at, row in enumerate(rows) if any(row)]
    for count, at in enumerate(filled[:-1][:TITLE]):
        row, below = rows[at], [rows[n] for n in filled[count + 1 :]]
        width = Counter(map(_width, below[len(below) // 2 :])).most_common(1)[0][0]
        ids = {cell for other in below for cell in other[:2] if cell}
        lone, set_apart = sum(map(bool, row)) == 1, filled[count + 1] > at + 1
        if lone and not (set_apart or all_numbers(row)):
            words = ANY_MARK.split(row[0])
            if len(words) <= width and _names_vertex(words, ids):
                cause = f"{shown(row[0])} at the top may be a title or a broken row"
                raise AmbiguousError(
                    cause, f"{spelled(skip_rows=at + 1)} for a title", as_neighbours()
                )
        # R's header is one cell short.
        fits = width - (not set_apart) <= _width(row) <= max(map(len, below))
        weighted = _width(row) >= max(width, 3) and all_numbers(row[2:])
        headed = any(_heads(below[n], below[n + 1 :]) for n in range(min(3, len(below))))
        in_table = (
            not row[0]
            or _names_vertex(row, ids)
            or weighted
            or (fits and (_heads(row, below) or not headed))
        )
        if all_numbers(row) or (in_table and not lone):
            return at if count else 0
    return filled[:TITLE][-1] if filled[1:] else 0


def _names_vertex(row: Sequence[str], ids: set[str]) -> bool:
    """The number in `Table 1` is none."""
    return row[0] in ids or any(cell in ids and not is_number(cell) for cell in row[1:2])


def _heads(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether the row is a header, and not an edge such as `to,from,1`."""
    others = {cell for other in below if other != row for cell in other}
    named = is_header(row) or paired_ends(row) == (0, 1)
    widest = len(row) >= max(map(_width, below), default=0) and _width(row) <= len(
        below[-1] if below else row
    )
    return named and widest and not any(is_number(cell) or cell in others for cell in row if cell)


def _width(row: Sequence[str]) -> int:
    return max((at + 1 for at, cell in enumerate(row) if cell), default=0)


def leading_counts(rows: Sequence[Sequence[str]]) -> tuple[list[int], int]:
    """The counts, and the number of rows that they take up. They are too short to be rows."""
    filled = [(at, cells) for at, row in enumerate(rows) if (cells := list(filter(None, row)))]
    for taken in 1, 2:
        words = [word for _, cells in filled[:taken] for word in cells]
        widths = {len(rows[at]) for at, _ in filled[taken:]}
        if not (
            taken <= len(words) <= 2 and all(word.isdecimal() and len(word) < 19 for word in words)
        ):
            break
        regular = len(widths) == 1 and len(filled) > taken + 1
        # Above weighted edges, `1 2` is more likely an edge that lacks its weight.
        fits = len(words) == taken or int(words[1]) >= len(filled) - 1
        if regular and fits and len(filled[taken][1]) > len(filled[0][1]):
            return list(map(int, words)), filled[taken][0]
    return [], 0


def apply_counts(arcs: Arcs, counts: list[int], line: int, options: ReadOptions) -> None:
    """Check the counts that begin on `line`, and add the vertices that no edge names."""
    count, ids = counts[0], list(map(str, arcs.names))
    if counts[1:] and not arcs.matrix:
        check_count(len(arcs.tails), counts[1], "edges", line)
    if count == len(ids) or (counts == [len(arcs.tails)] and not arcs.matrix):
        arcs.notes.append(f"line {line} counts the {'vertices' if count == len(ids) else 'edges'}")
        return
    plain = all(name.isdecimal() and len(name) < 19 and str(int(name)) == name for name in ids)
    first = 0 if "0" in ids else 1
    if arcs.matrix or options.two_mode or not plain or max(map(int, ids)) >= first + count:
        raise InputError(
            f"line {line}: {count} is not the number of vertices or of edges; "
            f"{spelled(skip_rows=line)} leaves it out"
        )
    if count > 2 * len(ids) and not options.header:
        ways = f"{spelled(header=True)} if it counts the vertices", spelled(skip_rows=line)
        raise AmbiguousError(
            f"line {line}: {count} is far more than the vertices with edges", *ways
        )
    check_size(count, 0, options)
    position = np.array(list(map(int, ids))) - first
    arcs.tails, arcs.heads = position[arcs.tails], position[arcs.heads]
    arcs.names = Numerals(range(first, first + count))
    arcs.notes.append(f"line {line} counts the vertices, from {first}")

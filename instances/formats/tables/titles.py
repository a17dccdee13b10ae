"""The lines of text above a table."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Doubt, shown
from workbench.instances.formats.numbers import all_numbers, is_number
from workbench.instances.formats.tables.headers import is_header, named_ends, paired_ends


def title_rows(rows: Sequence[Sequence[str]]) -> int:
    """How many of a table's first rows are a title. Blank rows are among `rows`."""
    filled = [at for at, row in enumerate(rows) if any(row)]
    if len(filled) < 2:
        return 0
    width = Counter(_width(rows[at]) for at in filled[len(filled) // 2 :]).most_common(1)[0][0]
    headers = [at for at in filled[:20] if is_header(rows[at]) and not _holds_data(rows, at)]
    headers = headers or [at for at in filled[1:4] if _heads_a_pair(rows, at)]
    # A title may hold the words "from" and "to" as well, but seldom as many cells as a row.
    for at in [at for at in headers if _width(rows[at]) == width] or headers:
        above = [rows[n] for n in filled if n < at]
        below = _ids(rows[at + 1 :])
        if not any(_may_be_edge(row, width, below) for row in above):
            return at if above else 0
    return _narrow_rows(rows, filled, width)


def title_note(rows: Sequence[Sequence[str]], count: int) -> str:
    """What to say about `count` rows of title: a doubt, unless no row could look like them."""
    note = f"title {shown(' '.join(next(row for row in rows if any(row))).strip())} skipped"
    sure = is_header(rows[count]) and _width(rows[count]) not in map(_width, rows[:count])
    return note if sure else Doubt(f"{note} (see --skip-rows)")


def _holds_data(rows: Sequence[Sequence[str]], at: int) -> bool:
    """Whether a row such as `to,from,1` or `source,target,Undirected` is only an edge."""
    row = rows[at]
    others = [other for other in rows if other != row]
    return named_ends(row) in ((0, 1), (1, 0)) and any(
        is_number(cell) or any(cell in other[column : column + 1] for other in others)
        for column, cell in enumerate(row[:20])
        if column > 1 and cell
    )


def _heads_a_pair(rows: Sequence[Sequence[str]], at: int) -> bool:
    """Whether the row is like `gene1,gene2`, and its names occur nowhere else."""
    return paired_ends(rows[at]) == (0, 1) and _ids(rows[at + 1 :]).isdisjoint(rows[at])


def _ids(rows: Iterable[Sequence[str]]) -> set[str]:
    return {cell for row in rows for cell in row[:2] if cell}


def _may_be_edge(row: Sequence[str], width: int, ids: set[str]) -> bool:
    return _width(row) == width and (all_numbers(row[2:width] or row) or bool(ids & set(row[:2])))


def _narrow_rows(rows: Sequence[Sequence[str]], filled: list[int], width: int) -> int:
    """Without a sure header, a title is text that could not be one of the table's rows."""
    last = rows[filled[-1]]
    for count, at in enumerate(filled[:-1]):
        row = rows[at]
        lone = sum(map(bool, row)) == 1
        set_apart = any(not any(between) for between in rows[at + 1 : filled[count + 1]])
        prose = all_numbers(last) and not all_numbers(row[:2]) and _width(row) != width
        if prose and (paired_ends(row) or _names_of_matrix(row, rows, filled[count + 1 :])):
            prose = False
        misfit = set_apart and _width(row) != width and bool(row[0]) and not all_numbers(row[2:])
        ids = _ids(rows[at + 1 :])
        wide = _width(row) > max(map(len, rows[at + 1 :])) and not all_numbers(row[2:])
        sentence = wide and bool(row[0]) and ids.isdisjoint(row[:2]) and not paired_ends(row)
        if all_numbers(row) or not (lone or prose or misfit or sentence):
            return at if count else 0
        words = set(re.split(r"[\s,;|]+", row[0])) if lone and not set_apart else set()
        if len(words) <= width and words & ids:
            raise InputError(
                f"{shown(row[0])} at the top may be a title or a broken row; correct it, or give "
                "--skip-rows"
            )
    return filled[-1]


def _names_of_matrix(row: Sequence[str], rows: Sequence[Sequence[str]], below: list[int]) -> bool:
    return _width(row) > 3 and _width(row) == max(len(rows[at]) for at in below)


def _width(row: Sequence[str]) -> int:
    return max((at + 1 for at, cell in enumerate(row) if cell), default=0)

"""Signs that a table is not the edge list that it passes for, each with the option that fits.

An ordinary edge list must show none of them, so each needs several things to be true at once.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Doubt, shown
from workbench.instances.formats.numbers import MISSING, all_numbers, is_number
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.tables.headers import (
    is_counting,
    named_ends,
    numbered_run,
    paired_ends,
)
from workbench.instances.formats.tables.table import Cells
from workbench.instances.formats.tables.timestamps import are_timestamps

Texts = list[str]

SAMPLE = 1000
FEW = 5
CHOICE = re.compile(r"friend|choice|nomin|alter|neighbo", re.I)
GROUPING = re.compile(r"t|time(?:stamp|step)?|step|date|day|year|wave|layer(?:.?id)?|slice", re.I)
NEIGHBOURS = "each row may be a vertex and its neighbours (--format adjlist reads it so)"


def doubts_on_columns(cells: Cells, header: Texts | None, options: ReadOptions) -> list[str]:
    """Whether the ends are in other columns. If the usual reading cannot succeed, it is refused."""
    if _packs_neighbours(cells[:SAMPLE]):
        return [Doubt(NEIGHBOURS)]
    if cells.shape[1] < 3 or len(cells) < 2 or (header and named_ends(header)):
        return []
    if lists_neighbours(cells, header):
        doubt: str | None = NEIGHBOURS
        if header and 0 < len(_choices(header)) < len(header) - 1:
            doubt = f"{NEIGHBOURS}, once the columns of other answers are deleted"
    elif header and (paired_ends(header) or not header[0]):
        return []
    else:
        columns = cells[:SAMPLE, :FEW].T.tolist()
        doubt = _kind_between(columns, header) or _time_or_layer_first(columns, header)
        if not (doubt or header or options.weight or options.unweighted):
            doubt = _time_last(columns)
    readable = header or options.unweighted or options.weight or all_numbers(cells[:SAMPLE, 2])
    if doubt and not readable:
        raise InputError(doubt)
    return [Doubt(doubt)] if doubt else []


@contextmanager
def explained_by(doubts: list[str]) -> Iterator[None]:
    """If the usual reading fails, a doubt about it is the likelier cause."""
    try:
        yield
    except InputError as error:
        if not doubts:
            raise
        raise InputError(f"{doubts[0]}; as edges it fails: {error}") from error


def lists_neighbours(cells: Cells, header: Texts | None) -> bool:
    """Whether each vertex has one row, in which the other cells name other vertices."""
    if cells.shape[1] < 3 or len(cells) < 4 or len(set(cells[:SAMPLE, 0])) < len(cells[:SAMPLE]):
        return False
    if choices := _choices(header or []):
        cells = cells[:, [0, *choices]]
    rows = [[c for c in row if c and c.lower() not in MISSING] for row in cells[:SAMPLE].tolist()]
    if 10 * sum(len(set(row)) < len(row) for row in rows) > len(rows):
        return False
    vertices = set(cells[:, 0])
    if vertices.isdisjoint(cells[:SAMPLE, 1]):
        return False
    later = [cell for row in rows for cell in row[2:]]
    ragged = len(set(map(len, rows))) > 1
    asked = len(choices) > 2 or any(map(CHOICE.search, (header or [])[1:]))
    sure = ragged or asked or not all_numbers(later)
    if not later or sum(cell in vertices for cell in later) < (0.5 if sure else 0.9) * len(later):
        return False
    # Small whole weights, and ends beside a row's number, look like choices but are not mutual.
    chosen = {(row[0], other) for row in rows for other in row[1:]}
    returned = sum(pair[::-1] in chosen for pair in chosen) / len(chosen)
    return sure or (len(rows) > FEW and returned > 0.5)


def _packs_neighbours(cells: Cells) -> bool:
    """As in `a: b c`, or with the whole list in the second of two columns."""
    if cells.shape[1] < 2 or len(set(cells[:, 0])) < len(cells):
        return False
    if cells.shape[1] > 2 and not all(cell.endswith(":") for cell in cells[:, 0]):
        return False
    names = [name.strip() for cell in cells[:, 1:].flat for name in re.split("[,;|]", cell)]
    vertices = {cell.removesuffix(":") for cell in cells[:, 0]}
    names = list(filter(None, names))
    return len(names) > len(cells) and sum(name in vertices for name in names) > 0.7 * len(names)


def layers_beside_ends(cells: Cells) -> str | None:
    """Multiplex lists come as `layer i layer j weight`, or as `i layer j layer weight`."""
    if cells.shape[1] != 5 or len(cells) <= FEW:
        return None
    for layer, end in (0, 1), (1, 0):
        layers, ends = cells[:, [layer, layer + 2]], cells[:, [end, end + 2]]
        within, coupled = layers[:, 0] == layers[:, 1], ends[:, 0] == ends[:, 1]
        if (within != coupled).all() and within.any() and len(set(ends.flat)) > FEW:
            return (
                f"columns {layer + 1} and {layer + 3} may be layers "
                f"(--columns {end + 1},{end + 3} --weight 5 --drop-loops adds the layers up)"
            )
    return None


def _choices(header: Texts) -> list[int]:
    """The columns named like `friend1` and `friend2`."""
    numbered = [at for at in range(1, len(header)) if header[at][-1:].isdigit()]
    return numbered if numbered_run(header[1:]) >= 2 else []


def _kind_between(columns: list[Texts], header: Texts | None) -> str | None:
    """Cytoscape's SIF has the kind of tie between the two ends, and may have several targets."""
    first, second, third = columns[:3]
    kinds = set(second) - {""}
    if not kinds.isdisjoint(first) or set(first).isdisjoint(third) or not 0 < len(kinds) <= FEW:
        return None
    doubt = f"{shown(min(kinds))} in column 2 may be a kind of tie or a vertex"
    worded = not any(map(is_number, kinds))
    if worded and not header and any("" in column for column in columns):
        raise InputError(f"{doubt}; --format sif reads it as a kind")
    if worded and not header and (len(kinds) == 1 or not all_numbers(third)):
        raise InputError(f"{doubt}; give --columns 1,3 (or --format sif) or --columns 1,2")
    fits = _unlike_weights(third) or faults(first, second) > (0 if worded else 0.25)
    if fits and not _has_loops(first, third) and (worded or _overlap(first, third) >= 0.3):
        return f"{doubt}, and was read as a vertex (--columns 1,3 reads it as a kind)"
    return None


def _unlike_weights(column: Texts) -> bool:
    return not all_numbers(column) or min(map(len, column)) > 2


def _time_or_layer_first(columns: list[Texts], header: Texts | None) -> str | None:
    """Contacts come as `time i j`, and the edges of several layers as `layer i j weight`."""
    first, second, third = columns[:3]
    if len(first) <= FEW or set(second).isdisjoint(third):
        return None
    numbers_rows = is_counting(first) and len(first) > len(set(second))
    numbers_rows = numbers_rows and not _never_above(second, first)
    dated = are_timestamps(first) and not are_timestamps(second)
    named = header and GROUPING.fullmatch(header[0])
    if not (numbers_rows or dated or named or _groups_rows(columns)):
        return None
    advice = "--columns 2,3"
    if len(columns) == 4 and all_numbers(columns[3]) and not header:
        advice += " --weight 4"
    elif max(Counter(map(frozenset, zip(second, third, strict=True))).values()) > 1:
        advice += " --repeats sum"
    return (
        "column 1 may hold row numbers, times or categories, with the edge's ends after it (give "
        f"{advice})"
    )


def _time_last(columns: list[Texts]) -> str | None:
    """Contacts also come as `i j time`. A list that is sorted by weight repeats no pairs."""
    first, second, third = columns[:3]
    timed = len(set(third)) > FEW and _never_falls(third) and not are_timestamps(third)
    if not (timed and faults(first, second) > 0.25):
        return None
    return (
        "column 3 never decreases, so it may hold times (--weight none --repeats sum counts the "
        "rows)"
    )


def _groups_rows(columns: list[Texts]) -> bool:
    """Whether the first column is like times or layers, and the next two make a better graph."""
    first, second, third, *more = columns
    if _has_loops(second, third):
        return False
    rising, values = _never_falls(first), set(first)
    if len(values) > 1 and values.isdisjoint(second):
        longer_than_ids = len(first[0]) > max(map(len, second + third))
        if (longer_than_ids and len(values) > FEW) or _unlike_weights(third):
            return rising or len(values) <= FEW
    if (rising or len(values) <= FEW) and _are_ends(second, third, first):
        return True
    gain = _overlap(second, third) - _overlap(first, second)
    if _overlap(second, third) < 0.3 or gain < -0.2:
        return False
    faulty = faults(first, second)
    few = 2 * len(values) <= len({*second, *third})
    if faulty > 0.25:
        return few or rising
    if not faulty or gain <= 0:
        return False
    if few:
        return bool(more) or (len(values) <= FEW and gain > 0.2)
    return rising and not (_never_above(first, second) or _never_above(second, first))


def _never_above(one: Texts, other: Texts) -> bool:
    """As the two ends are in one triangle of a matrix, or a parent and a child in a tree."""
    return all(_never_falls([a, b]) for a, b in zip(one, other, strict=True))


def _are_ends(tails: Texts, heads: Texts, before: Texts) -> bool:
    """Whether two columns of numbers are too closely tied to be an end and a weight.

    They share ids, and either the smaller always stands first or the column before outgrows both.
    """
    numeric = all(cell.isdecimal() and len(cell) < 19 for cell in (*before, *tails, *heads))
    if not numeric or len(tails) < 2 * FEW or _overlap(tails, heads) < 0.2:
        return False
    time, i, j = np.array([before, tails, heads]).astype(np.int64)
    low, high = sorted([i.max(), j.max()])
    if (i < j).all() or (i > j).all():
        ordered_too = (time < i).all() or (time > i).all()  # as the ends are, if j is their sum
        return bool(not ordered_too or 1 < len(set(before)) <= FEW or np.median(time) > high)
    return bool(low > 0.8 * high and np.median(time) > 2 * high)


def _overlap(one: Texts, other: Texts) -> float:
    return len(set(one) & set(other)) / len({*one, *other})


def _has_loops(tails: Texts, heads: Texts) -> bool:
    """Beyond the odd one in a long list."""
    return 500 * sum(map(str.__eq__, tails, heads)) > len(tails)


def faults(tails: Texts, heads: Texts) -> float:
    """The share of the rows that would be loops or repeats."""
    links = {(tail, head) for tail, head in zip(tails, heads, strict=True) if tail != head}
    return 1 - len(links) / len(tails)


def _never_falls(column: Texts) -> bool:
    try:
        return all(a <= b for a, b in pairwise(map(float, column)))
    except ValueError:
        return False

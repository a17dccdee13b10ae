"""The rows and columns of a matrix that only add up the others."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from workbench.instances.formats.arcs import Arcs, Doubt, shown
from workbench.instances.formats.numbers import to_floats
from workbench.instances.formats.options import ReadOptions
from workbench.instances.runtime.arrays import Flags, Floats, Ints

Names = Sequence[Hashable]

TOTAL = re.compile(
    r"(?:(?:grand|row|col(?:umn)?)[\W_]*)?(?:all|totals?|sums?|margins?|totale|totaal|summe|gesamt)"
    r"|gesamtergebnis|total général|[σ∑]",
    re.I,
)
FEWEST_TO_ADD = 3  # with fewer rows, one is often the sum of the others by chance


def is_total(name: Hashable) -> bool:
    """Whether a row or a column is named like one of totals."""
    return bool(TOTAL.fullmatch(str(name)))


def before_total(names: Names) -> list[Hashable]:
    """The names of rows or columns, less a last one that is named like totals."""
    return list(names[:-1] if len(names) > 2 and is_total(names[-1]) else names)


def without_totals(arcs: Arcs, columns: Names, options: ReadOptions) -> tuple[Arcs, Names]:
    """The entries and the columns' names, less any totals that stand last or else first."""
    shape = len(arcs.names), len(columns)
    arcs, columns = _without_margin(arcs, columns, options, -1)
    if min(shape) > FEWEST_TO_ADD and shape == (len(arcs.names), len(columns)):
        return _without_margin(arcs, columns, options, 0)
    return arcs, columns


def _without_margin(
    arcs: Arcs, columns: Names, options: ReadOptions, at: int
) -> tuple[Arcs, Names]:
    """Row or column `at`, 0 or -1, is dropped if it adds up the others and is named like totals.

    Under any other name it needs the grand total in the corner, which no real vertex has as a loop.
    """
    rows = arcs.names
    if not (len(rows) and len(columns)):
        return arcs, columns
    in_row, in_column = arcs.tails == at % len(rows), arcs.heads == at % len(columns)
    named = np.array([len(names) > 2 and is_total(names[at]) for names in (rows, columns)])
    large = min(len(rows), len(columns)) > FEWEST_TO_ADD
    if not (
        named.any() or (large and (_spans(in_row, arcs.heads) or _spans(in_column, arcs.tails)))
    ):
        return arcs, columns
    values = to_floats(arcs.columns["weight"], arcs.place, options.decimal, arcs.decimal)
    values = np.nan_to_num(values, posinf=0, neginf=0)
    cornered = (in_row & in_column).any()
    one_vertex = rows[at] == columns[at]
    blank = named | one_vertex if not cornered else (False, False)  # so the corner is no sum
    adds_up = np.array(
        [
            _is_sum(in_row, arcs.heads, values * ~in_column if blank[1] else values),
            _is_sum(in_column, arcs.tails, values * ~in_row if blank[0] else values),
        ]
    )
    dropped = (named & adds_up) | (large and cornered and adds_up.all())
    if dropped.all() or (dropped.any() and not one_vertex):
        rest = slice(1, None) if at == 0 else slice(-1)
        arcs = arcs.only(~((in_row & dropped[0]) | (in_column & dropped[1])))
        if at == 0:
            arcs.tails, arcs.heads = arcs.tails - dropped[0], arcs.heads - dropped[1]
        arcs.names = rows[rest] if dropped[0] else rows
        note = f"the totals {shown(rows[at] if dropped[0] else columns[at])} skipped"
        arcs.notes.append(
            note if named.any() else Doubt(f"{note}, since they are the sum of the others")
        )
        return arcs, columns[rest] if dropped[1] else columns
    # The hub of a windmill adds up the rest as well, but with equal weights.
    likely = adds_up & [len(np.unique(values[line])) > 1 for line in (in_row, in_column)]
    if large and (likely.all() if one_vertex else likely.any()):
        name = shown(rows[at] if likely[0] else columns[at])
        arcs.notes.append(
            Doubt(f"{name} is the sum of the others; if it holds totals, name it Total")
        )
    return arcs, columns


def _spans(margin: Flags, position: Ints) -> bool:
    """Whether a row has an entry in every other column that has any; or the other way round."""
    return bool(np.count_nonzero(margin) >= np.count_nonzero(np.bincount(position)) - 1)


def _is_sum(margin: Flags, position: Ints, values: Floats) -> bool:
    """Whether each `margin` entry is the sum of the others at its position, but for rounding."""
    totals, sums = (np.bincount(position, values * part) for part in (margin, ~margin))
    return np.allclose(totals, sums, rtol=0.01 if (values % 1).any() else 0, atol=0)

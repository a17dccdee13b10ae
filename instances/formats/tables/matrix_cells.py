"""The cells of a matrix as entries, and the cells that are none: zeros, gaps and totals."""

from dataclasses import replace

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, counted, shown
from workbench.instances.formats.numbers import MISSING, TICKS, is_zero
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.sides import on_two_sides, square_apart
from workbench.instances.formats.tables.table import Cells, Table
from workbench.instances.formats.tables.totals import Names, before_total, is_total, without_totals
from workbench.instances.runtime.arrays import Flags


def cell_arcs(body: Table, rows: Names, columns: Names, options: ReadOptions) -> Arcs:
    """The entries of a grid of text."""
    cells = body.cells
    distinct = set(cells.flat)
    zeros = {cell for cell in distinct if is_zero(cell) or cell.lower() == "false"}
    tails, heads = np.nonzero(~_among(cells, zeros))
    values = cells[tails, heads]
    if all(cell in TICKS or cell.lower() in MISSING for cell in distinct - zeros):
        values[_among(values, TICKS)] = "1"

    def place(entry: int) -> str:
        return f"{body.place(tails[entry])}, column {shown(columns[heads[entry]])}"

    arcs = Arcs("matrix", rows, tails, heads, place, {"weight": values}, decimal=body.decimal)
    return tidied_matrix(arcs, columns, options)


def tidied_matrix(arcs: Arcs, columns: Names, options: ReadOptions) -> Arcs:
    """Leave out totals and harmless gaps, and tell the sides apart if there are two.

    `arcs` has the rows' names, and an entry for each cell that is not zero.
    """
    arcs.matrix = True
    arcs, columns = without_totals(arcs, columns, options)
    if columns is arcs.names or list(columns) == list(arcs.names):
        arcs = _without_gaps(arcs)
        return square_apart(arcs) if options.two_mode else arcs
    if options.two_mode:
        return on_two_sides(arcs, arcs.names, columns)
    if odd := [names[-1] for names in (arcs.names, columns) if is_total(names[-1])]:
        raise InputError(
            f"{shown(odd[0])} is named like totals but is not the sum of the others; delete it"
        )
    return _without_gaps(_on_one_side(arcs, columns))


def _on_one_side(arcs: Arcs, columns: Names) -> Arcs:
    """A crosstab has rows only for the tails of arcs, and columns only for their heads."""
    vertices = {str(name): name for name in (*arcs.names, *columns)}
    position = {text: at for at, text in enumerate(vertices)}
    heads = np.array([position[str(name)] for name in columns])[arcs.heads]
    return replace(arcs, names=tuple(vertices.values()), heads=heads)


def matching_columns(rows: Names, columns: Names) -> list[int] | None:
    """The columns' positions in the order of the rows, totals last. None if their names differ."""
    position = {str(name): at for at, name in enumerate(columns)}
    for side, top in (rows, columns), (before_total(rows), before_total(columns)):
        if len(side) == len(top) and set(map(str, side)) == set(map(str, top)):
            return [*(position[str(name)] for name in side), *range(len(top), len(columns))]
    return None


def _among(cells: Cells, chosen: set[str]) -> Flags:
    if not chosen:
        return np.zeros(cells.shape, bool)
    return np.fromiter(map(chosen.__contains__, cells.flat), bool, cells.size).reshape(cells.shape)


def _without_gaps(arcs: Arcs) -> Arcs:
    """A gap on the diagonal is no loop, and a whole triangle of gaps leaves the other to speak."""
    values, count = np.asarray(arcs.columns["weight"]), len(arcs.names)
    absent = values != values  # only NaN is unlike itself
    if values.dtype == object:
        words = {value for value in values.tolist() if isinstance(value, str)}
        gaps = {word for word in words if word.lower() in MISSING}
        absent |= _among(values, gaps)
    if not absent.any():
        return arcs
    harmless = absent & (arcs.tails == arcs.heads)
    triangles = arcs.tails < arcs.heads, arcs.tails > arcs.heads
    blank = [t for t in triangles if np.count_nonzero(absent & t) == count * (count - 1) // 2]
    if len(blank) == 1:
        harmless |= blank[0]
    if harmless.any():
        arcs.notes.append(f"{counted(int(harmless.sum()), 'cell')} without a value skipped")
    return arcs.only(~harmless)

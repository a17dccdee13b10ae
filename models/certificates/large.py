"""The bounds for large graphs as records. A sum of squares is in whole numbers already.

A row of a packing is a list of variables. The checker wants to see why it holds: for a tree, its
cells and edges. A cell's own inequality is the tree that has this cell twice and no edge. All the
gathers of a cell add up to one flow towards its centre.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.certificates.numbers import Record, on_grid, ratio, shift_for
from workbench.models.prover.large.cells import CellDivision
from workbench.models.prover.large.low_rank.squares import Squares
from workbench.models.prover.large.network import Network
from workbench.models.prover.large.packing import Packing
from workbench.models.prover.large.witness import Trees

ROWS_PER_RECORD = 10_000
GREATEST_LOAD = 2**10
"""Loads total a few units of Q. On a grid that holds this many, the checker's 64 bits suffice."""


def packing_records(network: Network, proof: Trees, share: float, room: float) -> Iterator[Record]:
    """For a component with this share of the degree, rounded so as to lose less than `room`."""
    cells, packing = proof
    multiplier = share * packing.multiplier
    # Rounding moves each entry's load by at most half the grid, and a flow's at both its ends too.
    largest = max(float(multiplier @ np.diff(packing.start)) / GREATEST_LOAD, 1e-30)
    largest = max(largest, multiplier.max(initial=0))
    shift = shift_for(room / (2 * len(packing.variable) + 1), largest)
    yield {"kind": "packing", "shift": shift, "centres": cells.centre, "cells": cells.cell}

    gather, whole = packing.coefficient[packing.start[:-1]] < 0, on_grid(multiplier, shift)
    trees = ~gather & (whole > 0)
    for gain in np.unique(packing.gain[trees]):
        rows = np.flatnonzero(trees & (packing.gain == gain))
        for some in np.split(rows, range(ROWS_PER_RECORD, len(rows), ROWS_PER_RECORD)):
            yield _trees(packing, cells, some, int(gain) + 1) | {"multipliers": whole[some]}
    yield _flows(network, cells, packing, np.flatnonzero(gather), multiplier, shift)


def _entries(packing: Packing, rows: Ints) -> tuple[Ints, Ints]:
    """The places of these rows' entries, and for each the place of its row among `rows`."""
    lengths = packing.start[rows + 1] - packing.start[rows]
    row = np.repeat(np.arange(len(rows)), lengths)
    return (packing.start[rows + 1] - np.cumsum(lengths))[row] + np.arange(len(row)), row


def _trees(packing: Packing, cells: CellDivision, rows: Ints, terminals: int) -> Record:
    places, row = _entries(packing, rows)
    variable = packing.variable[places].astype(np.int64)
    pair = (variable[variable >= cells.first_pair] - cells.first_pair).reshape(len(rows), -1)
    firsts = np.cumsum(np.arange(len(cells.centre)))  # of the rows of the triangle of pairs
    high = np.searchsorted(firsts, pair, side="right") - 1
    ends = np.sort(np.hstack((high, pair - firsts[high])))  # each cell is in t − 1 of the pairs
    edge = variable < cells.first_cell
    return {
        "kind": "trees",
        "terminals": terminals,
        "cells": ends[:, :: terminals - 1].ravel(),
        "lengths": np.bincount(row[edge], minlength=len(rows)),
        "edges": variable[edge],
    }


def _flows(
    network: Network,
    cells: CellDivision,
    packing: Packing,
    rows: Ints,
    multiplier: Floats,
    shift: int,
) -> Record:
    places, row = _entries(packing, rows)
    owner = packing.variable[packing.start[rows]].astype(np.int64) - cells.first_cell
    edge = packing.variable[places].astype(np.int64)
    places, row, edge = (array[edge < cells.first_cell] for array in (places, row, edge))
    ends = network.tail[edge].astype(np.int64), network.head[edge].astype(np.int64)
    sign = _directions(*ends, row, cells.centre[owner], len(network.share))
    amount = sign * packing.coefficient[places] * multiplier[rows][row]
    shape = len(cells.centre), max(cells.first_cell, 1)
    flows = sparse.csr_array((amount, (owner[row], edge)), shape).tocoo()
    whole = on_grid(flows.data, shift)
    kept = whole != 0
    return {
        "kind": "flows",
        "cells": flows.row[kept],
        "edges": flows.col[kept],
        "amounts": whole[kept],
    }


@kernel
def _directions(tail: Ints, head: Ints, row: Ints, root: Ints, n: int) -> Floats:
    """1 where the way to its row's root leads from tail to head, else −1. Leaves come first."""
    sign, reached = np.empty(len(row)), np.full(n, -1)
    for p in range(len(row) - 1, -1, -1):
        reached[root[row[p]]] = row[p]
        sign[p] = 1.0 if reached[head[p]] == row[p] else -1.0
        reached[tail[p]] = reached[head[p]] = row[p]
    return sign


def squares_records(squares: Squares, share: float) -> Iterator[Record]:
    """For a `SparseProblem` whose size is this share of the unit of the duals."""
    yield {
        "kind": "squares",
        "unit": ratio(Fraction(share) / Fraction(4) ** squares.shift),
        "core": squares.core,
        "rank": squares.steering.shape[1],
        "steering": squares.steering.ravel(),
        "coarseness": squares.coarseness,
        "negative": squares.negative,
    }
    leaves = squares.stars[:, 1:]
    yield {
        "kind": "stars",
        "centres": squares.stars[:, 0],
        "lengths": (leaves >= 0).sum(axis=1),
        "leaves": leaves[leaves >= 0],
        "multipliers": squares.multiplier,
    }
    yield {
        "kind": "fringe",
        "lengths": np.diff(squares.start),
        "vertices": squares.vertex,
        "numbers": squares.number,
        "mixing": squares.mixing.ravel(),
    }
    for number, row in enumerate(squares.factor):
        yield {"kind": "factor", "row": row[: number + 1]}

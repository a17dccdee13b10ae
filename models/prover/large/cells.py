"""Cells of vertices, which stand in for the n² pairs, and the variables of the inequalities.

The vertices are divided into cells, each with a centre. A *draw* from a cell is one of its
vertices, at random in proportion to degree. A partition gives a value in [0, 1] to each variable:

- an edge's is 1 if the edge is cut;
- a cell's is the chance that a draw is apart from the centre;
- that of two cells, or of a cell and itself, is the chance that independent draws are together.

They are numbered in that order. Whatever the cells are, 1 − Q = Σ capacity·variable exactly. So
poor cells weaken the bound but cannot make it wrong. `trees` and `gathers` have the inequalities,
`packing` the bound that they give, and `stage` the search for them.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.large.network import Network
from workbench.models.prover.large.paths import Horizon, Singles, spread, workspace_for

HOP = 0.2
"""What an edge adds to its price as a length, so that cells are compact."""

UNREACHED = 20
"""The distance, in the ticks of `spread`, at which a component without a centre counts."""


@stored("cells")
class CellDivision(NamedTuple):
    """Each vertex's cell; each cell's centre, its number of vertices and its share of degree."""

    cell: Ints  # int64
    centre: Ints  # int64
    size: Ints  # int64
    share: Floats
    first_cell: int  # the number of the first cell's variable
    first_pair: int


def cells_of(network: Network, cell: Ints, centre: Ints) -> CellDivision:
    """Cells from each vertex's cell number and each cell's centre, which must lie in it."""
    share = np.asarray(np.bincount(cell, network.share), dtype=np.float64)
    edges = len(network.capacity)
    return CellDivision(cell, centre, np.bincount(cell), share, edges, edges + len(centre))


def capacities(network: Network, cells: CellDivision, resolution: float) -> Floats:
    """The capacity of each variable."""
    count = len(cells.centre)
    pairs = np.outer(2 * resolution * cells.share, cells.share)
    pairs[np.diag_indices(count)] /= 2
    return np.concatenate((network.capacity, np.zeros(count), pairs[np.tri(count, dtype=bool)]))


@kernel
def pair_variable(first_pair: int, one: Any, other: Any) -> Any:
    """The variable of two cells, or of two arrays of them: a lower triangle, row by row."""
    high = np.maximum(one, other)
    return first_pair + (high * (high + 1) >> 1) + np.minimum(one, other)


def choose_cells(
    network: Network, price: Singles, count: int, labels: Ints
) -> Generator[int, None, CellDivision]:
    """Give each vertex to the nearest of `count` centres; yield the work done on the way.

    The next centre has the largest degree² × distance to the others: all that a cell sends passes
    through the edges of its centre. Cells are numbered by community, to keep memory accesses close.
    """
    n = len(labels)
    owner = np.arange(n)
    if count < n:
        space, limits = workspace_for(network), Horizon(HOP, np.inf, len(network.edge), n + 1)
        weight = np.square(network.share)
        need, owner = UNREACHED * weight, np.full(n, -1)
        for _ in range(count):
            centre = int(np.argmax(need))
            forest, _, work = spread(network, space, price, centre, labels, limits)
            owner[forest.vertex] = centre
            need[forest.vertex] = space.nearest[forest.vertex] * weight[forest.vertex]
            need[centre] = -1
            yield work + n // 16
        owner[owner < 0] = np.argmin(owner)
    centres = np.unique(owner)
    centres = centres[np.argsort(labels[centres], kind="stable")]
    number = np.zeros(n, np.int64)
    number[centres] = np.arange(len(centres))
    return cells_of(network, number[owner], centres)

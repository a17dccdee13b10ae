"""The two inequalities of a single cell.

A vertex is apart from the centre only if an edge on its path to the centre is cut. Averaged over
a draw, with a vertex that has no path counted as apart, that is the *gather* inequality

    Σ_e (the chance that the draw's path uses e)·edge_e − cell ≥ −(the chance of no path).

And two draws are together if both are with the centre: `pair + 2·cell ≥ 1`.
"""

import numpy as np

from workbench.instances.runtime.arrays import kernel
from workbench.models.prover.large.ascent import admit
from workbench.models.prover.large.cells import CellDivision, pair_variable
from workbench.models.prover.large.network import Network
from workbench.models.prover.large.packing import Packing, has_room
from workbench.models.prover.large.paths import PathTree, Singles


@kernel
def add_gather(
    packing: Packing,
    rows: int,
    market: Singles,
    forest: PathTree,
    cells: CellDivision,
    network: Network,
) -> int:
    """Add the inequalities of the cell at whose centre `forest` is rooted; count the rows."""
    cell, places = cells.cell[forest.vertex[0]], len(forest.vertex)
    variable, coefficient = packing.variable, packing.coefficient
    if cells.size[cell] == 1 or not has_room(packing, rows, places + 2):
        return rows
    end = packing.start[rows]
    variable[end], coefficient[end] = cells.first_cell + cell, -1.0
    end += 1
    below = np.zeros(places)
    for place in range(places - 1, -1, -1):
        if cells.cell[forest.vertex[place]] == cell:
            below[place] += network.share[forest.vertex[place]] / cells.share[cell]
        if place and below[place] > 0:
            below[forest.parent[place]] += below[place]
            variable[end], coefficient[end] = forest.edge[place], below[place]
            end += 1
    rows = admit(packing, market, rows, end, below[0] - 1)
    end = packing.start[rows]
    variable[end], coefficient[end] = cells.first_cell + cell, 2.0
    variable[end + 1], coefficient[end + 1] = pair_variable(cells.first_pair, cell, cell), 1.0
    return admit(packing, market, rows, end + 2, 1.0)

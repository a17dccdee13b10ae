"""Multipliers that nearly fit the capacities, made from ones that overshoot them.

The bound pays for an overload in full, which is far more than the price of most variables. It is
cheaper to cut back the rows that cause it, and then to hand out what that leaves spare.
"""

from collections.abc import Generator

import numpy as np

from workbench.instances.runtime.arrays import Floats, kernel
from workbench.models.prover.large.cells import CellDivision
from workbench.models.prover.large.packing import Packing, loads

TINY = 1e-300
MOST_STRETCH = 3.0


def repaired(
    packing: Packing, cells: CellDivision, capacity: Floats, demand: Floats
) -> Generator[int, None, Packing]:
    """The same rows with new multipliers; yield the work done on the way."""
    packing = packing._replace(multiplier=packing.multiplier.copy())
    work, own = len(packing.variable) + len(capacity), slice(cells.first_cell, cells.first_pair)
    factor = capacity / np.maximum(demand, TINY)
    factor[own] = 1
    _cut_back(packing, factor)
    yield work
    demand, supply = loads(packing, len(capacity))
    yield work
    # A cell has no capacity of its own: its gathers must supply what its trees demand.
    factor[own] = np.minimum(demand[own] / np.maximum(supply[own], TINY), MOST_STRETCH)
    spare = capacity - demand + supply
    _stretch_gathers(packing, factor, spare)
    _top_up(packing, spare)
    yield work
    return packing


@kernel
def _cut_back(packing: Packing, factor: Floats) -> None:
    for r in range(len(packing.gain)):
        least = 1.0
        for p in range(packing.start[r], packing.start[r + 1]):
            least = min(least, factor[packing.variable[p]])
        packing.multiplier[r] *= least


@kernel
def _stretch_gathers(packing: Packing, factor: Floats, spare: Floats) -> None:
    for r in range(len(packing.gain)):
        if packing.coefficient[packing.start[r]] < 0:
            stretch = factor[packing.variable[packing.start[r]]]
            for p in range(packing.start[r], packing.start[r + 1]):
                extra = (stretch - 1) * packing.multiplier[r] * packing.coefficient[p]
                spare[packing.variable[p]] -= extra
            packing.multiplier[r] *= stretch


@kernel
def _top_up(packing: Packing, spare: Floats) -> None:
    for r in range(len(packing.gain)):
        room = np.inf if packing.gain[r] > 0 else 0.0
        for p in range(packing.start[r], packing.start[r + 1]):
            room = min(room, spare[packing.variable[p]] / packing.coefficient[p])
            if room <= 0:
                break
        if room > 0:
            packing.multiplier[r] += room
            for p in range(packing.start[r], packing.start[r + 1]):
                spare[packing.variable[p]] -= room * packing.coefficient[p]

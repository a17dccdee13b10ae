"""Inequalities with multipliers, and the bound that they give. Every bound is computed here.

Row r says `Σ coefficient·variable ≥ gain_r`, and holds for every partition. With multipliers
y ≥ 0, and a variable's load the sum of y times its coefficients,

    1 − Q = Σ capacity·variable ≥ Σ_r y_r·gain_r + Σ (capacity − load)·variable,

and the last sum is at least its value with each pair of vertices together or apart as suits it
best. How the rows and y were found does not matter.
"""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.large.cells import CellDivision, capacities, pair_variable
from workbench.models.prover.large.network import Indices, Network

EPSILON = float(np.finfo(np.float64).eps)


@stored("packing")
class Packing(NamedTuple):
    """Row r has the entries `start[r]` to `start[r + 1]`; only its first may be negative."""

    start: Ints  # int64
    variable: Indices
    coefficient: Floats
    gain: Floats
    multiplier: Floats


def blank_packing(rows: int, entries: int) -> Packing:
    """Room for this many rows and entries."""
    start, variable = np.zeros(rows + 1, np.int64), np.zeros(entries, np.uint32)
    return Packing(start, variable, np.zeros(entries), np.zeros(rows), np.zeros(rows))


def first_rows(packing: Packing, rows: int) -> Packing:
    """A view of the first rows."""
    end = packing.start[rows]
    return Packing(
        packing.start[: rows + 1],
        packing.variable[:end],
        packing.coefficient[:end],
        packing.gain[:rows],
        packing.multiplier[:rows],
    )


def evaluate(network: Network, cells: CellDivision, resolution: float, packing: Packing) -> float:
    """The bound on Q from these rows, raised by the most that rounding can have lowered it."""
    capacity = capacities(network, cells, resolution)
    demand, supply = loads(packing, len(capacity))
    spare = capacity - demand + supply
    loss = packing.multiplier @ packing.gain + np.minimum(spare, 0).sum()

    # What a pair of cells has to spare is spread over its pairs of vertices. A vertex is always
    # with itself, and the ends of an edge forfeit either the edge's spare capacity or their own.
    def unspent(u: Ints, v: Ints) -> Floats:
        pair = pair_variable(cells.first_pair, cells.cell[u], cells.cell[v])
        part = np.maximum(spare[pair], 0) / np.maximum(capacity[pair], np.finfo(float).tiny)
        return resolution * network.share[u] * network.share[v] * part

    everyone, edge_spare = np.arange(len(network.share)), spare[: cells.first_cell]
    loss += unspent(everyone, everyone).sum()
    loss += np.clip(edge_spare, 0, 2 * unspent(network.tail, network.head)).sum()

    # A sum of t terms is off by less than t·ε times their total size.
    terms = len(packing.gain) + len(capacity) + len(network.share) + len(network.edge) + 64
    size = 1 + resolution + packing.multiplier @ np.abs(packing.gain) + demand.sum() + supply.sum()
    return float(1 - loss + 8 * EPSILON * terms * size)


@kernel
def loads(packing: Packing, variables: int) -> tuple[Floats, Floats]:
    """Each variable's load, as the size of its positive part and of its negative part."""
    demand, supply = np.zeros(variables), np.zeros(variables)
    for r in range(len(packing.gain)):
        for p in range(packing.start[r], packing.start[r + 1]):
            amount = packing.multiplier[r] * packing.coefficient[p]
            if amount >= 0:
                demand[packing.variable[p]] += amount
            else:
                supply[packing.variable[p]] -= amount
    return demand, supply


@kernel
def has_room(packing: Packing, rows: int, entries: int) -> bool:
    """Whether two rows with this many entries in all fit after the first `rows`."""
    return rows + 1 < len(packing.gain) and packing.start[rows] + entries <= len(packing.variable)


@kernel
def drop_idle(packing: Packing) -> int:
    """Move the rows with a positive multiplier to the front, and count them."""
    start, variable, coefficient, gain, multiplier = packing
    kept = first = end = 0
    for r in range(len(gain)):
        last = start[r + 1]
        if multiplier[r] > 0:
            for p in range(first, last):
                variable[end], coefficient[end] = variable[p], coefficient[p]
                end += 1
            gain[kept], multiplier[kept], start[kept + 1] = gain[r], multiplier[r], end
            kept += 1
        first = last
    return kept

"""The packing for one division into cells, improved a round at a time.

The methods are generators that yield the work done, in units of about one entry of a row.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from workbench.models.prover.encoding import stored
from workbench.models.prover.large.ascent import PRICE, SLOPE, move_anchors, sweep
from workbench.models.prover.large.cells import CellDivision, capacities
from workbench.models.prover.large.gathers import add_gather
from workbench.models.prover.large.network import Network
from workbench.models.prover.large.packing import (
    Packing,
    blank_packing,
    drop_idle,
    first_rows,
    loads,
)
from workbench.models.prover.large.paths import (
    Horizon,
    PathTree,
    Singles,
    shortest_paths,
    workspace_for,
)
from workbench.models.prover.large.repair import repaired
from workbench.models.prover.large.trees import Greed, add_trees

MOST_ENTRIES = 24_000_000
"""With the best bound's copy of the rows, under 1 GB."""

EDGE_SLOPE, CELL_SLOPE, PAIR_SLOPE = 0.3, 1.0, 1.0
"""The rise of a price under a load of one more capacity; for a cell, of its share of degree."""

SWEEPS, ROWS_AT_ONCE = 2, 50_000
HOP = 0.04
GREED = Greed(terminals=5, violation=0.02, width=20)

ROOTS, SEARCH = 0.5, 4.0
"""A round grows trees from this share of the centres, or for this much work an entry if more."""

SCANS, LEAST_SCANS = 0.04, 5000
"""The share of the edges that a search for trees looks at. Many short searches beat a few long
ones, because the edges near one root soon fill up."""

GATHER_SCANS = 10.0
"""A search for a gather looks at this many edges for each edge of the cell."""

CALL = 2000
"""The work of calling a kernel."""


@stored("prices")
class Prices(NamedTuple):
    """A stage's state. `anchor` is where the prices start, and follows them."""

    cells: CellDivision
    anchor: Singles
    rows: Packing
    rounds: int


class Stage:
    """Rows, multipliers and prices."""

    def __init__(self, network: Network, resolution: float, prices: Prices) -> None:
        cells, anchor, rows, self.rounds = prices
        self.cells, self.anchor, self._network = cells, anchor.copy(), network
        self._capacity = capacities(network, cells, resolution)
        scale = self._capacity / PAIR_SLOPE
        scale[: cells.first_cell] = network.capacity / EDGE_SLOPE
        scale[cells.first_cell : cells.first_pair] = cells.share / CELL_SLOPE
        self._market = np.empty((len(anchor), 2), np.float32)
        self._market[:, PRICE], self._market[:, SLOPE] = anchor, 1 / np.clip(scale, 1e-30, 1e30)
        entries = min(MOST_ENTRIES, 1000 * len(anchor))
        self._pool, self._rows = blank_packing(entries // 6, entries), len(rows.gain)
        for field in rows._fields:
            saved = getattr(rows, field)
            getattr(self._pool, field)[: len(saved)] = saved
        self._move_anchors()
        self._space, self._rng = workspace_for(network), np.random.default_rng(self.rounds)
        self._order, self._turn = self._rng.permutation(len(cells.centre)), 0

    def round(self) -> Iterator[int]:
        """Add violated rows, adjust all the multipliers, drop idle rows and move the anchors."""
        yield from self._gather()
        yield from self._separate()
        for first in list(range(0, self._rows, ROWS_AT_ONCE)) * SWEEPS:
            last = min(first + ROWS_AT_ONCE, self._rows)
            sweep(self._pool, self._market, first, last)
            yield int(self._pool.start[last] - self._pool.start[first])
        self._rows = drop_idle(first_rows(self._pool, self._rows))
        yield self._entries
        self._move_anchors()
        self.rounds += 1
        yield self._entries + len(self.anchor)

    def state(self) -> Prices:
        """A view that the next round spoils."""
        return Prices(self.cells, self.anchor, first_rows(self._pool, self._rows), self.rounds)

    def packing(self) -> Generator[int, None, Packing]:
        """The rows with the best multipliers to hand; a view that the next round spoils."""
        rows = first_rows(self._pool, self._rows)
        return repaired(rows, self.cells, self._capacity, self._demand)

    @property
    def _entries(self) -> int:
        return int(self._pool.start[self._rows])

    def _move_anchors(self) -> None:
        self._demand, supply = loads(first_rows(self._pool, self._rows), len(self.anchor))
        move_anchors(self._market, self.anchor, self._demand - supply - self._capacity)

    def _gather(self) -> Iterator[int]:
        """Look for a cheaper way to each centre from the rest of its cell."""
        network, cells = self._network, self.cells
        for cell in self._order[cells.size[self._order] > 1]:
            scans = int(GATHER_SCANS * cells.share[cell] * len(network.edge)) + 1
            yield self._search(cell, Horizon(HOP, 1.0, scans, cells.size[cell]))[1]

    def _separate(self) -> Iterator[int]:
        """Grow trees from the next few centres."""
        count, spent = len(self._order), 0
        scans = max(LEAST_SCANS, int(SCANS * len(self._network.edge)))
        limits = Horizon(HOP, 1.0, scans, len(self.cells.cell) + 1)
        for done in range(count):
            if done >= ROOTS * count and spent > SEARCH * self._entries:
                break
            self._turn = (self._turn + 1) % count
            forest, work = self._search(self._order[self._turn], limits)
            luck = self._rng.random(count)
            self._rows, more = add_trees(
                self._pool, self._rows, self._market, forest, self.cells, luck, GREED
            )
            spent += work + more
            yield work + more

    def _search(self, cell: int, limits: Horizon) -> tuple[PathTree, int]:
        """The tree of paths from a cell's centre, whose gather inequality is offered at once."""
        network, cells, price = self._network, self.cells, self._market[:, PRICE]
        root = cells.centre[cell]
        forest, work = shortest_paths(network, self._space, price, root, cells.cell, limits)
        self._rows = add_gather(self._pool, self._rows, self._market, forest, cells, network)
        return forest, work + CALL

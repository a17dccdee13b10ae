"""Ever better packings, from ever finer cells and then from an ever finer search.

Few cells give a fair bound quickly, and their prices give the next stage its cells and its start.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.large.cells import choose_cells, pair_variable
from workbench.models.prover.large.network import Network
from workbench.models.prover.large.packing import Packing, blank_packing, evaluate
from workbench.models.prover.large.stage import Prices, Stage
from workbench.models.prover.large.witness import Trees, Witness

MOST_CELLS = 3000
FEWEST_CELLS = 100
LARGEST_CELL = 32
"""A stage whose cells have more vertices than this on average is not worth its time."""

ROUNDS = 3
"""Between two bounds."""

PROGRESS, FINAL_PROGRESS = 0.05, 0.0005
"""A stage ends when its last two bounds have added less than this share to 1 − bound."""


@stored("refined")
class Refined(NamedTuple):
    """How far the packing has come: the stage's number, its bounds so far, and its state."""

    number: int
    bounds: list[float]
    prices: Prices | None


class Refinement:
    """The stages. `labels` guides them, and has no say in validity."""

    def __init__(
        self, network: Network, resolution: float, labels: Ints, saved: Refined | None
    ) -> None:
        self._network, self._resolution, self._labels = network, resolution, labels
        self._number, self._bounds, prices = saved or Refined(0, [], None)
        self._stage = Stage(network, resolution, prices) if prices else None

    def state(self) -> Refined:
        """A view that the next step spoils."""
        return Refined(self._number, self._bounds, self._stage.state() if self._stage else None)

    def run(self) -> Iterator[int | Witness]:
        """The work done and the bounds found, as they come. It goes on where it was left."""
        counts = [min(len(self._labels), MOST_CELLS)]
        while counts[0] // 2 >= max(FEWEST_CELLS, len(self._labels) / LARGEST_CELL):
            counts.insert(0, counts[0] // 2)
        while self._number < len(counts):
            count = counts[self._number]
            if self._stage is None or len(self._stage.cells.centre) != count:
                self._stage = yield from self._next_stage(count)
            yield from self._improve(
                self._stage, PROGRESS if count < counts[-1] else FINAL_PROGRESS
            )
            self._number, self._bounds = self._number + 1, []

    def _next_stage(self, count: int) -> Generator[int, None, Stage]:
        """A stage of `count` cells, priced like the last stage or, at first, like the incumbent."""
        network, labels, last = self._network, self._labels, self._stage
        if last:
            price = last.anchor[: len(network.capacity)]
        else:
            price = np.float32(0.5) * (labels[network.tail] != labels[network.head])
        # Laid out like a column of the market, so that the search is compiled only once.
        strided = np.column_stack((price, price))[:, 0]
        cells = yield from choose_cells(network, strided, count, labels)
        one, other = (cells.centre[cell] for cell in np.tril_indices(len(cells.centre)))
        if last:
            old = last.cells
            together = last.anchor[pair_variable(old.first_pair, old.cell[one], old.cell[other])]
        else:
            together = labels[one] == labels[other]
        yield 10 * len(together)
        anchor = np.concatenate((price, np.zeros(len(cells.centre)), together), dtype=np.float32)
        return Stage(network, self._resolution, Prices(cells, anchor, blank_packing(0, 0), 0))

    def _improve(self, stage: Stage, progress: float) -> Iterator[int | Witness]:
        """Run a stage until it stalls."""
        bounds = self._bounds
        while len(bounds) < 4 or min(bounds[:-2]) - min(bounds) > progress * abs(1 - min(bounds)):
            while stage.rounds < ROUNDS * (len(bounds) + 1):
                yield from stage.round()
            packing = yield from stage.packing()
            bounds.append(evaluate(self._network, stage.cells, self._resolution, packing))
            if bounds[-1] == min(bounds):
                copy = Packing._make(array.copy() for array in packing)
                yield Witness(bounds[-1], Trees(stage.cells, copy))

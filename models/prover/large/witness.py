"""A bound on a large graph's modularity, with its proof."""

from typing import NamedTuple

from workbench.models.prover.large.cells import CellDivision
from workbench.models.prover.large.low_rank.squares import Squares
from workbench.models.prover.large.packing import Packing


class Trees(NamedTuple):
    """What `packing.evaluate` takes."""

    cells: CellDivision
    packing: Packing


class Witness(NamedTuple):
    """A bound, with the proof from which it is computed."""

    bound: float
    proof: Trees | Squares

"""A bound on a large component, with its proof."""

from typing import NamedTuple

from workbench.models.prover.encoding import stored
from workbench.models.prover.large.cells import CellDivision
from workbench.models.prover.large.low_rank.rounds import proof_size
from workbench.models.prover.large.low_rank.squares import Squares
from workbench.models.prover.large.packing import Packing


@stored("trees")
class Trees(NamedTuple):
    """What `packing.evaluate` takes."""

    cells: CellDivision
    packing: Packing


@stored("witness")
class Witness(NamedTuple):
    """A bound, with the proof from which it is computed."""

    bound: float
    proof: Trees | Squares

    @property
    def size(self) -> int:
        """The work of certifying it, as a count of numbers in a packing."""
        if isinstance(proof := self.proof, Squares):
            return proof_size(len(proof.mixing) + len(proof.core), len(proof.core))
        return len(proof.packing.variable) + len(proof.cells.centre) ** 2 // 4

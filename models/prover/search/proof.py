"""The record of a search, from which its bound can be derived again without searching."""

from collections.abc import Sequence
from typing import NamedTuple

from workbench.instances.runtime.arrays import Flags, Ints
from workbench.models.prover.encoding import stored
from workbench.models.prover.relaxations.dual import Dual
from workbench.models.prover.search.reductions import Merges, Repulsions, Unfit
from workbench.models.prover.set_partitioning.listing import Listed
from workbench.models.prover.set_partitioning.pool import Pricing


@stored("bounding")
class Bounding(NamedTuple):
    """By this dual, no partition that is left at this point scores above `value`."""

    dual: Dual
    value: float


@stored("fixing")
class Fixing(NamedTuple):
    """By this dual, no better partition joins a pair in `apart` or divides one in `together`.

    Nor does it divide one of the `bonds`, which `find_bonds` gives with their `loss`.
    """

    dual: Dual
    apart: Flags
    group: Ints  # as `together` and the bonds join the vertices
    together: Flags
    bonds: Sequence[Ints] = ()
    loss: float = 0.0


Step = Bounding | Merges | Repulsions | Unfit | Fixing | Listed | Pricing


@stored("proof")
class NodeProof(NamedTuple):
    """One node. Merges and fixings renumber the vertices by their groups for all that follows.

    A node is infeasible, or else its bound is the least `Bounding` or `Pricing` on the way to it.
    If it was branched on a `pair`, its first child has the later vertex merged into the earlier.
    """

    steps: list[Step]
    pair: tuple[int, int] | None = None


ROOT = 0


def children_of(node: int) -> tuple[int, int]:
    """The ids for "together" and "apart". They depend on the path, not on the order of the work."""
    return 2 * node + 1, 2 * node + 2

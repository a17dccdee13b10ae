"""Which bounds a component gets, by its objective and its size.

Up to `MOST_VERTICES` it gets a branch and bound, whose nodes choose their own relaxation in
`search.advance`. Before that, or instead of it, it may get a bound that needs no dense matrix.
With neither, it keeps the trivial bound.
"""

import math

from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.branch_and_bound import MOST_VERTICES
from workbench.models.prover.large.bound import LargeBound, LargeBoundState

SPARSE_FIRST_ABOVE = 600
"""On more vertices than this, modularity's sparse bound says more in the first seconds."""
PAIRS_PER_SPARSE_STEP = 40_000
"""It then gets about as long as one round of the semidefinite relaxation will take."""


def dense_entries(size: int) -> int:
    """The size of a search's matrices; 0 if the component is too large to be searched."""
    return size**2 if size <= MOST_VERTICES else 0


def sparse_steps(objective: PairObjective, size: int) -> float:
    """How many steps the sparse bound may take before any search begins."""
    if size <= SPARSE_FIRST_ABOVE or not isinstance(objective, Modularity):
        return 0
    return size**2 // PAIRS_PER_SPARSE_STEP if dense_entries(size) else math.inf


def sparse_bound(
    objective: PairObjective,
    members: Ints,
    labels: Ints,
    deadline: Deadline,
    saved: LargeBoundState | None = None,
) -> LargeBound:
    """For a component that has `sparse_steps`."""
    assert isinstance(objective, Modularity)
    return LargeBound(objective, members, labels, deadline, saved)

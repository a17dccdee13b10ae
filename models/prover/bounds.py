"""Which bounds a component gets, by its objective and by its size after the first merges.

Up to `MOST_VERTICES` it gets a branch and bound, whose nodes choose their own relaxation in
`search.advance`. Before that, or instead of it, it may get a bound that needs no dense matrix.
"""

import math

from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.clock import Deadline
from workbench.instances.runtime.memory import own_memory
from workbench.models.prover import branch_and_bound
from workbench.models.prover.chains.arcs import ArcSearch
from workbench.models.prover.contraction import sparse_merges
from workbench.models.prover.relaxations.linear import has_thin_links
from workbench.models.prover.search.reductions import Merges
from workbench.models.prover.search.settings import Settings

MOST_VERTICES = 4000
BYTES_PER_PAIR, CERTIFIED_BYTES_PER_PAIR = 440, 950
"""A long search takes 1.5 GB on 1,900 vertices, and 3.4 GB with its certificate. Above the size
that every search takes, `branch_and_bound.MOST_VERTICES`, it is made only if it will fit."""
MERGED_FIRST_ABOVE = 600
"""On fewer vertices, the search's own reductions are as quick."""
ARCS_ABOVE = 50
"""On fewer vertices, the pair LP is as quick."""
SPARSE_FIRST_ABOVE = 600
"""On more vertices than this, the sparse bound says more in the first seconds."""
PAIRS_PER_SPARSE_STEP = 80_000
SLOW_FROM = 1500
"""The sparse bound gets about half as long as a round of the semidefinite relaxation will take.
From this size on it gets several rounds' time, since the search is slow to overtake it."""
SECONDS_TO_OVERTAKE = 20
"""That takes about this long at the size `SLOW_FROM`, and grows with the cube of the size."""


def first_merges(part: PairObjective, settings: Settings, deadline: Deadline) -> list[Merges]:
    """Those that are made before the component's size is judged."""
    wanted = part.nodes > MERGED_FIRST_ABOVE and {"dominance", "twins"} <= set(settings.rules)
    return sparse_merges(part, deadline) if wanted else []


def arc_search(part: PairObjective, settings: Settings) -> ArcSearch | None:
    """The search that comes first, if the part is a long ring, chain or strip."""
    wanted = part.nodes > ARCS_ABOVE and settings.relaxation == "auto"
    return ArcSearch.of(part) if wanted else None


def dense_entries(size: int, by_cycles: bool = False, certified: bool = False) -> int:
    """The size of a search's matrices; 0 if the component is too large to be searched."""
    if size > MOST_VERTICES:
        return 0
    if size <= branch_and_bound.MOST_VERTICES:
        return size**2
    per_pair = CERTIFIED_BYTES_PER_PAIR if certified else BYTES_PER_PAIR
    fits = per_pair * size**2 <= 1e9 * own_memory()
    return size**2 if fits and not by_cycles else 0  # at this size, the cycle LP does better


def most_entries(size: int) -> int:
    """The most that they may come to have, if the component shrinks."""
    return min(size, MOST_VERTICES) ** 2


def sparse_steps(
    objective: PairObjective, part: PairObjective, searchable: bool, deadline: Deadline
) -> float:
    """How many steps the sparse bound may take on this part before any search begins."""
    size, steps = part.nodes, part.nodes**2 // PAIRS_PER_SPARSE_STEP
    if size <= SPARSE_FIRST_ABOVE or not part.rows.weight.any():
        return 0
    if not searchable:
        return math.inf
    if size <= SLOW_FROM or has_thin_links(part.links() > 0):
        return steps if isinstance(objective, Modularity) else 0
    if deadline.remaining() < SECONDS_TO_OVERTAKE * (size / SLOW_FROM) ** 3:
        return math.inf
    return 4 * steps * (size / SLOW_FROM) ** 2

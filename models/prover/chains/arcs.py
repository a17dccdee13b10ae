"""The best partition of a ring into arcs, and why it bounds a graph that has rails.

With positive links and a null model p·k·kᵀ, a partition's value is all the links less its *loss*:
the links that it cuts, and p·K² for each community of mass K = Σk. Let g(K) be p·K² up to a *knee*,
and its tangent from there on. That lowers the loss, and a unit of mass then costs at most 2p·knee.

Without the edges of its w rails, the graph falls into pieces. Each column of the rails lies in
one piece. Pieces whose columns overlap form a *cell*, so the cells form a ring; a chain is a ring
with a link of 0. Take a rail at random, and move each cell to the community of its first vertex on
that rail.

- If two successive cells are then apart, the rail was cut between those first vertices. So parting
  them may cost w times the lightest edge of a rail there.
- A cell that was divided had one more edge cut: in a piece's spanning tree, or a second one on
  each rail. The knee is so low that this edge pays for all the mass that has moved.

So no partition loses less than the best one of the ring of cells. As g is convex, that consists of
arcs, and is a shortest path from its first cut once around. The bound is the optimum if those arcs
are below the knee and cut the edges that they were charged for. A path takes O(n) on the lower
envelope of parabolas, and a ring has about √n first cuts to try.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.objectives.precision import simple_ratio
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.chains.rails import (
    cell_begins,
    find_rails,
    heaviest_forest,
    off_rails,
    pieces,
)
from workbench.models.prover.encoding import stored

CELLS_PER_STEP = 2_000_000
LEAST_MASS = 1e-12
"""As a share of the whole. A lighter cell would be lost in the running sums."""
CHECKING_WHOLE, CHECKING_REAL = 0.015, 2.0
"""The checker's work on a cell of a path, in machine integers and in long ones, where a number in
a large graph's bound counts 1."""


@stored("arc_search")
@dataclass(eq=False)
class ArcSearch:
    """Call `step` while there are `starts`. Only then does `bound` hold.

    Attributes:
        cell: That of each vertex.
        mass: Of each cell, in a unit that makes p = 1.
        cost: Of a cut before each cell.
        links: Their sum, which is the value of no loss.
        starts: The first cuts that are still to be tried.
        loss: The least so far, which these `cuts` have.
        size: The work of certifying the bound.
    """

    rails: Ints
    cell: Ints
    mass: Floats
    cost: Floats
    knee: float
    links: float
    starts: Ints
    loss: float
    cuts: Ints
    size: int

    @classmethod
    def of(cls, part: PairObjective) -> "ArcSearch | None":
        """None unless the part's objective and its shape suit."""
        if len(part.coupling) != 1 or part.coupling[0] <= 0 or part.factors.min() <= 0:
            return None
        links = part.links() / part.scale
        proper = links - sparse.diags_array(links.diagonal())
        rails = find_rails(proper) if proper.min() >= 0 else None
        if rails is None or rails.shape[1] < 3:
            return None
        own = part.factors[:, 0] * np.sqrt(part.coupling[0]) / part.scale
        cell, cost, knee = _cells(proper, rails, own)
        mass = np.bincount(cell, own).astype(np.float64)
        never_cut = knee < own.sum() and knee**2 < cost.min()  # for want of a higher knee
        if never_cut or mass.min() < LEAST_MASS * mass.sum():
            return None
        starts, uncut = _first_cuts(mass, cost, knee), float(_crowding(mass.sum(), knee))
        whole = not (part.rows.weight % 1).any() and simple_ratio(float(part.coupling[0]))
        size = int(len(starts) * len(mass) * (CHECKING_WHOLE if whole else CHECKING_REAL))
        return cls(rails, cell, mass, cost, knee, links.sum(), starts, uncut, starts[:0], size)

    def step(self) -> None:
        """Try some more first cuts."""
        count = len(self.mass)
        # Summed in extended precision, so that each entry is rounded only once.
        reach = np.cumsum(np.r_[0, self.mass, self.mass], dtype=np.longdouble).astype(np.float64)
        cost = np.tile(self.cost, 2)
        now, self.starts = np.split(self.starts, [1 + CELLS_PER_STEP // count])
        for start in now:
            around = slice(start, start + count + 1)
            loss, cuts = _shortest_path(reach[around], cost[around], self.knee)
            if loss < self.loss:
                self.loss, self.cuts = loss, np.sort((start + cuts) % count)

    @property
    def bound(self) -> float:
        """With room for the rounding of the masses, and of each comparison on a path."""
        sizes = 16 * self.mass.sum() ** 2 + 4 * len(self.cell) * self.loss
        return float(self.links - self.loss + np.finfo(float).eps * sizes)

    @property
    def labels(self) -> Ints:
        """The arc of each vertex."""
        return np.searchsorted(self.cuts, self.cell, side="right") % max(len(self.cuts), 1)


def _cells(links: sparse.csr_array, rails: Ints, own: Floats) -> tuple[Ints, Floats, float]:
    """Each vertex's cell, the cost of a cut before each cell, and the knee for these masses."""
    forest = heaviest_forest(off_rails(links, rails))
    piece = pieces(forest)
    begins = cell_begins(piece[rails[0]])
    of_column, of_piece = np.cumsum(begins) - 1, np.zeros_like(piece)
    of_piece[piece[rails[0]]] = of_column
    cell, inner = of_piece[piece], ~np.roll(begins, -1)
    ahead = np.roll(rails, -1, axis=1)
    onward = links[rails.ravel(), ahead.ravel()].reshape(rails.shape).min(axis=0)
    cost = 2 * len(rails) * np.minimum.reduceat(onward, np.flatnonzero(begins))

    moving, firsts = own.copy(), rails[:, begins]
    moving[np.take_along_axis(firsts, own[firsts].argmin(axis=0, keepdims=True), axis=0)] = 0
    owner, weight = np.r_[cell[forest.row], of_column[inner]], np.r_[forest.data, onward[inner]]
    # Less one vertex, since the checker rounds the knee down to a whole mass.
    knee = (weight / np.bincount(cell, moving)[owner]).min(initial=np.inf) - own.min()
    return cell, np.roll(cost, 1), float(np.clip(knee, 0, own.sum()))


def _crowding(mass: Floats, knee: float) -> Floats:
    """The function g."""
    return mass**2 - np.maximum(mass - knee, 0) ** 2


def _first_cuts(mass: Floats, cost: Floats, knee: float) -> Ints:
    """Some optimum has one of them, or no cut: an arc over all gains by a cut at the cheapest."""
    count, cheapest = len(mass), int(cost.argmin())
    turned = np.roll(mass, -cheapest)
    after, before = (np.cumsum(np.r_[0, side[: count // 2]]) for side in (turned, turned[::-1]))
    gain = _crowding(before + after, knee) - _crowding(before, knee) - _crowding(after, knee)
    enough = np.flatnonzero(gain >= cost[cheapest])
    radius = enough[0] if len(enough) else count // 2
    return np.unique((cheapest + np.arange(-radius, radius + 1)) % count)


@kernel
def _shortest_path(reach: Floats, cost: Floats, knee: float) -> tuple[float, Ints]:
    """The least loss of arcs from the first place to the last, and the places where they begin."""
    n = len(reach)
    paid, before = np.empty(n), np.zeros(n, np.int64)  # up to each place, its cut included
    # The envelope: each parabola is the lowest from its `onset` to that of the next.
    envelope, onset, front, back = np.zeros(n, np.int64), np.full(n, -np.inf), 0, 0
    beyond, far = 0, 0  # the places before `beyond` are past the knee, and `far` is their best
    paid[0] = cost[0]
    for j in range(1, n):
        while front < back and onset[front + 1] <= reach[j]:
            front += 1
        before[j] = envelope[front]
        loss = paid[before[j]] + (reach[j] - reach[before[j]]) ** 2
        while beyond < j and reach[j] - reach[beyond] >= knee:
            if paid[beyond] < paid[far] + 2 * knee * (reach[beyond] - reach[far]):
                far = beyond
            beyond += 1
        on_tangent = paid[far] + knee * (2 * (reach[j] - reach[far]) - knee)
        if beyond and on_tangent < loss:
            loss, before[j] = on_tangent, far
        paid[j] = loss + cost[j]
        while True:
            i = envelope[back]
            crossing = (reach[i] + reach[j] + (paid[j] - paid[i]) / (reach[j] - reach[i])) / 2
            if back == front or crossing > onset[back]:
                break
            back -= 1
        back += 1
        envelope[back], onset[back] = j, crossing
    cuts = [before[n - 1]]
    while cuts[-1]:
        cuts.append(before[cuts[-1]])
    return loss, np.array(cuts)

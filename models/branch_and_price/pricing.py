"""Finding communities with a positive profit: by tabu search, and exactly.

The exact search divides the sets into boxes, in each of which the loss (the profit with its sign
turned) has a linear minorant α·cut(S) + Σ_{v∈S} w_v + constant. `cut_search` then looks at each
set of the box for which that is negative.

- For density a box is one size s, and the loss (2c − d)/s + π(S) is linear as it stands.
- For the map equation a box is a range of the degree d and one of the cut c. In the loss
  h(c + d) − 2·h(c) + λ·c + π(S), the convex first term gives way to a tangent, and the concave
  second one to its chord. A box in which too many sets are false alarms is split.
"""

import math
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.constraints import Constraints, ends_of
from workbench.instances.objectives.communities import Density, MapEquation
from workbench.instances.objectives.compiled_terms import (
    DENSITY,
    MAP_EQUATION,
    Terms,
    community_term,
)
from workbench.instances.runtime.arrays import Flags, Floats, kernel
from workbench.instances.runtime.clock import Deadline
from workbench.models.branch_and_price.cut_search import CutSearch, Grouped, Minorant

FALSE_ALARMS = 8
"""A box is split after so many. Each split raises that, since ties are false alarms in any box."""
ENOUGH = 30
"""So many profitable sets end a round of pricing."""
STEPS, TENURE = 12, 4
"""Of a tabu walk: the steps without a gain, and those for which a vertex stays where it is put."""
WIDER = 1 + 1e-12
"""The ranges of a box are this much wider for the search, whose sums are rounded."""

Range = tuple[float, float]


class Box(NamedTuple):
    """The sets whose size or degree, and whose cut, lie in these ranges."""

    mass: Range
    cut: Range = 0.0, math.inf
    false_alarms: float = math.inf


class CommunityPricing:
    """For one node. Its vertices are the groups of those that must be together."""

    def __init__(self, objective: Density | MapEquation, node: Constraints) -> None:
        n, self._objective = objective.nodes, objective
        self.group = group = node.groups(n)
        members = sparse.csr_array((np.ones(n), (np.arange(n), group)))
        links = (members.T @ objective.links @ members).toarray()
        degree, size = links.sum(axis=1), np.bincount(group).astype(np.float64)
        np.fill_diagonal(links, 0.0)
        apart = np.zeros(links.shape, dtype=np.bool_)
        apart[tuple(group[ends] for ends in ends_of(node.apart))] = True
        apart |= apart.T
        # Under the map equation, a vertex without edges loses nothing by being alone.
        idle = (degree == 0) & isinstance(objective, MapEquation)
        apart |= (idle[:, None] | idle) & ~np.eye(len(size), dtype=np.bool_)
        self.graph = Grouped(links, size, degree, apart, idle, float(node.max_size or n))
        self._terms = Terms(
            DENSITY if isinstance(objective, Density) else MAP_EQUATION, objective.total
        )
        self._search, self._boxes = CutSearch(self.graph), self._first_boxes()

    def allows(self, sets: Flags) -> Flags:
        """Whether each keeps to the node's constraints."""
        conflicts = (sets @ self.graph.apart.astype(np.float64) * sets).any(axis=1)
        return ~conflicts & (sets @ self.graph.size <= self.graph.max_size)

    def terms_and_cuts(self, sets: Flags) -> tuple[Floats, Floats]:
        """Those of each set, by the objective's own formula."""
        graph = self.graph
        cut, degree = (sets @ graph.links * ~sets).sum(axis=1), sets @ graph.degree
        return self._objective.term(
            (sets @ graph.size).astype(np.int64), (degree - cut) / 2, degree
        ), cut

    def guess(self, prices: Floats, cut_price: float, starts: Flags) -> Flags:
        """Profitable sets from tabu walks, which begin at the first of these or at singletons."""
        n, found = len(prices), starts[:0]
        for sets in starts[:n].copy(), np.eye(n, dtype=np.bool_):
            if len(found) < ENOUGH:
                for members in sets:
                    _walk(self.graph, self._terms, prices, cut_price, members)
                found = np.vstack((found, self._profitable(sets, prices, cut_price)))
        return found

    def search(self, prices: Floats, cut_price: float, deadline: Deadline) -> Flags | None:
        """Some profitable sets, and none only if there are none. None at the deadline."""
        boxes, found, done = self._boxes, list[Flags](), 0
        while done < len(boxes) and not found:
            box, alarms = boxes[done], 0
            for members in self._search.negative(self._minorant(box, prices, cut_price), deadline):
                found += [*(real := self._profitable(members[None], prices, cut_price))]
                alarms += not len(real)
                if alarms > box.false_alarms or len(found) >= ENOUGH:
                    break
            if deadline.cut_short:
                return None
            if alarms > box.false_alarms:
                boxes[done : done + 1] = self._boxes_of(
                    _halves(*box.mass), _halves(*box.cut), 1.3 * box.false_alarms
                )
            elif not found:
                done += 1
        self._boxes = boxes[done:] + boxes[:done]  # the next search starts where this one found
        return np.array(found, dtype=np.bool_).reshape(-1, len(prices))

    def _profitable(self, sets: Flags, prices: Floats, cut_price: float) -> Flags:
        terms, cuts = self.terms_and_cuts(sets)
        return sets[(terms - cut_price * cuts - sets @ prices > 0) & self.allows(sets)]

    def _first_boxes(self) -> list[Box]:
        graph, total = self.graph, self._objective.total
        if isinstance(self._objective, Density):
            sizes = np.arange(1.0, min(graph.max_size, graph.size.sum()) + 1)
            return [Box((size, size)) for size in sizes.tolist()]
        most = np.sort(graph.degree)[-int(graph.max_size) :].sum()
        degrees = _doubling(graph.degree[graph.degree > 0].min(), most)
        lightest = graph.links[graph.links > 0].min(initial=total)
        # The first range holds only the cut 0. Its steep chord keeps other sets out of its search.
        cuts = [(0.0, 1e-9 * lightest), *_doubling(lightest, total / 2)]
        return self._boxes_of(degrees, cuts, FALSE_ALARMS)

    def _boxes_of(self, degrees: list[Range], cuts: list[Range], false_alarms: float) -> list[Box]:
        """Trimmed, since a cut is no more than the degree on either side of it."""
        boxes = []
        for (low, high), (least, most) in product(degrees, cuts):
            possible = WIDER * min(high, WIDER * self._objective.total - low)
            if least <= possible:
                boxes.append(Box((low, high), (least, min(most, possible)), false_alarms))
        return boxes

    def _minorant(self, box: Box, prices: Floats, cut_price: float) -> Minorant:
        graph, objective, (low, high) = self.graph, self._objective, box.mass
        if isinstance(objective, Density):
            return Minorant(2 / low, prices - graph.degree / low, 0.0, graph.size, low, high)
        ends, middle = np.array(box.cut), np.array((low + high + sum(box.cut)) / 2)
        tangent, concave = float(objective.slope(middle)), -2 * objective.h(ends)
        chord = (concave[1] - concave[0]) / (ends[1] - ends[0] or 1.0)
        alpha = tangent + chord + cut_price
        constant = objective.h(middle) - tangent * middle + concave[0] - chord * ends[0]
        constant += min(alpha, 0.0) * ends[1]  # where a cut gains, it is taken at its largest
        ranges = low / WIDER, high * WIDER, ends[1] * WIDER, high * WIDER - ends[0]
        weights = prices + tangent * graph.degree
        return Minorant(max(float(alpha), 0.0), weights, float(constant), graph.degree, *ranges)


def _doubling(low: float, high: float) -> list[Range]:
    """Ranges that cover this one, each ending at no more than twice its start."""
    steps = max(1, math.ceil(math.log2(high) - math.log2(low)))
    return [*pairwise(np.geomspace(low, max(low, high), steps + 1).tolist())]


def _halves(low: float, high: float) -> list[Range]:
    return [*dict.fromkeys(pairwise((low, (low + high) / 2, high)))]


@kernel
def _walk(graph: Grouped, terms: Terms, prices: Floats, cut_price: float, best: Flags) -> None:
    """Add or drop the best vertex again and again. `best` is the start, and then the best set."""
    n, links = len(best), graph.links
    sign, free_at = np.ones(n), np.zeros(n, np.int64)  # −1 for a member, which a move takes out
    outward, conflicts = links.sum(axis=1), np.zeros(n)  # links out of the set, less those into it
    size = cut = degree = price = 0.0
    highest, step, last_gain, start = -np.inf, 0, 0, np.flatnonzero(best)
    while step < min(max(last_gain, len(start)), 3 * n) + STEPS:
        moved, profit = start[step] if step < len(start) else -1, -np.inf
        for v in range(n if moved < 0 else 0):
            s = size + sign[v] * graph.size[v]
            if free_at[v] <= step and conflicts[v] == 0 and 0 < s <= graph.max_size:
                c, d = cut + sign[v] * outward[v], degree + sign[v] * graph.degree[v]
                its = community_term(terms, s, c, d) - cut_price * c - price - sign[v] * prices[v]
                if its > profit:
                    moved, profit = v, its
        if moved < 0:
            return
        way = sign[moved]
        size, degree = size + way * graph.size[moved], degree + way * graph.degree[moved]
        cut, price = cut + way * outward[moved], price + way * prices[moved]
        for v in range(n):
            outward[v] -= 2 * way * links[moved, v]
            conflicts[v] += way * graph.apart[moved, v]
        sign[moved], step = -way, step + 1
        free_at[moved] = step + TENURE if step > len(start) else 0
        if profit > highest + 1e-12 * abs(price):
            highest, last_gain = profit, step
            for v in range(n):
                best[v] = sign[v] < 0

"""A bound for a long ring, chain or strip, from the *rails* that run along it.

A partition's sum is `2·Σ link` less its *loss*: `2·link` for each edge that it cuts, and p·K² for
each community of mass K. Beyond a *knee* we count the tangent of p·K², which is less. Call that g.

Without the edges of the w rails the part falls into pieces, and each column lies in one. Pieces
whose ranges of columns overlap form a *cell*. Choose a rail at random, and move each cell whole to
the community of its first vertex on that rail. On average the loss does not rise, if parting a
cell from the next costs w times the lightest edge of a rail between their first columns:

- If the two are parted, the chosen rail was cut there.
- A cell that was divided had one more edge cut. Either a piece's spanning tree was, or each rail
  left a piece's community and came back. That edge pays for the move: at most `2p·knee` for each
  unit of the cell's mass, but for the first vertex, which stays.

The cells form a ring. As g is convex and g(0) = 0, parting a community into its arcs does not raise
the loss either. The least loss of arcs is computed here, for each first cut that need be tried.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from workbench.instances.runtime.arrays import kernel
from workbench.models.checker.instance import Part, components
from workbench.models.checker.objectives import sums
from workbench.models.checker.reading import Exact, Reader, require


def bound_by_rails(reader: Reader, part: Part) -> int:
    """Read the record `rails`, and bound the part's sum."""
    factors = [factor for factor, _, _ in part.products]
    require(min(factors, default=0) > 0, "rails need a null model that only lowers weights")
    # The products together take off at least p·k_i·k_j.
    p, k = sum(factors), np.min([vector for _, *both in part.products for vector in both], axis=0)
    require((k > 0).all(), "a vertex has no mass")
    mass, cost, knee = _ring_of_cells(reader, part, p, k)
    count, total, cheapest = len(mass), mass.sum(), int(cost.argmin())
    # Three times around, with the cheapest cut at the place `count`.
    mass, cost = (np.tile(np.roll(each, -cheapest), 3) for each in (mass, cost))
    reach = np.cumsum(mass) - mass

    def g(size: int) -> int:
        return p * (size**2 - max(size - knee, 0) ** 2)

    # An arc that covers all the places within the radius loses nothing by a cut in their middle.
    for radius in range(count // 2 + 1):
        before, after = reach[count] - reach[count - radius], reach[count + radius] - reach[count]
        if g(before + after) - g(before) - g(after) >= cost[count]:
            break
    reader.spend((2 * radius + 1) * count * part.words)
    least, search = g(total), _least_loss.py_func  # type: ignore[attr-defined]
    if cost.max() + p * total**2 < 2**60:  # no number in the search exceeds four times this
        reach, cost, search = reach.astype(np.int64), cost.astype(np.int64), _least_loss
    for start in range(count - radius, count + radius + 1):
        reader.look()
        around = slice(start, start + count + 1)
        least = min(least, int(search(reach[around] - reach[start], cost[around], p, knee)))
    return 2 * part.link.sum() - least


def _ring_of_cells(reader: Reader, part: Part, p: int, k: Exact) -> tuple[Exact, Exact, int]:
    """The mass of each cell, the cost of a cut before it, and the knee."""
    n = len(part.members)
    width, vertices = reader.whole("width", 1, n), reader.wholes("vertices", 0, n - 1)
    length = len(vertices) // width
    require(length >= 3 and length * width == len(vertices), "the rails are short or uneven")
    require(len(np.unique(vertices)) == len(vertices), "a vertex is on the rails twice")
    proper = part.tail != part.head
    tail, head, link = part.tail[proper], part.head[proper], part.link[proper]
    require((link >= 0).all(), "rails take no negative link")

    rails, successor = vertices.reshape(width, length), np.full(n, -1)
    successor[rails] = np.roll(rails, -1, axis=1)
    forward, backward = successor[tail] == head, successor[head] == tail
    leaving = sums(tail[forward], link[forward], n) + sums(head[backward], link[backward], n)
    onward, off = leaving[rails].min(axis=0), ~(forward | backward)
    # Heaviest first. Any forest would do, since no cut edge has a negative cost.
    order = np.flatnonzero(off)[np.argsort(-link[off], kind="stable")]
    ranks = sparse.csr_array((np.arange(len(order)) + 1.0, (tail[order], head[order])), (n, n))
    forest = order[minimum_spanning_tree(ranks).data.astype(np.int64) - 1]
    piece = components(tail[forest], head[forest], n)
    require((piece[rails] == piece[rails[0]]).all(), "a column is not in one piece")
    last = {each: column for column, each in enumerate(piece[rails[0]].tolist())}
    require(len(last) == piece.max() + 1, "a piece is on no rail")

    reached = np.maximum.accumulate([last[each] for each in piece[rails[0]].tolist()])
    ends = reached == np.arange(length)  # the last column of each cell
    of_column = np.cumsum(ends) - ends
    cell = of_column[[last[each] for each in piece.tolist()]]
    mass, firsts = sums(cell, k, ends.sum()), np.unique(of_column, return_index=True)[1]
    cost = 2 * width * np.minimum.reduceat(onward, firsts)
    moving = mass - k[rails[:, firsts]].min(axis=0)
    owner = np.append(cell[tail[forest]], of_column[~ends])
    knees = np.append(link[forest], onward[~ends]) // (p * moving[owner])
    return mass, np.roll(cost, 1), min([mass.sum(), *knees])


@kernel
def _least_loss(reach: NDArray[Any], cost: NDArray[Any], p: int, knee: int) -> int:
    """Of arcs from the first place to the last, each with the cut at its beginning.

    An arc from i to a place at x brings the loss to `paid[i] + p·(x − reach[i])²`, or to less if
    it passes the knee. A later parabola, once it is as low as an earlier one, stays so. The queue
    has those that may yet be the lowest, each with the least whole x from which it is.
    """
    paid, onset = np.zeros_like(reach), np.zeros_like(reach)
    queue, first, last = np.zeros(len(reach), np.int64), 0, 0
    passed, tangent = 0, cost[0]  # the least `paid[i] − 2p·knee·reach[i]` for i < passed
    paid[0] = cost[0]
    for j in range(1, len(reach)):
        x = reach[j]
        while first < last and onset[first + 1] <= x:
            first += 1
        loss = paid[queue[first]] + p * (x - reach[queue[first]]) ** 2
        while passed < j and x - reach[passed] >= knee:
            tangent = min(tangent, paid[passed] - 2 * p * knee * reach[passed])
            passed += 1
        if passed:
            loss = min(loss, tangent + p * knee * (2 * x - knee))
        paid[j] = loss + cost[j]
        while True:
            i = queue[last]
            lead = paid[j] - paid[i] + p * (x * x - reach[i] ** 2)
            level = -(-lead // (2 * p * (x - reach[i])))
            if last == first or level > onset[last]:
                break
            last -= 1
        last += 1
        queue[last], onset[last] = j, level
    return loss

"""The rails of a long thin graph: disjoint paths or cycles that run side by side along it.

A strip of squares has one for each row. Any other graph gets a single one, from end to end or once
around. The choice decides how tight the bound of `arcs` is, and has no part in its validity.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import (
    breadth_first_order,
    connected_components,
    minimum_spanning_tree,
    shortest_path,
)

from workbench.instances.partition import joined_by
from workbench.instances.runtime.arrays import Flags, Ints

LEAST_LENGTH = 2 / 3
"""The diameter must reach this power of the size. Thicker cells would leave the knee too low."""
STRIP_DEGREE = 4


def find_rails(links: sparse.csr_array) -> Ints | None:
    """A row of vertices for each rail; None if the loopless graph is short or not connected."""
    joined = sparse.csr_array(links > 0, dtype=np.float64)
    path = _long_path(joined)
    if len(path) < max(3, links.shape[0] ** LEAST_LENGTH) or pieces(joined).any():
        return None
    if np.diff(joined.indptr).max() <= STRIP_DEGREE and (rails := _strip(joined)) is not None:
        return rails
    ends = path[0], path[-1]
    if (cycle := _cycle(joined, path)) is not None:
        # Open the ring between two cells, which any half of it shows.
        half = cycle[: len(cycle) // 2]
        begins = np.flatnonzero(cell_begins(pieces(off_rails(links, cycle[None]))[half]))
        turn = begins[len(begins) // 2]
        ends, links = (cycle[turn], cycle[turn - 1]), links.copy()
        links[ends, ends[::-1]] = 0
    # The way with the heaviest edges, since the bound charges a cut only for the lightest.
    before = breadth_first_order(heaviest_forest(links), ends[0], directed=False)[1]
    return _traced(before, ends[1])[None]


def off_rails(links: sparse.csr_array, rails: Ints) -> sparse.coo_array:
    """The links between vertices that are not in succession on a rail."""
    (tail, head, weight), following = sparse.find(links), np.full(links.shape[0], -1)
    following[rails] = np.roll(rails, -1, axis=1)
    off = (following[tail] != head) & (following[head] != tail)
    return sparse.coo_array((weight[off], (tail[off], head[off])), links.shape)


def pieces(links: sparse.sparray) -> Ints:
    """The connected component of each vertex."""
    return connected_components(links, directed=False)[1]


def heaviest_forest(links: sparse.sparray) -> sparse.coo_array:
    """A spanning tree of the greatest weight in each piece."""
    lengths = -links.tocsr()
    lengths.eliminate_zeros()
    return -minimum_spanning_tree(lengths).tocoo()


def cell_begins(piece: Ints) -> Flags:
    """For each column with this piece, whether no earlier piece reaches it or a later column."""
    columns, last = np.arange(len(piece)), np.zeros(piece.max() + 1, np.int64)
    np.maximum.at(last, piece, columns)
    return np.r_[-1, np.maximum.accumulate(last[piece])[:-1]] < columns


def _long_path(joined: sparse.csr_array) -> Ints:
    """A shortest path between two vertices that are far apart, in the piece of vertex 0."""
    end = breadth_first_order(joined, 0, return_predecessors=False)[-1]
    order, before = breadth_first_order(joined, end)
    return _traced(before, order[-1])


def _cycle(joined: sparse.csr_array, path: Ints) -> Ints | None:
    """Through the middle half of a shortest path, if there is another way round."""
    middle, radius = len(path) // 2, max(len(path) // 4, 1)
    half = path[middle - radius : middle + radius + 1]
    outside = shortest_path(joined, unweighted=True, indices=path[middle]) >= radius
    before = breadth_first_order(joined @ sparse.diags_array(1.0 * outside) > 0, half[0])[1]
    return None if before[half[-1]] < 0 else np.append(half[1:-1], _traced(before, half[-1]))


def _traced(before: Ints, end: int) -> Ints:
    path = [end]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    return np.array(path, dtype=np.int64)


def _strip(joined: sparse.csr_array) -> Ints | None:
    """Opposite sides of squares form classes. Those of the rails are small, and of one size."""
    n, (tail, head) = joined.shape[0], joined.nonzero()
    one, other = joined[tail][:, tail].multiply(joined[head][:, head]).nonzero()
    square = (head[one] != tail[other]) & (tail[one] != head[other])
    side = joined_by(one[square], other[square], len(tail))
    size = np.bincount(side)[side]
    width, along = size.min(), size == size.min()
    lengthwise = sparse.csr_array((np.ones(along.sum()), (tail[along], head[along])), (n, n))
    row, column = pieces(lengthwise), joined_by(tail[~along], head[~along], n)
    if width < 2 or row.max() + 1 != width or (column.max() + 1) * width != n:
        return None
    vertex, path = np.full((width, n // width), -1), _long_path(lengthwise)
    vertex[row, column] = np.arange(n)
    if vertex.min() < 0 or len(path) < 3:
        return None
    cycle = _cycle(lengthwise, path)
    return vertex[:, column[path if cycle is None else cycle]]

"""The inequalities of the cycle LP, and how violated ones are found.

Edge e has two *literals*: 2e says that it is cut, and 2e + 1 that it is not. No partition cuts just
one edge of a cycle. So if a cycle has one edge's odd literal and the others' even ones, some
literal is true. With two sides the same holds for any odd number of odd literals.

A *row* is the sum of k such inequalities, halved and rounded up on both sides. For k = 1 that is
the cycle's own inequality. For a greater odd k it is a {0, ½}-cut, such as that of an odd wheel:
Caprara and Fischetti, Mathematical Programming 74 (1996).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.partition import joined_by
from workbench.instances.runtime.arrays import Flags, Floats, Ints, kernel, lean_kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.sparse.signed import SignedGraph

VIOLATION = 1e-3
"""A cycle counts as violated if the values of its literals add up to this much less than 1."""
CROWDING = 0.3
"""Each cycle that is found lengthens its edges by this many hops, so that the next go elsewhere."""
WHOLE, TIGHT = 0.02, 0.03
"""For a {0, ½}-cut, a literal below the first counts as 0, and so does a slack below the second."""
MOST_ELIMINATED, MOST_SUMMED, CUT_VIOLATION = 20_000, 101, 0.1


@stored("cycle rows")
class CycleRows(NamedTuple):
    """Each row has the next `size` cycles, and each cycle the next `length` of the `literals`."""

    sizes: Ints
    lengths: Ints
    literals: Ints

    def matrix(self, edges: int) -> sparse.csr_array:
        """The coefficients, with a column for each literal."""
        start = _starts(self.lengths)[_starts(self.sizes)]
        entries = np.ones(len(self.literals), np.int64), self.literals, start
        matrix = sparse.csr_array(entries, (len(self.sizes), 2 * edges), copy=True)
        matrix.sum_duplicates()
        matrix.data = (matrix.data + 1) // 2
        return matrix

    def least(self) -> Ints:
        """The right-hand sides."""
        return (self.sizes + 1) // 2

    def only(self, rows: Flags) -> "CycleRows":
        """These of the rows."""
        cycles = rows.repeat(self.sizes)
        literals = self.literals[cycles.repeat(self.lengths)]
        return CycleRows(self.sizes[rows], self.lengths[cycles], literals)

    def followed_by(self, more: "CycleRows") -> "CycleRows":
        """Both lists in one."""
        return CycleRows(*map(np.append, self, more))


NO_ROWS = CycleRows(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int32))


def violated_cycles(
    graph: SignedGraph,
    wanted: Ints,
    value: Floats,
    best: Ints,
    hop: float,
    work: int,
    rng: np.random.Generator,
) -> tuple[CycleRows, int]:
    """A shortest cycle through each seed, as far as `work` goes; and how many were tried.

    Args:
        wanted: For each edge, the literal that may be in a cycle. Its `value` is its length.
        best: A good partition. Every cycle has a literal that is true in it, and one that is odd.
            With two sides the first kind are the seeds, since fewer searches from them fail.
        hop: Is added to each length. Short cycles make an LP that is far easier to solve.
    """
    edges = np.flatnonzero(value + hop < 1 - VIOLATION)
    odd = wanted[edges] % 2 == 1
    true = odd == (best[graph.tail[edges]] == best[graph.head[edges]])
    seeds = rng.permutation(edges[true if graph.two_sides else odd])
    # Vertex v has the copies 2v and 2v + 1, and an odd literal leads from one kind to the other.
    edges = edges if graph.two_sides else edges[~odd]
    tail, head = 2 * graph.tail[edges], 2 * graph.head[edges] + wanted[edges] % 2
    if graph.two_sides:
        tail, head, edges = np.append(tail, tail ^ 1), np.append(head, head ^ 1), np.tile(edges, 2)
    arcs = np.append(tail, head), np.append(head, tail), np.tile(edges, 2)
    ends = np.column_stack((2 * graph.tail[seeds], 2 * graph.head[seeds] + 1 - wanted[seeds] % 2))
    hopeful = _hopeful(*arcs, value, seeds, ends, 2 * graph.nodes, work)
    seeds, ends, paths = seeds[hopeful], ends[hopeful], _adjacency(*arcs, 2 * graph.nodes)
    lengths, found, tried = _shortest_cycles(*paths, value + hop, seeds, ends, CROWDING * hop, work)
    rows = CycleRows(np.ones(len(lengths), np.int64), lengths, wanted[found].astype(np.int32))
    return rows, tried


def violated_halves(rows: CycleRows, value: Floats, rng: np.random.Generator) -> CycleRows:
    """Odd numbers of tight cycles that hold each fractional literal an even number of times.

    Their sum is violated by ½. Gaussian elimination modulo 2 finds them, with integers as bit sets.

    Args:
        value: That of each literal.
    """
    cycles, edges = rows.only(rows.sizes == 1), len(value) // 2
    matrix, fractional = cycles.matrix(edges), (value > WHOLE) & (value < 1 - WHOLE)
    inner = matrix[:, np.flatnonzero(fractional)]
    counts = np.diff(inner.indptr)
    tight = np.flatnonzero((matrix @ value < 1 + TIGHT) & (counts > 1))
    tight = tight[np.argsort(counts[tight] + rng.random(len(tight)))][:MOST_ELIMINATED]
    columns, start = inner.indices.tolist(), inner.indptr.tolist()
    bit_of: dict[int, int] = {}
    pivots: dict[int, tuple[int, frozenset[int]]] = {}
    sums = []
    for cycle in tight.tolist():
        held = columns[start[cycle] : start[cycle + 1]]
        odd = sum(1 << bit_of.setdefault(column, len(bit_of)) for column in held)
        summed = frozenset([cycle])
        while odd.bit_length() in pivots and len(summed) <= MOST_SUMMED:
            other, its_cycles = pivots[odd.bit_length()]
            odd, summed = odd ^ other, summed ^ its_cycles
        if len(summed) > MOST_SUMMED:
            continue
        if odd:
            pivots[odd.bit_length()] = odd, summed
        elif len(summed) % 2:
            sums.append(sorted(summed))
    if not sums:
        return NO_ROWS
    chosen = np.concatenate(sums)
    lengths = cycles.lengths[chosen]
    places = (_starts(cycles.lengths)[chosen] - _starts(lengths)[:-1]).repeat(lengths)
    literals = cycles.literals[places + np.arange(len(places))]
    cuts = CycleRows(np.array([len(each) for each in sums]), lengths, literals)
    return cuts.only(cuts.matrix(edges) @ value < cuts.least() - CUT_VIOLATION)


def _hopeful(
    tail: Ints,
    head: Ints,
    edge: Ints,
    value: Floats,
    seeds: Ints,
    ends: Ints,
    nodes: int,
    work: int,
) -> Flags:
    """The seeds that may be on a violated cycle.

    Most arcs have no length. With those contracted, one quick search answers for many seeds.
    """
    free = value[edge] < VIOLATION
    group = joined_by(tail[free], head[free], nodes)
    between, ends = group[tail] != group[head], np.sort(group[ends])
    paths = _adjacency(group[tail[between]], group[head[between]], edge[between], nodes)
    order = np.argsort(value[seeds], kind="stable")
    keys = ends[:, 0] * nodes + ends[:, 1]
    shortest = order[np.unique(keys[order], return_index=True)[1]]
    asked = np.sort(shortest[ends[shortest, 0] != ends[shortest, 1]])
    lengths, found, tried = _shortest_cycles(*paths, value, seeds[asked], ends[asked], 0.0, work)
    failed = asked[:tried][~np.isin(seeds[asked[:tried]], found[_starts(lengths)[:-1]])]
    return ~np.isin(keys, keys[failed])


def _adjacency(tail: Ints, head: Ints, edge: Ints, nodes: int) -> tuple[Ints, Ints, Ints]:
    """Where each vertex's arcs start, and their heads and edges. Arcs may be parallel."""
    arcs = sparse.csr_array((edge, (tail, np.arange(len(tail)))), (nodes, len(tail) + 1))
    return (
        arcs.indptr.astype(np.int64),
        head[arcs.indices].astype(np.int32),
        arcs.data.astype(np.int32),
    )


def _starts(lengths: Ints) -> Ints:
    return np.append(0, np.cumsum(lengths))


@kernel
def _shortest_cycles(
    start: Ints,
    neighbour: Ints,
    edge: Ints,
    length: Floats,
    seeds: Ints,
    ends: Ints,
    crowding: float,
    work: int,
) -> tuple[Ints, Ints, int]:
    """Dijkstra's algorithm from both ends of each seed. The end with less work goes on.

    Returns the cycles' lengths, their edges, and how many seeds were tried.
    """
    n = len(start) - 1
    distance, seen = np.empty((2, n)), np.full((2, n), -1)
    parent, via = np.empty((2, n), np.int64), np.empty((2, n), np.int64)
    keys, items = np.empty((2, len(edge) + 1)), np.empty((2, len(edge) + 1), np.int64)
    height, spent, meeting = np.empty(2, np.int64), np.empty(2, np.int64), np.empty(2, np.int64)
    lengths, found = np.empty(len(seeds), np.int64), np.empty(20 * len(seeds) + 2 * n, np.int64)
    count = used = tried = 0
    while tried < len(seeds) and work > 0 and used + 2 * n <= len(found):
        best, bridge = 1 - VIOLATION - length[seeds[tried]], -1
        for side in range(2):
            v = ends[tried, side]
            distance[side, v], seen[side, v], parent[side, v] = 0.0, tried, -1
            keys[side, 0], items[side, 0], height[side], spent[side] = 0.0, v, 1, 0
        while height[0] and height[1] and keys[0, 0] + keys[1, 0] < best:
            one, other = items[0, 0], items[1, 0]
            ahead = spent[0] + start[one + 1] - start[one] - (start[other + 1] - start[other])
            side = 0 if ahead <= spent[1] else 1
            reach, v = keys[side, 0], items[side, 0]
            height[side] -= 1
            _sift_down(keys[side], items[side], height[side])
            if reach > distance[side, v]:
                continue
            spent[side] += 5 + start[v + 1] - start[v]
            for entry in range(start[v], start[v + 1]):
                u, further = neighbour[entry], reach + length[edge[entry]]
                if seen[1 - side, u] == tried and further + distance[1 - side, u] < best:
                    best, bridge = further + distance[1 - side, u], edge[entry]
                    meeting[side], meeting[1 - side] = v, u
                nearer = seen[side, u] != tried or further < distance[side, u]
                if nearer and further + keys[1 - side, 0] < best:
                    distance[side, u], seen[side, u] = further, tried
                    parent[side, u], via[side, u] = v, edge[entry]
                    _sift_up(keys[side], items[side], height[side], further, u)
                    height[side] += 1
        if bridge >= 0:
            first, found[used], found[used + 1] = used, seeds[tried], bridge
            used += 2
            for side in range(2):
                v = meeting[side]
                while parent[side, v] >= 0:
                    found[used], v = via[side, v], parent[side, v]
                    used += 1
            for place in range(first, used):
                length[found[place]] += crowding
            lengths[count] = used - first
            count += 1
        work -= spent[0] + spent[1]
        tried += 1
    return lengths[:count], found[:used], tried


@lean_kernel
def _sift_up(keys: Floats, items: Ints, place: int, key: float, item: int) -> None:
    """Add an item to a binary heap that has `place` items."""
    while place and keys[(place - 1) // 2] > key:
        above = (place - 1) // 2
        keys[place], items[place], place = keys[above], items[above], above
    keys[place], items[place] = key, item


@lean_kernel
def _sift_down(keys: Floats, items: Ints, height: int) -> None:
    """Put the item at `height` in place of the heap's least."""
    key, item, place = keys[height], items[height], 0
    while 2 * place + 1 < height:
        below = 2 * place + 1
        if below + 1 < height and keys[below + 1] < keys[below]:
            below += 1
        if keys[below] >= key:
            break
        keys[place], items[place], place = keys[below], items[below], below
    keys[place], items[place] = key, item

"""Modularity's bound without an n × n matrix: a packing of tree inequalities.

A partition's value is `2·Σ link` less its *loss*: `2·link` for each edge that it cuts, and
`p·k_u·k_v` for each ordered pair that is together. Lower bounds on the loss come from cells of
vertices, each with a centre. Draw a vertex from each of t cells, in proportion to degree, and
take edges that connect the centres. Then

    edges cut + draws apart from their centres + pairs of draws together ≥ t − 1,

since c communities among the draws take c − 1 of the first two, and t − c of the last. Each such
inequality, averaged over the draws and times a multiplier, *loads* its edges, cells and pairs of
cells. A flow to a centre passes a cell's load on to edges. The loss is then at least the sum of
the right sides, plus the least that the loss minus the loads can be: an overloaded pair of cells
is at worst wholly together, a vertex is always with itself, and an edge is cut or its ends are
together. A cell's load is borne by its vertices that are apart from the centre. Their net outflow
crosses cut edges and is charged to those, and what is not sent is paid for.
"""

import numpy as np

from workbench.models.checker.duals import LARGEST, MOST_SHIFT
from workbench.models.checker.instance import Part, components
from workbench.models.checker.objectives import sums
from workbench.models.checker.reading import Exact, Ints, Reader, require

MOST_CELLS, MOST_TERMINALS = 4096, 8


def bound_by_packing(reader: Reader, part: Part) -> int:
    """Read a packing, from its record of cells to that of flows, and bound the part's value."""
    require(part.scale.denominator == 1, "a packing needs a whole scale")
    packing = PackingLoads(reader, part)
    while reader.next("trees", "flows") == "trees":
        packing.add_trees()
    unrouted = packing.add_flows()
    loss = part.scale.numerator * packing.right_sides - unrouted + packing.least_remainder()
    return 2 * part.link.sum() + (-loss) // packing.unit


class PackingLoads:
    """The loads so far, in units of Q over `unit`. Losses are in units of W over `unit`."""

    def __init__(self, reader: Reader, part: Part) -> None:
        self._reader, self._n = reader, len(part.members)
        self._scale, ((self._p, self._degree, _),) = part.scale.numerator, part.products
        self.unit = 2 ** reader.whole("shift", 0, MOST_SHIFT)
        self._centre = reader.wholes("centres", 0, self._n - 1)
        count = len(self._centre)
        require(count <= MOST_CELLS, f"a packing takes at most {MOST_CELLS} cells")
        reader.spend(count**2 * part.words // 4)
        self._cell = reader.wholes("cells", 0, count - 1, self._n)
        self._mass = sums(self._cell, self._degree, count)
        require((self._mass > 0).all(), "a cell is empty")
        proper = part.tail != part.head
        self._tail, self._head, self._link = part.tail[proper], part.head[proper], part.link[proper]
        self._edge_load = np.zeros(len(self._tail), np.int64)
        self._cell_load = np.zeros(count, np.int64)
        self._pair_load = np.zeros((count, count), np.int64)
        self.right_sides = self._all_loads = 0

    def add_trees(self) -> None:
        """Load the inequalities of this record, which all have the same number of cells."""
        reader = self._reader
        t = reader.whole("terminals", 2, MOST_TERMINALS)
        multiplier = reader.wholes("multipliers", 0, LARGEST)
        rows = len(multiplier)
        require(rows, "a record of trees is empty")
        cells = reader.wholes("cells", 0, len(self._centre) - 1, rows * t).reshape(rows, t)
        lengths = reader.wholes("lengths", 0, len(self._tail), rows)
        edge = reader.wholes("edges", 0, len(self._tail) - 1, lengths.sum())
        row = np.repeat(np.arange(rows), lengths)
        require(self._connect(self._centre[cells], row, edge), "a tree does not join its centres")

        self._count((multiplier.astype(object) * (lengths + t * t).astype(object)).sum())
        self.right_sides += (t - 1) * int(multiplier.sum())
        np.add.at(self._edge_load, edge, multiplier[row])
        for a in range(t):
            np.add.at(self._cell_load, cells[:, a], multiplier)
            for b in range(t):
                if a != b:
                    np.add.at(self._pair_load, (cells[:, a], cells[:, b]), multiplier)

    def add_flows(self) -> int:
        """Load the edges with the flows, and return what these leave of the cells' loads.

        Vertex v bears the share k_v/K of its cell's load if it is apart from the centre. What
        the vertices apart from the centre send, net, in that cell's flow must cross cut edges.
        """
        reader, n, scale = self._reader, self._n, self._scale
        amount = reader.wholes("amounts", -LARGEST, LARGEST)
        owner = reader.wholes("cells", 0, len(self._centre) - 1, len(amount))
        edge = reader.wholes("edges", 0, len(self._tail) - 1, len(amount))
        self._count(np.abs(amount).astype(object).sum())
        np.add.at(self._edge_load, edge, np.abs(amount))

        load = self._cell_load.astype(object)[self._cell] * scale
        borne = -(-load * self._degree // self._mass[self._cell])  # rounded up
        sent = amount.astype(object) * scale
        vertex = np.concatenate((np.arange(n), self._tail[edge], self._head[edge]))
        keys = np.concatenate((self._cell, owner, owner)) * n + vertex
        keys, place = np.unique(keys, return_inverse=True)
        left = sums(place, np.concatenate((borne, -sent, sent)), len(keys))
        return left[(left > 0) & (keys % n != self._centre[keys // n])].sum()

    def least_remainder(self) -> int:
        """A lower bound on the loss minus the loads of the edges and of the pairs of cells."""
        degree, mass, cell = self._degree, self._mass, self._cell

        def spare(one: Ints, other: Ints) -> Exact:
            """Of the loss for two cells, both ways round; twice that if they are the same."""
            load = self._pair_load[one, other].astype(object) * self._scale
            return 2 * self._p * self.unit * mass[one] * mass[other] - load

        def share(u: Ints, v: Ints) -> Exact:
            """What is spare for u and v, both ways round."""
            whole = np.maximum(spare(cell[u], cell[v]), 0)
            return whole * degree[u] * degree[v] // (mass[cell[u]] * mass[cell[v]])

        overload = 0
        for one, loads in enumerate(self._pair_load):
            others = np.flatnonzero(loads)
            overload += np.minimum(spare(np.full_like(others, one), others), 0).sum()
        # A vertex is with itself; and an edge is cut, or else its ends are together.
        everyone = np.arange(self._n)
        edges = 2 * self.unit * self._link - self._edge_load.astype(object) * self._scale
        either = np.minimum(edges, share(self._tail, self._head))
        return (overload + share(everyone, everyone).sum()) // 2 + either.sum()

    def _connect(self, centres: Ints, row: Ints, edge: Ints) -> bool:
        """Whether each row's edges connect its centres. Each row gets its own copy of a vertex."""
        own = np.arange(len(centres))[:, None] * self._n + centres
        keys = np.concatenate((row * self._n + self._tail[edge], row * self._n + self._head[edge]))
        copies, copy = np.unique(np.append(keys, own), return_inverse=True)
        tails, heads, terminals = np.split(copy, [len(edge), len(keys)])
        group = components(tails, heads, len(copies))[terminals].reshape(centres.shape)
        return bool((group == group[:, :1]).all())

    def _count(self, load: int) -> None:
        """Keep the total of all loads, and so each one, within 64 bits."""
        self._all_loads += load
        require(self._all_loads < 2**62, "the loads are too large")

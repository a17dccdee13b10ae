"""The hierarchy of communities that a method passed through."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.errors import InputError
from workbench.instances.forest import joining_rows, node_totals
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import check_resolution
from workbench.instances.partition import Partition, lift_labels
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.tree_formats import linkage_matrix, newick_text

TIED = 1e-14
"""Levels whose Q differ by less are equally good: sums of fractional weights are not exact."""


@dataclass(frozen=True, eq=False)
class Dendrogram:
    """The hierarchy of communities that a method passed through.

    It is a forest, and each leaf is a set of vertices that the method never separated.

    Attributes:
        leaves: The leaf of each vertex, from 0 to `finest - 1`.
        merges: One row of two tree nodes for each merge, from the finest level up. As in SciPy, row
            i makes node `finest + i`. Separate components are never merged.
        divisive: Whether the method went from the top down, so its first split is the last row.
    """

    leaves: Ints
    merges: Ints
    divisive: bool = False

    @property
    def finest(self) -> int:
        """The number of communities at the bottom level."""
        return int(self.leaves.max()) + 1

    @property
    def coarsest(self) -> int:
        """The number of communities at the top level."""
        return self.finest - len(self.merges)

    def cut(self, communities: int) -> Partition:
        """The level that has this many communities."""
        finest = self.finest
        if not (isinstance(communities, Integral) and self.coarsest <= communities <= finest):
            raise InputError(
                f"the hierarchy has levels of {self.coarsest} to {finest} communities, "
                f"not {communities}"
            )
        made = finest - communities
        children = self.merges[:made].ravel()
        parents = np.repeat(finest + np.arange(made), 2)
        tree = sparse.csr_array((np.ones(2 * made), (children, parents)), (finest + made,) * 2)
        return Partition(connected_components(tree, directed=False)[1][self.leaves])

    def best_cut(self, graph: Graph, resolution: float = 1.0) -> Partition:
        """The level with the highest Q in `graph`. A tie goes to the fewest communities."""
        check_resolution(resolution)
        if not isinstance(graph, Graph):
            raise InputError(f"expected the result's `graph`, not {type(graph).__name__}")
        self._check_vertices(graph.nodes)
        gained = self._gained(graph, resolution)
        return self.cut(self.finest - int(np.flatnonzero(gained >= gained.max() - TIED)[-1]))

    def linkage(self) -> Floats:
        """A SciPy linkage matrix over all the vertices, in which the i-th merge has height i.

        The vertices of a leaf are joined at height 0, and the trees of a forest one step above the
        last merge. So `fcluster(linkage, k, "maxclust")` is `cut(k)` for each level k.
        """
        return linkage_matrix(self.leaves, self.merges)

    def newick(self, names: Sequence[object]) -> str:
        """The tree of `linkage` in Newick format, with a name for each vertex.

        >>> Dendrogram(np.array([0, 0, 1, 2]), np.array([[0, 1]])).newick(["a", "b", "c", "d e"])
        "('d e':2,((a:0,b:0):1,c:1):1);"
        """
        self._check_vertices(len(names))
        return newick_text(self.leaves, self.merges, list(names))

    def lifted(self, vertices: Ints, nodes: int) -> "Dendrogram":
        """From `graph.subgraph(vertices)` back to the graph; the other vertices are new leaves."""
        finest = self.finest
        merges = self.merges + (self.merges >= finest) * (nodes - len(vertices))
        return Dendrogram(lift_labels(self.leaves, finest, vertices, nodes), merges, self.divisive)

    def _gained(self, graph: Graph, resolution: float) -> Floats:
        """The change in Q after 0, 1, 2, ... merges, all in O((n + m)·log n)."""
        rows, merges, finest = graph.rows, self.merges, self.finest
        tails, heads = np.repeat(self.leaves, np.diff(rows.start)), self.leaves[rows.neighbour]
        across = tails < heads
        joining = joining_rows(merges, finest, tails[across], heads[across])
        between = np.bincount(joining, rows.weight[across], len(merges) + 1)[:-1]
        degrees = node_totals(merges, np.bincount(self.leaves, rows.degree, finest))
        total = rows.degree.sum()
        gains = total * between - resolution * degrees[merges].prod(axis=1)
        return 2 * np.append(0, np.cumsum(gains)) / total**2

    def _check_vertices(self, count: int) -> None:
        if count != len(self.leaves):
            raise InputError(f"the hierarchy has {len(self.leaves)} vertices, not {count}")

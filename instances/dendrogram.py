"""The hierarchy of communities that a method passed through."""

import re
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.forest import joining_rows, node_totals, roots_of
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import check_resolution
from workbench.instances.partition import Partition, joined_by, lift_labels
from workbench.instances.runtime.arrays import Floats, Ints

TIED = 1e-14
"""Levels whose Q differ by less are equally good: sums of fractional weights are not exact."""
# Not the underscore, which Newick reads as a blank unless it is quoted.
_NEEDS_NO_QUOTES = re.compile(r"[A-Za-z0-9.-]+")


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
        return Partition(joined_by(children, parents, finest + made)[self.leaves])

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
        sizes = [1] * len(self.leaves)
        rows: list[tuple[int, int, int, int]] = []

        def join(clusters: Iterable[int], height: int) -> int:
            # In a balanced tree, since SciPy draws by recursion.
            waiting = deque(clusters)
            while len(waiting) > 1:
                one, other = sorted((waiting.popleft(), waiting.popleft()))
                waiting.append(len(sizes))
                sizes.append(sizes[one] + sizes[other])
                rows.append((one, other, height, sizes[-1]))
            return waiting[0]

        cluster = [join(members, 0) for members in self._members()]
        roots = roots_of(self.merges, len(cluster))
        for height, (left, right) in enumerate(self.merges.tolist(), 1):
            cluster.append(join((cluster[left], cluster[right]), height))
        join((cluster[root] for root in roots.tolist()), len(self.merges) + 1)
        return np.array(rows, dtype=np.float64).reshape(-1, 4)

    def newick(self, names: Sequence[object]) -> str:
        """The tree of `linkage` in Newick format, with a name for each vertex.

        >>> Dendrogram(np.array([0, 0, 1, 2]), np.array([[0, 1]])).newick(["a", "b", "c", "d e"])
        "('d e':2,((a:0,b:0):1,c:1):1);"
        """
        self._check_vertices(len(names))
        members, listed = self._members(), list(names)
        finest = len(members)
        children = self.merges.tolist()
        if len(roots := roots_of(self.merges, finest).tolist()) > 1:
            children.append(roots)
        # Written from a stack, since a hierarchy can be as deep as the graph is large.
        pieces = []
        waiting: list[int | str] = [";", finest + len(children) - 1]
        while waiting:
            node = waiting.pop()
            if isinstance(node, str):
                pieces.append(node)
            elif node < finest:
                pieces.append(_leaf_text([_quoted(str(listed[v])) for v in members[node]]))
            else:
                pieces.append("(")
                for place, child in enumerate(reversed(children[node - finest])):
                    length = node - max(child, finest - 1)
                    waiting += [f":{length}{',' if place else ')'}", child]
        return "".join(pieces)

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

    def _members(self) -> list[list[int]]:
        members: list[list[int]] = [[] for _ in range(self.finest)]
        for vertex, leaf in enumerate(self.leaves.tolist()):
            members[leaf].append(vertex)
        return members

    def _check_vertices(self, count: int) -> None:
        if count != len(self.leaves):
            raise InputError(f"the hierarchy has {len(self.leaves)} vertices, not {count}")


def _leaf_text(labels: list[str]) -> str:
    return labels[0] if len(labels) == 1 else f"({','.join(f'{label}:0' for label in labels)})"


def _quoted(name: str) -> str:
    return name if _NEEDS_NO_QUOTES.fullmatch(name) else "'" + name.replace("'", "''") + "'"

"""A weighted graph, which may be directed, signed, two-mode or layered."""

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.errors import InputError
from workbench.instances.layers import Layers
from workbench.instances.runtime.arrays import Flags, Floats, Ints, Rows
from workbench.instances.weights import in_standard_unit


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable graph. Make one with `workbench.load`.

    Attributes:
        adjacency: The symmetric SciPy CSR matrix. A loop of weight w is 2w on the diagonal, so that
            row sums are degrees. In a directed graph, entry (u, v) is the arc from u to v, and a
            loop is just w.
        names: The name of each vertex: text if it came from a file, or your own Python object.
        title: The name of the graph in reports.
        reading: One line that says how the graph was read.
        attributes: A dictionary of vertex attributes, such as `label` or a generator's `planted`.
            Each has a value for each vertex.
        directed: Whether the graph has arcs.
        sides: In a two-mode graph, whether each vertex is on the second side; otherwise None.
        layers: None, unless the vertices are pairs `(vertex, layer)`. It then has the arrays
            `vertex` and `layer`, which number both for each pair.
    """

    adjacency: sparse.csr_array
    names: Sequence[Hashable]
    title: str = "graph"
    reading: str = ""
    attributes: Mapping[str, Sequence[object]] = field(default_factory=dict)
    directed: bool = False
    sides: Flags | None = None
    layers: Layers | None = None

    def __post_init__(self) -> None:
        matrix = self.adjacency
        if matrix.nnz == 0:
            raise InputError(f"{self.title}: the graph has no edges, so modularity is undefined")
        if not (np.isfinite(matrix.data).all() and matrix.data.all()):
            raise InputError(f"{self.title}: every weight must be finite, and not 0")
        if self.sides is not None:
            tails, heads = matrix.nonzero()
            if self.directed or (self.sides[tails] == self.sides[heads]).any():
                raise InputError(f"{self.title}: a two-mode graph has only edges between its sides")
        matrix.sum_duplicates()
        for array in (matrix.data, matrix.indices, matrix.indptr):
            array.flags.writeable = False

    @classmethod
    def from_edges(
        cls,
        names: Sequence[Hashable] | int,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: ArrayLike | None = None,
        title: str = "graph",
        directed: bool = False,
    ) -> "Graph":
        """Join vertex numbers `tails[e]` and `heads[e]`; the weights of repeated pairs add up."""
        names = range(names) if isinstance(names, int) else names
        ends = np.asarray(tails, dtype=np.int32), np.asarray(heads, dtype=np.int32)
        values = np.ones(len(ends[0])) if weights is None else np.asarray(weights, np.float64)
        one_way = sparse.csr_array((values, ends), shape=(len(names), len(names)))
        matrix = one_way if directed else sparse.csr_array(one_way + one_way.T)
        matrix.eliminate_zeros()
        return cls(matrix, names, title, directed=directed)

    @property
    def nodes(self) -> int:
        """The number of vertices."""
        return len(self.names)

    @property
    def edges(self) -> int:
        """The number of distinct joined pairs, or of arcs, loops included."""
        entries = int(self.adjacency.nnz)
        return entries if self.directed else (entries + self.loops) // 2

    @cached_property
    def signed(self) -> bool:
        """Whether any weight is negative."""
        return bool(self.adjacency.data.min() < 0)

    @cached_property
    def loops(self) -> int:
        """The number of vertices with a loop."""
        return int(np.count_nonzero(self.adjacency.diagonal()))

    @property
    def weighted(self) -> bool:
        """Whether any edge has a weight other than 1."""
        return bool((self.edge_list()[2] != 1).any())

    @cached_property
    def fingerprint(self) -> str:
        """SHA-256 of the vertex names, in order, the weighted edges, and any other structure."""
        digest = hashlib.sha256(repr([str(name) for name in self.names]).encode())
        tails, heads, weights = self.edge_list()
        for array in (tails.astype("<i8"), heads.astype("<i8"), weights.astype("<f8")):
            digest.update(array.tobytes())
        if self.directed:
            digest.update(b"directed")
        if self.sides is not None:
            digest.update(b"sides" + self.sides.tobytes())
        if self.layers is not None:
            digest.update(b"layers" + np.array(self.layers, "<i8").tobytes())
        return digest.hexdigest()

    @cached_property
    def rows(self) -> Rows:
        """What modularity and the cuts compute on: the graph with weights in the standard unit."""
        if self.directed or self.signed:
            raise InputError(f"{self.title}: this needs an undirected graph with positive weights")
        matrix = self.adjacency
        weight = in_standard_unit(matrix.data)
        tails = np.arange(self.nodes).repeat(matrix.indptr[1:] - matrix.indptr[:-1])
        degree = np.asarray(np.bincount(tails, weight, self.nodes), dtype=np.float64)
        return Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), weight, degree)

    def standard_matrix(self) -> sparse.csr_array:
        """`rows` as a SciPy matrix."""
        rows = self.rows
        return sparse.csr_array((rows.weight, rows.neighbour, rows.start), self.adjacency.shape)

    def edge_list(self) -> tuple[Ints, Ints, Floats]:
        """Tails, heads and weights, each edge once with tail ≤ head, or each arc, in order."""
        if self.directed:
            arcs = self.adjacency.tocoo()
            return arcs.row, arcs.col, arcs.data
        upper = sparse.triu(self.adjacency, format="coo")
        return upper.row, upper.col, np.where(upper.row == upper.col, upper.data / 2, upper.data)

    @cached_property
    def skeleton(self) -> "Graph":
        """The same vertices, joined by the sizes of the weights and without direction."""
        if not (self.directed or self.signed):
            return self
        sizes = abs(self.adjacency)
        return replace(self, adjacency=sizes + sizes.T if self.directed else sizes, directed=False)

    def components(self) -> Ints:
        """The number of each vertex's connected component, counted in order of appearance."""
        return connected_components(self.adjacency, directed=False)[1].astype(np.int64)

    def linked_vertices(self) -> Ints:
        """The vertices that have an edge or a layer. Q does not depend on where the others go."""
        if self.layers is not None:
            return np.arange(self.nodes)
        return np.flatnonzero(np.diff(self.skeleton.adjacency.indptr))

    def subgraph(self, vertices: Ints) -> "Graph":
        """The graph induced by these vertices, numbered in the order given."""
        if np.array_equal(vertices, np.arange(self.nodes)):
            return self
        chosen = vertices.tolist()
        return replace(
            self,
            adjacency=self.adjacency[vertices][:, vertices],
            sides=None if self.sides is None else self.sides[vertices],
            layers=self.layers and self.layers.among(vertices),
            names=tuple(self.names[v] for v in chosen),
            attributes={
                key: [column[v] for v in chosen] for key, column in self.attributes.items()
            },
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Through the constructor, so that a copy is read-only too, and without what is cached.
        return Graph, tuple(getattr(self, each.name) for each in fields(self))

    def __repr__(self) -> str:
        pairs = "arcs" if self.directed else "edges"
        return f"<Graph {self.title!r}: {self.nodes} vertices, {self.edges} {pairs}>"


@dataclass(frozen=True, eq=False, repr=False)
class Digraph:
    """Arcs without weights, for the few analyses in which direction counts.

    It is made by `load_directed`. The fields other than `arcs` are those of a `Graph`.

    Attributes:
        arcs: Boolean CSR matrix with a row for each tail. It has no loops, and may be empty.
    """

    arcs: sparse.csr_array
    names: Sequence[Hashable]
    title: str = "graph"
    reading: str = ""
    attributes: Mapping[str, Sequence[object]] = field(default_factory=dict)

    @property
    def nodes(self) -> int:
        """The number of vertices."""
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Digraph {self.title!r}: {self.nodes} vertices, {self.arcs.nnz} arcs>"

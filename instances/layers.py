"""Networks with layers. Their graph has a copy of every vertex in every layer."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Ints


class VertexInLayer(NamedTuple):
    """The name of a copy. It equals the plain tuple, and its text is `vertex@layer`."""

    vertex: Hashable
    layer: Hashable

    def __str__(self) -> str:
        return f"{self.vertex}@{self.layer}"

    def __repr__(self) -> str:
        return repr(tuple(self))


class Layers(NamedTuple):
    """For each copy, the number of its vertex and that of its layer, in the layers' order."""

    vertex: Ints
    layer: Ints

    def among(self, copies: Ints) -> "Layers":
        """Those of a subgraph."""
        return Layers(self.vertex[copies], self.layer[copies])

    def coupled(self, ordered: bool) -> sparse.csr_array:
        """1 for each two copies of a vertex; if `ordered`, only for those in adjacent layers."""
        n = len(self.vertex)
        if not ordered:
            owner = sparse.csr_array((np.ones(n), (np.arange(n), self.vertex)))
            return sparse.csr_array(owner @ owner.T - sparse.eye_array(n))
        order = np.lexsort((self.layer, self.vertex))
        adjacent = (np.diff(self.vertex[order]) == 0) & (np.diff(self.layer[order]) == 1)
        ends = order[:-1][adjacent], order[1:][adjacent]
        forward = sparse.csr_array((np.ones(len(ends[0])), ends), (n, n))
        return sparse.csr_array(forward + forward.T)


def copies_of(
    vertices: Sequence[Hashable], layers: Sequence[Hashable]
) -> tuple[tuple[VertexInLayer, ...], Layers]:
    """Their names and numbers. Of n vertices, v in layer s is copy s·n + v."""
    names = tuple(VertexInLayer(vertex, layer) for layer in layers for vertex in vertices)
    layer, vertex = np.divmod(np.arange(len(names)), len(vertices))
    return names, Layers(vertex, layer)


def as_copy(name: Hashable) -> VertexInLayer:
    """A copy's name, also where a store has kept only its text. No layer's name has an @."""
    return name if isinstance(name, VertexInLayer) else VertexInLayer(*str(name).rsplit("@", 1))

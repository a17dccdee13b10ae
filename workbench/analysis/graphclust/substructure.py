"""A small labelled graph, the same however its vertices were numbered when it was found."""

from collections.abc import Iterable, Sequence
from itertools import chain, groupby, permutations, product
from typing import NamedTuple

from workbench.analysis.graphclust.walks import BACKWARD, FORWARD

Arc = tuple[int, int]

SHAPES = {
    (0,): "vertex",
    (1, 1): "edge",
    (2, 2, 2): "triangle",
    (1, 2, 2, 3): "triangle with a tail",
    (2, 2, 3, 3): "diamond",
}
"""By their degrees, which among connected graphs only these have."""


class Substructure(NamedTuple):
    """The label of each vertex ("" for none), and the edges or arcs between their positions."""

    labels: tuple[str, ...]
    edges: tuple[Arc, ...]
    directed: bool

    def __str__(self) -> str:
        """A name if the shape has one, a path as its labels, and anything else edge by edge."""
        count, link = len(self.labels), ">" if self.directed else "-"
        if not any(self.labels) and (count == 1 or not self.directed) and (name := self._name()):
            return name
        if any(self.labels) and self.edges == _chain(count):
            return link.join(self.labels)
        names = [f"{label}:{v}" if label else str(v) for v, label in enumerate(self.labels)]
        return " ".join(f"{names[u]}{link}{names[v]}" for u, v in self.edges)

    def _name(self) -> str | None:
        count, ends = len(self.labels), list(chain(*self.edges))
        degrees = tuple(sorted(map(ends.count, range(count))))
        if degrees in SHAPES:
            return SHAPES[degrees]
        if degrees[-1] == 2:
            return f"{'cycle' if degrees[0] == 2 else 'path'} of {count}"
        if degrees[0] == count - 1:
            return f"clique of {count}"
        return f"star of {count}" if degrees[-2] == 1 else None


def as_path(labels: Sequence[str], directed: bool) -> Substructure:
    """An undirected path reads the same from either end."""
    forward = tuple(labels)
    return Substructure(
        forward if directed else min(forward, forward[::-1]), _chain(len(labels)), directed
    )


def as_subgraph(labels: Sequence[str], links: Sequence[int], directed: bool) -> Substructure:
    """The numbering with the least list of edges, of those that sort by label and degree."""
    count = len(labels)
    ways = [(u, v, links[v] >> 2 * u) for v in range(count) for u in range(v)]
    arcs = [(u, v) for u, v, way in ways if way & FORWARD]
    arcs += [(v, u) for u, v, way in ways if way & BACKWARD]
    tails, heads = [u for u, _ in arcs], [v for _, v in arcs]
    kind = [(labels[v], -tails.count(v), -heads.count(v)) for v in range(count)]
    order = sorted(range(count), key=lambda v: kind[v])
    alike = [permutations(group) for _, group in groupby(order, key=lambda v: kind[v])]
    least = min(_renumbered(arcs, chain(*choice)) for choice in product(*alike))
    edges = tuple(arc for arc in least if directed or arc[0] < arc[1])
    return Substructure(tuple(labels[v] for v in order), edges, directed)


def _renumbered(arcs: list[Arc], order: Iterable[int]) -> list[Arc]:
    place = {vertex: position for position, vertex in enumerate(order)}
    return sorted((place[u], place[v]) for u, v in arcs)


def _chain(count: int) -> tuple[Arc, ...]:
    return tuple((v, v + 1) for v in range(count - 1))

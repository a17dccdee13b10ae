"""Which partitions a problem allows."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, fields, replace
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.cohesion import Cohesion, check_cohesion, meets
from workbench.instances.errors import InputError, check_count
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.vertex_names import Roll, some_names

VertexPairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Constraints:
    """Conditions on a partition, in vertex numbers. Each field is named as its option is.

    Attributes:
        together: The pairs that must share a community; those in `apart` must not.
        cohesion: The condition that each community must meet.
        others: In words, conditions that only a user's Pyomo model knows.
    """

    max_communities: int | None = None
    together: VertexPairs = ()
    apart: VertexPairs = ()
    cohesion: Cohesion | None = None
    others: str | None = None

    @classmethod
    def of(
        cls,
        graph: Graph,
        max_communities: int | None = None,
        together: Iterable[Iterable[Hashable]] = (),
        apart: Iterable[Iterable[Hashable]] = (),
        cohesion: Any = None,
    ) -> "Constraints":
        """From a user's terms: sets of vertices by name, to be kept together or all apart."""
        check_cohesion(cohesion)
        if max_communities is not None:
            check_count("the largest number of communities", max_communities)
        joined, parted = _numbered(graph, "together", together), _numbered(graph, "apart", apart)
        return cls(
            max_communities and int(max_communities),
            tuple(pair for group in joined for pair in pairwise(group)),
            tuple(pair for group in parted for pair in combinations(group, 2)),
            cohesion,
        )

    def given(self) -> list[str]:
        """The names of those that are set."""
        return [each.name for each in fields(self) if getattr(self, each.name)]

    def __bool__(self) -> bool:
        return bool(self.given())

    def in_words(self) -> str | None:
        """Those besides the cap and the cohesion; None if there are none."""
        counts = {"together": len(self.together), "apart": len(self.apart)}
        words = [f"{n} {'pair' if n == 1 else 'pairs'} {how}" for how, n in counts.items() if n]
        return " and ".join(words) or self.others

    def fault(self, graph: Graph, partition: Partition) -> str | None:
        """What the partition does against them, if anything."""
        labels, names, most = partition.labels, graph.names, self.max_communities
        if most and partition.count > most:
            return f"has {partition.count} communities, and the limit is {most}"
        for u, v in self.together:
            if labels[u] != labels[v]:
                return f"separates {names[u]!r} and {names[v]!r}, which must be together"
        for u, v in self.apart:
            if labels[u] == labels[v]:
                return f"joins {names[u]!r} and {names[v]!r}, which must be apart"
        if self.cohesion and not (met := meets(graph, partition, self.cohesion)[labels]).all():
            return f"puts {names[int(met.argmin())]!r} in a community that is not {self.cohesion}"
        return None

    def named(self) -> Ints:
        """The vertices that are in a pair."""
        return np.unique(ends_of(self.together + self.apart))

    def groups(self, nodes: int) -> Ints:
        """A number for each vertex, shared by those that a chain of pairs holds together."""
        links = np.ones(len(self.together)), ends_of(self.together)
        joined = sparse.coo_array(links, (nodes, nodes))
        return connected_components(joined, directed=False)[1].astype(np.int64)

    def among(self, vertices: Ints) -> "Constraints":
        """For `graph.subgraph(vertices)`, which holds all the named ones. An idle cap goes."""
        number = {v: i for i, v in enumerate(vertices.tolist())}
        together, apart = (
            tuple((number[u], number[v]) for u, v in pairs) for pairs in (self.together, self.apart)
        )
        most = self.max_communities
        cap = most if most and most < len(vertices) else None
        return replace(self, max_communities=cap, together=together, apart=apart)

    def identity(self, nodes: int) -> list[object]:
        """The same for any two that allow the same partitions by the same kinds of condition."""
        group = self.groups(nodes)
        joined = np.flatnonzero(np.bincount(group) > 1)
        together = sorted(np.flatnonzero(group == each).tolist() for each in joined)
        apart = sorted(map(list, {tuple(sorted(pair)) for pair in self.apart}))
        rare = [each for each in (self.cohesion, self.others) if each]
        return [self.max_communities or 0, together, apart, *rare]


UNCONSTRAINED = Constraints()


def ends_of(pairs: VertexPairs) -> tuple[Ints, Ints]:
    """The first vertex of each pair, and the second."""
    first, second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return first, second


def _numbered(graph: Graph, what: str, groups: object) -> list[list[int]]:
    shape = f"{what} takes sets of two or more vertices, such as [('a', 'b')]"
    listed = _items(groups, shape)
    if not listed:
        return []
    roll, numbered = Roll(graph), []
    for group in listed:
        names = _items(group, shape)
        if len(names) < 2:
            raise InputError(f"{shape}, not {group!r:.60}")
        numbers = [roll.find(name) for name in names]
        if None in numbers:
            raise InputError(
                f"{what}: unknown vertex {names[numbers.index(None)]!r:.80}; the ids in "
                f"{graph.title} are {some_names(graph.names)}"
            )
        numbered.append([number for number in numbers if number is not None])
    return numbered


def _items(given: object, shape: str) -> list:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"{shape}, not {given!r:.60}")
    return list(given)

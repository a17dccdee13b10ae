"""Which partitions a problem allows."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, fields, replace
from itertools import combinations, pairwise
from typing import Any, get_args

import numpy as np

from workbench.instances.cohesion import Cohesion, meets
from workbench.instances.errors import InputError, check_choice, check_count
from workbench.instances.formatting import counted
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition, connected_pieces, joined_by
from workbench.instances.runtime.arrays import Ints
from workbench.instances.spelling import spelled
from workbench.instances.vertex_names import Roll, listed_vertices, some_names

VertexPairs = tuple[tuple[int, int], ...]

LIMITS = {
    "min_size": "the smallest size of a community",
    "max_size": "the largest size of a community",
    "min_communities": "the smallest number of communities",
    "max_communities": "the largest number of communities",
}


@dataclass(frozen=True)
class Constraints:
    """Conditions on a partition, in vertex numbers. Each field is named as its option is.

    Attributes:
        together: The pairs that must share a community; those in `apart` must not.
        cohesion: The condition that each community must meet.
        others: In words, conditions that only a user's Pyomo model knows.
        min_size: The fewest vertices in a community, isolated ones included; `max_size` is alike.
        connected: Whether each community must be connected by edges, of any direction or sign.
    """

    max_communities: int | None = None
    together: VertexPairs = ()
    apart: VertexPairs = ()
    cohesion: Cohesion | None = None
    others: str | None = None
    min_size: int | None = None
    max_size: int | None = None
    min_communities: int | None = None
    connected: bool = False

    @classmethod
    def of(
        cls,
        graph: Graph,
        *,
        together: Iterable[Iterable[Hashable]] = (),
        apart: Iterable[Iterable[Hashable]] = (),
        cohesion: Any = None,
        **limits: Any,
    ) -> "Constraints":
        """From a user's terms: sets of vertices by name, to be kept together or all apart."""
        if cohesion is not None:
            check_choice("cohesion constraint", cohesion, get_args(Cohesion))
        joined, parted = _numbered(graph, "together", together), _numbered(graph, "apart", apart)
        return replace(
            cls.limits(**limits),
            together=tuple(pair for group in joined for pair in pairwise(group)),
            apart=tuple(pair for group in parted for pair in combinations(group, 2)),
            cohesion=cohesion,
        )

    @classmethod
    def limits(cls, connected: bool = False, **limits: int | None) -> "Constraints":
        """Those that name no vertex, and so suit any graph."""
        counts: dict[str, Any] = {key: limit for key, limit in limits.items() if limit is not None}
        for key, limit in counts.items():
            check_count(LIMITS[key], limit)
            counts[key] = int(limit)
        if not isinstance(connected, bool):
            raise InputError(f"connected must be true or false, not {connected!r:.60}")
        return cls(connected=connected, **counts)

    def given(self) -> list[str]:
        """The names of those that are set."""
        return [each.name for each in fields(self) if getattr(self, each.name)]

    def __bool__(self) -> bool:
        return bool(self.given())

    def in_words(self, cap: int | None = None) -> str | None:
        """Those besides the cohesion, with this cap for their own; None if there are none."""
        sizes = _span(self.min_size, self.max_size, "vertex", "vertices")
        words = [
            _span(self.min_communities, cap, "community", "communities"),
            sizes and f"{sizes} in a community",
            self.connected and "connected communities",
            self.together and f"{counted(len(self.together), 'pair', 'pairs')} together",
            self.apart and f"{counted(len(self.apart), 'pair', 'pairs')} apart",
            self.others,
        ]
        return " and ".join(word for word in words if isinstance(word, str)) or None

    def in_short(self) -> str:
        """All of them, by the names of their options, as in `max_size = 8, connected`."""

        def shown(key: str) -> str:
            value = getattr(self, key)
            if isinstance(value, tuple):
                return f"{counted(len(value), 'pair', 'pairs')} {key}"
            return key if value is True else f"{key} = {value}"

        return ", ".join(map(shown, self.given()))

    def keywords(self, graph: Graph) -> dict[str, object]:
        """Those that are set, as a user gives them, and as a user's function is given them."""
        given = {key: getattr(self, key) for key in self.given() if key != "others"}
        for key in {"together", "apart"}.intersection(given):
            given[key] = [(graph.names[u], graph.names[v]) for u, v in given[key]]
        return given

    def impossible(self, graph: Graph) -> str | None:
        """Why no partition keeps to them, where counting shows it. None proves nothing."""
        least, most = self.min_size or 1, self.max_size or graph.nodes
        if self.max_size and least > most:
            return f"no community has at least {least} and at most {most} vertices"
        group = self.groups(graph.nodes)
        for u, v in self.apart:
            if group[u] == group[v]:
                pair = f"{graph.names[u]!r} and {graph.names[v]!r}"
                return f"{pair} would have to be both together and apart"
        if (largest := np.bincount(group).max()) > most:
            return f"{largest} vertices must be together, and a community has at most {most}"
        # No connected community spans two components, so each is divided by itself.
        sizes = np.bincount(graph.components()) if self.connected else np.array([graph.nodes])
        needed, allowed = -(-sizes // most), sizes // least
        if (misfits := sizes[needed > allowed]).size:
            what = f"a component of {misfits[0]}" if self.connected else str(misfits[0])
            span = _span(least, self.max_size, "vertex", "vertices")
            return f"{what} vertices cannot be divided into communities of {span}"
        fewest = max(int(needed.sum()), self.min_communities or 1)
        room = min(int(allowed.sum()), int(group.max()) + 1, self.max_communities or graph.nodes)
        if fewest > room:
            return f"the limits need at least {fewest} communities, and allow at most {room}"
        return None

    def none_found(self, cap: int | None) -> str:
        """The reason for `infeasible`, when a search under this cap has shown it."""
        words = self.in_words(cap), self.cohesion and f"{self.cohesion} communities"
        wanted = " and ".join(word for word in words if isinstance(word, str))
        return f"a complete search finds no partition with {wanted}"

    def fault(self, graph: Graph, partition: Partition) -> str | None:
        """What the partition does against them, if anything."""
        labels, names, most = partition.labels, graph.names, self.max_communities
        if most and partition.count > most:
            return f"has {partition.count} communities, and the limit is {most}"
        if partition.count < (self.min_communities or 0):
            return f"has {partition.count} communities, and needs at least {self.min_communities}"
        if self.max_size and (size := partition.sizes().max()) > self.max_size:
            return f"has a community of {size} vertices, and the limit is {self.max_size}"
        if self.min_size and (size := partition.sizes().min()) < self.min_size:
            vertices = counted(size, "vertex", "vertices")
            return f"has a community of {vertices}, and each needs at least {self.min_size}"
        if self.connected and (pair := _unconnected(graph, labels)):
            u, v = pair
            return f"joins {names[u]!r} and {names[v]!r} in a community that is not connected"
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
        return joined_by(*ends_of(self.together), nodes)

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
        later = "cohesion", "others", "min_size", "max_size", "min_communities", "connected"
        rare = [[key, value] for key in later if (value := getattr(self, key))]
        return [self.max_communities or 0, together, apart, *rare]


UNCONSTRAINED = Constraints()


def ends_of(pairs: VertexPairs) -> tuple[Ints, Ints]:
    """The first vertex of each pair, and the second."""
    first, second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return first, second


def _span(least: int | None, most: int | None, *nouns: str) -> str | None:
    if least and most:
        return ("exactly " if least == most else f"{least} to ") + counted(most, *nouns)
    if least:
        return f"at least {counted(least, *nouns)}"
    return f"at most {counted(most, *nouns)}" if most else None


def _unconnected(graph: Graph, labels: Ints) -> tuple[int, int] | None:
    """Two vertices of one community that no path inside it joins."""
    piece = connected_pieces(graph.adjacency, labels)
    first = np.unique(labels, return_index=True)[1][labels]
    strays = np.flatnonzero(piece != piece[first])
    return (int(first[strays[0]]), int(strays[0])) if len(strays) else None


def _numbered(graph: Graph, what: str, groups: object) -> list[list[int]]:
    shape = f"{what} takes sets of two or more vertices, such as [('a', 'b')]"
    listed = _items(groups, shape)
    if not listed:
        return []
    roll, numbered = Roll(graph), []
    for group in listed:
        if isinstance(group, str):  # as on a command line
            group = listed_vertices(graph, spelled(**{what: ...}), group)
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

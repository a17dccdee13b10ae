"""What the constraints say about one part, and the inequalities that follow from them.

Cut any allowed partition along the parts. In each part it still keeps the pairs together or apart,
the greatest size and the greatest number of communities. If communities are connected and no edge
joins two parts, none is cut, so it keeps all but the least number. A single part keeps that too.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workbench.instances.constraints import ends_of
from workbench.models.checker.instance import CertifiedInstance, Part, components
from workbench.models.checker.reading import Exact, Ints, Reader, require

Flags = NDArray[np.bool_]
LARGE, SMALL, SEPARATOR, CROWD, TREE = range(5)


@dataclass(frozen=True)
class PartLimits:
    """In the part's numbers. Each method is for a case, which has vertex v in `group[v]`.

    Attributes:
        cap: The most communities, or 0.
        edges: Their ends, if communities must be connected.
    """

    max_size: int
    min_size: int = 1
    min_communities: int = 1
    cap: int = 0
    edges: Ints | None = None

    def allow_leaving(self) -> bool:
        """Whether a vertex may always leave its community for one of its own."""
        return self.min_size == 1 and not self.cap and self.edges is None

    def allow_moving(self, vertices: int) -> bool:
        """Whether a vertex may always move to another community, in a part of so many."""
        free = self.min_size == self.min_communities == 1 and self.max_size >= vertices
        return free and self.edges is None

    def may_share(self, reader: Reader, group: Ints, v: int, absent: Flags) -> Flags:
        """False for each vertex that no community can hold along with v and none of `absent`."""
        sizes = np.bincount(group)
        fits = sizes + sizes[v] * (np.arange(len(sizes)) != v) <= self.max_size
        if self.edges is None:
            return fits
        reader.spend(len(group) + self.edges.size)
        tail, head = self.edges[:, ~absent[group[self.edges]].any(axis=0)]
        piece = components(tail, head, len(group))
        strays = np.bincount(group, piece != piece[group == v][0])
        return fits & (strays == 0) & (strays[v] == 0)

    def exclude(self, reader: Reader, group: Ints, apart: Flags) -> bool:
        """Whether the case plainly has no allowed partition."""
        n, sizes = len(apart), np.bincount(group)
        too_many = 0 < self.cap < n and (apart | np.eye(n, dtype=bool)).all()
        if too_many or n < self.min_communities or (~apart @ sizes).min() < self.min_size:
            return True
        merged = np.flatnonzero(sizes > 1).tolist()
        return not all(self.may_share(reader, group, v, apart[v])[v] for v in merged)

    def terms(self, reader: Reader, group: Ints, largest: int) -> tuple[Exact, int]:
        """A matrix T and a number t with ⟨T, X⟩ ≤ t: the record's inequalities, combined."""
        sizes, n = np.bincount(group), int(group.max()) + 1
        kinds = reader.wholes("limit_kinds", LARGE, TREE).tolist()
        centres = reader.wholes("limit_centres", 0, n - 1, len(kinds)).tolist()
        numbers = reader.wholes("limit_numbers", -len(group), len(group), len(kinds) * n)
        multipliers = reader.wholes("limit_multipliers", 0, largest, len(kinds)).tolist()
        (half, crowds), total = np.zeros((2, n, n), dtype=object), 0
        for kind, c, a, mu in zip(kinds, centres, numbers.reshape(-1, n), multipliers, strict=True):
            if kind == CROWD:
                # No total of a over a community is above the greatest size, and squares are convex.
                valid, held = bool(((a >= 0) & (a <= sizes)).all()), np.flatnonzero(a)
                reader.spend(len(held) ** 2)
                full, rest = divmod(int(a.sum()), self.max_size)
                crowds[np.ix_(held, held)] += np.outer(a[held], a[held]).astype(object) * mu
                total += mu * (full * self.max_size**2 + rest**2)
            elif kind == TREE:
                # Each pair of the tree that is together leaves one community fewer to meet it.
                held = np.flatnonzero(a >= 0)
                require(a[c] == c and a.max() < n, "a tree has no root, or no such vertex")
                piece = components(held, a[held], n)
                valid = np.array_equal(np.flatnonzero(piece == piece[c]), held)
                by_size = -(-int(sizes[held].sum()) // self.max_size)
                meeting = max(by_size, self.min_communities - (n - len(held)))
                half[held, a[held]] += mu
                total += 2 * mu * (len(held) - meeting + 1)
            else:
                if kind == SEPARATOR:
                    valid, most = a[a > 0].sum() == 1, 0
                    valid = valid and not self.may_share(reader, group, c, a < 0)[a.argmax()]
                elif kind == LARGE:
                    valid, most = (a == sizes).all(), self.max_size
                else:
                    valid, most = (a == -sizes).all(), -self.min_size
                half[c] += a.astype(object) * mu
                total += 2 * mu * most
            require(valid, "an inequality does not follow from the limits")
        return half + half.T + crowds, total


def first_case(
    reader: Reader, instance: CertifiedInstance, part: Part
) -> tuple[Ints, Flags, PartLimits]:
    """The group of each vertex, the groups that are apart, and the limits that hold in the part."""
    n, given, nodes = len(part.members), instance.constraints, len(instance.vertex)
    if reader.version < 3 or not reader.has("groups"):
        return np.arange(n), np.zeros((n, n), dtype=bool), PartLimits(n)
    reader.spend(nodes + instance.ends.size // 8)
    local = np.full(nodes, -1)
    local[part.members] = np.arange(n)

    def inside(ends: Ints) -> Ints:
        return local[ends][:, (local[ends] >= 0).all(axis=0)]

    group = reader.wholes("groups", 0, n - 1, n)
    first, second = inside(np.array(ends_of(given.together)))
    joined = components(first, second, n)
    same = (group[first] == group[second]).all() and len(np.unique(group)) == joined.max() + 1
    require(same and group.max() == joined.max(), "the groups are not those that must be together")
    apart = np.zeros((group.max() + 1,) * 2, dtype=bool)
    first, second = group[inside(np.array(ends_of(given.apart)))]
    apart[first, second] = apart[second, first] = True

    tail_inside, head_inside = local[instance.ends] >= 0
    uncut = n == nodes or (given.connected and (tail_inside == head_inside).all())
    limits = PartLimits(
        min(given.max_size or n, n),
        (given.min_size or 1) if uncut else 1,
        (given.min_communities or 1) if n == nodes else 1,
        given.max_communities if given.max_communities and given.max_communities < n else 0,
        inside(instance.ends) if given.connected and uncut and reader.has("connected") else None,
    )
    return group, apart, limits

"""The inequalities that `Limits` add to the semidefinite relaxation.

Each has a family, a centre c and a whole number a_v for each vertex. Vertex v holds s_v atoms,
and a community must hold from L to U of them.

    LARGE       Σ a_v·X_cv ≤ U              with a = s
    SMALL       Σ a_v·X_cv ≤ −L             with a = −s
    SEPARATOR   Σ a_v·X_cv ≤ 0              a is 1 at one vertex, and −1 on a set without which no
                                            community that holds it and c is connected
    CROWD       aᵀXa ≤ q·U² + r²            with 0 ≤ a ≤ s and Σa = q·U + r: the sum of the squares
                                            of a's totals is greatest if communities are filled up
    TREE        Σ X_{v,a_v} ≤ t − k + 1     over the t vertices of a tree, where a_v is v's parent;
                                            a_c = c, and a is −1 off the tree. The limits on size
                                            and number let no fewer than k communities meet it

Each is used in the form `Σ_{i<j} coefficient_ij·X_ij ≤ b`.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.limits import Limits

LARGE, SMALL, SEPARATOR, CROWD, TREE = range(5)

LEAST_VIOLATION = 0.01
NEW_CROWDS, NEW_SPANNING_TREES = 16, 3
"""The tries in one separation."""
LARGEST_CROWD, MOST_IN_CROWD = 4, 150
"""In full communities, and in vertices. A crowd's cost grows with the square of its size."""
LARGEST_TREE = 2
"""In full communities, unless it spans all the vertices."""
TREE_NOISE = 0.02
"""Many trees are nearly the heaviest. Noise of this size makes the tries differ."""


@stored("limit rows")
class LimitRows(NamedTuple):
    """Row r of `numbers` is the vector a of inequality r."""

    family: Ints
    centre: Ints
    numbers: Ints
    multiplier: Floats

    @classmethod
    def of(cls, family: int, centre: Ints, numbers: Ints) -> "LimitRows":
        """New ones of one family."""
        count = len(centre)
        return cls(np.full(count, family), centre, numbers.astype(np.int32), np.zeros(count))

    @classmethod
    def none(cls, size: int) -> "LimitRows":
        """An empty set."""
        return cls.of(LARGE, np.zeros(0, np.int64), np.zeros((0, size), np.int32))

    def chosen(self, rows: Ints) -> "LimitRows":
        """A copy of these rows."""
        return LimitRows._make(field[rows] for field in self)

    def active(self) -> "LimitRows":
        """A copy of those whose multiplier is positive."""
        return self.chosen(np.flatnonzero(self.multiplier > 0))

    def joined(self, *others: "LimitRows") -> "LimitRows":
        """The different ones of all, each with the sum of its copies' multipliers."""
        rows = LimitRows._make(map(np.concatenate, zip(self, *others, strict=True)))
        keys = np.column_stack(rows[:3]).astype(np.int32, order="C")
        keys = keys.view(f"V{4 * keys.shape[1]}").ravel()
        _, firsts, copy_of = np.unique(keys, return_index=True, return_inverse=True)
        total = np.bincount(copy_of, rows.multiplier).astype(np.float64)
        return rows.chosen(firsts)._replace(multiplier=total)

    def contracted(self, group: Ints) -> "LimitRows":
        """After vertex v has become `group[v]`. A separator that says nothing any more goes."""
        numbers = np.zeros((len(self.family), group.max() + 1), np.int32)
        np.add.at(numbers.T, group, self.numbers.T)
        for r in np.flatnonzero(self.family == TREE):
            numbers[r] = _contracted_tree(self.numbers[r], group)
        centre = np.where(self.family == CROWD, 0, group[self.centre])
        rows = LimitRows(self.family, centre, numbers, self.multiplier)
        return rows.chosen(
            np.flatnonzero((self.family != SEPARATOR) | (numbers > 0).any(1))
        ).joined()

    def written_out(self, limits: Limits) -> tuple[sparse.csr_array, Floats]:
        """The left sides, with the pair i < j in column i·n + j; and each b."""
        family, centre, numbers, _ = self
        count, n = numbers.shape
        entries = np.count_nonzero(numbers, axis=1)
        room = int(np.where(family == CROWD, entries * entries // 2, n).sum())
        coefficient, pair = np.empty(room), np.empty(room, np.int64)
        start = np.zeros(count + 1, np.int64)
        _write_out(self, coefficient, pair, start)
        left = sparse.csr_array(
            (coefficient[: start[-1]], pair[: start[-1]], start), (count, n * n)
        )
        own, most = numbers[np.arange(count), centre], limits.max_size
        full, rest = np.divmod(numbers.sum(axis=1), most)
        crowded = (full * most * most + rest * rest - np.square(numbers).sum(axis=1)) / 2
        count, atoms = (numbers >= 0).sum(axis=1), (numbers >= 0) @ limits.sizes
        joined = np.minimum(count + -atoms // most, n - limits.min_communities)
        sides = most - own, -limits.min_size - own, -own, crowded, joined
        return left, np.choose(family, sides).astype(np.float64)


def violated_rows(limits: Limits, x: Floats, rng: np.random.Generator) -> list[LimitRows]:
    """Inequalities of each family that X violates, with multipliers of 0."""
    sizes, found = limits.sizes, []
    held = x @ sizes
    for family, sign, limit in (LARGE, 1, limits.max_size), (SMALL, -1, limits.min_size):
        centres = np.flatnonzero(sign * (held - limit) > LEAST_VIOLATION)
        found.append(LimitRows.of(family, centres, np.tile(sign * sizes, (len(centres), 1))))
    if len(full := np.flatnonzero(held > limits.max_size - 1)) and limits.max_size < sizes.sum():
        seeds = rng.permutation(full)[:NEW_CROWDS]
        crowds = np.array([_crowd(x, sizes, limits.max_size, seed) for seed in seeds])
        crowds = crowds[crowds.any(axis=1)]
        found.append(LimitRows.of(CROWD, np.zeros(len(crowds), np.int64), crowds))
        seeds = rng.permutation(full)[: 2 * NEW_CROWDS]
        found.append(_trees(limits, x, seeds, LARGEST_TREE * limits.max_size, rng))
    if limits.min_communities > 1:
        for root in np.zeros((NEW_SPANNING_TREES, 1), np.int64):
            found.append(_trees(limits, x, root, sizes.sum(), rng))
    if limits.edges is not None:
        found += [_separators(limits, x, level) for level in (0.5, rng.uniform(0.02, 0.5))]
    return found


def _trees(
    limits: Limits, x: Floats, roots: Ints, atoms: int, rng: np.random.Generator
) -> LimitRows:
    """Violated ones that grow from these roots to at most about so many atoms."""
    noisy = x + TREE_NOISE * rng.random() * rng.random(x.shape)
    about = limits.sizes, limits.max_size, limits.min_communities, int(atoms)
    trees = np.array([_tree(x, noisy, root, *about) for root in roots])
    kept = trees.max(axis=1) >= 0
    return LimitRows.of(TREE, roots[kept], trees[kept])


def _separators(limits: Limits, x: Floats, level: float) -> LimitRows:
    """Around what each centre reaches through the vertices that X puts with it above the level."""
    reached, blocking = limits.reach(x > level)
    beyond = np.where(reached | blocking, 0, x)
    centres = np.flatnonzero(beyond.max(axis=1) > (x * blocking).sum(axis=1) + LEAST_VIOLATION)
    numbers = -blocking[centres].astype(np.int32)
    numbers[np.arange(len(centres)), beyond[centres].argmax(axis=1)] = 1
    return LimitRows.of(SEPARATOR, centres, numbers)


def _contracted_tree(parent: Ints, group: Ints) -> Ints:
    """Each group takes the parent of its member that is nearest to the root."""
    each, members = np.arange(len(parent)), np.flatnonzero(parent >= 0)
    ancestor = np.where(parent < 0, each, parent)
    depth = (ancestor != each).astype(np.int64)
    for _ in range(len(parent).bit_length()):
        depth, ancestor = depth + depth[ancestor], ancestor[ancestor]
    members = members[np.argsort(depth[members])]
    groups, nearest = np.unique(group[members], return_index=True)
    contracted = np.full(group.max() + 1, -1)
    contracted[groups] = group[parent[members[nearest]]]
    return contracted


@kernel
def _write_out(rows: LimitRows, coefficient: Floats, pair: Ints, start: Ints) -> None:
    n, at = rows.numbers.shape[1], 0
    for r in range(len(rows.family)):
        family, centre, a = rows.family[r], rows.centre[r], rows.numbers[r]
        for v in range(n):
            if family == CROWD:
                for u in range(v if a[v] else 0):
                    if a[u]:
                        coefficient[at], pair[at], at = a[u] * a[v], u * n + v, at + 1
            elif v != centre and (a[v] >= 0 if family == TREE else a[v] != 0):
                u, number = (a[v], 1) if family == TREE else (centre, a[v])
                coefficient[at], pair[at], at = number, min(u, v) * n + max(u, v), at + 1
        start[r + 1] = at


@kernel
def _crowd(x: Floats, sizes: Ints, most: int, seed: int) -> Ints:
    """Grow a set by the vertex that X ties to it most. Its most violated stage, or all 0."""
    n = len(x)
    pull, stage = np.zeros(n), np.full(n, n)
    v, total, square, best, last = seed, 0, 0.0, LEAST_VIOLATION, -1
    for step in range(min(n, MOST_IN_CROWD)):
        stage[v], total = step, total + sizes[v]
        square += sizes[v] * (2 * pull[v] + sizes[v])
        violation = (square - total // most * most * most - (total % most) ** 2) / total
        if violation > best:
            best, last = violation, step
        if total >= LARGEST_CROWD * most:
            break
        added, strongest = v, -1.0
        for u in range(n):
            pull[u] += sizes[added] * x[added, u]
            if stage[u] == n and pull[u] > strongest:
                v, strongest = u, pull[u]
    for u in range(n):
        stage[u] = sizes[u] if stage[u] <= last else 0
    return stage


@kernel
def _tree(
    x: Floats, guide: Floats, root: int, sizes: Ints, most: int, fewest: int, atoms: int
) -> Ints:
    """Grow the tree that is heaviest in `guide`, by Prim. Its most violated stage, or all −1."""
    n = len(x)
    parent, link, stage = np.full(n, root), np.full(n, -np.inf), np.full(n, n)
    v, total, cut, best, last = root, 0, 0.0, 0.0, -1
    for step in range(n):
        stage[v], total, cut = step, total + sizes[v], cut + 1 - x[v, parent[v]]
        violation = max((total - 1) // most, fewest - n + step) - cut
        if violation > LEAST_VIOLATION and violation**2 > best * (step + 1):
            best, last = violation**2 / (step + 1), step
        if total > atoms:
            break
        added, heaviest = v, -np.inf
        for u in range(n):
            if stage[u] == n:
                if guide[added, u] > link[u]:
                    link[u], parent[u] = guide[added, u], added
                if link[u] > heaviest:
                    v, heaviest = u, link[u]
    for u in range(n):
        parent[u] = parent[u] if stage[u] <= last else -1
    return parent

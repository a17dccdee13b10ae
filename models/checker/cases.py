"""A proof by cases: reductions, fixings and branchings, down to cases that one dual bounds.

The invariant: no partition of the part has a higher value than both `bounds` and the best
partition of the cases still open. Each step keeps it, and the proof ends when no case is open.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from workbench.models.checker.bonds import bonded
from workbench.models.checker.communities import Communities, listed
from workbench.models.checker.duals import LARGEST, dual_bound
from workbench.models.checker.instance import CertifiedInstance, Part, components
from workbench.models.checker.limits import PartLimits, first_case
from workbench.models.checker.objectives import sums
from workbench.models.checker.reading import Exact, Ints, Reader, require

STEPS = ("merge", "repel", "fix", "branch", "bound", "empty", "list", "unfit")
LISTED_STEPS = ("branch", "bound", "empty", "strike", "price")
"""A merge or a repulsion moves a vertex, which could take a partition off the list."""
MOST_VERTICES = 4096


@dataclass(frozen=True)
class Case:
    """The partitions that keep each group whole, and the groups marked `apart` from each other.

    The groups are the case's vertices. One that is apart from itself leaves no partition. If
    there are `communities`, the partitions have no others.
    """

    part: Part
    group: Ints
    apart: NDArray[np.bool_]
    limits: PartLimits
    communities: Communities | None = None

    @property
    def size(self) -> int:
        """The number of groups."""
        return len(self.apart)

    def summed(self, vector: Exact) -> Exact:
        """The total over each group."""
        return sums(self.group, vector, self.size)

    def weights(self, rows: Ints) -> Exact:
        """These different rows of W, summed over the groups."""
        part, matrix = self.part, np.zeros((len(rows), self.size), dtype=object)
        for p, left, right in part.products:
            matrix -= np.outer(p * self.summed(left)[rows], self.summed(right))
        place = np.full(self.size, -1)
        place[rows] = np.arange(len(rows))
        for one, other in ((part.tail, part.head), (part.head, part.tail)):
            row, column = place[self.group[one]], self.group[other]
            np.add.at(matrix, (row[row >= 0], column[row >= 0]), part.link[row >= 0])
        return matrix

    def separated(self, first: Ints, second: Ints) -> "Case":
        """With these pairs apart as well."""
        apart = self.apart.copy()
        apart[first, second] = apart[second, first] = True
        communities = self.communities and self.communities.separated(first, second)
        return replace(self, apart=apart, communities=communities)

    def joined(self, first: Ints, second: Ints) -> "Case":
        """With these pairs together as well, and the groups numbered anew."""
        new = components(first, second, self.size)
        apart = np.zeros((new.max() + 1,) * 2, dtype=bool)
        rows, columns = np.nonzero(self.apart)
        apart[new[rows], new[columns]] = True
        communities = self.communities and self.communities.joined(new)
        return replace(self, group=new[self.group], apart=apart, communities=communities)


def bound_by_cases(reader: Reader, part: Part, instance: CertifiedInstance) -> int:
    """Follow a part's proof to its end, and return a bound on the part's value."""
    n = len(part.members)
    require(n <= MOST_VERTICES, f"a proof by cases takes at most {MOST_VERTICES} vertices")
    open_cases, bounds = [Case(part, *first_case(reader, instance, part))], []
    while open_cases:
        case = open_cases.pop()
        step = reader.next(*(LISTED_STEPS if case.communities else STEPS))
        reader.spend(n + len(part.tail) + case.size**2 // 32)
        limits = case.limits
        require(step != "merge" or limits.allow_moving(n), "the limits allow no merge")
        require(step not in ("repel", "list") or limits.allow_leaving(), f"the limits bar `{step}`")
        if step == "unfit":
            open_cases.append(_without_unfit(reader, case))
        elif step == "merge":
            open_cases.append(_merged(reader, case))
        elif step == "repel":
            open_cases.append(_repelled(reader, case))
        elif step == "branch":
            reader.spend(case.size**2 // 2)
            pair = reader.pairs("pair", case.size)
            require(len(pair[0]) == 1, "a branching must name exactly one pair")
            open_cases += [case.separated(*pair), case.joined(*pair)]
        elif step == "empty":
            empty = case.apart.diagonal().any() or limits.exclude(reader, case.group, case.apart)
            require(empty, "the case is said to be empty, but it is not")
        elif case.communities and step in ("strike", "price"):
            slack = reader.whole("slack", 0, 2**62) if step == "strike" else -1
            bound, communities = case.communities.priced(
                reader, slack, np.bincount(case.group), limits.max_size
            )
            bounds.append(bound)
            open_cases += [replace(case, communities=communities)] if step == "strike" else []
        else:
            reader.spend(case.size**2 * part.words)
            weights = case.weights(np.arange(case.size))
            if step == "list":
                bound, communities = listed(
                    reader, weights, case.apart, part.scale, case.group, limits
                )
                bounds.append(bound)
                open_cases.append(replace(case, communities=communities))
                continue
            rows = limits.terms(reader, case.group, LARGEST) if reader.has("limit_kinds") else None
            bound, gain, squares, unit = dual_bound(
                reader, weights, case.apart, part.scale, limits.cap, rows
            )
            if step == "bound":
                bounds.append(bound // unit)
                continue
            # A partition that breaks a fixing forgoes that pair's gain, or pays its cost.
            together, apart = (reader.pairs(key, case.size) for key in ("together", "apart"))
            losses = np.concatenate((gain[together], -gain[apart]))
            require(len(losses) or reader.has("bonds"), "a step that fixes pairs names none")
            if len(losses):
                bounds.append((bound - 2 * max(losses.min(), 0)) // unit)
            if reader.has("bonds"):
                require(not limits.cap, "a cap on the communities bars bonds")
                group = components(*together, case.size)
                group, loss = bonded(reader, squares, gain, group, part.scale * unit)
                bounds.append((bound - loss) // unit)
                together = np.arange(case.size), np.unique(group, return_index=True)[1][group]
            open_cases.append(case.separated(*apart).joined(*together))
    # Not empty: the steps keep a partition, so they cannot close every case as empty.
    return max(bounds)


def _without_unfit(reader: Reader, case: Case) -> Case:
    """Mark pairs that the limits let no community hold."""
    first, second = reader.pairs("pairs", case.size)
    for v in np.unique(first):
        shared = case.limits.may_share(reader, case.group, v, case.apart[v])
        require(not shared[second[first == v]].any(), "the limits do not keep a pair apart")
    return case.separated(first, second)


def _merged(reader: Reader, case: Case) -> Case:
    """Join pairs that are together in every best partition of the case.

    If v and u are not together, consider moving v to u's community, and u to v's. Then s times
    the first gain plus t times the second is at least twice

        (s + t)·W_uv − Σ_{j≠u,v} |s·W_vj − t·W_uj|.

    If that is positive, one move gains. A move is allowed if whoever is apart from the mover is
    apart from the other too, and those vertices are then in neither community.
    """
    dominated, twins = (np.array(reader.pairs(key, case.size)) for key in ("dominated", "twins"))
    pairs, apart = np.hstack((dominated, twins)), case.apart
    ratios, words = _ratios(reader, case, twins)
    reader.spend(pairs.size * case.size * case.part.words * words)
    rows = np.unique(pairs)
    weight = dict(zip(rows.tolist(), case.weights(rows), strict=True))
    ratios = [(1, 0)] * dominated.shape[1] + ratios
    for (v, u), (s, t) in zip(pairs.T.tolist(), ratios, strict=True):
        allowed = (apart[v] <= apart[u]).all() and (t == 0 or (apart[u] <= apart[v]).all())
        others = ~apart[v]
        others[[v, u]] = False
        doubt = np.abs(s * weight[v][others] - t * weight[u][others]).sum()
        require(allowed and (s + t) * weight[v][u] > doubt, f"merging {v} and {u} is not justified")
    return case.joined(*pairs)


def _ratios(reader: Reader, case: Case, twins: Ints) -> tuple[list[tuple[int, int]], int]:
    """The s and t of each pair of twins, and how many times more work they are than short ones."""
    if reader.version == 1:
        degree = case.summed(case.part.products[0].left)
        return [(degree[u], degree[v]) for v, u in twins.T], 1
    numbers = reader.large("ratios", twins.size)
    require(min(numbers, default=0) >= 0, "a ratio is negative")
    words = 1 + max(numbers, default=0).bit_length() // 256
    return list(zip(numbers[::2], numbers[1::2], strict=True)), words


def _repelled(reader: Reader, case: Case) -> Case:
    """Mark pairs that are apart in every best partition of the case.

    If W_vu outweighs all the positive weights that v may be with, then v gains by leaving any
    community that holds u for one of its own.
    """
    first, second = reader.pairs("pairs", case.size)
    rows, row = np.unique(first, return_inverse=True)
    reader.spend(len(rows) * case.size * case.part.words)
    weights = case.weights(rows)
    positive = np.where(case.apart[rows], 0, np.maximum(weights, 0))
    positive[np.arange(len(rows)), rows] = 0
    require(
        (weights[row, second] + positive.sum(axis=1)[row] < 0).all(),
        "keeping a pair apart is not justified",
    )
    return case.separated(first, second)

"""A pair objective as the multilevel methods see it, and the int32 labels that they work on.

With the links S, factors U, coupling C and scale t of `PairObjective`, and D_s the sum of the
factors in community s,

    t·value = constant − (links between communities, from both ends) − Σ_s D_s·(C/t)·D_s

For modularity, t·value is 2m·Q and the last term is (γ/2m)·Σ_s d_s². Merging vertices, or leaving
whole communities out, changes only the constant. So does a loop, and derived levels store none.

The factors are dense, or in a `sparse_level` sparse, and D is then a dictionary of its entries.
Numba decides each `isinstance` on the penalty when it compiles, so neither form pays for the other.
"""

from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np
from numba import float64, int64, njit
from numba.typed import Dict
from scipy import sparse

from workbench.instances.objectives.multilayer import LayeredPairs
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Floats, Ints, kernel

# The count of an empty tally. For a literal 0, Numba would compile `tally` a second time.
START = cast(int, np.int64(0))
# A gain must exceed this share of the terms it is made of, so rounding cannot make a tie a move.
ROUNDING = 1e-12
MOST_DISTANT = 256
FORBIDDING = 100

Penalty = tuple[float, ...] | Floats
"""The diagonal of C/t. A tuple's length is part of its type, so each rank gets kernels of its own,
and those of rank 1 have no loop over the columns. With sparse factors it is an array."""


class SparseFactors(NamedTuple):
    """Row v has its entries from `start[v]` to `start[v + 1]`."""

    start: Ints
    column: Ints
    value: Floats


class AggregateGraph(NamedTuple):
    """One level: each vertex stands for a set of the objective's. Neighbours are in any order."""

    start: Ints
    neighbour: Ints
    weight: Floats
    factors: Any  # a row for each vertex: a matrix, or `SparseFactors`
    margin: Floats  # what a move of each vertex must gain
    penalty: Penalty
    gains_need_links: bool


def softened(objective: PairObjective) -> PairObjective:
    """The same optima, with no link below −`FORBIDDING` times all that there is to gain.

    Some files forbid a pair by a weight such as −1e100, beside which every other is rounding.
    """
    rows = objective.rows
    if rows.weight.min(initial=0.0) == 0:
        return objective
    gains = max(np.maximum(rows.weight, 0).sum(), np.abs(rows.weight).min())
    if not objective.gains_need_links:
        sizes = np.abs(objective.factors).sum(axis=0)
        gains += np.abs(objective.coupling) @ np.square(sizes) / objective.scale
    if rows.weight.min() >= -FORBIDDING * gains:
        return objective
    weight = np.maximum(rows.weight, -FORBIDDING * gains)
    tails = np.repeat(np.arange(objective.nodes), np.diff(rows.start))
    degree = np.asarray(np.bincount(tails, np.abs(weight), objective.nodes), dtype=np.float64)
    return replace(objective, rows=rows._replace(weight=weight, degree=degree))


def first_level(objective: PairObjective) -> AggregateGraph:
    """The objective, `softened`. One without a null model gets a column of zeros."""
    objective = softened(objective)
    start, neighbour, weight, degree = objective.rows
    factors, penalty = objective.factors, objective.coupling / objective.scale
    if not len(penalty):
        factors, penalty = np.zeros((objective.nodes, 1)), np.zeros(1)
    sizes = np.abs(factors)
    margin = ROUNDING * degree + sizes @ (ROUNDING * np.abs(penalty) * sizes.sum(axis=0))
    null_model = np.ascontiguousarray(factors, np.float64), margin, tuple(penalty.tolist())
    return AggregateGraph(start, neighbour, weight, *null_model, objective.gains_need_links)


def sparse_level(objective: PairObjective) -> AggregateGraph:
    """As `first_level`, but with layers a move costs the same however many there are."""
    if not isinstance(objective, LayeredPairs):
        return first_level(objective)
    start, neighbour, weight, degree = objective.rows
    layer, strength = objective.layer, objective.strength
    penalty = objective.coupling / objective.scale
    margin = ROUNDING * (degree + strength * penalty[layer] * np.bincount(layer, strength)[layer])
    factors = SparseFactors(np.arange(len(layer) + 1), layer.astype(np.int32), strength)
    return AggregateGraph(start, neighbour, weight, factors, margin, penalty, True)


def dense_factors(level: AggregateGraph) -> Floats:
    """The factors as a matrix, whichever form the level has."""
    if not isinstance(level.factors, SparseFactors):
        return level.factors
    start, column, value = level.factors
    return sparse.csr_array((value, column, start), (len(start) - 1, len(level.penalty))).toarray()


@kernel
def singletons(count: int) -> Ints:
    """Each vertex in a community of its own."""
    labels = np.empty(count, np.int32)
    for v in range(count):
        labels[v] = v
    return labels


@kernel
def compose(outer: Ints, inner: Ints) -> Ints:
    """`outer[inner]`, which Numba is slow to compile."""
    labels = np.empty(len(inner), np.int32)
    for v in range(len(inner)):
        labels[v] = outer[inner[v]]
    return labels


@kernel
def renumber(labels: Ints) -> int:
    """Relabel in place from 0, by first appearance, and return the number of labels."""
    highest = 0
    for label in labels:
        highest = label if label > highest else highest
    rank = np.zeros(highest + 1, np.int32)
    count = 0
    for v in range(len(labels)):
        if rank[labels[v]] == 0:
            count += 1
            rank[labels[v]] = count
        labels[v] = rank[labels[v]] - 1
    return count


@kernel
def community_factors(level: AggregateGraph, labels: Ints) -> Any:
    """D_s for each label, used or not."""
    penalty, factors = level.penalty, level.factors
    if isinstance(penalty, tuple):
        sums = np.zeros((len(labels), len(penalty)), np.float64)
    else:
        sums = Dict.empty(int64, float64, len(factors.column))
    for v in range(len(labels)):
        add_factors(penalty, factors, v, sums, labels[v], 1.0)
    return sums


@njit(forceinline=True)
def add_factors(penalty: Penalty, factors: Any, v: int, sums: Any, label: int, sign: float) -> None:
    """Add v's factors to those of a community, or take them away."""
    if isinstance(penalty, tuple):
        for c in range(len(penalty)):
            sums[np.uint32(label), c] += sign * factors[np.uint32(v), c]
    else:
        for e in range(factors.start[v], factors.start[v + 1]):
            key = np.int64(label) * len(penalty) + factors.column[e]
            sums[key] = sums.get(key, 0.0) + sign * factors.value[e]


@njit(forceinline=True)
def expected(penalty: Penalty, parts: Any, part: int, sums: Any, label: int, own: bool) -> float:
    """The null model's links from a part to a community; to the rest of it, if it is its `own`.

    `parts` and `sums` hold their factors. For modularity this is (γ/2m)·d_part·d_community.
    """
    total, row, other = -0.0, np.uint32(part), np.uint32(label)  # adding to −0 compiles to nothing
    if isinstance(penalty, tuple):
        for c in range(len(penalty)):
            total += penalty[c] * parts[row, c] * (sums[other, c] - (parts[row, c] if own else 0.0))
    else:
        for e in range(parts.start[row], parts.start[row + 1]):
            column, value = parts.column[e], parts.value[e]
            theirs = sums.get(np.int64(label) * len(penalty) + column, 0.0)
            total += penalty[column] * value * (theirs - (value if own else 0.0))
    return total


@kernel
def cost(level: AggregateGraph, labels: Ints) -> float:
    """What the search minimises: a constant less t·value. For modularity, 2m·(1 − Q)."""
    sums, total = community_factors(level, labels), 0.0
    for v in range(len(labels)):
        for e in range(level.start[v], level.start[v + 1]):
            total += level.weight[e] * (labels[level.neighbour[e]] != labels[v])
    penalty = level.penalty
    if isinstance(penalty, tuple):
        for c in range(len(penalty)):
            squares = 0.0
            for label in range(len(labels)):
                squares += sums[label, c] * sums[label, c]
            total += penalty[c] * squares
    else:
        for key, value in sums.items():
            total += penalty[key % len(penalty)] * value * value
    return total


@kernel
def tally(
    level: AggregateGraph, v: np.int32, labels: Ints, links: Floats, met: Ints, count: int
) -> int:
    """Add v's weight to each label into `links`, and list new labels in `met` from `count` on.

    Returns the new count. `met` needs one spare place, which saves an unpredictable branch.
    A label is listed again if links of both signs have cancelled.
    """
    row = np.uint64(v)  # here and in the other inner loops, an unsigned index spares a check
    for e in range(np.uint64(level.start[row]), np.uint64(level.start[row + np.uint64(1)])):
        u = np.uint32(level.neighbour[e])
        if u != v:
            label = np.uint32(labels[u])
            met[np.uint64(count)] = label
            count += (links[label] == 0.0) & (level.weight[e] != 0.0)
            links[label] += level.weight[e]
    return count


@njit(inline="always")
def clear(links: Floats, met: Ints, count: int) -> None:
    """Make `links` ready for the next tally."""
    for i in range(count):
        links[np.uint32(met[i])] = 0.0


@kernel
def distant_labels(level: AggregateGraph, sums: Any) -> Ints:
    """The communities that a vertex tries even without a link to them. None, if gains need links.

    A small level lists all. Otherwise a sweep would cost O(n²), so only those are listed that have
    1/`MOST_DISTANT` of the factors with a negative penalty: no others attract as strongly.
    """
    n = 0 if level.gains_need_links else len(sums)
    attraction, total = np.zeros(n, np.float64), 0.0
    penalty = level.penalty
    if isinstance(penalty, tuple):  # with sparse factors, gains need links
        for label in range(n):
            for c in range(len(penalty)):
                attraction[label] += abs(sums[label, c]) * (penalty[c] < 0.0)
            total += attraction[label]
    listed, count = np.empty(n + 1, np.int32), 0
    for label in range(n):
        listed[count] = label
        count += n <= MOST_DISTANT or attraction[label] * MOST_DISTANT > total
    return listed[:count]


@njit(inline="always")
def add_unlinked(labels: Ints, sizes: Ints, links: Floats, met: Ints, count: int) -> int:
    """After `tally`, list also those of the labels that have vertices but no link."""
    for label in labels:
        met[count] = label
        count += (sizes[label] > 0) & (links[label] == 0.0)
    return count

"""The optimum of any cut objective, by a walk through the partitions into k parts.

Each vertex in turn joins a part of the earlier ones, or opens the next. The walk turns back where
the edges cut so far already cost as much as the best partition. Totals are only ever added to, so
their relative error stays near 1e-14 however far apart the weights are.
"""

import math
from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np

from workbench.instances.errors import TooLargeError
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.instances.runtime.clock import Deadline

MOST_VERTICES = 64
MOST_PARTITIONS = 10**10
"""About twenty minutes, if the walk can never turn back early."""
CHUNK = 500_000
"""Steps between looks at the deadline."""

SUM, RATIO, WORST_RATIO, ASSOCIATION = range(4)
FORMS = {
    "edge-cut": SUM,
    "ratio-cut": RATIO,
    "normalized-cut": RATIO,
    "conductance": WORST_RATIO,
    "ratio-association": ASSOCIATION,
}
CUT, LINKS, MASS = range(3)

ROUNDING = 1e-11
"""As a share of the largest eigenvalue, this is far above LAPACK's error on a small matrix."""


class PartialPartition(NamedTuple):
    """The vertices placed so far, and the totals from which the walk can go on."""

    labels: Ints  # −1 for a vertex that has not been placed
    size: Ints
    room: Ints  # room[s]: how many more parts may grow to s vertices
    totals: Floats  # totals[v, c]: the CUT, LINKS and MASS of part c, among the vertices before v
    best: Floats  # one number: the least cost so far
    best_labels: Ints


def count_partitions(objective: CutObjective) -> float:
    """How many partitions the problem allows; infinite above `MOST_VERTICES`."""
    n, limits = objective.graph.nodes, objective.limits.tolist()
    if n > MOST_VERTICES:
        return math.inf
    if sum(limits) > n:
        return _with_largest(n, objective.parts, limits[0])
    return math.factorial(n) // math.prod(map(math.factorial, [*limits, *Counter(limits).values()]))


@cache
def _with_largest(n: int, parts: int, largest: int) -> int:
    if n == 0 or parts == 0:
        return int(n == parts)
    sizes = range(1, min(n, largest) + 1)
    return sum(math.comb(n - 1, s - 1) * _with_largest(n - s, parts - 1, largest) for s in sizes)


def check_size(objective: CutObjective) -> None:
    """Refuse a problem with too many partitions."""
    if count_partitions(objective) > MOST_PARTITIONS:
        instead = "mip" if objective.cut.balanced else "graclus, a heuristic"
        raise TooLargeError(
            f"{objective.graph.title}: {objective.graph.nodes} vertices in {objective.parts} parts "
            f"are too many to enumerate (the limits are {MOST_VERTICES} vertices and "
            f"{MOST_PARTITIONS:.0e} partitions); use {instead}"
        )


def solve(objective: CutObjective, deadline: Deadline, start: Partition) -> Outcome:
    """The optimum; at the deadline the best so far, with the spectral bound."""
    n, k, name = objective.graph.nodes, objective.parts, objective.cut.name
    matrix = objective.graph.adjacency.toarray()
    order, degree = _closely_knit_first(matrix), matrix.sum(axis=1)
    matrix = np.ascontiguousarray(matrix[order][:, order])
    mass = degree[order] if name in ("normalized-cut", "conductance") else np.ones(n)
    to_come = np.append(np.cumsum(mass[::-1])[-2::-1], 0.0)
    room = (objective.limits >= np.arange(n + 2)[:, None]).sum(axis=1)
    cost = np.array([-objective.score(start)])
    totals = np.zeros((n + 1, k, 3))
    partial = PartialPartition(
        np.full(n, -1), np.zeros(k, np.int64), room, totals, cost, start.labels[order]
    )
    v = 0
    while v >= 0 and not deadline.expired():
        v = _walk_on(matrix, mass, to_come, FORMS[name], partial, v)
    best = Partition(partial.best_labels[np.argsort(order)])
    value = objective.value(best)
    proven = v < 0 or (value == 0 and FORMS[name] != ASSOCIATION)  # no cut is below nothing
    bound = value if proven else spectral_bound(objective)
    return Outcome(best, objective.cut.merit(bound), closed=proven)


def _closely_knit_first(matrix: Floats) -> Ints:
    """Next comes the vertex most tied to the earlier ones, so that a bad cut shows early."""
    order, pull = [], 1e-3 * matrix.sum(axis=1)
    for _ in matrix:
        order.append(v := int(pull.argmax()))
        pull += matrix[v]
        pull[v] = -np.inf
    return np.array(order)


@kernel
def _walk_on(
    matrix: Floats, mass: Floats, to_come: Floats, form: int, partial: PartialPartition, v: int
) -> int:
    """Take `CHUNK` steps from vertex v. Returns the vertex to go on from, or −1 at the end."""
    labels, size, room, totals, best, best_labels = partial
    n, k = len(labels), len(size)
    for _ in range(CHUNK):
        c = labels[v]
        if c >= 0:
            room[size[c]] += 1
            size[c] -= 1
        used = k - room[1]
        c = max(c + 1, used if n - v == k - used else 0)  # the last vertices open what is unopened
        while c <= used and c < k and room[size[c] + 1] == 0:
            c += 1
        if c > used or c == k:
            labels[v], v = -1, v - 1
            if v < 0:
                break
            continue
        labels[v], size[c] = c, size[c] + 1
        room[size[c]] -= 1
        _place(matrix, mass[v], labels, totals, v)
        if form == ASSOCIATION and v < n - 1:
            v += 1
            continue
        cost = _least_cost(totals, v + 1, to_come[v], form)
        if cost < best[0] and v < n - 1:
            v += 1
        elif cost < best[0]:
            best[0] = cost
            for u in range(n):
                best_labels[u] = labels[u]
    return v


@kernel
def _place(matrix: Floats, mass: float, labels: Ints, totals: Floats, v: int) -> None:
    """Work out the totals after v from those before it."""
    for c in range(totals.shape[1]):
        for field in range(3):
            totals[v + 1, c, field] = totals[v, c, field]
    own, inside, outside = labels[v], 0.0, 0.0
    for u in range(v):
        if matrix[v, u] == 0:
            continue
        if labels[u] == own:
            inside += matrix[v, u]
        else:
            outside += matrix[v, u]
            totals[v + 1, labels[u], CUT] += matrix[v, u]
    totals[v + 1, own, CUT] += outside
    totals[v + 1, own, LINKS] += 2 * inside + matrix[v, v]
    totals[v + 1, own, MASS] += mass


@kernel
def _least_cost(totals: Floats, placed: int, to_come: float, form: int) -> float:
    """The cost if no more edges were cut and every part took all the mass still to come."""
    cost = 0.0
    for c in range(totals.shape[1]):
        cut, mass = totals[placed, c, CUT], totals[placed, c, MASS] + to_come
        if form == ASSOCIATION:
            cost -= totals[placed, c, LINKS] / mass
        elif form == SUM:
            cost += cut / 2
        elif cut > 0:
            cost = cost + cut / mass if form == RATIO else max(cost, cut / mass)
    return cost


def spectral_bound(objective: CutObjective) -> float:
    """A value that no partition beats, from the eigenvalues of the relaxation, in O(n³).

    The parts' indicator vectors, scaled, are orthonormal, and each sum of ratios is the trace of a
    matrix on them. By Ky Fan's theorem it lies between the sums of the k lowest and of the k
    highest eigenvalues.
    """
    name, k, matrix = objective.cut.name, objective.parts, objective.graph.adjacency.toarray()
    if name == "ratio-association":
        values = np.linalg.eigvalsh(matrix)
        return float(values[-k:].sum() + ROUNDING * k * values[-1])
    degree = matrix.sum(axis=1)
    np.fill_diagonal(matrix, 0.0)
    laplacian = np.diag(matrix.sum(axis=1)) - matrix
    if name in ("normalized-cut", "conductance"):
        root = np.sqrt(np.where(degree > 0, degree, 1.0))
        laplacian = laplacian / root / root[:, None]
    values = np.linalg.eigvalsh(laplacian)
    ratios = max(0.0, float(values[:k].sum() - ROUNDING * k * values[-1]))
    if name == "edge-cut":
        smallest = objective.graph.nodes - np.sort(objective.limits)[1:].sum()
        return ratios * max(1, int(smallest)) / 2
    return ratios / k if name == "conductance" else ratios

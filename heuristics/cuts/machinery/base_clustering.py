"""Two ways for `graclus` to cluster its coarsest graph, beside recursive bisection."""

import math

import numpy as np
from scipy import linalg, sparse

from workbench.heuristics.cuts.machinery.coarse_graph import (
    CoarseGraph,
    Indices,
    contract,
    degrees,
    totals,
)
from workbench.heuristics.cuts.machinery.ties import ratio
from workbench.instances.errors import TooLargeError
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.instances.runtime.clock import Deadline

ROUND = 0.1
"""A round makes this share of the merges still to be made."""
LARGEST_SPECTRAL = 3000
MOST_ROTATIONS = 30

ALONE = 0
"""In place of a leader, for a vertex that has joined no group."""


def by_merging(level: CoarseGraph, credit: Floats, parts: int) -> Indices:
    """Merge the clusters whose union lowers Σ (cut − credit)/mass most, until `parts` are left."""
    labels = np.arange(len(credit), dtype=np.uint32)
    while len(credit) > parts:
        partner, gain = _best_partners(level, credit, degrees(level))
        # In single precision, gains that differ only by rounding nearly always tie.
        order = np.argsort(-gain.astype(np.float32), kind="stable")
        group, count = _merged(partner, order, math.ceil(ROUND * (len(credit) - parts)))
        level, credit = contract(level, group, count), totals(group, credit)
        labels = group.take(labels)
    return labels


@kernel
def _best_partners(level: CoarseGraph, credit: Floats, degree: Floats) -> tuple[Indices, Floats]:
    """A cluster without neighbours may join only another such, since it costs nothing to keep."""
    start, neighbour, weight, mass = level
    n, lone = len(mass), -1
    partner, gain = np.empty(n, np.uint32), np.empty(n, np.float64)
    for v in range(n):
        partner[v], gain[v], cost = v, -np.inf, degree[v] - credit[v]
        for e in range(np.uint64(start[v]), np.uint64(start[v + 1])):
            u = neighbour[e]
            other = degree[u] - credit[u]
            apart = ratio(cost, mass[v]) + ratio(other, mass[u])
            fall = apart - ratio(cost + other - 2 * weight[e], mass[v] + mass[u])
            if fall > gain[v]:
                partner[v], gain[v] = u, fall
        if start[v] == start[v + 1]:
            if lone >= 0:
                apart = ratio(cost, mass[v]) + ratio(-credit[lone], mass[lone])
                partner[v], gain[v] = lone, apart - ratio(cost - credit[lone], mass[v] + mass[lone])
            lone = v
    return partner, gain


@kernel
def _merged(partner: Indices, order: Ints, merges: int) -> tuple[Indices, int]:
    """Of the first vertices in `order`, each that is still alone joins its partner's group."""
    n = len(partner)
    leader = np.zeros(n, np.uint32)  # each group's leader plus one, so that 0 is ALONE
    for v in order[:merges]:
        u = partner[v]
        if leader[v] == ALONE and u != v:
            if leader[u] == ALONE:
                leader[u] = u + 1
            leader[v] = leader[u]
    group, count = np.empty(n, np.uint32), 0
    for v in range(n):
        group[v] = count
        if leader[v] == ALONE or leader[v] == v + 1:
            count += 1
    for v in range(n):
        if leader[v] != ALONE:
            group[v] = group[leader[v] - 1]
    return group, count


def by_eigenvectors(
    level: CoarseGraph, credit: Floats, parts: int, rng: np.random.Generator, deadline: Deadline
) -> Indices:
    """Rotate the relaxed optimum towards a partition, and round it, in turn.

    Yu and Shi, "Multiclass spectral clustering", ICCV 2003.
    """
    n = len(credit)
    if n > LARGEST_SPECTRAL:
        raise TooLargeError(
            f"graclus: the coarsest graph has {n:,} vertices, and initial=spectral takes "
            f"{LARGEST_SPECTRAL:,}; use initial=merging"
        )
    matrix = sparse.csr_array((level.weight, level.neighbour, level.start), (n, n)).toarray()
    root = np.sqrt(np.where(level.mass > 0, level.mass, 1.0))
    costs = (np.diag(degrees(level) - credit) - matrix) / root / root[:, None]
    points = linalg.eigh(costs)[1][:, :parts]
    points /= np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-300)

    rotation, overlap = np.empty((parts, parts)), np.zeros(n)
    for c in range(parts):  # start from points that are as near to orthogonal as can be
        rotation[:, c] = points[overlap.argmin() if c else rng.integers(n)]
        overlap += np.abs(points @ rotation[:, c])
    labels = (points @ rotation).argmax(axis=1)
    for _ in range(MOST_ROTATIONS):
        left, _, right = np.linalg.svd(points.T @ np.eye(parts)[labels])
        labels, before = (points @ left @ right).argmax(axis=1), labels
        if np.array_equal(labels, before) or deadline.expired():
            break
    return labels.astype(np.uint32)

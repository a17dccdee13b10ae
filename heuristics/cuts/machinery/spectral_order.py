"""The vertices in the order of the second eigenvector of Lx = λMx, for diagonal masses M,
and the cut of each prefix of that order.

Where λ₂ is repeated, its eigenvectors cut very differently: straight across a square grid, or along
its diagonal. The one taken has a locally least Σ w·|x_u − x_v|, which is the mean cut of its sweep.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.heuristics.cuts.machinery.eigenspace import second_eigenspace
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline

REWEIGHTINGS = 40


class SpectralOrder(NamedTuple):
    """An order; the Rayleigh quotient of its vector, which is at least λ₂; and a value below λ₂."""

    order: Ints
    quotient: float
    floor: float


def spectral_order(adjacency: sparse.csr_array, mass: Floats, deadline: Deadline) -> SpectralOrder:
    """With several components λ₂ is 0: the largest comes first, in its own order, then the rest."""
    count, component = connected_components(adjacency, directed=False)
    if count == 1:
        return _of_connected(adjacency, mass, deadline)
    inside = component == np.bincount(component, mass).argmax()
    largest, rest = np.flatnonzero(inside), np.flatnonzero(~inside)
    inner = _of_connected(adjacency[largest][:, largest], mass[largest], deadline).order
    order = np.append(largest[inner], rest[np.argsort(component[rest], kind="stable")])
    return SpectralOrder(order, 0.0, 0.0)


def _of_connected(adjacency: sparse.csr_array, mass: Floats, deadline: Deadline) -> SpectralOrder:
    n = len(mass)
    if n == 1:
        return SpectralOrder(np.zeros(1, np.int64), 0.0, 0.0)
    edges = sparse.triu(adjacency, k=1, format="coo")
    basis, floor = second_eigenspace(edges, mass, deadline)
    x = basis[0] if len(basis) == 1 else _least_varying(basis, edges, deadline)
    x = x - mass @ x / mass.sum()
    quotient = float(edges.data @ (x[edges.row] - x[edges.col]) ** 2 / (mass @ x**2))
    return SpectralOrder(np.argsort(x, kind="stable"), quotient, floor)


def _least_varying(basis: Floats, edges: sparse.coo_array, deadline: Deadline) -> Floats:
    """By iteratively reweighted least squares, from the first vector of the basis."""
    steps, mix = basis[:, edges.row] - basis[:, edges.col], np.eye(len(basis))[0]
    for _ in range(REWEIGHTINGS):
        if deadline.expired():
            break
        lengths = np.abs(mix @ steps)
        weights = edges.data / (lengths + 1e-6 * lengths.max())
        least = np.linalg.eigh(steps * weights @ steps.T)[1][:, 0]
        mix = least if least @ mix >= 0 else -least
    # A trace of the first vector orders the vertices that this one ties, smoothly.
    return mix @ basis + 1e-4 * basis[0]


def prefix_cuts(adjacency: sparse.csr_array, order: Ints) -> Floats:
    """For p from 0 to n, the weight between the first p vertices and the others.

    An edge is cut by a range of prefixes, and is added to the aligned blocks that make up that
    range. A running sum would subtract, and lose a light cut among heavy edges.

    >>> path = sparse.csr_array([[0, 1e20, 0], [1e20, 0, 1], [0, 1, 0]])
    >>> prefix_cuts(path, np.arange(3)).tolist()
    [0.0, 1e+20, 1.0, 0.0]
    """
    n, edges, rank = len(order), sparse.triu(adjacency, k=1, format="coo"), np.argsort(order)
    one, other, weight = rank[edges.row], rank[edges.col], edges.data
    low, high = np.minimum(one, other) + 1, np.maximum(one, other) + 1
    cuts, block = np.zeros(n + 1), np.arange(n + 1)
    while len(weight):
        added = np.bincount(low, weight * (low & 1), n + 1)
        cuts += (added + np.bincount(high - 1, weight * (high & 1), n + 1))[block]
        low, high, block = (low + 1) >> 1, high >> 1, block >> 1
        left = low < high
        low, high, weight = low[left], high[left], weight[left]
    return cuts


def first_least(values: Floats) -> int:
    """The first place where the values are least, to within rounding."""
    least = values.min()
    return int((values <= least + 1e-12 * abs(least)).argmax())

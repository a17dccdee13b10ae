"""Where to draw the vertices: stress majorisation (Gansner, Koren and North, 2004).

Distances on the page follow path lengths in the graph, with communities moved further apart.
NetworkX's Kamada–Kawai layout has the same aim, but is slow on a thousand vertices.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats, Ints

BETWEEN = 1.5
"""The length of an edge between communities; one inside a community has length 1."""

DISC_DENSITY = 0.2
"""About the share of a drawing that its discs cover."""


def layout(graph: Graph, labels: Ints) -> Floats:
    """Coordinates within [−1, 1]², with the drawing's longer direction across."""
    if graph.nodes == 1:
        return np.zeros((1, 2))
    points = _embed(_distances(graph, labels))
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    reach = np.abs(points).max(axis=0)
    return points / np.maximum(reach, reach.max() / 2)  # fill the panel, within reason


def disc_layout(sizes: Ints, weights: Floats) -> tuple[Floats, Floats]:
    """Centres and radii of discs with these descending areas: apart, but near if linked."""
    radii = np.sqrt(sizes / sizes.mean())
    if len(sizes) == 1:
        return np.zeros((1, 2)), radii
    touching = radii[:, None] + radii
    strength = np.sqrt(np.maximum(weights.sum(axis=1), np.finfo(float).tiny))
    affinity = weights / strength / strength[:, None]
    slack = 1 - np.log(np.maximum(affinity / (affinity.max() or 1), 1e-3))
    distance = shortest_path(np.where(weights > 0, touching + slack, 0), directed=False)
    apart = np.isinf(distance)
    # Discs with no path between them lie as if on rings about the largest.
    ring = np.sqrt(np.cumsum(radii**2) / DISC_DENSITY)
    distance[apart] = np.maximum(np.hypot(ring[:, None], ring), 0.6 * distance[~apart].max())[apart]
    centres = _embed(distance)
    spread = np.average(np.square(centres).sum(axis=1), weights=radii)
    centres *= np.sqrt(len(sizes) / (2 * DISC_DENSITY * spread))
    return _separate(centres, 1.3 * touching + 0.3), radii  # with room to see the links


def _separate(centres: Floats, least: Floats) -> Floats:
    """Push apart the pairs that are nearer than they may be."""
    for _ in range(300):
        distance = np.maximum(cdist(centres, centres), 1e-9)
        push = np.maximum(least / distance - 1, 0)
        np.fill_diagonal(push, 0)
        if push.max() < 0.01:
            break
        centres = centres + 0.4 * (push.sum(axis=1, keepdims=True) * centres - push @ centres)
    return centres


def _embed(distance: Floats) -> Floats:
    """Points about the origin at roughly these distances, with their longer direction across."""
    points = _majorise(_classical_scaling(distance), distance)
    points -= points.mean(axis=0)
    return points @ np.linalg.svd(points, full_matrices=False)[2].T


def _distances(graph: Graph, labels: Ints) -> Floats:
    tails, heads, weights = graph.edge_list()
    lengths = np.where(labels[tails] == labels[heads], 1.0, BETWEEN)
    lengths[weights < 0] *= 3  # a negative edge does not draw its ends together
    matrix = sparse.csr_array((lengths, (tails, heads)), graph.adjacency.shape)
    distance = shortest_path(matrix, directed=False)
    apart = np.isinf(distance)
    distance[apart] = 0.7 * distance[~apart].max() + BETWEEN
    # Short paths through hubs would otherwise mix the communities of a large graph.
    return np.where(labels[:, None] == labels, distance, distance + np.log10(graph.nodes))


def _classical_scaling(distance: Floats) -> Floats:
    """A start, shaken a little so that vertices with the same neighbours can part."""
    n = len(distance)
    gram = -0.5 * distance**2
    gram -= gram.mean(axis=0)
    gram -= gram.mean(axis=1, keepdims=True)
    values, vectors = eigh(gram, driver="evd")
    shake = np.random.default_rng(0).normal(scale=0.1, size=(n, 2))
    return vectors[:, -2:] * np.sqrt(np.abs(values[-2:])) + shake


def _majorise(points: Floats, distance: Floats) -> Floats:
    """Lower Σ w_uv·(|x_u − x_v| − d_uv)², with w = d⁻², by damped steps of all vertices at once."""
    inverse = np.divide(1, distance, out=np.zeros_like(distance), where=distance > 0)
    weight = inverse**2
    total = weight.sum(axis=1, keepdims=True)
    for _ in range(int(np.clip(4e7 / distance.size, 30, 300))):
        push = inverse / np.maximum(cdist(points, points), 1e-9)
        target = weight @ points + push.sum(axis=1, keepdims=True) * points - push @ points
        points = 0.2 * points + 0.8 * target / total
    return points

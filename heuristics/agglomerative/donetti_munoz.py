"""Place the vertices by the Laplacian's first D eigenvectors, and cluster those points.

Vertex i is the point (x_1[i], …, x_D[i]), where L·x = λ·x for L = diag(k) − A and the D lowest λ
above 0. The closest two clusters merge, by the greatest or the least distance between their points.

Donetti and Muñoz, J. Stat. Mech. P10012 (2004). Only adjacent clusters merge, and the best Q over
all levels and all D is kept. Besides the eigenvectors, each D costs up to O(n²·D), in O(m) memory.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from workbench.heuristics.agglomerative.machinery.laplacian_embedding import embedding
from workbench.heuristics.agglomerative.machinery.linkage import MetricSpace, adjacent_linkage
from workbench.heuristics.divisive.machinery.group import Subgraph, gain_margin, group_of
from workbench.instances.dendrogram import Dendrogram
from workbench.instances.errors import InputError
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline

ORIGIN = 1e-9
"""A point nearer than this to the origin has no direction."""


class Tree(NamedTuple):
    """The merges of one component, of which the first `kept` lead to its best level."""

    members: Ints
    merges: Ints
    kept: int


def donetti_munoz(
    objective: Modularity,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    dimensions: int = 20,
    linkage: Literal["complete", "single"] = "complete",
    distance: Literal["angle", "euclidean", "manhattan"] = "angle",
) -> Outcome:
    """Cluster each component on its own, the largest first, trying D from 1 to `dimensions`."""
    if dimensions < 1:
        raise InputError(f"donetti-munoz option dimensions must be at least 1, not {dimensions}")
    components, trees = objective.blocks(), []
    for members in sorted(Partition(components).groups(), key=len, reverse=True):
        if len(members) == 1 or deadline.expired():
            break
        group = group_of(objective, members)
        if best := _best_clustering(group, dimensions, linkage, distance, deadline):
            trees.append(Tree(members, *best))
    dendrogram = _forest(components, trees)
    return Outcome(
        dendrogram.cut(dendrogram.finest - sum(tree.kept for tree in trees)), dendrogram=dendrogram
    )


def _best_clustering(
    group: Subgraph, dimensions: int, linkage: str, distance: str, deadline: Deadline
) -> tuple[Ints, int] | None:
    """The merges of the best D, and how many to keep. None if time ran out before any gained."""
    n, volume = len(group.degree), group.degree.sum()
    adjacency = sparse.csr_array((group.weight, group.neighbour, group.start), (n, n))
    vectors = embedding(adjacency, min(dimensions, n - 1), deadline)
    if vectors is None:
        return None
    margin = gain_margin(group)
    best, best_gain = None, -np.inf
    for count in range(1, vectors.shape[1] + 1):
        points = directions(vectors[:, :count]) if distance == "angle" else vectors[:, :count]
        space = MetricSpace(points.copy(), distance == "manhattan", linkage == "complete")
        merges, gains = adjacent_linkage(group, space, deadline)
        running = np.concatenate([[0.0], np.cumsum(gains)])
        if running.max() > best_gain + margin:
            best_gain = running.max()
            best = merges, int(np.argmax(running >= best_gain - margin))
        if deadline.cut_short:
            expected = group.resolution * (volume**2 - np.square(group.degree).sum())
            gain_of_whole = (group.total * group.weight.sum() - expected) / 2
            return best if best_gain > gain_of_whole else None
    return best


def directions(points: Floats) -> Floats:
    """Unit vectors, whose distances are in the order of the points' angles.

    The origin gets an axis of its own, at a right angle to every other point.
    """
    length = np.linalg.norm(points, axis=1, keepdims=True)
    at_origin = length < ORIGIN
    return np.hstack([points / np.where(at_origin, np.inf, length), at_origin])


def _forest(components: Ints, trees: list[Tree]) -> Dendrogram:
    """One hierarchy in which the kept merges come first. A component without a tree is a leaf."""
    labels = -1 - components
    for tree in trees:
        labels[tree.members] = tree.members
    leaves = Partition(labels)
    merges = np.empty((sum(len(tree.merges) for tree in trees), 2), dtype=np.int64)
    early, late = 0, sum(tree.kept for tree in trees)
    for members, own, kept in trees:
        rows = np.concatenate([early + np.arange(kept), late + np.arange(len(own) - kept)])
        merges[rows] = np.concatenate([leaves.labels[members], leaves.count + rows])[own]
        early, late = early + kept, late + len(own) - kept
    return Dendrogram(leaves.labels.copy(), merges)

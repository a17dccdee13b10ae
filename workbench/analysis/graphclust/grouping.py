"""From counts to points, and from points to clusters."""

import logging
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from workbench.instances.errors import TooLargeError
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.spelling import spelled

log = logging.getLogger("workbench")

DISTANCES = ("euclidean", "inner-product")
MOST_FOR_TIGHTNESS = 15_000
"""Complete linkage holds the distance of every pair, twice."""

DENSE_CELLS = 20_000_000
SHAPE_DIMENSIONS, GRAPHS_PER_DIMENSION = 10, 5


def as_points(counts: sparse.csr_array, distance: str, svd: int | None, seed: int) -> Any:
    """A row of √count for each graph; of length 1 for the inner product, and sparse if large.

    The root makes chance vary a rare substructure about as much as a common one.
    """
    from sklearn.decomposition import TruncatedSVD
    from sklearn.preprocessing import normalize

    points = sparse.csr_matrix(counts.astype(np.float64)).sqrt()
    if svd is not None and svd < min(points.shape):
        with np.errstate(invalid="ignore", divide="ignore"):  # of graphs that are all alike
            points = TruncatedSVD(svd, random_state=seed).fit_transform(points)
    elif points.shape[0] * points.shape[1] <= DENSE_CELLS:
        points = points.toarray()
    return normalize(points) if distance == "inner-product" else points


def distinct_rows(counts: sparse.csr_array) -> tuple[Ints, Ints]:
    """The first graph with each row of counts, and for each graph which of those it equals."""
    seen: dict[bytes, int] = {}
    rows = (slice(*counts.indptr[row : row + 2]) for row in range(counts.shape[0]))
    keys = (counts.indices[row].tobytes() + counts.data[row].tobytes() for row in rows)
    copy_of = np.array([seen.setdefault(key, len(seen)) for key in keys])
    return np.unique(copy_of, return_index=True)[1], copy_of


def by_number(points: Any, copies: Ints, clusters: int, seed: int) -> Ints:
    """k-means, on distinct points that each stand for some copies."""
    from sklearn.cluster import KMeans

    labels = np.arange(len(copies))
    if len(copies) > clusters:
        search = KMeans(clusters, n_init=10, random_state=seed)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Number of distinct clusters")
            labels = _redrawn(points, copies, search.fit_predict(points, None, copies), seed)
    if len(np.unique(labels)) < clusters:
        log.warning(
            f"the graphs are too alike for {clusters} clusters; "
            f"raise {spelled(size=...)} or {spelled(svd=...)}"
        )
    return labels


def _redrawn(points: Any, copies: Ints, labels: Ints, seed: int) -> Ints:
    """k-means draws a border halfway, which gives a tight family the fringe of a loose one. Where
    each cluster has enough graphs to show its spread, a Gaussian mixture moves the borders."""
    from sklearn.mixture import GaussianMixture

    sizes = np.bincount(labels)
    dimensions = min(max(SHAPE_DIMENSIONS, len(sizes)), int(sizes.min()) // GRAPHS_PER_DIMENSION)
    if not 1 < len(sizes) <= dimensions:
        return labels
    flat = principal_components(points, dimensions)
    means = np.array([flat[labels == cluster].mean(axis=0) for cluster in range(len(sizes))])
    # Counts depend on each other, so without a floor a cluster would be flat in some direction.
    floor = 0.1 * np.square(flat - means[labels]).mean() + 1e-9
    spreads = [np.cov(flat[labels == c].T) + floor * np.eye(dimensions) for c in range(len(sizes))]
    mixture = GaussianMixture(
        len(sizes),
        reg_covar=floor,
        weights_init=sizes / sizes.sum(),
        means_init=means,
        precisions_init=np.linalg.inv(spreads),
        random_state=seed,
    )
    redrawn = mixture.fit(np.repeat(flat, copies, axis=0)).predict(flat)
    return redrawn if len(np.unique(redrawn)) == len(sizes) else labels


def by_tightness(points: Any, distance: str, tightness: float) -> Ints:
    """Complete linkage, so that no two graphs of a cluster are farther apart than `tightness`."""
    from scipy.cluster.hierarchy import fcluster, linkage

    count = points.shape[0]
    if count > MOST_FOR_TIGHTNESS:
        raise TooLargeError(
            f"{count:,} different graphs; {spelled(tightness=...)} takes up to "
            f"{MOST_FOR_TIGHTNESS:,}, so give {spelled(clusters=...)}"
        )
    if count == 1:
        return np.zeros(1, dtype=np.int64)
    pairs = np.concatenate(
        [row[v + 1 :].copy() for v, row in enumerate(_rows_of(points, distance))]
    )
    return fcluster(linkage(pairs, "complete"), tightness, "distance")


def diameter(points: Any, distance: str) -> float:
    """The largest distance between two of the points."""
    return max(float(row.max()) for row in _rows_of(points, distance))


def principal_components(points: Any, count: int) -> Floats:
    """The leading coordinates, with zeros for those that the points lack."""
    from sklearn.decomposition import PCA

    flat = np.zeros((points.shape[0], count))
    if sparse.issparse(points) and min(points.shape) <= count:
        points = points.toarray()
    if kept := min(count, points.shape[0] - 1, points.shape[1]):
        with np.errstate(invalid="ignore", divide="ignore"):  # of points that coincide
            flat[:, :kept] = PCA(kept, random_state=0).fit_transform(points)
    return flat


def _rows_of(points: Any, distance: str) -> Any:
    """Each point's distances to all: Euclidean, or 1 less the inner product."""
    from sklearn.metrics import pairwise_distances_chunked

    metric = "cosine" if distance == "inner-product" else "euclidean"
    for block in pairwise_distances_chunked(points, metric=metric, working_memory=64):
        yield from block

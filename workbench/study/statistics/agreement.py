"""Adjusted mutual information (Vinh, Epps and Bailey, J. Mach. Learn. Res. 11, 2837, 2010).

    AMI = (I − E[I]) / ((H(a) + H(b))/2 − E[I]),  with I = H(a) + H(b) − H(a, b)

The values are scikit-learn's. Its function takes longer than a small run does, and a study needs
one value for each run and each listed optimum, so all the optima are measured here at once.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints

Sizes = tuple[int, ...]


class Nearest(NamedTuple):
    """The reference that is most like a partition, and their AMI."""

    partition: Partition
    ami: float


class References:
    """Partitions to measure others against. Isolated vertices, which fit anywhere, are ignored."""

    def __init__(self, graph: Graph, partitions: Sequence[Partition]) -> None:
        self._linked, self._partitions = graph.linked_vertices(), partitions
        self._known = {one: Nearest(one, 1.0) for one in partitions}

    def nearest(self, partition: Partition) -> Nearest | None:
        """The reference of highest AMI, if there is any reference."""
        if not self._partitions:
            return None
        if partition not in self._known:
            scores = self._scores(partition.labels[self._linked])
            first = int(scores.argmax())
            self._known[partition] = Nearest(self._partitions[first], float(scores[first]))
        return self._known[partition]

    def ami(self, partition: Partition) -> float | None:
        """The AMI with the nearest reference, if there is one."""
        nearest = self.nearest(partition)
        return None if nearest is None else nearest.ami

    @cached_property
    def _labels(self) -> Ints:
        return np.array([partition.labels[self._linked] for partition in self._partitions])

    @cached_property
    def _sizes(self) -> list[Sizes]:
        return [_sizes_of(labels) for labels in self._labels]

    def _scores(self, labels: Ints) -> Floats:
        (count, n), width = self._labels.shape, int(labels.max()) + 1
        block = (int(self._labels.max()) + 1) * width
        codes = block * np.arange(count)[:, None] + width * self._labels + labels
        cells, overlaps = np.unique(codes, return_counts=True)
        joint = np.bincount(cells // block, -xlogy(overlaps / n, overlaps / n))
        sizes = _sizes_of(labels)
        mean, chance = np.array([_baseline(sizes, theirs) for theirs in self._sizes]).T
        # Equal partitions score exactly 1, even where chance alone would make them equal.
        filled = np.bincount(cells // block)
        differ = (filled != len(sizes)) | (filled != [len(theirs) for theirs in self._sizes])
        scores = np.divide(2 * mean - joint - chance, mean - chance, np.ones(count), where=differ)
        return np.where(np.abs(scores) < 1e-12, 0.0, scores)


def _sizes_of(labels: Ints) -> Sizes:
    counts = np.bincount(labels)
    return tuple(np.sort(counts[counts > 0]).tolist())


@lru_cache(maxsize=4096)
def _baseline(ours: Sizes, theirs: Sizes) -> tuple[float, float]:
    """The mean entropy and the expected mutual information, which depend on the sizes alone."""
    shares = np.array(ours + theirs) / sum(ours)
    return float(-xlogy(shares, shares).sum() / 2), _expected_information(ours, theirs)


def _expected_information(ours: Sizes, theirs: Sizes) -> float:
    """Sum over each pair of distinct sizes a and b, and over their hypergeometric overlap k."""
    n = sum(ours)
    (rows, row_counts), (columns, column_counts) = (
        np.unique(sizes, return_counts=True) for sizes in (ours, theirs)
    )
    a, b = np.repeat(rows, len(columns)), np.tile(columns, len(rows))
    # By Bernstein's inequality, overlaps further than this from the mean have a chance below 1e-16.
    mean = a * b / n
    reach = 9 * np.sqrt(mean) + 26
    first = np.maximum(np.maximum(1, a + b - n), (mean - reach).astype(np.int64))
    lengths = np.minimum(np.minimum(a, b), (mean + reach).astype(np.int64)) - first + 1
    pair = np.repeat(np.arange(len(a)), lengths)
    k = np.arange(len(pair)) - (np.cumsum(lengths) - lengths - first)[pair]
    a, b = a[pair], b[pair]
    chance = np.exp(_log_choose(a, k) + _log_choose(n - a, b - k) - _log_choose(n, b))
    repeats = np.outer(row_counts, column_counts).ravel()[pair]
    return float((repeats * chance * k / n * np.log(k / mean[pair])).sum())


def _log_choose(n: Ints | int, k: Ints) -> Floats:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)

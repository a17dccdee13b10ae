"""Intervals and tests on plain numbers.

Studies have few graphs and many ties. There SciPy's Wilcoxon test is slow or approximate, and its
Friedman test always approximate, so the null distributions are worked out here.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, gammaincinv, ndtr, ndtri

from workbench.instances.runtime.arrays import Floats

LEVEL = 0.05

EXACT_UP_TO = 100
"""With more non-zero differences than this, Wilcoxon's statistic is taken as normal."""

CHI_SQUARED_FROM, SHUFFLES = 10, 19_999
"""With fewer graphs that tell any methods apart, Friedman's p comes from this many shuffles."""


class SignedRanks(NamedTuple):
    """The rank sums of the positive and of the negative differences, and the two-sided p."""

    positive: float
    negative: float
    p: float


class Friedman(NamedTuple):
    """The statistic, corrected for ties, and its p: from shuffled ranks, or else from χ²."""

    statistic: float
    p: float
    shuffled: bool


def wilson_interval(rate: float, size: float) -> tuple[float, float]:
    """The 95% score interval for a rate seen in this many independent trials.

    >>> [round(end, 4) for end in wilson_interval(0.8, 10)]
    [0.4902, 0.9433]
    """
    shift = float(ndtri(1 - LEVEL / 2)) ** 2 / size
    centre = (rate + shift / 2) / (1 + shift)
    half = math.sqrt(shift * rate * (1 - rate) + shift**2 / 4) / (1 + shift)
    return 0.0 if rate == 0 else centre - half, 1.0 if rate == 1 else centre + half


def poisson_interval(count: int) -> tuple[float, float]:
    """Garwood's exact 95% interval for the mean of a Poisson count.

    >>> [round(end, 3) for end in poisson_interval(10)]
    [4.795, 18.39]
    """
    fewest = float(gammaincinv(count, LEVEL / 2)) if count else 0.0
    return fewest, float(gammaincinv(count + 1, 1 - LEVEL / 2))


def signed_rank_test(differences: Floats) -> SignedRanks | None:
    """Wilcoxon's test, with zeros dropped. There is none of one pair, or of zeros alone."""
    signed = differences[differences != 0]
    if len(differences) < 2 or not len(signed):
        return None
    ranks = _midranks(np.abs(signed))
    positive, negative = float(ranks[signed > 0].sum()), float(ranks[signed < 0].sum())
    if len(ranks) <= EXACT_UP_TO:
        tail = _chance_of_at_most(min(positive, negative), ranks)
    else:
        tail = float(ndtr(-abs(positive - negative) / math.sqrt(np.square(ranks).sum())))
    return SignedRanks(positive, negative, min(1.0, 2 * tail))


def holm(values: Sequence[float]) -> list[float]:
    """The p-values, adjusted so that the chance of any false rejection is bounded.

    >>> holm([0.04, 0.01, 0.03])
    [0.06, 0.03, 0.06]
    """
    order = np.argsort(values, kind="stable")
    stepped = np.maximum.accumulate(np.array(values)[order] * np.arange(len(values), 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)].tolist()


def friedman_test(ranks: Floats) -> Friedman | None:
    """From a row of ranks for each graph. It takes two graphs, three methods and a difference."""
    graphs, methods = ranks.shape
    centred = ranks - (methods + 1) / 2
    centred = centred[centred.any(axis=1)]
    if graphs < 2 or methods < 3 or not len(centred):
        return None
    spread = np.square(centred.sum(axis=0)).sum()  # of halves, so exact
    statistic = float((methods - 1) * spread / np.square(centred).sum())
    if len(centred) >= CHI_SQUARED_FROM:
        return Friedman(statistic, float(chdtrc(methods - 1, statistic)), shuffled=False)
    rng, sums = np.random.default_rng(0), np.zeros((SHUFFLES, methods))
    for row in centred:
        sums += rng.permuted(np.broadcast_to(row, sums.shape), axis=1)
    as_large = int((np.square(sums).sum(axis=1) >= spread).sum())
    return Friedman(statistic, (1 + as_large) / (1 + SHUFFLES), shuffled=True)


def _midranks(sizes: Floats) -> Floats:
    """Ranks of positive numbers. Those that differ by rounding alone share the mean of theirs."""
    order = np.argsort(sizes)
    rising = sizes[order]
    tie = np.concatenate([[0], np.cumsum(rising[1:] > rising[:-1] * (1 + 1e-9))])
    counts = np.bincount(tie)
    return (np.cumsum(counts) - (counts - 1) / 2)[tie][np.argsort(order)]


def _chance_of_at_most(total: float, ranks: Floats) -> float:
    """That the ranks sum to no more than this, if each counts on the toss of a coin."""
    chances = np.zeros(round(2 * total) + 1)  # in halves, for the sake of ties
    chances[0] = 1
    for step in np.rint(2 * ranks).astype(int).tolist():
        chances[step:] += chances[:-step].copy()
        chances /= 2
    return float(chances.sum())

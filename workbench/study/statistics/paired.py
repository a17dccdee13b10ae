"""Methods against each other, graph by graph.

Two methods can be compared without knowing the optimum, so unproven graphs take part. A graph's
resolutions are no more independent than its seeds, and are averaged too. The method with the larger
share of failed runs loses a graph, by more than any gap.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats
from workbench.study.statistics import inference
from workbench.study.statistics.trials import Contest, mean_of


class Pair(NamedTuple):
    """Two methods on the graphs where both ran. `first` is the one ahead by signed ranks, if any.

    Attributes:
        statistic: The smaller rank sum. It and the p-values are None where there is no test.
        adjusted: The p-value after Holm's correction for all the pairs.
    """

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    statistic: float | None = None
    p: float | None = None
    adjusted: float | None = None

    @property
    def significant(self) -> bool:
        """Whether `first` is better, at the 5% level for the whole family of tests."""
        return self.adjusted is not None and self.adjusted <= inference.LEVEL


class Comparison(NamedTuple):
    """The pairs; and the mean ranks, best first, on the `graphs` where every method ran.

    Attributes:
        baseline: If there is one, only the pairs that have this method are tested.
    """

    pairs: list[Pair]
    graphs: int
    ranks: dict[str, float]
    friedman: inference.Friedman | None
    baseline: str | None = None


def compare_methods(
    contests: Sequence[Contest], methods: Sequence[str], relative: bool, baseline: str | None = None
) -> Comparison:
    """Wilcoxon's and Friedman's tests on the gaps to the best known values."""
    by_graph = defaultdict(list)
    for contest in contests:
        by_graph[contest.instance.name].append(contest)
    scores = np.array(
        [[_score(block, method, relative) for block in by_graph.values()] for method in methods]
    ).reshape(len(methods), len(by_graph), 3)
    pairs, ranks = [], np.ones((len(by_graph), len(methods)))
    for i, j in combinations(range(len(methods)), 2):
        lead = _lead(scores[i], scores[j])
        ranks[:, i] += (1 - np.sign(lead)) / 2
        ranks[:, j] += (1 + np.sign(lead)) / 2
        if baseline in (None, methods[i], methods[j]):
            pairs.append(_pair(methods[i], methods[j], lead[~np.isnan(lead)]))
    # A pair without a test still counts in the family, which errs on the safe side.
    adjusted = inference.holm([1.0 if pair.p is None else pair.p for pair in pairs])
    pairs = [
        pair if pair.p is None else pair._replace(adjusted=value)
        for pair, value in zip(pairs, adjusted, strict=True)
    ]
    ranks = ranks[~np.isnan(ranks).any(axis=1)]
    means = zip(methods, ranks.mean(axis=0).tolist(), strict=True) if pairs and len(ranks) else ()
    ordered = dict(sorted(means, key=lambda item: item[1]))
    return Comparison(pairs, len(ranks), ordered, inference.friedman_test(ranks), baseline)


def _score(block: list[Contest], method: str, relative: bool) -> tuple[float, float, float]:
    """On one graph: the share of failures, the mean gap, and the rounding error of that gap."""
    trials = [contest.heuristics[method] for contest in block if method in contest.heuristics]
    if len(trials) < len(block):
        return np.nan, np.nan, np.nan
    scored = [(t, (t.contest.unit if relative else None) or 1.0) for t in trials if t.results]
    # The gap of the survivors decides only between methods that failed equally often.
    gap = mean_of(
        t.instance.gap_range(fmean(result.value for result in t.results))[0] / unit
        for t, unit in scored
    )
    rounding = mean_of(t.contest.rounding / unit for t, unit in scored)
    return fmean(trial.failures / len(trial.runs) for trial in trials), gap or 0.0, rounding or 0.0


def _lead(ours: Floats, theirs: Floats) -> Floats:
    """By how much we are ahead on each graph; NaN where either method did not run."""
    failures, gap, _ = (theirs - ours).T
    gap = np.where(np.abs(gap) <= ours[:, 2], 0, gap)
    return np.where(np.abs(failures) > 1e-12, np.copysign(np.inf, failures), gap)


def _pair(first: str, second: str, lead: Floats) -> Pair:
    wins, ties, losses = (int(found.sum()) for found in (lead > 0, lead == 0, lead < 0))
    test = inference.signed_rank_test(lead)
    if (test.negative > test.positive) if test else (losses > wins):
        first, second, wins, losses = second, first, losses, wins
    pair = Pair(first, second, wins, ties, losses)
    return pair._replace(statistic=min(test.positive, test.negative), p=test.p) if test else pair

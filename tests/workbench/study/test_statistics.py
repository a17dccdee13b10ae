from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import adjusted_mutual_info_score

from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.study.statistics.agreement import References
from workbench.study.statistics.inference import (
    friedman_test,
    holm,
    signed_rank_test,
    wilson_interval,
)
from workbench.study.statistics.overall import Statistics

from records import HALVES, LOPSIDED, TRIANGLES, instance, record, run, scored

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def statistics(*instances):
    return Statistics(record(*instances))


def path(n):
    return Graph.from_edges(n, range(n - 1), range(1, n))


@pytest.mark.parametrize(("hits", "size"), [(0, 1), (0, 7), (3, 7), (7, 7), (431, 500)])
def test_wilson_is_scipys(hits, size):
    theirs = stats.binomtest(hits, size).proportion_ci(method="wilson")
    assert wilson_interval(hits / size, size) == pytest.approx(tuple(theirs))


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=10).filter(any))
def test_wilcoxon_with_ties_and_zeros_is_the_share_of_all_signs(numbers):
    signed = np.array([number for number in numbers if number])
    ranks = stats.rankdata(np.abs(signed))
    sums = np.array(list(product((-1, 1), repeat=len(signed)))) @ ranks
    test = signed_rank_test(np.array(numbers) / 10 + np.sign(numbers) * 1e-17)
    assert test.positive == ranks[signed > 0].sum()
    assert test.p == pytest.approx(np.mean(np.abs(sums) >= abs(np.sign(signed) @ ranks)))


@pytest.mark.parametrize(("size", "digits", "way"), [(40, 9, "exact"), (300, 1, "asymptotic")])
def test_wilcoxon_is_scipys(size, digits, way):
    differences = np.random.default_rng(size).normal(0.2, 1, size).round(digits)
    ours, theirs = signed_rank_test(differences), stats.wilcoxon(differences, method=way)
    assert (min(ours[:2]), ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))


def test_holm_by_hand():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.6]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.6])
    assert holm([0.7, 0.6]) == [1, 1] and holm([]) == []


def test_friedman_with_ties_is_scipys():
    values = np.random.default_rng(0).integers(0, 3, (30, 4)) + np.array([0, 0, 0, 1])
    ours = friedman_test(stats.rankdata(values, axis=1))
    assert ours == pytest.approx((*stats.friedmanchisquare(*values.T), False))


def test_friedman_on_few_graphs_is_near_the_share_of_all_orders():
    ranks = np.array([[1, 2, 3], [1, 2, 3], [1.5, 1.5, 3], [2, 1, 3]])
    orders = np.array(list(product(*map(permutations, ranks))))
    exact = np.mean(np.square(orders.sum(axis=1)).sum(axis=1) >= np.square(ranks.sum(axis=0)).sum())
    test = friedman_test(ranks)
    assert test.shuffled and test.p == pytest.approx(exact, abs=0.005)
    assert test.statistic == pytest.approx(stats.friedmanchisquare(*ranks.T).statistic)


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), min_size=2, max_size=12))
def test_ami_is_scikit_learns_to_the_nearest_reference(rows):
    found, *others = map(Partition, np.array(rows).T)
    expected = [
        1 if other == found else adjusted_mutual_info_score(found.labels, other.labels)
        for other in others
    ]
    nearest = References(path(len(rows)), others).nearest(found)
    assert nearest.ami == pytest.approx(max(expected), abs=1e-9)
    assert expected[others.index(nearest.partition)] == pytest.approx(max(expected), abs=1e-9)


def test_ami_of_large_communities_is_scikit_learns():
    rng = np.random.default_rng(0)
    truth = rng.zipf(1.6, 6000) % 40
    found = np.where(rng.random(6000) < 0.6, truth, rng.integers(0, 7, 6000))
    ours = References(path(6000), [Partition(truth)]).ami(Partition(found))
    assert ours == pytest.approx(adjusted_mutual_info_score(truth, found), abs=1e-9)


def test_ami_ignores_isolated_vertices():
    graph = Graph.from_edges(6, [0, 2], [1, 3])
    assert (
        References(graph, [Partition([0, 0, 1, 1, 2, 3])]).ami(Partition([0, 0, 1, 1, 0, 1])) == 1
    )


def test_seeds_are_averaged_first_and_unproven_instances_kept_apart():
    proven, unproven = statistics(
        scored("a", mine=[0.5] * 9 + [0.4]),  # gap 0.01
        scored("open", 0.4, bound=0.5, mine=[0.3]),
        scored("b", mine=[0.3]),
        scored("c", mine=[0.5, 0.4]),
    ).groups
    (mine,) = proven.standings
    assert mine.hit_rate == pytest.approx((0.9 + 0 + 0.5) / 3) and mine.complete
    gaps = [mine.gap(average, relative=False).least for average in ("mean", "median", "worst")]
    assert gaps == pytest.approx([0.26 / 3, 0.05, 0.2])
    assert unproven.standings[0].gap("mean", relative=False) == pytest.approx((0.1, 0.2))
    assert unproven.standings[0].gap("mean", relative=True) == pytest.approx((0.25, 0.4))


def test_more_seeds_or_resolutions_of_the_same_graphs_do_not_narrow_the_interval():
    for seeds, resolutions in ((1, [1]), (30, [1]), (2, [1, 2, 3])):
        found = statistics(
            *(
                scored(
                    f"g{g}", aim=find_objective(resolution=r), a=[0.5 - g // 8 / 9] * seeds, b=[0.1]
                )
                for g in range(10)
                for r in resolutions
            )
        )
        assert found.heuristics[0].hit_interval == pytest.approx((0.4902, 0.9433), abs=1e-4)
        assert found.comparison.pairs[0].p == pytest.approx(2 / 2**10)


@pytest.mark.parametrize("likeness", [0.05, 1, 20])
def test_the_interval_covers_the_rate_however_alike_the_seeds_are(likeness):
    rng = np.random.default_rng(1)
    rates = rng.binomial(30, rng.beta(0.7 / likeness, 0.3 / likeness, (1000, 12))).mean(axis=1) / 30
    low, high = np.array([wilson_interval(rate, 12) for rate in rates]).T
    assert np.mean((low <= 0.7) & (high >= 0.7)) >= 0.94


def test_failing_on_the_hard_seeds_is_no_way_to_win():
    found = statistics(
        *(scored(f"g{g}", shy=[0.5, None], bold=[0.5, 0.1 + g / 99]) for g in range(6)),
        scored("hard", shy=[None, None], bold=[0.0, 0.0]),
    )
    shy, bold = found.heuristics
    assert shy.hit_rate == bold.hit_rate and (shy.failures, shy.complete) == (8, False)
    (pair,) = found.comparison.pairs
    assert pair[:5] == ("bold", "shy", 7, 0, 0) and pair.p == 2 / 2**7 and pair.significant
    assert found.comparison.ranks == {"bold": 1, "shy": 2}


def test_a_run_that_was_not_made_is_no_loss():
    found = statistics(scored("a", x=[0.5], y=[0.4]), scored("b", y=[0.4]))
    assert [standing.complete for standing in found.heuristics] == [False, True]
    assert found.comparison.pairs[0][2:] == (1, 0, 0, None, None, None)
    assert (found.comparison.graphs, found.comparison.ranks) == (1, {"x": 1, "y": 2})


@pytest.mark.parametrize(
    "instances",
    [
        [],
        [scored("one", a=[0.5], b=[0.4], c=[0.3])],
        [scored(name, a=[0.4]) for name in "xyz"],
        [scored(name, a=[0.3], b=[0.1 + 0.2], c=[0.2, 0.4]) for name in "uvwxyz"],
        [scored(name, a=[None], b=[None], c=[None]) for name in "xyz"],
    ],
    ids=["empty", "one graph", "one method", "ties but for rounding", "all failed"],
)
def test_nothing_to_test_gives_no_p(instances):
    comparison = statistics(*instances).comparison
    assert comparison.friedman is None
    assert all(pair.p is None and pair.adjusted is None for pair in comparison.pairs)


def test_a_whole_comparison_is_scipys():
    values = np.random.default_rng(3).uniform(0.1, 0.3, (20, 3)) + np.array([0.1, 0.05, 0])
    rows = (scored(f"g{g}", a=[a], b=[b], c=[c]) for g, (a, b, c) in enumerate(values))
    comparison = statistics(*rows).comparison
    raw = [stats.wilcoxon(values[:, i], values[:, j]).pvalue for i, j in ((0, 1), (0, 2), (1, 2))]
    assert [pair.p for pair in comparison.pairs] == pytest.approx(raw)
    assert min(pair.adjusted for pair in comparison.pairs) == pytest.approx(3 * min(raw))
    assert list(comparison.ranks.values()) == list(stats.rankdata(-values, axis=1).mean(axis=0))
    assert comparison.friedman.p == pytest.approx(stats.friedmanchisquare(*values.T).pvalue)


def test_less_is_better_for_a_cut_of_any_weight():
    aim, graph = (
        find_objective("ratio-cut", parts=2),
        replace(TRIANGLES, adjacency=TRIANGLES.adjacency / 1e20),
    )
    runs = [("dp", HALVES, "optimal"), ("worse", LOPSIDED), ("better", HALVES)]
    runs = [run(*each, graph=graph, aim=aim) for each in runs]
    found = statistics(*(instance(*runs, name=name, graph=graph, aim=aim) for name in "xy"))
    assert found.comparison.ranks == {"better": 1, "worse": 2}
    # 2/2 + 2/4 against 1/3 + 1/3
    assert found.heuristics[0].gap("mean", relative=True) == pytest.approx((1.25, 1.25))


def test_a_miss_of_an_optimum_of_0_makes_every_gap_absolute():
    assert statistics(scored("a", x=[0.4]), scored("zero", 0.0, x=[0.0])).relative
    found = statistics(scored("a", x=[0.4]), scored("zero", 0.0, x=[-0.3]))
    assert not found.relative and found.heuristics[0].gap("mean", relative=True) is None
    assert found.heuristics[0].gap("mean", relative=False) == pytest.approx((0.2, 0.2))

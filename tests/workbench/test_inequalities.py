"""`check_inequality`, against Grötschel and Wakabayashi (1990) and against brute force."""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from workbench import InputError, check_inequality

from oracles import all_labelings

TRIANGLE = {(0, 1): 1, (1, 2): 1, (0, 2): -1}


def two_partition(s, t):
    S, T = range(s), range(s, s + t)
    inside = [*combinations(S, 2), *combinations(T, 2)]
    return dict.fromkeys(product(S, T), 1) | dict.fromkeys(inside, -1), min(s, t)


def two_chorded_cycle(k):
    cycle = {(v, (v + 1) % k): 1 for v in range(k)}
    return cycle | {(v, (v + 2) % k): -1 for v in range(k)}, k // 2


@pytest.mark.parametrize("n", [3, 4, 7])
def test_lower_bounds_and_triangles_are_facets_and_upper_bounds_are_not(n):
    pairs = n * (n - 1) // 2
    for inequality in ({(0, 1): -1}, 0), (TRIANGLE, 1):
        found = check_inequality(*inequality, nodes=n)
        assert found.valid and found.facet and found.counterexample is None
        assert (found.dimension, found.polytope_dimension) == (pairs - 1, pairs)
    upper = check_inequality({(0, 1): 1}, 1, nodes=n)
    # Joining two vertices leaves the polytope of n − 1.
    assert upper.valid and not upper.facet and upper.dimension == (n - 1) * (n - 2) // 2


@pytest.mark.parametrize(("s", "t"), [(1, 3), (2, 2), (2, 3), (3, 3), (2, 5), (4, 4), (4, 6)])
def test_a_two_partition_inequality_is_a_facet_if_its_sides_differ_in_size(s, t):
    found = check_inequality(*two_partition(s, t))
    assert found.valid and found.facet == (s != t)


@pytest.mark.parametrize("k", [5, 6, 7, 8, 9])
def test_a_two_chorded_cycle_is_a_facet_if_it_is_odd(k):
    found = check_inequality(*two_chorded_cycle(k))
    assert found.valid and found.facet == (k % 2 == 1)


def test_implied_inequalities_are_no_facets():
    two_triangles = Counter(TRIANGLE)
    two_triangles.update({(0, 1): 1, (1, 3): 1, (0, 3): -1})
    summed, slack = check_inequality(two_triangles, 2), check_inequality(TRIANGLE, 1.5)
    assert summed.valid and not summed.facet and 0 <= summed.dimension < 5
    assert (slack.valid, slack.facet, slack.dimension, slack.maximum) == (True, False, -1, 1)
    assert "no partition meets it" in repr(slack)


def test_the_counterexample_is_the_most_violated_partition_in_the_users_names():
    found = check_inequality({("a", (1, 2)): 2, ((1, 2), None): 3, ("a", None): -9}, 1, nodes=4)
    assert (found.valid, found.facet, found.dimension, found.maximum) == (False, False, None, 3)
    together = [set(community) - {0} for community in found.counterexample]
    assert {"a"} in together and {(1, 2), None} in together
    from_one = check_inequality({(4, 1): 1}, 0, nodes=4, max_communities=1)
    assert from_one.counterexample == [[1, 2, 3, 4]]


def test_under_constraints_a_facet_is_one_dimension_short_of_the_polytope():
    # The perfect matchings of six vertices: 15 pairs, less an equation for each vertex.
    matchings = {"nodes": 6, "min_size": 2, "max_size": 2}
    lower = check_inequality({(0, 1): -1}, 0, **matchings)
    assert (lower.facet, lower.dimension, lower.polytope_dimension) == (True, 8, 9)
    degree = check_inequality({(0, v): 1 for v in range(1, 6)}, 1, **matchings)
    assert (degree.valid, degree.facet, degree.dimension) == (True, False, 9)
    assert "every partition meets it" in repr(degree)
    point = check_inequality({(0, 1): 1}, 2, max_communities=1)
    assert (point.facet, point.dimension, point.polytope_dimension) == (False, -1, 0)


@pytest.mark.parametrize(
    "unit", [10**400, Fraction(1, 3), np.int64(2**63 - 1), np.float32(0.1), Decimal("1e-30"), 1e300]
)
def test_any_kind_of_number_is_exact(unit):
    scaled = {(0, 1): unit, (1, 2): unit, (0, 2): -unit}
    exact = Fraction(str(unit))
    assert check_inequality(scaled, unit).facet and check_inequality(scaled, exact).facet
    assert not check_inequality(scaled, exact - Fraction(1, 10**50)).valid
    assert check_inequality(scaled, exact + Fraction(1, 10**50)).dimension == -1


def test_a_float_is_the_decimal_that_it_prints_as():
    assert check_inequality({(0, 1): 0.1, (1, 2): 0.2}, 0.3).dimension == 0
    assert check_inequality({(0, 1): 0.1, (1, 2): 0.2}, 0.1 + 0.2).dimension == -1


def test_it_agrees_with_brute_force_under_constraints():
    rng, seen = random.Random(0), Counter()

    def dimension(points):  # so few 0s and 1s that floating point is safe
        return np.linalg.matrix_rank(np.array(points) - points[0]) if points else -1

    for _ in range(300):
        n = rng.randint(2, 6)
        low, fewest = rng.choices([1, 1, 2, 3], k=2)
        high, most = rng.choices([2, 3, 4, n], k=2)
        limits = {"min_size": low, "max_size": high}
        limits |= {"min_communities": fewest, "max_communities": most}
        pairs = list(combinations(range(n), 2))
        named = rng.choices(pairs, k=rng.choice([1, 3, 10]))
        a = {pair: rng.choice([-1, -1, 1, 2]) for pair in named}
        values = {}
        for labels in all_labelings(n):
            sizes = Counter(labels).values()
            if low <= min(sizes) <= max(sizes) <= high and fewest <= len(sizes) <= most:
                x = tuple(int(labels[i] == labels[j]) for i, j in pairs)
                values[x] = sum(a[i, j] for i, j in a if labels[i] == labels[j])
        if not values:
            with pytest.raises(InputError, match="the polytope is empty"):
                check_inequality(a, 0, nodes=n, **limits)
            continue
        b = max(values.values()) + rng.choice([-1, 0, 0, 0, 1])
        found = check_inequality(a, b, nodes=n, **limits)
        whole, face = dimension(list(values)), dimension([x for x in values if values[x] == b])
        assert (found.polytope_dimension, found.maximum) == (whole, max(values.values()))
        assert found.valid == (found.maximum <= b)
        if found.valid:
            assert (found.dimension, found.facet) == (face, face == whole - 1 and face >= 0)
        else:
            x = tuple(int(any({i, j} <= {*c} for c in found.counterexample)) for i, j in pairs)
            assert values[x] == found.maximum
        seen[found.valid, found.facet] += 1
    assert len(seen) == 3 and min(seen.values()) > 10


@pytest.mark.parametrize(
    ("coefficients", "b", "keywords", "message"),
    [
        ({(1, 1): 1}, 1, {}, r"\(1, 1\) pairs a vertex with itself"),
        ({(0, 1): 1, (1, 0): 1}, 1, {}, r"\(0, 1\) and \(1, 0\) are the same variable"),
        ({(0, 1): float("nan")}, 1, {}, r"coefficient of \(0, 1\) must be a finite number"),
        ({(0, 1): "1"}, 1, {}, "must be a finite number"),
        (TRIANGLE, np.inf, {}, "the right side must be a finite number"),
        ({"ab": 1}, 1, {}, "'ab' is not a pair"),
        ([(0, 1)], 1, {}, "are a dictionary"),
        ({}, 1, {}, "names no vertex"),
        (TRIANGLE, 1, {"nodes": 2}, "names 3 vertices, but nodes is 2"),
        (TRIANGLE, 1, {"nodes": 4.5}, "nodes must be a whole number"),
        (TRIANGLE, 1, {"nodes": 11}, "at most 10 vertices, not 11"),
        (*two_chorded_cycle(11), {}, "at most 10 vertices, not 11"),
        (TRIANGLE, 1, {"max_size": 0}, "largest size of a community must be a whole number"),
        (TRIANGLE, 1, {"min_size": 2, "max_size": 2}, "no partition of 3 vertices has exactly 2"),
    ],
)
def test_bad_input_is_refused_with_its_cause(coefficients, b, keywords, message):
    with pytest.raises(InputError, match=message):
        check_inequality(coefficients, b, **keywords)

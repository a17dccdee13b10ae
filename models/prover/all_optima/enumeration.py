"""Every partition that comes close to a bound, by a depth-first walk that the bound's terms prune.

The derivation in `dual` is an identity. A partition falls short of the bound by exactly

    ⟨Z, X − J/k⟩  +  2·Σ_r μ_r·(the slack of inequality r)  +  Σ |reduced_ij| over pairs against it,

and no term is negative. Write Z = L·Lᵀ so that column t of L involves only the first t vertices.
Then the first part too is a sum of terms that are not negative, one for each column. So when the
vertices are placed one by one, each has a price, and a walk can turn back as soon as the prices
paid exceed what it can afford. That is the idea of Fincke and Pohst's search for short lattice
vectors (Math. Comp. 44, 463, 1985). The tighter the bound, the fewer the steps.
"""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.dual import Bound
from workbench.models.prover.relaxations.inequalities import Inequalities, right_sides

BATCH = 256
"""Partitions handed back at a time."""


class Shortfall(NamedTuple):
    """The shortfall's terms, with the vertices numbered in the order in which they are placed."""

    weight: Floats
    reduced: Floats  # −∞ for a pair that must be apart
    columns: Floats  # row t is column t of L
    inequalities: Inequalities  # in order of their last vertex
    sides: Floats
    first_row: Ints  # of those that end at each vertex
    parts: int


class Placement(NamedTuple):
    """A place in the walk. Entry t is about the moment when vertex t is to be placed."""

    labels: Ints
    used: Ints  # communities so far
    paid: Floats
    value: Floats
    price: Floats  # price[t, c] of joining community c; ∞ once it has been tried
    gain: Floats  # gain[t, c] in value
    sums: Floats  # scratch, by community, and all zero between uses


class PrunedEnumeration:
    """The walk through one problem's partitions, a batch at a time."""

    def __init__(self, problem: DenseProblem, bound: Bound) -> None:
        order, n = _placing_order(problem), problem.size
        self._position, self._bound, self._unit = np.argsort(order), bound.value, problem.unit
        self._terms = _terms(problem, bound, order)
        (labels, used), (paid, value) = np.zeros((2, n + 1), np.int64), np.zeros((2, n + 1))
        value[0] = problem.constant
        price, gain = np.zeros((2, n, n + 1))
        self._walk = Placement(labels, used, paid, value, price, gain, np.zeros(n + 1))
        _set_prices(self._terms, self._walk, 0)
        self._depth = self.steps = 0

    @property
    def finished(self) -> bool:
        """Whether the walk has come back to its start."""
        return self._depth < 0

    def advance(self, floor: float, steps: int) -> tuple[Ints, Floats]:
        """The next partitions that reach `floor`, which must never fall; and their values."""
        labels, values = np.empty((BATCH, len(self._position)), np.int64), np.empty(BATCH)
        # The bound has room for its own rounding; the prices, which add up to as much, need theirs.
        budget = (self._bound - floor) * (1 + 1e-9) + 1e-11 * self._unit
        self._depth, found, taken = _walk_on(
            self._terms, self._walk, self._depth, budget, floor, steps, labels, values
        )
        self.steps += taken
        return labels[:found, self._position], values[:found]


def _placing_order(problem: DenseProblem) -> Ints:
    """Next is the vertex most tied to those before it, so that terms fall due early."""
    ties = np.maximum(problem.weight, 0)
    pull, order = 1e-6 * problem.degree, np.empty(problem.size, dtype=np.int64)
    for t in range(problem.size):
        order[t] = v = pull.argmax()
        pull += ties[v]
        pull[v] = -np.inf
    return order


def _terms(problem: DenseProblem, bound: Bound, order: Ints) -> Shortfall:
    n, (factor, rows, _), both = problem.size, bound.dual, np.ix_(order, order)
    columns = np.zeros((n, n))
    if factor.shape[1]:
        upper = np.asarray(np.linalg.qr(factor[order[::-1]].T, mode="r"))
        columns[n - len(upper) :] = upper[::-1, ::-1]
    rows = rows.renumbered(np.argsort(order))
    last = rows.vertex[rows.start[1:] - 1]
    rows = rows.chosen(np.argsort(last))
    return Shortfall(
        np.ascontiguousarray(problem.weight[both]),
        np.ascontiguousarray(np.where(problem.apart, -np.inf, bound.reduced)[both]),
        columns,
        rows,
        right_sides(rows, problem.parts),
        np.searchsorted(np.sort(last), np.arange(n + 1)),
        problem.parts,
    )


@kernel
def _walk_on(
    terms: Shortfall,
    walk: Placement,
    t: int,
    budget: float,
    floor: float,
    steps: int,
    found: Ints,
    values: Floats,
) -> tuple[int, int, int]:
    """The cheapest community first. Returns the depth, the partitions found and the steps taken."""
    labels, used, paid, value, price, gain, _ = walk
    n, count, taken = len(price), 0, 0
    while t >= 0 and taken < steps and count < len(values):
        c = 0
        for other in range(1, used[t] + 1):
            if price[t, other] < price[t, c]:
                c = other
        if paid[t] + price[t, c] > budget:
            t -= 1
            continue
        taken += 1
        labels[t], used[t + 1] = c, max(used[t], c + 1)
        paid[t + 1], value[t + 1] = paid[t] + price[t, c], value[t] + gain[t, c]
        price[t, c] = np.inf
        if t + 1 < n:
            t += 1
            _set_prices(terms, walk, t)
        elif value[n] >= floor:
            for v in range(n):
                found[count, v] = labels[v]
            values[count] = value[n]
            count += 1
    return t, count, taken


@kernel
def _set_prices(terms: Shortfall, walk: Placement, t: int) -> None:
    """What each community, and a new one, would cost vertex t in the terms that end with it."""
    labels, sums, price, gain = walk.labels, walk.sums, walk.price[t], walk.gain[t]
    new, own, rows = walk.used[t], terms.columns[t, t], terms.inequalities
    for c in range(new + 1):
        price[c] = gain[c] = 0.0
    anywhere, total = own * own, own
    for u in range(t):
        gain[labels[u]] += 2 * terms.weight[t, u]
        price[labels[u]] -= terms.reduced[t, u]
        anywhere += max(terms.reduced[t, u], 0.0)
        sums[labels[u]] += terms.columns[t, u]
    for c in range(new):
        price[c] += 2 * own * sums[c]
        anywhere, total, sums[c] = anywhere + sums[c] ** 2, total + sums[c], 0.0
    if terms.parts:
        anywhere -= total * total / terms.parts
    for r in range(terms.first_row[t], terms.first_row[t + 1]):
        last, slack, twice = rows.start[r + 1] - 1, terms.sides[r], 2 * rows.multiplier[r]
        for p in range(rows.start[r], last):
            c = labels[rows.vertex[p]]
            slack += sums[c] * rows.number[p]
            sums[c] += rows.number[p]
            price[c] += twice * rows.number[p] * rows.number[last]
        for p in range(rows.start[r], last):
            sums[labels[rows.vertex[p]]] = 0.0
        anywhere += twice * slack
    for c in range(new + 1):
        price[c] += anywhere
    if terms.parts and new == terms.parts:
        price[new] = np.inf

"""A case's list of communities, and the bound that prices give on it.

A community's *profit* is its value less its vertices' prices. A partition's value is the sum of all
prices plus its communities' profits. If no profit is positive, the prices' sum is a bound, and a
partition that has a community of profit below −slack falls short of it by more than the slack.

An inequality that every partition keeps may have a price too. Each community then pays for its
term on the left side, and the right side is added to the sum.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from workbench.models.checker.limits import PartLimits
from workbench.models.checker.reading import Exact, Ints, Reader, require

MOST_VERTICES, MOST_GRAINS, FINE = 256, 2**29, 2**24
"""So a listed value is below 2⁵³ fine units, and with prices below 2⁵⁴ no sum reaches 2⁶³."""
MOST_ENTRIES, BLOCK = 2**28, 2**14
MOST_SETS, MOST_IN_TABLE, MOST_CHARGED = 256, 2**20, 2**61


@dataclass(frozen=True)
class Communities:
    """A partition into these is worth at most `constant` plus their values times `unit`."""

    members: NDArray[np.bool_]
    values: Ints
    constant: int
    unit: Fraction

    def where(self, kept: NDArray[np.bool_]) -> "Communities":
        """Only some of them."""
        return replace(self, members=self.members[kept], values=self.values[kept])

    def separated(self, first: Ints, second: Ints) -> "Communities":
        """Those that hold none of these pairs."""
        return self.where((self.members[:, first] & self.members[:, second]).sum(axis=1) == 0)

    def joined(self, group: Ints) -> "Communities":
        """Those that divide no group, as sets of groups."""
        grouped = self.members[:, np.unique(group, return_index=True)[1]]
        whole = (grouped[:, group] == self.members).all(axis=1)
        return replace(self, members=grouped).where(whole)

    def priced(
        self, reader: Reader, slack: int, sizes: Ints, max_size: int
    ) -> tuple[int, "Communities"]:
        """Those of profit at least −slack, and first a bound on partitions with any other."""
        prices = reader.wholes("prices", -(2**54), 2**54, self.members.shape[1])
        profits = self.values - np.einsum("sv,v->s", self.members, prices)
        total = int(prices.sum())
        if reader.has("set_multipliers"):
            charges, side = self._charges(reader, sizes, max_size)
            profits, total = profits - charges, total + side
        require(
            (profits <= 0).all(), "a listed community is worth more than the prices of its vertices"
        )
        bound = self.constant + math.floor((total - slack - 1) * self.unit)
        return bound, self.where(profits >= -slack)

    def _charges(self, reader: Reader, sizes: Ints, max_size: int) -> tuple[Ints, int]:
        """What each community pays for the record's sets, and the most that a partition pays.

        A set has some of each group's vertices, and a table of the charge for holding t of them.
        """
        multipliers = reader.wholes("set_multipliers", 0, 2**54).tolist()
        count, n = len(multipliers), len(sizes)
        require(count <= MOST_SETS, "there are too many sets")
        atoms = reader.wholes("set_atoms", 0, int(sizes.max()), count * n).reshape(count, n)
        require((atoms <= sizes).all(), "a set has more vertices of a group than there are")
        tables = reader.wholes("set_tables", 0, MOST_IN_TABLE, count * max_size)
        tables = np.pad(tables.reshape(count, max_size), ((0, 0), (1, 0)))
        reader.spend(int(atoms.sum()) * (1 + max_size // 64))
        sides = map(_best_division, tables, atoms.sum(axis=1).tolist())
        total = sum(mu * side for mu, side in zip(multipliers, sides, strict=True))
        require(total <= MOST_CHARGED, "the sets' multipliers are too large")
        charges = np.zeros(len(self.members), np.int64)
        for mu, table, own in zip(multipliers, tables, atoms, strict=True):
            reader.look()
            # A listed community is within the limit, and pays no more than a partition can.
            charges += mu * table[self.members[:, own > 0] @ own[own > 0]]
        return charges, total


def _best_division(table: Ints, size: int) -> int:
    """The greatest sum of `table[t]` over parts t that the table has, and that add up to `size`."""
    best = np.zeros(size + 1, np.int64)
    for whole in range(1, size + 1):
        last = np.arange(1, min(whole, len(table) - 1) + 1)
        best[whole] = (best[whole - last] + table[last]).max()
    return int(best[size])


def listed(
    reader: Reader,
    weights: Exact,
    apart: NDArray[np.bool_],
    scale: Fraction,
    group: Ints,
    limits: PartLimits,
) -> tuple[int, Communities]:
    """A bound, and a list: the case's best value is within the bound, or is made of the list.

    Of the best partitions, take one with the most communities. No vertex there can leave for a
    community of its own without loss, so only sets in which every vertex gains need be listed.
    """
    from workbench.models.checker.sets import Sets  # compiled, which few proofs need

    n, grain = len(weights), reader.fraction("grain") * scale
    require(n <= MOST_VERTICES, f"a list takes at most {MOST_VERTICES} vertices")
    require(grain > 0, "the grain must be positive")
    order = reader.wholes("order", 0, n - 1, n)
    require(len(np.unique(order)) == n, "the order repeats a vertex")
    rough, fine = _rounded_up(reader, weights[order][:, order], apart[order][:, order], grain)

    net, side = rough, 0
    if reader.has("limit_kinds"):
        terms, side = limits.terms(reader, group, MOST_GRAINS)
        side -= terms.trace()
        np.fill_diagonal(terms, 0)
        net = rough - 2 * terms[order][:, order]
        require(np.abs(net).sum() <= MOST_GRAINS, "the inequalities' multipliers are too large")

    room = np.bincount(group)[order], limits.max_size
    sets = Sets(net, *room, reader.whole("steps", 0, 2**50), reader.look)
    ceilings = reader.wholes("ceilings", 0, MOST_GRAINS)
    require(len(ceilings) < n, "there are too many ceilings")
    covers = _grains(reader, "covers", len(ceilings) * (len(ceilings) + 1) // 2)
    for k, ceiling in enumerate(ceilings, 1):
        sets.prove(_summable(covers[k * (k - 1) // 2 :][:k]), ceiling)

    prices, slack = _summable(_grains(reader, "prices", n)), reader.whole("slack", 0, MOST_GRAINS)
    members, profits = sets.gaining(prices, -slack, MOST_ENTRIES // n, rough)
    require((profits <= 0).all(), "a community is worth more than the prices of its vertices")
    values = np.zeros(len(members), np.int64)
    for first in range(0, len(members), BLOCK):
        rows = members[first : first + BLOCK].astype(float)  # exact, as no sum reaches 2⁵³
        values[first : first + BLOCK] = (rows @ fine * rows).sum(axis=1)
    constant = int(weights.diagonal().sum())
    bound = constant + math.floor((int(prices.sum()) + side - slack - 1) * grain)
    return bound, Communities(members[:, np.argsort(order)], values, constant, grain / FINE)


def _rounded_up(
    reader: Reader, weights: Exact, apart: NDArray[np.bool_], grain: Fraction
) -> tuple[Ints, Ints]:
    """At least 2·W on each pair that may be together: in grains, and in fine units."""
    n = len(weights)
    rough, upper = np.zeros((n, n), np.int64), np.triu_indices(n, 1)
    rough[upper] = rough.T[upper] = _grains(reader, "weights", len(upper[0]))
    require(np.abs(rough).sum() <= MOST_GRAINS, "the weights are too large")
    fine = -(-2 * FINE * grain.denominator * weights // grain.numerator)
    fine[apart | np.eye(n, dtype=bool)] = -MOST_GRAINS * FINE
    require((fine <= rough * FINE).all(), "a weight is rounded down, and must be rounded up")
    return rough, np.triu(np.maximum(fine, (rough - 2) * FINE).astype(np.int64), 1)


def _grains(reader: Reader, key: str, count: int) -> Ints:
    return reader.wholes(key, -MOST_GRAINS, MOST_GRAINS, count)


def _summable(prices: Ints) -> Ints:
    require(np.abs(prices).sum() <= MOST_GRAINS, "the prices or covers are too large")
    return prices

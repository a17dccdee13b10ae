"""Baskets of items, and the step of Apriori from one itemset to those with one item more."""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Ints, kernel

ENTRIES_PER_CALL = 10_000_000
MOST_ROUNDS = 30
"""Pruning only saves time, and a long chain would lose just one link a round."""


class Baskets(NamedTuple):
    """Entry e says that `basket[e]` holds `item[e]`. Entries are sorted by basket, then item.

    The entries of the k-th distinct item are `by_item[first[k]:first[k + 1]]`.
    """

    basket: Ints
    item: Ints
    end: Ints  # of each entry, where its basket's entries end
    by_item: Ints
    first: Ints

    @classmethod
    def of(cls, basket: Ints, item: Ints) -> "Baskets":
        """Index sorted entries."""
        by_item = np.argsort(item, kind="stable")
        first = np.flatnonzero(np.diff(item[by_item], prepend=-1, append=-1))
        return cls(basket, item, np.searchsorted(basket, basket, side="right"), by_item, first)

    def holders(self, k: int) -> tuple[int, Ints]:
        """The k-th distinct item, and the baskets that hold it."""
        entries = self.by_item[self.first[k] : self.first[k + 1]]
        return int(self.item[entries[0]]), self.basket[entries]


class EntryBuffer(NamedTuple):
    """Room for a list of entries, and a count for each item, which is 0 between calls."""

    basket: Ints
    item: Ints
    tally: Ints


@kernel
def prune(space: EntryBuffer, size: int, support: int, wanted: int) -> int:
    """Of the first `size` entries, drop the items in too few baskets and the baskets with too few
    items, in rounds. Returns how many entries are left, at the front."""
    basket, item, tally = space
    for _ in range(MOST_ROUNDS):
        for entry in range(size):
            tally[item[entry]] += 1
        kept = begin = 0
        while begin < size:
            end, frequent = begin, 0
            while end < size and basket[end] == basket[begin]:
                frequent += tally[item[end]] >= support
                end += 1
            for entry in range(begin, end):
                if frequent >= wanted and tally[item[entry]] >= support:
                    # Exchanged, not overwritten: every item is needed to clear the counts.
                    basket[kept], item[kept], item[entry] = basket[entry], item[entry], item[kept]
                    kept += 1
            begin = end
        for entry in range(size):
            tally[item[entry]] = 0
        if kept == size:
            break
        size = kept
    return size


@kernel
def next_branch(
    baskets: Baskets, space: EntryBuffer, k: int, support: int, wanted: int
) -> tuple[int, int]:
    """From the k-th item on, find one that `support` baskets may share with `wanted` later items.

    Returns its k, and the number of entries in `space`: the later items of its baskets, pruned.
    If there is none, or none within a bounded time, returns the k to go on from, and −1.
    """
    basket, item, end, by_item, first = baskets
    work = 0
    while k < len(first) - 1 and work < ENTRIES_PER_CALL:
        if first[k + 1] - first[k] >= support:
            size = 0
            for entry in by_item[first[k] : first[k + 1]]:
                if end[entry] - entry > wanted:
                    for later in range(entry + 1, end[entry]):
                        space.basket[size], space.item[size] = basket[entry], item[later]
                        size += 1
            work += size
            size = prune(space, size, support, wanted)
            if size > 0 or wanted == 0:
                return k, size
        k += 1
    return k, -1

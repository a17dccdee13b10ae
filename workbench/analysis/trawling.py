"""Trawling: the complete bipartite subgraphs K_{s,t} of a directed graph, as frequent itemsets.

Kumar, Raghavan, Rajagopalan and Tomkins, Computer Networks 31, 1481 (1999). A vertex is a basket
of those that it points to; t *centres* in the baskets of s *fans* are a K_{s,t}. By the Apriori
rule (Agrawal and Srikant, 1994), a set is counted only if the two smaller sets that it joins are
frequent. Sets are visited depth first, so that answers stream and no level is ever stored whole.
Pairs cost O(Σ out-degree²); beyond them the cost follows the number of frequent sets.
"""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from workbench.analysis.baskets import Baskets, EntryBuffer, next_branch, prune
from workbench.analysis.listing import Listing
from workbench.instances.errors import check_whole
from workbench.instances.load import load_directed
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.instances.spelling import spelled


class Biclique(NamedTuple):
    """Every fan has an arc to every centre, and no other vertex has."""

    fans: list[Hashable]
    centres: list[Hashable]


def trawl(
    graph: Any,
    s: int,
    t: int,
    *,
    maximal: bool = False,
    limit: int | None = 100_000,
    time_limit: float | None = 60.0,
) -> Listing[Biclique]:
    """Iterate over the complete bipartite subgraphs in which every fan links to every centre.

    Args:
        graph: Arcs keep their direction. An undirected edge is an arc each way.
        s: The fewest fans. Each answer lists all the fans of its centres.
        t: The number of centres.
        maximal: Give instead the subgraphs, of at least this size, that no vertex can be added to.
        limit: The most answers to give. At this or the time limit, the iterator ends with a
            warning.

    >>> import networkx as nx
    >>> list(trawl(nx.DiGraph(["ax", "ay", "bx", "by", "cx", "cy", "cz"]), 2, 2))
    [Biclique(fans=['a', 'b', 'c'], centres=['x', 'y'])]
    """
    check_whole("s", s, 1)
    check_whole("t", t, 1)
    loaded = load_directed(graph)
    beyond = loaded.nodes + 1  # as good as any larger number, and it fits a kernel's integers

    def search(deadline: Deadline) -> Iterator[Biclique]:
        trawler = _Trawler(loaded.arcs, int(min(s, beyond)), int(min(t, beyond)), maximal, deadline)
        for sides in trawler.bicliques():
            yield Biclique(*([loaded.names[v] for v in sorted(side.tolist())] for side in sides))

    narrower = f"ask for fewer with a larger {spelled(s=...)} or {spelled(t=...)}"
    if not maximal:
        narrower += f", or with {spelled(maximal=True)}"
    return Listing(search, limit, time_limit, narrower)


class _Branch(NamedTuple):
    """An itemset, its baskets, and the entries that a larger set may still take."""

    items: list[int]
    fans: Ints
    basket: Ints
    item: Ints


class _Trawler:
    def __init__(
        self, arcs: sparse.csr_array, s: int, t: int, maximal: bool, deadline: Deadline
    ) -> None:
        self.s, self.t, self.maximal, self.deadline = s, t, maximal, deadline
        # Items are numbered from the rarest, which leaves the fewest to go with a popular one.
        self.vertex = np.argsort(np.bincount(arcs.indices, minlength=arcs.shape[0]), kind="stable")
        self.arcs = arcs[:, self.vertex].sorted_indices()
        basket, item = (side.astype(np.int64) for side in self.arcs.nonzero())
        self.space = EntryBuffer(basket, item, np.zeros(arcs.shape[0], dtype=np.int64))

    def bicliques(self) -> Iterator[tuple[Ints, Ints]]:
        """Fans and centres. The stack is our own, as a maximal set can be thousands deep."""
        size = prune(self.space, len(self.space.item), self.s, self.t)
        stack = [self._branches([], Baskets.of(*self._entries(size)))]
        while stack:
            if (branch := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if len(branch.items) >= self.t:
                yield branch.fans, self.vertex[branch.items]
            if len(branch.item):
                stack.append(self._branches(branch.items, Baskets.of(branch.basket, branch.item)))

    def _branches(self, items: list[int], baskets: Baskets) -> Iterator[_Branch]:
        """The frequent sets that add one item to `items`, and may lead to an answer."""
        k, wanted = 0, max(self.t - len(items) - 1, 0)
        while k < len(baskets.first) - 1 and not self.deadline.expired():
            size = 0
            if wanted or self.maximal:
                k, size = next_branch(baskets, self.space, k, self.s, wanted)
                if size < 0:
                    continue
            (added, fans), (basket, item) = baskets.holders(k), self._entries(size)
            k += 1
            branch = _Branch([*items, added], np.unique(basket) if wanted else fans, basket, item)
            if len(branch.fans) < self.s:
                continue
            if not self.maximal:
                yield branch
            elif closed := self._closed(branch):
                yield closed

    def _entries(self, size: int) -> tuple[Ints, Ints]:
        return self.space.basket[:size].copy(), self.space.item[:size].copy()

    def _closed(self, branch: _Branch) -> _Branch | None:
        """Take in the later items that all fans share. If they share an earlier one too, that
        item's branch has these answers (Uno, Asai, Uchida and Arimura's LCM, 2004)."""
        later, place, count = np.unique(branch.item, return_inverse=True, return_counts=True)
        shared = count == len(branch.fans)
        items, rest = branch.items + later[shared].tolist(), ~shared[place]
        start, held, common = self.arcs.indptr, self.arcs.indices, None
        for fan in branch.fans[np.argsort(start[branch.fans + 1] - start[branch.fans])].tolist():
            own = held[start[fan] : start[fan + 1]]
            common = own if common is None else np.intersect1d(common, own, assume_unique=True)
            if len(common) == len(items):
                return _Branch(items, branch.fans, branch.basket[rest], branch.item[rest])
        return None

"""Extremal optimisation: split a community by moving its least fit vertices across, at any loss.

Duch and Arenas, Phys. Rev. E 72, 027104 (2005). A vertex of degree k, with weight κ into its own
side, has the fitness λ = κ/k − γ·a, where a is that side's share of all the degree. So Σ k·λ is 2m
times what the two sides add to Q. The vertex of rank r, from the least fit up, is moved with
probability ∝ r^−τ.

A move changes every λ through a, but the order within a side only for the neighbours. So each side
is kept ranked by κ/k, and a move costs O(log n) a neighbour, with no sorting.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.heuristics.divisive.kl_divisive import random_halves
from workbench.heuristics.divisive.machinery.group import (
    Subgraph,
    gain_margin,
    group_of,
    split_gain,
)
from workbench.heuristics.divisive.machinery.ranking import at_rank, empty_ranking, insert, remove
from workbench.heuristics.divisive.machinery.recursive_bisection import divide
from workbench.heuristics.random_stream import Stream, new_stream, uniform
from workbench.instances.errors import InputError
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.outcome import Outcome
from workbench.instances.runtime.arrays import Flags, Floats, Ints, Records, kernel
from workbench.instances.runtime.clock import Deadline

WORK_PER_CALL = 100_000
IDLE_PER_VERTEX, FEWEST_IDLE_MOVES, MANY_IDLE_MOVES = 10, 100, 10_000
"""The paper's figures need a long search. The authors' Radalib waits 10n moves up to n = 100, and
3,700 at n = 1,000. One search by its rule falls 0.019 short of the paper on the email network."""
GRID = 2.0**32
"""Fitness is ranked in steps of 1/GRID, so that rounding does not decide between equals."""

VERTEX = np.dtype(
    [
        ("side", "i8"),
        ("inside", "f8"),  # κ, with its loop
        ("loop", "f8"),
        ("last_move", "i8"),
        ("best_side", "i8"),  # its side in the best split, if it has moved since
    ]
)
TALLY = np.dtype(
    [
        ("moves", "i8"),
        ("best_move", "i8"),
        ("imbalance", "f8"),  # d_0 − d_1
        ("gain", "f8"),  # 2m²·ΔQ since the best split
    ]
)


def extremal(
    objective: Modularity,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    tau: float | None = None,
    patience: float = 1.0,
    tries: int = 4,
) -> Outcome:
    """Split from random halves, and go on with each connected piece, until no split gains.

    Args:
        tau: The exponent τ; by default 1 + 1/ln n for a community of n vertices.
        patience: A search ends after patience·L moves without a new best. L is 10n, but at least
            100, and at most 10,000 or n, whichever is more.
        tries: The searches for each split, of which the best is kept.
    """
    if tau is not None and tau < 0:
        raise InputError(f"extremal option tau must be at least 0, not {tau}")
    if not 0 < patience < math.inf:
        raise InputError(f"extremal option patience must be positive and finite, not {patience}")
    if tries < 1:
        raise InputError(f"extremal option tries must be at least 1, not {tries}")
    loops = objective.links().diagonal()

    def split(objective: Modularity, members: Ints, deadline: Deadline) -> Flags:
        group, n = group_of(objective, members), len(members)
        edges = sparse.csr_array((group.weight, group.neighbour, group.start), (n, n))
        pieces, piece = connected_components(edges, connection="strong")
        if pieces > 1:
            return piece < pieces // 2
        exponent = 1 + 1 / math.log(n) if tau is None else tau
        length = max(FEWEST_IDLE_MOVES, min(IDLE_PER_VERTEX * n, MANY_IDLE_MOVES), n)
        splits: list[Flags] = []
        while not splits or (len(splits) < tries and not deadline.expired()):
            search = new_search(group, loops[members], exponent, rng)
            while not (move_some(group, search, float(patience * length)) or deadline.expired()):
                pass
            splits.append(best_split(search))
        return max(splits, key=lambda side: split_gain(group, side))

    return divide(objective, split, deadline)


class SplitSearch(NamedTuple):
    """The state of the search for one split."""

    vertices: Records
    ranking: Records
    tally: Records  # one record
    odds: Floats  # Σ r^−τ up to each rank
    stream: Stream
    margin: float  # by which a new best must gain


def new_search(group: Subgraph, loops: Floats, tau: float, rng: np.random.Generator) -> SplitSearch:
    """A search that stands at random halves. `loops` is the group's part of the diagonal."""
    n = len(loops)
    vertices, odds = np.zeros(n, VERTEX), np.cumsum(np.arange(1.0, n + 1) ** -tau)
    vertices["side"], vertices["loop"] = random_halves(n, rng), loops
    ranking, tally = empty_ranking(n, rng), np.zeros(1, TALLY)
    search = SplitSearch(vertices, ranking, tally, odds, new_stream(rng), gain_margin(group))
    _rank_all(group, search)
    return search


def best_split(search: SplitSearch) -> Flags:
    """The best split that the search has passed through, the first among equals."""
    moved_since = search.vertices["last_move"] > search.tally["best_move"]
    return np.where(moved_since, search.vertices["best_side"], search.vertices["side"]) == 1


@kernel
def _rank_all(group: Subgraph, search: SplitSearch) -> None:
    vertices = search.vertices
    for vertex in range(len(vertices)):
        own, degree = vertices[vertex], group.degree[vertex]
        own["inside"] = own["loop"]
        for at in range(group.start[vertex], group.start[vertex + 1]):
            if vertices[group.neighbour[at]]["side"] == own["side"]:
                own["inside"] += group.weight[at]
        insert(search.ranking, own["side"], vertex, np.rint(GRID * own["inside"] / degree))
        search.tally[0]["imbalance"] += -degree if own["side"] else degree


@kernel
def move_some(group: Subgraph, search: SplitSearch, idle_moves: float) -> bool:
    """Go on for a bounded time, and say whether the last `idle_moves` brought no new best."""
    tally, odds, work = search.tally[0], search.odds, 0
    while work < WORK_PER_CALL:
        if tally["moves"] - tally["best_move"] >= idle_moves:
            return True
        rank = np.searchsorted(odds, uniform(search.stream) * odds[-1])
        offset = np.rint(GRID * group.resolution * tally["imbalance"] / group.total)
        vertex = at_rank(search.ranking, rank, offset)
        _move(group, search, vertex)
        if tally["gain"] > search.margin:
            tally["best_move"], tally["gain"] = tally["moves"], 0.0
        work += 1 + group.start[vertex + 1] - group.start[vertex]
    return False


@kernel
def _move(group: Subgraph, search: SplitSearch, vertex: int) -> None:
    vertices, ranking, tally = search.vertices, search.ranking, search.tally[0]
    own, degree = vertices[vertex], group.degree[vertex]
    side, across = own["side"], 0.0
    for at in range(group.start[vertex], group.start[vertex + 1]):
        other, weight = int64(group.neighbour[at]), group.weight[at]
        theirs = vertices[other]
        if theirs["side"] == side:
            theirs["inside"] -= weight
        else:
            theirs["inside"] += weight
            across += weight
        key = np.rint(GRID * theirs["inside"] / group.degree[other])
        remove(ranking, theirs["side"], other)
        insert(ranking, theirs["side"], other, key)

    pull, signed = across + own["loop"] - own["inside"], -degree if side else degree
    tally["gain"] += group.total * pull + group.resolution * signed * (tally["imbalance"] - signed)
    tally["imbalance"] -= 2 * signed
    tally["moves"] += 1
    if own["last_move"] <= tally["best_move"]:
        own["best_side"] = side
    own["side"], own["inside"], own["last_move"] = 1 - side, across + own["loop"], tally["moves"]
    remove(ranking, side, vertex)
    insert(ranking, 1 - side, vertex, np.rint(GRID * own["inside"] / degree))

"""Kernighan–Lin passes over a split in two, as in Newman, PNAS 103, 8577 (2006).

A pass moves every vertex once, each time the one that gains most or loses least, and keeps the
best prefix. With T = d_1 − d_2 and s = ±1 for the side, moving a vertex of degree k gains

    2m²·ΔQ = [2m·(weight across − weight on its own side) − γ·k²] + γ·s·k·T = base + slope·T.

Every move changes T, but only the neighbours' bases. A `tournament` finds the best move.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from workbench.heuristics.divisive.machinery.group import Subgraph, gain_margin, split_gain
from workbench.heuristics.divisive.machinery.tournament import (
    Tournament,
    best_move,
    new_tournament,
    replay,
)
from workbench.instances.runtime.arrays import Flags, Floats, Ints, kernel
from workbench.instances.runtime.clock import Deadline

WORK_PER_CALL = 2_000_000


def refined_split(group: Subgraph, side: Flags, deadline: Deadline) -> Flags:
    """Repeat passes while they improve the split."""
    margin = gain_margin(group)
    gain = split_gain(group, side)
    while True:
        order, gains = one_pass(group, side, deadline)
        running = np.concatenate([[0.0], np.cumsum(gains)])
        kept = order[: np.argmax(running >= running.max() - margin)]
        candidate = side.copy()
        candidate[kept] ^= True
        # Judged afresh, not by the running total, so that rounding cannot lead round in a circle.
        candidate_gain = split_gain(group, candidate)
        if candidate_gain <= gain + margin:
            return side
        side, gain = candidate, candidate_gain


class Moves(NamedTuple):
    """The moves of a pass. `imbalance[i]` is T before move i."""

    order: Ints
    gains: Floats
    imbalance: Floats


def one_pass(group: Subgraph, side: Flags, deadline: Deadline) -> tuple[Ints, Floats]:
    """The vertices in the order moved, and the gain of each move; fewer at the deadline."""
    n, signed = len(side), np.where(side, group.degree, -group.degree)
    slope = group.resolution * signed
    tournament = new_tournament(_bases(group, side), slope, np.argsort(slope, kind="stable"))
    moves = Moves(np.empty(n, dtype=np.int64), np.empty(n), np.full(n + 1, signed.sum()))
    made = 0
    while made < n and not deadline.expired():
        made = _move_some(group, side, tournament, moves, made)
    return moves.order[:made], moves.gains[:made]


@kernel
def _bases(group: Subgraph, side: Flags) -> Floats:
    base = np.full(len(side) + 1, -np.inf)
    for vertex in range(len(side)):
        pull = 0.0
        for at in range(group.start[vertex], group.start[vertex + 1]):
            across = side[group.neighbour[at]] != side[vertex]
            pull += group.weight[at] if across else -group.weight[at]
        base[vertex] = group.total * pull - group.resolution * group.degree[vertex] ** 2
    return base


@kernel
def _move_some(
    group: Subgraph, side: Flags, tournament: Tournament, moves: Moves, made: int
) -> int:
    """Go on for a bounded time from `made` moves, and return how many there are then."""
    base, leaf, winner = tournament.base, tournament.leaf, tournament.winner
    stack, work = np.empty(64, dtype=np.int64), 0
    while made < len(side) and work < WORK_PER_CALL:
        vertex, gain, visited = best_move(tournament, moves.imbalance[made], stack)
        shift = 2 * group.degree[vertex] * (-1 if side[vertex] else 1)
        moves.order[made], moves.gains[made] = vertex, gain
        moves.imbalance[made + 1] = moves.imbalance[made] + shift
        base[vertex] = -np.inf
        replay(base, winner, leaf[vertex], vertex)
        for at in range(group.start[vertex], group.start[vertex + 1]):
            other = int64(group.neighbour[at])
            if base[other] > -np.inf:
                change = 2 * group.total * group.weight[at]
                base[other] += change if side[other] == side[vertex] else -change
                replay(base, winner, leaf[other], other)
        work += visited + group.start[vertex + 1] - group.start[vertex]
        made += 1
    return made

"""Kernighan–Lin passes over a whole partition: any vertex may go to any community, or a new one.

A pass moves each vertex at most once, always by the move that gains most or loses least, and keeps
the best prefix. Moving a vertex of degree k from a to b gains

    2m²·ΔQ = 2m·(weight to b − weight to a) − γ·k·(d_b − d_a + k).

Other objectives have their own null model in the last term. Where gains need links, only the
neighbours' communities and a new one are tried: no other gains more than a new one. Otherwise
those of `distant_labels` are tried too.

While no neighbour moves, a gain rises by at most 2γ·k for each unit of degree that has moved; in
general, by 2·Σ_c |C_c·U_vc| for each unit of max_c |U_wc| of the vertices w moved. The tournament
of the two-way passes holds these bounds, and a vertex whose bound wins is looked at again, so the
best move is found without a scan of all the vertices.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from workbench.heuristics.divisive.machinery.kernighan_lin import WORK_PER_CALL
from workbench.heuristics.divisive.machinery.tournament import (
    Tournament,
    best_move,
    new_tournament,
    replay,
)
from workbench.heuristics.local_search.machinery.aggregate_graph import (
    AggregateGraph,
    add_unlinked,
    clear,
    community_factors,
    cost,
    distant_labels,
    expected,
    first_level,
    tally,
)
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.instances.runtime.clock import Deadline

PATIENCE = 1000
"""A pass ends this many moves after its best prefix."""

NEW = -1


def kl(objective: PairObjective, partition: Partition, deadline: Deadline) -> Partition:
    """Repeat passes while they improve the partition."""
    level = first_level(objective)
    margin = level.margin.sum() / 2
    while not deadline.expired():
        labels = partition.labels.astype(np.int32)
        before = cost(level, labels)
        vertices, targets, gains = one_pass(objective, partition, deadline)
        running = np.concatenate([[0.0], np.cumsum(gains)])
        kept = np.argmax(running >= running.max() - margin * objective.scale / 2)
        labels[vertices[:kept]] = targets[:kept]
        candidate = Partition(labels)
        # Judged afresh, not by the running total, so that rounding cannot lead round in a circle.
        if cost(level, candidate.labels.astype(np.int32)) >= before - margin:
            break
        partition = candidate
    return partition


class MovePass(NamedTuple):
    """The state of a pass. Labels go up to 2n: move i may open community n + i."""

    labels: Ints
    sums: Floats  # of the factors in each community
    sizes: Ints
    links: Floats  # scratch for `tally`, like `met`
    met: Ints
    distant: Ints  # the communities that are tried without a link
    seen: Ints  # how many moves had been made when each vertex was last looked at
    target: Ints  # its best destination then
    gain: Floats  # and what that gained
    order: Ints  # the vertices moved
    moved: Floats  # the sum of their largest factors, before each move
    scale: float
    coupling: tuple[float, ...]


def one_pass(
    objective: PairObjective, partition: Partition, deadline: Deadline
) -> tuple[Ints, Ints, Floats]:
    """The vertices in the order moved, where each went, and its gain times t²/2, as in 2m²·ΔQ."""
    n, level = objective.nodes, first_level(objective)
    labels = partition.labels.astype(np.int32)
    sums = np.pad(community_factors(level, labels), ((0, n), (0, 0)))
    state = MovePass(
        labels=labels,
        sums=sums,
        sizes=np.bincount(labels, minlength=2 * n),
        links=np.zeros(2 * n),
        met=np.empty(3 * n + 1, np.int32),
        distant=distant_labels(level, sums),
        seen=np.zeros(n, np.int64),
        target=np.empty(n, np.int64),
        gain=np.empty(n),
        order=np.empty(n, np.int64),
        moved=np.zeros(n + 1),
        scale=float(objective.scale),
        coupling=tuple(map(float, objective.coupling)) or (0.0,),
    )
    slope = 2 * np.abs(level.factors) @ np.abs(state.coupling)
    bounds = new_tournament(_first_gains(level, state), slope, np.argsort(slope, kind="stable"))
    made, slack, patience = 0, 0.0, PATIENCE
    while patience and not deadline.expired():
        made, slack, patience = _move_some(level, state, bounds, made, slack, patience)
    vertices = state.order[:made]
    return vertices, labels[vertices], state.gain[vertices]


@kernel
def _first_gains(level: AggregateGraph, state: MovePass) -> Floats:
    gains = np.full(len(state.labels) + 1, -np.inf)
    for vertex in range(len(state.labels)):
        gains[vertex] = _look_at(level, state, vertex)
    return gains


@kernel
def _look_at(level: AggregateGraph, state: MovePass, vertex: int) -> float:
    """Record the vertex's best move, and return its gain; −∞ if it has nowhere to go."""
    links, sums, own = state.links, state.sums, state.labels[vertex]
    coupling, factors = state.coupling, level.factors
    count = tally(level, np.int32(vertex), state.labels, links, state.met, int64(0))
    count = add_unlinked(state.distant, state.sizes, links, state.met, count)
    staying = state.scale * links[own] - expected(coupling, factors, vertex, sums, own, True)
    target, best = NEW, 0.0 if state.sizes[own] > 1 else -np.inf
    for i in range(count):
        label = state.met[i]
        price = expected(coupling, factors, vertex, sums, label, False)
        joining = state.scale * links[label] - price
        if joining > best and label != own:
            target, best = label, joining
    clear(links, state.met, count)
    state.target[vertex], state.gain[vertex] = target, best - staying
    return best - staying


@kernel
def _move_some(
    level: AggregateGraph,
    state: MovePass,
    bounds: Tournament,
    made: int,
    slack: float,
    patience: int,
) -> tuple[int, float, int]:
    """Go on for a bounded time. `slack` is how far the moves so far are below their best prefix."""
    n, stack, work = len(state.labels), np.empty(64, dtype=np.int64), 0
    while patience and work < WORK_PER_CALL:
        vertex, _, visited = best_move(bounds, state.moved[made], stack)
        if vertex == n:
            return made, slack, 0
        work += visited
        if state.seen[vertex] < made:
            work += _renew(level, state, bounds, vertex, made)
            continue
        _move(level, state, vertex, made)
        made, slack, patience = made + 1, slack - state.gain[vertex], patience - 1
        if slack < 0:
            slack, patience = 0.0, PATIENCE
        bounds.base[vertex] = -np.inf
        replay(bounds.base, bounds.winner, bounds.leaf[vertex], vertex)
        for at in range(level.start[vertex], level.start[vertex + 1]):
            if bounds.base[level.neighbour[at]] > -np.inf:
                work += _renew(level, state, bounds, int64(level.neighbour[at]), made)
    return made, slack, patience


@kernel
def _renew(
    level: AggregateGraph, state: MovePass, bounds: Tournament, vertex: int, made: int
) -> int:
    """Make an unmoved vertex's bound its true gain, and return the work done."""
    rise = bounds.slope[vertex] * state.moved[made]
    bounds.base[vertex], state.seen[vertex] = _look_at(level, state, vertex) - rise, made
    replay(bounds.base, bounds.winner, bounds.leaf[vertex], vertex)
    return 20 + level.start[vertex + 1] - level.start[vertex] + len(state.distant)


@kernel
def _move(level: AggregateGraph, state: MovePass, vertex: int, made: int) -> None:
    old, new, largest = state.labels[vertex], state.target[vertex], 0.0
    if new == NEW:
        new = len(state.labels) + made
    for c in range(len(state.coupling)):
        state.sums[old, c] -= level.factors[vertex, c]
        state.sums[new, c] += level.factors[vertex, c]
        largest = max(largest, abs(level.factors[vertex, c]))
    state.sizes[old], state.sizes[new] = state.sizes[old] - 1, state.sizes[new] + 1
    state.labels[vertex], state.order[made] = new, vertex
    state.moved[made + 1] = state.moved[made] + largest

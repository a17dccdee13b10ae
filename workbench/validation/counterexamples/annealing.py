"""Simulated annealing over the connected graphs of one size, for the largest gap.

The order of the vertices and the seed are part of the state, since they decide the method's ties.
"""

import math
from itertools import islice

import numpy as np

from workbench.instances.runtime.arrays import Floats
from workbench.instances.runtime.clock import Deadline
from workbench.validation.counterexamples.findings import Counterexample, Tally
from workbench.validation.counterexamples.referee import NoAnswer, OutOfTime, Referee
from workbench.validation.counterexamples.small_graphs import (
    is_connected,
    random_connected,
    reordered,
)

STEPS_PER_PAIR = 60
HOT, COLD = 0.02, 0.003
"""Temperatures, in units of Q. The other objectives count edges, of which there are about 2n."""
SEEDS = 1000


def judged(
    referee: Referee, matrix: Floats, seed: int, tries: int, deadline: Deadline, haul: Tally
) -> tuple[float, Counterexample | None]:
    """The least gap in so many tries, and the first try if all of them fall short."""
    try:
        made = list(islice(referee.attempts(matrix, deadline, seed, context=haul), tries))
    except NoAnswer as error:
        haul.add(Tally(faults=[error.fault]))
        return -math.inf, None
    haul.counts["tried"] += 1
    least = min(made, key=lambda attempt: round(attempt.gap, 12))
    return least.gap, referee.counterexample(least, made) if least.gap > 0 else None


def anneal(referee: Referee, nodes: int, tries: int, stream: list[int], seconds: float) -> Tally:
    """Cool once from a random graph: over a number of steps, or faster if time is short."""
    rng, deadline, haul = np.random.default_rng(stream), Deadline(seconds), Tally()
    steps = STEPS_PER_PAIR * math.comb(nodes, 2)
    unit = 1 if referee.objective.is_q else 2 * nodes
    state, gap = (random_connected(nodes, rng), int(rng.integers(SEEDS))), -math.inf
    for step in range(steps):
        cooled = max(step / steps, 1 - deadline.remaining() / seconds if seconds < math.inf else 0)
        proposal = _changed(*state, rng)
        try:
            new_gap, case = judged(referee, *proposal, tries, deadline, haul)
        except OutOfTime:
            break
        if case is not None:
            haul.add(Tally(worst=[case]))
        if new_gap >= gap - unit * HOT * (COLD / HOT) ** cooled * rng.exponential():
            state, gap = proposal, new_gap
    return haul


def _changed(matrix: Floats, seed: int, rng: np.random.Generator) -> tuple[Floats, int]:
    """Break the ties anew; or add an edge, remove one, or move one of its ends."""
    n = len(matrix)
    while True:
        kind, changed = rng.random(), matrix.copy()
        if kind < 0.1:
            order, pair = np.arange(n), rng.integers(n, size=2)
            order[pair] = order[pair[::-1]]
            return reordered(matrix, order), int(rng.integers(SEEDS))
        u, w = rng.integers(n, size=2)
        if kind < 0.8:
            neighbours = np.flatnonzero(matrix[u])
            v = neighbours[rng.integers(len(neighbours))]
            changed[u, v] = changed[v, u] = 0
        if kind > 0.3:
            if u == w or matrix[u, w]:
                continue
            changed[u, w] = changed[w, u] = 1
        if is_connected(changed):
            return changed, seed

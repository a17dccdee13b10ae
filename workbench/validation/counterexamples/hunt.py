"""A search for the graph on which a method does worst, and for a small one that shows the same.

It is simulated annealing over the connected graphs of one size. The order of the vertices and the
seed are part of the state, since they decide the method's ties.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, islice

import numpy as np

from workbench.instances.errors import InputError, check_whole
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.calls import Call, WorkerPool
from workbench.instances.runtime.clock import Deadline, interrupted, now
from workbench.instances.status import Status
from workbench.instances.wording import html_fields
from workbench.options import Watch
from workbench.options.counterexamples import HuntOptions
from workbench.validation.counterexamples.findings import Counterexample, Fault, Tally
from workbench.validation.counterexamples.referee import NoAnswer, OutOfTime, Referee
from workbench.validation.counterexamples.shrinking import shrinking
from workbench.validation.counterexamples.small_graphs import (
    MOST_VERTICES,
    from_graph6,
    is_connected,
    random_connected,
    reordered,
)
from workbench.validation.counterexamples.workers import fatal_run, ready_pool

SEARCHING = 0.9
"""The share of the time that goes to the search. The rest is for shrinking."""
DESCENTS, ORDERS, CONFIRMATIONS = 12, 4, 20
"""How often to shrink the worst graph, to reorder a smaller one, and to try the final two."""
STEPS_PER_PAIR = 60
HOT, COLD = 0.02, 0.003
"""Temperatures, in units of Q. The other objectives count edges, of which there are about 2n."""
SEEDS = 1000


@dataclass(frozen=True)
class Hunt:
    """The outcome of a search. That it found nothing does not prove that there is nothing.

    Attributes:
        against: The rival, or None for the optimum.
        graphs: How many the search tried.
        worst: The graph of `nodes` vertices with the largest gap.
        smallest: What is left of it when nothing more can be taken away; None after Ctrl-C.
        faults: The smallest graph on which a method gave no answer, if there was one.
    """

    method: str
    against: str | None
    nodes: int
    resolution: float
    status: Status
    seconds: float
    graphs: int
    worst: Counterexample | None = field(repr=False)
    smallest: Counterexample | None = field(repr=False)
    faults: tuple[Fault, ...] = field(repr=False)
    objective: str = "modularity"

    def _repr_html_(self) -> str:
        cases = {"worst": self.worst, "smallest": self.smallest}
        return html_fields(
            {
                "method": self.method,
                "against": self.against or "the optimum",
                "graphs tried": self.graphs,
                **{
                    name: f"gap {case.gap:.6g}, graph6 {case.graph6}" if case else "none found"
                    for name, case in cases.items()
                },
                "no answer on": self.faults[0].graph6 if self.faults else None,
            }
        )


def hunt_down(referee: Referee, asked: HuntOptions, show: Watch) -> Hunt:
    """Anneal again and again from random graphs, and then shrink the worst."""
    nodes, tries, seed = asked.nodes, asked.tries, asked.seed
    check_whole("nodes", nodes, 2)
    check_whole("the seed", seed, 0)
    if nodes > MOST_VERTICES:
        raise InputError(f"a hunt takes at most {MOST_VERTICES} vertices, not {nodes}")
    if asked.time_limit in (None, math.inf):
        raise InputError("a hunt needs a time limit, or it would never stop")
    referee.check()
    haul = Tally()
    with ready_pool(referee, asked) as pool:
        began, deadline = now(), Deadline(asked.time_limit)
        for _, reply in pool.replies(_searches(referee, nodes, tries, seed, deadline)):
            if fatal := fatal_run(reply):
                haul.add(fatal[1])
                haul.add(Tally(faults=[fatal[0]]))
            elif reply.fault is None:
                haul.add(reply.value)
            gap = haul.worst[0].gap if haul.worst else 0
            show(f"{haul.counts['tried']:,} graphs, largest gap {gap:.6f}")
        if haul.worst and not interrupted():
            show(f"shrinking a graph of gap {haul.worst[0].gap:.6f}")
            haul = _finish(pool, referee, haul, tries, max(deadline.remaining(), 1.0))
    return Hunt(
        referee.method.label,
        referee.rival.label if referee.rival else None,
        nodes,
        referee.objective.resolution,
        Status.INTERRUPTED if interrupted() else Status.DONE,
        now() - began,
        haul.counts["tried"],
        next(iter(haul.worst), None),
        next(iter(haul.smallest), None),
        tuple(haul.faults[:1]),
        referee.objective.name,
    )


def _searches(
    referee: Referee, nodes: int, tries: int, seed: int, deadline: Deadline
) -> Iterator[Call]:
    searching = deadline.share(SEARCHING)
    for restart in count():
        if not (seconds := searching.remaining()):
            return
        yield Call(anneal, referee, (nodes, tries, [seed, restart], seconds))


def _judged(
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
            new_gap, case = _judged(referee, *proposal, tries, deadline, haul)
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


def _finish(pool: WorkerPool, referee: Referee, haul: Tally, tries: int, seconds: float) -> Tally:
    """Shrink the worst graph. After a fatal run, start again and leave that run out."""
    deadline = Deadline(seconds)
    while not interrupted():
        for _, reply in list(pool.replies([Call(_shrunk, referee, (haul, tries, seconds))])):
            if fatal := fatal_run(reply):
                fault, haul = fatal
                referee = replace(referee, fatal=(*referee.fatal, fault))
                seconds = deadline.remaining()
                haul.add(Tally(faults=[fault]))
            elif reply.fault is None:
                return reply.value
    return haul


def _shrunk(referee: Referee, haul: Tally, tries: int, seconds: float) -> Tally:
    rng, deadline, worst = np.random.default_rng(0), Deadline(seconds), haul.worst[0]
    seed = worst.seed or 0

    def judge(matrix: Floats, _: Ints) -> Counterexample | None:
        for turn in range(ORDERS if is_connected(matrix) else 0):
            shuffled = reordered(matrix, rng.permutation(len(matrix))) if turn else matrix
            _gap, case = _judged(referee, shuffled, seed + turn, tries, deadline, haul)
            if case is not None:
                return case
        return None

    with suppress(OutOfTime):
        for _ in range(DESCENTS):
            for case in shrinking(from_graph6(worst.graph6), judge, rng):
                haul.add(Tally(smallest=[case]))
    smallest = next(iter(haul.smallest), worst)
    worst, smallest = (_confirmed(referee, case, haul) for case in (worst, smallest))
    return replace(haul, worst=[worst], smallest=[smallest])


def _confirmed(referee: Referee, case: Counterexample, haul: Tally) -> Counterexample:
    """With the count of how many more orders and seeds fail, of those that a second allows."""
    others = referee.attempts(from_graph6(case.graph6), Deadline(1.0), case.seed or 0, haul)
    with suppress(OutOfTime, NoAnswer):
        for attempt in islice(others, 1, 1 + max(0, CONFIRMATIONS - case.tries)):
            case = replace(case, failed=case.failed + (attempt.gap > 0), tries=case.tries + 1)
    return case

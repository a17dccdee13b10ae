"""A method on every small graph, each in several vertex orders and with several seeds."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from workbench.instances.runtime.calls import Call, WorkerPool
from workbench.instances.runtime.clock import Deadline, interrupted, now
from workbench.instances.status import Status, stopped_status
from workbench.instances.wording import html_table
from workbench.options import Watch
from workbench.options.counterexamples import CensusOptions
from workbench.validation.counterexamples.findings import Counterexample, Fault, Tally
from workbench.validation.counterexamples.populations import Population
from workbench.validation.counterexamples.referee import Infeasible, NoAnswer, OutOfTime, Referee
from workbench.validation.counterexamples.small_graphs import from_graph6
from workbench.validation.counterexamples.workers import fatal_run, ready_pool

BATCH = 200
PERSISTENCE = 4
"""A graph that fails in every try gets this many times the tries, before that is called always."""


class Size(NamedTuple):
    """How the method did on the graphs of this size that have an allowed partition.

    Attributes:
        solved: The graphs on which it found the optimum in every try.
        sometimes: Those on which it did so only for some ties or seeds.
        always: Those on which it never did.
        faults: Those on which it gave no answer.
        complete: False if the census stopped before it had been through all of this size.
    """

    nodes: int
    graphs: int
    solved: int
    sometimes: int
    always: int
    faults: int
    worst_gap: float
    complete: bool


@dataclass(frozen=True)
class Census:
    """How a heuristic did on the graphs of a census.

    Attributes:
        sizes: The counts for each number of vertices.
        smallest: A few counterexamples with the fewest vertices, and then the fewest edges.
        smallest_always: The smallest counterexample that failed in every try, or None.
        worst: A few counterexamples with the largest gaps.
        faults: The smallest graphs on which the method gave no answer.
    """

    method: str
    resolution: float
    tries: int
    status: Status
    seconds: float
    sizes: tuple[Size, ...] = field(repr=False)
    smallest: tuple[Counterexample, ...] = field(repr=False)
    smallest_always: Counterexample | None = field(repr=False)
    worst: tuple[Counterexample, ...] = field(repr=False)
    faults: tuple[Fault, ...] = field(repr=False)
    objective: str = "modularity"

    def _repr_html_(self) -> str:
        return html_table([name.replace("_", " ") for name in Size._fields], self.sizes)


def take_census(referee: Referee, asked: CensusOptions, show: Watch) -> Census:
    """From the smallest graphs up, until the time limit or Ctrl-C."""
    referee.check()
    population = Population(asked.nodes, asked.graphs)
    overall, sizes, complete = Tally(), [], True
    with ready_pool(referee, asked) as pool:
        began, deadline = now(), Deadline(asked.time_limit)
        for nodes in population.sizes:
            tally = Tally()
            with closing(population.codes(nodes)) as codes:
                supply = _Supply(codes)
                for part in _tallies(pool, referee, supply, asked.tries, deadline):
                    tally.add(part)
                    show(f"{nodes} vertices: {tally.counts.total():,} done")
            complete = supply.exhausted and supply.count == tally.counts.total()
            overall.add(tally)
            if tally.counts.total() > tally.counts["infeasible"]:
                sizes.append(_size(nodes, tally, complete))
            if not complete:
                break
    return Census(
        referee.method.label,
        referee.objective.resolution,
        asked.tries,
        Status.DONE if complete else stopped_status(),
        now() - began,
        tuple(sizes),
        tuple(overall.smallest),
        next(iter(overall.smallest_always), None),
        tuple(overall.worst),
        tuple(overall.faults),
        referee.objective.name,
    )


class _Supply:
    """Batches of codes. It counts them, so that no graph can go missing unnoticed."""

    def __init__(self, codes: Iterator[str]) -> None:
        self._codes, self.count, self.exhausted = codes, 0, False

    def __iter__(self) -> Iterator[list[str]]:
        while not self.exhausted:
            batch = list(islice(self._codes, BATCH))
            self.count, self.exhausted = self.count + len(batch), len(batch) < BATCH
            yield batch


def _tallies(
    pool: WorkerPool, referee: Referee, batches: Iterable[list[str]], tries: int, deadline: Deadline
) -> Iterator[Tally]:
    """A graph that kills its worker is counted as a fault, and the rest of its batch is redone."""

    def calls(batches: Iterable[list[str]]) -> Iterator[Call]:
        for batch in filter(None, batches):
            if deadline.expired():
                return
            yield Call(_tally_batch, referee, (batch, tries, deadline.remaining()))

    while batches and not interrupted():
        again: list[list[str]] = []
        for call, reply in pool.replies(calls(batches)):
            if fatal := fatal_run(reply):
                (fault, place), batch, lost = fatal, call.arguments[0], Tally()
                again += batch[:place], batch[place + 1 :]
                lost.note(fault)
                yield lost
            elif reply.fault is None:
                yield reply.value
        batches = again


def _tally_batch(referee: Referee, codes: Sequence[str], tries: int, seconds: float) -> Tally:
    """As many of the graphs as there is time for."""
    tally, trimmed, deadline = Tally(), Tally(), Deadline(seconds)
    for place, code in enumerate(codes):
        try:
            tally.note(_examine(referee, code, tries, deadline, place))
        except NoAnswer as error:
            tally.note(error.fault)
        except Infeasible:
            tally.counts["infeasible"] += 1
        except OutOfTime:
            break
    trimmed.add(tally)
    return trimmed


def _examine(
    referee: Referee, code: str, tries: int, deadline: Deadline, place: int
) -> Counterexample | None:
    attempts = referee.attempts(from_graph6(code), deadline, context=place)
    made = list(islice(attempts, tries))
    while len(made) < PERSISTENCE * tries and all(attempt.gap for attempt in made):
        made.append(next(attempts))
    worst = max(made, key=lambda attempt: round(attempt.gap, 12))
    return referee.counterexample(worst, made) if worst.gap else None


def _size(nodes: int, tally: Tally, complete: bool) -> Size:
    solved, sometimes, always, faults = (
        tally.counts[kind] for kind in ("solved", "sometimes", "always", "faults")
    )
    gap = tally.worst[0].gap if tally.worst else 0.0
    graphs = solved + sometimes + always + faults
    return Size(nodes, graphs, solved, sometimes, always, faults, gap, complete)

"""Trying a method on a batch of graphs, and the counts and examples that are kept of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from workbench.instances.runtime.clock import Deadline
from workbench.validation.counterexamples.findings import (
    Counterexample,
    Fault,
    smallest_fault_first,
    smallest_first,
    worst_first,
)
from workbench.validation.counterexamples.referee import Infeasible, NoAnswer, OutOfTime, Referee
from workbench.validation.counterexamples.small_graphs import from_graph6

KEPT = 3
"""Of each kind of example."""

PERSISTENCE = 4
"""A graph that fails in every try gets this many times the tries, before that is called always."""


@dataclass
class Tally:
    """`counts` has the graphs that are `solved`, fail `sometimes` or `always`, or have `faults`."""

    counts: Counter[str] = field(default_factory=Counter)
    smallest: list[Counterexample] = field(default_factory=list)
    smallest_always: list[Counterexample] = field(default_factory=list)
    worst: list[Counterexample] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        """Take in the other's graphs, and keep the best examples of both."""
        self.counts += other.counts
        self.smallest = sorted(self.smallest + other.smallest, key=smallest_first)[:KEPT]
        always = self.smallest_always + other.smallest_always
        self.smallest_always = sorted(always, key=smallest_first)[:1]
        self.worst = sorted(self.worst + other.worst, key=worst_first)[:KEPT]
        self.faults = sorted(self.faults + other.faults, key=smallest_fault_first)[:KEPT]

    def note(self, finding: Counterexample | Fault | None) -> None:
        """Count one graph. None means that it was solved."""
        if finding is None:
            self.counts["solved"] += 1
        elif isinstance(finding, Fault):
            self.counts["faults"] += 1
            self.faults.append(finding)
        else:
            self.counts["always" if finding.always else "sometimes"] += 1
            self.smallest.append(finding)
            self.smallest_always += [finding] * finding.always
            self.worst.append(finding)


def tally_batch(referee: Referee, codes: Sequence[str], tries: int, seconds: float) -> Tally:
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

"""Running a method on a tiny graph, and measuring it against the optimum or a rival."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from workbench.execution.watch import note_progress
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import ROUNDING, Objective
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.result import Result
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline, interrupted
from workbench.methods.catalog import find_heuristic
from workbench.methods.heuristic import check_suits, generator
from workbench.methods.method import Method
from workbench.methods.runner import run_method
from workbench.validation.counterexamples.findings import Counterexample, Fault
from workbench.validation.counterexamples.optima import optimal_labels
from workbench.validation.counterexamples.small_graphs import as_graph, reordered, to_graph6

UNUSED = np.random.default_rng(0)
"""For the methods that draw nothing."""


class OutOfTime(Exception):
    """The deadline or Ctrl-C came before a graph was judged."""


class NoAnswer(Exception):
    """The user's method gave no partition."""

    def __init__(self, fault: Fault) -> None:
        self.fault = fault


class Attempt(NamedTuple):
    """One run. The gap is 0 if it is mere rounding, and negative if the rival did worse."""

    matrix: Floats
    graph: Graph
    seed: int | None
    found: Partition
    better: Ints
    gap: float


class Underway(NamedTuple):
    """What a worker says before it runs the user's code, in case it does not come back."""

    label: str
    graph6: str
    seed: int | None
    context: object


@dataclass(frozen=True)
class Referee:
    """A method and what it is measured against: the `rival`, or without one the optimum.

    Attributes:
        run_limit: Seconds for each run of the user's code.
        fatal: Runs that are known to kill a worker, and so are not made again.
    """

    method: Method
    rival: Method | None
    objective: Objective
    run_limit: float | None
    fatal: tuple[Fault, ...] = ()

    def check(self) -> None:
        """Refuse an objective or a method that these graphs cannot put to the test."""
        takes = self.objective.definition
        if takes.arcs or takes.sides:
            raise InputError(
                f"{self.objective.name} is for directed, signed or two-mode graphs, which these "
                "are not; choose modularity, potts or cluster-editing, or use workbench.testing"
            )
        for method in self.methods:
            if method.code is None:
                check_suits(find_heuristic(method.name), self.objective)

    @property
    def methods(self) -> list[Method]:
        """The method, and any rival."""
        return [method for method in (self.method, self.rival) if method is not None]

    def attempts(
        self, matrix: Floats, deadline: Deadline, first_seed: int = 0, context: object = None
    ) -> Iterator[Attempt]:
        """Runs without end: on the graph as it is, then in other orders with the next seeds."""
        graph = as_graph(matrix)
        optimum = None if self.rival else optimal_labels(graph, self.objective, deadline)
        if optimum is None and self.rival is None:
            raise OutOfTime
        yield self._attempt(matrix, graph, first_seed, optimum, deadline, context)
        rng = np.random.default_rng(zlib.crc32(matrix.tobytes()))
        for seed in count(first_seed + 1):
            order = rng.permutation(len(matrix))
            best = None if optimum is None else optimum[order]
            shuffled = reordered(matrix, order)
            yield self._attempt(shuffled, as_graph(shuffled), seed, best, deadline, context)

    def counterexample(self, shown: Attempt, among: Iterable[Attempt]) -> Counterexample:
        """The record of an attempt that fell short, with how many others did."""
        better, gaps = Partition(shown.better), [attempt.gap for attempt in among]
        return Counterexample(
            graph6=to_graph6(shown.matrix),
            seed=shown.seed,
            value=self.objective.score(shown.graph, shown.found),
            better_value=self.objective.score(shown.graph, better),
            failed=sum(gap > 0 for gap in gaps),
            tries=len(gaps),
            partition=shown.found,
            better=better,
            objective=self.objective,
        )

    def avoiding(self, fault: Fault) -> "Referee":
        """The same, with one more run that is known to be fatal."""
        return replace(self, fatal=(*self.fatal, fault))

    def _attempt(
        self,
        matrix: Floats,
        graph: Graph,
        seed: int,
        optimum: Ints | None,
        deadline: Deadline,
        context: object,
    ) -> Attempt:
        if deadline.expired():
            raise OutOfTime
        given = seed if self._needs_seed else None
        found = self._run(self.method, graph, matrix, given, context)
        if optimum is None:
            assert self.rival is not None
            optimum = self._run(self.rival, graph, matrix, given, context).labels
        gap = self._gap(graph, found, Partition(optimum))
        if gap < 0 and self.rival is None:
            raise RuntimeError(f"{self.method.label} beat the optimum of {to_graph6(matrix)}")
        return Attempt(matrix, graph, given, found, optimum, gap)

    def _gap(self, graph: Graph, found: Partition, better: Partition) -> float:
        if found == better:
            return 0.0
        pairs = _pairs(self.objective, graph)
        gap = pairs.score(better) - pairs.score(found)
        return gap if abs(gap) > ROUNDING * pairs.magnitude else 0.0

    @cached_property
    def _needs_seed(self) -> bool:
        """To our deterministic methods a seed means only another order, which they have had."""
        return any(each.code or find_heuristic(each.name).stochastic for each in self.methods)

    def _run(
        self, method: Method, graph: Graph, matrix: Floats, seed: int | None, context: object
    ) -> Partition:
        if method.code is None:
            found = _run_ours(method, graph, seed, self.objective)
        else:
            found = self._run_users(method, graph, to_graph6(matrix), seed, context).partition
        if interrupted():  # the method may have stopped half way
            raise OutOfTime
        return found

    def _run_users(
        self, method: Method, graph: Graph, code: str, seed: int | None, context: object
    ) -> Result:
        for fault in self.fatal:
            if (fault.graph6, fault.seed) == (code, seed):
                raise NoAnswer(fault)
        note_progress(Underway(method.label, code, seed, context))
        try:
            return run_method(
                method, graph, seed=seed, objective=self.objective, time_limit=self.run_limit
            )
        except InputError as error:
            raise OutOfTime if interrupted() else NoAnswer(Fault(code, seed, str(error))) from error


def _run_ours(method: Method, graph: Graph, seed: int | None, objective: Objective) -> Partition:
    """What `run_method` answers. Its steps take as long as a run on a graph this small, so they are
    left out where it has nothing to prepare: no refinement, isolated vertex or new order."""
    entry = find_heuristic(method.name)
    reorders = seed is not None and not entry.stochastic
    if method.refinements or reorders or not graph.rows.degree.all():
        return run_method(method, graph, seed=seed, objective=objective).partition
    rng = generator(seed) if entry.stochastic else UNUSED
    return entry.function()(_pairs(objective, graph), rng, Deadline(), **method.options).partition


@lru_cache(maxsize=1)
def _pairs(objective: Objective, graph: Graph) -> PairObjective:
    """Built once for the run on a graph and for its gap."""
    return objective.on(graph)

"""Running a method on a tiny graph, and measuring it against the optimum or a rival."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from workbench.execution.watch import note_progress
from workbench.instances.constraints import UNCONSTRAINED, Constraints
from workbench.instances.errors import InputError
from workbench.instances.objectives.objective import ROUNDING, Objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline, interrupted
from workbench.instances.status import Status
from workbench.methods.exact.solving import solve_problem
from workbench.methods.heuristic import generator
from workbench.methods.method import Method
from workbench.methods.result import Result
from workbench.methods.runner import run_method
from workbench.models.exhaustive.subset_dp import best_labels
from workbench.options.solving import SolveOptions
from workbench.validation.counterexamples.findings import Counterexample, Fault
from workbench.validation.counterexamples.small_graphs import as_graph, reordered, to_graph6

UNUSED = np.random.default_rng(0)
"""For the methods that draw nothing."""
DP_VERTICES = 17
"""Up to here the subset DP is quicker than the prover."""


class OutOfTime(Exception):
    """The deadline or Ctrl-C came before a graph was judged."""


class Infeasible(Exception):
    """No partition of a graph keeps to the limits."""


class NoAnswer(Exception):
    """The user's method gave no partition."""

    def __init__(self, fault: Fault) -> None:
        self.fault = fault


class Attempt(NamedTuple):
    """One run. The gap is 0 if it is mere rounding, and negative if the rival did worse."""

    matrix: Floats
    problem: Problem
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
        limits: Constraints that name no vertex.
        fatal: Runs that are known to kill a worker, and so are not made again.
    """

    method: Method
    rival: Method | None
    objective: Objective
    run_limit: float | None
    fatal: tuple[Fault, ...] = ()
    limits: Constraints = UNCONSTRAINED

    def check(self) -> None:
        """Refuse an objective or a method that these graphs cannot put to the test."""
        if self.objective.arcs or self.objective.sides:
            raise InputError(
                f"{self.objective.name} is for directed, signed or two-mode graphs, which these "
                "are not; choose modularity, potts or cluster-editing, or use workbench.testing"
            )
        for method in self.methods:
            if method.entry:
                method.entry.check_suits(self.objective)

    @property
    def methods(self) -> list[Method]:
        """The method, and any rival."""
        return [method for method in (self.method, self.rival) if method is not None]

    def attempts(
        self, matrix: Floats, deadline: Deadline, first_seed: int = 0, context: object = None
    ) -> Iterator[Attempt]:
        """Runs without end: on the graph as it is, then in other orders with the next seeds."""
        problem = Problem(as_graph(matrix), self.objective, self.limits)
        optimum = None if self.rival else optimal_labels(problem, deadline)
        if optimum is None and self.rival is None:
            raise OutOfTime
        best = None if optimum is None else (optimum, problem.scorer.score(Partition(optimum)))
        yield self._attempt(matrix, problem, first_seed, best, deadline, context)
        rng = np.random.default_rng(zlib.crc32(matrix.tobytes()))
        for seed in count(first_seed + 1):
            order = rng.permutation(len(matrix))
            ordered = best and (best[0][order], best[1])
            shuffled = reordered(matrix, order)
            problem = Problem(as_graph(shuffled), self.objective, self.limits)
            if ordered and self.objective.own:
                _check_order_is_idle(problem, *ordered)
            yield self._attempt(shuffled, problem, seed, ordered, deadline, context)

    def counterexample(self, shown: Attempt, among: Iterable[Attempt]) -> Counterexample:
        """The record of an attempt that fell short, with how many others did."""
        better, gaps = Partition(shown.better), [attempt.gap for attempt in among]
        return Counterexample(
            graph6=to_graph6(shown.matrix),
            seed=shown.seed,
            value=shown.problem.value(shown.found),
            better_value=shown.problem.value(better),
            failed=sum(gap > 0 for gap in gaps),
            tries=len(gaps),
            partition=shown.found,
            better=better,
            objective=self.objective,
            limits=self.limits,
        )

    def _attempt(
        self,
        matrix: Floats,
        problem: Problem,
        seed: int,
        optimum: tuple[Ints, float] | None,
        deadline: Deadline,
        context: object,
    ) -> Attempt:
        """`optimum` has the labels and their merit, unless the rival is to give them."""
        if deadline.expired():
            raise OutOfTime
        given = seed if self._needs_seed else None
        found = self._run(self.method, problem, matrix, given, context)
        if optimum is None:
            assert self.rival is not None
            other = self._run(self.rival, problem, matrix, given, context)
            optimum = other.labels, problem.scorer.score(other)
        better, merit = optimum
        gap = 0.0 if found == Partition(better) else merit - problem.scorer.score(found)
        if gap and abs(gap) <= ROUNDING * problem.measure.near(merit).magnitude:
            gap = 0.0
        if gap < 0 and self.rival is None:
            raise RuntimeError(f"{self.method.label} beat the optimum of {to_graph6(matrix)}")
        return Attempt(matrix, problem, given, found, better, gap)

    @cached_property
    def _needs_seed(self) -> bool:
        """To our deterministic methods a seed means only another order, which they have had."""
        return any(not each.entry or each.entry.stochastic for each in self.methods)

    def _run(
        self, method: Method, problem: Problem, matrix: Floats, seed: int | None, context: object
    ) -> Partition:
        if method.code is None and not self.limits:
            found = _run_ours(method, problem, seed)
        else:
            found = self._run_checked(method, problem, to_graph6(matrix), seed, context).partition
        if interrupted():  # the method may have stopped half way
            raise OutOfTime
        return found

    def _run_checked(
        self, method: Method, problem: Problem, code: str, seed: int | None, context: object
    ) -> Result:
        for fault in self.fatal:
            if (fault.graph6, fault.seed) == (code, seed):
                raise NoAnswer(fault)
        note_progress(Underway(method.label, code, seed, context))
        try:
            return run_method(method, problem, seed=seed, time_limit=self.run_limit)
        except InputError as error:
            raise OutOfTime if interrupted() else NoAnswer(Fault(code, seed, str(error))) from error


def _check_order_is_idle(problem: Problem, optimum: Ints, merit: float) -> None:
    """One optimum serves for every order of the vertices."""
    measure = problem.measure.near(merit)
    if abs(measure.score(Partition(optimum)) - merit) > 1e-9 * measure.magnitude:
        raise InputError(f"{problem.objective.name} depends on how the vertices are numbered")


def _run_ours(method: Method, problem: Problem, seed: int | None) -> Partition:
    """What `run_method` answers. Its steps take as long as a run on a graph this small, so they are
    left out where it has nothing to prepare: no refinement, isolated vertex or new order."""
    entry = method.entry
    assert entry is not None
    reorders = seed is not None and not entry.stochastic
    if method.refinements or reorders or not problem.graph.rows.degree.all():
        return run_method(method, problem, seed=seed).partition
    rng = generator(seed) if entry.stochastic else UNUSED
    return entry.function()(problem.scorer, rng, Deadline(), **method.options).partition


def optimal_labels(problem: Problem, deadline: Deadline) -> Ints | None:
    """A partition that is proven optimal; None if the proof was not finished."""
    tiny = problem.graph.nodes <= DP_VERTICES and problem.objective.kind == "pairs"
    if tiny and not problem.constraints:
        return best_labels(problem.pairs.dense())
    best = solve_problem(problem, SolveOptions(time_limit=deadline.remaining()))
    if best.status == Status.INFEASIBLE:
        raise Infeasible
    return best.partition.labels if best.status.startswith("optimal") else None

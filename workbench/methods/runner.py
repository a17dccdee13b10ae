"""The one way to run a method: make a `Task` of it, and run that."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.execution.watch import is_worker, watched
from workbench.instances.errors import InputError
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline, check_time_limit
from workbench.instances.status import Status
from workbench.methods.catalog.entry import Entry
from workbench.methods.catalog.exact import OWN_MODEL
from workbench.methods.exact.solving import solve_problem
from workbench.methods.heuristic import heuristic_tasks, refinement_task
from workbench.methods.method import Method, resolve_method
from workbench.methods.restarts import restarted
from workbench.methods.result import Result
from workbench.methods.rivals.rival import Rival
from workbench.methods.user.functions import UserFunction
from workbench.methods.warm_up import warm_up
from workbench.models.prover.checkpoints.checkpoint import Checkpoint


def run_method(
    method: str | UserFunction | Method,
    problem: Problem,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    checkpoint: Checkpoint | None = None,
) -> Result:
    """Run any method, and its refinements. `watched` says how a user's is held to the limit.

    Args:
        checkpoint: For the prover, to go on from and to save to.
    """
    check_time_limit(time_limit)
    found = resolve_method(method, objective=problem.objective)
    if found.exact:
        with _backstop(time_limit, found):
            # A solver logs in a worker, whose output is kept with the run.
            log = is_worker() and "log" in (found.entry or OWN_MODEL).takes
            asked = found.solve_options(time_limit=time_limit, checkpoint=checkpoint, log=log)
            return solve_problem(found.note.narrowed(problem), asked)
    if reason := problem.impossible():
        raise InputError(f"{problem.graph.title}: no partition is allowed, since {reason}")
    _warm_up(found, problem)
    task_for = heuristic_tasks(found, problem)

    def once(seed: int | None, limit: float | None) -> Result:
        with _backstop(limit, found):
            result = task_for(seed, limit).run(limit)
        if not found.refinements:
            return result
        with _backstop(limit):
            return refined(result, found.refinements, seed=seed, time_limit=limit)

    if found.equal_time is None:
        return once(seed, time_limit)
    return restarted(once, seed, found.equal_time)


def refined(
    result: Result,
    steps: Sequence[Entry],
    *,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Result:
    """Improve a heuristic's result, in what that heuristic has left of the time limit.

    The new result has no dendrogram, since its partition need not be a level of the old one.
    """
    objective = result.problem.objective
    for step in steps:
        warm_up(step.address, result.problem, {}, partial(_try_refinement, step))
    left = None if time_limit is None else max(0.0, time_limit - result.seconds)
    after = refinement_task(steps, result, seed).run(left)
    # A step's gain can be below the rounding of the score.
    best = result if objective.merit(after.value) < objective.merit(result.value) else after
    return replace(
        best,
        method=after.method,
        status=result.status if after.status == Status.DONE else after.status,
        seconds=result.seconds + after.seconds,
        dendrogram=None,
        steps=result.trace,
        counters=result.counters,
        details={**result.details, f"unrefined_{'q' if objective.is_q else 'value'}": result.value},
    )


def _warm_up(method: Method, problem: Problem) -> None:
    """A built-in heuristic or a rival."""

    def trial(sample: Problem, options: Mapping[str, object], deadline: Deadline) -> None:
        heuristic_tasks(replace(method, options=options), sample)(None, None).work(deadline)

    if method.entry:
        warm_up(method.entry.address, problem, method.options, trial, sized=True)
    elif isinstance(method.code, Rival):
        warm_up(method.name, problem, method.options, trial)


def _try_refinement(step: Entry, sample: Problem, _: object, deadline: Deadline) -> None:
    halves = Partition(np.arange(sample.graph.nodes) % 2)
    refinement_task([step], Result.of("", sample, halves), None).work(deadline)


def _backstop(limit: float | None, method: Method | None = None) -> AbstractContextManager[None]:
    """A worker kills our own code late: it heeds the limit, but may have to compile."""
    if method and method.code:  # which sets its own watch
        return nullcontext()
    return watched(None if limit is None else 2 * limit + 600)

"""The workers of a census or a hunt, and what it means when one of them dies."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from workbench.execution.environment import usable_cores
from workbench.execution.pools import open_pool
from workbench.instances.errors import InputError, check_whole
from workbench.instances.objectives.objective import Objective
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call, Reply, WorkerPool
from workbench.instances.runtime.clock import Deadline, check_time_limit
from workbench.instances.status import Status
from workbench.methods.method import Method
from workbench.methods.user.calling import check_options
from workbench.methods.user.programs import Program
from workbench.options.counterexamples import CensusOptions, HuntOptions
from workbench.validation.counterexamples.findings import Fault
from workbench.validation.counterexamples.referee import (
    OutOfTime,
    Referee,
    Underway,
    optimal_labels,
)
from workbench.validation.counterexamples.small_graphs import as_graph

log = logging.getLogger("workbench")


@contextmanager
def ready_pool(referee: Referee, asked: CensusOptions | HuntOptions) -> Iterator[WorkerPool]:
    """Workers that have loaded the methods, so that a fault from now on is a finding."""
    jobs = usable_cores() if asked.jobs is None else asked.jobs
    check_whole("jobs", jobs, 0)
    check_whole("tries", asked.tries, 1)
    check_time_limit(asked.time_limit)
    check_time_limit(asked.run_limit)
    sent: list[Method | Objective] = [*referee.methods, referee.objective]
    for each in sent:
        if jobs and not each.portable:
            log.warning(
                f"{each.name} cannot be pickled, so it runs in this process, where the time "
                "limit cannot stop a call into compiled code"
            )
            jobs = 0
    with open_pool(jobs, threads=1) as pool:
        for _, reply in pool.replies([Call(_warm_up, referee)] * max(jobs, 1)):
            if reply.fault not in (None, Status.INTERRUPTED):
                raise _refusal(reply)
        yield pool


def fatal_run(reply: Reply) -> tuple[Fault, Any] | None:
    """The run that took its worker with it, and that run's context. None if there was none."""
    if reply.fault in (None, Status.INTERRUPTED):
        return None
    if not isinstance(reply.doing, Underway):
        raise _refusal(reply)
    label, code, seed, context = reply.doing
    return Fault(code, seed, f"{label}: {reply.reason}"), context


def _refusal(reply: Reply) -> InputError:
    return InputError(
        reply.reason.partition("InputError: ")[2] or f"a worker failed: {reply.reason}"
    )


def _warm_up(referee: Referee) -> None:
    """Import the user's code, and compile ours."""
    for method in referee.methods:
        if method.code is not None and not isinstance(method.code, Program):
            check_options(method.code.load(), method.own_options)
    if referee.method.exact:  # a formulation's solve finds the optimum for itself
        return
    path = np.eye(6, k=1) + np.eye(6, k=-1)
    optimal_labels(Problem(as_graph(path), referee.objective), Deadline())
    for method in referee.methods:
        if method.code is None:
            alone = Referee(method, None, referee.objective, None)
            with suppress(OutOfTime):
                next(alone.attempts(path, Deadline()))

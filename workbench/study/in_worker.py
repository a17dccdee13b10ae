"""One run outside a study, in a worker."""

import sys

from workbench.execution.pools import open_pool
from workbench.instances.errors import InputError
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call
from workbench.instances.runtime.clock import interrupted
from workbench.methods.method import Method
from workbench.methods.result import Result
from workbench.study.tasks import make_run, row_of


def run_in_worker(
    method: Method,
    problem: Problem,
    seed: int | None,
    time_limit: float,
    threads: int | None,
) -> Result:
    """Only killing its process can hold a user's method to a time limit."""
    call = Call(make_run, problem, (method, seed, time_limit, threads))
    with open_pool(threads=threads) as pool:
        replies = [reply for _, reply in pool.replies([call])]
    if interrupted():
        raise KeyboardInterrupt
    (reply,) = replies
    print(reply.output, end="", file=sys.stderr)
    row = row_of(reply, problem)
    if (result := row.as_result(problem, method.label)) is None:
        raise InputError(row.reason if reply.fault is None else f"{method.label}: {row.reason}")
    return result

"""`solve` with a user's model and a time limit, which only killing its process can enforce."""

import sys
from dataclasses import replace

from workbench.execution.pools import open_pool
from workbench.instances.errors import InputError
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call
from workbench.instances.runtime.clock import interrupted
from workbench.methods.exact.solving import solve_problem
from workbench.methods.method import model_named
from workbench.methods.result import Result
from workbench.options.solving import SolveOptions


def solve_in_worker(problem: Problem, options: SolveOptions) -> Result:
    """The end of what the worker printed, a solver's log included, is shown once it is done."""
    with open_pool(threads=options.threads) as pool:
        replies = [reply for _, reply in pool.replies([Call(_solve, problem, (options,))])]
    if interrupted() and (not replies or replies[0].fault):
        raise KeyboardInterrupt
    (reply,) = replies
    print(reply.output, end="", file=sys.stderr)
    if reply.fault is not None:
        raise InputError(f"{options.model}: {reply.reason}")
    if isinstance(reply.value, str):
        raise InputError(reply.value)
    return reply.value


def _solve(problem: Problem, options: SolveOptions) -> Result | str:
    try:
        return solve_problem(problem, replace(options, model=model_named(options.model)))
    except InputError as error:
        return str(error)

"""One run outside a study, in a worker. Only killing its process surely stops a user's code."""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from workbench.execution.pools import open_pool
from workbench.execution.watch import TimeLimitError, note_progress
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Call, Reply
from workbench.instances.runtime.clock import check_time_limit, interrupted
from workbench.instances.runtime.threads import thread_limit
from workbench.instances.runtime.trace import Progress, listening
from workbench.instances.status import Status
from workbench.methods.exact.solving import solve_problem
from workbench.methods.method import Method, model_named
from workbench.methods.result import Result
from workbench.methods.runner import run_method
from workbench.methods.task import in_values
from workbench.methods.user.calling import is_plain, without_answer
from workbench.options.solving import SolveOptions

Work = Callable[[Problem], Result]
STACKS = re.compile(r"(Current t|T)hread 0x.*most recent call first.*", re.DOTALL)


def run_within_limit(
    method: Method, problem: Problem, seed: int | None, time_limit: float | None
) -> Result:
    """As `run_method`, but code that is not ours runs in a worker if it has a time limit.

    What cannot be sent to one stays here, where an alarm stops all but a call into compiled code.
    """
    check_time_limit(time_limit)
    run = partial(run_method, method, seed=seed, time_limit=time_limit)
    portable = method.portable and time_limit is not None and has_plain_names(problem.graph)
    if method.code is None or not (portable and problem.objective.portable):
        return run(problem)
    return _in_worker(method.label, thread_limit(), problem, run)


def solve_in_worker(problem: Problem, options: SolveOptions) -> Result:
    """`solve_problem`, for a user's model that is given by its address."""
    return _in_worker(str(options.model), options.threads, problem, partial(_solve, options))


def last_recorded(label: str, problem: Problem, reply: Reply, last: object) -> Result | None:
    """The result of a run that was killed, from its `last` progress. A crash has none."""
    killed = reply.fault != Status.FAILED or reply.reason.startswith("killed")
    if not (killed and isinstance(last, Progress) and last.partition is not None):
        return None
    return Result.of(
        label,
        problem,
        last.partition,
        status=reply.fault,
        seconds=last.steps[-1].seconds,
        steps=in_values(last.steps, problem.objective),
        counters=last.counters,
    )


def has_plain_names(graph: Graph) -> bool:
    """Whether its vertex names need no class of the user's, so that a worker can be given them."""
    return all(map(is_plain, graph.names))


def _in_worker(label: str, threads: int | None, problem: Problem, work: Work) -> Result:
    """The end of what the worker printed, a solver's log included, is shown once it is done."""
    posed = replace(problem, graph=without_answer(problem.graph))
    with open_pool(threads=threads) as pool:
        replies = [reply for _, reply in pool.replies([Call(_answer, posed, (work,))])]
    reply = replies[0] if replies else Reply(fault=Status.INTERRUPTED)
    stopped = reply.fault == Status.TIME_LIMIT  # as was asked, so its stack would only alarm
    print(STACKS.sub("", reply.output) if stopped else reply.output, end="", file=sys.stderr)
    if isinstance(reply.value, InputError):
        raise reply.value
    if reply.fault is None:
        return replace(reply.value, problem=problem)
    if result := last_recorded(label, problem, reply, reply.doing):
        return result
    if interrupted():
        raise KeyboardInterrupt
    if not stopped:
        raise InputError(f"{label}: {reply.reason}")
    raise TimeLimitError(f"{label}: {reply.reason}", getattr(reply.doing, "counters", None))


def _answer(problem: Problem, work: Work) -> Result | InputError:
    try:
        with listening(note_progress):
            return work(problem)
    except InputError as error:
        return error


def _solve(options: SolveOptions, problem: Problem) -> Result:
    return solve_problem(problem, replace(options, model=model_named(options.model)))

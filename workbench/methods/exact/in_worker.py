"""`solve` with a user's model and a time limit, which only killing its process can enforce."""

import sys

from workbench.execution.pools import open_pool
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.result import Result
from workbench.instances.runtime.calls import Call
from workbench.instances.runtime.clock import interrupted
from workbench.methods.exact.resolving import solve_graph
from workbench.options.solving import SolveOptions


def solve_in_worker(graph: Graph, options: SolveOptions) -> Result:
    """The end of what the worker printed, a solver's log included, is shown once it is done."""
    with open_pool(threads=options.threads) as pool:
        replies = [reply for _, reply in pool.replies([Call(_solve, graph, (options,))])]
    if interrupted() and (not replies or replies[0].fault):
        raise KeyboardInterrupt
    (reply,) = replies
    print(reply.output, end="", file=sys.stderr)
    if reply.fault is not None:
        raise InputError(f"{options.model}: {reply.reason}")
    if isinstance(reply.value, str):
        raise InputError(reply.value)
    return reply.value


def _solve(graph: Graph, options: SolveOptions) -> Result | str:
    try:
        return solve_graph(graph, **vars(options))
    except InputError as error:
        return str(error)

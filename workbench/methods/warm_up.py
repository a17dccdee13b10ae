"""Keeping one-time set-up out of every reported time.

The first run of a method in a process imports modules, loads kernels, finds the BLAS, starts a
solver and fills the caches of libraries. No list of these would stay complete, so the method first
runs on a random graph, off the clock. A user's own code is never run unasked.
"""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from contextvars import Context
from dataclasses import replace
from functools import cache

import numpy as np

from workbench.instances.constraints import Constraints
from workbench.instances.load import load
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline, off_the_clock
from workbench.instances.runtime.threads import limit_threads, thread_limit

TINY, TINY_SECONDS = 8, 2.0
LARGE, LARGE_SECONDS = 512, 0.1
"""Some heuristics take other kernels from 40 to 400 vertices on. One that needs longer than this
hardly notices the millisecond that the first call of a kernel costs."""

WarmUpRun = Callable[[Problem, Mapping[str, object], Deadline], object]
"""Does a method's work on a problem, with some of its options."""

_warm: set[Hashable] = set()


def warm_up(
    name: str, problem: Problem, options: Mapping[str, object], run: WarmUpRun, sized: bool = False
) -> None:
    """Make the run on a tiny graph, unless this process has, for such a problem and such options.

    Args:
        options: The run gets those that choose between code paths. Numbers may not suit its graph.
        sized: Whether to make it on a graph of about the problem's size as well.
    """
    choices = {key: value for key, value in options.items() if isinstance(value, str | bool)}
    objective, arcs, threads = problem.objective, problem.graph.directed, thread_limit()
    if objective.own:  # a built-in one takes the same code, and is not the user's
        objective, arcs = OBJECTIVES["potts" if objective.kind == "pairs" else "density"], False

    def run_on(nodes: int) -> None:
        sample = random_problem(objective.name, arcs, nodes)
        if problem.constraints:  # they take other code, and these suit any graph
            sample = replace(sample, constraints=Constraints(max_size=nodes // 2))
        with limit_threads(threads):
            if nodes == TINY:
                run(sample, choices, Deadline(TINY_SECONDS))
            else:  # this one has room for the objective's parameters, such as many parts
                run(replace(sample, objective=objective), choices, Deadline(LARGE_SECONDS))

    largest = max(TINY, min(problem.graph.nodes, LARGE)) if sized else TINY
    kind = objective.name, arcs, bool(problem.constraints), *choices.items()
    for nodes in TINY, largest:
        if (key := (name, *kind, nodes.bit_length())) not in _warm:
            _warm.add(key)
            with off_the_clock(), suppress(Exception):  # what fails is left to the real run
                Context().run(run_on, nodes)  # where no enclosing run records its partitions


@cache
def random_problem(objective: str = "modularity", arcs: bool = False, nodes: int = TINY) -> Problem:
    """On a sparse graph with the signs or the sides that the objective takes, and perhaps arcs."""
    takes, rng = OBJECTIVES[objective], np.random.default_rng(0)
    path = np.eye(nodes, k=1, dtype=bool)  # keeps it connected
    weights = ((rng.random(path.shape) < min(0.3, 5 / nodes)) | path) * (1.0 - np.eye(nodes))
    if takes.negative:
        weights *= rng.choice([1, 1, -1], weights.shape)
    if takes.sides:
        weights = weights[: nodes // 2]
    elif not arcs:
        weights = np.triu(weights) + np.triu(weights).T
    size = nodes // 2
    source = [weights[:size, :size], weights[-size:, -size:]] if takes.layered else weights
    return Problem(load(source, objective=takes), takes)

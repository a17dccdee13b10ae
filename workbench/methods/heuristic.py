"""Making a heuristic ready to run: one of ours, a refinement, or a function or program."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.instances.errors import check_whole
from workbench.instances.graph import Graph
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.methods.catalog.entry import Entry
from workbench.methods.method import Method
from workbench.methods.result import Result
from workbench.methods.rivals.rival import Rival
from workbench.methods.task import Task
from workbench.methods.user.calling import (
    accepted_keywords,
    called,
    offered_by,
    takes_any,
    valid_partition,
    without_answer,
)
from workbench.methods.user.functions import function_name
from workbench.methods.user.programs import Program


def heuristic_tasks(method: Method, problem: Problem) -> Callable[[int | None, float | None], Task]:
    """From a seed and a time limit to the task. What all restarts share is done here, once."""
    if entry := method.entry:
        entry.check_suits(problem.objective)
        return lambda seed, _: _our_task(entry, problem, seed, method.options)
    graph = problem.graph
    if graph.attributes and isinstance(method.code, Rival | Program):  # these use none
        graph = replace(graph, attributes={})
    return partial(_users_task, method, problem, without_answer(graph))


def _our_task(
    entry: Entry, problem: Problem, seed: int | None, options: Mapping[str, object]
) -> Task:
    """Vertices that the objective sets aside come back as communities of their own."""
    rng = generator(seed)
    if problem.constraints and entry.constrained:
        return Task(entry.name, problem, partial(entry.function(True), problem, rng, **options))
    vertices = _in_order(problem, None if entry.stochastic else seed, rng)
    work = partial(entry.function(), problem.scorer_among(vertices), rng, **options)
    return Task(entry.name, problem, work, vertices)


def _users_task(
    method: Method, problem: Problem, shown: Graph, seed: int | None, limit: float | None
) -> Task:
    """A method that asks for the time limit has it in its details: its answer may depend on it."""
    code, offered = method.code, offered_by(problem, seed, limit)
    assert code is not None
    name = method.label if isinstance(code, Program) else code.name
    if not isinstance(code, Program):
        del offered["objective"]  # many a library's function has a parameter of its own so named

    def work(deadline: Deadline) -> Outcome:
        if isinstance(code, Program):
            asked = set(code.placeholders)
            partition, seconds = code.run(shown, offered, method.options, deadline)
        else:
            function = code.load()
            asked = set(accepted_keywords(function, offered))
            # The constraints also reach a function that takes any keyword.
            limits = problem.constraints.keywords(shown) if takes_any(function) else {}
            answer, read, seconds = called(function, shown, offered, {**limits, **method.options})
            partition = valid_partition(read, answer, f"{function_name(function)} returned")
        details = {"time_limit": limit} if "time_limit" in asked else {}
        return Outcome(partition, details=details, seconds=seconds)

    return Task(name, problem, work)


def refinement_task(steps: Sequence[Entry], start: Result, seed: int | None) -> Task:
    """The steps in turn, from another method's result."""
    problem, functions = start.problem, [step.function() for step in steps]
    vertices = _in_order(problem, seed, generator(seed))
    pairs, first = problem.scorer_among(vertices), start.partition.labels[vertices]

    def work(deadline: Deadline) -> Outcome:
        partition = Partition(first)
        for function in functions:
            partition = function(pairs, partition, deadline)
        return Outcome(partition)

    name = "+".join([start.method, *(step.name for step in steps)])
    return Task(name, problem, work, vertices)


def generator(seed: int | None) -> np.random.Generator:
    """A stochastic method draws from `seed`, or from 0 without one."""
    if seed is not None:
        check_whole("the seed", seed, 0)
    return np.random.default_rng(seed or 0)


def _in_order(problem: Problem, seed: int | None, rng: np.random.Generator) -> Ints:
    """A deterministic method breaks ties by the order of the vertices, which a seed permutes."""
    vertices = problem.objective.vertices_to_place(problem.graph)
    return vertices if seed is None else rng.permutation(vertices)

"""Making a built-in heuristic, or a refinement, ready to run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.instances.errors import check_whole
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.methods.catalog.entry import Entry
from workbench.methods.result import Result
from workbench.methods.task import Task


def heuristic_task(
    entry: Entry, problem: Problem, seed: int | None, options: Mapping[str, object]
) -> Task:
    """Vertices that the objective sets aside come back as communities of their own."""
    entry.check_suits(problem.objective)
    graph, rng = problem.graph, generator(seed)
    if problem.constraints and entry.constrained:
        return Task(entry.name, problem, partial(entry.function(True), problem, rng, **options))
    vertices = in_order(problem.objective.vertices_to_place(graph), seed, rng, entry.stochastic)
    work = partial(entry.function(), problem.scorer_among(vertices), rng, **options)
    return Task(entry.name, problem, work, lifter(vertices, graph.nodes))


def refinement_task(steps: Sequence[Entry], start: Result, seed: int | None) -> Task:
    """The steps in turn, from another method's result."""
    problem, graph, functions = start.problem, start.graph, [step.function() for step in steps]
    vertices = in_order(
        problem.objective.vertices_to_place(graph), seed, generator(seed), stochastic=False
    )
    pairs, first = problem.scorer_among(vertices), start.partition.labels[vertices]

    def work(deadline: Deadline) -> Outcome:
        partition = Partition(first)
        for function in functions:
            partition = function(pairs, partition, deadline)
        return Outcome(partition)

    name = "+".join([start.method, *(step.name for step in steps)])
    return Task(name, problem, work, lifter(vertices, graph.nodes))


def generator(seed: int | None) -> np.random.Generator:
    """A stochastic method draws from `seed`, or from 0 without one."""
    if seed is not None:
        check_whole("the seed", seed, 0)
    return np.random.default_rng(seed or 0)


def in_order(vertices: Ints, seed: int | None, rng: np.random.Generator, stochastic: bool) -> Ints:
    """A deterministic method breaks ties by the order of the vertices, which a seed permutes."""
    return vertices if seed is None or stochastic else rng.permutation(vertices)


def lifter(vertices: Ints, nodes: int) -> Callable[[Outcome], Outcome]:
    """From an outcome on `graph.subgraph(vertices)` to one on the graph."""

    def lifted(outcome: Outcome) -> Outcome:
        if np.array_equal(vertices, np.arange(nodes)):
            return outcome
        return replace(
            outcome,
            partition=outcome.partition.lifted(vertices, nodes),
            dendrogram=outcome.dendrogram and outcome.dendrogram.lifted(vertices, nodes),
        )

    return lifted

"""Making a built-in heuristic, or a refinement, ready to run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.instances.errors import InputError, check_whole
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.result import Result
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.methods.catalog.entry import Entry, Serves
from workbench.methods.task import Task


def heuristic_task(
    entry: Entry,
    graph: Graph,
    objective: Objective,
    seed: int | None,
    options: Mapping[str, object],
) -> Task:
    """Isolated vertices are set aside, and come back as communities of their own."""
    rng = generator(seed)
    vertices = in_order(graph.linked_vertices(), seed, rng, entry.stochastic)
    work = partial(entry.function(), objective.on(graph.subgraph(vertices)), rng, **options)
    return Task(entry.name, graph, objective, work, lifter(vertices, graph.nodes))


def refinement_task(
    steps: Sequence[Entry], start: Result, objective: Objective, seed: int | None
) -> Task:
    """The steps in turn, from another method's result."""
    graph, functions = start.graph, [step.function() for step in steps]
    vertices = in_order(graph.linked_vertices(), seed, generator(seed), stochastic=False)
    pairs, first = objective.on(graph.subgraph(vertices)), start.partition.labels[vertices]

    def work(deadline: Deadline) -> Outcome:
        partition = Partition(first)
        for function in functions:
            partition = function(pairs, partition, deadline)
        return Outcome(partition)

    name = "+".join([start.method, *(step.name for step in steps)])
    return Task(name, graph, objective, work, lifter(vertices, graph.nodes))


def unsuitable(entry: Entry, objective: Objective) -> str | None:
    """Why a method cannot serve this pair objective, if it cannot."""
    if entry.serves is Serves.MODULARITY and not objective.is_modularity:
        return f"is defined only for modularity, not for {objective.name}"
    return None


def check_suits(entry: Entry, objective: Objective) -> None:
    """Refuse a method that is `unsuitable`."""
    if reason := unsuitable(entry, objective):
        raise InputError(f"{entry.name} {reason}")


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

"""Running methods on tiny graphs, so that their kernels are compiled before they are needed.

Numba compiles a kernel for the types that it is called with. Calling it as real work does keeps
no second list of those types.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import OBJECTIVES, find_objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.runner import run_method
from workbench.models.certificates.packings import packing_records
from workbench.models.certificates.writing import prove_with_certificate
from workbench.models.prover.large.low_rank.elimination import eliminate
from workbench.models.prover.large.low_rank.factoring import factorise
from workbench.models.prover.large.low_rank.relaxation import Relaxation, first_embedding
from workbench.models.prover.large.low_rank.squares import evaluate
from workbench.models.prover.large.network import network_of
from workbench.models.prover.large.refinement import Refinement
from workbench.models.prover.large.witness import Trees, Witness
from workbench.models.prover.prove import prove
from workbench.models.prover.search.settings import Settings

VERTICES = 16


def tiny_graph(objective: str = "modularity", arcs: bool = False) -> Graph:
    """A random graph with the signs or the sides that the objective takes, and perhaps arcs."""
    takes, rng = OBJECTIVES[objective], np.random.default_rng(0)
    weights = (rng.random((VERTICES, VERTICES)) < 0.3) * (1.0 - np.eye(VERTICES))
    if takes.negative:
        weights *= rng.choice([1, 1, -1], weights.shape)
    if takes.sides:
        weights = weights[: VERTICES // 2]
    elif not arcs:
        weights = np.triu(weights) + np.triu(weights).T
    return load(weights, objective=objective)


def rehearse_method(name: str, objective: str = "modularity", arcs: bool = False) -> None:
    """A built-in method, with its default options."""
    run_method(name, Problem(tiny_graph(objective, arcs), find_objective(objective)))


def rehearse_search(settings: Settings | None = None, certified: bool = False) -> None:
    """The prover, without the heuristic that starts it and improves its partitions."""
    problem, alone = Problem(tiny_graph()), Partition(np.arange(VERTICES))
    solve: Any = (
        partial(prove_with_certificate, problem) if certified else partial(prove, problem.core)
    )
    solve(Deadline(), alone, improve=lambda _, same, *__: same, settings=settings)


def rehearse_large_bounds() -> None:
    """The two bounds that the prover keeps for graphs of hundreds of vertices and more."""
    graph = load("grid:rows=24,columns=24")
    network, labels = (
        network_of(graph),
        run_method("leiden", Problem(graph)).partition.labels.copy(),
    )
    events = Refinement(network, 1.0, labels, None).run()
    for witness in islice((each for each in events if isinstance(each, Witness)), 2):
        assert isinstance(witness.proof, Trees)
        _finished(packing_records(graph, witness.proof, 1.0, 1e-6))

    rng, elimination = np.random.default_rng(0), _finished(eliminate(network))
    relaxation = Relaxation(network, 1.0, first_embedding(labels))
    for steps in (
        relaxation.step(),
        relaxation.separate(elimination, rng),
        relaxation.leap(0.1, rng),
    ):
        _finished(steps)
    _finished(evaluate(network, 1.0, _finished(factorise(network, relaxation, elimination.level))))


def _finished(steps: Iterator[Any]) -> Any:
    """What a generator returns."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value

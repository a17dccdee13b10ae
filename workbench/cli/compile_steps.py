"""What `compile` runs: between them, these calls reach every kernel."""

import gc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

import workbench
from workbench import analysis
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.catalog import CUT_HEURISTICS, HEURISTICS
from workbench.methods.compiling_ahead import VERTICES, compile_heuristic, compile_search
from workbench.methods.warm_up import random_problem
from workbench.models.certificates.large import packing_records
from workbench.models.prover.contraction import sparse_merges
from workbench.models.prover.large.low_rank.elimination import eliminate
from workbench.models.prover.large.low_rank.factoring import factorise
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.relaxation import Relaxation, first_embedding
from workbench.models.prover.large.low_rank.squares import evaluate
from workbench.models.prover.large.refinement import Refinement
from workbench.models.prover.large.witness import Trees, Witness
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.relaxations.semidefinite import DRIFTS_FROM, Iterate, Semidefinite
from workbench.models.prover.search.settings import Settings
from workbench.validation.counterexamples.referee import optimal_labels

GRID = "grid:rows=16,columns=16"
"""Large enough to be coarsened, and for Lanczos' method."""


def compile_step(name: str) -> None:
    """One of `STEPS`."""
    STEPS[name]()
    gc.collect()  # compiling leaves hundreds of megabytes of cycles


def _heuristics() -> None:
    for name in HEURISTICS:
        compile_heuristic(name)
    compile_heuristic("cnm+moves+kl")
    graph = random_problem(nodes=VERTICES).graph
    workbench.run("spectral", graph, eigensolver="power")
    workbench.run("spectral", GRID)
    workbench.run("leiden", graph, max_size=VERTICES // 2, connected=True)
    workbench.run("msg", graph, mover=True)
    workbench.run("donetti-munoz", graph, linkage="single", distance="euclidean")


def _exact_methods() -> None:
    for relaxation in ("semidefinite", "lp", "set-partitioning"):
        compile_search(Settings(rules=(), most_rounds=2, relaxation=relaxation), certified=True)
    graph = random_problem(nodes=VERTICES).graph
    _long_relaxation()
    workbench.solve(graph)
    workbench.solve(graph, all_optima=True)
    workbench.solve("cycle:nodes=100", certificate=True)
    workbench.solve(graph, max_communities=2, apart=[[0, 1]], certificate=True)
    workbench.solve(random_problem("frustration", nodes=80).graph, objective="frustration")
    workbench.solve("petersen", max_size=3, min_communities=5, connected=True, together=[[0, 2]])
    workbench.solve("petersen", "dp", connected=True)
    for model in ("enumerate", "dp", "pairs"):
        workbench.solve("petersen", model)


def _long_relaxation() -> None:
    """Rounds of the semidefinite relaxation on a large graph, also as when its gap is small."""
    objective = Modularity.of(workbench.load(f"cycle:nodes={DRIFTS_FROM}"))
    problem = DenseProblem.of(objective, np.arange(objective.nodes))
    relaxation = Semidefinite.of(problem, Iterate.cold(problem.size))
    for precise in (False, True):
        while not relaxation.step(precise):
            pass
        relaxation.separate(np.random.default_rng(0))


def _large_bounds() -> None:
    """The two bounds that the prover keeps for graphs of hundreds of vertices and more."""
    graph = workbench.load("grid:rows=24,columns=24")
    sparse_merges(Modularity.of(graph), Deadline())
    problem = SparseProblem.of(Modularity.of(graph))
    network, labels = problem.network, workbench.run("leiden", graph).partition.labels.copy()
    events = Refinement(network, 1.0, labels, None).run()
    for witness in islice((each for each in events if isinstance(each, Witness)), 2):
        assert isinstance(witness.proof, Trees)
        _finished(packing_records(network, witness.proof, 1.0, 1e-6))

    rng, elimination = np.random.default_rng(0), _finished(eliminate(network, core=graph.nodes))
    relaxation = Relaxation(problem, first_embedding(labels))
    for steps in (
        relaxation.step(),
        relaxation.separate(elimination, rng),
        relaxation.leap(0.1, rng),
    ):
        _finished(steps)
    squares = _finished(factorise(problem, relaxation.multipliers(), elimination.level))
    _finished(evaluate(problem, squares))


def _finished(steps: Iterator[Any]) -> Any:
    """What a generator returns."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def _objective(name: str) -> None:
    """The local searches have kernels for each rank of the null model, which arcs double."""
    for arcs in {False, OBJECTIVES[name].arcs}:
        for method in HEURISTICS.values():
            if not method.objectives:
                compile_heuristic(f"{method.name}+moves+kl", name, arcs)
        compile_heuristic("cnm+exact", name, arcs)
        graph = random_problem(name, arcs, VERTICES).graph
        workbench.run("leiden", graph, objective=name, max_size=VERTICES // 2, connected=True)


def _sums_over_communities() -> None:
    for model in ("dp", "branch-and-price"):
        workbench.solve("petersen", model, objective="density")
    workbench.run("tabu", "petersen", objective="density")


def _cuts() -> None:
    for name, method in CUT_HEURISTICS.items():
        workbench.cut(GRID, name, parts=2 if method.bisects else 3)
    workbench.cut("petersen", "enumerate")


def _analyses() -> None:
    graph = workbench.load("lfr")
    analysis.significance(graph, samples=2)
    analysis.betweenness(graph)
    list(analysis.trawl(graph, 2, 2))
    workbench.align(graph, graph, {graph.names[0]: graph.names[0]})
    for kind in ("subgraphs", "paths"):
        workbench.cluster_graphs(["cycle", "wheel", "path"], 2, substructures=kind)
    optimal_labels(Problem(workbench.load("petersen")), Deadline())  # for a census
    workbench.landscape("cycle:nodes=6", ["cnm"])


STEPS: dict[str, Callable[[], None]] = {
    "the heuristics": _heuristics,
    "the cuts": _cuts,
    "the sums over communities": _sums_over_communities,
    "the exact methods": _exact_methods,
    "the bounds for large graphs": _large_bounds,
    "the analyses": _analyses,
    **{
        f"the objective {name}": partial(_objective, name)
        for name, takes in OBJECTIVES.items()
        if takes.kind == "pairs" and name != "modularity"
    },
}
"""In this order, two workers seldom compile the same kernel."""

"""What `compile` runs: between them, these calls reach every kernel."""

import gc
from collections.abc import Callable
from functools import partial

import workbench
from workbench import analysis
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.catalog import CUT_HEURISTICS, HEURISTICS
from workbench.methods.rehearsals import (
    rehearse_large_bounds,
    rehearse_method,
    rehearse_search,
    tiny_graph,
)
from workbench.models.prover.search.settings import Settings
from workbench.validation.counterexamples.referee import optimal_labels

GRID = "grid:rows=16,columns=16"
"""Large enough to be coarsened, and for Lanczos' method."""


def rehearse(name: str) -> None:
    """One of `REHEARSALS`."""
    REHEARSALS[name]()
    gc.collect()  # compiling leaves hundreds of megabytes of cycles


def _heuristics() -> None:
    for name in HEURISTICS:
        rehearse_method(name)
    rehearse_method("cnm+moves+kl")
    graph = tiny_graph()
    workbench.run("spectral", graph, eigensolver="power")
    workbench.run("spectral", GRID)
    workbench.run("msg", graph, mover=True)
    workbench.run("donetti-munoz", graph, linkage="single", distance="euclidean")


def _exact_methods() -> None:
    for relaxation in ("semidefinite", "lp", "set-partitioning"):
        rehearse_search(Settings(rules=(), most_rounds=2, relaxation=relaxation), certified=True)
    graph = tiny_graph()
    workbench.solve(graph)
    workbench.solve(graph, all_optima=True)
    workbench.solve(graph, max_communities=2, apart=[[0, 1]])
    for model in ("enumerate", "dp", "pairs"):
        workbench.solve("petersen", model)


def _objective(name: str) -> None:
    """The local searches have kernels for each rank of the null model, which arcs double."""
    for arcs in {False, OBJECTIVES[name].arcs}:
        for method in HEURISTICS.values():
            if not method.objectives:
                rehearse_method(f"{method.name}+moves+kl", name, arcs)
        rehearse_method("cnm+exact", name, arcs)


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


REHEARSALS: dict[str, Callable[[], None]] = {
    "the heuristics": _heuristics,
    "the cuts": _cuts,
    "the exact methods": _exact_methods,
    "the bounds for large graphs": rehearse_large_bounds,
    "the analyses": _analyses,
    **{
        f"the objective {name}": partial(_objective, name)
        for name, takes in OBJECTIVES.items()
        if takes.kind == "pairs" and name != "modularity"
    },
}
"""In this order, two workers seldom compile the same kernel."""

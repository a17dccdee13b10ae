"""Running a method on a graph, without building the problem in each test."""

from dataclasses import replace

from workbench.instances.objectives.catalog import find_objective
from workbench.instances.problem import Problem
from workbench.methods.catalog import CUT_EXACT
from workbench.methods.method import resolve_exact, resolve_method
from workbench.methods.runner import run_method


def run_on(method, graph, *, resolution=1.0, objective="modularity", options=None, **keywords):
    if isinstance(objective, str):
        objective = find_objective(objective, resolution)
    method = resolve_method(method, options, objective=objective)
    return run_method(method, Problem(graph, objective), **keywords)


def cut_graph(graph, method, objective, *, sizes=None, **keywords):
    objective = replace(objective, sizes=sizes and tuple(sizes))
    if method in CUT_EXACT:
        method = resolve_exact(method, objective=objective)
    return run_on(method, graph, objective=objective, **keywords)


def keeps_to(constraints, labels):
    """Whether a labeling keeps to the cap and the pairs, written out plainly."""
    return (
        all(labels[u] == labels[v] for u, v in constraints.together)
        and all(labels[u] != labels[v] for u, v in constraints.apart)
        and len(set(labels)) <= (constraints.max_communities or len(labels))
    )

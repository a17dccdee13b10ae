"""Asking a run for its hierarchy, or for one level of it in place of the method's own answer."""

from dataclasses import replace

from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.problem import Problem
from workbench.methods.method import names_users_method
from workbench.methods.result import Result, hierarchy_of, no_hierarchy
from workbench.methods.runner import run_method


def check_makes_hierarchy(method: str) -> None:
    """Refuse a method without one before it spends its time: a run on a single edge tells."""
    if names_users_method(method):
        raise no_hierarchy(method)
    hierarchy_of(run_method(method, Problem(Graph.from_edges(2, [0], [1]))))


def check_level(graph: Graph, communities: int) -> None:
    """Refuse a level that no hierarchy of this graph has."""
    fewest = int(graph.components().max()) + 1
    if not fewest <= communities <= graph.nodes:
        raise InputError(
            f"{graph.title}: a level of the hierarchy has from {fewest} communities (one for each "
            f"component) to {graph.nodes} (one for each vertex), not {communities}"
        )


def at_level(result: Result, communities: int) -> Result:
    """The same run, with the level of this many communities as its answer."""
    partition = hierarchy_of(result).cut(communities)
    return replace(
        result, partition=result.problem.checked(partition), value=result.problem.value(partition)
    )

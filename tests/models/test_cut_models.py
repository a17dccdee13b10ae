from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.instances.errors import TooLargeError
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline
from workbench.methods.exact.cuts import too_many_partitions
from workbench.models.exhaustive import cut_enumeration as enumeration
from workbench.models.exhaustive.cut_enumeration import spectral_bound
from workbench.models.mip.drivers import cuts as mip

from cut_oracle import OBJECTIVES, allowed, optimum, random_sizes, values
from oracles import graphs
from running import cut_graph

requests = {
    "graph": graphs(8, 4),
    "parts": st.integers(2, 4),
    "balance": st.sampled_from([0.0, 0.3, 5.0, "sizes"]),
}


def posed(graph, name, parts, balance):
    """The problem, its worst partition as a start, and its optimum."""
    prescribed = balance == "sizes" and name == "edge-cut"
    sizes = random_sizes(graph.nodes, parts, graph.edges) if prescribed else None
    objective = find_objective(name, parts=parts, imbalance=0 if balance == "sizes" else balance)
    labelings = allowed(graph.nodes, objective, sizes)
    worst = labelings[objective.merit(values(graph, labelings, name)).argmin()]
    problem = replace(objective, sizes=sizes and tuple(sizes)).on(graph)
    assert enumeration.count_partitions(problem) == len(labelings)
    return problem, Partition(worst), optimum(graph, objective, sizes)


@pytest.mark.parametrize("name", OBJECTIVES)
@settings(max_examples=30)
@given(**requests)
def test_enumeration_agrees_with_brute_force(name, graph, parts, balance):
    problem, start, best = posed(graph, name, parts, balance)
    found = enumeration.solve(problem, Deadline(), start)
    partition, bound, proven = found.partition, problem.cut.merit(found.bound), found.closed
    assert proven and not problem.cut.fault(partition)
    assert problem.value(partition) == bound == pytest.approx(best, rel=1e-12, abs=0)
    assert problem.cut.merit(spectral_bound(problem)) >= problem.cut.merit(best)


@given(**requests)
def test_the_mip_is_optimal_and_its_bound_valid(graph, parts, balance):
    problem, start, best = posed(graph, "edge-cut", parts, balance)
    found = mip.solve(problem, Deadline(), start)
    partition, bound, proven, details = (
        found.partition,
        problem.cut.merit(found.bound),
        found.closed,
        found.details,
    )
    assert proven and not problem.cut.fault(partition)
    assert bound <= best * (1 + 1e-12)
    assert problem.value(partition) <= best * (1 + 1e-12) + details["tolerance"]
    assert details["tolerance"] <= mip.TOLERANCE * problem.value(partition) * (1 + 1e-12)


def test_both_models_find_the_bisection_width_of_a_hypercube():
    graph, halves = load("hypercube:dimension=4"), find_objective("edge-cut", parts=2)
    for model in ("enumerate", "mip", "exact"):
        result = cut_graph(graph, model, halves)
        assert (result.cut, result.bound, result.status) == (8, 8, "optimal")


@pytest.mark.parametrize(
    ("model", "name"),
    [("mip", "edge-cut"), ("enumerate", "ratio-cut"), ("enumerate", "ratio-association")],
)
def test_a_run_without_time_proves_nothing_and_its_bound_holds(model, name):
    graph, objective = load("petersen"), find_objective(name, parts=2)
    result = cut_graph(graph, model, objective, time_limit=0)
    assert result.status == "time_limit"
    assert np.isfinite(result.bound)
    assert objective.merit(result.bound) >= objective.merit(optimum(graph, objective))


@pytest.mark.parametrize("name", OBJECTIVES)
def test_the_spectral_bound_is_tight_on_a_complete_graph(name):
    graph, objective = load("complete:nodes=6"), find_objective(name, parts=3)
    assert spectral_bound(objective.on(graph)) == pytest.approx(optimum(graph, objective))


def test_large_graphs_are_refused_with_an_alternative():
    graph = load("grid:rows=120,columns=120")
    for name, instead in ("edge-cut", "multilevel"), ("conductance", "graclus"):
        assert too_many_partitions(Problem(graph, find_objective(name, parts=2)))
        with pytest.raises(TooLargeError, match=instead):
            cut_graph(graph, "exact", find_objective(name, parts=2))

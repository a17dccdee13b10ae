"""What every exact method promises, against brute force and from a bad start."""

import math

import networkx as nx
import pytest
from hypothesis import given, settings

from workbench.instances.objectives.modularity import Modularity, modularity
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline
from workbench.models.exhaustive.enumeration import solve_by_enumeration
from workbench.models.exhaustive.subset_dp import solve_by_dp
from workbench.models.mip.drivers.pairs import solve_pairs
from workbench.models.mip.drivers.xtp import solve_xtp

from oracles import all_labelings, from_networkx, graphs, q_of_each, random_graph, resolutions

each_method = pytest.mark.parametrize(
    "solve", [solve_by_enumeration, solve_by_dp, solve_xtp, solve_pairs]
)


class Countdown(Deadline):
    """Expires at its n-th reading, which stops a method at the same point on any machine."""

    def __init__(self, readings):
        super().__init__()
        self.readings = readings

    def remaining(self):
        self.readings -= 1
        return math.inf if self.readings >= 0 else 0.0


def singletons(graph):
    return Partition(range(graph.nodes))


def check_proves_the_optimum(solve, graph, resolution):
    graph = graph.subgraph(graph.linked_vertices())
    optimum = q_of_each(graph, all_labelings(graph.nodes), resolution).max()
    deadline = Deadline()
    outcome = solve(Modularity.of(graph, resolution), deadline, singletons(graph))
    q = modularity(graph, outcome.partition, resolution)
    assert outcome.bound >= optimum
    assert Modularity.of(graph, resolution).precision.proves(outcome.bound, q)
    assert outcome.cap is None
    assert not deadline.cut_short


@pytest.mark.parametrize("solve", [solve_by_enumeration, solve_by_dp, solve_pairs])
@given(graphs(), resolutions)
def test_proves_the_optimum(solve, graph, resolution):
    check_proves_the_optimum(solve, graph, resolution)


@settings(max_examples=25)
@given(graphs(), resolutions)
def test_xtp_proves_the_optimum(graph, resolution):
    check_proves_the_optimum(solve_xtp, graph, resolution)


@each_method
def test_weights_that_span_eighteen_orders_of_magnitude(solve):
    check_proves_the_optimum(solve, random_graph(611, most=8, least=3), 5.0)


@each_method
@pytest.mark.parametrize("resolution", [0.0, 1.0, 100.0])
@pytest.mark.parametrize("edges", [[(0, 0)], [(0, 1)], [(0, 0), (1, 1)], [(0, 1), (1, 2), (3, 3)]])
def test_smallest_graphs(solve, edges, resolution):
    check_proves_the_optimum(solve, from_networkx(nx.Graph(edges)), resolution)


@each_method
@pytest.mark.parametrize("readings", [0, 1, 3, 20, 100, 700])
def test_bound_is_valid_at_any_stop(solve, readings):
    graph = from_networkx(nx.cycle_graph(13))
    optimum = 9 / 13 - (3 * 6**2 + 8**2) / 26**2  # paths of 3, 3, 3 and 4 vertices
    deadline = Countdown(readings)
    outcome = solve(Modularity.of(graph), deadline, singletons(graph))
    q = modularity(graph, outcome.partition)
    assert modularity(graph, singletons(graph)) <= q <= optimum + 1e-15 <= outcome.bound <= 1
    assert deadline.cut_short or Modularity.of(graph).precision.proves(outcome.bound, q)

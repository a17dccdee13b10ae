"""The checker on proofs by cycles that were written by hand, right and wrong."""

from pathlib import Path

import pytest
from cycle_checks import best_merit, sample_problem

from workbench.instances.constraints import Constraints
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.problem import Problem
from workbench.models.checker.reading import Invalid, Reader
from workbench.models.checker.verifying import follow_proof

from checking import verdict_of
from prover_checks import content_of

ALL_NEGATIVE, ONE_NEGATIVE, ALL_POSITIVE = [-1, -1, -1], [1, 1, -1], [1, 1, 1]
NO_ROWS = {"kind": "rows", "sizes": [], "lengths": [], "literals": [], "multipliers": []}


def least_frustration(weights, /, *steps, cap=None, name="frustration", **stated):
    """What the steps prove of the triangle with these weights on ab, ac and bc."""
    ends = {"tails": [0, 0, 1], "heads": [1, 2, 2]}
    graph = {"kind": "graph", "objective": name, "resolution": [1, 1], "names": list("abc"), **ends}
    graph |= {"weights": weights, "unit": [1, 1], "dual_unit": [1, 1]}
    graph |= {"partition": [0, 0, 0], "parts": [0, 0, 0]}
    graph |= {"constraints": ["max_communities"], "max_communities": cap} if cap else {}
    cycles = {"kind": "cycles", "two_sides": int(cap == 2), "grain": [1, 1]}
    cycles |= {"edges": [0, 0, 1, 1, 2, 2], "weights": weights} | stated
    triangle = Graph.from_edges("abc", *ends.values(), weights)
    problem = Problem(triangle, find_objective(name), Constraints(max_communities=cap))
    return follow_proof(Reader(content_of([graph, cycles, *steps])), problem).bound


def row(*cycles, multiplier=1):
    lengths, literals = (
        [len(cycle) for cycle in cycles],
        [each for cycle in cycles for each in cycle],
    )
    fields = {"sizes": [len(cycles)], "lengths": lengths, "literals": literals}
    return {"kind": "rows", **fields, "multipliers": [multiplier]}


def dominant(movers, edges):
    return {"kind": "dominant", "movers": movers, "edges": edges}


def split(literal):
    return {"kind": "split", "literal": literal}


def test_bounds_worked_by_hand():
    assert least_frustration(ONE_NEGATIVE, NO_ROWS) == 0
    assert least_frustration(ONE_NEGATIVE, row([0, 2, 5])) == 1
    assert least_frustration(ONE_NEGATIVE, row([0, 2, 5], multiplier=2)) == 2 - 3
    assert least_frustration(ONE_NEGATIVE, row(*[[0, 2, 5]] * 2)) == 1
    assert least_frustration(ONE_NEGATIVE, dominant([1], [0]), NO_ROWS) == 1
    assert least_frustration(ALL_NEGATIVE, row([1, 3, 5]), cap=2) == 1
    assert least_frustration(ALL_NEGATIVE, dominant([1], [0]), NO_ROWS, cap=2) == 1


def test_a_split_is_as_weak_as_its_weaker_case():
    assert least_frustration(ONE_NEGATIVE, split(0), NO_ROWS, NO_ROWS) == 0
    assert least_frustration(ONE_NEGATIVE, split(0), NO_ROWS, row([0, 2, 5])) == 1


def test_weight_that_the_graph_lacks_is_given_back():
    assert least_frustration(ALL_POSITIVE, row([0, 2, 5]), weights=ONE_NEGATIVE) == 1 - 1
    assert least_frustration(ONE_NEGATIVE, row([0, 2, 5]), grain=[2, 1]) == 2 - 3


@pytest.mark.parametrize(
    ("weights", "steps", "options", "fault"),
    [
        (ALL_NEGATIVE, [row([1, 3, 5])], {}, "odd literals"),
        (ALL_POSITIVE, [row([0, 2, 4])], {"cap": 2}, "odd literals"),
        (ALL_NEGATIVE, [row([1, 3, 5])], {"two_sides": 1}, "limit of two"),
        (ALL_NEGATIVE, [row([1, 3, 5])], {"two_sides": 1, "cap": 3}, "limit of two"),
        (ONE_NEGATIVE, [row([0, 5])], {}, "not closed"),
        (ONE_NEGATIVE, [row([0, 2, 5], multiplier=2**61)], {}, "too large"),
        (ONE_NEGATIVE, [split(0), row([0, 2, 5])], {}, "ends before"),
        (ONE_NEGATIVE, [split(0), split(1), *[NO_ROWS] * 3], {}, "twice"),
        (ALL_NEGATIVE, [dominant([1], [0]), NO_ROWS], {}, "not dominant"),
        ([1, 3, -3], [dominant([1], [0]), NO_ROWS], {}, "not dominant"),
        (ONE_NEGATIVE, [dominant([2], [0]), NO_ROWS], {}, "not dominant"),
        (ONE_NEGATIVE, [dominant([0, 0], [0, 1]), NO_ROWS], {}, "forest"),
        (ALL_NEGATIVE, [dominant([0, 2, 1], [0, 1, 2]), NO_ROWS], {"cap": 2}, "forest"),
        (ONE_NEGATIVE, [NO_ROWS], {"edges": [0, 0, 1, 1, 1, 2]}, "ascend"),
        (ONE_NEGATIVE, [NO_ROWS], {"name": "signed"}, "null model"),
    ],
)
def test_a_wrong_step_is_refused(weights, steps, options, fault):
    with pytest.raises(Invalid, match=fault):
        least_frustration(weights, *steps, **options)


def test_the_sample_stays_valid():
    problem = sample_problem()
    sample = Path(__file__).parents[2] / "samples/certificate-v3-cycles.gz"
    verdict = verdict_of(problem.graph, sample.read_bytes())
    assert verdict.optimal and verdict.constraints == "at most 2 communities"
    assert problem.objective.merit(verdict.value) == pytest.approx(best_merit(problem))

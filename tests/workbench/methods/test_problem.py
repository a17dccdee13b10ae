"""What every method is given, and what is refused before any of them works on it."""

import pickle

import pytest

import workbench as wb
from workbench.instances.constraints import Constraints
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.problem import Problem
from workbench.methods.exact import core

HEXAGON = "cycle:nodes=6"


def test_a_fingerprint_tells_problems_apart_but_not_their_spellings():
    graph = wb.load(HEXAGON)

    def fingerprint(objective="modularity", resolution=1, **constraints):
        aim = find_objective(objective, resolution)
        return repr(Problem(graph, aim, Constraints.of(graph, **constraints)).fingerprint)

    different = [
        fingerprint(),
        fingerprint("potts"),
        fingerprint(resolution=2),
        fingerprint(max_communities=2),
        fingerprint(cohesion="weak"),
        fingerprint(together=[(0, 1, 2)]),
        fingerprint(apart=[(0, 1, 2)]),
    ]
    assert len(set(different)) == len(different)
    assert fingerprint(resolution=2.0) == fingerprint(resolution=2)
    assert fingerprint(together=[(2, 0), (1, 0)]) == fingerprint(together=[(0, 1, 2)])


def test_a_result_travels_with_its_problem():
    best = pickle.loads(pickle.dumps(wb.solve(HEXAGON, objective="potts", max_communities=1)))
    assert (best.value, best.q, best.cut, best.objective) == (-9, None, None, "potts")


def test_a_keyword_of_the_workbench_is_never_taken_by_the_function():
    seen = []

    def whole(graph, **options):
        seen.append(options)
        return [set(graph)]

    assert wb.run(whole, HEXAGON, objective="potts", unweighted=True, depth=2).value == 6 - 15
    assert wb.run(whole, HEXAGON, options={"objective": "mine"}).value == 0
    assert seen == [{"depth": 2}, {"objective": "mine"}]


@pytest.mark.parametrize(
    "options",
    [
        *({"model": name} for name in ("pairs", "dp", "enumerate", "xtp", "bipartition")),
        {"min_communities": 2},
        {"apart": [(0, 1)]},
    ],
    ids=str,
)
def test_a_size_is_refused_before_the_heuristic_runs(options, monkeypatch):
    monkeypatch.setattr("workbench.methods.exact.solving.warm_up", lambda *_: None)
    for search in ("memetic", "limited_search"):
        monkeypatch.setattr(core, search, lambda *_, **__: pytest.fail("it ran"))
    with pytest.raises(wb.InputError, match=r"at most|the limit is"):
        wb.solve("cycle:nodes=100000", **options)


def test_a_bound_under_one_methods_constraint_is_no_bound_for_the_study(tmp_path):
    """A path of four has no two strong communities, but two halves have Q = 1/6."""
    file = tmp_path / "study.toml"
    file.write_text(
        'instances = ["path:nodes=4"]\nmethods = ["cnm"]\n'
        'exact = ["prover", { method = "xtp", options = { cohesion = "strong" } }]\n'
    )
    table = wb.run_study(file, jobs=0, figures=False)
    assert table["status"].tolist() == ["optimal", "optimal_constrained", "done"]
    assert table["value"].tolist() == pytest.approx([1 / 6, 0, 1 / 6])

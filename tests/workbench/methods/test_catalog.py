"""The catalog, and what an entry alone is enough for."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import workbench as wb
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.objectives.objective import SumOverPairs
from workbench.instances.objectives.pairs import PairObjective, as_rows

from oracles import all_labelings


def uniform(graph, resolution):
    total, ones = graph.rows.weight.sum(), np.ones((graph.nodes, 1))
    coupling = np.array([resolution * (total / graph.nodes) ** 2])
    return PairObjective(graph.title, graph.rows, ones, coupling, total, gains_need_links=True)


UNIFORM = SumOverPairs(name="uniform", symbol="Q", unitless=True, formula=uniform)


def test_a_new_objective_needs_only_its_function_and_its_entry(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "uniform", UNIFORM)
    graph = wb.load("wheel:nodes=8")
    weights = graph.adjacency.toarray() / graph.adjacency.sum() - 1 / 8**2
    best = max(
        weights[labels[:, None] == labels].sum() for labels in map(np.array, all_labelings(8))
    )

    table = wb.compare(graph, ["memetic+kl", "spectral"], objective="uniform", jobs=0)
    status, value = (dict(zip(table["method"], table[k], strict=True)) for k in ("status", "value"))
    for name in ("prover", "enumerate", "dp", "pairs"):
        assert (status[name], value[name]) == ("optimal", pytest.approx(best))
    assert value["memetic+kl"] == pytest.approx(best)
    assert status["xtp"] == status["spectral"] == "skipped"


def test_the_catalog_imports_no_method():
    code = "import sys, workbench.methods.catalog; assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def skewed(graph, resolution):
    """Real weights, a loop, and a null model of two columns with entries of both signs."""
    rng = np.random.default_rng(graph.nodes)
    links = graph.adjacency * 0.7 + sparse.diags_array(rng.normal(size=graph.nodes))
    factors, coupling = rng.normal(size=(graph.nodes, 2)), np.array([resolution, -0.3])
    return PairObjective(
        graph.title, as_rows(links, abs(links).sum(1)), factors, coupling, 1.1, 0.25
    )


@pytest.mark.parametrize(
    "objective", [UNIFORM, SumOverPairs(name="skewed", formula=skewed, maximised=False)]
)
def test_a_new_objective_is_certified_for_its_own_weights_alone(objective, tmp_path):
    graph, path = wb.load("wheel:nodes=8"), tmp_path / "proof"
    pairs = objective.formula(graph, 1.5)
    weights = pairs.dense()
    best = max(weights[each[:, None] == each].sum() for each in map(np.array, all_labelings(8)))

    found = wb.solve(graph, objective=objective, resolution=1.5, certificate=path)
    verdict = wb.verify(graph, path, objective=objective)
    assert found.status == "optimal" and verdict.optimal
    assert verdict.value == pytest.approx(objective.merit(pairs.constant + best))
    changed = replace(objective, formula=lambda graph, _: objective.formula(graph, 1.4))
    assert not wb.verify(graph, path, objective=changed) and not wb.verify(graph, path)


def test_a_study_and_the_prover_do_not_wait_for_pyomo_or_pandas():
    modules = "workbench.api.studies, workbench.study.tasks, workbench.methods.exact.prover"
    code = f"import sys, {modules}; assert not {{'pyomo', 'pandas'}} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)

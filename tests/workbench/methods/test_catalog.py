"""The catalog, and what an entry alone is enough for."""

import subprocess
import sys

import numpy as np
import pytest

import workbench as wb
from workbench.instances.objectives.catalog import OBJECTIVES
from workbench.instances.objectives.objective import SumOverPairs
from workbench.instances.objectives.pairs import PairObjective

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

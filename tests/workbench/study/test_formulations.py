"""A user's formulation in a study: it is refereed, and never speaks for the instance."""

import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.study.plan import make_plan
from workbench.study.study_file import read_study

MODELS = """
import itertools
import pyomo.environ as pyo
import workbench as wb

def build(graph: wb.Graph, fault="none"):
    model = wb.pyomo_model(graph, "pairs")
    if fault == "cut":
        model.x[0, 1].fix(0)
    if fault == "infeasible":
        model.no = pyo.Constraint(expr=model.x[0, 1] >= 2)
    if fault == "crash":
        raise ZeroDivisionError

    def read():
        near = lambda v: [u for u in range(v) if model.x[u, v].value > 0.5]
        return [min(near(v), default=v) for v in range(graph.nodes)]

    return model, read
"""
STUDY = """
instances = ["ring-of-cliques:cliques=3,size=3"]
methods = ["cnm"]
exact = [%s{ method = "mine.py:build", name = "mine", options = { fault = %s } }]
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MODELS)


def test_each_fault_is_a_row_and_leaves_the_optimum_alone(tmp_path, capsys):
    faults = '["none", "cut", "infeasible", "crash"]'
    (tmp_path / "s.toml").write_text(STUDY % ('"dp", ', faults))
    table = wb.run_study("s.toml", jobs=0, figures=False).set_index("method")
    assert table["optimum"].tolist() == table["bound"].tolist() == pytest.approx([5 / 12] * 6)
    verdicts = table["verdict"][[f"mine[fault={f}]" for f in ("none", "cut", "infeasible")]]
    assert verdicts.tolist() == ["agrees", "cuts_off_optimum", "cuts_off_optimum"]
    assert table["own_bound"]["mine[fault=cut]"] < 5 / 12 and not table["conflict"].any()
    assert table["status"]["mine[fault=crash]"] == "failed"
    with pytest.raises(SystemExit, match="1"):
        main(["report", "s", "--no-figures"])
    assert capsys.readouterr().out.lower().count("wrong formulation") == 2


def test_a_users_model_alone_proves_nothing():
    table = wb.compare("cycle:nodes=6", [], exact="mine.py:build", jobs=0)
    assert table["verdict"].tolist() == ["agrees"]
    assert table["optimum"].isna().all() and table["bound"].isna().all()


def test_solvers_and_options_multiply_an_entry(tmp_path):
    entry = '{ method = "xtp", options = { symmetry = ["none", "full"] }, solver = ["highs"] }, '
    (tmp_path / "s.toml").write_text(STUDY % (entry, '"none"'))
    labels = [note.label for note in make_plan(read_study(tmp_path / "s.toml")[0]).methods]
    variants = [f"xtp[symmetry={kind},solver=highs]" for kind in ("none", "full")]
    assert labels == [*variants, "mine", "cnm"]

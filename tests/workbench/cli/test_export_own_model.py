"""A user's model as a file, solved by other programs and compared with brute force."""

import re
import shutil
import subprocess

import highspy
import networkx as nx
import pytest

from workbench.cli.main import main

from oracles import all_labelings, from_networkx, q_of_each

NAMES = ["Zoë", "Zoé", "New York", "10", "a", "b" * 120]
GRAPH = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate(NAMES)))
MINE = """
from itertools import combinations, permutations
import networkx as nx, pyomo.environ as pyo, workbench as wb

def pairs(graph, resolution, sense=1, extra=None):
    print("building")
    b = nx.to_numpy_array(graph)
    b = (b - resolution * b.sum(0)[:, None] * b.sum(0) / b.sum()) / b.sum()
    w = {(i, j): b[u, v] for u, i in enumerate(graph) for v, j in enumerate(graph)}
    m = pyo.ConcreteModel()
    m.x = pyo.Var(list(combinations(graph, 2)), domain=pyo.Binary)
    x = lambda i, j: 1 if i == j else m.x[(i, j) if (i, j) in m.x else (j, i)]
    m.st = pyo.ConstraintList()
    for i, j, h in permutations(graph, 3):
        m.st.add(x(i, j) + x(j, h) - x(i, h) <= 1)
    # These add 0 only to a reader that keeps their domains.
    m.free, m.info = pyo.Var(domain=pyo.Integers), pyo.Var([1], domain=pyo.Set(initialize=[1, 5]))
    m.end = pyo.Constraint(expr=(-7.5, m.free, -2.5))
    m.bounds = pyo.Constraint(expr=m.info[1] <= 4)
    q = sum(w[pair] * x(*pair) for pair in w) + (m.free + 3) + (m.info[1] - 1)
    m.value = pyo.Objective(expr=sense * q, sense=pyo.maximize if sense == 1 else pyo.minimize)
    if extra == "separate":
        m.separate = lambda *_: []
    if extra == "never":
        m.x["10", "a"].fix(1)
        m.never = pyo.Constraint(expr=m.x["10", "a"] <= 0)
    if extra == "square":
        m.real = pyo.Var(bounds=(0, 1.5))
        m.value.expr -= m.real**2
    return m, lambda: []

def xtp(graph: wb.Graph, resolution, modules, max_size=None):
    return wb.pyomo_model(graph, modules=modules, resolution=resolution, max_size=max_size)

def bound(graph):
    return None, 1.0
"""


@pytest.fixture
def export(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)
    nx.write_graphml(GRAPH, "graph.graphml")

    def run(line, code=0):
        with pytest.raises(SystemExit, match=str(code)):
            main(["export", "graph.graphml", "--model", *f"mine.py:{line}".split()])
        return capsys.readouterr()

    return run


def optima(path):
    """By HiGHS, and by CBC and GLPK where they are installed."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(path) != highspy.HighsStatus.kError
    highs.run()
    yield highs.getObjectiveValue()
    glpk = ["glpsol", "--lp" if path.endswith("lp") else "--freemps", path, "-o", "/dev/stdout"]
    for command in glpk, ["cbc", path, "solve"]:
        if shutil.which(command[0]):
            said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            yield float(re.search(r"Objective(?: value:|: .*=) *(\S+)", said)[1])


@pytest.mark.parametrize(
    ("line", "most", "size"),
    [
        ("pairs", 6, 6),
        ("pairs --set sense=-1", 6, 6),
        ("xtp --modules 2", 2, 6),
        ("xtp --set modules=4 --max-size 2", 4, 2),
    ],
)
def test_each_reader_finds_the_optimum(export, line, most, size):
    allowed = [x for x in all_labelings(6) if max(x) < most and max(map(x.count, x)) <= size]
    best = q_of_each(from_networkx(GRAPH), allowed, 2.5).max()
    for out, sign in ("m.lp", 1), ("m.mps", -1), ("negated.lp --minimise", -1):
        export(f"{line} --resolution 2.5 --out {out}")
        for optimum in optima(out.split()[0]):
            assert optimum == pytest.approx(sign * best, abs=1e-6)


def test_the_printed_file_says_how_to_read_it(export):
    text = export("pairs").out
    assert "building" not in text and "x(10_a)" in text and "c_u_st(1)_" in text
    assert re.search(r"variable v0: .*Zo\\xeb.*Zo\\xe9", text)
    text = export("xtp --modules 2 --set square=quadratic").out
    assert "^2" in text and "at most 2 communities" in text and "vertex 2: 'New York'" in text


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("pairs --set extra=separate", "model.separate adds rows between solves"),
        ("pairs --set extra=never", "never cannot hold"),
        ("pairs --set extra=square", "cannot be linearised exactly"),
        ("pairs --max-size 2", "would ignore --max-size"),
        ("pairs --set resolution=2", "as --resolution 2"),
        ("pairs --set sens=1", "did you mean 'sense'"),
        ("bound --resolution 2", "would ignore --resolution"),
        ("bound", "no model to write"),
    ],
)
def test_what_would_be_another_problem_is_refused(export, tmp_path, line, cause):
    assert cause in " ".join(export(f"{line} --out m.lp", code=2).err.split())
    assert not (tmp_path / "m.lp").exists()

"""The flags of `solve`, `sweep` and `export` that ask more than the optimum."""

import csv
import json
import signal
from pathlib import Path

import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.methods.exact import prover
from workbench.models.prover.all_optima.goal import Shortlist
from workbench.sweeping import sweep as sweeping

from oracles import CASES

BOOKS = 'source,target\n"a, b",c\nc,=1+1\n=1+1,"a, b"\n=1+1,a\na,b\nb,[red]\n[red],a\n'
RING = CASES / "ring_of_ties.txt"


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in a folder that holds two joined triangles with awkward names."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "books.csv").write_text(BOOKS)

    def run(line, *more, code=0):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *map(str, more)])
        out, err = capsys.readouterr()
        assert stop.value.code == code, err
        return err if code == 2 else json.loads(out) if "--json" in line else out

    return run


@pytest.fixture
def ctrl_c_in(monkeypatch):
    """Press Ctrl-C the first time that a function is called."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)

    def arrange(owner, name):
        function = getattr(owner, name)

        def interrupted(*arguments, **keywords):
            monkeypatch.setattr(owner, name, function)
            signal.raise_signal(signal.SIGINT)
            return function(*arguments, **keywords)

        monkeypatch.setattr(owner, name, interrupted)

    yield arrange
    signal.signal(signal.SIGINT, before)


def test_all_optima(cli):
    found = cli("solve --all-optima --json", RING)
    assert (found["status"], found["optima"], found["optima_complete"]) == ("optimal", 10, True)
    assert [each["q"] for each in found["partitions"]] == pytest.approx([0.36] * 10)
    assert found["always_together"] == {"groups": [], "complete": True}
    assert "10 partitions at the optimum. There are no others." in cli("solve --all-optima", RING)


def test_a_short_list_qualifies_what_it_says_of_pairs(cli):
    text = cli("solve --all-optima --max-optima 2", RING)
    assert "cut short" in text and "but perhaps not in the others" in text
    found = cli("solve --within 0.1 --max-optima 2 --json", RING)
    assert (found["optima_cut_by"], found["always_together"]["complete"]) == ("count", False)


def test_ctrl_c_cuts_the_list_but_not_the_proof(cli, ctrl_c_in):
    ctrl_c_in(Shortlist, "add")
    found = cli("solve karate --within 0.02 --json", code=130)
    assert (found["status"], found["optima_cut_by"]) == ("optimal", "interrupted")


@pytest.mark.parametrize("text", ['"a, b",[red]', '[red], "a, b"'])
def test_a_name_with_a_comma(cli, text):
    found = cli("solve books.csv --json --apart a,b --together", text)
    assert found["status"] == "optimal_constrained"
    assert any({"a, b", "[red]"} <= set(group) for group in found["communities"])
    assert not any({"a", "b"} <= set(group) for group in found["communities"])


def test_without_quotes_a_list_must_read_in_one_way(cli, tmp_path):
    for command in ("solve", "compare"):
        assert "several ways" in cli(f"{command} books.csv --together", "a, b,c", code=2)
    (tmp_path / "books.csv").write_text(BOOKS.replace("a, b", "x, y"))
    assert ["x, y", "c", "=1+1"] not in cli("solve books.csv --json --apart", "x, y,c")[
        "communities"
    ]


def test_a_vertex_is_found_by_its_label(cli, tmp_path):
    nodes = "".join(f'node [ id {v} label "{name}" ] ' for v, name in enumerate("xyzz"))
    edges = "".join(f"edge [ source {v} target {v + 1} ] " for v in range(3))
    (tmp_path / "path.gml").write_text(f"graph [ {nodes}{edges}]")
    assert ["0", "1"] not in cli("solve path.gml --apart x,y --json")["communities"]
    assert "unknown vertex 'z'" in cli("solve path.gml --apart x,z", code=2)


def test_the_bound_says_what_it_covers(cli):
    text = cli("solve karate --max-communities 2 --apart 0,1")
    assert "optimal_for_cap" in text
    assert "only with at most 2 communities and 1 pair apart" in text


def test_infeasible_is_an_answer_with_no_files(cli):
    line = "solve karate --apart 0,1,2 --max-communities 2 --out p.csv --plot p.png"
    found = cli(line + " --json")
    assert (found["status"], found["q"], found["bound"]) == ("infeasible", None, None)
    assert found["communities"] == [] and [file.name for file in Path().iterdir()] == ["books.csv"]
    assert "both together and apart" in cli("solve karate --together 0,1,2 --apart 0,2")


@pytest.mark.parametrize(("flags", "optimal"), [("", True), ("--time-limit 0", False)])
def test_a_certificate_says_what_the_solve_said(cli, flags, optimal):
    found = cli(f"solve books.csv --certificate proof --json {flags}")
    verdict = wb.verify("books.csv", "proof")
    assert found["method"] == "prover" and verdict.valid
    assert verdict.optimal == (found["status"] == "optimal") == optimal
    assert (verdict.q, verdict.bound) == pytest.approx((found["q"], found["bound"]))


def test_a_certificate_is_written_after_ctrl_c(cli, ctrl_c_in):
    ctrl_c_in(prover, "searched")
    found = cli("solve karate --certificate proof --json", code=130)
    assert found["status"] == "interrupted" and wb.verify("karate", "proof").bound > 0.4198


def test_a_checkpoint_does_not_let_another_graphs_certificate_be_replaced(cli, tmp_path):
    cli("solve florentine --certificate proof")
    cli("solve karate --checkpoint saved")
    before = (tmp_path / "proof").read_bytes()
    cli("solve karate --checkpoint saved --certificate proof", code=2)
    assert (tmp_path / "proof").read_bytes() == before
    cli("solve karate --checkpoint saved --certificate proof --force")
    cli("solve karate --checkpoint saved --certificate proof")
    assert wb.verify("karate", "proof").optimal


def test_python_replaces_only_a_weaker_certificate_of_the_same_problem(tmp_path):
    path = tmp_path / "proof"
    for limit in (0, None):
        assert (
            wb.solve("karate", certificate=path, time_limit=limit).certificate == path.read_bytes()
        )
    assert wb.solve("karate", certificate=path, time_limit=0).status == "time_limit"
    others = [("florentine", {}), ("karate", {"resolution": 2}), ("karate", {"objective": "potts"})]
    for graph, options in others:
        with pytest.raises(wb.InputError, match="not replaced, since it is for"):
            wb.solve(graph, certificate=path, **options)
    assert wb.verify("karate", path).optimal
    path.write_text("mine")
    for call in (lambda: wb.solve("karate", certificate=path), lambda: wb.verify("karate", path)):
        with pytest.raises(wb.InputError, match="proof"):
            call()
    assert path.read_text() == "mine"


def test_sweep(cli, tmp_path):
    # Q is 1 − γ for one community and 6/7 − γ/2 for the triangles.
    found = cli("sweep books.csv --from 0 --to 3/2 --out s.csv --plot s.svg --json")
    assert (found["status"], found["breakpoints"]) == ("optimal", ["2/7"])
    assert [len(each["communities"]) for each in found["intervals"]] == [1, 2]
    rows = list(csv.reader((tmp_path / "s.csv").read_text().splitlines()))
    assert rows[0] == ["vertex", "0 to 2/7", "2/7 to 3/2"] and rows[3][0] == "'=1+1"
    assert "proven optimal" in (tmp_path / "s.svg").read_text()
    assert "2/7" in cli("sweep books.csv --from 0")


def test_an_interrupted_sweep_claims_no_proof(cli, ctrl_c_in):
    ctrl_c_in(sweeping, "prove")
    text = cli("sweep karate --from 0.9 --to 1.1", code=130)
    assert "interrupted" in text and "gap ≤" in text and "yes" not in text


def test_export_writes_a_model(cli, tmp_path):
    text = cli("export books.csv --model xtp --modules 2 --set square=quadratic")
    assert "d(1)^2" in text and "vertex 0: 'a, b'" in text and "at most 2 communities" in text
    cli("export books.csv --model bipartition --out model.MPS")
    text = (tmp_path / "model.MPS").read_text()
    assert "ENDATA" in text and "QUADOBJ" not in text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent.txt --certificate books.csv", "--force"),
        ("solve absent.txt --certificate books.csv/proof", "not a folder"),
        ("solve absent.txt --certificate p.csv --out p.csv", "the same file"),
        ("solve karate --certificate p --model pairs", "not of pairs"),
        ("solve karate --certificate p --cohesion weak", "cohesion"),
        ("solve karate --certificate p --all-optima", "not a list"),
        ("solve karate --max-optima 5", "needs --all-optima"),
        ("solve karate --together 0", "two or more"),
        ("solve karate --apart 0,99", "unknown vertex '99'"),
        ("solve karate --solver scipp", "'scip'"),
        ("solve karate --solver scip --model prover", "not of prover"),
        ("sweep absent.txt --from 2 --to 1", "lower"),
        ("sweep absent.txt --plot s.jpg", ".png"),
        ("export absent.txt --model xpt", "'xtp'"),
        ("export absent.txt --model xtp --out m.gml", ".mps"),
        ("export absent.txt --out m.lp", "--model"),
        ("export absent.txt --linearised", "need --model"),
        ("export karate --model pairs --modules 2", "not of pairs"),
        ("export cycle:nodes=200 --model pairs", "at most 120"),
    ],
)
def test_refusals(cli, line, message):
    assert message in cli(line, code=2).splitlines()[-1]
    assert [file.name for file in Path().iterdir()] == ["books.csv"]

import json

import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.methods.catalog import CUT_HEURISTICS


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in a folder that holds two joined triangles."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "$x$.txt").write_text("a b\nb c\na c\nc d\nd e\ne f\nd f\n")

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return (stop.value.code, *capsys.readouterr())

    return run


@pytest.mark.parametrize("method", [*CUT_HEURISTICS, "exact", "mip"])
def test_every_method_parts_two_triangles_at_their_bridge(cli, method):
    code, out, _ = cli(f"cut $x$.txt --method {method} --json")
    found = json.loads(out)
    assert (code, found["nodes"], found["edges"]) == (0, 6, 7)
    assert found["communities"] == [["a", "b", "c"], ["d", "e", "f"]]
    assert found["cut"] == pytest.approx({"graclus": 2 / 7, "sweep": 1 / 7}.get(method, 1))
    assert found["scores"]["edge-cut"] == 1 and found["q"] == pytest.approx(5 / 14)
    assert found["status"] == ("done" if method in CUT_HEURISTICS else "optimal")


def test_the_sweep_is_printed_drawn_and_written(cli, tmp_path):
    line = "cut $x$.txt --method sweep --plot sweep.svg --out parts.csv"
    code, out, _ = cli(line)
    assert code == 0 and "cheeger lower" in out and "0.142857" in out
    drawing = (tmp_path / "sweep.svg").read_text()
    assert "upper bound" in drawing and "$x$" in drawing
    assert len((tmp_path / "parts.csv").read_text().splitlines()) == 7
    assert cli(line)[0] == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--parts 7", "6 vertices cannot be divided into 7 parts"),
        ("--parts 1", "at least 2"),
        ("--sizes 2,5", "add up to 7, not 6"),
        ("--sizes 0,6", "at least 1"),
        ("--sizes 3,3 --parts 3", "3 parts need 3 sizes"),
        ("--sizes 3,x", "whole numbers"),
        ("--sizes 3,3 --imbalance 1%", "not both"),
        ("--sizes 3,3 --objective ratio-cut", "sizes can be given only for the edge cut"),
        ("--imbalance -1", "at least 0"),
        ("--imbalance much", "a fraction or a percentage"),
        ("--method fiedler --parts 3", "fiedler makes two parts"),
        ("--method mincut --imbalance 3%", "cannot keep the parts balanced"),
        ("--method mip --objective conductance", "only for edge-cut"),
        ("--method multilevl", "did you mean 'multilevel'"),
        ("--objective modularity", "not a cut objective"),
        ("--set tries=0", "must be from 1"),
        ("--set initial=best", "one of greedy-growing"),
        ("--method exact --set tries=2", "unknown exact option"),
    ],
)
def test_bad_requests_get_one_line(cli, flags, message):
    code, out, err = cli(f"cut $x$.txt {flags}")
    assert (code, out) == (2, "")
    assert message in err.splitlines()[-1]


def test_methods_lists_the_cut_methods(cli):
    names = {method["name"] for method in json.loads(cli("methods --json")[1])["cuts"]}
    assert {"kl-swap", "fiedler", "sweep", "mincut", "multilevel", "graclus", "exact"} <= names


def test_the_api_takes_sizes_and_options():
    found = wb.cut("path:nodes=10", "kl-swap", sizes=(2, 3, 5), tries=20)
    assert (found.cut, sorted(found.partition.sizes())) == (2, [2, 3, 5])

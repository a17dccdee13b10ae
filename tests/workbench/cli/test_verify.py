"""The command `verify`: its exit codes and what it prints."""

import json
from pathlib import Path

import pytest

from workbench.cli.main import main

LINES = ["a b", "b c", "a c", "c =1+1", "=1+1 e", "e f", "=1+1 f"]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in a folder that holds two joined triangles and their certificate."""
    monkeypatch.chdir(tmp_path)
    Path("graph.txt").write_text("\n".join(LINES))

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return (stop.value.code, *capsys.readouterr())

    assert run("solve graph.txt --certificate proof.gz")[0] == 0
    return run


def test_the_same_graph_in_another_order_is_valid(cli):
    Path("turned.txt").write_text("\n".join(" ".join(x.split()[::-1]) for x in LINES[::-1]))
    code, out, _ = cli("verify turned.txt proof.gz --json")
    verdict = json.loads(out)
    assert (code, verdict["valid"], verdict["optimal"], verdict["tolerance"]) == (0, True, True, 0)
    assert verdict["q"] == verdict["bound"] == 5 / 14
    assert sorted(map(sorted, verdict["communities"])) == [["=1+1", "e", "f"], ["a", "b", "c"]]
    assert "Q = 5/14" in cli("verify turned.txt proof.gz")[1]


def test_another_graph_or_resolution_is_invalid(cli):
    Path("other.txt").write_text("\n".join([*LINES[1:], "a e"]))
    code, out, _ = cli("verify other.txt proof.gz")
    assert code == 1 and "other edges" in out
    code, out, _ = cli("verify graph.txt proof.gz --resolution 2 --json")
    assert code == 1 and json.loads(out)["q"] is None


@pytest.mark.parametrize("rest", ["graph.txt", "missing.gz", ".", "proof.gz --time-limit 0"])
def test_no_verdict_is_one_line_and_exit_code_2(cli, rest):
    code, out, err = cli(f"verify graph.txt {rest}")
    assert (code, out) == (2, "")
    assert err.splitlines()[-1].startswith(f"error: {rest.split()[0]}: ")


def test_the_certificates_objective_guides_the_reading(cli):
    Path("signed.txt").write_text("a b 2\nb c 3\na c -4\n")
    assert cli("solve signed.txt --objective frustration --certificate proof.gz --force")[0] == 0
    code, out, _ = cli("verify signed.txt proof.gz --json")
    verdict = json.loads(out)
    assert (code, verdict["objective"], verdict["q"]) == (0, "frustration", None)
    assert verdict["value"] == verdict["bound"] == 2
    assert "the value 2, and no partition scores less" in cli("verify signed.txt proof.gz")[1]
    code, out, _ = cli("verify signed.txt proof.gz --objective signed")
    assert code == 1 and "for the objective 'frustration', not 'signed'" in out

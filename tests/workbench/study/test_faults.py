"""What 0.2.0 got wrong is made again and never shown. The sample is a store that it wrote."""

import csv
import shutil
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.methods.rivals import rival

VERSIONS = {"igraph": "1.0.0", "networkx": "3.6.1", "leidenalg": "0.12.0"}
WRONG = {
    *product(["plain", "loops"], ["pairs"]),
    *product(["loops"], ["igraph-leiden", "igraph-walktrap"]),
}


@pytest.fixture(autouse=True)
def in_sample(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[2] / "samples/study-4", tmp_path / "old")
    monkeypatch.chdir(tmp_path / "old")


@pytest.fixture
def sample_versions(monkeypatch):
    """A rival's runs hold only for the version of its library."""
    monkeypatch.setattr(rival, "metadata", SimpleNamespace(version=VERSIONS.get))


def made_again(table):
    return {(row.instance, row.method) for row in table.itertuples() if row.version != "0.2.0"}


def test_only_the_wrong_runs_are_made_again(sample_versions):
    table = wb.run_study("rivals.toml", jobs=0, figures=False)
    assert len(table) == 20 and made_again(table) == WRONG
    assert not table["reason"].any() and table["verified"].all()


def test_a_proof_with_a_swamped_tolerance_is_made_again():
    table = wb.run_study("weights.toml", jobs=0, figures=False)
    assert made_again(table) == {("forbidden", "prover[max_communities=2]")}
    edges = [line.split() for line in Path("forbidden.txt").read_text().splitlines()]
    halves = (dict(zip("abcdefg", labels, strict=True)) for labels in product("01", repeat=7))
    best = max(sum(float(w) for u, v, w in edges if side[u] == side[v]) for side in halves)
    assert table["value"][2] == table["own_bound"][2] == best


@pytest.mark.parametrize("line", ["report . --out ../new", "merge . --out ../new"])
def test_no_report_shows_what_is_wrong(line):
    with pytest.raises(SystemExit, match="0"):
        main([*line.split(), "--no-figures"])
    with Path("../new/results.csv").open(newline="") as stream:
        rows = {(row["instance"], row["method"]): row for row in csv.DictReader(stream)}
    assert len(rows) == 20
    assert {place for place, row in rows.items() if "outdated" in row["reason"]} == WRONG
    leiden, pairs = rows["loops", "igraph-leiden"], rows["plain", "pairs"]
    assert (leiden["q"], leiden["gap"]) == ("", "")
    assert (pairs["status"], pairs["root_bound"]) == ("optimal", "")
    assert rows["plain", "pairs[rows=all]"]["root_bound"]


def test_merging_prefers_the_corrected_run(sample_versions):
    wb.run_study("rivals.toml", out="../new", jobs=0, figures=False)
    assert made_again(wb.merge([".", "../new"], "../all", figures=False)) == WRONG

"""Stores, study files and certificates that a release wrote. Never make these samples again."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import workbench as wb


def stored(query):
    with closing(sqlite3.connect("study.sqlite")) as database:
        return database.execute(query).fetchall()


@pytest.mark.parametrize(
    ("sample", "file", "rows", "again"),
    [
        ("study-1", "study.toml", 32, "whole|broken"),
        ("study-2", "modularity.toml", 55, "mine|extremal"),
        ("study-2", "proofs.toml", 6, None),
        ("study-2", "cuts.toml", 11, "mine"),
        ("study-2", "conductance.toml", 3, None),
        ("study-3", "frustration.toml", 6, "mine"),
        ("study-3", "bipartite.toml", 2, None),
    ],
)
def test_resuming_makes_no_built_in_run_again_unless_it_was_wrong(
    samples, sample, file, rows, again
):
    """These stores do not say what the users' functions read, so those runs are made again."""
    shutil.copytree(samples / sample, ".", dirs_exist_ok=True)
    times = {seconds for (seconds,) in stored("SELECT seconds FROM runs")}
    table = wb.run_study(file, jobs=0, cache=False, figures=False)
    assert len(table) == rows
    made = table.dropna(subset="seconds")
    expected = made["method"].str.match(again or "$")
    assert made["seconds"].isin(times).tolist() == (~expected).tolist()
    if file == "proofs.toml":
        assert table["verified"].all()
        assert wb.verify("cycle:nodes=6", next(Path("certificates").glob("*.cert"))).optimal
    assert wb.run_study(file, jobs=0, cache=False, figures=False).equals(table)


def test_each_study_of_a_store_keeps_its_runs_while_the_others_use_the_folder(samples):
    times = {seconds for (seconds,) in stored("SELECT seconds FROM runs")}
    for file in ("conductance.toml", "proofs.toml") * 2:
        table = wb.run_study(file, jobs=0, cache=False, figures=False)
        assert set(table["seconds"].dropna()) <= times
    assert table["verified"].all()


def test_a_store_is_reported_without_its_graphs_and_code(command, samples):
    for file in [*Path().glob("*.py"), *Path().glob("*.toml"), Path("kite.txt")]:
        file.unlink()
    report = json.loads(command("report . --json"))
    assert (len(report["runs"]), report["conflicts"], report["missing"]) == (6, [], 0)


@pytest.mark.parametrize(("file", "q"), [("kite.cert", 165 / 392), ("kite-half.cert", 507 / 784)])
def test_a_certificate_stays_valid_for_its_graph_alone(file, q, samples):
    verdict = wb.verify("kite.txt", file)
    assert verdict.valid and verdict.optimal and verdict.q == verdict.bound == pytest.approx(q)
    assert not wb.verify(wb.load("kite.txt", unweighted=True), file).valid

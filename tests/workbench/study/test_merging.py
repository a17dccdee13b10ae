"""Joining stores, and bringing one of an earlier format up to date."""

import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.study.storage import migration
from workbench.study.storage.store import open_store

SAMPLES = Path(__file__).parents[2] / "samples"
RING, PATH = "cycle:nodes=8", "path:nodes=7"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study(out, graphs, methods, **options):
    return wb.compare(graphs, methods, exact="dp", out=out, jobs=0, figures=False, **options)


def merge(*folders):
    return wb.merge(folders, "all", figures=False)


def change(folder, statement, *values):
    with closing(sqlite3.connect(Path(folder, "study.sqlite"))) as database, database:
        return database.execute(statement, values).fetchall()


def files_in(*folders):
    return {p: p.read_bytes() for f in folders for p in Path(f).rglob("*") if p.is_file()}


def test_the_merged_store_has_each_run_once_and_resumes():
    study("a", [RING], ["cnm"], seeds=2)
    study("b", [RING, PATH], ["greedy", "cnm"], seeds=3)
    before = files_in("a", "b")
    table = merge("a", "b")
    assert files_in("a", "b") == before
    assert len(table) == 2 * (1 + 3 + 3) and table["optimum"].notna().all()
    assert not table.duplicated(["instance", "method", "seed"]).any()
    merge("a", "b")
    study("all", [RING, PATH], ["cnm", "greedy"], seeds=3)
    assert change("all", "SELECT count(*) FROM runs") == [(14,)]


def test_each_run_keeps_its_machine(caplog):
    study("a", [RING], ["cnm"])
    study("b", [PATH], ["cnm"])
    ((text,),) = change("b", "SELECT DISTINCT environment FROM runs")
    other = json.dumps({**json.loads(text), "processor": "Z80"})
    change("b", "UPDATE runs SET environment = ?", other)
    merge("a", "b")
    assert "different hardware" in caplog.text
    with open_store(Path("all"), writing=False) as store:
        ring, path = store.read().instances
    assert "Z80" in path.runs[0].machine and "Z80" not in ring.runs[0].machine


@pytest.mark.parametrize(
    ("graphs", "methods", "options", "message"),
    [
        ({"g": PATH}, [lambda g: [set(g)]], {}, "the graph 'g'"),
        ({"g": RING}, [lambda g: [{v} for v in g]], {}, "the method '<lambda>'"),
        ({"g": RING}, ["louvain"], {"objective": "potts"}, "the objective"),
    ],
)
def test_a_clash_is_refused_by_name(graphs, methods, options, message):
    study("a", {"g": RING}, [lambda g: [set(g)]])
    study("b", graphs, methods, **options)
    with pytest.raises(wb.InputError, match=f"a and b conflict: {message}"):
        merge("a", "b")
    assert not Path("all", "study.sqlite").exists()


def test_two_answers_to_one_run_clash_and_an_input_is_no_output():
    study("a", [RING], ["cnm"])
    shutil.copytree("a", "b")
    change("b", "UPDATE runs SET value = 0.125 WHERE status = 'done'")
    with pytest.raises(wb.InputError, match=r"cnm on cycle:nodes=8 gave .* 0\.125"):
        merge("a", "b")
    change("b", "UPDATE runs SET status = 'time_limit' WHERE status = 'done'")
    assert merge("b", "a")["status"].tolist() == ["optimal", "done"]
    with pytest.raises(wb.InputError, match="one of the folders to merge"):
        wb.merge(["a", "b"], "a")


def test_another_studys_report_is_replaced_only_by_force_and_its_runs_are_kept():
    study("a", [RING], ["cnm"])
    first = study("all", [PATH], ["cnm"])
    before = files_in("all")
    with pytest.raises(wb.InputError, match=r"all: it holds another study.*force=True"):
        merge("a")
    with pytest.raises(SystemExit, match="2"):
        main(["report", "a", "--out", "all"])
    assert files_in("all") == before
    assert set(wb.merge("a", "all", force=True, figures=False)["instance"]) == {RING}
    assert study("all", [PATH], ["cnm"])["seconds"].equals(first["seconds"])


def test_a_function_that_read_other_data_is_another_method():
    Path("mine.py").write_text("detect = lambda g: [open('k.txt').read()] * len(g)")
    Path("beside.py").write_text(
        "import pathlib\nK = pathlib.Path(__file__).with_name('k.txt')\n"
        "detect = lambda g: [K.read_text()] * len(g)"
    )
    for name in ("mine", "beside"):
        for folder, graph in ("a", RING), ("b", PATH):
            Path("k.txt").write_text(folder)
            study(folder, [graph], [f"{name}.py:detect"])
        with pytest.raises(wb.InputError, match=f"a file of the method '{name}.py:detect'"):
            merge("a", "b")
    assert len(wb.merge(["a", "b"], "all", force=True, figures=False)) == 4


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_a_command_with_another_inner_script_is_another_method():
    Path("run.sh").write_text('NAME=inner; . "./$NAME.sh"')
    for folder, graph in ("a", RING), ("b", PATH):
        Path("inner.sh").write_text(f"# {folder}")
        study(folder, [graph], ["command:sh run.sh {graph}"])
    with pytest.raises(wb.InputError, match="a file of the method 'sh'"):
        merge("a", "b")


def test_a_released_store_is_merged_whole_and_left_as_it_is():
    shutil.copytree(SAMPLES / "study-1", "old")
    study("new", [PATH], ["greedy"])
    before, ((planned,),) = files_in("old"), change("old", "SELECT count(*) FROM plan")
    assert len(merge("old", "new")) == planned + 2
    assert files_in("old") == before


def test_a_migration_that_stops_half_way_loses_nothing(monkeypatch):
    shutil.copytree(SAMPLES / "study-1", "old")
    rows = change("old", "SELECT * FROM runs")
    with monkeypatch.context() as patch, pytest.raises(wb.InputError):
        patch.setitem(migration.FROM_FORMAT, 2, migration.FROM_FORMAT[2] + "SELECT * FROM nowhere;")
        open_store(Path("old")).__enter__()
    assert change("old", "PRAGMA user_version") == [(1,)]
    assert change("old", "SELECT * FROM runs") == rows
    with open_store(Path("old")) as store:
        assert store.read().missing == 0
    assert change("old", "PRAGMA user_version") == [(3,)]
    after = change("old", "SELECT * FROM runs")
    assert [row[:21] for row in after] == [row[:6] + row[7:] for row in rows]


def test_rows_of_another_version_are_announced_and_can_be_made_again(caplog):
    study("a", [RING], ["cnm", "extremal"])
    ((text,),) = change("a", "SELECT DISTINCT environment FROM runs")
    old = json.dumps({**json.loads(text), "packages": {"modularity-workbench": "0.1.0"}})
    change("a", "UPDATE runs SET environment = ?", old)
    caplog.set_level("INFO", "workbench")
    assert study("a", [RING], ["cnm", "extremal"])["version"].tolist()[:2] == ["0.1.0"] * 2
    assert "2 of them were made by another version" in caplog.text
    assert change("a", "SELECT count(*) FROM runs") == [(4,)]
    for _ in range(2):
        assert "0.1.0" not in set(study("a", [RING], ["cnm", "extremal"], refresh=True)["version"])
        assert change("a", "SELECT count(*) FROM runs") == [(6,)]


def test_the_sample_of_format_2_opens_whole():
    shutil.copytree(SAMPLES / "study-3", ".", dirs_exist_ok=True)
    with open_store(Path(), writing=False) as store:
        (one,) = store.read().instances
    assert one.graph.directed and one.graph.signed and one.verified and one.optimum == 1
    mine = one.runs[-1].result
    assert ([step.value for step in mine.trace], mine.counters) == ([4, 1], {"steps": 2})
    wb.run_study("bipartite.toml", jobs=0, cache=False, figures=False)
    with open_store(Path(), writing=False) as store:
        (one,) = store.read().instances
    assert sorted(np.array(one.graph.names)[one.graph.sides]) == ["x", "y", "z"]


def test_a_store_and_the_cache_keep_objectives_apart():
    names = ("modularity", "directed", "potts", "clique-partitioning", "cluster-editing")
    optima = [study("a", [PATH], [], objective=name)["optimum"][0] for name in names]
    assert optima == pytest.approx([23 / 72, 23 / 72, 0, 6, 3])
    assert change("a", "SELECT count(*), sum(cached) FROM runs") == [(5, 0)]


def test_the_commands_merge_and_report_elsewhere(capsys):
    study("a", [RING], ["cnm", "greedy"])
    study("b", [PATH], ["cnm", "greedy"])
    for line in ("merge a b --out all --baseline cnm", "report all --out elsewhere"):
        with pytest.raises(SystemExit, match="0"):
            main([*line.split(), "--no-figures", "--json"])
        assert len(json.loads(capsys.readouterr().out)["runs"]) == 6
    assert Path("elsewhere", "results.csv").read_text() == Path("all", "results.csv").read_text()

"""An output folder holds only what its report shows, and nothing of the user's machine."""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import networkx as nx
import pytest

import workbench as wb
from workbench.methods.names import without_folders

SECRET = nx.relabel_nodes(nx.barbell_graph(3, 0), lambda vertex: f"patient{vertex}")


def holding(folder, text):
    wanted = text if isinstance(text, bytes) else text.encode()
    return [file for file in folder.rglob("*") if file.is_file() and wanted in file.read_bytes()]


def chatty(graph):
    print(*graph)
    return [{"patient0"}]


def test_an_earlier_study_leaves_nothing_and_loses_nothing(tmp_path):
    def study(graphs, **more):
        options = {"out": tmp_path, "jobs": 0, "cache": False, "figures": False}
        return wb.compare(graphs, ["cnm", chatty], exact=[], **options, **more)

    first = study({"clinic": SECRET}, certificates=True)
    certificate = (tmp_path / "certificates/clinic.cert").read_bytes()
    secrets = ["patient1", "clinic", certificate[20:80], first["fingerprint"][0]]
    assert all(holding(tmp_path, secret) for secret in secrets)
    study("path:nodes=5")
    assert not any(holding(tmp_path, secret) for secret in secrets)
    assert study({"clinic": SECRET}, certificates=True).equals(first)
    assert (tmp_path / "certificates/clinic.cert").read_bytes() == certificate


def test_work_that_cannot_be_set_aside_stays(tmp_path, monkeypatch):
    options = {"exact": [], "out": tmp_path / "out", "jobs": 0, "cache": False, "figures": False}
    first = wb.compare(SECRET, [], certificates=True, **options)
    (tmp_path / "file").touch()
    monkeypatch.setenv("WORKBENCH_CACHE", str(tmp_path / "file"))
    with pytest.raises(wb.InputError, match="WORKBENCH_CACHE"):
        wb.compare("path:nodes=5", ["cnm"], **options)
    assert wb.compare(SECRET, [], certificates=True, **options).equals(first)


def test_no_file_has_a_path_of_this_machine(tmp_path):
    home = tmp_path / "Ada Byron"
    for name in ("one", "two"):
        (home / name).mkdir(parents=True)
        (home / name / "mine.py").write_text(
            f"def detect(g, config=''):\n    print(__file__, {name!r})\n    return [set(g)]\n"
            "def lost(g):\n    open(__file__ + '.absent')\n"
        )
    (home / "g.txt").write_text("a b\nb c\n")
    (home / "s.toml").write_text(
        f"""instances = ['{home}/g.txt']
        exact = []
        baseline = '{home}/one/mine.py:lost'
        methods = [
            '{home}/one/mine.py:detect', '{home}/two/mine.py:detect', '{home}/one/mine.py:lost',
            {{ method = 'one/mine.py:detect', options = {{ config = '{home}/g.txt' }} }},
            {{ command = ['{sys.executable}', '{home}/absent.py', '{{graph}}'], name = 'rival' }},
        ]"""
    )
    table = wb.run_study(home / "s.toml", figures=False)
    assert table["method"].tolist()[:4] == [
        *("mine.py:detect", "mine.py:detect-2", "mine.py:lost", "one/mine.py:detect[config=g.txt]")
    ]
    assert "'mine.py.absent'" in table["reason"][2]
    for part in ("Byron", tmp_path.name, str(Path(sys.executable).parent)):
        assert not holding(home / "s", part)


def test_an_old_store_loses_its_paths_and_its_unused_graphs(tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "samples/study-2", tmp_path, dirs_exist_ok=True)
    with closing(sqlite3.connect(tmp_path / "study.sqlite")) as database, database:
        database.execute("UPDATE runs SET output = ?", [f"File {tmp_path}/mine.py"])
    wb.run_study(tmp_path / "proofs.toml", jobs=0, figures=False)
    assert not holding(tmp_path, tmp_path.name)
    with closing(sqlite3.connect(tmp_path / "study.sqlite")) as database:
        assert database.execute("SELECT count(*) FROM graphs").fetchone() == (1,)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("HERE/a b/k.txt and HERE/gone/too/k.txt", "k.txt and k.txt"),
        ("cc -IHERE/include @HERE/k", "cc -Iinclude @k"),
        (f"in {Path.home()}, at home", "in ~, at home"),
        ("https://example.org/a/b 1/2 /r/python ./run a/b", None),
    ],
)
def test_only_folders_are_cut(tmp_path, text, shown):
    (tmp_path / "a b").mkdir()
    assert without_folders(text.replace("HERE", str(tmp_path))) == (shown or text)

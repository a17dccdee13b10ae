"""A stored run of the user's method holds only while all that it depends on is the same."""

import importlib
import sqlite3
import sys
import threading
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

import workbench as wb
from workbench.methods.user import file_states, inputs
from workbench.options.studies import Execution
from workbench.study.harness import conducted
from workbench.study.study_file import read_study

from studies import TRIANGLES, conduct, runs_of

needs_shell = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")


@pytest.fixture(autouse=True)
def in_project(tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def results(methods, jobs=0, **settings):
    record = conduct(methods, folder=Path("out"), execution=Execution(jobs=jobs), **settings)
    assert all(run.result for run in runs_of(record)), runs_of(record)
    return [(run.result.partition.count, run.result.seconds) for run in runs_of(record)]


def of_file(method, more=""):
    write("s.toml", f'instances = ["path:nodes=6"]\nexact = []\nmethods = [{method}]\n{more}')
    with conducted(*read_study(Path("s.toml")), Execution(jobs=0)) as record:
        return [(run.result.partition.count, run.result.seconds) for run in runs_of(record)]


def assert_follows(run, file, text):
    """The method makes as many communities as the file says."""
    write(file, text.format(2))
    first = run()
    assert {count for count, _ in first} == {2} and run() == first
    write(file, text.format(3))
    second = run()
    assert {count for count, _ in second} == {3} and run() == second


HEAD = "import functools, glob, importlib, os, runpy, subprocess, sys\n"
HERE = "os.path.dirname(__file__)"
FUNCTIONS = {
    "import_module": ("k = lambda: importlib.import_module('hel' + 'per').K", "helper.py"),
    "sys.path": (
        f"sys.path.insert(0, {HERE} + '/../lib')\nimport helper\nk = lambda: helper.K",
        "../lib/helper.py",
    ),
    "run_path": ("k = lambda: runpy.run_path('a/b.py')['K']", "a/b.py"),
    "data": ("k = lambda: int(open('k.txt').read()[4:])", "k.txt"),
    "data at import": (f"K = open({HERE} + '/k.txt').read()\nk = lambda: int(K[4:])", "k.txt"),
    "data read once": ("k = functools.cache(lambda: int(open('../k').read()[4:]))", "../k"),
    "temporary files": (
        "import tempfile\ndef k():\n    with tempfile.TemporaryDirectory() as d:\n"
        "        open(d + '/in', 'w').close()\n"
        "        subprocess.run([sys.executable, '-S', 'show.py', d + '/in', d + '/out'])\n"
        "        return int(open(d + '/out').read()[4:])",
        "k.txt",
    ),
    "an answer file": (
        "def k():\n    subprocess.run([sys.executable, '-S', 'show.py', 'in', 'answer'])\n"
        "    return int(open('answer').readline()[4:])",
        "k.txt",
    ),
    "a program": (
        "k = lambda: int(subprocess.check_output([sys.executable, '-S', 'show.py'])[4:])",
        "k.txt",
    ),
}
SHOW = """import sys, time
print(k := open('k.txt').read())
for name in sys.argv[2:]:
    print(k, time.time() if name == 'answer' else '', sep='\\n', file=open(name, 'w'))
"""
DETECT = "\ndef detect(g):\n    size = k()\n    return [v % size for v in range(len(g))]\n"


@pytest.mark.parametrize(("code", "file"), FUNCTIONS.values(), ids=FUNCTIONS)
def test_a_function_follows_what_it_really_uses(code, file):
    write("mine.py", HEAD + code + DETECT)
    write("show.py", SHOW)
    assert_follows(partial(results, ["mine.py:detect"], seeds=[0, 1]), file, "K = {}")


def test_a_function_follows_the_search_path(tmp_path, monkeypatch):
    write("mine.py", "import far\nk = lambda: far.K" + DETECT)
    write("../one/far.py", "K = 2")
    write("../two/far.py", "K = 1")
    monkeypatch.syspath_prepend(tmp_path / "one")
    assert results(["mine.py:detect"], jobs=1)[0][0] == 2
    write("../one/far.py", "K = 3")
    assert results(["mine.py:detect"], jobs=1)[0][0] == 3
    monkeypatch.syspath_prepend(tmp_path / "two")
    assert results(["mine.py:detect"], jobs=1)[0][0] == 1


def test_a_file_that_was_looked_for_counts_when_it_appears():
    write("mine.py", HEAD + "k = lambda: 1 + len(glob.glob('extra/*'))" + DETECT)
    write("extra/a", "")
    assert results(["mine.py:detect"])[0][0] == 2
    write("extra/b", "")
    assert results(["mine.py:detect"])[0][0] == 3


def test_a_function_keeps_its_neighbours_while_it_runs_another():
    inner = "import workbench\ndef k():\n    workbench.run(lambda g: [set(g)], 'path:nodes=3')\n"
    write("mine.py", inner + "    import late\n    return late.K" + DETECT)
    assert_follows(partial(results, ["mine.py:detect"]), "late.py", "K = {}")


def test_only_the_function_that_read_a_file_is_run_again():
    for name in "ab":
        code = f"def k():\n    open('calls', 'a').write('.')\n    return __import__('{name}_k').K"
        write(f"{name}.py", code + DETECT)
        write(f"{name}_k.py", "K = 2")
    first = results(["a.py:detect", "b.py:detect"])
    write("a_k.py", "K = 3")
    write("notes.txt", "unrelated")
    second = results(["a.py:detect", "b.py:detect"])
    assert (second[0][0], second[1]) == (3, first[1])


def test_a_new_version_of_a_package_makes_the_run_again(monkeypatch):
    write("mine.py", "k = lambda: 2" + DETECT)
    first, state = results(["mine.py:detect"]), inputs._package_state
    monkeypatch.setattr(inputs, "_package_state", lambda name: name == "networkx" or state(name))
    assert results(["mine.py:detect"]) != first


def test_a_run_that_was_killed_at_the_limit_keeps_its_inputs():
    write(
        "mine.py",
        "import time\ndef detect(g):\n    time.sleep(int(open('k').read()))\n"
        + "    return [set(g)]",
    )
    write("k", "600")
    for _ in range(2):
        record = conduct(["mine.py:detect"], [TRIANGLES], Path("out"), Execution(), time_limit=0.1)
        assert runs_of(record)[0].status == "time_limit"
    with closing(sqlite3.connect("out/study.sqlite")) as database:
        assert database.execute("SELECT count(*) FROM runs").fetchone() == (1,)
    write("k", "0")
    assert results(["mine.py:detect"], time_limit=0.1)


def test_closures_that_cannot_be_pickled_get_their_own_rows():
    def make(size):
        lock = threading.Lock()

        def mine(network):
            with lock:
                return [vertex % size for vertex in range(len(network))]

        return mine

    assert [results([make(size)])[0][0] for size in (3, 1)] == [3, 1]


@pytest.fixture
def notebook(monkeypatch):
    """Runs a cell, which can import `algo`; that imports `deeper` from another folder."""
    write("elsewhere/deeper.py", "K = 2")
    write("algo.py", "import deeper\nk = lambda: deeper.K" + DETECT)
    for folder in (Path.cwd(), Path.cwd() / "elsewhere"):
        monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def cell(text):
        exec(text, names := {"__name__": "a_notebook"})
        return names["mine"]

    yield cell
    for name in ("algo", "deeper"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    "text",
    [
        "import algo\ndef mine(g): return algo.detect(g)",
        "def mine(g):\n    import algo\n    return algo.detect(g)",
        "def mine(g): return __import__('al' + 'go').detect(g)",
    ],
)
def test_a_notebook_function_follows_the_modules_that_it_uses(notebook, text):
    mine = notebook(text)
    first = results([mine])
    write("unused.py", "")
    assert results([mine]) == first
    write("elsewhere/deeper.py", "K = 3")
    assert results([mine])[0][0] == 2  # as it is in memory
    importlib.reload(sys.modules["deeper"])
    assert results([mine])[0][0] == 3


def test_a_notebook_function_follows_the_data_that_it_reads(notebook):
    mine = notebook("k = lambda: int(open('k').read())" + DETECT + "mine = detect")
    assert_follows(partial(results, [mine]), "k", "{}")


INNER = "for v in 0 1 2 3 4 5; do echo $v c$((v % K)); done\n"


@needs_shell
@pytest.mark.parametrize(
    ("command", "script", "file"),
    [
        ("sh run.sh", '. "$(dirname "$0")/inner"', "inner"),
        ("sh ../tool/run.sh", '. "$(dirname "$0")/inner"', "../tool/inner"),
        ("sh run.sh", 'D=deep; . "$D/er/k"', "deep/er/k"),
        ("sh run.sh", ". ../k", "../k"),
        ("sh run.sh --config=../k", '. "${1#*=}"', "../k"),
        ("sh run.sh", 'echo . >> calls; date +%N > "seed-$1"; . ./k', "k"),
    ],
)
def test_a_command_follows_all_that_it_could_read(command, script, file):
    write(command.split()[1], f"{script}\n{INNER}")
    method = f"command:{command} {{seed}} {{graph}}"
    assert_follows(partial(results, [method], seeds=[0, 1]), file, "K={}")


@needs_shell
def test_a_new_file_counts_but_no_log_report_or_study_file_does():
    write("run.sh", f"K=2; N=k; [ -f $N ] && . ./$N\n{INNER}")
    run = partial(of_file, '{ command = "sh run.sh {graph}" }')
    first = run("seeds = 1")
    write("slurm-7.out", "")
    wb.compare(TRIANGLES, "cnm", exact=[], out="other", jobs=0, figures=False)
    assert run("seeds = 2")[:1] == first
    write("k", "K=3")
    assert run("seeds = 1")[0][0] == 3


@needs_shell
def test_a_file_that_is_edited_during_a_run_is_no_output():
    write("run.sh", f". ./k; [ $1 = 1 ] && [ $K = 2 ] && echo K=3 > k\n{INNER}")
    write("k", "K=2")
    run = partial(results, ["command:sh run.sh {seed} {graph}"], seeds=[0, 1])
    assert [count for count, _ in run() + run()] == [2, 2, 3, 3]


@needs_shell
def test_what_a_killed_run_left_behind_costs_no_run():
    write("run.sh", f'K=2; echo . >> calls; touch "seed-$1"\n{INNER}')
    run = partial(results, ["command:sh run.sh {seed} {graph}"])
    first = run(seeds=[0, 1])
    write("seed-2", "")
    write("calls", "...")
    assert run(seeds=[0, 1, 2])[:2] == first


@needs_shell
def test_depends_narrows_it():
    write("run.sh", f". settings/k.cfg\n{INNER}")
    run = partial(of_file, '{ command = "sh run.sh {graph}", depends = ["settings/*.cfg"] }')
    assert_follows(run, "settings/k.cfg", "K={}")
    before = run()
    write("settings/notes.txt", "")
    assert run() == before
    write("settings/more.cfg", "")
    assert run() != before


def test_depends_adds_what_python_cannot_see():
    write("mine.py", HEAD + "k = lambda: os.path.getsize('k')" + DETECT)
    run = partial(of_file, '{ method = "mine.py:detect", depends = "k" }')
    for text in ("..", "..."):
        write("k", text)
        assert run()[0][0] == len(text)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ('{ command = "cat {graph}", depends = ["typo"] }', "entry 1 .*no such file: typo"),
        ('{ method = "cnm", depends = [] }', "cnm is built in"),
    ],
)
def test_a_bad_depends_is_refused(method, message):
    with pytest.raises(wb.InputError, match=message):
        of_file(method)


@needs_shell
def test_a_folder_that_is_too_large_to_watch_is_never_trusted(monkeypatch, caplog):
    monkeypatch.setattr(inputs, "MOST_FILES", 1)
    write("run.sh", f"K=2\n{INNER}")
    write("data", "")
    run = partial(results, ["command:sh run.sh {graph}"])
    assert run() != run() and "depends" in caplog.text


@pytest.mark.parametrize("path", ["a b/c.txt", "../project/a b/c.txt", "HERE/a b/c.txt", "HERE/.."])
def test_a_hidden_name_leads_back_to_its_file(path):
    write("a b/c.txt", "")
    file = Path(path.replace("HERE", str(Path.cwd())))
    for folder in (Path.cwd(), Path.cwd() / "elsewhere"):
        name = file_states.name_of(file, folder)
        assert "c.txt" not in name and file_states.FileFinder(folder).path(name) == file

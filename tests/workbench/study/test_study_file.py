import json
from pathlib import Path

import pytest

from workbench.cli.main import main
from workbench.instances.errors import InputError
from workbench.study.plan import make_plan
from workbench.study.study_file import read_study

from oracles import needs_networks

ROOT = Path(__file__).parents[3]


def workbench(*words):
    with pytest.raises(SystemExit) as stop:
        main(list(words))
    return stop.value.code


def test_everything_is_crossed_and_paths_start_at_the_file(tmp_path):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs/path.txt").write_text("a b\nb c\n")
    (tmp_path / "arcs.csv").write_text("source,target,weight\na,b,1\nb,a,2\n")
    (tmp_path / "mine.py").write_text("def detect(g, depth, width): return [set(g)]")
    (tmp_path / "paper.toml").write_text(
        """
        seeds = [3, 5]
        resolutions = [1, 2.5]
        instances = [
            "graphs", "karate",
            { graph = "arcs.csv", name = "summed", symmetrize = "sum", weight = 3 },
            { generator = "ring-of-cliques", cliques = [3, 4], size = 3 },
        ]
        methods = [
            "cnm+kl",
            { method = "mine.py:detect", name = "mine", options = { depth = [1, 2], width = 0 } },
            { command = ["cat", "{graph}", "{level}"], options = { level = 7 } },
        ]
        """
    )
    study, out = read_study(tmp_path / "paper.toml")
    assert (out, study.title) == (tmp_path / "paper", "paper")
    rings = [f"ring-of-cliques:cliques={cliques},size=3" for cliques in (3, 4)]
    assert [graph.title for graph in study.graphs] == ["path", "karate", "summed", *rings]
    assert study.graphs[2].edge_list()[2].tolist() == [3]
    labels = ["cnm+kl", "mine[depth=1]", "mine[depth=2]", "cat[level=7]"]
    assert [method.label for method in study.methods] == labels
    jobs = make_plan(study).jobs
    assert len({job.key for job in jobs}) == len(jobs) == 5 * 2 * (1 + 4 * 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = 3", "unknown key 'seed'; did you mean 'seeds'"),
        ("seeds = true", "seeds must be a whole number or a list"),
        ("seeds = [-1]", "at least 0"),
        ("time_limit = '1m'", "time_limit must be a number"),
        ("resolutions = []", "empty"),
        ("format = 2", "format 2"),
        ("methods = [", "not valid TOML"),
        ("methods = ['cnm', {mehtod = 'cnm'}]", "entry 2 of methods: .*did you mean 'method'"),
        ("methods = [{method = 'spectral', options = {max_step = 1}}]", "'max_steps'"),
        ("methods = [{method = 'spectral', options = {max_steps = []}}]", "empty"),
        ("methods = [{name = 'x'}]", "either"),
        ("objective = 'edge-cut'\nresolutions = 2", "has no resolution"),
        ("objective = 'edge-cut'\nmethods = 'cnm'", "unknown cut method"),
        ("instances = [{generator = 'planted', mixng = 0.1}]", "did you mean 'mixing'"),
        ("instances = [{graph = 'karate', unweighed = true}]", "did you mean 'unweighted'"),
        ("instances = 'group:smal'", "did you mean 'small'"),
        ("instances = []", "needs `instances`"),
    ],
)
def test_a_mistake_is_refused_with_its_place(tmp_path, text, message):
    file = tmp_path / "s.toml"
    file.write_text(text if "instances" in text else f"instances = 'karate'\n{text}")
    with pytest.raises(InputError, match=f"s.toml: .*{message}"):
        read_study(file)


def test_a_misspelt_option_of_the_users_function_is_refused_before_any_run(tmp_path, capsys):
    (tmp_path / "mine.py").write_text("def detect(g, depth=1): return [set(g)]")
    method = "{method = 'mine.py:detect', options = {dept = 2}}"
    (tmp_path / "s.toml").write_text(f"instances = 'karate'\nmethods = [{method}]")
    assert workbench("study", str(tmp_path / "s.toml"), "--jobs", "0") == 2
    assert "did you mean 'depth'" in capsys.readouterr().err and not (tmp_path / "s").exists()


@needs_networks
@pytest.mark.parametrize("file", sorted(ROOT.glob("reports/*.toml")), ids=lambda file: file.name)
def test_our_own_study_files_are_valid(file):
    assert make_plan(read_study(file)[0]).jobs


def test_the_store_alone_gives_the_report_again(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text("def detect(graph):\n    return [set(graph)]\n")
    Path("path.txt").write_text("a b\nb c\nc d\n")
    Path("paper.toml").write_text('instances = ["path.txt"]\nmethods = ["mine.py:detect"]\n')
    assert workbench("study", "paper.toml", "--no-figures", "--jobs", "0") == 0
    table = Path("paper/tables/summary.tex")
    content = table.read_text()
    assert r"\toprule" in content and "mine" in content

    for file in (table, "mine.py", "path.txt", "paper.toml"):
        Path(file).unlink()
    capsys.readouterr()
    assert workbench("report", "paper", "--json", "--no-figures") == 0
    assert table.read_text() == content
    runs = json.loads(capsys.readouterr().out)["runs"]
    assert [run["status"] for run in runs] == ["optimal", "done"]

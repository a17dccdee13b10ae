import csv
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster

from workbench.cli.main import main
from workbench.instances.partition import Partition
from workbench.models.exhaustive import subset_dp

from oracles import CASES, needs_networks

TRIANGLES = "a b\nb c\na c\nc d\nd e\ne f\nd f\n"


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in a folder that holds two joined triangles."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "triangles.txt").write_text(TRIANGLES)

    def run(line, *more):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *map(str, more)])
        return (stop.value.code, *capsys.readouterr())

    return run


def answer(cli, line, *more):
    code, out, _ = cli(line + " --json", *more)
    assert code == 0
    return json.loads(out)


@pytest.mark.parametrize("model", ["auto", "prover", "enumerate", "dp", "xtp", "pairs"])
def test_every_model_proves_the_hand_worked_optimum(cli, model):
    found = answer(cli, f"solve triangles.txt --model {model}")
    assert (found["nodes"], found["edges"], found["status"]) == (6, 7, "optimal")
    assert found["q"] == found["bound"] == pytest.approx(5 / 14)
    assert found["communities"] == [["a", "b", "c"], ["d", "e", "f"]]


def test_a_cap_is_never_called_optimal(cli):
    found = answer(cli, "solve karate --model xtp --modules 2")
    assert (found["status"], found["cap"]) == ("optimal_for_cap", 2)
    assert found["q"] == pytest.approx(0.371795, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("davis", 0.336006),
        ("lesmis", 0.560008),
        pytest.param("dolphins", 0.528519, marks=needs_networks),
        pytest.param("p53", 0.535134, marks=needs_networks),
        pytest.param("polbooks", 0.527237, marks=needs_networks),
        pytest.param("football", 0.604570, marks=needs_networks),
        pytest.param("jazz", 0.445144, marks=needs_networks),
        pytest.param("netscience_main", 0.848587, marks=needs_networks),
    ],
)
def test_published_optima_are_proven(cli, name, optimum):
    found = answer(cli, f"solve {name}")
    assert (found["status"], round(found["q"], 6)) == ("optimal", optimum)


with (CASES / "expected.csv").open() as stream:
    EXPECTED = list(csv.DictReader(stream))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_sample_files_are_solved_or_refused(cli, case):
    flags = "--lookalikes keep" * (case["outcome"] == "either")
    code, out, err = cli(f"solve --model prover --json {flags}", CASES / case["file"])
    if case["outcome"] == "refuse":
        assert (code, out, len(err.splitlines())) == (2, "", 1)
        assert case["file"] in err
    else:
        found = json.loads(out)
        assert (found["nodes"], found["edges"]) == (int(case["nodes"]), int(case["edges"]))
        assert found["status"] == "optimal"
        assert found["q"] == pytest.approx(float(case["max_q"]), abs=1e-11)


@pytest.mark.parametrize(
    ("flags", "status"), [("--time-limit 0", "time_limit"), ("--gap 10%", "gap_limit")]
)
def test_a_stopped_solve_encloses_the_optimum(cli, flags, status):
    found = answer(cli, f"solve erdos-renyi:nodes=50,degree=6 {flags}")
    assert found["status"] == status
    assert found["q"] - 1e-6 <= 0.380434 < found["bound"]
    assert status == "time_limit" or found["bound"] <= 1.1 * found["q"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes")
def test_the_files_are_written_though_nobody_reads_the_output(tmp_path):
    """As in `workbench solve ... 2>&1 | head -1`."""
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-um", "workbench", "solve", "karate", "--out", tmp_path / "a.csv"]
    with os.fdopen(writer, "w") as closed:
        assert subprocess.run(command, stdout=closed, stderr=closed).returncode == 0
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + 34


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_gives_the_best_partition_and_a_bound():
    command = [
        sys.executable,
        "-m",
        "workbench",
        "solve",
        "erdos-renyi:nodes=300,degree=10",
        "--json",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "bound" in line)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate()[0])
    assert (process.returncode, found["status"]) == (130, "interrupted")
    assert 0.25 < found["q"] < found["bound"] < 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve absent.gml", "absent.gml"),
        ("compare absent/", "absent/: no such folder"),
        ("solve karatee", "'karate'"),
        ("run cmn karate", "'cnm'"),
        ("solve karate --model provr", "'prover'"),
        ("solve cycle:nodes=40 --model enumerate", "40"),
        ("solve karate --model pairs --modules 2", "xtp"),
        ("solve karate --resolution -1", "resolution"),
        ("solve karate --time-limit -1", "time limit"),
        ("solve karate --gap wide", "--gap"),
        ("run spectral karate --set max_step=3", "'max_steps'"),
        ("run spectral karate --set max_steps", "KEY=VALUE"),
        ("solve karate --out triangles.txt", "triangles.txt"),
        ("compare karate davis --partition a=b", "one graph"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(cli, line, cause):
    code, out, err = cli(line)
    errors = [text for text in err.splitlines() if text.startswith("error: ")]
    assert (code, out, errors) == (2, "", err.splitlines()[-1:])
    assert cause in errors[0]


def test_a_written_partition_is_scored_against_the_optimum(cli):
    ran = answer(cli, "run cnm karate --out cnm.csv")
    assert (ran["status"], ran["bound"]) == ("done", None)
    scored = answer(cli, "score karate cnm.csv")
    assert scored["q"] == ran["q"]
    assert scored["gap"] == pytest.approx(0.419790 - 0.380671, abs=1e-6)
    assert "9.32%" in cli("score karate cnm.csv")[1]


def test_a_generated_graph_keeps_its_planted_communities(cli):
    assert cli("generate ring-of-cliques:cliques=4,size=3 --out ring.graphml")[0] == 0
    assert answer(cli, "info ring.graphml")["edges"] == 16
    assert answer(cli, "score ring.graphml planted --time-limit 0")["q"] == 0.5


def test_communities_are_exported_with_the_original_names(cli):
    assert cli("solve triangles.txt --out best.csv")[0] == 0
    assert cli("export triangles.txt --partition best.csv --out best.gexf")[0] == 0
    community = nx.get_node_attributes(nx.read_gexf("best.gexf"), "community")
    assert community["a"] == community["c"] != community["d"] == community["f"]


def test_compare_writes_a_row_a_run(cli, tmp_path):
    short = CASES / "heuristics_fall_short.txt"
    code, out, _ = cli("compare --out results --no-figures --per-instance triangles.txt", short)
    assert code == 0
    assert "0.271111" in out
    rows = list(csv.DictReader((tmp_path / "results/results.csv").read_text().splitlines()))
    gaps = {row["method"]: float(row["gap"]) for row in rows if row["instance"] == short.stem}
    assert {method for method, gap in gaps.items() if gap == 0} >= {"prover", "enumerate", "xtp"}
    assert gaps["cnm"] == gaps["girvan-newman"] == pytest.approx(0.02)


def test_compare_exits_1_when_exact_methods_disagree(cli, monkeypatch):
    honest = subset_dp.solve_by_dp

    def faulty(graph, *arguments):
        outcome = honest(graph, *arguments)
        return replace(outcome, partition=type(outcome.partition)([0] * graph.nodes), bound=0.0)

    monkeypatch.setattr(subset_dp, "solve_by_dp", faulty)
    code, _, err = cli("compare triangles.txt --exact dp,prover --jobs 0")
    assert code == 1
    assert "CONFLICT" in err


def test_the_listings_name_what_can_be_run(cli):
    assert "cnm" in [method["name"] for method in answer(cli, "methods")["heuristics"]]
    assert {"girvan-newman", "igraph-leading-eigenvector"} <= set(cli("methods")[1].split())
    assert "ring-of-cliques" in cli("instances")[1]
    networks = {entry["name"]: entry for entry in answer(cli, "instances")["networks"]}
    assert (networks["jazz"]["nodes"], networks["jazz"]["built_in"]) == (198, False)


def test_a_level_of_the_hierarchy_is_the_answer_everywhere(cli, tmp_path):
    found = answer(cli, "run cnm karate --communities 2 --out p.csv --hierarchy h.csv --plot p.svg")
    karate = nx.relabel_nodes(nx.karate_club_graph(), str)
    assert found["q"] == pytest.approx(nx.community.modularity(karate, found["communities"], None))
    assert len(found["communities"]) == 2 and "2 communities" in (tmp_path / "p.svg").read_text()
    written = np.loadtxt("p.csv", delimiter=",", skiprows=1)[:, 1]
    theirs = fcluster(np.loadtxt("h.csv", delimiter=","), 2, "maxclust")
    assert Partition(theirs) == Partition(written)


def test_a_hierarchy_is_written_as_newick(cli, tmp_path):
    assert cli("run spectral triangles.txt --hierarchy new/t.NWK")[0] == 0
    assert (tmp_path / "new/t.NWK").read_text() == "((a:0,b:0,c:0):1,(d:0,e:0,f:0):1);\n"


@pytest.mark.parametrize(("name", "start"), [("p.png", b"\x89PNG"), ("p.PDF", b"%PDF")])
def test_a_plot_replaces_a_file_only_by_force(cli, tmp_path, name, start):
    (tmp_path / name).write_text("mine")
    assert cli("solve triangles.txt --plot", name)[:2] == (2, "")
    assert (tmp_path / name).read_text() == "mine"
    assert cli("solve triangles.txt --force --plot-kind matrix --plot", name)[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run louvain absent.txt --communities 2", "louvain makes no hierarchy"),
        ("run mine.py:f absent.txt --hierarchy t.nwk", "makes no hierarchy"),
        ("solve absent.txt --plot p.png --plot-kind dendrogram", "makes no hierarchy"),
        ("run cnm triangles.txt --communities 7", "to 6 (one for each vertex), not 7"),
        ("run spectral triangles.txt --communities 3 --out p.csv", "levels of 1 to 2"),
        ("run cnm absent.txt --hierarchy t.json", ".nwk"),
        ("run cnm absent.txt --plot p.jpg", ".png"),
        ("run cnm absent.txt --plot-kind matrix", "needs --plot"),
        ("run cnm absent.txt --plot triangles.txt/p.png", "not a folder"),
        ("run cnm absent.txt --out a.csv --hierarchy ./a.csv", "the same file"),
        ("run cnm cycle:nodes=3000 --plot p.png --plot-kind graph", "too large to draw"),
    ],
)
def test_an_output_that_cannot_be_made_is_refused(cli, tmp_path, line, message):
    code, out, err = cli(line)
    assert (code, out) == (2, "") and message in err
    assert [file.name for file in tmp_path.iterdir()] == ["triangles.txt"]


def test_run_gives_a_users_function_typed_options_and_a_limit_that_holds(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import time\n"
        "def detect(g, size, word='x', wait=0):\n"
        "    time.sleep(wait)\n"
        "    return [word + str(k // size) for k in range(len(g))]\n"
    )
    line = "run mine.py:detect triangles.txt --set size=3 --set word=abc"
    assert answer(cli, line)["q"] == answer(cli, line, "--time-limit=60")["q"] == 5 / 14
    code, _, err = cli(line + " --set wait=600 --time-limit 0.1")
    assert code == 2 and "no answer within 0.1 s" in err

"""Constraints belong to the problem, in a run, a score, a study and a census."""

import json

import pandas as pd
import pytest

import workbench as wb
from workbench.cli.main import main

RING = "ring-of-cliques:cliques=3,size=3"  # 12 edges; the triangles have Q = 9/12 − 1/3


def whole(graph):
    return [set(graph)]


def blocks(graph, max_size=None):
    nodes = list(graph)
    size = max_size or len(nodes)
    return [nodes[k : k + size] for k in range(0, len(nodes), size)]


def test_a_function_gets_the_limits_that_it_names_or_all_that_are_set():
    assert wb.run(blocks, RING, max_size=3).q == pytest.approx(5 / 12)
    seen = {}
    wb.run(
        lambda graph, **more: seen.update(more) or whole(graph), RING, min_size=2, connected=True
    )
    assert seen == {"min_size": 2, "connected": True}


@pytest.mark.parametrize("method", [whole, "cnm", "leiden+kl"])
def test_a_partition_that_breaks_a_limit_is_no_result(method):
    with pytest.raises(wb.InputError, match=r"a community of \d vertices, and the limit is 2"):
        wb.run(method, RING, max_size=2)


def test_a_score_refuses_a_partition_that_is_not_allowed():
    labels = [0, 0, 1, 1, 0, 0]
    assert wb.score("path:nodes=6", labels, max_size=4) == pytest.approx(3 / 5 - 0.52)
    with pytest.raises(wb.InputError, match="not connected"):
        wb.score("path:nodes=6", labels, connected=True)


def test_a_study_measures_each_limit_against_its_own_optimum(tmp_path, capsys):
    file = tmp_path / "study.toml"
    file.write_text(
        f'instances = ["{RING}"]\nmethods = ["leiden", "cnm"]\nmax_communities = ["none", 2, 1]\n'
    )
    wb.run_study(file, jobs=0, figures=False)
    with pytest.raises(SystemExit):
        main(["report", str(tmp_path / "study"), "--json", "--no-figures"])
    runs = json.loads(capsys.readouterr().out)["runs"]
    rows = {(row["max_communities"], row["method"]): row for row in runs}
    two = 10 / 12 - 5 / 9  # one triangle against the other two
    for cap, optimum in (None, 5 / 12), (2, two), (1, 0):
        assert rows[cap, "leiden"]["optimum"] == pytest.approx(optimum)
        assert rows[cap, "leiden"]["gap"] == 0
    failed = rows[2, "cnm"]
    assert (failed["status"], failed["gap"]) == ("failed", None) and "limit is 2" in failed[
        "reason"
    ]


def test_a_store_never_answers_one_problem_with_the_run_of_another(tmp_path):
    for limit, communities in (3, 3), (1, 9), (None, 1):
        table = wb.compare(
            RING, blocks, exact=[], max_size=limit, out=tmp_path, jobs=0, figures=False
        )
        assert table["communities"].tolist() == [communities]


def test_impossible_limits_are_named():
    with pytest.raises(
        wb.InputError, match="9 vertices cannot be divided into communities of exactly 4 vertices"
    ):
        wb.run("leiden", RING, min_size=4, max_size=4)


def test_a_census_is_against_the_constrained_optimum():
    capped = wb.census(whole, 4, max_communities=1, jobs=0)
    assert [size.solved for size in capped.sizes] == [1, 2, 6]
    assert [size.solved for size in wb.census(whole, 4, jobs=0).sizes] != [1, 2, 6]


def test_compare_takes_a_list_of_limits(tmp_path):
    words = f"compare {RING} --methods leiden --exact prover --jobs 0 --no-figures".split()
    with pytest.raises(SystemExit, match="0"):
        main([*words, "--max-communities", "none,1", "--out", str(tmp_path)])
    optima = pd.read_csv(tmp_path / "results.csv")["optimum"].unique()
    assert optima.tolist() == pytest.approx([9 / 12 - 1 / 3, 0])


def test_a_heuristic_is_not_blamed_where_no_partition_is_allowed(tmp_path):
    wb.compare(
        RING, "leiden", exact=["prover"], min_size=[3, 10], out=tmp_path, jobs=0, figures=False
    )
    page = (tmp_path / "report.html").read_text()
    assert "No partition is allowed" in page and "without a proven optimum" not in page

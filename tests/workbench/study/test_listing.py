"""A study lists the optima by itself, and measures each run against the nearest."""

import networkx as nx
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import workbench as wb
from workbench.report.charts.distribution import similarity_against_gap
from workbench.study import listing
from workbench.study.statistics.overall import Statistics

from reporting import markdown_tables, on_terminal
from studies import conduct, stored_keys

RING = "cycle:nodes=10"
OPTIMA = [
    [(0, 0, 0, 1, 1, 1, 2, 2, 2, 2)[(v + turn) % 10] for v in range(10)] for turn in range(10)
]
HALVES = [0] * 5 + [1] * 5
NEAREST = max(adjusted_mutual_info_score(HALVES, one) for one in OPTIMA)
GIVEN = {"miss": HALVES, "hit": OPTIMA[1], "other hit": OPTIMA[5]}


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WORKBENCH_CACHE", str(tmp_path / "cache"))


def compare(**options):
    options = {"exact": "dp", "partitions": GIVEN, "jobs": 0, "figures": False} | options
    return wb.compare(RING, [], **options)


def ring_study():
    given = {name: wb.Partition(labels) for name, labels in GIVEN.items()}
    return conduct([], [wb.load(RING)], exact=["dp"], partitions=given)


def test_a_run_is_compared_with_the_nearest_optimum_and_the_list_adds_no_row():
    table = compare()
    assert table.method.tolist() == ["dp", *GIVEN]
    assert table.ami_optimum.tolist() == [1, pytest.approx(NEAREST), 1, 1]
    assert set(table.optima) == {10} and table.optima_complete.all()


def test_the_reports_give_the_number_of_optima_and_the_misses_alone():
    study = ring_study()
    statistics, tables = Statistics(study), markdown_tables(study)
    assert [one.ami_misses for one in statistics.heuristics] == [pytest.approx(NEAREST), None, None]
    assert "| proven | 10 |" in tables["gaps"] and "Optimal partitions: 10" in on_terminal(study)
    assert "not all optimal" not in tables["summary"]
    (points,) = similarity_against_gap(statistics).axes[0].lines
    assert points.get_xydata().tolist() == [pytest.approx([100 * 0.06 / 0.36, NEAREST])]


@pytest.mark.parametrize(
    ("limit", "value", "shown"),
    [("MOST_OPTIMA", 2, "≥ 2"), ("MOST_WORK", 0, "≥ 1"), ("MOST_WORK", 200, "≥ 1")],
)
def test_a_list_that_is_cut_short_says_so_and_a_hit_still_has_ami_1(
    limit, value, shown, monkeypatch
):
    monkeypatch.setattr(listing, limit, value)
    study = ring_study()
    assert [one.ami_optimum for one in Statistics(study).heuristics[1:]] == [1, 1]
    tables = markdown_tables(study)
    assert f"| proven | {shown} |" in tables["gaps"] and "not all optimal" in tables["summary"]


def test_a_list_is_kept_in_the_store_in_the_cache_and_by_a_merge(tmp_path, monkeypatch):
    compare(out=tmp_path / "proof alone", partitions={}, cache=False)
    first = compare(out=tmp_path / "a")
    monkeypatch.setattr(listing, "list_optima", None)
    assert compare(out=tmp_path / "a", cache=False).equals(first)
    assert len(stored_keys(tmp_path / "a")) == 4
    assert compare().optima_complete.all()
    folders = [tmp_path / "proof alone", tmp_path / "a"]
    assert wb.merge(folders, tmp_path / "both", figures=False).optima_complete.all()


def test_nothing_is_listed_without_a_proof_or_without_a_heuristic():
    assert compare(exact=[]).optima.isna().all() and compare(partitions={}).optima.isna().all()


def test_near_misses_are_not_taken_for_optima():
    table = compare(exact="prover", set={"prover.within": 0.1})
    assert table.ami_optimum[1] < 1 and table.optima.isna().all()


def test_the_list_keeps_to_the_constraints_and_ignores_isolated_vertices():
    graph = nx.cycle_graph(10)
    graph.add_node(10)
    table = wb.compare(graph, "leiden", exact="dp", max_size=2, jobs=0)
    assert set(table.optima) == {2} and table.optima_complete.all()  # the perfect matchings

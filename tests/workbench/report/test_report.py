"""The table of runs, the terminal, the tables of statistics, and the provenance."""

import json
import math
import re
from dataclasses import replace
from importlib.metadata import version

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import find_objective
from workbench.instances.partition import Partition
from workbench.methods.catalog import CUT_HEURISTICS, HEURISTICS, REFINEMENTS
from workbench.report import citations
from workbench.report.markdown import report_markdown
from workbench.report.provenance import provenance_json
from workbench.report.table import results_frame
from workbench.study.runs import MethodNote

from records import (
    CONFLICT,
    FAILED,
    HALVES,
    LOPSIDED,
    OPEN,
    PROVEN,
    TRIANGLES,
    WHOLE,
    grid_study,
    instance,
    record,
    run,
    scored,
)
from reporting import markdown_tables, on_terminal


def terminal(*instances, **extra):
    return on_terminal(record(*instances, **extra))


def tables(*instances):
    return markdown_tables(record(*instances))


def test_the_frame_has_the_fixed_columns_first_and_whole_seeds():
    frame = results_frame([instance(*PROVEN.runs, run("mine", WHOLE, seed=7))])
    fixed = "instance method seed status q optimum bound gap relative_gap communities seconds"
    assert list(frame.columns[:11]) == fixed.split()
    assert list(frame.gap.dropna()) == pytest.approx([0, 5 / 14 - 6 / 49, 5 / 14])
    assert list(frame.relative_gap.dropna()) == pytest.approx([0, 23 / 35, 1])
    assert frame[["seed", "communities"]].to_csv(index=False).split()[-1] == "7,1"
    assert frame.reason[1] == "far too many edges" and results_frame([]).empty


def test_the_frame_has_ami_and_a_generators_parameters():
    optima = Partition(HALVES), Partition(LOPSIDED)
    runs = run("dp", HALVES, "optimal", optima=optima), run("a", LOPSIDED, seed=1), run("b", WHOLE)
    graph = replace(TRIANGLES, attributes={"planted": WHOLE})
    made = instance(*runs, graph=graph, family="lfr", parameters={"seed": 2**70, "nodes": 6})
    frame = results_frame([made, OPEN])
    columns = "seed ami_optimum ami_planted generator generator_seed generator_nodes"
    assert frame[columns.split()].to_csv(index=False).split()[2:5] == [
        f"1,1.0,0.0,lfr,{2**70},6",
        f",0.0,1.0,lfr,{2**70},6",
        ",,,,,",
    ]


def test_a_cut_is_reported_by_its_own_value_and_direction():
    aim = find_objective("edge-cut", parts=2, imbalance=0.5)
    runs = run("mip", HALVES, "optimal", aim=aim), run("a", HALVES, aim=aim)
    cut = instance(*runs, run("b", LOPSIDED, aim=aim), aim=aim)
    row = results_frame([cut]).iloc[2]
    assert (row.objective, row.value, row.best_known, row.gap) == ("edge-cut", 2, 1, 1)
    assert row.q == pytest.approx(6 / 49) and "Q" not in terminal(cut)
    assert "Proven optimum: edge cut = 1 with 2 parts" in terminal(cut)
    assert "| two | 6 | 7 | 1 | proven | **1** | 2 |" in tables(cut)["values"]


def test_a_capped_result_is_neither_optimum_nor_bound():
    capped = instance(run("xtp", WHOLE, "optimal_for_cap", cap=1), run("cnm", HALVES))
    frame = results_frame([capped])
    assert frame[["optimum", "bound", "gap", "gap_at_most"]].isna().all(axis=None)
    assert not capped.conflicts and "only for at most 1" in terminal(capped)


def test_an_unproven_gap_is_a_range_that_fits_80_columns():
    frame = results_frame([OPEN])
    assert frame[["optimum", "gap", "relative_gap"]].isna().all(axis=None)
    assert frame.gap_at_most[1] == pytest.approx(0.5 - 6 / 49)
    line = r"girvan-newman +done +0.122449 +0.2346–0.3776 +65.7–75.6% +2 +0.250"
    assert re.search(line, terminal(OPEN)) and "Not proven" in terminal(OPEN)
    assert "summary" not in tables(OPEN) and "| 65.7–75.6% |" in tables(OPEN)["unproven"]


@given(st.floats(-0.5, 0.35), st.floats(5 / 14, 0.5))
def test_the_relative_range_holds_wherever_the_optimum_lies(q, optimum):
    least, most = OPEN.relative_gap_range(q)
    assert least - 1e-12 <= (optimum - q) / optimum <= most + 1e-12


def test_no_gap_is_divided_by_an_optimum_of_0():
    edge = Graph.from_edges(2, [0], [1])
    runs = run("dp", [0, 0], "optimal", graph=edge), run("cnm", [0, 1], graph=edge)
    zero = instance(*runs, graph=edge)
    assert results_frame([zero]).relative_gap.isna().all()
    assert re.search(r"-0.500000 +0.500000 +n/a", terminal(zero))
    assert (
        "| 0.500000 |" in tables(zero)["summary"]
        and "Gaps are differences in Q" in tables(zero)["summary"]
    )


def test_seeds_are_summarised_and_no_failure_is_hidden():
    seeds = run("mine", HALVES, seed=0), run("mine", WHOLE, seed=1), replace(FAILED, seed=2)
    text = " ".join(terminal(instance(*PROVEN.runs, *seeds)).split())
    assert "no mean, Q from 0.000000 to 0.357143" in text and "0.178571" not in text
    assert "mine done 0.178571 0.178571 50.00% 1–2" in " ".join(
        terminal(instance(*PROVEN.runs, *seeds[:2])).split()
    )
    assert "2 done, 1 failed; it broke" in text and "optimal in 1 of 3 (95% CI 6–80%)" in text
    assert "xtp skipped: far too many edges" in text


def test_small_gaps_can_be_told_apart():
    close = scored("g", 0.8, bound=0.8004, a=[0.8], b=[0.79996], c=[0.7998])
    assert "| **0–0.050%** | 0.0050–0.055% | 0.025–0.075% |" in tables(close)["gaps"]
    assert "0.000040–0.00044" in terminal(close)
    assert (
        "| **0.00050%** | 0.0050% |" in tables(scored("g", 0.8, a=[0.799996], b=[0.79996]))["gaps"]
    )


def test_a_cached_time_and_a_verified_optimum_say_so():
    proof = replace(PROVEN.runs[0], cached=True, verified=True)
    one = instance(proof, PROVEN.runs[2])
    assert "0.250 (cached)" in terminal(one) and "Proven optimum, verified" in terminal(one)
    assert "| dp | 1 | 1 | 1 | 0 | 0 | 0.250 ‡ |" in tables(one)["exact"]
    assert "| verified |" in tables(one)["gaps"] and "| proven |" in tables(PROVEN)["gaps"]
    assert results_frame([one])[["cached", "verified"]].values.tolist() == [[1, 1], [0, 1]]


def test_the_summary_comes_first_and_hides_nothing_that_went_wrong():
    study = record(replace(CONFLICT, name="x"), instance(*PROVEN.runs, FAILED, name="y"))
    brief, whole = on_terminal(study), on_terminal(study, per_instance=True)
    assert "6 vertices" not in brief and "--per-instance" in brief
    assert whole.index("Heuristics on") < whole.index("x: 6 vertices")
    assert all(text.count("CONFLICT x") == 1 and "it broke" in text for text in (brief, whole))


def test_a_conflict_is_loud_and_voids_the_proof():
    assert "CONFLICT" in terminal(CONFLICT) and "Proven" not in terminal(CONFLICT)
    assert "CONFLICT" in terminal(*grid_study(30, "ab").instances, CONFLICT)
    assert "> **Conflict: two" in report_markdown(record(CONFLICT), [], [])
    assert results_frame([CONFLICT])[["optimum", "bound"]].isna().all(axis=None)


def test_500_instances_fit_a_screen():
    text = terminal(*grid_study(500, "abc").instances, missing=1200)
    assert len(text.splitlines()) < 45 and "…" not in text
    assert re.search(r"\na +49.9% +45–55% ", text) and "  c beats a\n" in text
    assert "c: no partition in 1 run, for example on g499: it broke" in text
    assert "Incomplete study: 1,200 planned runs are missing" in text.splitlines()[-1]


def test_markdown_keeps_names_as_text():
    name = "a|b *c* <i> $x$ [d](e)\n"
    row = tables(instance(PROVEN.runs[0], name=name))["values"].splitlines()[2]
    assert row.startswith(r"| a\|b \*c\* \<i\> \$x\$ \[d\](e)\\n | 6 |")


def test_every_method_has_its_references():
    assert all(entry.citations for entry in (HEURISTICS | CUT_HEURISTICS | REFINEMENTS).values())
    lists = *citations.METHODS.values(), *(entry.citations for entry in REFINEMENTS.values())
    assert {key for keys in lists for key in keys} <= citations.entries().keys()


def test_only_the_methods_used_are_cited():
    notes = (
        MethodNote("quick", "built-in", "cnm+kl"),
        MethodNote("mine", "function", "c++/mine.py:leiden+moves"),
        MethodNote("theirs", "command", "louvain {graph}+exact"),
    )
    text = citations.bibliography(record(PROVEN, methods=notes))
    keys = "workbench newman2004finding clauset2004 kernighan1970 schuetz2008"
    assert re.findall(r"@\w+\{(\w+)", text) == keys.split()
    assert f"version {version('modularity-workbench')}" in text


def test_provenance_has_what_it_takes_to_run_again():
    machine = {"processor": "Z80", "cores": 2, "python": "3.12", "packages": {"numpy": "2.1"}}
    study = grid_study(2, "a", settings={"time_limit": math.inf}, environments=(machine,))
    stored = json.loads(provenance_json(study), parse_constant=pytest.fail)
    assert stored["environments"] == [machine] and stored["methods"][0]["seeds"] == [0]
    assert stored["instances"][1]["fingerprint"] == TRIANGLES.fingerprint
    text = report_markdown(study, [], [])
    assert "- machine: Z80, 2 cores\n- software: Python 3.12, numpy 2.1" in text
    assert f"| g1 | by hand | {TRIANGLES.fingerprint} |" in text

"""Reports and drawings under the objectives other than modularity."""

import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver

import workbench as wb
from workbench.drawing import style
from workbench.drawing.hierarchy import values_along
from workbench.instances.graph import Graph
from workbench.instances.objectives.catalog import OBJECTIVES, find_objective
from workbench.report import citations
from workbench.report.drawings import Drawings
from workbench.report.page.document import report_html
from workbench.report.table import results_frame
from workbench.study.runs import MethodNote
from workbench.study.statistics.overall import Statistics

from records import HALVES, LOPSIDED, TREE, TRIANGLES, WHOLE, instance, record, run
from reporting import markdown_tables, on_terminal

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

ENDS = [0, 1, 2, 2, 3, 4, 5], [1, 2, 0, 3, 4, 5, 3]
ARCS = Graph.from_edges("abcdef", *ENDS, directed=True)
SIGNS = Graph.from_edges("abcdef", *ENDS, [1, 1, 1, -1, 1, 1, 1])
PATH = replace(Graph.from_edges("abcdef", range(5), range(1, 6)), sides=np.arange(6) % 2 == 1)
GRAPHS = {"directed": ARCS, "bipartite": PATH, "frustration": SIGNS, "cluster-editing": TRIANGLES}


def study_of(name, *proof):
    """The halves are optimal for each of `GRAPHS`."""
    both = {"graph": GRAPHS[name], "aim": find_objective(name)}
    runs = (
        run("dp", HALVES, *(proof or ["optimal"]), **both),
        run("a", LOPSIDED, dendrogram=TREE, **both),
        run("b", WHOLE, **both),
    )
    return record(instance(*runs, **both))


def test_a_minimised_objective_has_its_direction_and_no_q():
    study = study_of("cluster-editing")  # 1, 4 and 8 edits
    assert "Proven optimum: edits = 1 with 2 communities" in on_terminal(study)
    assert "| 1 | proven | **4** | 8 |" in markdown_tables(study)["values"]
    assert "| **300.00%** | 700.00% |" in markdown_tables(study)["gaps"]
    frame = results_frame(study.instances)
    assert frame.q.isna().all() and frame.gap.tolist() == [0, 3, 7]
    assert re.search(
        r"\na +done +4 +3–4 ", on_terminal(study_of("cluster-editing", "time_limit", 0))
    )


def test_an_optimum_of_0_gives_absolute_gaps():
    study = study_of("frustration")  # 0, 3 and 1
    assert "| 3 | **1** |" in markdown_tables(study)["gaps"]
    assert "Gaps are differences in frustration" in markdown_tables(study)["summary"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("directed", ["directed, which is maximised", "7 arcs", "directed Q = 0.367347"]),
        ("bipartite", ["two-mode", "bipartite Q = 0.320000", "barber2007"]),
        ("frustration", ["frustration, which is minimised", "7 edges, signed"]),
    ],
)
def test_the_page_names_the_objective_and_explains_no_miss_by_modularity(name, words):
    page = report_html(Statistics(study_of(name)), [], [], Drawings())
    assert all(phrase in page for phrase in words) and "svg+xml" in page
    assert "<li>" not in page and "newman2004finding" not in page


def test_a_hierarchy_is_scored_by_its_own_objective():
    result = study_of("cluster-editing").instances[0].runs[1].result
    levels, values = values_along(result.problem, result.partition, TREE)
    assert dict(zip(levels.tolist(), values.tolist(), strict=True)).items() >= {(1, 8), (6, 7)}


def drawn(name, kind=None):
    return study_of(name).instances[0].best.plot(kind=kind).axes[0]


def test_an_arrow_points_from_each_tail_to_its_head():
    axes = drawn("directed")
    ends = np.vstack([line.get_xydata() for line in axes.lines if line.get_marker() == "None"])
    arrows = [each for each in axes.collections if isinstance(each, Quiver)]
    directions = np.vstack([np.column_stack([each.U, each.V]) for each in arrows])
    vertices = np.vstack(
        [line.get_xydata() for line in axes.lines if line.get_linestyle() == "None"]
    )
    assert len(directions) == len(ends) // 3 == 7
    bridge = vertices[3] - vertices[2]  # the one arc between the communities, from c to d
    assert directions[0] == pytest.approx(bridge / np.hypot(*bridge))


def test_signs_and_sides_are_drawn_and_are_in_the_legend():
    axes = drawn("frustration")
    assert [len(line.get_xdata()) for line in axes.lines if line.is_dashed()] == [3]
    assert "negative, between" in [text.get_text() for text in axes.get_legend().texts]
    hollow = [line for line in drawn("bipartite").lines if line.get_markerfacecolor() == "white"]
    assert sum(len(line.get_xdata()) for line in hollow) == 3
    negative, positive = (
        image.get_array().count() for image in drawn("frustration", "matrix").images
    )
    assert (negative, positive) == (2, 12)
    (link,) = drawn("frustration", "communities").collections[0].get_colors()
    assert link[:3] == pytest.approx(to_rgb(style.RED))


def test_a_result_is_drawn_in_the_panel_given():
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert run("a", LOPSIDED).result.plot(ax=right) is figure and not left.lines
    legend = [text.get_text() for text in right.get_legend().texts]
    assert legend[:2] == ["#1: 4 vertices", "#0: 2 vertices"]


def test_objectives_rivals_and_networks_are_cited():
    assert {key for one in OBJECTIVES.values() for key in one.citations} <= set(citations.entries())
    notes = (
        MethodNote("rival", "built-in", "igraph.leiden", citations=["csardi2006", "unknown"]),
        MethodNote("mine", "exact", "mine.py:xtp"),
    )
    graphs = wb.load("karate"), replace(TRIANGLES, title="dolphins")
    text = citations.bibliography(record(*(instance(graph=g) for g in graphs), methods=notes))
    keys = "workbench newman2004finding csardi2006 network_karate"
    assert re.findall(r"@\w+\{(\w+)", text) == keys.split() and "Zachary" in text

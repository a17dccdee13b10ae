"""Options on the command line, samples of a grid, and reports that keep what has not changed."""

import json
from copy import deepcopy
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.instances.errors import InputError
from workbench.methods.method import MethodNote
from workbench.report import contents
from workbench.report.charts import selection
from workbench.report.folder import write_folder
from workbench.report.page import illustration
from workbench.study.statistics.trials import Contest
from workbench.study.statistics.tuning import Tuning
from workbench.study.study_file import read_study

from records import HALVES, LOPSIDED, PROVEN, WHOLE, instance, record, run

HERE = {"exact": [], "jobs": 0}


def test_compare_sets_the_options_of_each_kind_of_method(tmp_path, capsys):
    (tmp_path / "mine.py").write_text("def cut(g, k=1): return [i % k for i in range(len(g))]")
    mine = f"{tmp_path / 'mine.py'}:cut"
    words = ["compare", "two_triangles", "--methods", f"{mine},msg", "--exact", "xtp"]
    for setting in (f"{mine}.k=[2,3]", "msg.l=2", "xtp.modules=1"):
        words += ["--set", setting]
    with pytest.raises(SystemExit):
        main([*words, "--jobs", "0", "--json"])
    runs = json.loads(capsys.readouterr().out)["runs"]
    assert {one["method"]: one["communities"] for one in runs} == {
        "xtp[modules=1]": 1,
        "mine.py:cut[k=2]": 2,
        "mine.py:cut[k=3]": 3,
        "msg[l=2]": 2,
    }


@pytest.mark.parametrize(
    ("key", "message"),
    [("l", "METHOD.KEY"), ("leiden.l", "not among the methods"), ("msg.m", "unknown msg option")],
)
def test_an_option_for_no_method_is_refused(key, message):
    with pytest.raises(InputError, match=message):
        wb.compare("two_triangles", "msg", set={key: 1}, **HERE)


def test_a_sample_of_a_huge_grid_repeats_and_grows(tmp_path):
    (tmp_path / "mine.py").write_text("def f(g, **options): pass")
    options = ", ".join(f"{key} = {list(range(10))}" for key in "abcdefghijkl")

    def labels(count, options=options):
        method = f'{{ method = "mine.py:f", sample = {count}, options = {{ {options} }} }}'
        (tmp_path / "s.toml").write_text(f'instances = ["petersen"]\nmethods = [{method}]')
        return {one.label for one in read_study(tmp_path / "s.toml")[0].methods}

    assert len(labels(5)) == 5 and labels(5) < labels(9)
    assert labels(9, "a = [1, 2]") == {"mine.py:f[a=1]", "mine.py:f[a=2]"}


def timed(one, seconds):
    return replace(one, result=replace(one.result, seconds=seconds))


@pytest.mark.parametrize(("share", "chosen"), [(0, "slow"), (0.9, "slow"), (1.1, "fast")])
def test_tuning_takes_the_faster_options_if_the_gap_is_not_worth_the_time(share, chosen):
    fast, slow = timed(run("fast", LOPSIDED), 1), timed(run("slow", HALVES), 8)
    gap = 1 - fast.result.value / slow.result.value
    notes = [MethodNote(label, "function", "f", base="f") for label in ("fast", "slow")]
    tuning = Tuning([Contest(instance(fast, slow))], notes, share * gap / 3)  # three doublings
    assert tuning.variants["f"][0].note.label == chosen


def test_only_what_has_changed_is_drawn_again(tmp_path, monkeypatch):
    drawn = []

    def chart(draw, incomplete):
        drawn.append(draw.func.__name__)
        return b"pdf", b"png"

    def picture(figure, _):
        drawn.append(figure)
        return b'<svg width="72pt"'

    monkeypatch.setattr(selection, "_rendered", chart)
    monkeypatch.setattr(illustration, "partition_figure", lambda contest: contest.instance.name)
    monkeypatch.setattr(illustration, "as_file", picture)

    def write(last, **how):
        proof, drawn[:] = PROVEN.runs[0], []
        studied = [instance(proof, run("x", HALVES), run("y", WHOLE), name=name) for name in "abcd"]
        write_folder(
            record(*studied, instance(proof, run("x", HALVES), last, name="e")), tmp_path, **how
        )
        return set(drawn)

    everything = write(run("y", WHOLE))
    assert everything > {"a", "e", "heat_map", "quality_against_time"}
    with monkeypatch.context() as patch:
        patch.setattr(contents, "folder_contents", None)
        assert not write(run("y", WHOLE))
    assert write(run("y", WHOLE), afresh=True) == everything
    (tmp_path / "figures" / "gap-heat-map.pdf").unlink()
    assert write(run("y", WHOLE)) == {"heat_map"}
    slower = write(timed(run("y", WHOLE), 77))
    assert "quality_against_time" in slower and not slower & {"a", "e", "heat_map"}
    assert write(run("y", LOPSIDED)) == everything - set("abcd")


def coloured(colours):
    graph = nx.barbell_graph(3, 0)
    for key, values in {"colour": colours, "side": "llllrr", "planted": "aaabbb"}.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), key)
    return graph


def test_a_function_sees_the_attributes_but_not_the_known_communities():
    seen = []

    def plain(graph):
        seen.append(deepcopy(graph.nodes[0]))
        graph.nodes[0]["colour"].append("spoilt")
        return [0] * 6

    def of_igraph(graph: "igraph.Graph"):  # noqa: F821
        seen.append(graph.vs[0].attributes())
        return [0] * 6

    graph = coloured(np.eye(6, 2))
    wb.run(plain, graph)
    wb.compare(graph, [plain, of_igraph], truth="side", **HERE)
    colour = {"colour": [1, 0]}
    assert seen == [{**colour, "side": "l"}, colour, {**colour, "name": "0"}]


def test_a_run_is_made_again_when_an_attribute_changes(tmp_path):
    (tmp_path / "mine.py").write_text("def f(g): return dict(g.nodes(data='colour'))")
    how = {"out": tmp_path / "out", "figures": False, **HERE}
    for colours, q in ("rrrggg", 5 / 14), ("rrrrrr", 0):
        runs = wb.compare(coloured(colours), f"{tmp_path / 'mine.py'}:f", **how)
        assert runs.q[0] == pytest.approx(q)


def test_preferential_attachment_has_the_degrees_of_its_theory():
    """A share 2m(m + 1)/(k(k + 1)(k + 2)) has the degree k: Dorogovtsev and others (2000)."""
    graph = wb.load("barabasi-albert:nodes=20000,m=2")
    assert graph.edges == 2 * 19_998 and graph.adjacency.max() == 1
    shares = np.bincount(graph.adjacency.sum(axis=1).astype(int))[2:6] / graph.nodes
    assert shares == pytest.approx([12 / (k * (k + 1) * (k + 2)) for k in range(2, 6)], abs=0.01)

"""A name in a figure is whole, and lies within the figure."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from workbench.drawing.labels import extent, folded
from workbench.report.charts import selection
from workbench.study.statistics.overall import Statistics

from records import HALVES, TREE, TRIANGLES, record, run, scored

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

METHOD = "experiments/annealing.py:detect[sweeps={},start=singletons,cooling=0.95]".format
GRAPH = "collaborations-in-condensed-matter-{}-largest-component".format


def assert_shown(figure, names):
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    for name in names:
        texts = [t for t in figure.findobj(Text) if name in t.get_text().replace("\n", "")]
        assert texts, name
        for text in texts:
            assert (
                figure.bbox.padded(1).count_contains(text.get_window_extent(renderer).corners())
                == 4
            )


@given(st.text("ab ,:[=_-", max_size=60), st.integers(1, 30))
def test_folding_loses_nothing_but_spaces(name, letters):
    text = folded(name, letters)
    assert "".join(text.split()) == "".join(name.split()) and extent(text)[0] <= letters


def test_the_charts_of_a_study_show_long_names_whole():
    seeds = {METHOD(10): [0.4, 0.3] * 2, METHOD(20): [0.5, 0.2, 0.1, 0.2]}
    study = record(*(scored(GRAPH(year), **seeds) for year in range(2003, 2007)))
    for name, _, figure in selection._figures(Statistics(study)):
        by_instance = name in ("gap-heat-map", "seed-spread")
        assert_shown(figure(), [*seeds, *([GRAPH(2003), GRAPH(2005)] if by_instance else [])])


@pytest.mark.parametrize("kind", ["matrix", "dendrogram"])
def test_a_result_shows_long_names_whole(kind):
    names = tuple(f"Department-of-{letter}-and-Applied-Sciences" for letter in "ABCDEF")
    graph = replace(TRIANGLES, names=names, title=GRAPH(2003))
    result = run(METHOD(10), HALVES, graph=graph, dendrogram=TREE).result
    assert_shown(result.plot(kind=kind), [*names, GRAPH(2003), METHOD(10)])

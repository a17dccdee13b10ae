"""A folder of graphs is read whole, or refused."""

import pytest

from workbench.analysis.graphclust.sources import load_set
from workbench.instances.errors import InputError
from workbench.study.sources import load_all

TRIANGLE = "a b\nb c\nc a\n"

DAMAGED = {
    "cut.dot": "graph { a -- b; b -- ",
    "empty.gv": "",
    "cut.json": '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "tar',
    "no_edges.json": '{"nodes": [{"id": 1}, {"id": 2}]}',
    "stranger.json": '{"nodes": [1, 2], "links": [{"source": 1, "target": 3}]}',
    "dangling.json": '{"a": ["b", "z"], "b": ["a"]}',
    "wrapped.json": '{"result": {"net": {"edges": [[1, 2]]}}}',
    "pairs.json": "[[0, 1], [1, 2]]",
    "cut.xgmml": "<graph><node id='1'/><edge source=",
    "cut.dl": "dl n=3 format=fullmatrix\ndata:\n0 1 1\n1 0",
    "cut.gw": "LEDA.GRAPH\nvoid\nvoid\n-2\n3\n|{}|",
    "cut.npy": "NUMPY",
    "cut.mat": "MATLAB 5.0 MAT-file",
    "cut.zip": "PK\x03\x04",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "good.txt").write_text(TRIANGLE)
    return tmp_path


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_graph_is_refused(folder, name):
    (folder / name).write_text(DAMAGED[name])
    for read in load_all, load_set:
        with pytest.raises(InputError, match=name):
            list(read(folder))


def test_a_link_to_a_missing_graph_is_refused(folder):
    (folder / "moved.gml").symlink_to(folder / "nowhere.gml")
    with pytest.raises(InputError, match=r"moved\.gml"):
        load_all(folder)


def test_a_graph_is_not_taken_for_a_note_by_the_start_of_its_name(folder):
    for name in "citation.edges", "citation-2020.txt", "meta_analysis.csv", "ent.txt":
        (folder / name).write_text(TRIANGLE)
    for name in "CITATION", "notes.txt", "README_first.txt", "meta.good", "manifest.csv":
        (folder / name).write_text("Some words about these graphs.")
    (folder / "settings.json").write_text('{"seeds": [1, 2], "nodes": 3}')
    titles = [graph.title for graph in load_all(folder)]
    assert titles == ["citation-2020", "citation", "ent", "good", "meta_analysis"]

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.methods.result import Result

TRUTH = Partition([0, 0, 1, 1])


def path_on(names):
    return Graph.from_edges(names, [0, 1, 2], [1, 2, 3])


@pytest.mark.parametrize(
    "given",
    [
        TRUTH,
        Result.of("m", Problem(path_on("acbd")), Partition([0, 1, 0, 1])),
        [{"c", "d"}, {"a", "b"}, set()],
        (tuple(group) for group in ("ab", "dc")),
        {frozenset("ab"), frozenset("cd")},
        np.array([["a", "b"], ["c", "d"]]),
        {"d": "x", "a": 1, "c": "x", "b": 1},
        {"a": (0, 1), "b": (0, 1), "c": (0, 2), "d": (0, 2)},
        {"left": ["a", "b"], "right": ["c", "d"]},
        {"a": {"a", "b"}, "b": {"a", "b"}, "c": {"c", "d"}, "d": {"c", "d"}},
        ["x", "x", 3, 3],
        np.array([5.0, 5.0, 2.0, 2.0]),
        pd.Series([1, 2, 1, 2], index=list("acbd")),
        pd.Series([1, 1, 2, 2], dtype="category"),
        pd.DataFrame({"vertex": list("acbd"), "community": [1, 2, 1, 2]}),
        pd.DataFrame({"name": list("acbd"), "membership": [1, 2, 1, 2]}),
        pd.DataFrame({"x": 0, "y": 0, "membership": [1, 2, 1, 2]}, index=list("acbd")),
        igraph.VertexClustering(igraph.Graph(4), [1, 1, 0, 0]),
        igraph.VertexClustering(igraph.Graph(4, vertex_attrs={"name": [*"acbd"]}), [0, 1, 0, 1]),
        igraph.Graph.from_networkx(nx.Graph(["cd", "ab", "bc"])).community_fastgreedy(),
    ],
)
def test_usual_shapes(given):
    assert as_partition(path_on("abcd"), given) == TRUTH


def test_numbers_find_text_ids_and_an_index_of_ids_is_not_a_position():
    graph = path_on(["0", "2", "1", "3"])
    assert as_partition(graph, [[0, np.int64(2)], [1.0, "3"]]) == TRUTH
    assert as_partition(graph, pd.Series([7, 8, 7, 8])) == TRUTH
    assert as_partition(graph, igraph.VertexClustering(igraph.Graph(4), [0, 1, 0, 1])) == TRUTH


def test_names_keep_their_identity():
    assert as_partition(path_on([1, (0, 0), "1", "01"]), [[(0, 0), 1], ["01", "1"]]) == TRUTH


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([{"a", "b"}, {"c"}], "missing vertex 'd'"),
        ([{"a", "b"}, {"b", "c", "d"}], "'b' is listed more than once"),
        ([{"a", "b"}, {"c", "d", "e"}], "unknown vertex 'e'"),
        ([[["a", "b"]], [["c", "d"]]], "unknown vertex"),
        ([0, 0, 1], "3 labels for 4 vertices; none for 'd'"),
        (Partition([0] * 5), "5 labels for 4"),
        ([0, None, 1, 1], "'b' has no community"),
        (np.array([0, 0, np.nan, 1]), "'c' has no community"),
        (pd.Series([0, 0, 1, None], dtype="Int64"), "'d' has no community"),
        ([{"a", "b", "c"}, "d"], "'d' is not inside a community"),
        (set("abcd"), "not inside a community"),
        ("aabb", "not str"),
        (None, "not NoneType"),
    ],
)
def test_faults_are_named(given, message):
    with pytest.raises(InputError, match=message):
        as_partition(path_on("abcd"), given)

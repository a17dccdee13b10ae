"""How alike two partitions are."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.partition import Partition
from workbench.instances.wording import html_fields
from workbench.methods.result import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Similarity:
    """How alike two partitions are. Each of the three scores is 1 for equal partitions.

    Attributes:
        ami: The mutual information, adjusted for chance.
        nmi: The mutual information, divided by the mean of the two entropies.
        ari: The Rand index, adjusted for chance.
        contingency: A DataFrame that counts the vertices shared by each community of the first
            partition (a row) and each of the second (a column). Communities are numbered in order
            of first appearance.
    """

    ami: float
    nmi: float
    ari: float
    contingency: "pd.DataFrame" = field(repr=False)

    def _repr_html_(self) -> str:
        scores = {"AMI": self.ami, "NMI": self.nmi, "ARI": self.ari}
        return html_fields(scores) + self.contingency.to_html(max_rows=20, max_cols=20)


def similarity(first: Any, second: Any, graph: Any = None) -> Similarity:
    """Measure how alike two partitions of the same vertices are.

    Args:
        first: A partition, in any form that `communities` may have.
        second: Another partition.
        graph: The graph, which gives the order of the vertices. It is needed only when one
            partition is a plain list of labels and the other names its vertices.

    >>> found = similarity([{"a", "b"}, {"c", "d"}], {"a": 0, "b": 0, "c": 0, "d": 1})
    >>> round(found.nmi, 4), found.contingency.to_numpy().tolist()
    (0.3437, [[2, 0], [1, 1]])
    """
    import pandas as pd
    from sklearn import metrics

    if graph is None:
        graph = _vertices_of(first, second)
    vertices = graph if isinstance(graph, Graph) else load(graph)
    one, other = (as_partition(vertices, each).labels for each in (first, second))
    return Similarity(
        float(metrics.adjusted_mutual_info_score(one, other)),
        float(metrics.normalized_mutual_info_score(one, other)),
        float(metrics.adjusted_rand_score(one, other)),
        pd.crosstab(one, other, rownames=["first"], colnames=["second"]),
    )


def _vertices_of(first: Any, second: Any) -> Graph:
    """A graph that has the partitions' vertices. Only their names and order matter."""
    for each in (first, second):
        if isinstance(each, Result):
            return each.graph
    if any(iter(each) is each for each in (first, second) if isinstance(each, Iterable)):
        raise InputError(
            "similarity needs to read each partition twice; pass a list, not a generator"
        )
    named = [names for each in (first, second) if (names := _names_in(each)) is not None]
    labels = getattr(first, "labels", getattr(first, "membership", first))
    if not named and not hasattr(labels, "__len__"):
        raise InputError(f"expected a partition, not {type(first).__name__}")
    names = named[0] if named else list(range(len(labels)))
    if not names:
        raise InputError("the partitions have no vertices")
    if len(named) == 1:  # the other is a label for each vertex, in an order that must be known
        if set(names) != set(range(len(names))):
            raise InputError("a list of labels needs the order of the vertices; pass the graph")
        names = list(range(len(names)))
    return Graph.from_edges(names, [0], [0], title="the other partition")


def _names_in(given: Any) -> list[Hashable] | None:
    """The vertices that a partition names; None if it only lists a label for each."""
    if isinstance(given, Partition | np.ndarray) or hasattr(given, "membership"):
        return None
    if hasattr(given, "iloc"):
        return list(given.iloc[:, 0] if given.ndim == 2 and given.shape[1] == 2 else given.index)
    if not isinstance(given, Iterable):
        return None
    groups = list(given.values() if isinstance(given, Mapping) else given)
    if all(isinstance(group, Iterable) and not isinstance(group, str) for group in groups):
        return list(dict.fromkeys(name for group in groups for name in group))
    return list(given) if isinstance(given, Mapping) else None

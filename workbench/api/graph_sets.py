"""More than one graph at a time: clustering a set, and aligning a pair."""

from typing import Any

from workbench.analysis.alignment.aligning import Alignment, align_graphs
from workbench.analysis.graphclust.clusters import Choices, GraphClusters, cluster_set
from workbench.analysis.graphclust.sources import load_set
from workbench.instances.load import load
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.options import Watch, takes, unwatched
from workbench.options.graph_sets import ClusterOptions


@takes(ClusterOptions)
def cluster_graphs(
    graphs: Any,
    clusters: int | None = None,
    *,
    directed: bool = False,
    watch: Watch = unwatched,
    **options: Any,
) -> GraphClusters:
    """Cluster a set of graphs by their counts of small substructures, as GraphClust does.

    Args:
        graphs: A list of graphs, a dictionary from name to graph, a folder or a graph6 file.
        clusters: The number of clusters. Give either this or `tightness`.
        directed: Whether the direction of arcs counts.

    >>> shapes = ["cycle:nodes=8", "wheel:nodes=8", "cycle:nodes=9", "wheel:nodes=9"]
    >>> cluster_graphs(shapes, 2).labels.tolist()
    [0, 1, 0, 1]
    """
    choices = Choices(clusters, directed=bool(directed), **options)
    return cluster_set(
        list(load_set(graphs)), choices, lambda done: watch(f"counted {done:,} graphs")
    )


def align(
    first: Any,
    second: Any,
    known: Any,
    method: str = "squares",
    *,
    truth: Any = None,
    seed: int = 0,
    time_limit: float | None = None,
    watch: Watch = unwatched,
) -> Alignment:
    """Match the vertices of two graphs, starting from some pairs that are known to match.

    Args:
        first: A graph.
        second: Another graph, which may differ in size.
        known: Pairs of a vertex of `first` and one of `second`, as a dictionary, a list or a file.
        method: `squares` or `forest`.
        truth: More pairs in the same form, which are used only to measure the accuracy.

    >>> import networkx as nx
    >>> align(nx.path_graph("abcd"), nx.path_graph(4), {"a": 3}).pairs
    {'a': 3, 'b': 2, 'c': 1, 'd': 0}
    """
    graphs = load(first), load(second)
    with graceful_interrupt():
        return align_graphs(
            *graphs, known, method, truth=truth, seed=seed, time_limit=time_limit, watch=watch
        )

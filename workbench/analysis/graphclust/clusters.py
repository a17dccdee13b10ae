"""GraphClust, after Reforgiato, Gutierrez and Shasha: count, make points, cluster, explain.

The cost is that of the counting: a few nanoseconds for each substructure of each graph.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from workbench.analysis.graphclust import grouping
from workbench.analysis.graphclust.counting import Choices, count_substructures
from workbench.analysis.graphclust.sources import load_set
from workbench.analysis.graphclust.substructure import Substructure
from workbench.instances.errors import InputError
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.methods.names import unique_names
from workbench.options import Watch, takes, unwatched
from workbench.options.graph_sets import ClusterOptions

TRAITS = 3


class Trait(NamedTuple):
    """A substructure's mean count in the graphs of a cluster, and in all the others."""

    substructure: Substructure
    inside: float
    outside: float


class Cluster(NamedTuple):
    """The names of its graphs, the distance of its farthest two, and what most sets it apart."""

    graphs: list[str]
    diameter: float
    traits: list[Trait]


@dataclass(frozen=True, eq=False, repr=False)
class GraphClusters:
    """A clustering of a set of graphs.

    Attributes:
        names: Of each graph, in the order given; repeated names are numbered.
        labels: The number of each graph's cluster.
        counts: A row for each graph, and a column for each of `substructures`.
        coordinates: Each graph's place in the plane of the first two principal components.
    """

    names: list[str]
    labels: Ints
    clusters: list[Cluster]
    counts: sparse.csr_array
    substructures: list[Substructure]
    coordinates: Floats

    def __repr__(self) -> str:
        return f"<GraphClusters: {len(self.names)} graphs in {len(self.clusters)} clusters>"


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
    graphs = list(load_set(graphs))
    if len(graphs) < (least := max(2, choices.clusters or 0)):
        raise InputError(f"this clustering needs at least {least} graphs, not {len(graphs)}")
    if empty := [graph.title for graph in graphs if not graph.nodes]:
        raise InputError(f"{empty[0]}: the graph has no vertices")
    counts, kinds = count_substructures(graphs, choices, Deadline(choices.time_limit), watch)
    seed, distance = choices.seed % 2**32, choices.distance
    first, copy_of = grouping.distinct_rows(counts)
    points = grouping.as_points(counts, distance, choices.svd, seed)[first]
    if choices.clusters is not None:
        found = grouping.by_number(points, np.bincount(copy_of), choices.clusters, seed)
    else:
        found = grouping.by_tightness(points, distance, choices.tightness or 0.0)

    partition, names = Partition(found[copy_of]), unique_names([graph.title for graph in graphs])
    traits = _Contrast(counts, kinds)
    described = [
        Cluster(
            [names[g] for g in members.tolist()],
            grouping.diameter(points[np.unique(copy_of[members])], distance),
            traits.of(members),
        )
        for members in partition.groups()
    ]
    flat = grouping.principal_components(points, 2)[copy_of]
    return GraphClusters(names, partition.labels, described, counts, kinds, flat)


class _Contrast:
    """Ranks substructures by how much of the variance of their √count a cluster explains."""

    def __init__(self, counts: sparse.csr_array, kinds: list[Substructure]) -> None:
        self.counts, self.kinds, self.roots = counts, kinds, counts.astype(np.float64).sqrt()
        self.total, self.mean = counts.sum(axis=0), self.roots.mean(axis=0)
        self.variance = self.roots.power(2).mean(axis=0) - self.mean**2

    def of(self, members: Ints) -> list[Trait]:
        others = self.counts.shape[0] - len(members)
        shift = self.roots[members].mean(axis=0) - self.mean
        telling = np.flatnonzero((np.abs(shift) > 1e-9) & (self.variance > 1e-12))
        explained = shift[telling] ** 2 / self.variance[telling]
        # Of equally telling ones, first those that the cluster has more of.
        best = telling[np.lexsort((-shift[telling], -explained.round(9)))[:TRAITS]]
        inside = self.counts[members].sum(axis=0)
        return [
            Trait(
                self.kinds[k],
                float(inside[k] / len(members)),
                float((self.total[k] - inside[k]) / others),
            )
            for k in best.tolist()
        ]

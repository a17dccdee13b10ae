"""The options of `cluster_graphs`."""

from dataclasses import dataclass

from workbench.options import option


@dataclass(frozen=True)
class ClusterOptions:
    """GraphClust's choices."""

    clusters: int | None = option(None, "The number of clusters to make.", "K", min=1)
    tightness: float | None = option(
        None,
        "The largest distance allowed within a cluster. Give this or the number of clusters.",
        "T",
    )
    substructures: str = option(
        "subgraphs", "What to count in each graph: subgraphs or paths.", "KIND"
    )
    size: int = option(4, "The largest number of vertices in a substructure.", "N")
    labels: str | None = option(
        None, "The attribute that labels the vertices, or id to use their names.", "ATTRIBUTE"
    )
    distance: str = option(
        "euclidean", "The distance between graphs: euclidean or inner-product.", "D"
    )
    svd: int | None = option(
        None,
        "Reduce the counts to this many dimensions, by a singular value decomposition.",
        "N",
        min=1,
    )
    seed: int = option(0, "The seed for random choices.", "N", min=0)
    limit: int = option(
        500_000_000, "The largest number of substructures to visit in one graph.", "N", min=1
    )
    time_limit: float | None = option(
        None, "The time limit in seconds for counting the substructures.", "S"
    )

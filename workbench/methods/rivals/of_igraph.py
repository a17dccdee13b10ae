"""igraph's methods, with its own defaults. It draws from Python's `random`, which is seeded."""

from collections import Counter
from functools import partial
from typing import Any

import igraph


def leiden(
    objective: str,
    graph: igraph.Graph,
    resolution: float,
    n_iterations: int = 2,
    beta: float = 0.01,
) -> Any:
    """With `n_iterations` below 0, it goes on until nothing changes."""
    search = partial(graph.community_leiden, weights="weight", beta=beta, n_iterations=n_iterations)
    if objective == "potts":
        return search("CPM", resolution=resolution)
    # Left to itself, igraph leaves the loops out of the degrees, and so maximises another Q.
    out, into = (graph.strength(mode=mode, weights="weight") for mode in ("out", "in"))
    arcs = {"node_in_weights": into} if graph.is_directed() else {}
    return search("CPM", resolution=resolution / sum(out), node_weights=out, **arcs)


def louvain(graph: igraph.Graph, resolution: float) -> Any:
    """The level of highest Q."""
    return graph.community_multilevel("weight", resolution=resolution)


def fastgreedy(graph: igraph.Graph) -> Any:
    """It has no resolution."""
    return graph.community_fastgreedy("weight").as_clustering()


def eigenvector(graph: igraph.Graph) -> Any:
    """It has no resolution."""
    return graph.community_leading_eigenvector(weights="weight")


def betweenness(graph: igraph.Graph) -> Any:
    """It has no resolution. Without weights its search for shortest paths is much faster."""
    weights = "weight" if len(set(graph.es["weight"])) > 1 else None
    return graph.community_edge_betweenness(weights=weights).as_clustering()


def walktrap(graph: igraph.Graph, steps: int = 4) -> Any:
    """The level of highest Q at resolution 1."""
    levels = graph.community_walktrap("weight", steps)
    # With loops, igraph's own Q of each level is wrong, and it may choose a single community.
    return levels.as_clustering(_best_count(graph, levels.merges) if any(graph.is_loop()) else None)


def _best_count(graph: igraph.Graph, merges: list[tuple[int, int]]) -> int:
    """The number of communities at the level of highest Q. Merge t makes community n + t."""
    degree = graph.strength(weights="weight")
    total, links = sum(degree), [Counter[int]() for _ in degree]
    for (u, v), weight in zip(graph.get_edgelist(), graph.es["weight"], strict=True):
        links[u][v] += weight
        links[v][u] += weight
    group, gains = [{v} for v in range(graph.vcount())], [0.0]
    for one, other in merges:
        small, large = sorted((group[one], group[other]), key=len)
        between = sum(weight for u in small for v, weight in links[u].items() if v in large)
        gains.append(gains[-1] + between - degree[one] * degree[other] / total)
        large |= small
        group.append(large)
        degree.append(degree[one] + degree[other])
    return graph.vcount() - gains.index(max(gains))


def infomap(graph: igraph.Graph, trials: int = 10) -> Any:
    """It does not look at Q."""
    return graph.community_infomap("weight", trials=trials)


def propagation(graph: igraph.Graph) -> Any:
    """It does not look at Q."""
    return graph.community_label_propagation("weight")

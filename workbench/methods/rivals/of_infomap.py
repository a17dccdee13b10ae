"""Infomap with two levels, which is the map equation here."""

from typing import Any

import infomap

from workbench.instances.graph import Graph
from workbench.instances.runtime.clock import off_the_clock


def two_level(graph: Graph, seed: int = 0, trials: int = 1) -> Any:
    """The best of so many trials. Its seeds start at 1, and each trial takes the next."""
    search = infomap.Infomap(two_level=True, seed=1 + seed * trials % 2**30, num_trials=trials)
    with off_the_clock():
        search.add_nodes(range(graph.nodes))
        search.add_links(zip(*(array.tolist() for array in graph.edge_list()), strict=True))
    module = search.run().modules()
    return {name: module[v] for v, name in enumerate(graph.names)}

"""leidenalg, given each objective as one of its quality functions, or as a sum of several."""

from typing import Any

import igraph
import leidenalg
import numpy as np
from scipy import sparse

from workbench.instances.layers import Layers
from workbench.instances.runtime.clock import off_the_clock

POTTS_PRICE = {"clique-partitioning": 0.0, "frustration": 0.0, "cluster-editing": 0.5}
"""These have the optima of the constant Potts model at a fixed resolution."""


def leiden(
    objective: str,
    graph: igraph.Graph,
    resolution: float,
    seed: int = 0,
    n_iterations: int = 2,
    coupling: float = 1.0,
    ordered: bool = False,
    min_size: int = 0,
    max_size: int = 0,
) -> Any:
    """With `n_iterations` below 0, it goes on until nothing changes."""
    with off_the_clock():
        layers = _layers(graph, objective)
    potts = objective == "potts" or objective in POTTS_PRICE
    quality = leidenalg.CPMVertexPartition if potts else leidenalg.RBConfigurationVertexPartition
    resolution = POTTS_PRICE.get(objective, resolution)
    partitions = [
        quality(layer, weights="weight", resolution_parameter=resolution) for layer, _ in layers
    ]
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed % 2**31)
    if min_size or max_size:
        optimiser.max_comm_size = max_size
        if hasattr(optimiser, "community_constraint_enforcement"):  # 0.12 ignores them without
            optimiser.min_comm_size = min_size
            optimiser.community_constraint_enforcement = sum(map(abs, graph.es["weight"]))
    if objective == "multilayer":
        with off_the_clock():
            ties = _couplings(graph, coupling, ordered)
        partitions.append(
            leidenalg.CPMVertexPartition(ties, weights="weight", resolution_parameter=0)
        )
        optimiser.optimise_partition_multiplex(partitions, n_iterations=n_iterations)
    elif objective.startswith("signed"):
        optimiser.consider_comms = leidenalg.ALL_COMMS  # a move may gain without a link
        coefficients = [coefficient for _, coefficient in layers]
        optimiser.optimise_partition_multiplex(partitions, coefficients, n_iterations)
    else:
        optimiser.optimise_partition(partitions[0], n_iterations)
    return partitions[0].membership


def _couplings(graph: igraph.Graph, coupling: float, ordered: bool) -> igraph.Graph:
    coupled = Layers(np.array(graph.vs["vertex"]), np.array(graph.vs["layer"])).coupled(ordered)
    pairs = np.transpose(sparse.triu(coupled).nonzero()).tolist() if coupling else []
    return igraph.Graph(graph.vcount(), pairs, edge_attrs={"weight": [coupling] * len(pairs)})


def _layers(graph: igraph.Graph, objective: str) -> list[tuple[igraph.Graph, float]]:
    """Graphs on the same vertices, each with the coefficient of its quality."""
    if objective == "bipartite":
        second = graph.vs["type"]
        arcs = [(v, u) if second[u] else (u, v) for u, v in graph.get_edgelist()]
        weights = {"weight": graph.es["weight"]}
        return [(igraph.Graph(graph.vcount(), arcs, directed=True, edge_attrs=weights), 1.0)]
    if objective == "multilayer":
        layer = np.take(graph.vs["layer"], [tail for tail, _ in graph.get_edgelist()])
        edges = (np.flatnonzero(layer == s).tolist() for s in np.unique(layer))
        return [(graph.subgraph_edges(own, delete_vertices=False), 1.0) for own in edges]
    if not objective.startswith("signed"):
        return [(graph, 1.0)]
    positive = graph.subgraph_edges(graph.es.select(weight_gt=0), delete_vertices=False)
    negative = graph.subgraph_edges(graph.es.select(weight_lt=0), delete_vertices=False)
    negative.es["weight"] = [-weight for weight in negative.es["weight"]]
    plus, minus = sum(positive.es["weight"]), sum(negative.es["weight"])
    share = plus / (plus + minus) if objective == "signed-asymmetric" and plus else 1.0
    return [layer for layer in [(positive, 1.0), (negative, -share)] if layer[0].ecount()]

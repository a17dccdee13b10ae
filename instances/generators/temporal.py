"""A planted partition that drifts from layer to layer."""

from dataclasses import replace

import numpy as np

from workbench.instances.generators.building import check_range, check_size, seeded
from workbench.instances.generators.random_pairs import planted
from workbench.instances.graph import Graph
from workbench.instances.layers import copies_of


def temporal(
    groups: int = 4,
    size: int = 25,
    layers: int = 10,
    degree: float = 8.0,
    mixing: float = 0.2,
    change: float = 0.1,
    seed: int = 0,
) -> Graph:
    """Layers drawn as `planted` is. After each, a share `change` of the vertices swap places."""
    check_range(1, layers=layers)
    check_range(0, 1, change=change)
    check_range(2, groups=groups, size=size)
    n, rng = groups * size, seeded(seed)
    check_size(n * layers, n * layers * degree / 2)
    vertex_at, ends, truth = np.arange(n), [], []
    for layer in range(layers):
        drawn = planted(groups, size, degree, mixing, seed=int(rng.integers(2**62)))
        ends.append(layer * n + vertex_at[np.stack(drawn.edge_list()[:2])])
        truth += (np.argsort(vertex_at) // size).tolist()
        places = rng.choice(n, round(change * n), replace=False)
        vertex_at[places] = vertex_at[np.roll(places, 1)]
    names, numbers = copies_of([*map(str, range(n))], [str(s + 1) for s in range(layers)])
    graph = Graph.from_edges(names, *np.hstack(ends))
    reading = f"generated, {n} vertices in {layers} layers, {graph.edges} edges, unweighted"
    return replace(graph, layers=numbers, reading=reading, attributes={"planted": truth})

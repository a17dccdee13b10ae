"""Graphs that grow by preferential attachment: Barabási and Albert, Science 286, 509 (1999)."""

from workbench.instances.generators.building import check_range, check_size, numbered_graph, seeded
from workbench.instances.graph import Graph


def barabasi_albert(nodes: int = 50, m: int = 2, seed: int = 0) -> Graph:
    """Each new vertex joins `m` earlier ones, drawn by their degrees.

    The first `m + 1` vertices form a star, so there are `m·(nodes − m)` edges.
    """
    check_range(2, nodes=nodes)
    check_range(1, nodes - 1, m=m)
    check_size(nodes, m * (nodes - m))
    rng, ends = seeded(seed), [end for leaf in range(1, m + 1) for end in (0, leaf)]
    for new in range(m + 1, nodes):
        targets: dict[int, None] = {}
        while len(targets) < m:  # a vertex is among the ends as often as its degree
            targets[ends[rng.integers(len(ends))]] = None
        ends += [end for target in targets for end in (target, new)]
    return numbered_graph(nodes, (ends[::2], ends[1::2]))

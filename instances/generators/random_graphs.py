"""Random graphs, other than `lfr`.

Where each pair of vertices is joined independently, the pairs are numbered and a sample of the
numbers is drawn, so the cost follows the edges.
"""

from dataclasses import replace
from math import comb

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.generators.building import check_range, check_size, numbered_graph, seeded
from workbench.instances.graph import Graph
from workbench.instances.layers import copies_of
from workbench.instances.runtime.arrays import Ints


def erdos_renyi(
    nodes: int = 50,
    degree: float = 4.0,
    p: float | None = None,
    edges: int | None = None,
    seed: int = 0,
) -> Graph:
    """Edges at random, with no communities.

    Each pair is joined with the probability that gives this mean `degree`. In its place, give
    the probability `p` for G(n, p), or the exact number of `edges` for G(n, m).
    """
    check_range(2, nodes=nodes)
    check_size(nodes)
    rng, pairs = seeded(seed), comb(nodes, 2)
    if edges is None:
        if p is None:
            check_range(0, nodes - 1, degree=degree)
            p = degree / (nodes - 1)
        check_range(0, 1, p=p)
        edges = int(rng.binomial(pairs, p))
    elif p is not None:
        raise InputError("give p or edges, not both")
    check_range(0, pairs, edges=edges)
    check_size(nodes, edges)
    return numbered_graph(nodes, _pair(_sample(rng, pairs, edges)))


def planted(
    groups: int = 4,
    size: int = 16,
    degree: float = 8.0,
    mixing: float = 0.2,
    p_in: float | None = None,
    p_out: float | None = None,
    seed: int = 0,
) -> Graph:
    """Equal groups, with a share `mixing` of the edges between them.

    A pair is joined with probability `p_in` inside a group and `p_out` between groups. Give
    both, or leave them to follow from the mean `degree` and `mixing`.
    """
    check_range(2, groups=groups, size=size)
    nodes = groups * size
    check_size(nodes)
    if p_in is None and p_out is None:
        p_in, p_out = _probabilities(size - 1, nodes - size, degree, mixing)
    if p_in is None or p_out is None:
        raise InputError("give both p_in and p_out, or neither")
    check_range(0, 1, p_in=p_in, p_out=p_out)
    pairs = groups * comb(size, 2), comb(groups, 2) * size**2
    rng = seeded(seed)
    counts = rng.binomial(pairs[0], p_in), rng.binomial(pairs[1], p_out)
    check_size(nodes, sum(counts))

    group, within = np.divmod(_sample(rng, pairs[0], counts[0]), comb(size, 2))
    inside = group * size + _pair(within)
    two_groups, members = np.divmod(_sample(rng, pairs[1], counts[1]), size**2)
    between = _pair(two_groups) * size + np.divmod(members, size)
    return numbered_graph(nodes, inside, between, planted=np.arange(nodes) // size)


def _probabilities(mates: int, others: int, degree: float, mixing: float) -> tuple[float, float]:
    check_range(0, degree=degree)
    check_range(0, 1, mixing=mixing)
    inside, outside = degree * (1 - mixing), degree * mixing
    if inside > mates * (1 + 1e-12) or outside > others * (1 + 1e-12):
        raise InputError(
            f"a vertex cannot have {inside:g} neighbours among the {mates} in its community and "
            f"{outside:g} among the {others} outside; lower degree or raise size"
        )
    return min(inside / mates, 1), min(outside / others, 1)


def _sample(rng: np.random.Generator, population: int, count: int) -> Ints:
    return rng.choice(population, count, replace=False, shuffle=False)


def _pair(numbers: Ints) -> Ints:
    """Rows u and v of the pairs with these numbers, where u < v has number v(v − 1)/2 + u."""
    # The root is exact enough: 8·number + 1 stays below 2⁵⁰ within the limit on vertices.
    larger = ((1 + np.sqrt(8 * numbers + 1)) / 2).astype(np.int64)
    return np.stack([numbers - larger * (larger - 1) // 2, larger])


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


def barabasi_albert(nodes: int = 50, m: int = 2, seed: int = 0) -> Graph:
    """Each new vertex joins `m` earlier ones, drawn by their degrees.

    The first `m + 1` vertices form a star, so there are `m·(nodes − m)` edges. Barabási and
    Albert, Science 286, 509 (1999).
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

"""The LFR benchmark: degrees and community sizes that follow power laws.

Each vertex has a share `mixing` of its edges outside its community. Every step ends after a bounded
number of tries, and a graph that misses what was asked for comes with a warning.

Lancichinetti, Fortunato and Radicchi, Phys. Rev. E 78, 046110 (2008).
"""

import logging
from math import ceil

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.generators.building import check_range, check_size, numbered_graph, seeded
from workbench.instances.generators.wiring import wire
from workbench.instances.graph import Graph
from workbench.instances.runtime.arrays import Floats, Ints

SIZE_DRAWS = 50


def lfr(
    nodes: int = 100,
    degree: float = 8.0,
    mixing: float = 0.2,
    max_degree: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    degree_exponent: float = 2.0,
    size_exponent: float = 1.0,
    seed: int = 0,
) -> Graph:
    """The LFR benchmark: uneven degrees and communities, with a share `mixing` of edges between.

    By default `max_degree` is 2.5 times the mean `degree`, and communities have from `degree` + 2
    to twice `max_degree` vertices; less in a graph too small to hold several such communities.
    """
    check_range(6, nodes=nodes)
    check_size(nodes)
    check_range(1, nodes - 1, degree=degree)
    check_size(nodes, nodes * degree / 2)
    check_range(0, 1, mixing=mixing)
    check_range(0, 10, degree_exponent=degree_exponent, size_exponent=size_exponent)
    if max_degree is None:
        room = nodes // 4 if max_size is None else max_size - 1
        max_degree = max(ceil(degree), min(ceil(2.5 * degree), int(degree**2), room))
    check_range(degree, nodes - 1, max_degree=max_degree)
    allowed = _allowed_sizes(nodes, degree, mixing, max_degree, min_size, max_size)

    rng = seeded(seed)
    degrees = _degrees(nodes, degree, max_degree, degree_exponent, rng)
    inside = _rounded((1 - mixing) * degrees.astype(np.float64), rng)
    sizes = _roomy_sizes(inside, allowed, size_exponent, rng)
    graph = _wired(inside, degrees - inside, sizes, rng)
    _warn_if_far(graph, degree, mixing)
    return graph


def _allowed_sizes(
    nodes: int, degree: float, mixing: float, max_degree: int, least: int | None, most: int | None
) -> range:
    """The range of community sizes, with a default for each end that is not given."""
    usual, largest = (max(2, ceil((1 - mixing) * k) + 1) for k in (degree, max_degree))
    if nodes < 2 * usual:
        raise InputError(f"two communities with this degree need at least {2 * usual} vertices")
    if most is None:
        even_share = ceil(nodes / (nodes // usual))
        most = max(largest, even_share, min(2 * max_degree, ceil(nodes / 3)), 2 * (least or 1))
        most = min(most, nodes - 1)
    check_range(2, nodes - 1, max_size=most)
    if most < largest:
        raise InputError(f"a vertex of degree {max_degree} needs a max_size of at least {largest}")
    if least is None:
        least = min(ceil(degree) + 2, nodes // ceil(nodes / most))
    check_range(2, most, min_size=least)
    return range(least, most + 1)


def _degrees(nodes: int, mean: float, most: int, exponent: float, rng: np.random.Generator) -> Ints:
    """A power law up to `most`, whose lower end is found by bisection to give the mean."""
    quantiles = (np.arange(nodes) + 0.5) / nodes
    low, high = 1.0, float(most)
    if (smallest := _power_law(quantiles, low, most, exponent).mean()) > mean * 1.02:
        raise InputError(
            f"degrees up to {most} with exponent {exponent:g} have a mean of at least "
            f"{smallest:.2f}; raise degree or lower max_degree"
        )
    quantiles += rng.uniform(-0.5, 0.5, nodes) / nodes  # one degree from each slice of the law
    for _ in range(30):
        middle = (low + high) / 2
        too_low = _power_law(quantiles, middle, most, exponent).mean() < mean
        low, high = (middle, high) if too_low else (low, middle)
    return _rounded(_power_law(quantiles, high, most, exponent), rng).clip(1, most)


def _power_law(quantiles: Floats, low: float, high: float, exponent: float) -> Floats:
    """Those quantiles of the density proportional to x^−exponent between `low` and `high`."""
    power = 1 - exponent
    if abs(power) < 1e-6:
        return low * (high / low) ** quantiles
    return low * (1 + quantiles * ((high / low) ** power - 1)) ** (1 / power)


def _rounded(values: Floats, rng: np.random.Generator) -> Ints:
    """Round each value up or down at random, without bias and keeping the sum to within 1."""
    whole = np.floor(values)
    carried = np.floor(np.cumsum(values - whole) + rng.random())
    return (whole + np.diff(carried, prepend=0)).astype(np.int64)


def _roomy_sizes(inside: Ints, allowed: range, exponent: float, rng: np.random.Generator) -> Ints:
    """Sizes, descending, with room for every inside degree; or else the nearest of some draws."""
    wanted = np.sort(inside)[::-1]
    draws = []
    for _ in range(SIZE_DRAWS):
        sizes = np.sort(_sizes(len(inside), allowed, exponent, rng))[::-1]
        lost = np.maximum(wanted - (np.repeat(sizes, sizes) - 1), 0).sum()
        if lost == 0:
            return sizes
        draws.append((lost, sizes))
    return min(draws, key=lambda draw: draw[0])[1]


def _sizes(nodes: int, allowed: range, exponent: float, rng: np.random.Generator) -> Ints:
    """Sizes from a power law, nudged within the allowed range so that they add up to `nodes`."""
    least, most = allowed[0], allowed[-1]
    fewest, many = ceil(nodes / most), nodes // least
    if fewest > many:
        raise InputError(f"{nodes} vertices do not divide into communities of {least} to {most}")
    sizes = _power_law(rng.random(many), least, most + 1, exponent).astype(np.int64)
    sizes = sizes[: max(fewest, int(np.abs(np.cumsum(sizes) - nodes).argmin()) + 1)]
    missing = nodes - int(sizes.sum())
    slack = most - sizes if missing > 0 else sizes - least
    return sizes + np.sign(missing) * rng.multivariate_hypergeometric(slack, abs(missing))


def _seated(inside: Ints, room: Ints, rng: np.random.Generator) -> Ints:
    """The vertex for each seat: highest degree first, at random among the seats with room for it.

    `room` descends, so vertices for which no seat is large enough get the largest that are left.
    """
    vertex = np.full(len(inside), -1)
    for wanted in np.unique(inside)[::-1]:
        waiting, empty = np.flatnonzero(inside == wanted), np.flatnonzero(vertex < 0)
        choices = max(len(waiting), int(np.count_nonzero(room[empty] >= wanted)))
        vertex[rng.choice(empty[:choices], len(waiting), replace=False)] = waiting
    return vertex


def _wired(inside: Ints, outside: Ints, sizes: Ints, rng: np.random.Generator) -> Graph:
    nodes = len(inside)
    community = np.repeat(np.arange(len(sizes)), sizes)
    room = sizes[community] - 1
    vertex = _seated(inside, room, rng)
    blocks = np.concatenate([[0], np.cumsum(sizes)])
    inside = np.minimum(inside[vertex], room)
    # A community with an odd number of stubs loses one. Half of them gain one instead.
    odd = np.flatnonzero(np.bincount(community, inside) % 2)
    inside[np.lexsort((inside, community))[blocks[odd[::2]]]] += 1
    within = wire(inside, blocks, np.arange(nodes), rng)
    between = wire(outside[vertex], np.array([0, nodes]), community, rng)
    return numbered_graph(nodes, within, between, planted=community)


def _warn_if_far(graph: Graph, degree: float, mixing: float) -> None:
    tails, heads, _ = graph.edge_list()
    community = np.array(graph.attributes["planted"])
    reached = 2 * graph.edges / graph.nodes, np.mean(community[tails] != community[heads])
    if abs(reached[0] / degree - 1) > 0.05 or abs(reached[1] - mixing) > 0.03:
        logging.getLogger("workbench").warning(
            "lfr: these community sizes gave mean degree %.2f and mixing %.3f, not %g and %g",
            *reached,
            degree,
            mixing,
        )

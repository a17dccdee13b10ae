"""The differences between two partitions, each with its share of the gap.

Communities are paired one to one so that the most vertices stay where they are. A community of the
optimum without a partner was wrongly merged, one of the found partition without a partner was
wrongly split off, and any other vertex that does not stay is misplaced.

Q is a sum over pairs of vertices, so the gap is the sum over the pairs that are together in only
one of the partitions. Two vertices that both stay are never such a pair. So a pair is charged to
its vertex that does not stay, or half to each, and the charges add up to the gap in any order.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from workbench.instances.graph import Graph
from workbench.instances.matching import match, reference_colours
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Floats, Ints

Kind = Literal["merged", "split", "misplaced"]


@dataclass(frozen=True)
class Mistake:
    """Some vertices that the optimum places otherwise. A community is named by one of its vertices.

    Attributes:
        cost: Their share of the gap; negative if they win back part of what others cost.
        vertex_costs: The share of each of `vertices`.
        put_with: The communities that they were put in; none if they were split off.
        belong_with: Those that the optimum has them in; none if they are one of its communities.
    """

    kind: Kind
    cost: float
    vertices: tuple[Hashable, ...]
    vertex_costs: tuple[float, ...]
    put_with: tuple[Hashable, ...]
    belong_with: tuple[Hashable, ...]


def find_mistakes(
    graph: Graph, objective: PairObjective, found: Partition, optimum: Partition
) -> list[Mistake]:
    """The largest first, for a graph without isolated vertices."""
    right, (given, moved) = reference_colours(graph, optimum), match(graph, optimum, found)
    costs = _vertex_costs(objective, given, right, moved)
    hubs = hub_of_each(graph, right, np.flatnonzero(~moved))  # just the paired communities have one

    groups: dict[tuple[Kind, int, int], list[int]] = defaultdict(list)
    for vertex in np.flatnonzero(moved).tolist():
        is_in, belongs_in = int(given[vertex]), int(right[vertex])
        if belongs_in not in hubs:
            groups["merged", belongs_in, 0].append(vertex)
        elif is_in not in hubs:
            groups["split", is_in, 0].append(vertex)
        else:
            groups["misplaced", is_in, belongs_in].append(vertex)

    def named(communities: Ints) -> tuple[Hashable, ...]:
        return tuple(hubs[each] for each in dict.fromkeys(communities.tolist()) if each in hubs)

    mistakes = [
        Mistake(
            kind,
            float(costs[vertices].sum()),
            tuple(graph.names[vertex] for vertex in vertices),
            tuple(costs[vertices].tolist()),
            named(given[vertices]),
            named(right[vertices]),
        )
        for (kind, _, _), vertices in groups.items()
    ]
    return sorted(mistakes, key=lambda mistake: -abs(round(mistake.cost, 12)))


def hub_of_each(graph: Graph, labels: Ints, among: Ints) -> dict[int, Hashable]:
    """For each community with a vertex `among` these, the name of the one of highest degree."""
    ranked = among[np.argsort(-graph.rows.degree[among], kind="stable")]
    communities, first = np.unique(labels[ranked], return_index=True)
    pairs = zip(communities.tolist(), ranked[first].tolist(), strict=True)
    return {community: graph.names[vertex] for community, vertex in pairs}


def _vertex_costs(objective: PairObjective, given: Ints, right: Ints, moved: Flags) -> Floats:
    """What each moved vertex is charged."""
    rows, part = objective.rows, np.where(moved, 0.5, 1.0)
    tails = np.repeat(np.arange(objective.nodes), np.diff(rows.start))
    shares = objective.factors.T / objective.scale

    def attachment(labels: Ints) -> Floats:
        inside = labels[tails] == labels[rows.neighbour]
        links = np.bincount(tails, inside * part[rows.neighbour] * rows.weight, objective.nodes)
        return links / objective.scale - sum(
            coupling * share * np.bincount(labels, part * share)[labels]
            for coupling, share in zip(objective.coupling, shares, strict=True)
        )

    return 2 * (attachment(right) - attachment(given))

"""Side constraints in a user's terms: vertex names, and isolated vertices that need a place."""

from collections.abc import Iterable
from itertools import combinations, pairwise

import numpy as np

from workbench.instances.errors import InputError, check_count
from workbench.instances.graph import Graph
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.vertex_names import Roll, some_names
from workbench.models.prover.constraints.constraints import SideConstraints
from workbench.options.solving import Groups


def constraints_on(
    graph: Graph, most: int | None, together: Groups, apart: Groups
) -> SideConstraints:
    """Each group in `together` shares a community; no two vertices of a group in `apart` do."""
    if most is not None:
        check_count("the largest number of communities", most)
    return SideConstraints(
        int(most or 0),
        tuple(pair for group in _numbered(graph, "together", together) for pair in pairwise(group)),
        tuple(
            pair for group in _numbered(graph, "apart", apart) for pair in combinations(group, 2)
        ),
    )


def in_words(constraints: SideConstraints) -> str | None:
    """The pairs, counted; None if there are none."""
    counts = {"together": len(constraints.together), "apart": len(constraints.apart)}
    words = [f"{n} {'pair' if n == 1 else 'pairs'} {how}" for how, n in counts.items() if n]
    return " and ".join(words) or None


def vertices_that_matter(objective: PairObjective, constraints: SideConstraints) -> Ints:
    """Those in a term of the objective, or in a pair. The prover needs the last to be in a term."""
    counted = np.flatnonzero(~objective.indifferent())
    if not len(counted):  # the weights cancel, so that every partition is optimal
        counted = np.arange(objective.nodes)
    return np.concatenate((np.setdiff1d(constraints.named(), counted), counted))


def placed(partition: Partition, vertices: Ints, nodes: int, most: int) -> Partition:
    """On the whole graph. The other vertices stay alone until there are `most` communities."""
    if not most:
        return partition.lifted(vertices, nodes)
    labels = np.full(nodes, -1)
    labels[vertices] = partition.labels
    labels[labels < 0] = np.minimum(partition.count + np.arange(nodes - len(vertices)), most - 1)
    return Partition(labels)


def _numbered(graph: Graph, what: str, groups: Groups) -> list[list[int]]:
    shape = f"{what} takes sets of two or more vertices, such as [('a', 'b')]"
    listed = _items(groups, shape)
    if not listed:
        return []
    roll, numbered = Roll(graph), []
    for group in listed:
        names = _items(group, shape)
        if len(names) < 2:
            raise InputError(f"{shape}, not {group!r:.60}")
        numbers = [roll.find(name) for name in names]
        if None in numbers:
            raise InputError(
                f"{what}: unknown vertex {names[numbers.index(None)]!r:.80}; the ids in "
                f"{graph.title} are {some_names(graph.names)}"
            )
        numbered.append([number for number in numbers if number is not None])
    return numbered


def _items(given: object, shape: str) -> list:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"{shape}, not {given!r:.60}")
    return list(given)

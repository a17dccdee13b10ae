"""The two sides of a two-mode graph: declared by the source, asked for, or found in its edges."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, Doubt, counted, shown
from workbench.instances.formats.pairs import Pairs
from workbench.instances.runtime.arrays import Flags

ATTRIBUTE = "bipartite"  # as NetworkX calls it
OTHER_ATTRIBUTES = ("type", "side", "mode")  # the first is igraph's; each may mean something else


def on_two_sides(arcs: Arcs, first: Sequence[Hashable], second: Sequence[Hashable]) -> Arcs:
    """The arcs, whose tails count within the `first` names and whose heads within the `second`."""
    names, notes = (*first, *second), arcs.notes
    if not set(map(str, first)).isdisjoint(map(str, second)):
        names = (*(f"left:{name}" for name in first), *(f"right:{name}" for name in second))
        notes = [*notes, "ids are prefixed left: and right:"]
    sides = np.arange(len(names)) >= len(first)
    heads = arcs.heads + len(first)
    return replace(arcs, names=names, heads=heads, sides=sides, directed=False, notes=notes)


def ends_apart(arcs: Arcs) -> Arcs:
    """An edge list with its tails on one side and its heads on the other."""
    (first, tails), (second, heads) = (
        np.unique(ends, return_inverse=True) for ends in (arcs.tails, arcs.heads)
    )
    shared = [arcs.names[v] for v in np.intersect1d(first, second).tolist()]
    apart = on_two_sides(
        replace(arcs, tails=tails, heads=heads),
        *([arcs.names[v] for v in side.tolist()] for side in (first, second)),
    )
    if shared and _has_two_colours(arcs):
        apart.notes.append(may_be_one_mode(shared[0], "in both columns"))
    return apart


def square_apart(arcs: Arcs) -> Arcs:
    """A square matrix with its rows on one side and its columns on the other."""
    apart = on_two_sides(arcs, arcs.names, arcs.names)
    entries = Pairs.of(arcs.tails, arcs.heads, None).merged(np.maximum)
    if entries and not entries.unmatched().any() and not (arcs.tails == arcs.heads).any():
        apart.notes.append(may_be_one_mode(arcs.names[0], "in a symmetric matrix"))
    return apart


def may_be_one_mode(name: Hashable, where: str) -> Doubt:
    """The doubt about a source that has been split in two, but looks like a whole graph."""
    return Doubt(f"{shown(name)} {where} became two vertices (--no-two-mode keeps it as one)")


def sides_of(arcs: Arcs, edges: Pairs, notes: list[str]) -> Flags:
    """The sides that the source declares, or else the only ones that its edges allow."""
    tails, heads = edges.ends()
    declared = _split_by(arcs, ATTRIBUTE) if arcs.sides is None else arcs.sides
    if declared is not None:
        if (inside := declared[tails] == declared[heads]).any():
            tail, head = (shown(arcs.names[ends[inside.argmax()]]) for ends in (tails, heads))
            raise InputError(f"not a two-mode graph: {tail} and {head} are joined, and on one side")
        return declared
    for name in OTHER_ATTRIBUTES:
        if (sides := _split_by(arcs, name)) is not None and (sides[tails] != sides[heads]).all():
            notes.append(f"sides from {name!r}")
            return sides
    if (found := _two_colours(len(arcs.names), edges)) is None:
        raise InputError("not a two-mode graph: it has a cycle of odd length; see --objective")
    sides, components = found
    if components > 1:  # turning one of them round would change the value of a partition
        raise InputError(
            f"the edges do not determine the sides of its {counted(components, 'component')}; "
            f"give each vertex the attribute {ATTRIBUTE!r}, as 0 or 1"
        )
    notes.append("sides found from the edges")
    return sides


def attributes_with_sides(arcs: Arcs) -> dict[str, Sequence[object]]:
    """Where the objective has no use for declared sides, they stay as an attribute."""
    declared = {} if arcs.sides is None else {ATTRIBUTE: arcs.sides.astype(int).tolist()}
    return {**declared, **arcs.attributes}


def _split_by(arcs: Arcs, name: str) -> Flags | None:
    """Which vertices have the greater value of this attribute, if it has just two."""
    column = next((values for key, values in arcs.attributes.items() if key.lower() == name), ())
    texts = [str(value) for value in column]
    if len(set(texts)) != 2 or any(value is None for value in column):
        return None
    return np.array(texts) == max(texts)


def _has_two_colours(arcs: Arcs) -> bool:
    return _two_colours(len(arcs.names), Pairs.of(arcs.tails, arcs.heads, None)) is not None


def _two_colours(count: int, edges: Pairs) -> tuple[Flags, int] | None:
    """Sides that every edge crosses, and the number of components that have an edge.

    Take two copies of each vertex, and let each edge join unlike copies. The graph has two sides
    if and only if that leaves the two copies of every vertex in different components.
    """
    tails, heads = edges.ends()
    ends = np.r_[tails, heads], np.r_[heads, tails] + count
    double = sparse.coo_array((np.ones(2 * len(edges)), ends), shape=(2 * count, 2 * count))
    one, other = connected_components(double, directed=False)[1].reshape(2, count)
    if (one == other).any():
        return None
    return one > other, len(np.unique(np.minimum(one, other)[tails]))

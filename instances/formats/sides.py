"""The two sides of a two-mode graph: declared by the source, asked for, or found in its edges."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from workbench.instances.errors import AmbiguousError, InputError
from workbench.instances.formats.arcs import Arcs, Pairs, counted, shown
from workbench.instances.formats.numbers import are_numerals
from workbench.instances.partition import joined_by
from workbench.instances.runtime.arrays import Flags
from workbench.instances.spelling import spelled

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


def ends_apart(arcs: Arcs, linked: Flags, stated: bool) -> Arcs:
    """A table with its tails on one side and its heads on the other, unless it is a whole graph.

    Splitting makes two vertices of a name that is on both sides, which the user may have `stated`.
    """
    (first, tails), (second, heads) = (
        (np.arange(len(arcs.names)), ends) if arcs.matrix else np.unique(ends, return_inverse=True)
        for ends in (arcs.tails, arcs.heads)
    )
    if not stated and len(shared := np.intersect1d(first, second)):
        edges = Pairs.of(arcs.tails, arcs.heads, None).where(linked)
        colours, numbered = _two_colours(len(arcs.names), edges), are_numerals(arcs.names)
        symmetric = edges.is_symmetric()
        if colours and colours[1] == 1 and (symmetric or not numbered):
            return arcs
        number = np.array(arcs.names if numbered else range(len(arcs.names)), object).astype(float)
        order = np.sign(number[arcs.tails] - number[arcs.heads])[linked]
        one_triangle = order.all() and abs(order.mean()) > 0.8  # as one-mode graphs are listed
        if colours or symmetric or one_triangle or not numbered:
            whole = f"{spelled(two_mode=False)} if it is one" if colours else "another objective"
            raise AmbiguousError(
                f"{shown(arcs.names[shared[0]])} is on both sides of the table",
                f"{spelled(two_mode=True)} if it is two vertices",
                whole,
            )
    return on_two_sides(
        replace(arcs, tails=tails, heads=heads),
        *([arcs.names[v] for v in side.tolist()] for side in (first, second)),
    )


def refuse_two_numberings(arcs: Arcs, two_kinds: bool) -> None:
    """Each column of an edge list may number its own kind of vertex, as its header may suggest.

    Then either number may be the greater, the two end far apart, and a row `3 3` is no loop.
    """
    counts = [np.count_nonzero(np.bincount(ends)) for ends in (arcs.tails, arcs.heads)]
    loops = (arcs.tails == arcs.heads).any()
    plain = sum(counts) == len(arcs.names) or (min(counts) > 0.9 * max(counts) and not loops)
    if len(arcs.tails) < 6 or plain or not are_numerals(arcs.names):
        return
    numbers = np.array(arcs.names, dtype=object).astype(float)
    tails, heads = numbers[arcs.tails], numbers[arcs.heads]
    spans = [side.max() - numbers.min() + 1 for side in (tails, heads)]
    gap = max(spans) - min(spans)
    unequal = gap > max(1, 0.2 * max(spans))
    mixed = (tails < heads).any() and (tails > heads).any()  # not one triangle of a matrix
    filled = min(np.divide(counts, spans)) >= 0.8 and tails.min() == heads.min() <= 1
    if two_kinds:
        evident = (mixed and unequal) or (loops and (filled or unequal))
    else:
        by_rows = gap > 0 and (np.diff(tails) >= 0).all()
        evident = (loops and (unequal or by_rows)) or (unequal and len(tails) >= 20)
        evident = evident and mixed and filled
    if evident:
        ways = f"{spelled(two_mode=True)} if so", spelled(two_mode=False)
        raise AmbiguousError("each of the two columns may number its own kind of vertex", *ways)


def sides_of(arcs: Arcs, edges: Pairs) -> Flags:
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
            arcs.notes.append(f"sides from {name!r}")
            return sides
    if (found := _two_colours(len(arcs.names), edges)) is None:
        raise InputError(
            f"not a two-mode graph: it has a cycle of odd length; see {spelled(objective=...)}"
        )
    sides, components = found
    if components > 1:  # turning one of them round would change the value of a partition
        raise InputError(
            f"the edges do not determine the sides of its {counted(components, 'component')}; "
            f"give each vertex the attribute {ATTRIBUTE!r}, as 0 or 1"
        )
    arcs.notes.append("sides found from the edges")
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


def _two_colours(count: int, edges: Pairs) -> tuple[Flags, int] | None:
    """Sides that every edge crosses, and the number of components that have an edge.

    Take two copies of each vertex, and let each edge join unlike copies. The graph has two sides
    if and only if that leaves the two copies of every vertex in different components.
    """
    tails, heads = edges.ends()
    ends = np.r_[tails, heads], np.r_[heads, tails] + count
    one, other = joined_by(*ends, 2 * count).reshape(2, count)
    if (one == other).any():
        return None
    return one > other, len(np.unique(np.minimum(one, other)[tails]))

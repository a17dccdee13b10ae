"""From the entries as listed to each edge or arc once: direction and repeats."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.instances.errors import AmbiguousError
from workbench.instances.formats.arcs import Arcs, Pairs, counted, shown
from workbench.instances.formats.edge_weights import EdgeValues, checked_weights
from workbench.instances.formats.numbers import are_numerals
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.roles import KIND, LAYER, TIME
from workbench.instances.objectives.objective import Objective
from workbench.instances.runtime.arrays import Flags
from workbench.instances.spelling import spelled

BOTH_WAYS = "each edge listed both ways"


def merged_pairs(
    arcs: Arcs, values: EdgeValues, options: ReadOptions, takes: Objective
) -> tuple[Pairs, bool]:
    """The distinct pairs, and whether they are arcs."""
    weights = checked_weights(arcs, values, options, takes.negative)
    every, kept = Pairs.of(arcs.tails, arcs.heads, weights), weights != 0
    rule = options.repeats or (None if options.unweighted else arcs.repeats)
    adding = rule == "sum" or (not rule and values.measured and not options.unweighted)
    combine = np.add if adding else np.maximum
    one_way = _one_way(arcs, every.where(kept), options, takes)
    arrows, plain = every.where(kept & one_way).merged(combine), every.where(kept & ~one_way)
    directed = _stays_directed(arrows, options, takes)
    entries = int(np.count_nonzero(kept))  # less those that are the way back of another
    both_ways = None
    if directed and plain:
        arcs.notes.append("an undirected edge is an arc each way")
        entries += len(plain)
    elif arrows and not directed:
        edges = _symmetrized(arcs, arrows, every, options, takes)
        entries -= len(arrows) - len(edges)
        arrows = edges
    elif not (arrows or rule == "sum") and (both_ways := _listed_both_ways(plain, combine)):
        plain = both_ways.upper()
        entries -= len(both_ways) - len(plain)
        arcs.notes.append(BOTH_WAYS)
    pairs = (arrows + (plain + plain.reversed() if directed else plain.unordered())).merged(combine)
    sizeless = options.unweighted or options.symmetrize == "union"
    repeats = entries - len(pairs)
    if not rule and (repeats or sizeless):
        silent = arcs.directed is None and options.directed is None
        if repeats and silent and not (arrows or both_ways) and (takes.arcs or not sizeless):
            _refuse_opposite_pairs(arcs, every, kept, takes)
        if not (values.measured or sizeless):
            _refuse_repeats(arcs, every, kept, "are listed again, with no weight")
        if pairs and weights.min() < 0:  # a friend and a foe do not cancel unless the user says so
            keys = (
                every if directed or options.symmetrize in ("sum", "max") else every.unordered()
            ).keys
            mixed = np.isin(keys, np.intersect1d(keys[weights < 0], keys[weights > 0]))
            _refuse_repeats(arcs, every, kept & mixed, "are listed with both signs")
    if repeats:
        repeated = counted(repeats, "repeated arc" if directed else "repeated edge")
        arcs.notes.append(f"{repeated} {'added up' if adding else 'collapsed'}")
    if cancelled := int(np.count_nonzero(pairs.weights == 0)):
        arcs.notes.append(f"{counted(cancelled, 'pair')} whose weights cancel dropped")
        pairs = pairs.where(pairs.weights != 0)
    if options.unweighted or (options.symmetrize == "union" and arrows):
        pairs = replace(pairs, weights=np.sign(pairs.weights))
    return pairs, directed


def _one_way(arcs: Arcs, kept: Pairs, options: ReadOptions, takes: Objective) -> Flags:
    """Which entries are arcs, not edges."""
    directed = arcs.directed if options.directed is None else options.directed
    if directed is None:
        asked = _needs_arcs(takes) or (options.symmetrize is not None and not arcs.matrix)
        directed = asked or (arcs.matrix and kept.on_both_sides())
    return np.broadcast_to(directed, len(arcs.tails))


def _needs_arcs(takes: Objective) -> bool:
    """Only `directed` does. The signed objectives take edges as well as arcs."""
    return takes.arcs and not takes.negative


def _stays_directed(arrows: Pairs, options: ReadOptions, takes: Objective) -> bool:
    if not (arrows and takes.arcs) or takes.sides or options.symmetrize:
        return False
    return bool(_needs_arcs(takes) or options.directed or arrows.unmatched().any())


def _listed_both_ways(pairs: Pairs, combine: np.ufunc) -> Pairs | None:
    """The merged pairs, if each has an equal one back."""
    back = pairs.reversed().keys
    links = back != pairs.keys
    # A look at the first pair that is no loop settles most files without sorting them.
    if not links.any() or back[links.argmax()] not in pairs.keys:
        return None
    merged = pairs.merged(combine)
    return None if merged.unmatched().any() else merged


def _symmetrized(
    arcs: Arcs, arrows: Pairs, every: Pairs, options: ReadOptions, takes: Objective
) -> Pairs:
    if options.symmetrize or (
        takes.sides and not np.isin(arrows.keys, arrows.reversed().keys).any()
    ):
        arcs.notes.append(f"{counted(len(arrows), 'arc')} made into edges")
        return arrows.unordered().merged(np.add if options.symmetrize == "sum" else np.maximum)
    if (unmatched := arrows.unmatched()).any():
        where, pair = _first(arcs, np.isin(every.keys, arrows.keys[unmatched]), "->")
        cause = "the matrix is asymmetric" if arcs.matrix else "the graph is directed"
        raise AmbiguousError(
            f"{where}: {cause}: {pair} has no equal arc back", *_ways_with_arcs(arcs, every, takes)
        )
    if not arcs.matrix:
        arcs.notes.append(BOTH_WAYS)
    return arrows.upper()


def _ways_with_arcs(arcs: Arcs, every: Pairs, takes: Objective) -> Iterator[str]:
    yield f"{spelled(symmetrize='sum')} (or max, or union) to make the arcs into edges"
    if takes.arcs:
        yield f"{spelled(directed=True)} to keep the arcs"
    elif not (takes.sides or takes.layered):
        signed = {"objective": "signed", "directed": True}
        keeping = signed if every.weights.min() < 0 else {"objective": "directed"}
        yield f"{spelled(**keeping)} to keep the arcs"
    if arcs.ends_only and not takes.sides and are_numerals(arcs.names):
        yield f"{spelled(two_mode=True)} if the two ends number different things"


def _refuse_opposite_pairs(arcs: Arcs, every: Pairs, kept: Flags, takes: Objective) -> None:
    """In a list that does not say what it holds, `a b` and `b a` may be arcs or a repeat."""
    opposite = kept & (arcs.tails != arcs.heads) & np.isin(every.reversed().keys, every.keys[kept])
    if opposite.any():
        where, pair = _first(arcs, opposite, "and")
        raise AmbiguousError(
            f"{where}: {pair} are listed both ways, but not every pair has an equal one back",
            *_ways_with_arcs(arcs, every, takes),
            f"{spelled(repeats='sum')} (or max) if they are repeats of an edge",
            *_ways_with_layers(arcs),
        )


def _refuse_repeats(arcs: Arcs, every: Pairs, among: Flags, cause: str) -> None:
    for keys in every.keys, every.unordered().keys:
        again = among.copy()
        again[np.flatnonzero(among)[np.unique(keys[among], return_index=True)[1]]] = False
        if again.any():
            where, pair = _first(arcs, again, "and")
            ways = (
                f"{spelled(repeats='sum')} to add them up",
                f"{spelled(repeats='max')} to keep one",
            )
            raise AmbiguousError(f"{where}: {pair} {cause}", *ways, *_ways_with_layers(arcs))


def _ways_with_layers(arcs: Arcs) -> list[str]:
    """A pair may recur because each time it is in another layer."""
    names = [name for name in arcs.columns if any(r.fullmatch(name) for r in (LAYER, KIND, TIME))]
    ways = [spelled(objective="multilayer", layer=name) for name in names[:1]]
    return [] if arcs.layers else [f"{way} to keep layers apart" for way in ways]


def _first(arcs: Arcs, chosen: Flags, joint: str) -> tuple[str, str]:
    """The place and the ends of the first of these entries."""
    entry = int(chosen.argmax())
    tail, head = (shown(arcs.names[ends[entry]]) for ends in (arcs.tails, arcs.heads))
    return arcs.place(entry), f"{tail} {joint} {head}"

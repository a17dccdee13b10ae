"""From the entries as listed to each edge or arc once: zeros, loops, direction and repeats."""

from dataclasses import replace

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, Doubt, counted, shown
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.pairs import SINGLE_ROUNDING, Pairs
from workbench.instances.formats.tables.edge_weights import weights_of
from workbench.instances.objectives.objective import Objective
from workbench.instances.runtime.arrays import Flags
from workbench.instances.spelling import spelled

BOTH_WAYS = "each edge listed both ways"


def merged_pairs(
    arcs: Arcs, options: ReadOptions, takes: Objective, notes: list[str]
) -> tuple[Pairs, bool]:
    """The distinct pairs, and whether they are arcs, for an objective that `takes` these."""
    weights = weights_of(arcs, options, takes.negative, notes)
    listed = Pairs.of(arcs.tails, arcs.heads, weights)
    parallel = arcs.multigraph if options.repeats is None else options.repeats == "sum"
    adding = parallel or (options.repeats is None and weights is not None)
    combine = np.add if adding and not options.unweighted else np.maximum

    kept = _kept(arcs, listed, options, takes, notes)
    one_way = _one_way(arcs, listed.where(kept), options, takes)
    arrows, plain = listed.where(kept & one_way).merged(combine), listed.where(kept & ~one_way)
    directed = _stays_directed(arrows, options, takes)
    entries = int(np.count_nonzero(kept))  # less those that are the way back of another
    if directed and plain:
        notes.append("an undirected edge is an arc each way")
        entries += len(plain)
    elif arrows and not directed:
        edges = _symmetrized(arcs, arrows, listed, options, takes, notes)
        entries -= len(arrows) - len(edges)
        arrows = edges
    elif not (arrows or parallel) and (both_ways := _listed_both_ways(plain, combine)):
        plain = both_ways.upper()
        entries -= len(both_ways) - len(plain)
        notes.append(BOTH_WAYS)
    elif takes.arcs and _may_be_arcs(arcs, plain, options):
        notes.append(Doubt("some pairs are listed both ways (--directed reads them as arcs)"))
    pairs = (arrows + (plain + plain.reversed() if directed else plain.unordered())).merged(combine)

    if repeats := entries - len(pairs):
        repeated = counted(repeats, "repeated arc" if directed else "repeated edge")
        notes.append(_repeats_note(repeated, combine is np.add, options))
    if cancelled := int(np.count_nonzero(pairs.weights == 0)):
        notes.append(f"{counted(cancelled, 'pair')} whose weights cancel dropped")
        pairs = pairs.where(pairs.weights != 0)
    if options.symmetrize == "union" and arrows:
        if (abs(listed.weights[kept]) != 1).any():
            notes.append(Doubt("the weights are dropped (--symmetrize sum or max keeps them)"))
        pairs = replace(pairs, weights=np.sign(pairs.weights))
    return pairs, directed


def _kept(
    arcs: Arcs, listed: Pairs, options: ReadOptions, takes: Objective, notes: list[str]
) -> Flags:
    kept = listed.weights != 0
    if zeros := int(np.count_nonzero(~kept)):
        note = f"{counted(zeros, 'entry', 'entries')} of weight 0 dropped"
        notes.append(Doubt(f"{note} (--weight none keeps them)") if options.unweighted else note)
    loops = kept & (arcs.tails == arcs.heads)
    if options.drop_loops and loops.any():
        notes.append(f"{counted(int(loops.sum()), 'loop')} dropped")
    elif takes.negative and _is_constant_diagonal(arcs, listed.where(loops)):
        notes.append(f"the constant diagonal of {listed.weights[loops.argmax()]:g} dropped")
    else:
        return kept
    return kept & ~loops


def _is_constant_diagonal(arcs: Arcs, loops: Pairs) -> bool:
    """As a matrix of correlations has, also where a table lists each of its cells."""
    count = len(arcs.names)
    whole = arcs.matrix or (arcs.ends_only and 2 * len(arcs.tails) >= count * (count + 1))
    if not (whole and loops and len(np.unique(loops.keys)) == len(loops) == count):
        return False
    return np.allclose(loops.weights, loops.weights[0], rtol=SINGLE_ROUNDING, atol=0)


def _one_way(arcs: Arcs, kept: Pairs, options: ReadOptions, takes: Objective) -> Flags:
    """Which entries are arcs, not edges."""
    directed = arcs.directed if options.directed is None else options.directed
    if directed is None:
        asked = _is_for_arcs(takes) or (options.symmetrize is not None and not arcs.matrix)
        directed = asked or (arcs.matrix and kept.on_both_sides())
    return np.broadcast_to(directed, len(arcs.tails))


def _is_for_arcs(takes: Objective) -> bool:
    """Only `directed` is. The signed objectives take edges as well as arcs."""
    return takes.arcs and not takes.negative


def _stays_directed(arrows: Pairs, options: ReadOptions, takes: Objective) -> bool:
    if not (arrows and takes.arcs) or takes.sides or options.symmetrize:
        return False
    return _is_for_arcs(takes) or bool(arrows.unmatched().any())


def _may_be_arcs(arcs: Arcs, edges: Pairs, options: ReadOptions) -> bool:
    """Whether nothing says that they are edges, and some have another one back."""
    if any(said is not None for said in (arcs.directed, options.directed, options.repeats)):
        return False
    back = edges.reversed().keys
    return bool(np.isin(back[back != edges.keys], edges.keys).any())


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
    arcs: Arcs,
    arrows: Pairs,
    listed: Pairs,
    options: ReadOptions,
    takes: Objective,
    notes: list[str],
) -> Pairs:
    if options.symmetrize or (
        takes.sides and not np.isin(arrows.keys, arrows.reversed().keys).any()
    ):
        notes.append(f"{counted(len(arrows), 'arc')} made into edges")
        adding = options.symmetrize == "sum" and not options.unweighted
        return arrows.unordered().merged(np.add if adding else np.maximum)
    if (unmatched := arrows.unmatched()).any():
        entry = int(np.isin(listed.keys, arrows.keys[unmatched]).argmax())
        tail, head = (shown(arcs.names[ends[entry]]) for ends in (arcs.tails, arcs.heads))
        cause = "the matrix is asymmetric" if arcs.matrix else "the graph is directed"
        fitting = "signed" if arrows.weights.min() < 0 else "directed"
        other = "" if takes.sides else f", or {spelled(objective=fitting)} to keep the arcs"
        if arcs.matrix and not takes.sides and arcs.format != "labelled matrix":
            other += ", or --two-mode if its rows and columns are different things"
        raise InputError(
            f"{arcs.place(entry)}: {cause}: {tail} -> {head} has no equal arc back; "
            f"choose {spelled(symmetrize='sum')} (or max, or union){other}"
        )
    if not arcs.matrix:
        notes.append(BOTH_WAYS)
    return arrows.upper()


def _repeats_note(repeated: str, added: bool, options: ReadOptions) -> str:
    if added:
        return f"{repeated} added up"
    if options.repeats or options.unweighted or options.symmetrize == "union":
        return f"{repeated} collapsed"
    return Doubt(f"{repeated} collapsed (--repeats sum adds them up)")

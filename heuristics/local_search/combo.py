"""Combo: make the best transfer of vertices from one community to another, again and again.

Sobolevsky, Campari, Belyi and Ratti, Phys. Rev. E 90, 012811 (2014). A transfer to a new community
is a split, and one of all the vertices is a merge. A step costs a few Kernighan–Lin passes for
each pair of which it changed an end.

Contract the destination to one vertex, and a transfer is a split in two of the source and that
vertex. Where gains need links, a destination without a link to the source is not tried: it never
gains more than a new community.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.heuristics.divisive.machinery.group import (
    Subgraph,
    gain_margin,
    new_group,
    split_gain,
)
from workbench.heuristics.divisive.machinery.kernighan_lin import refined_split
from workbench.heuristics.local_search.machinery.aggregate_graph import dense_factors, sparse_level
from workbench.heuristics.local_search.machinery.aggregation import aggregate
from workbench.instances.errors import InputError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Ints, Rows
from workbench.instances.runtime.clock import Deadline

NEW = -1
"""The destination that has no vertices yet."""


class Transfer(NamedTuple):
    """The vertices that leave the source, and the gain, in a unit that all transfers share."""

    vertices: Ints
    gain: float


def combo(
    objective: PairObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    tries: int = 4,
) -> Outcome:
    """From the components, make the best transfer until none gains.

    Args:
        tries: The random starts of the passes for each pair, beside moving nothing and moving all.
    """
    check_tries(tries)
    search = partial(best_transfer, objective, tries=tries, rng=rng, deadline=deadline)
    links = objective.rows if objective.gains_need_links else None
    return Outcome(transfer_until_stable(objective.blocks(), links, search, deadline))


def check_tries(tries: int) -> None:
    """Refuse an option that makes no sense."""
    if tries < 0:
        raise InputError(f"combo option tries must be at least 0, not {tries}")


def transfer_until_stable(
    labels: Ints,
    links: Rows | None,
    search: Callable[[Ints, tuple[int, int]], Transfer],
    deadline: Deadline,
    separable: bool = True,
) -> Partition:
    """Combo's steps, for any `search` of the best transfer from a source to a destination.

    Args:
        links: If given, only the communities that they join are searched.
        separable: Whether a gain depends on its two communities alone. If not, the pair that leads
            is searched again before its transfer is made.
    """
    changed = set(labels.tolist())
    gaining: dict[tuple[int, int], Transfer] = {}
    while True:
        gaining = {pair: known for pair, known in gaining.items() if changed.isdisjoint(pair)}
        for pair in _pairs_with(links, labels, changed):
            if deadline.expired():
                break
            transfer = search(labels, pair)
            if transfer.gain > 0:
                gaining[pair] = transfer
        if not gaining:
            return Partition(labels)
        source, destination = pair = max(gaining, key=lambda pair: gaining[pair].gain)
        transfer = gaining[pair] if separable else search(labels, pair)
        if destination == NEW:
            destination = int(labels.max()) + 1
        labels[transfer.vertices] = destination
        changed = {source, destination}


def _pairs_with(rows: Rows | None, labels: Ints, changed: set[int]) -> list[tuple[int, int]]:
    """Each source and destination worth a search of which one has changed."""
    if rows is None:
        used = np.unique(labels).tolist()
        return [(a, b) for a in used for b in (NEW, *used) if a != b and changed & {a, b}]
    tails, heads = np.repeat(labels, np.diff(rows.start)), labels[rows.neighbour]
    touched, limit = np.isin(tails, list(changed)), int(labels.max()) + 1
    pairs: set[tuple[int, int]] = set()
    for code in np.unique(tails[touched] * limit + heads[touched]).tolist():
        one, other = divmod(code, limit)
        pairs |= {(one, NEW)} if one == other else {(one, NEW), (one, other), (other, one)}
    return sorted(pairs)


def best_transfer(
    objective: PairObjective,
    labels: Ints,
    pair: tuple[int, int],
    tries: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Transfer:
    """The best that the passes find from a source to a destination; an empty one if none gains."""
    members = np.flatnonzero(labels == pair[0])
    group = _source_and_destination(objective, members, labels == pair[1])
    size = len(members) + 1
    best = unmoved = np.arange(size) == len(members)
    before, best_gain, margin = split_gain(group, unmoved), 0.0, gain_margin(group)
    fixed = [unmoved] if pair[1] == NEW else [unmoved, np.ones(size, np.bool_)]
    for attempt in range(len(fixed) + tries):
        if deadline.expired():
            break
        start = fixed[attempt] if attempt < len(fixed) else rng.random(size) < 0.5
        side = refined_split(group, start, deadline)
        if (gain := split_gain(group, side) - before) > best_gain + margin:
            best, best_gain = side, gain
    return Transfer(members[best[:-1] == best[-1]], best_gain)


def _source_and_destination(
    objective: PairObjective, members: Ints, in_destination: Flags
) -> Subgraph:
    """The source's vertices, and last the destination as one vertex."""
    groups = np.full(objective.nodes, len(members) + 1, np.int32)
    groups[in_destination] = len(members)
    groups[members] = np.arange(len(members))
    level = aggregate(sparse_level(objective), groups, len(members) + 1)
    return new_group(objective, (level.start, level.neighbour, level.weight), dense_factors(level))

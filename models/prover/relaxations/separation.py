"""Choosing new inequalities: where the search for violated ones starts, and which are taken.

It starts from single centres, which finds stars, and from the inequalities in use, which finds
those with several centres. They halve the gap on hard graphs.
"""

from functools import partial

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints
from workbench.instances.runtime.threads import side_by_side
from workbench.models.prover.relaxations.descent import LONGEST, descents, empty_draft
from workbench.models.prover.relaxations.inequalities import Inequalities, first_copies, hashes
from workbench.models.prover.relaxations.rounding import pivot_partition

TRIES_PER_CENTRE = 15
PARENTS_PER_VERTEX, TRIES_PER_PARENT = 5, 6
NEW_PER_VERTEX = 20
"""A try costs O(n), so with O(n) of them a separation costs about as much as a step of ADMM."""
PIECE = 200
"""The tries from this many vertices take long enough for a thread."""
LOCAL_FROM, SMALLEST_CELL, NEAR = 300, 40, 0.25
"""On this many vertices, the tries go cell by cell: a cell is a community or a few small ones. They
see only the vertices that are this far together with one of the cell's, so a move costs less and
X stays in the cache. That pays for twice the centres' tries and twice the new inequalities."""


def violated(
    known: Inequalities, x: Floats, parts: int, rng: np.random.Generator, thorough: bool = False
) -> Inequalities:
    """New inequalities that X violates, with multipliers of 0. If `thorough`, also across cells."""
    n, parents = len(x), _parents(known, PARENTS_PER_VERTEX * len(x), rng)
    # Under a limit on the parts, vertices that are all apart violate inequalities too.
    local = n >= LOCAL_FROM and not parts and not thorough
    cell, effort = (_cells(x, rng), 2) if local else (np.arange(n) % (1 + n // PIECE), 1)
    # A parent goes with its last centre, or its last vertex if it has none.
    keys = parents.vertex + n * (parents.number < 0)
    home = cell[np.maximum.reduceat(keys, parents.start[:-1]) % n]
    searches = []
    for each in range(cell.max() + 1):
        members, seeds = np.flatnonzero(cell == each), parents.chosen(np.flatnonzero(home == each))
        near = x[members].max(axis=0) > NEAR if local else np.ones(n, np.bool_)
        own = np.random.default_rng(rng.integers(2**62))
        searches.append(partial(_tries, x, parts, near, members, seeds, effort, own))
    results = side_by_side(*searches)
    found = results[0].joined(*results[1:])
    first = first_copies(np.concatenate((hashes(known), hashes(found))))
    new = np.flatnonzero((first == np.arange(len(first)))[len(known.multiplier) :])
    best = found.chosen(new[_greatest(found.multiplier[new], effort * NEW_PER_VERTEX * n)])
    best.multiplier[:] = 0
    return best


def _cells(x: Floats, rng: np.random.Generator) -> Ints:
    """The cell of each vertex."""
    labels = pivot_partition(x, 0, rng)
    before = np.cumsum(sizes := np.bincount(labels)) - sizes
    return np.unique((before // SMALLEST_CELL)[labels], return_inverse=True)[1]


def _tries(
    x: Floats,
    parts: int,
    near: Flags,
    members: Ints,
    parents: Inequalities,
    effort: int,
    rng: np.random.Generator,
) -> Inequalities:
    """What is found on the `near` vertices, from the parents and from each member as a centre."""
    count = len(members)
    among, place = np.flatnonzero(near), np.cumsum(near, dtype=np.int32) - 1
    kept = near[parents.vertex]
    start, vertex = np.append(0, np.cumsum(kept))[parents.start], place[parents.vertex[kept]]
    parents = Inequalities(start, vertex, parents.number[kept], parents.multiplier)
    centres = Inequalities(np.arange(count + 1), place[members], -np.ones(count), np.zeros(count))
    draft = empty_draft(x, among, parts)
    from_parents, from_centres = (
        descents(draft, seeds, rng.random((len(seeds.multiplier), tries, 2)))
        for seeds, tries in ((parents, TRIES_PER_PARENT), (centres, effort * TRIES_PER_CENTRE))
    )
    found = from_parents.joined(from_centres)
    return found._replace(vertex=among.astype(np.int32).take(found.vertex))


def _parents(known: Inequalities, count: int, rng: np.random.Generator) -> Inequalities:
    """A sample in which a greater multiplier has a greater chance."""
    keys = np.sqrt(known.multiplier) / rng.standard_exponential(len(known.multiplier))
    sample = known.chosen(_greatest(keys, count))
    sizes = np.add.reduceat(np.abs(sample.number), sample.start[:-1])
    return sample.chosen(np.flatnonzero(sizes <= LONGEST))


def _greatest(keys: Floats, count: int) -> Ints:
    return np.argpartition(-keys, count)[:count] if len(keys) > count else np.arange(len(keys))

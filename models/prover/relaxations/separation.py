"""Choosing new inequalities: where the search for violated ones starts, and which are taken.

It starts from single centres, which finds stars, and from the inequalities in use, which finds
those with several centres. They halve the gap on hard graphs.
"""

from functools import partial

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.instances.runtime.threads import side_by_side
from workbench.models.prover.relaxations.descent import LONGEST, descents, fixed_point
from workbench.models.prover.relaxations.inequalities import Inequalities, hashes

TRIES_PER_CENTRE = 15
PARENTS_PER_VERTEX, TRIES_PER_PARENT = 5, 6
NEW_PER_VERTEX = 20
"""A try costs O(n), so with O(n) of them a separation costs about as much as a step of ADMM."""
SHARED_FROM, PIECES = 200, 4
"""On this many vertices, the tries take long enough to be shared out among threads."""


def violated(known: Inequalities, x: Floats, parts: int, rng: np.random.Generator) -> Inequalities:
    """New inequalities that X violates, with multipliers of 0."""
    n, fixed = len(x), fixed_point(x)
    centres = Inequalities(np.arange(n + 1), np.arange(n, dtype=np.int32), -np.ones(n), np.zeros(n))
    parents = _parents(known, PARENTS_PER_VERTEX * n, rng)
    shared = n >= SHARED_FROM
    searches = [
        partial(descents, fixed, parts, seeds.chosen(rows), rng.random((len(rows), tries, 2)))
        for seeds, tries in ((parents, TRIES_PER_PARENT), (centres, TRIES_PER_CENTRE))
        for rows in np.array_split(np.arange(len(seeds.multiplier)), PIECES if shared else 1)
    ]
    results = side_by_side(*searches) if shared else [search() for search in searches]
    found = results[0].joined(*results[1:])
    keys = np.concatenate((hashes(known), hashes(found)))
    table = np.zeros(2 << len(keys).bit_length(), np.int64)
    new = np.flatnonzero(_first_of_each(keys, table)[len(known.multiplier) :])
    best = found.chosen(new[_greatest(found.multiplier[new], NEW_PER_VERTEX * n)])
    best.multiplier[:] = 0
    return best


def _parents(known: Inequalities, count: int, rng: np.random.Generator) -> Inequalities:
    """A sample in which a greater multiplier has a greater chance."""
    keys = np.sqrt(known.multiplier) / rng.standard_exponential(len(known.multiplier))
    sample = known.chosen(_greatest(keys, count))
    sizes = np.add.reduceat(np.abs(sample.number), sample.start[:-1])
    return sample.chosen(np.flatnonzero(sizes <= LONGEST))


def _greatest(keys: Floats, count: int) -> Ints:
    return np.argpartition(-keys, count)[:count] if len(keys) > count else np.arange(len(keys))


@kernel
def _first_of_each(keys: Ints, table: Ints) -> Ints:
    """Overwrite each key with whether it is new. The empty table's size is a power of two."""
    for r in range(len(keys)):
        key = keys[r]
        at = key & (len(table) - 1)
        while table[at] != 0 and table[at] != key:
            at = (at + 1) & (len(table) - 1)
        keys[r], table[at] = table[at] == 0, key
    return keys

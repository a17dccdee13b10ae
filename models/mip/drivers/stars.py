"""Star cuts: for a centre c and leaves T, Σ_{t∈T} x_ct − Σ_{t<t'∈T} x_tt' ≤ 1.

If j leaves are in the centre's community, the left side is at most j − j(j − 1)/2 ≤ 1. With two
leaves this is the triangle inequality. A star is stored as a row: its centre, then its leaves in
ascending order, then −1 as padding.
"""

import numpy as np
from scipy import sparse

from workbench.instances.runtime.arrays import Flags, Floats, Ints, kernel
from workbench.instances.runtime.clock import Deadline

LEAST_VIOLATION = 1e-3


def violated_stars(together: Floats, most_leaves: int, per_centre: int, deadline: Deadline) -> Ints:
    """The stars that a dense symmetric X in [0, 1] violates most, for each centre in turn.

    The search is greedy but exact for triangles: unless the deadline passes, it finds nothing
    only if no triangle is violated by more than `LEAST_VIOLATION`.
    """
    found = [np.empty((0, 1 + most_leaves), dtype=np.int64)]
    for centre in range(len(together)):
        if deadline.expired():
            break
        near = _near(together, centre, LEAST_VIOLATION)
        stars = np.full((len(near), 1 + most_leaves), -1, dtype=np.int64)
        depth = np.zeros(len(near))
        _grow_stars(together, centre, near, stars, depth)
        stars.view(np.uint64)[:, 1:].sort()  # as unsigned, so that the padding stays last
        # Different first leaves often grow into the same star.
        deepest = np.argsort(-depth, kind="stable")[: np.count_nonzero(depth)]
        distinct = {stars[s].tobytes(): s for s in deepest}
        found.append(stars[list(distinct.values())[:per_centre]])
    return np.concatenate(found)


def violated_triangles(
    together: Floats,
    arms: Flags,
    per_centre: int,
    deadline: Deadline,
    least: float = LEAST_VIOLATION,
) -> Ints:
    """The most violated stars of two leaves, among those with a centre–leaf pair in `arms`."""
    found = [np.empty((0, 3), dtype=np.int64)]
    for centre in range(len(together)):
        if deadline.expired():
            break
        near = _near(together, centre, least)
        first, x = near[arms[centre, near]], together[centre]
        violation = x[first, None] + x[near] - together[np.ix_(first, near)] - 1
        violation[arms[centre, near] & (near <= first[:, None])] = 0  # each pair of leaves once
        i, j = np.nonzero(violation > least)
        worst = np.argsort(-violation[i, j], kind="stable")[:per_centre]
        leaves = np.sort([first[i[worst]], near[j[worst]]], axis=0)
        found.append(np.column_stack([np.full(len(worst), centre), *leaves]))
    return np.concatenate(found)


def star_rows(stars: Ints, column: Ints, columns: int) -> sparse.csr_array:
    """The left sides of the cuts, with x_ij in `column[i, j]`."""
    first, second = np.triu_indices(stars.shape[1], k=1)
    row, pair = np.nonzero(stars[:, second] >= 0)
    place = column[stars[row, first[pair]], stars[row, second[pair]]]
    signs = np.where(first[pair] == 0, 1.0, -1.0)
    return sparse.csr_array((signs, (row, place)), shape=(len(stars), columns))


def _near(together: Floats, centre: int, least: float) -> Ints:
    """The only vertices that are of use as leaves."""
    near = np.flatnonzero(together[centre] > least)
    return near[near != centre]


@kernel
def _grow_stars(together: Floats, centre: int, near: Ints, stars: Ints, depth: Floats) -> None:
    """From each first leaf in `near`, keep adding the leaf that raises the left side most.

    A violated star's `depth` is its distance from X: the violation over the root of its terms.
    """
    gain = np.empty(len(near))
    for first in range(len(near)):
        star, size, chosen, violation = stars[first], 0, first, -1.0
        star[0] = centre
        for t in range(len(near)):
            gain[t] = together[centre, near[t]]
        while chosen >= 0 and size + 1 < len(star):
            leaf = near[chosen]
            size += 1
            star[size] = leaf
            violation += gain[chosen]
            gain[chosen], chosen, most = -np.inf, -1, LEAST_VIOLATION
            for t in range(len(near)):
                gain[t] -= together[leaf, near[t]]
                if gain[t] > most:
                    chosen, most = t, gain[t]
        if violation > LEAST_VIOLATION:
            depth[first] = violation / (size * (size + 1) / 2) ** 0.5

"""Local search on the numbers of an inequality, for one that a fractional X violates.

With `pull = X·a` at hand, the effect on the slack of adding ±1 to any one number is known at once.
Each try makes a random change to a given inequality, descends from there, and is then undone.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, lean_kernel
from workbench.models.prover.relaxations.inequalities import Inequalities, least_square_sum

LEAST_VIOLATION = 1e-3
"""ADMM's X is rough, so that a smaller violation is mostly noise."""
LONGEST = 12
"""The greatest Σ|a_i|. An inequality's cost in the relaxation grows with the square of this."""
MOST_MOVES = 3 * LONGEST
SWAP, NEW_CENTRE = 0.4, 0.15
"""The chances of two kinds of first change. The third is to add a neighbour of some member."""

# X is held in fixed point with its low bits clear. They carry the vertex's number in `pull`, so
# that one vectorised integer minimum finds the least value and its place.
ONE = 2**26
FAR = 2**31 - 1
LANES = 32
"""Rows are padded to a multiple of this, so that no loop over one has a scalar remainder."""

VERTEX, STEP, SQUARE, SUM, SIZE, LEAF, CENTRE = range(7)

whole: Any = np.int64
"""Numba would compile a callee again for a literal 0, or for a narrower integer."""


class Draft(NamedTuple):
    """The inequality being changed, as a stack of moves. A `depth` says how many of them count.

    Attributes:
        pulls: X·a after each move.
        moves: Each one's vertex and step; then aᵀXa, Σa and Σ|a|; and the untouched vertices with
            the least and the greatest pull, which are the best new leaf and the best new centre.
        touched: The first move that changed each vertex, or 0.
    """

    x: Ints
    pulls: Ints
    moves: Ints
    number: Ints
    touched: Ints
    mask: int  # of the low bits
    parts: int


def empty_draft(x: Floats, among: Ints, parts: int) -> Draft:
    """For a search that sees only these vertices, which ascend."""
    n, grid = len(among), 1 << len(among).bit_length()
    width = n + -n % LANES
    fixed = np.zeros((n, width), np.int32)
    _write_fixed_point(x, among, grid, fixed)
    pulls, moves = np.zeros((MOST_MOVES + 1, width), np.int32), np.zeros((MOST_MOVES + 1, 7), int)
    number, touched = np.zeros((2, width), np.int32)
    pulls[0, :n], touched[n:] = np.arange(n), -1
    return Draft(fixed, pulls, moves, number, touched, grid - 1, parts)


def descents(draft: Draft, seeds: Inequalities, chances: Floats) -> Inequalities:
    """What the tries find, with scores for multipliers. `chances[r, t]` is two random numbers."""
    room = chances.size // 2
    start, vertex = np.zeros(room + 1, np.int64), np.empty(room * LONGEST, np.int32)
    found = Inequalities(start, vertex, np.empty(room * LONGEST), np.empty(room))
    count = _search(draft, seeds, chances, found, np.empty(len(draft.x) + 1, np.int64))
    end = start[count]
    return Inequalities(
        start[: count + 1], vertex[:end], found.number[:end], found.multiplier[:count]
    )


@lean_kernel
def _write_fixed_point(x: Floats, among: Ints, grid: int, fixed: Ints) -> None:
    for i in range(len(among)):
        row, steps = x[among[i]], float(ONE // grid)
        for j in range(len(among)):
            fixed[i, j] = np.int32(row[np.uint64(among[j])] * steps + 0.5) * grid


@lean_kernel
def _search(
    draft: Draft, seeds: Inequalities, chances: Floats, found: Inequalities, near: Ints
) -> int:
    moves, count = draft.moves, whole(0)
    for r in range(len(chances)):
        length = whole(0)
        for p in range(seeds.start[r], seeds.start[r + 1]):
            length = _move(draft, length, whole(seeds.vertex[p]), int(seeds.number[p]))
        turn = int(chances[r, 0, 1] * length)
        anchor, neighbours = moves[1 + turn, VERTEX], -1
        for t in range(chances.shape[1]):
            kind, depth = chances[r, t, 0] if length > 1 else 1.0, length
            if kind < SWAP:
                v = moves[1 + (turn + t) % length, VERTEX]
                step = 1 if draft.number[v] > 0 else -1
                depth = _move(draft, depth, v, -step)
                v = moves[depth, LEAF if step > 0 else CENTRE]
            elif kind < SWAP + NEW_CENTRE:
                v, step = moves[depth, CENTRE], -1
            else:
                if neighbours < 0:
                    neighbours = _list_neighbours(draft, anchor, near)
                v = near[int(chances[r, t, 1] * neighbours)] if neighbours else -1
                # Under a limit on the parts, three vertices that are all apart violate one too.
                alike = draft.parts > 0 and 2 * draft.x[anchor, v] < ONE
                step = 1 if (draft.number[anchor] > 0) == alike else -1
            if v >= 0 and moves[depth, SIZE] < LONGEST:
                depth = _descend(draft, _move(draft, depth, v, step))
                count += _store(draft, depth, found, count)
            _undo(draft, depth, length)
        _undo(draft, length, whole(0))
    return count


@lean_kernel
def _list_neighbours(draft: Draft, v: int, near: Ints) -> int:
    count, least = 0, -1 if draft.parts else ONE // 50
    for u in range(len(draft.x)):
        near[count] = u
        count += (draft.x[v, u] > least) & (draft.touched[u] == 0)
    return count


@lean_kernel
def _descend(draft: Draft, depth: int) -> int:
    """Raise the violation per vertex by the best move, and repeat. The last vertex moved stays."""
    moves, kept = draft.moves, draft.moves[depth, VERTEX]
    while depth < MOST_MOVES:
        total, size = moves[depth, SUM], moves[depth, SIZE]
        floor = _floor(total, draft.parts)
        up = 1 + floor - _floor(total + 1, draft.parts)
        down = 1 + floor - _floor(total - 1, draft.parts)
        price = max(LEAST_VIOLATION / 2, (floor - moves[depth, SQUARE] / ONE) / size)
        best, step, least = -1, 0, -LEAST_VIOLATION / 4
        for d in range(1, depth + 1 if size > 3 else 0):
            v = moves[d, VERTEX]
            pull, leaf = draft.pulls[depth, v] * (2 / ONE), draft.number[v] > 0
            change = (down - pull if leaf else up + pull) - price
            if change < least and draft.number[v] != 0 and v != kept:
                best, step, least = v, -1 if leaf else 1, change
        if size < LONGEST and moves[depth, LEAF] >= 0:
            leaf, centre = moves[depth, LEAF], moves[depth, CENTRE]
            change = up + draft.pulls[depth, leaf] * (2 / ONE) + price
            if change < least:
                best, step, least = leaf, 1, change
            if down - draft.pulls[depth, centre] * (2 / ONE) + price < least:
                best, step = centre, -1
        if best < 0:
            break
        depth = _move(draft, depth, best, step)
    return depth


@lean_kernel
def _floor(total: int, parts: int) -> float:
    """The least aᵀXa. Without a limit on the parts it is Σa, not |Σa|: a and −a say the same."""
    return least_square_sum(float(total), parts) if parts else float(total)


@lean_kernel
def _move(draft: Draft, depth: int, v: int, step: int) -> int:
    """Add `step` to v's number, and return the new depth."""
    x, pulls, moves, number, touched, mask, _ = draft
    new = depth + 1
    moves[new, VERTEX], moves[new, STEP], moves[new, SUM] = v, step, moves[depth, SUM] + step
    moves[new, SQUARE] = moves[depth, SQUARE] + 2 * step * (pulls[depth, v] - v) + step * step * ONE
    moves[new, SIZE] = moves[depth, SIZE] + abs(number[v] + step) - abs(number[v])
    number[v] += step
    touched[v] = touched[v] or new
    least, greatest = np.int32(FAR), np.int32(-FAR)
    for u in range(np.uint64(len(touched))):
        pull = pulls[new, u] = np.int32(pulls[depth, u] + np.int32(step) * x[v, u])
        least = min(least, np.int32(FAR) if touched[u] else pull)
        greatest = max(greatest, np.int32(-FAR) if touched[u] else pull)
    moves[new, LEAF] = -1 if least == FAR else least & mask
    moves[new, CENTRE] = -1 if least == FAR else greatest & mask
    return new


@lean_kernel
def _undo(draft: Draft, depth: int, kept: int) -> None:
    for d in range(depth, kept, -1):
        v = draft.moves[d, VERTEX]
        draft.number[v] -= draft.moves[d, STEP]
        if draft.touched[v] == d:
            draft.touched[v] = 0


@lean_kernel
def _store(draft: Draft, depth: int, rows: Inequalities, r: int) -> bool:
    """Write the draft as row r if it is violated. Short ones score higher, since they cost less."""
    moves = draft.moves
    violation = _floor(moves[depth, SUM], draft.parts) - moves[depth, SQUARE] / ONE
    if violation < LEAST_VIOLATION:
        return False
    first = end = rows.start[r]
    for d in range(1, depth + 1):
        v = moves[d, VERTEX]
        if draft.touched[v] == d and draft.number[v] != 0:
            at, end = end, end + 1
            while at > first and rows.vertex[at - 1] > v:
                rows.vertex[at], at = rows.vertex[at - 1], at - 1
            rows.vertex[at] = v
    for p in range(first, end):
        rows.number[p] = draft.number[rows.vertex[p]]
    rows.start[r + 1], rows.multiplier[r] = end, violation / (moves[depth, SIZE] - 0.5) ** 2
    return end - first > 2

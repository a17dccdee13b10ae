"""The cycle LP, by the proximal point method with coordinate ascent on the multipliers.

Let z hold the literals of a partition, c their costs, and A·z ≥ b the rows. For any λ ≥ 0,

    loss = c·z ≥ λ·b + (c − λ·A)·z ≥ λ·b + Σ_e (the lesser c − λ·A of e's allowed literals).

That bound is worked out in whole numbers, so it is valid however far the method has converged.
To find λ, the share x_e to which an edge is cut is tied to an anchor by a quadratic term. Then x
is a clipped linear function of λ, and each row in turn moves its multiplier towards making itself
tight (Hildreth 1957). After a few sweeps the anchors move to x. A sweep costs one pass over A.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats, Ints, kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.sparse.cycles import NO_ROWS, CycleRows
from workbench.models.prover.sparse.signed import SignedGraph

SLOPE = 1.0
"""x_e moves by this much if its load misses its weight by that weight."""
SWEEPS = 3
"""Between two moves of the anchors."""
MOST_IDLE = 3
"""A row goes once it has had no multiplier at the end of this many rounds."""
MOST_LITERALS = 20_000_000
"""In all the rows, which then take under 2 GB with their copies."""
MOST_LOAD = 2**60


@stored("cycle dual")
class CycleDual(NamedTuple):
    """These rows and multipliers prove that no partition of a search node loses less."""

    rows: CycleRows
    multipliers: Ints
    loss: int


NO_DUAL = CycleDual(NO_ROWS, np.zeros(0, np.int64), 0)


@stored("cycle relaxation")
@dataclass(eq=False)
class CycleRelaxation:
    """The state of the method. All search nodes share it, since every row holds in each of them.

    Attributes:
        cut: The anchors, which are the LP's solution so far.
        idle: For each row, the rounds since it last had a multiplier.
    """

    cut: Floats
    rows: CycleRows
    multipliers: Floats
    idle: Ints

    @classmethod
    def of(cls, graph: SignedGraph) -> "CycleRelaxation":
        """With no rows, so that no edge is frustrated."""
        cut = (graph.weight < 0).astype(np.float64)
        return cls(cut, NO_ROWS, np.zeros(0), np.zeros(0, np.int64))

    def values(self) -> Floats:
        """That of each literal."""
        return np.column_stack((self.cut, 1 - self.cut)).ravel()

    def add(self, new: CycleRows) -> int:
        """Drop the idle rows, and add those that are not there yet. Returns how many were added."""
        kept = self.idle < MOST_IDLE
        if len(self.rows.literals) + len(new.literals) > MOST_LITERALS:
            kept, new = self.idle == 0, NO_ROWS
        rows, old = self.rows.only(kept).followed_by(new), int(kept.sum())
        # Rows are told apart by a random sum. A collision would only lose a row.
        marks = np.random.default_rng(0).integers(2**62, size=2 * len(self.cut))[rows.literals]
        last = np.cumsum(rows.lengths)[np.cumsum(rows.sizes) - 1] - 1
        keys = np.diff(np.cumsum(marks)[last], prepend=0)
        distinct = np.arange(len(keys)) < old
        distinct[np.unique(keys, return_index=True)[1]] = True
        self.rows, added = rows.only(distinct), int(distinct.sum()) - old
        self.multipliers = np.append(self.multipliers[kept], np.zeros(added))
        self.idle = np.append(self.idle[kept], np.zeros(added, np.int64))
        return added

    def solve(self, graph: SignedGraph, true: Ints, moves: int, enough: float) -> CycleDual:
        """Move the anchors so many times, at the node where these literals are `true`.

        Args:
            enough: A loss above this closes the node, so no multiplier need be larger.
        """
        matrix, least, weight = self.rows.matrix(len(self.cut)), self.rows.least(), graph.weight
        slope = SLOPE / np.abs(weight)
        slope[true // 2], self.cut[true // 2] = 0, 1 - true % 2
        load = self.multipliers @ matrix
        excess = load[::2] - load[1::2] - weight
        start, literal = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
        rows = start, literal, matrix.data.astype(np.float32), least
        _ascend(*rows, self.multipliers, self.cut, slope, excess, moves, SWEEPS, 2.0 * enough)
        self.idle = np.where(self.multipliers > 0, 0, self.idle + 1)

        total = float(self.multipliers @ (matrix.sum(axis=1) + least))
        whole = (self.multipliers * min(1, MOST_LOAD / (total + 1))).astype(np.int64)
        cost = np.maximum(np.column_stack((weight, -weight)), 0).ravel() - whole @ matrix
        cost[true ^ 1] = cost[true]
        loss = int(whole @ least + np.minimum(cost[::2], cost[1::2]).sum())
        return CycleDual(self.rows.only(whole > 0), whole[whole > 0], loss)


@kernel
def _ascend(
    start: Ints,
    literal: Ints,
    coefficient: Floats,
    least: Ints,
    multiplier: Floats,
    anchor: Floats,
    slope: Floats,
    excess: Floats,
    moves: int,
    sweeps: int,
    largest: float,
) -> None:
    """`excess` is the load on an edge's even literal, less that on its odd one and its weight."""
    unclipped, step = anchor + slope * excess, np.empty(len(least))
    for row in range(len(least)):
        curvature = 1 / largest
        for entry in range(start[row], start[row + 1]):
            curvature += coefficient[entry] ** 2 * slope[literal[entry] >> 1]
        step[row] = 1 / curvature
    for _ in range(moves):
        for _ in range(sweeps):
            for row in range(len(least)):
                lack = float(least[row])
                for entry in range(start[row], start[row + 1]):
                    x, odd = min(max(unclipped[literal[entry] >> 1], 0.0), 1.0), literal[entry] & 1
                    lack -= coefficient[entry] * abs(odd - x)
                change = min(max(lack * step[row], -multiplier[row]), largest - multiplier[row])
                if change != 0:
                    multiplier[row] += change
                    for entry in range(start[row], start[row + 1]):
                        e, sign = literal[entry] >> 1, 1 - 2 * (literal[entry] & 1)
                        unclipped[e] += sign * coefficient[entry] * change * slope[e]
        for e in range(len(anchor)):
            x = min(max(unclipped[e], 0.0), 1.0)
            unclipped[e] += x - anchor[e]
            anchor[e] = x

"""When the relaxation is improved, and when a bound is made from it.

A bound takes as long as several rounds, so it is made ever more seldom, and once more just before
the deadline. The first is made with time to spare, since its length can only be guessed and a
bound that misses the deadline is lost. The clock never changes the rounds themselves.
"""

from collections.abc import Generator, Iterator

import numpy as np

from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline, now
from workbench.models.prover.large.low_rank.elimination import CORE, Elimination, eliminate
from workbench.models.prover.large.low_rank.factoring import factorise
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.relaxation import Embedding, Relaxation, first_embedding
from workbench.models.prover.large.low_rank.squares import Squares, evaluate

FEWEST_VERTICES, MOST_VERTICES = 1501, 60_000
"""The dense prover is better on fewer, and a bound looks at every pair."""
MOST_CORE = 4500
MOST_RESOLUTION, LEAST_SHARE = 1e6, 1e-12
"""These keep clear of overflow and underflow."""
MOST_COLUMNS = 64
"""Of the null model. Each adds to the rank of the proof."""
TANGLED = 16
"""Distances are short if every vertex of the core is joined to this many others."""

STEPS, LEAPS = 3, 2
"""After a leap; leaps in a round."""
PACE, HALF_PACE = 0.3, 12
"""The offsets' step, which is noisy, and so has fallen to half after this many rounds."""
BOUNDS = (4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
"""The rounds after which a bound may be made. The last is the end."""
SPACING = 3
"""Between two of those bounds, the rounds do at least this many times a bound's work."""
FIRST_MARGIN, MARGIN = 4.0, 1.5
"""How much longer a bound may take than its expected work suggests, and than the one before."""


def expected_work(vertices: int, core: int) -> int:
    """Of one bound, as measured: the fringe's factor, all the pairs, and the core's eigenvalues."""
    return 6000 * vertices + vertices**2 // 4 + core**3 // 100


def proof_size(vertices: int, core: int) -> int:
    """A packing of this many numbers takes as long to certify as such a bound."""
    return expected_work(vertices, core) // 25


class LowRankBound:
    """The semidefinite bound. On a graph whose core is too large, it does nothing."""

    def __init__(
        self,
        problem: SparseProblem,
        labels: Ints,
        deadline: Deadline,
        saved: Embedding | None,
    ) -> None:
        self._problem, self._labels = problem, labels
        self._deadline, self._rounds = deadline, saved.rounds if saved else 0
        self._elimination: Elimination | None = None
        self._relaxation = Relaxation(problem, saved) if saved else None
        self.proof_size = 0

    def state(self) -> Embedding | None:
        """A view that the next step spoils; None before the start and after the end."""
        own = self._relaxation
        return Embedding(own.vectors, own.offsets, own.stars, self._rounds) if own else None

    def promising(self) -> Generator[int, None, bool]:
        """Whether it can run, and the graph's distances are short."""
        elimination = yield from self._eliminated()
        return elimination is not None and elimination.least_degree >= TANGLED

    def run(self) -> Iterator[int | tuple[float, Squares]]:
        """The work done and the bounds found, as they come."""
        if (elimination := (yield from self._eliminated())) is None:
            return
        relaxation = self._relaxation = self._relaxation or Relaxation(
            self._problem, first_embedding(self._labels)
        )
        sizes = len(self._labels), int((elimination.level == CORE).sum())
        bound_work, self.proof_size = expected_work(*sizes), proof_size(*sizes)
        began, work, measured, closed = now(), 0, 0.0, False
        next_work = 0
        while self._rounds < BOUNDS[-1]:
            round_began = now()
            for more in self._round(relaxation, elimination):
                work += more
                yield more
            seconds = measured or bound_work * (now() - began) / work
            margin, left = MARGIN if measured else FIRST_MARGIN, self._deadline.remaining()
            needed = margin * seconds + now() - round_began  # for a bound after one more round
            last_chance = not closed and seconds / margin < left < needed
            unhurried = not measured or left > 2 * needed
            due = self._rounds in BOUNDS and work >= next_work and unhurried
            if due or last_chance or self._rounds == BOUNDS[-1]:
                bound_began, closed = now(), last_chance and measured > 0
                yield from self._bound(relaxation, elimination)
                measured, next_work = now() - bound_began, work + SPACING * bound_work
        self._relaxation = None

    def _eliminated(self) -> Generator[int, None, Elimination | None]:
        if not FEWEST_VERTICES <= len(self._labels) <= MOST_VERTICES:
            return None
        if len(self._problem.signs) > MOST_COLUMNS:
            return None
        network = self._problem.network
        if self._problem.resolution > MOST_RESOLUTION or network.share.min() < LEAST_SHARE:
            return None
        self._elimination = self._elimination or (yield from eliminate(network))
        return self._elimination if (self._elimination.level == CORE).sum() <= MOST_CORE else None

    def _round(self, relaxation: Relaxation, elimination: Elimination) -> Iterator[int]:
        rng = np.random.default_rng(self._rounds)
        if self._rounds:
            yield from relaxation.separate(elimination, rng)
        for _ in range(LEAPS):
            if self._rounds:
                yield from relaxation.leap(PACE / (1 + self._rounds / HALF_PACE), rng)
            for _ in range(STEPS):
                yield from relaxation.step()
        self._rounds += 1

    def _bound(
        self, relaxation: Relaxation, elimination: Elimination
    ) -> Generator[int | tuple[float, Squares], None, None]:
        squares = yield from factorise(self._problem, relaxation, elimination.level)
        yield (yield from evaluate(self._problem, squares)), squares

"""When the relaxation is improved, and when a bound is made from it.

A bound takes as long as several rounds, so it is made ever more seldom, and once more just before
the deadline. The first is made with time to spare, since its length can only be guessed and a
bound that misses the deadline is lost. A short time limit gets a small core; the clock changes
nothing else in the rounds.
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline, now
from workbench.models.prover.large.low_rank.elimination import Elimination, eliminate
from workbench.models.prover.large.low_rank.factoring import factorise
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.relaxation import Embedding, Relaxation, first_embedding
from workbench.models.prover.large.low_rank.squares import Squares, evaluate

FEWEST_VERTICES, MOST_VERTICES = 1501, 60_000
"""The dense prover is better on fewer, and a bound looks at every pair."""
LEAST_CORE, USUAL_CORE, MOST_CORE = 700, 1500, 4500
CORE_GROWS_FROM, CORE_GROWTH = 5000, 2
"""A larger core gives a better bound, so beyond this many vertices it grows in proportion."""
FEWEST_BOUNDS = 4
"""The core is made smaller if the time left would not do for this many bounds."""
MOST_RESOLUTION, LEAST_SHARE = 1e6, 1e-12
"""These keep clear of overflow and underflow."""
MOST_COLUMNS = 64
"""Of the null model. Each adds to the rank of the proof."""

STEPS, LEAPS = 2, 3
"""After a leap; leaps in a round."""
MEMORY = 0.7
"""The running means reach back this many steps for each round so far."""
PACE, HALF_PACE = 0.3, 12
"""The offsets' step, which is noisy, and so has fallen to half after this many rounds."""
BOUNDS = (4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
"""The rounds after which a bound may be made. The last is the end."""
SPACING = 3
"""Between two of those bounds, the rounds do at least this many times a bound's work."""
FIRST_MARGIN, MARGIN = 4.0, 1.5
"""How much longer a bound may take than its expected work suggests, and than the one before."""
SECONDS_PER_WORK = 3e-8
"""For a first bound and the rounds before it, by the bound's `expected_work`."""

Spare = Callable[[int], float]
"""The seconds that would be left after certifying a bound of this size, if that is wanted."""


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
        spare: Spare = lambda _: np.inf,
    ) -> None:
        self._problem, self._labels = problem, labels
        self._deadline, self._rounds = deadline, saved.rounds if saved else 0
        self._elimination: Elimination | None = None
        self._saved, self._spare = saved, spare
        self._relaxation: Relaxation | None = None
        self.proof_size = 0

    def state(self) -> Embedding | None:
        """A view that the next step spoils; None before the start and after the end."""
        own = self._relaxation
        return Embedding(own.vectors, own.offsets, own.stars, self._rounds) if own else self._saved

    def timely(self) -> Generator[int, None, bool]:
        """Whether it can run, and is likely to have a bound in time."""
        elimination = yield from self._eliminated()
        return elimination is not None and self._bounds_in_time(len(elimination.core)) > 1

    def run(self) -> Iterator[int | tuple[float, Squares]]:
        """The work done and the bounds found, as they come."""
        if (elimination := (yield from self._eliminated())) is None:
            return
        start, self._saved = self._saved or first_embedding(self._labels), None
        relaxation = self._relaxation = Relaxation(self._problem, start)
        sizes = len(self._labels), len(elimination.core)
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
        if self._elimination is None:
            self._elimination = yield from eliminate(network, self._core_size())
        return self._elimination if len(self._elimination.core) <= MOST_CORE else None

    def _core_size(self) -> int:
        """The stars of an earlier run fit the same core or a larger one, so that takes the most."""
        size = int(USUAL_CORE * np.clip(len(self._labels) / CORE_GROWS_FROM, 1, CORE_GROWTH))
        while size > LEAST_CORE and not self._saved and self._bounds_in_time(size) < FEWEST_BOUNDS:
            size = size * 9 // 10
        return size

    def _bounds_in_time(self, core: int) -> float:
        sizes = len(self._labels), core
        left = min(self._deadline.remaining(), self._spare(proof_size(*sizes)))
        return left / (SECONDS_PER_WORK * expected_work(*sizes))

    def _round(self, relaxation: Relaxation, elimination: Elimination) -> Iterator[int]:
        rng = np.random.default_rng(self._rounds)
        if self._rounds:
            yield from relaxation.separate(elimination, rng)
        for _ in range(LEAPS):
            if self._rounds:
                yield from relaxation.leap(PACE / (1 + self._rounds / HALF_PACE), rng)
            for _ in range(STEPS):
                yield from relaxation.step()
                relaxation.average(1 / (1 + MEMORY * self._rounds))
        self._rounds += 1

    def _bound(
        self, relaxation: Relaxation, elimination: Elimination
    ) -> Generator[int | tuple[float, Squares], None, None]:
        squares = yield from factorise(self._problem, relaxation.multipliers(), elimination.level)
        yield (yield from evaluate(self._problem, squares)), squares

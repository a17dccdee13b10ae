"""Ever lower bounds on a large component, by the method that suits it.

Every pair objective has the semidefinite bound. Modularity also has a packing of trees, which is
mostly weaker, but takes any graph and has a bound within moments.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.encoding import stored
from workbench.models.prover.large.cells import cells_of
from workbench.models.prover.large.low_rank.problem import SparseProblem
from workbench.models.prover.large.low_rank.relaxation import Embedding
from workbench.models.prover.large.low_rank.rounds import LowRankBound, Spare
from workbench.models.prover.large.packing import blank_packing, evaluate
from workbench.models.prover.large.refinement import Refined, Refinement
from workbench.models.prover.large.witness import Trees, Witness

WORK_PER_STEP = 1_000_000
"""A few hundredths of a second."""

CLEAR, MANY = 0.85, 100
"""The packing goes first if the incumbent's Q is above `CLEAR`, where it soon leads, or if that has
the equivalent of over `MANY` equal communities, which the low rank can hardly tell apart."""

GOOD = 0.9
"""The semidefinite bound is not tried after a packing that came this share of the way from 1 to
the incumbent's Q."""


@stored("large")
class LargeBoundState(NamedTuple):
    """All that a `LargeBound` needs to go on. `best` is in the units of its `SparseProblem`."""

    best: Witness | None
    plan: list[str]  # what is still to run, of "choice", "trees" and "squares"
    refined: Refined
    embedding: Embedding | None


class LargeBound:
    """For a component's part of an objective, which may be `modularity`.

    `labels` guides the search, and has no say in validity.
    `deadline` and `spare` only time the semidefinite bound: it is the caller who stops.
    """

    def __init__(
        self,
        part: PairObjective,
        modularity: bool,
        labels: Ints,
        deadline: Deadline,
        saved: LargeBoundState | None = None,
        spare: Spare = lambda _: math.inf,
    ) -> None:
        problem, labels = SparseProblem.of(part), Partition(labels).labels.copy()
        self._share, network, resolution = problem.size, problem.network, problem.resolution
        cut = network.capacity[labels[network.tail] != labels[network.head]].sum()
        together = np.square(np.bincount(labels, network.share)).sum()
        self._loss = cut + resolution * together
        self._trees_first = 1 - self._loss > CLEAR or together < 1 / MANY
        if saved is None and not modularity:
            saved = LargeBoundState(None, ["squares"], Refined(0, [], None), None)
        elif saved is None:
            whole = cells_of(network, np.zeros(part.nodes, np.int64), np.zeros(1, np.int64))
            nothing = Trees(whole, blank_packing(0, 0))
            trivial = Witness(evaluate(network, whole, resolution, nothing.packing), nothing)
            attained = resolution == 0 or len(network.capacity) == 0
            saved = LargeBoundState(
                trivial, [] if attained else ["choice"], Refined(0, [], None), None
            )
        self._best, self._plan = saved.best, saved.plan
        self._trees = Refinement(network, resolution, labels, saved.refined)
        self._squares = LowRankBound(problem, labels, deadline, saved.embedding, spare)
        self._events = self._run()

    @property
    def best(self) -> Witness | None:
        """The lowest bound so far on the component's part of the value."""
        return self._best and self._best._replace(bound=self._share * self._best.bound)

    @property
    def proof_size(self) -> int:
        """That of the best bound, or of the semidefinite one that is under way."""
        return max(self._best.size if self._best else 0, self._squares.proof_size)

    def step(self) -> bool:
        """Do a little work, and say whether more could help."""
        work = 0
        for event in self._events:
            if isinstance(event, Witness):
                self._best = min(self._best or event, event, key=lambda witness: witness.bound)
                return True
            work += event
            if work >= WORK_PER_STEP:
                return True
        return False

    def progress(self) -> LargeBoundState:
        """A view that the next step spoils."""
        states = self._trees.state(), self._squares.state()
        return LargeBoundState(self._best, self._plan, *states)

    def _run(self) -> Iterator[int | Witness]:
        if self._plan == ["choice"]:
            self._plan = ["trees", "squares"] if self._trees_first else ["squares", "trees"]
        if self._plan == ["squares", "trees"] and not (yield from self._squares.timely()):
            yield from self._trees.run()  # the plan stays, for a longer run from a checkpoint
        while self._plan:
            if self._plan[0] == "trees":
                yield from self._trees.run()
            elif self._squares.state() or not self._packed_well():
                for event in self._squares.run():
                    yield event if isinstance(event, int) else Witness(*event)
            self._plan = self._plan[1:]

    def _packed_well(self) -> bool:
        best = self._best
        return bool(best and isinstance(best.proof, Trees) and 1 - best.bound >= GOOD * self._loss)

"""What a search is for: the optimum here, or every partition above a value in `all_optima`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.models.prover.problem import DenseProblem
from workbench.models.prover.search.frontier import Frontier
from workbench.models.prover.search.node import Node
from workbench.models.prover.search.proof import ROOT
from workbench.models.prover.search.settings import Cutoff


class Goal(Protocol):
    """Says which partitions are wanted, and collects them."""

    def cutoff(self, frontier: Frontier) -> Cutoff:
        """What a partition must reach now. It never falls."""

    def collect(self, node: Node, frontier: Frontier) -> bool:
        """Take what is wanted from a node with a new bound, and say whether that was all."""

    def for_subtree(self, cutoff: Cutoff) -> "Goal":
        """The goal of a worker, which begins at this cutoff and collects on its own."""

    def found(self, frontier: Frontier) -> tuple[Ints, Floats]:
        """What has been collected: a row of labels and a value for each partition."""

    def accept(self, labels: Ints, values: Floats, frontier: Frontier) -> None:
        """Take what is wanted of that which a worker has found."""


@dataclass(frozen=True)
class Optimum:
    """The best partition, to within `margin`. `polish` makes a partition better, or leaves it.

    At the root, `cross` makes a child of the incumbent and each polished partition.
    """

    problem: DenseProblem
    polish: Callable[[Ints, np.random.Generator], Ints]
    margin: float
    cross: Callable[[tuple[Ints, Ints], np.random.Generator], Ints] | None = None

    def cutoff(self, frontier: Frontier) -> Cutoff:
        """A margin above the incumbent."""
        return Cutoff(frontier.value, self.margin)

    def collect(self, node: Node, frontier: Frontier) -> bool:
        """Try the node's rounded partition, or its best one if that is plain to see."""
        solved = node.rounded is None and node.problem.best_left_alone()
        # Below the root, polishing every round would take a tenth of the time and seldom gain.
        due = node.id == ROOT or len(node.history) == 1
        labels = node.vertex if solved else node.rounded
        if labels is not None and (solved or due):
            rng = np.random.default_rng([len(node.history), node.id])
            polished = self.polish(labels, rng)
            cross = self.cross if node.id == ROOT else None
            if cross and Partition(polished) != Partition(frontier.labels):
                polished = cross((frontier.labels, polished), rng)
            # Huge weights can mislead a local search, and a solved node's best must not be lost.
            for found in (polished, labels) if solved else (polished,):
                if (value := self.problem.value(found)) > frontier.value:
                    frontier.labels, frontier.value = found, value
        return solved

    def for_subtree(self, cutoff: Cutoff) -> "Optimum":
        """This one, since the incumbent is the frontier's."""
        return self

    def found(self, frontier: Frontier) -> tuple[Ints, Floats]:
        """The incumbent."""
        return frontier.labels[None], np.array([frontier.value])

    def accept(self, labels: Ints, values: Floats, frontier: Frontier) -> None:
        """A better incumbent."""
        if values[0] > frontier.value:
            frontier.labels, frontier.value = labels[0], float(values[0])

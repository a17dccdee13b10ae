"""The prover: the optimum of an objective, or at any moment the best partition and a bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.calls import WorkerPool
from workbench.instances.runtime.clock import Deadline, now, off_the_clock
from workbench.models.prover.bounds import MOST_VERTICES
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.models.prover.components import Component, Improve, ProofContext, components_of
from workbench.models.prover.improving import Evolve
from workbench.models.prover.search.settings import Settings

SECONDS_BETWEEN_LOOKS = 0.02
HEAD_START = 0.1
"""Most components end within these seconds, and so never hold their matrices at the same time."""
MOST_ENTRIES = 1.25 * MOST_VERTICES**2
"""In the dense matrices of the running components: the largest, and one of half its size."""


class ProofStanding(NamedTuple):
    """How a proof stands: the best value, the bound, and the search nodes so far."""

    q: float
    bound: float
    nodes: int


@dataclass(frozen=True)
class ProverSetup:
    """What one run of the prover may have besides the problem.

    Attributes:
        known: A partition that keeps to any constraints. The answer is no worse.
        checkpoint: One that is open, to go on from and to save to.
        evolve: A heuristic that searches on beside a long bound.
    """

    known: Partition | None = None
    checkpoint: Checkpoint | None = None
    workers: WorkerPool | None = None
    evolve: Evolve | None = None

    @property
    def resumed(self) -> bool:
        """Whether an earlier run has worked on this proof."""
        return bool(self.checkpoint and self.checkpoint.past.sittings)

    @property
    def partitions(self) -> list[Partition]:
        """The user's, and that of the earlier runs."""
        saved = self.checkpoint.past.partition if self.checkpoint else None
        return [each for each in (self.known, saved) if each is not None]

    def context(
        self,
        objective: PairObjective,
        deadline: Deadline,
        improve: Improve,
        settings: Settings | None,
    ) -> ProofContext:
        """It keeps proofs also if only the checkpoint wants them."""
        settings = settings or Settings()
        if self.checkpoint and self.checkpoint.keeps_proofs:
            settings = replace(settings, keep_proof=True)
        return ProofContext(
            objective, deadline, improve, settings, self.workers, evolve=self.evolve
        )


ALONE = ProverSetup()
"""From nothing, and in this process."""


def prove(
    objective: PairObjective,
    deadline: Deadline,
    start: Partition,
    *,
    improve: Improve,
    gap: float = 0.0,
    watch: Callable[[ProofStanding], None] | None = None,
    settings: Settings | None = None,
    setup: ProverSetup = ALONE,
) -> Outcome:
    """Work until the optimum is proven, the bound is within `gap` times |value|, or time is up."""
    context = setup.context(objective, deadline, improve, settings)
    prover = Prover(context, components_of(context, start), setup)
    prover.run(gap, watch)
    return prover.outcome()


class Prover:
    """Shares the time among the components, which begin in the order given."""

    def __init__(
        self, context: ProofContext, components: list[Component], setup: ProverSetup = ALONE
    ) -> None:
        self._context, self.components, self._checkpoint = context, components, setup.checkpoint
        for partition in setup.partitions:
            self._offer(partition)
        if self._checkpoint:
            self._checkpoint.restore(context, components)
        self._waiting = [each for each in reversed(components) if not each.proven]
        self._running: list[Component] = []

    @property
    def finished(self) -> bool:
        """Whether no more work could help."""
        return not (self._waiting or self._running)

    def run(self, gap: float, watch: Callable[[ProofStanding], None] | None) -> None:
        """Work until the bound is within `gap` times |value|, nothing helps, or time is up."""
        checkpoint = self._checkpoint
        unchanged = self.finished and checkpoint and checkpoint.past.sittings
        try:
            self._work(gap, watch)
        finally:
            for component in self._running:
                component.rest()
        if checkpoint and not unchanged:
            with off_the_clock():
                checkpoint.save(self.components, self.partition(), self.finished)

    def _work(self, gap: float, watch: Callable[[ProofStanding], None] | None) -> None:
        next_look = -math.inf
        while not self.finished and not self._context.deadline.expired():
            if now() >= next_look:
                standing = self.standing()
                next_look = now() + SECONDS_BETWEEN_LOOKS * (1 + len(self.components) / 1000)
                if watch is not None:
                    watch(standing)
                if standing.bound - standing.q <= gap * abs(standing.q):
                    break
                if self._checkpoint and self._checkpoint.due:
                    self._checkpoint.save(self.components, self.partition(), finished=False)
            self.step()

    def step(self) -> None:
        """Step the component that has had the least time, so that a hard one starves no other."""
        if self._waiting and all(each.seconds > HEAD_START for each in self._running):
            entries = sum(each.entries for each in (*self._running, self._waiting[-1]))
            if entries <= MOST_ENTRIES:
                self._running.append(self._waiting.pop())
        component, began = min(self._running, key=lambda each: each.seconds), now()
        if not component.step(self._context):
            self._running.remove(component)
            component.rest()
        component.seconds += now() - began

    def standing(self) -> ProofStanding:
        """The sums over the components."""
        objective, components = self._context.objective, self.components
        bound = math.fsum(
            each.value if objective.precision.exact and each.proven else max(each.bound, each.value)
            for each in components
        )
        # Under a cap, a partition may have to hold more negative weight than `magnitude` counts.
        rounding = objective.rounding_error * max(1.0, abs(bound) / (objective.magnitude or 1.0))
        return ProofStanding(
            objective.constant + math.fsum(each.value for each in components),
            objective.constant + bound + rounding,
            sum(each.search.frontier.visited for each in components if each.search)
            + sum(each.cycles.state.visited for each in components if each.cycles),
        )

    def partition(self) -> Partition:
        """The components' partitions side by side."""
        labels, used = np.empty(self._context.objective.nodes, dtype=np.int64), 0
        for component in self.components:
            labels[component.members] = used + component.labels
            used += component.labels.max() + 1
        return Partition(labels)

    def outcome(self, cap: int | None = None) -> Outcome:
        """What the prover hands back."""
        _, bound, nodes = self.standing()
        return Outcome(self.partition(), bound, cap, {"search_nodes": nodes})

    def _offer(self, partition: Partition) -> None:
        """Each component keeps the better of its own partition and its part of this one."""
        owner = np.empty_like(partition.labels)
        for number, component in enumerate(self.components):
            owner[component.members] = number
        parted = Partition(owner * partition.count + partition.labels)
        values = self._context.objective.shares(parted)
        for component in self.components:
            labels = Partition(parted.labels[component.members]).labels.copy()
            component.offer(labels, float(values[component.members].sum()))

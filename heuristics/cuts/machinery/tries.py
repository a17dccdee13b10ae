"""The best of several runs of a stochastic method."""

from collections.abc import Callable

from workbench.heuristics.cuts.machinery.coarse_graph import Indices
from workbench.instances.objectives.cuts import CutObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline


def best_of(
    tries: int, run: Callable[[], Indices], objective: CutObjective, deadline: Deadline
) -> Outcome:
    """The first run always happens, and a later one must beat it by more than rounding."""

    def merit(labels: Indices) -> float:
        return objective.score(Partition(labels))

    best = run()
    most = merit(best) if tries > 1 else 0.0
    for _ in range(tries - 1):
        if deadline.expired():
            break
        labels = run()
        if (value := merit(labels)) > most + 1e-12 * abs(most):
            best, most = labels, value
    return Outcome(Partition(best))

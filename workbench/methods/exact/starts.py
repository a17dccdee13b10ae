"""The partition that an exact method begins from: a heuristic's, and one that the user knows."""

from dataclasses import dataclass
from os import PathLike

import numpy as np

from workbench.heuristics.local_search.memetic import memetic
from workbench.instances.cohesion import Cohesion, meets
from workbench.instances.communities import as_partition
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Ints
from workbench.instances.runtime.clock import Deadline
from workbench.methods.exact.side_constraints import placed
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.models.prover.constraints.constraints import SideConstraints

START_SHARE = 0.2
"""The most of the time limit that the search for a first partition may take."""
GENERATIONS = 100


def heuristic_start(objective: PairObjective, deadline: Deadline) -> Partition:
    """The best that `memetic` finds in its share of the time."""
    rng, share = np.random.default_rng(0), deadline.share(START_SHARE)
    return memetic(objective, rng, share, generations=GENERATIONS).partition


def provers_start(
    objective: PairObjective, deadline: Deadline, checkpoint: Checkpoint | None
) -> Partition:
    """Each sitting searches with another seed, until one has had the time to finish."""
    if checkpoint and checkpoint.warmed and checkpoint.past.partition:
        return checkpoint.past.partition
    rng = np.random.default_rng(checkpoint.past.sittings if checkpoint else 0)
    # The prover improves its start as it goes, so on a small graph a short search pays.
    generations, share = min(GENERATIONS, 1 + objective.nodes // 2), deadline.share(START_SHARE)
    found = memetic(objective, rng, share, generations=generations).partition
    if checkpoint:
        checkpoint.warmed = not share.cut_short
    return found


@dataclass(frozen=True)
class Allowed:
    """The partitions among which a method looks.

    Attributes:
        vertices: Those that the method is given.
        modules: The most communities that its model has for them.
    """

    graph: Graph
    vertices: Ints
    constraints: SideConstraints
    cohesion: Cohesion | None
    modules: int | None

    def checked(self, start: object) -> Partition:
        """On `vertices`, from a file, a vertex attribute, or communities in any usual shape."""
        if isinstance(start, str | PathLike):
            from workbench.instances.formats.partitions import read_partition

            start = read_partition(self.graph, str(start))
        try:
            partition = as_partition(self.graph, start)
        except InputError as error:
            raise InputError(f"start: {error}") from error
        if fault := self._fault(partition):
            raise InputError(f"the start {fault}")
        return Partition(partition.labels[self.vertices])

    def admits(self, partition: Partition) -> bool:
        """For a partition of `vertices`."""
        most = self.constraints.parts
        return not self._fault(placed(partition, self.vertices, self.graph.nodes, most))

    def _fault(self, partition: Partition) -> str | None:
        labels, names, constraints = partition.labels, self.graph.names, self.constraints
        used = len(np.unique(labels[self.vertices]))
        for count, most in (partition.count, constraints.parts), (used, self.modules):
            if most and count > most:
                return f"has {count} communities, and the limit is {most}"
        for u, v in constraints.together:
            if labels[u] != labels[v]:
                return f"separates {names[u]!r} and {names[v]!r}, which must be together"
        for u, v in constraints.apart:
            if labels[u] == labels[v]:
                return f"joins {names[u]!r} and {names[v]!r}, which must be apart"
        if self.cohesion and not (met := meets(self.graph, partition, self.cohesion)[labels]).all():
            name = names[int(met.argmin())]
            return f"puts {name!r} in a community that is not {self.cohesion}"
        return None

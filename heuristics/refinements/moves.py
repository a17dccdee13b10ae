"""The vertex mover: sweep by rising degree, putting each vertex where it gains most.

Schuetz and Caflisch, Phys. Rev. E 77, 046112 (2008). A sweep costs O(m).
"""

import numpy as np

from workbench.heuristics.local_search.machinery.aggregate_graph import sparse_level
from workbench.heuristics.local_search.machinery.local_moves import move_vertices
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline


def moves(objective: PairObjective, partition: Partition, deadline: Deadline) -> Partition:
    """Sweep until no vertex moves."""
    level, labels = sparse_level(objective), partition.labels.astype(np.int32)
    order = np.argsort(objective.rows.degree, kind="stable").astype(np.int32)
    while not deadline.expired() and move_vertices(level, labels, order, objective.nodes) > 0:
        pass
    return Partition(labels)

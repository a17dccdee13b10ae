"""Louvain: sweep until no vertex moves, contract the communities, and repeat on the result.

A vertex i, taken out of its community, joins the community s with the highest

    ΔQ = k_i,s/m − γ·k_i·d_s/2m²,

where k_i,s is its weight into s. `local_moves` has this gain for any pair objective.
A sweep costs O(m). Blondel, Guillaume, Lambiotte and Lefebvre, J. Stat. Mech. (2008) P10008.
"""

import numpy as np

from workbench.heuristics.local_search.machinery.aggregate_graph import (
    renumber,
    singletons,
    sparse_level,
)
from workbench.heuristics.local_search.machinery.aggregation import aggregate
from workbench.heuristics.local_search.machinery.local_moves import move_vertices
from workbench.heuristics.random_stream import new_stream, visiting_order
from workbench.instances.errors import InputError
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.runtime.clock import Deadline


def louvain(
    objective: PairObjective,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    sweeps: int = 100,
) -> Outcome:
    """The top level of the Louvain hierarchy. Each level is swept in one random order.

    Args:
        sweeps: The most sweeps of a level. It stops sooner when one moves nothing.
    """
    if sweeps < 1:
        raise InputError(f"louvain: sweeps must be at least 1, not {sweeps}")
    level, owner = sparse_level(objective), singletons(objective.nodes)
    stream = new_stream(rng)
    while True:
        n = len(level.margin)
        labels, order = singletons(n), visiting_order(n, stream)
        for _ in range(sweeps):
            if deadline.expired() or move_vertices(level, labels, order, n) == 0:
                break
        count = renumber(labels)
        owner = labels[owner]
        if count == n or deadline.expired():
            return Outcome(Partition(owner))
        level = aggregate(level, labels, count)

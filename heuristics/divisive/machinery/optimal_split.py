"""The best split of a community in two, by an exact solve."""

import numpy as np

from workbench.heuristics.divisive.machinery.group import group_of
from workbench.heuristics.divisive.machinery.kernighan_lin import refined_split
from workbench.heuristics.divisive.spectral_kl import refined_sign_split
from workbench.instances.cohesion import Cohesion
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.runtime.arrays import Flags, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.mip.drivers.bipartition import best_split_on_highs, failing_halves
from workbench.models.prover.branch_and_bound import MOST_VERTICES
from workbench.models.prover.split import best_split_by_search


def best_split(objective: PairObjective, members: Ints, deadline: Deadline) -> Flags:
    """By the prover. Only modularity has a spectral start, and HiGHS if no dense W would fit."""
    if not isinstance(objective, Modularity):
        objective.restricted(members).require_at_most(MOST_VERTICES, "an exact split", "kl")
        start = np.zeros(len(members), dtype=np.bool_)
    elif len(members) > MOST_VERTICES:
        return best_split_on_highs(objective, members, deadline)
    else:
        start = refined_sign_split(objective, members, deadline)
    group = group_of(objective, members)
    return best_split_by_search(
        objective, members, deadline, start, lambda side: refined_split(group, side, deadline)
    )


def best_cohesive_split(
    objective: Modularity, members: Ints, deadline: Deadline, cohesion: Cohesion | None
) -> Flags:
    """The best split of all if it meets the condition; only the Pyomo model can impose one."""
    side = best_split(objective, members, deadline)
    if failing_halves(objective.graph, members, side, cohesion):
        return best_split_on_highs(objective, members, deadline, cohesion)
    return side

"""Split each community by the signs of the leading eigenvector of its modularity matrix.

With B_ij = A_ij − γ·k_i·k_j/2m, a split of community g into the sides s_i = ±1 gains

    ΔQ = sᵀ·B(g)·s/4m,    B(g)_ij = B_ij − δ_ij·Σ_{l∈g} B_il.

Newman, PNAS 103, 8577 (2006). A split costs O(m + n) for each step of the eigensolver.
"""

from functools import partial

import numpy as np

from workbench.heuristics.divisive.machinery.eigenvector import Eigensolver, Iteration
from workbench.heuristics.divisive.machinery.group import Subgraph, group_of, split_gain
from workbench.heuristics.divisive.machinery.modularity_matrix import ZERO
from workbench.heuristics.divisive.machinery.recursive_bisection import divide
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.outcome import Outcome
from workbench.instances.runtime.arrays import Flags, Ints
from workbench.instances.runtime.clock import Deadline


def spectral(
    objective: Modularity,
    rng: np.random.Generator,
    deadline: Deadline,
    *,
    eigensolver: Iteration = "lanczos",
    max_steps: int | None = None,
) -> Outcome:
    """Split by signs until no such split gains. `max_steps` limits the eigensolver in a split."""
    solver = Eigensolver(eigensolver, max_steps)
    return divide(objective, partial(_split, solver=solver), deadline)


def _split(objective: Modularity, members: Ints, deadline: Deadline, solver: Eigensolver) -> Flags:
    return split_by_signs(group_of(objective, members), solver, deadline)


def split_by_signs(group: Subgraph, solver: Eigensolver, deadline: Deadline) -> Flags:
    """The signs of the leading eigenvector. Its zeros go together to the side that gains more."""
    vector = solver.leading_eigenvector(group, deadline)
    positive, negative = vector > ZERO, vector < -ZERO
    if positive.argmax() > negative.argmax():
        positive, negative = negative, positive
    # On a tie the zeros join the first vertex that has a sign.
    return max(negative, positive, key=partial(split_gain, group))

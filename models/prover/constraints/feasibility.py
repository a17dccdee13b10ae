"""Some partition that keeps to a problem's `Limits`, by backtracking, when local search finds none.

That is as hard as bin packing. Every vertex begins alone. One that cannot stay so, and has the
fewest partners left, is joined with the partner that suits it best, or else kept apart from it.
"""

import numpy as np

from workbench.instances.runtime.arrays import Flags, Ints
from workbench.instances.runtime.clock import Deadline
from workbench.models.prover.problem import DenseProblem, groups_joined_by

FREE_STEPS = 100
"""So that even a time limit of 0 gets an answer where one is easy to find."""

Pairs = tuple[tuple[int, int], ...]


def allowed_labels(problem: DenseProblem, deadline: Deadline) -> Ints | None:
    """None if there is no allowed partition, or time ran out."""
    cases: list[tuple[Ints, Pairs]] = [(np.arange(problem.size), ())]
    steps = 0
    while cases and not ((steps := steps + 1) > FREE_STEPS and deadline.expired()):
        group, parted = cases.pop()
        apart = np.zeros_like(problem.apart)
        for pair in parted:
            apart[pair] = True
        case = problem.separated(apart).contracted(group)
        if case.infeasible():
            continue
        if case.allows(np.arange(case.size)):
            return group
        if chosen := _next_pair(case):
            i, j = sorted(chosen)
            members = int((group == i).argmax()), int((group == j).argmax())
            cases.append((group, (*parted, members)))
            cases.append((np.where(group == j, i, group - (group > j)), parted))
    return None


def _next_pair(case: DenseProblem) -> tuple[int, int] | None:
    """None if no joining can lead to an allowed partition."""
    limits, alone = case.limits, np.eye(case.size, dtype=np.bool_)
    assert limits is not None
    partners, needy = (
        ~(case.apart | limits.unfit(case.apart) | alone),
        limits.sizes < limits.min_size,
    )
    if limits.edges is not None:
        whole, adjacent = limits.reach(alone)
        # A vertex in pieces may be joined to another at any of them.
        broken = ~whole.diagonal()
        partners &= adjacent | adjacent.T | np.outer(broken, broken)
        needy |= broken
    choices = partners.sum(axis=1)
    if not (_counts_fit(case, partners) and choices.any() and choices[needy].all()):
        return None
    v = int(np.where(needy if needy.any() else choices > 0, choices, case.size).argmin())
    return v, int(np.where(partners[v], case.weight[v], -np.inf).argmax())


def _counts_fit(case: DenseProblem, partners: Flags) -> bool:
    """No community spans two components of `partners`, so each is divided by itself."""
    limits = case.limits
    assert limits is not None
    sizes = np.bincount(groups_joined_by(partners), limits.sizes)
    needed, room = -(-sizes // limits.max_size), sizes // limits.min_size
    enough = needed.sum() <= (case.parts or case.size) and room.sum() >= limits.min_communities
    return bool(enough and (needed <= room).all())

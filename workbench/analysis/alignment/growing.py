"""Growing a matching outwards from the known pairs.

Each round scores the candidates by the matching so far, and then chooses afresh, a few more than
before, those that are furthest ahead of their rivals. So an early mistake can be undone. A round
costs O(Σ d_u·d_v) over the matched pairs, and there are O(log n) rounds.
"""

from collections.abc import Callable

import numpy as np

from workbench.analysis.alignment.candidates import (
    FREE,
    AlignmentProblem,
    Candidates,
    candidates,
    filled,
    leads,
)
from workbench.instances.runtime.arrays import Floats, Ints
from workbench.instances.runtime.clock import Deadline

GROWTH = 1.15
LAST_ROUNDS = 4
MOST_ROUNDS = 300

Scorer = Callable[[Candidates], Floats]
"""Gives each candidate a score of at least 0."""


def grow(
    problem: AlignmentProblem, scorer: Scorer, deadline: Deadline, watch: Callable[[str], None]
) -> Ints:
    """A partner for each vertex that has any witness; the others are `FREE`."""
    match, known, stalled, largest = problem.start(), problem.known.shape[1], 0, 0
    for _ in range(MOST_ROUNDS):
        pairs = candidates(problem, match)
        score = scorer(pairs)
        free = ~(np.isin(pairs.u, problem.known[0]) | np.isin(pairs.v, problem.known[1]))
        pairs, score = pairs.where(np.flatnonzero(free)), score[free]
        if stalled == LAST_ROUNDS or deadline.expired():
            break
        size = int(np.count_nonzero(match != FREE))
        priority = score + sum(leads(pairs, score))
        match = filled(problem.start(), pairs.u, pairs.v, priority, int(GROWTH * size) + 1 - known)
        size = int(np.count_nonzero(match != FREE))
        stalled, largest = (0, size) if size > largest * 1.002 else (stalled + 1, largest)
        watch(f"{size:,} pairs matched")
    return filled(problem.start(), pairs.u, pairs.v, score, len(match))


def completed(problem: AlignmentProblem, match: Ints) -> Ints:
    """A permutation: the vertices that nothing speaks for are paired in order of degree.

    An isolated one goes with one of few edges, though: a true pair has an edge in some graph.
    """
    degree_u, degree_v = problem.degrees()
    left, right = np.flatnonzero(match == FREE), np.setdiff1d(np.arange(len(match)), match)
    left = left[np.argsort(degree_u[left], kind="stable")]
    right = right[np.argsort(degree_v[right], kind="stable")]
    lone_u, lone_v = np.count_nonzero(degree_u[left] == 0), np.count_nonzero(degree_v[right] == 0)
    lone, few, rest = np.split(right, [lone_v, lone_v + lone_u])
    match = match.copy()
    match[left] = np.r_[few, lone, rest]
    return match

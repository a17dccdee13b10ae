"""Pairs that are together in every optimum, or apart, found by looking at their rows of weights.

Suppose that v and u are in different communities, whose other members are B and A. Moving v to u
gains `W_uv + W_v(A) − W_v(B)`, and moving u to v gains `W_uv + W_u(B) − W_u(A)`. For any t ≥ 0, the
first gain plus t times the second is at least

    (1 + t)·W_uv − Σ_{j≠u,v} |W_vj − t·W_uj|.

If that is positive, one of the two moves gains, so the partition is not optimal. No move adds a
community, so this holds under a limit on their number too. The moves must be allowed: whoever is
apart from v must be apart from u, and for t > 0 the reverse as well. Such a vertex is in neither
A nor B, and leaves the sum.

With t = 0 this is dominance, which merges a pendant vertex unless a loop or a high resolution
outweighs its edge. With t = k_v/k_u the null model of modularity cancels, which merges adjacent
twins and near twins, such as the outer vertices of a pendant clique.

A pair *repels* if its negative weight outweighs all the positive weights at one of its ends: that
end gains by leaving for a community of its own. This adds a community, so it is false under a limit
on their number. Files forbid pairs by such weights, which would ruin a relaxation's scaling.

Under `Limits` no vertex may be moved to another community, so nothing is merged.
"""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Flags, Floats, Ints, kernel
from workbench.models.prover.encoding import stored
from workbench.models.prover.problem import DenseProblem, groups_joined_by

RULES = ("dominance", "twins", "repulsion")

CLEARANCE = 1e-11
"""The inequality must hold by this share of its rows' size: far more than their rounding."""


@stored("merges")
class Merges(NamedTuple):
    """The pairs (v, u) that the rule joins, each with its t, and the groups that they form."""

    pairs: Ints
    ratios: Floats
    group: Ints


@stored("repulsions")
class Repulsions(NamedTuple):
    """True at (v, u) if v would gain by leaving any community that holds u."""

    pairs: Flags


@stored("unfit")
class Unfit(NamedTuple):
    """True at (v, u) if the limits let no community hold both."""

    pairs: Flags


def repelled_pairs(problem: DenseProblem, loss: float = 0.0) -> Flags:
    """Open pairs (v, u) that are apart in every partition within `loss` of the optimum."""
    if not problem.allows_leaving:
        return np.zeros_like(problem.apart)
    attraction = np.where(problem.apart, 0, np.maximum(problem.weight, 0)).sum(axis=1)
    # Not by the degree, which a huge negative weight swamps.
    limit = attraction + loss / 2 + CLEARANCE * (attraction + problem.unit)
    return (problem.weight < -limit[:, None]) & ~problem.apart


def find_merges(problem: DenseProblem, rules: tuple[str, ...] = RULES) -> Merges | None:
    """The merges that these rules justify, if any. Each holds in every optimum, so all do."""
    if problem.limits:
        return None
    v, u = np.nonzero((problem.weight > 0) & ~problem.apart)
    ratios = {"dominance": np.zeros(len(v)), "twins": problem.degree[v] / problem.degree[u]}
    used = [ratios[rule] for rule in ratios if rule in rules]
    pairs, ratio = np.tile(np.column_stack((v, u)), (len(used), 1)), np.array(used).ravel()
    size = problem.degree + np.abs(problem.weight).sum(axis=1)
    holds = _holds(problem.weight, problem.apart, size, pairs, ratio)
    if not holds.any():
        return None
    joined = np.zeros_like(problem.apart)
    joined[tuple(pairs[holds].T)] = True
    return Merges(pairs[holds], ratio[holds], groups_joined_by(joined))


@kernel
def _holds(weight: Floats, apart: Flags, size: Floats, pairs: Ints, ratios: Floats) -> Flags:
    holds = np.zeros(len(pairs), np.bool_)
    for r in range(len(pairs)):
        v, u, t = pairs[r, 0], pairs[r, 1], ratios[r]
        gain = (1 + t) * weight[u, v] - CLEARANCE * (size[v] + t * size[u])
        for j in range(len(weight)):
            if apart[v, j] != apart[u, j] and (apart[v, j] or t > 0):
                gain = 0.0
            elif j != u and j != v and not apart[v, j]:
                gain -= abs(weight[v, j] - t * weight[u, j])
            if gain <= 0:
                break
        holds[r] = gain > 0
    return holds

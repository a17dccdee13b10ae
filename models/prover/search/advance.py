"""The work on one node, as a function of the node and the cutoff alone.

A node is reduced, and then relaxed round by round. After each round it is closed if its bound is
below the cutoff, reduced again if enough pairs can be fixed, and branched on if the bound stalls.
A root that stalls far from the cutoff lists its communities instead, and from then on the nodes
have the set-partitioning bound.
"""

import numpy as np

from workbench.models.prover.relaxations.dual import evaluate, plain_bound
from workbench.models.prover.relaxations.linear import Linear, is_thin
from workbench.models.prover.relaxations.semidefinite import Iterate, Semidefinite
from workbench.models.prover.search.listed import begin_listing, extend_list, price_list
from workbench.models.prover.search.node import Node, Phase, fixing_from
from workbench.models.prover.search.progress import Paused, Progress, branched, closed
from workbench.models.prover.search.proof import ROOT
from workbench.models.prover.search.rounding import rounded
from workbench.models.prover.search.settings import Cutoff, Settings
from workbench.models.prover.set_partitioning.pool import ColumnPool

SINGLE_PRECISION_GAP = 2e-5
"""Above this gap, in the problem's unit, single precision does not hold the bound back."""

WINDOW, PROGRESS = 2, 0.8
ROOT_WINDOW, ROOT_PROGRESS = 15, 0.85
"""A node is branched on when a window of rounds leaves more than this share of its gap. The root
gets longer, since most proofs end there and every other node inherits its work."""

SHRINK = 0.96
"""Fixings are worth a restart of the relaxation when they leave this share of the vertices."""


def advance(node: Node, cutoff: Cutoff, budget: int, settings: Settings) -> Progress:
    """Make up to `budget` steps, changing the node. Where it pauses has no effect on the result.

    It pauses early at each new bound, `node.latest`, so that the caller may raise the cutoff.
    """
    for _ in range(budget):
        if progress := _STEPS[node.phase](node, cutoff, settings):
            return progress
    return Paused(node)


def _reduce(node: Node, cutoff: Cutoff, settings: Settings) -> Progress | None:
    """One pass of the reductions; if they allow nothing more, the bound without multipliers."""
    node.phase = Phase.REDUCING
    if node.bound >= cutoff.level and node.reduce(settings.rules):
        return None
    if node.problem.infeasible():
        node.bound = -np.inf
        return closed(node)
    node.phase, node.latest = Phase.REDUCED, plain_bound(node.problem)
    node.tighten(node.latest)
    return Paused(node)


def _choose_relaxation(node: Node, cutoff: Cutoff, settings: Settings) -> Progress | None:
    if node.bound < cutoff.level:
        return closed(node)
    if isinstance(node.start, ColumnPool):
        node.phase = Phase.PRICING
        return None
    if isinstance(node.start, Iterate) and settings.relaxation == "set-partitioning":
        begin_listing(node, cutoff, settings)
    if not isinstance(node.start, Iterate):
        node.phase, node.latest = Phase.LISTING, None
        return None
    undecided = settings.relaxation == "auto" and not node.start.z.any()  # Z comes from ADMM
    if settings.relaxation == "lp" or (undecided and is_thin(node.problem)):
        node.relaxation = Linear.of(node.problem, node.start, cutoff.margin)
    else:
        node.relaxation = Semidefinite.of(node.problem, node.start)
    node.phase, node.latest = Phase.RELAXING, None
    return None


def _relax(node: Node, cutoff: Cutoff, settings: Settings) -> Progress | None:
    """One step of the relaxation; if that ends a round, its bound and a partition near its X."""
    problem, relaxation = node.problem, node.relaxation
    assert relaxation is not None
    if not relaxation.step(node.bound - cutoff.value < SINGLE_PRECISION_GAP * problem.unit):
        return None
    node.phase, node.latest = Phase.ROUND_OVER, evaluate(problem, relaxation.dual())
    node.tighten(node.latest)
    if node.bound < cutoff.level:
        return closed(node)
    node.history.append(min([node.latest.value, *node.history[-1:]]))
    with node.random_numbers() as rng:
        node.rounded = rounded(relaxation.together(), problem.parts, rng)[node.vertex]
    return Paused(node)


def _decide(node: Node, cutoff: Cutoff, settings: Settings) -> Progress | None:
    """After a round: close, fix, branch, or add inequalities for another round."""
    relaxation, bound = node.relaxation, node.latest
    assert relaxation is not None and bound is not None
    if node.bound < cutoff.level:
        return closed(node)
    stalled = node.stalled or _stalled(node, cutoff, settings)
    node.latest, node.rounded, node.stalled = None, None, False
    fixing, excluded = fixing_from(bound, cutoff.level)
    if settings.fixing and fixing.group.max() + 1 <= SHRINK * node.problem.size:
        node.phase, node.start, node.relaxation = Phase.REDUCING, relaxation.state(), None
        node.excluded = max(node.excluded, excluded)
        node.fix(fixing)
    elif stalled:
        node.start = iterate = relaxation.state()
        if not (node.id == ROOT and begin_listing(node, cutoff, settings)):
            return branched(node, iterate.y)
    else:
        node.phase = Phase.RELAXING
        with node.random_numbers() as rng:
            relaxation.separate(rng)
    return None


def _stalled(node: Node, cutoff: Cutoff, settings: Settings) -> bool:
    window, progress = (ROOT_WINDOW, ROOT_PROGRESS) if node.id == ROOT else (WINDOW, PROGRESS)
    history = node.history
    if len(history) >= (settings.most_rounds or np.inf):
        return True
    gaps = [bound - cutoff.value for bound in history[-1 - window :]]
    return len(gaps) > window and gaps[-1] > progress * gaps[0]


_STEPS = {
    Phase.NEW: _reduce,
    Phase.REDUCING: _reduce,
    Phase.REDUCED: _choose_relaxation,
    Phase.RELAXING: _relax,
    Phase.ROUND_OVER: _decide,
    Phase.LISTING: extend_list,
    Phase.PRICING: price_list,
}

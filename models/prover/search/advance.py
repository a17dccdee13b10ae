"""The work on one node, as a function of the node and the cutoff alone.

A node is reduced, and then relaxed round by round. After each round it is closed if its bound is
below the cutoff, reduced again if enough pairs can be fixed, and branched on if the bound stalls.
A root that stalls far from the cutoff lists its communities instead, and from then on the nodes
have the set-partitioning bound.
"""

from typing import NamedTuple

import numpy as np

from workbench.instances.runtime.arrays import Floats
from workbench.models.prover.relaxations.dual import evaluate, plain_bound
from workbench.models.prover.relaxations.limited import LimitedSemidefinite
from workbench.models.prover.relaxations.linear import Linear, is_thin
from workbench.models.prover.relaxations.rounding import pivot_partition
from workbench.models.prover.relaxations.semidefinite import Iterate, Semidefinite
from workbench.models.prover.search.node import Node, Phase, branching_pair, fixing_from
from workbench.models.prover.search.proof import ROOT, NodeProof
from workbench.models.prover.search.settings import Cutoff, Settings
from workbench.models.prover.set_partitioning.generation import Generation
from workbench.models.prover.set_partitioning.listing import (
    ColumnEnumeration,
    Complete,
    can_list,
    steps_worth_taking,
)
from workbench.models.prover.set_partitioning.pool import ColumnPool, priced

SINGLE_PRECISION_GAP = 2e-5
"""Above this gap, in the problem's unit, single precision does not hold the bound back."""

WINDOW, PROGRESS = 2, 0.8
ROOT_WINDOW, ROOT_PROGRESS = 15, 0.85
"""A node is branched on when a window of rounds leaves more than this share of its gap. The root
gets longer, since most proofs end there and every other node inherits its work."""

THOROUGH_AFTER = 30
"""Inequalities within communities are quicker to find, and end most proofs in fewer rounds than
this. A longer proof needs those across communities too."""

SHRINK = 0.96
"""Fixings are worth a restart of the relaxation when they leave this share of the vertices."""

FIRST_TAU, LATER_TAU, PRICING_PROGRESS = 1 / 20, 1 / 60, 0.7
"""Over a list of communities: a round's smoothing as a share of the gap, and the share of the gap
that it may leave before the node is branched on."""
PROGRESS_WITH_CUTS = 0.9
"""Under a limit on size, a round of new cuts gains more than a branching does."""


class Closed(NamedTuple):
    """Nothing more is wanted of the node, in which no partition scores above `bound`."""

    proof: NodeProof
    bound: float


class Branched(NamedTuple):
    """The children take the node's place."""

    proof: NodeProof
    children: tuple[Node, Node]


class Paused(NamedTuple):
    """The node is to be advanced further."""

    node: Node


NodeProgress = Closed | Branched | Paused


def closed(node: Node) -> Closed:
    """End a node with the bound that it has."""
    return Closed(NodeProof(node.proof), max(node.bound, node.excluded))


def _branched(node: Node, together: Floats) -> Branched:
    """End a node by branching on a pair that `together` leaves in doubt."""
    pair = branching_pair(node.problem, np.clip(together, 0, 1))
    return Branched(NodeProof(node.proof, pair), node.children(*pair))


def advance(node: Node, cutoff: Cutoff, budget: int, settings: Settings) -> NodeProgress:
    """Make up to `budget` steps, changing the node. Where it pauses has no effect on the result.

    It pauses early at each new bound, `node.latest`, so that the caller may raise the cutoff.
    """
    for _ in range(budget):
        if progress := _STEPS[node.phase](node, cutoff, settings):
            return progress
    return Paused(node)


def _reduce(node: Node, cutoff: Cutoff, settings: Settings) -> NodeProgress | None:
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


def _choose_relaxation(node: Node, cutoff: Cutoff, settings: Settings) -> NodeProgress | None:
    if node.bound < cutoff.level:
        return closed(node)
    if isinstance(node.start, ColumnPool):
        node.phase = Phase.PRICING
        return None
    if isinstance(node.start, Iterate) and settings.relaxation == "set-partitioning":
        _begin_listing(node, cutoff, settings)
    if not isinstance(node.start, Iterate):
        node.phase, node.latest = Phase.LISTING, None
        return None
    undecided = settings.relaxation == "auto" and not node.start.z.any()  # Z comes from ADMM
    if node.problem.limits:
        node.relaxation = LimitedSemidefinite.of(node.problem, node.start)
    elif settings.relaxation == "lp" or (undecided and is_thin(node.problem)):
        node.relaxation = Linear.of(node.problem, node.start, cutoff.margin)
    else:
        node.relaxation = Semidefinite.of(node.problem, node.start)
    node.phase, node.latest = Phase.RELAXING, None
    return None


def _relax(node: Node, cutoff: Cutoff, settings: Settings) -> NodeProgress | None:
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
        node.rounded = pivot_partition(relaxation.together(), problem.parts, rng)[node.vertex]
    return Paused(node)


def _decide(node: Node, cutoff: Cutoff, settings: Settings) -> NodeProgress | None:
    """After a round: close, fix, branch, or add inequalities for another round."""
    relaxation, bound = node.relaxation, node.latest
    assert relaxation is not None and bound is not None
    if node.bound < cutoff.level:
        return closed(node)
    stalled = node.stalled or _stalled(node, cutoff, settings)
    node.latest, node.rounded, node.stalled = None, None, False
    # Bonds cost a factorisation, and hardly any are found while the gap is wider than this.
    near = bound.value - cutoff.level < node.problem.degree.mean()
    bonds = settings.fixing and near and not node.problem.parts
    fixing, excluded = fixing_from(bound, cutoff.level, bonds)
    if settings.fixing and fixing.group.max() + 1 <= SHRINK * node.problem.size:
        node.phase, node.start, node.relaxation = Phase.REDUCING, relaxation.state(), None
        node.excluded = max(node.excluded, excluded)
        node.fix(fixing)
    elif stalled:
        node.start = iterate = relaxation.state()
        if not (node.id == ROOT and _begin_listing(node, cutoff, settings)):
            return _branched(node, iterate.y)
    else:
        node.phase = Phase.RELAXING
        with node.random_numbers() as rng:
            relaxation.separate(rng, node.id != ROOT or len(node.history) > THOROUGH_AFTER)
    return None


def _stalled(node: Node, cutoff: Cutoff, settings: Settings) -> bool:
    window, progress = (ROOT_WINDOW, ROOT_PROGRESS) if node.id == ROOT else (WINDOW, PROGRESS)
    history = node.history
    if len(history) >= (settings.most_rounds or np.inf):
        return True
    gaps = [bound - cutoff.value for bound in history[-1 - window :]]
    return len(gaps) > window and gaps[-1] > progress * gaps[0]


def _begin_listing(node: Node, cutoff: Cutoff, settings: Settings) -> bool:
    """Turn to set partitioning if that is allowed and promises to pay, and say so."""
    problem, allowed = node.problem, settings.relaxation in ("auto", "set-partitioning")
    if settings.keep_ties or not (allowed and can_list(problem, cutoff.margin)):
        return False
    gap, forced = node.bound - cutoff.level, settings.relaxation != "auto"
    steps = np.inf if forced else steps_worth_taking(problem, gap)
    if steps:
        assert isinstance(node.start, Iterate)
        node.start = ColumnEnumeration(Generation.of(problem), node.start, steps)
        node.phase, node.relaxation = Phase.LISTING, None
    return bool(steps)


def _extend_list(node: Node, cutoff: Cutoff, settings: Settings) -> NodeProgress:
    """One step towards the list of communities. If that is given up, branch after all."""
    assert isinstance(node.start, ColumnEnumeration)
    match node.start.step(node.problem, cutoff.level):
        case Iterate() as iterate:
            node.start = iterate
            return _branched(node, iterate.y)
        case Complete(pool, proof, excluded):
            node.start, node.excluded = pool, max(node.excluded, excluded)
            node.phase, node.history = Phase.REDUCING, []
            node.proof.append(proof)
    return Paused(node)


def _price_list(node: Node, cutoff: Cutoff, settings: Settings) -> NodeProgress:
    """One round over the node's list of communities."""
    assert isinstance(node.start, ColumnPool)
    history, level = node.history, cutoff.level
    if node.bound < level:
        return closed(node)
    gap = max(min(node.bound, node.start.estimate()) - level, cutoff.margin / 10)
    pricing, node.start, excluded, together = priced(
        node.start, level, gap * (LATER_TAU if history else FIRST_TAU)
    )
    node.proof.append(pricing)
    node.bound = min(node.bound, pricing.value)
    if node.bound < level:
        return closed(node)
    node.excluded = max(node.excluded, excluded)
    history.append(pricing.value)
    progress = PROGRESS_WITH_CUTS if node.start.cuts else PRICING_PROGRESS
    stalled = len(history) > 1 and history[-1] - level > progress * (history[-2] - level)
    if stalled or len(history) >= (settings.most_rounds or np.inf):
        return _branched(node, together)
    with node.random_numbers() as rng:
        node.rounded = pivot_partition(together, 0, rng)[node.vertex]
    return Paused(node)


_STEPS = {
    Phase.NEW: _reduce,
    Phase.REDUCING: _reduce,
    Phase.REDUCED: _choose_relaxation,
    Phase.RELAXING: _relax,
    Phase.ROUND_OVER: _decide,
    Phase.LISTING: _extend_list,
    Phase.PRICING: _price_list,
}

"""The steps of a search node under the set-partitioning bound: first the list, then prices."""

import numpy as np

from workbench.models.prover.relaxations.semidefinite import Iterate
from workbench.models.prover.search.node import Node, Phase
from workbench.models.prover.search.progress import Paused, Progress, branched, closed
from workbench.models.prover.search.rounding import rounded
from workbench.models.prover.search.settings import Cutoff, Settings
from workbench.models.prover.set_partitioning.choice import can_list, steps_worth_taking
from workbench.models.prover.set_partitioning.generation import Generation
from workbench.models.prover.set_partitioning.listing import ColumnEnumeration, Complete
from workbench.models.prover.set_partitioning.pool import ColumnPool, priced

FIRST_TAU, LATER_TAU, PRICING_PROGRESS = 1 / 20, 1 / 60, 0.7
"""Over a list of communities: a round's smoothing as a share of the gap, and the share of the gap
that it may leave before the node is branched on."""


def begin_listing(node: Node, cutoff: Cutoff, settings: Settings) -> bool:
    """Turn to set partitioning if that is allowed and promises to pay, and say so."""
    problem, allowed = node.problem, settings.relaxation in ("auto", "set-partitioning")
    if settings.keep_ties or not (allowed and can_list(problem, cutoff.margin)):
        return False
    gap, forced = node.bound - cutoff.level, settings.relaxation != "auto"
    if steps := np.inf if forced else steps_worth_taking(problem, gap):
        assert isinstance(node.start, Iterate)
        node.start = ColumnEnumeration(Generation.of(problem), node.start, steps)
        node.phase, node.relaxation = Phase.LISTING, None
    return bool(steps)


def extend_list(node: Node, cutoff: Cutoff, settings: Settings) -> Progress:
    """One step towards the list of communities. If that is given up, branch after all."""
    assert isinstance(node.start, ColumnEnumeration)
    match node.start.step(node.problem, cutoff.level):
        case Iterate() as iterate:
            node.start = iterate
            return branched(node, iterate.y)
        case Complete(pool, proof, excluded):
            node.start, node.excluded = pool, max(node.excluded, excluded)
            node.phase, node.history = Phase.REDUCING, []
            node.proof.append(proof)
    return Paused(node)


def price_list(node: Node, cutoff: Cutoff, settings: Settings) -> Progress:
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
    stalled = len(history) > 1 and history[-1] - level > PRICING_PROGRESS * (history[-2] - level)
    if stalled or len(history) >= (settings.most_rounds or np.inf):
        return branched(node, together)
    with node.random_numbers() as rng:
        node.rounded = rounded(together, 0, rng)[node.vertex]
    return Paused(node)

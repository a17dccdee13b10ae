"""A proof that is stopped at counted moments and goes on from its checkpoint."""

from dataclasses import replace
from functools import partial
from typing import get_args, get_type_hints
from unittest.mock import patch

import numpy as np
from deadlines import AfterLooks

from workbench.instances.constraints import Constraints
from workbench.instances.objectives.catalog import MODULARITY
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.models.prover.constraints.constrained import prove_constrained
from workbench.models.prover.prove import ProverSetup, prove
from workbench.models.prover.search.settings import Settings

from checking import verdict_of
from prover_checks import certify_any, unchanged
from running import keeps_to

RELAXATIONS = [name for name in get_args(get_type_hints(Settings)["relaxation"]) if name != "auto"]
NONE = Constraints()
MOST_SITTINGS = 5000


def sit(graph, path, looks, settings, asked=MODULARITY, constraints=NONE, workers=None):
    """One sitting of single steps, from a bad start. Every vertex must be in a term."""
    solve = partial(prove_constrained, constraints=constraints) if constraints else prove
    checkpoint, start = Checkpoint(path), Partition(np.arange(graph.nodes) % 2)
    options = {"settings": settings, "setup": ProverSetup(None, checkpoint, workers)}
    with (
        patch("workbench.models.prover.search.step.PAIRS_PER_BUDGET", 0),
        checkpoint.opened(Problem(graph, asked, constraints), certified=False),
    ):
        return solve(asked.on(graph), AfterLooks(looks), start, improve=unchanged, **options)


def certified(graph, path, settings, asked=MODULARITY, seconds=None):
    """The checker's verdict on a sitting that asks for a certificate."""
    checkpoint = Checkpoint(path)
    with checkpoint.opened(Problem(graph, asked, NONE), certified=True):
        sitting = ProverSetup(checkpoint=checkpoint)
        outcome = certify_any(graph, asked, settings, seconds=seconds, setup=sitting)
    return verdict_of(graph, outcome.certificate, objective=asked.name)


def forced(relaxation, seed):
    """Settings with this bound. Half of them branch early, and half fix no pairs."""
    rounds = (4 if relaxation == "lp" else 1) if seed % 2 else None
    return replace(Settings(), fixing=seed % 4 < 2, most_rounds=rounds, relaxation=relaxation)


def check_sittings(
    graph,
    path,
    settings,
    optimum,
    seed,
    asked=MODULARITY,
    constraints=NONE,
    workers=None,
    longest=40,
):
    """Stop at random moments until the proof ends. Returns its search nodes and its sittings."""
    objective, rng = asked.on(graph), np.random.default_rng([3, seed])
    precision, rounding = objective.precision, 1e-13 * objective.magnitude
    value, bound = -np.inf, np.inf
    for sittings in range(1, MOST_SITTINGS):
        looks = int(rng.integers(1, longest if workers is None else 10 * longest))
        found = sit(graph, path, looks, settings, asked, constraints, workers)
        assert keeps_to(constraints, found.partition.labels)
        before, value = value, objective.score(found.partition)
        assert before - rounding <= value <= optimum + rounding
        assert optimum - rounding <= found.bound <= bound + rounding
        if precision.proves(bound := found.bound, value):
            assert optimum - value <= (rounding if precision.exact else precision.margin)
            if not constraints:
                assert certified(graph, path, settings, asked).optimal
            return found.details["search_nodes"], sittings
    raise AssertionError("the sittings make no progress")

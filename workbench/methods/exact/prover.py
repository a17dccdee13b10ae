"""The prover as an exact method, with its workers and the checkpoint that joins its runs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from workbench.execution.pools import open_workers
from workbench.heuristics.local_search.memetic import evolve, improve
from workbench.instances.constraints import UNCONSTRAINED
from workbench.instances.errors import InputError
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline, off_the_clock
from workbench.instances.runtime.trace import stands
from workbench.instances.wording import bound_text
from workbench.methods.exact.core import GENERATIONS, START_SHARE, completed, searched, users_start
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.models.prover.constraints import constrained
from workbench.models.prover.prove import ProofStanding, ProverSetup, prove
from workbench.models.prover.search.settings import Settings
from workbench.models.prover.sparse.search import suits_cycles
from workbench.options import Watch
from workbench.options.solving import SolveOptions

log = logging.getLogger("workbench")


def solve(problem: Problem, options: SolveOptions, deadline: Deadline) -> Outcome:
    """Start from a heuristic's partition, prove the optimum, and list or certify it if asked."""
    objective, constraints, edges = problem.core, problem.core_constraints, problem.core_edges
    if options.certificate and options.lists_optima:
        raise InputError("a certificate covers only the optimum itself, not a list of optima")
    if constraints:
        constrained.check_size(objective, constraints, edges)
    known = users_start(problem, options.start)
    with (
        _checkpoint(problem, options) as checkpoint,
        open_workers(options.threads, options.scheduler) as workers,
    ):
        start = _first_partition(problem, deadline, checkpoint)
        sittings = checkpoint.past.sittings if checkpoint else 0
        how: dict[str, Any] = {
            "improve": improve,
            "gap": options.gap,
            "watch": partial(_report, problem.objective, options.watch),
            "setup": ProverSetup(known, checkpoint, workers, partial(evolve, seed=1 + sittings)),
        }
        if options.certificate:
            with off_the_clock():
                from workbench.models.certificates.writing import prove_with_certificate

            outcome = prove_with_certificate(problem, deadline, start, **how)
        else:
            if constraints:
                outcome = constrained.prove_constrained(
                    objective, deadline, start, constraints=constraints, edges=edges, **how
                )
            else:
                outcome = prove(objective, deadline, start, **how)
            outcome = completed(outcome, problem, options, deadline, workers)
        if not (checkpoint and checkpoint.lasting):  # a study adds up its own
            return outcome
        about = {"sittings": checkpoint.past.sittings + 1, "total_seconds": checkpoint.seconds}
        return replace(outcome, details={**outcome.details, **about})


def _first_partition(
    problem: Problem, deadline: Deadline, checkpoint: Checkpoint | None
) -> Partition:
    """Each run of a proof searches with another seed, until one has had the time to finish."""
    if checkpoint and checkpoint.warmed and checkpoint.past.partition:
        return checkpoint.past.partition
    objective, seed = problem.core, checkpoint.past.sittings if checkpoint else 0
    # The prover improves its start as it goes, so on a small graph a short search pays.
    generations, share = min(GENERATIONS, 1 + objective.nodes // 2), deadline.share(START_SHARE)
    allowed = problem.core_constraints in (UNCONSTRAINED, constrained.TWO_SIDES)
    if allowed and suits_cycles(objective, np.arange(objective.nodes), Settings()):
        generations = 1  # rounding the cycle LP finds better partitions, and sooner
    found = searched(problem, seed, share, generations)
    if checkpoint:
        checkpoint.warmed = not share.cut_short
    return found


@contextmanager
def _checkpoint(problem: Problem, options: SolveOptions) -> Iterator[Checkpoint | None]:
    """One that is for another problem is refused here, before any work."""
    if options.checkpoint is None:
        yield None
        return
    checkpoint = Checkpoint.at(options.checkpoint)
    with checkpoint.opened(problem, bool(options.certificate)):
        if checkpoint.past.sittings:
            log.info(
                f"{problem.graph.title}: the proof continues from its checkpoint, after "
                f"{checkpoint.past.seconds:.1f} s of earlier work."
            )
        if options.lists_optima:
            log.warning(
                "A checkpoint saves the proof of the optimum, but not the list of partitions: "
                "each run starts the list again."
            )
        yield checkpoint


def _report(objective: Objective, watch: Watch, standing: ProofStanding) -> None:
    stands(*standing[:2])
    value, bound = objective.merit(standing[0]), objective.merit(standing[1])
    text = bound_text(value, bound, objective.maximised)
    watch(f"{objective.symbol} {value:z.6f}  bound {text}  search nodes {standing.nodes}")

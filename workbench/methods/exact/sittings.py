"""One run of the prover, with its workers and the checkpoint that joins it to other runs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from workbench.execution.pools import open_workers
from workbench.instances.errors import InputError
from workbench.instances.graph import Graph
from workbench.instances.objectives.objective import Objective
from workbench.instances.outcome import Outcome
from workbench.instances.partition import Partition
from workbench.models.prover.checkpoints.checkpoint import Checkpoint, ProofSubject
from workbench.models.prover.constraints.constraints import SideConstraints
from workbench.models.prover.prove import ProverSetup
from workbench.options.solving import SolveOptions

log = logging.getLogger("workbench")


@contextmanager
def open_sitting(
    graph: Graph,
    objective: Objective,
    options: SolveOptions,
    constraints: SideConstraints,
    known: Partition | None,
) -> Iterator[ProverSetup]:
    """A checkpoint or a scheduler that will not do is refused here, before any work."""
    checkpoint = None if options.checkpoint is None else checkpoint_at(options.checkpoint)
    with (
        checkpoint.opened(subject_of(graph, objective, constraints), bool(options.certificate))
        if checkpoint
        else nullcontext(),
        open_workers(options.threads, options.scheduler) as workers,
    ):
        if checkpoint and checkpoint.past.sittings:
            spent = f"{checkpoint.past.seconds:.1f} s"
            log.info(
                f"{graph.title}: the proof continues from its checkpoint, after {spent} of "
                "earlier work."
            )
        if checkpoint and options.lists_optima:
            log.warning(
                "A checkpoint saves the proof of the optimum, but not the list of partitions: "
                "each sitting starts the list again."
            )
        yield ProverSetup(known, checkpoint, workers)


def with_sittings(outcome: Outcome, checkpoint: Checkpoint | None) -> Outcome:
    """With their number and their time in all, this one included. A study adds up its own."""
    if not (checkpoint and checkpoint.lasting):
        return outcome
    about = {"sittings": checkpoint.past.sittings + 1, "total_seconds": checkpoint.seconds}
    return replace(outcome, details={**outcome.details, **about})


def checkpoint_at(place: object) -> Checkpoint:
    """From a path. A study brings its own `Checkpoint`."""
    if isinstance(place, Checkpoint):
        return place
    if not isinstance(place, str | PathLike):
        raise InputError(f"checkpoint takes the path of a file, not {place!r:.60}")
    path = Path(place)
    try:  # replacing a link would leave the file that it points to behind
        return Checkpoint(path.resolve() if path.is_symlink() else path)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path}: cannot write: {error}") from error


def subject_of(graph: Graph, objective: Objective, constraints: SideConstraints) -> ProofSubject:
    """The order in which the constraints were given plays no part."""
    group = constraints.groups(graph.nodes)
    joined = np.flatnonzero(np.bincount(group) > 1)
    together = sorted(np.flatnonzero(group == each).tolist() for each in joined)
    apart = sorted(map(list, {tuple(sorted(pair)) for pair in constraints.apart}))
    about = objective.name, float(objective.resolution), [constraints.parts, together, apart]
    return ProofSubject(graph.title, graph.fingerprint, *about)

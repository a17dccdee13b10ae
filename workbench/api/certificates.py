"""The check of a certificate, and the file that `solve` writes one to."""

import logging
from os import PathLike
from pathlib import Path
from typing import Any

from workbench.instances.errors import InputError, within
from workbench.instances.load import load
from workbench.instances.objectives.catalog import MODULARITY, PAIRS, find_pair_objective
from workbench.instances.objectives.objective import Objective
from workbench.instances.problem import Problem
from workbench.instances.runtime.clock import Deadline, check_time_limit
from workbench.instances.runtime.files import check_writable, write_atomically
from workbench.instances.spelling import spelled
from workbench.methods.result import Result
from workbench.methods.user.objectives import loaded_objective
from workbench.models.checker.verifying import (
    Verdict,
    as_stated,
    claimed_gap,
    other_problem,
    read_certificate,
    stated_coupling,
    stated_objective,
    verify_certificate,
)
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.options import Watch, unwatched
from workbench.options.solving import SolveOptions

log = logging.getLogger("workbench")


def verify(
    graph: Any,
    certificate: str | Path,
    *,
    objective: str | Objective | None = None,
    resolution: float | None = None,
    coupling: float | None = None,
    ordered: bool | None = None,
    time_limit: float | None = None,
    watch: Watch = unwatched,
) -> Verdict:
    """Check a certificate that `solve` wrote, in exact arithmetic and without a solver.

    Args:
        certificate: The path of the certificate file.
        objective: Refuse a certificate for any other objective. By default the graph is read for
            the objective that the certificate names.
        resolution: Refuse a certificate for any other resolution.
        coupling: Refuse a certificate for any other coupling.
        ordered: Refuse a certificate unless its layers are ordered, or unless they are not.

    Raises:
        InputError: If the file cannot be read as a certificate, or at the time limit.
    """
    path = certificate_path(certificate)
    aim = objective_for(path, objective, resolution, coupling, ordered)
    return verify_problem(Problem(load(graph, objective=aim), aim), path, time_limit, watch)


def verify_problem(problem: Problem, path: Path, time_limit: float | None, watch: Watch) -> Verdict:
    """The verdict on the certificate in this file, under the constraints that it states."""
    check_time_limit(time_limit)
    content, deadline = read_certificate(path), Deadline(time_limit)

    def checked(share: float) -> None:
        if share and deadline.expired():
            raise InputError(f"no verdict within the time limit; {share:.0%} was checked")
        watch(f"checking {path.name}: {share:.0%}")

    with within(path):
        return verify_certificate(as_stated(problem, content), content, checked)


def objective_for(
    path: Path,
    objective: str | Objective | None,
    resolution: float | None,
    coupling: float | None = None,
    ordered: bool | None = None,
) -> Objective:
    """What is left open is as the certificate says, unless the checker is to find that wrong."""
    content = read_certificate(path)
    with within(path):
        name, stated = stated_objective(content) or (MODULARITY.name, 1.0)
    aim = find_pair_objective(loaded_objective(objective) or _built_in(path, name))
    if resolution is None:
        resolution = stated if aim.has_resolution and stated >= 0 else 1.0
    if aim.layered and not isinstance(objective, Objective):
        own, own_order = stated_coupling(content)
        coupling = own if coupling is None else coupling
        ordered = own_order if ordered is None else ordered
    return find_pair_objective(aim, resolution, coupling, bool(ordered))


def _built_in(path: Path, name: str) -> str:
    """A certificate is data, so the user's code that it names is never run unasked."""
    if ":" in name:
        raise InputError(
            f"{path}: it is for the objective {name!r:.60}; give {spelled(objective=...)}"
        )
    return name if name in {one.name for one in PAIRS} else MODULARITY.name


def certificate_path(certificate: object) -> Path:
    """Refuse what is no path."""
    if not isinstance(certificate, str | PathLike):
        raise InputError(f"certificate takes the path of a file, not {certificate!r:.60}")
    return Path(certificate)


def certificate_file(problem: Problem, options: SolveOptions) -> Path | None:
    """Where `solve` is to write its certificate. A file that it may not replace is refused."""
    if options.certificate is None or isinstance(options.certificate, bool):
        return None
    path = certificate_path(options.certificate)
    saved = None if options.checkpoint is None else Checkpoint.at(options.checkpoint).path
    if saved and path.resolve() == saved.resolve():
        raise InputError(f"{path}: certificate and checkpoint name the same file")
    check_replaceable(path, problem)
    return path


def check_replaceable(path: Path, problem: Problem) -> None:
    """Refuse a place where no file can go, or with anything but this problem's certificate."""
    try:
        check_writable(path.parent)
        taken = path.exists()
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error
    if taken:
        try:
            other = other_problem(problem, read_certificate(path))
        except InputError:
            raise InputError(f"{path}: it exists, and is not a certificate") from None
        if other:
            raise InputError(f"{path}: the certificate there is not replaced, since {other}")


def write_certificate(result: Result, path: Path, force: bool = False) -> None:
    """Without `force`, a certificate of the same problem stays if it proves more."""
    if result.certificate is None:
        log.warning(f"{path} is not written, since there is no allowed partition to certify.")
        return
    if path.exists() and not force:
        old = read_certificate(path)
        if claimed_gap(old) < claimed_gap(result.certificate) and verify_certificate(
            result.problem, old
        ):
            log.info(f"{path} is kept, since it proves more than this run does.")
            return
    write_atomically(path, result.certificate)
    log.info(f"Wrote {path}")

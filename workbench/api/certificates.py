"""The check of a certificate."""

from os import PathLike
from pathlib import Path
from typing import Any

from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.objectives.modularity import check_resolution
from workbench.instances.objectives.objective import pair_objective
from workbench.instances.runtime.clock import Deadline, check_time_limit
from workbench.models.checker import reading
from workbench.models.checker.verifying import (
    Verdict,
    objective_of,
    read_certificate,
    verify_certificate,
)
from workbench.options import Watch, unwatched
from workbench.report.destination import check_writable


def verify(
    graph: Any,
    certificate: str | Path,
    *,
    objective: str | None = None,
    resolution: float | None = None,
    time_limit: float | None = None,
    watch: Watch = unwatched,
) -> Verdict:
    """Check a certificate that `solve` wrote, in exact arithmetic and without a solver.

    Args:
        certificate: The path of the certificate file.
        objective: Refuse a certificate for any other objective. By default the graph is read for
            the objective that the certificate names.
        resolution: Refuse a certificate for any other resolution.

    Raises:
        InputError: If the file cannot be read as a certificate, or at the time limit.
    """
    check_time_limit(time_limit)
    check_resolution(resolution or 0.0)
    path = certificate_path(certificate)
    loaded = load(graph, objective=pair_objective(objective or named_objective(path)).name)
    content, deadline = read_certificate(path), Deadline(time_limit)

    def checked(share: float) -> None:
        if share and deadline.expired():
            raise InputError(f"no verdict within the time limit; {share:.0%} was checked")
        watch(f"checking {path.name}: {share:.0%}")

    try:
        return verify_certificate(
            loaded, content, objective=objective, resolution=resolution, watch=checked
        )
    except InputError as error:
        raise InputError(f"{certificate}: {error}") from error


def named_objective(path: Path) -> str:
    """The objective to read a graph for: the certificate's, or modularity if it names none."""
    content = read_certificate(path)
    try:
        return objective_of(content) or "modularity"
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def certificate_path(certificate: object) -> Path:
    """Refuse what is no path."""
    if not isinstance(certificate, str | PathLike):
        raise InputError(f"certificate takes the path of a file, not {certificate!r:.60}")
    return Path(certificate)


def check_destination(path: Path) -> None:
    """Refuse a place where no file can go, or where there is one that is not a certificate."""
    try:
        check_writable(path.parent)
        taken = path.exists()
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error
    if taken:
        try:
            reading.Reader(reading.unpacked(read_certificate(path))).next(reading.FORMAT)
        except (InputError, reading.Invalid):
            raise InputError(f"{path}: it exists, and is not a certificate") from None

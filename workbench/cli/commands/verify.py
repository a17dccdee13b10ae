"""The command that checks a certificate: `verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from workbench.cli import flags
from workbench.cli.console import print_fields, print_json, progress
from workbench.cli.results import about
from workbench.instances.formatting import q_text
from workbench.instances.wording import attributes, bound_text, communities_of


def verify(
    source: flags.GraphSource,
    certificate: Annotated[
        Path, Argument(metavar="CERTIFICATE", help="A file from `solve --certificate`.")
    ],
    objective: Annotated[
        str | None,
        Option(metavar="NAME", help="Refuse a certificate for any other objective."),
    ] = None,
    resolution: Annotated[
        float | None, Option(metavar="GAMMA", help="Refuse a certificate for any other resolution.")
    ] = None,
    coupling: Annotated[
        float | None, Option(metavar="W", help="Refuse a certificate for any other coupling.")
    ] = None,
    ordered: Annotated[
        bool | None, Option(help="Refuse a certificate unless its layers are ordered, or are not.")
    ] = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="S", help="Seconds after which the check stops without a verdict."),
    ] = None,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Check a certificate in exact arithmetic, without a solver.

    The exit code is 0 if the certificate is valid, and 1 if it is not.

    Example:
      workbench verify my.gml my.cert
    """
    from workbench.api import certificates
    from workbench.instances.problem import Problem

    asked = certificates.objective_for(certificate, objective, resolution, coupling, ordered)
    graph = flags.read_graph(source, reading, asked)
    with progress(f"checking {certificate.name}") as show:
        verdict = certificates.verify_problem(Problem(graph, asked), certificate, time_limit, show)
    if as_json:
        plain = "valid optimal objective q value bound tolerance resolution constraints statement"
        found = verdict.partition and communities_of(graph, verdict.partition)
        print_json({**about(graph), **attributes(verdict, *plain.split()), "communities": found})
    else:
        lines: dict[str, object] = {"verdict": "valid" if verdict.valid else "invalid"}
        if verdict.value is not None and verdict.bound is not None:
            gap = bound_text(verdict.value, verdict.bound, asked.maximised)
            lines["objective"] = None if asked.is_modularity else asked.name
            lines["constraints"] = verdict.constraints
            lines[asked.symbol] = q_text(verdict.value)
            lines["bound"] = q_text(verdict.bound) if verdict.optimal else gap
            lines["optimal"] = "yes" if verdict.optimal else "not proven"
            lines["tolerance"] = verdict.tolerance or None
        print_fields(lines)
        print(f"\n{verdict.statement}")
    raise Exit(0 if verdict.valid else 1)

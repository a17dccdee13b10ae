"""`census`: a heuristic or a formulation on every small graph."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from workbench.cli import flags
from workbench.cli.console import log, print_json, print_table, progress, stoppable
from workbench.cli.counterexamples import MethodName, check_folder, print_findings
from workbench.instances.formatting import printable
from workbench.options.counterexamples import CensusOptions
from workbench.options.solving import LimitOptions

if TYPE_CHECKING:
    from workbench.validation.counterexamples.census import Census
    from workbench.validation.counterexamples.formulations import FormulationCensus


def census(
    method: MethodName,
    *,
    asked: Annotated[flags.Keywords, CensusOptions, LimitOptions],
    settings: flags.Settings = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Write the counts, the graphs on which it fails, and a page with their drawings.",
        ),
    ] = None,
    force: flags.Force = False,
    as_json: flags.Json = False,
) -> None:
    """Run a method on every small graph, and show where it fails.

    Examples:
      workbench census cnm --nodes 6
      workbench census mine.py:build --formulation --nodes 5
    """
    from workbench.api import failures
    from workbench.report.failures import files
    from workbench.validation.counterexamples.census import Census

    check_folder(out, files.CENSUS_FILES, force)
    with stoppable():
        with progress(f"starting {method}") as show:
            options = flags.method_options(settings)
            found = failures.census(method, options=options, watch=show, **asked)
        if isinstance(found, Census):
            _print_census(found, as_json)
        else:
            _print_formulation(found, as_json)
        if found.status != "done":
            log.warning(f"the census is incomplete ({found.status})")
        if out is not None:
            files.write_files(out, written := files.census_files(found), files.CENSUS_FILES, force)
            log.info(f"Wrote {out / next(iter(written))}")
        elif isinstance(found, Census) and found.worst and not as_json:
            log.info("--out DIR writes these graphs, and a gallery of them.")
        if not isinstance(found, Census) and found.findings:
            raise Exit(1)


def _print_census(found: "Census", as_json: bool) -> None:
    from workbench.report.failures import fields, wording

    if as_json:
        print_json(fields.census_fields(found))
    else:
        print_table("", *wording.size_table(found))
        print_findings(wording.leading_cases(found), found.faults, wording.OPTIMUM)


def _print_formulation(found: "FormulationCensus", as_json: bool) -> None:
    from workbench.report.failures import fields, wording

    if as_json:
        print_json(fields.formulation_fields(found))
        return
    print_table("", ["graphs", "tries", "agrees", "unchecked", "failure"], found.groups)
    for place, finding in enumerate(found.findings):
        title = "\nAnother failure" if place else wording.TITLES["smallest"]
        lines = map(printable, str(finding).splitlines())
        print(f"{title}: {wording.size_text(finding.graph)}", *lines, sep="\n")
    if not found.findings:
        agreed = sum(group.agrees for group in found.groups)
        print(printable(f"{found.method} agrees with the optimum in {agreed:,} tries."))

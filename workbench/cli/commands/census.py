"""`census`: a heuristic or a formulation on every small graph."""

import json
import shlex
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from workbench.cli import flags
from workbench.cli.console import log, print_json, print_table, progress, stoppable
from workbench.cli.counterexamples import MethodName, check_folder, print_findings
from workbench.instances.formatting import printable
from workbench.instances.spelling import as_flags
from workbench.instances.status import FAILED_VERDICTS
from workbench.options import names_of
from workbench.options.counterexamples import CensusOptions
from workbench.options.solving import LimitOptions

if TYPE_CHECKING:
    from workbench.validation.counterexamples.findings import Finding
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
    from workbench.report.failures import fields, files, wording
    from workbench.validation.counterexamples.census import Census

    check_folder(out, files.CENSUS_FILES, force)
    with stoppable():
        with progress(f"starting {method}") as show:
            options = flags.method_options(settings)
            found = failures.census(method, options=options, watch=show, **asked)
        if as_json:
            print_json(fields.census_fields(found))
        elif isinstance(found, Census):
            print_table("", *wording.size_table(found))
            print_findings(wording.leading_cases(found), found.faults, wording.OPTIMUM)
        else:
            _print_formulation(found, partial(_command, method, settings or [], asked))
        if found.status != "done":
            log.warning(f"the census is incomplete ({found.status})")
        if out is not None:
            files.write_files(out, written := files.census_files(found), files.CENSUS_FILES, force)
            log.info(f"Wrote {out / next(iter(written))}")
        elif isinstance(found, Census) and found.worst and not as_json:
            log.info("--out DIR writes these graphs, and a gallery of them.")
        if not isinstance(found, Census) and found.findings:
            raise Exit(1)


def _print_formulation(found: "FormulationCensus", command: Callable[["Finding"], str]) -> None:
    from workbench.report.failures import wording

    print_table("", ["graphs", "tries", "agrees", "unchecked", "failure"], found.groups)
    for place, finding in enumerate(found.findings):
        title = "\nAnother failure" if place else wording.TITLES["smallest"]
        lines = map(printable, [*str(finding).splitlines(), "  To repeat it:", command(finding)])
        print(f"{title}: {wording.size_text(finding.graph)}", *lines, sep="\n")
    if not found.findings:
        agreed = sum(group.agrees for group in found.groups)
        print(printable(f"{found.method} agrees with the optimum in {agreed:,} tries."))
    if found.ignores_resolution:
        print(f"It ignores or refuses other resolutions, and was judged at {found.resolution:g}.")


def _command(method: str, settings: list[str], asked: flags.Keywords, finding: "Finding") -> str:
    """The solve that failed. JSON keeps the vertices' names and order, on which that may depend."""
    from networkx import node_link_data

    from workbench.methods.user.calling import as_networkx

    data = node_link_data(as_networkx(finding.graph), edges="edges")
    text = shlex.quote(json.dumps(data, separators=(",", ":")))
    given = {"model": method, "resolution": finding.resolution}
    given |= {key: asked.get(key) for key in ["solver", *sorted(names_of(LimitOptions))]}
    if asked.get("objective", "modularity") != "modularity":
        given["objective"] = asked["objective"]
    if finding.verdict not in FAILED_VERDICTS:
        given["time_limit"] = asked.get("run_limit")
    words = [as_flags({k: v for k, v in given.items() if v is not None and v is not False})]
    words += [as_flags({"set": setting}) for setting in settings]
    if finding.graph.loops:  # a loop on every vertex would otherwise be dropped
        words.append(as_flags({"drop_loops": False}))
    return f"    printf %s {text} | workbench solve - {' '.join(words)}"

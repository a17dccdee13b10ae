"""`hunt`: the graph on which a heuristic does worst."""

from pathlib import Path
from typing import Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.console import log, print_json, progress, stoppable
from workbench.cli.counterexamples import MethodName, check_folder, print_findings
from workbench.instances.formatting import printable
from workbench.options.counterexamples import HuntOptions


def hunt(
    method: MethodName,
    *,
    asked: Annotated[flags.Keywords, HuntOptions],
    settings: flags.Settings = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Write the graphs that were found, and drawings of their partitions.",
        ),
    ] = None,
    force: flags.Force = False,
    as_json: flags.Json = False,
) -> None:
    """Search for a small graph on which a heuristic does badly.

    It reports the worst graph that it finds, and a smaller one on which the heuristic still fails.

    Example:
      workbench hunt mine.py:detect --time-limit 10
    """
    from workbench.api import failures
    from workbench.methods.user.objectives import resolve_objective
    from workbench.report.failures import fields, files, wording

    check_folder(out, files.HUNT_FILES, force)
    with stoppable():
        with progress(f"hunting for {asked['time_limit']:g} s") as show:
            options = flags.method_options(settings)
            found = failures.hunt(method, options=options, watch=show, **asked)
        if as_json:
            print_json(fields.hunt_fields(found))
        else:
            reference, cases = found.against or wording.OPTIMUM, wording.hunted_cases(found)
            worse = "less" if resolve_objective(asked["objective"]).maximised else "more"
            verdict = f"{'' if cases else 'never '}scored {worse} than"
            tried = f"Tried {found.graphs:,} graphs: {found.method} {verdict} {reference}."
            print(printable(tried), end="\n\n" if cases or found.faults else "\n")
            print_findings(cases, found.faults, reference)
        if out is not None:
            files.write_files(out, written := files.hunt_files(found), files.HUNT_FILES, force)
            log.info(f"Wrote {', '.join(written) or 'nothing'} in {out}")
        elif found.worst and not as_json:
            log.info("--out DIR writes these graphs, and pictures of the partitions.")

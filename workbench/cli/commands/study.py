"""`study`: the experiment in a study file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.studies import PerInstance, on_terminal
from workbench.instances.runtime.garbage import collection_paused
from workbench.options.studies import Execution, ReportOptions


def study(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE.toml",
            help="The study file, which lists the instances, methods and settings.",
        ),
    ],
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="The output folder, instead of the one that the study file gives."
        ),
    ] = None,
    *,
    options: Annotated[flags.Keywords, Execution, ReportOptions],
    per_instance: PerInstance = False,
    as_json: flags.Json = False,
) -> None:
    """Run or resume the study in a study file, and write its report.

    Example:
      workbench study paper.toml --jobs 2
    """
    with collection_paused():
        from workbench.api.studies import carry_out_file

    with on_terminal(as_json, per_instance) as terminal:
        carry_out_file(file, out, options, terminal)

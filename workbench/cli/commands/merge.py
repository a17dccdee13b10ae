"""`merge`: one store and report from several."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.studies import PerInstance, on_terminal
from workbench.options.studies import ReportOptions


def merge(
    folders: Annotated[
        list[Path],
        Argument(
            metavar="DIR", help="Output folders of `compare` or `study`. They are not changed."
        ),
    ],
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the joined store and report.")],
    *,
    options: Annotated[flags.Keywords, ReportOptions],
    force: Annotated[
        bool,
        Option(
            "--force", help="Replace another study's report, and accept helper files that differ."
        ),
    ] = False,
    per_instance: PerInstance = False,
    as_json: flags.Json = False,
) -> None:
    """Join the runs of several studies into one store and report.

    Example:
      workbench merge results more-results --out all-results
    """
    from workbench.api import studies

    with on_terminal(as_json, per_instance) as terminal:
        studies.merge(folders, out, force=force, watch=terminal, **options)

"""`report`: the reports again, from a store."""

import os
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.console import log
from workbench.cli.studies import PerInstance, on_terminal
from workbench.instances.errors import InputError
from workbench.options.studies import ReportOptions


def report(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="The output folder of `compare` or `study`.")
    ],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write the report in this folder, instead of beside the store."),
    ] = None,
    *,
    options: Annotated[flags.Keywords, ReportOptions],
    per_instance: PerInstance = False,
    as_json: flags.Json = False,
) -> None:
    """Write a study's report again from its stored runs.

    Example:
      workbench report results --baseline leiden
    """
    from workbench.api.studies import present
    from workbench.methods.user.file_states import STORE
    from workbench.report.folder import check_folder
    from workbench.study.storage.locking import locked
    from workbench.study.storage.store import open_store

    with open_store(folder, writing=False) as store:
        record = store.read()
    if out is not None:
        if (out / STORE).exists() and not out.samefile(folder):
            raise InputError(f"{out}: it holds another study and its report; choose another folder")
        check_folder(out)
    elif os.access(folder, os.W_OK):
        out = folder
    else:
        log.warning(f"{folder} is read-only, so no report is written; --out DIR puts it elsewhere")
    with on_terminal(as_json, per_instance) as terminal, locked(out) if out else nullcontext():
        present(record, out, ReportOptions(**options), terminal, afresh=True)

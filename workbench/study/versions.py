"""Stored runs that another version of the workbench made."""

from functools import cache
from importlib.metadata import version

from workbench.methods.method import MethodNote
from workbench.study.storage.rows import Row, made_on

CORRECTED = {("extremal", "0.1.0"): "it stopped its search earlier than the published method"}
"""Built-in methods that a version ran wrongly, and what was wrong."""


def other_version(row: Row) -> str:
    """The version that made the row, unless that is this one."""
    made_by = made_on(row.environment)[1]
    return "" if made_by == _this_version() else made_by


def known_fault(row: Row, note: MethodNote) -> str:
    """Why this row does not do its method justice, if a correction since says so."""
    name, made_by = note.address.partition("+")[0], made_on(row.environment)[1]
    fault = CORRECTED.get((name, made_by)) if note.kind == "built-in" else None
    return f"outdated: in version {made_by} {fault}; --refresh repeats the run" if fault else ""


@cache
def _this_version() -> str:
    return version("modularity-workbench")

"""What `census` and `hunt` share."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from workbench.cli.outputs import check_destination
from workbench.instances.formatting import printable

if TYPE_CHECKING:
    from workbench.validation.counterexamples.findings import Counterexample, Fault

METHOD_HELP = "A name from `workbench methods`, file.py:function, or command:TEMPLATE."


MethodName = Annotated[str, Argument(metavar="METHOD", help=METHOD_HELP)]


def check_folder(folder: Path | None, names: Sequence[str], force: bool) -> None:
    """Refuse a folder in which these files cannot or may not be written."""
    for path in [] if folder is None else [folder / name for name in names]:
        check_destination(path, force)


def print_findings(
    cases: Mapping[str, "Counterexample"], faults: Sequence["Fault"], reference: str
) -> None:
    """Each graph ready to paste, with what went wrong on it."""
    from workbench.report.failures.wording import TITLES, case_lines, case_text, fault_text, recipe

    blocks = [[f"No answer: {fault_text(fault)}", recipe(fault)] for fault in faults[:1]]
    shown: set[str] = set()
    for stem, case in cases.items():
        lines = [recipe(case), *case_lines(case, reference)[1:]]
        details = ["The same graph as above."] if case.graph6 in shown else lines
        blocks.append([f"{TITLES[stem]}: {case_text(case)}", *details])
        shown.add(case.graph6)
    if blocks:
        print("\n\n".join("\n  ".join(map(printable, block)) for block in blocks))

"""Showing a study as it goes, for `compare`, `study` and `report`."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from workbench.cli import flags
from workbench.cli.console import fail_at, log, print_json, print_rich, progress
from workbench.study.observer import ContradictionError, Observer

if TYPE_CHECKING:
    from workbench.study.plan import Study
    from workbench.study.runs import Record

READINGS_SHOWN = 30

PerInstance = Annotated[
    bool, Option("--per-instance", help="After the summary, print the results on each instance.")
]


class Terminal(Observer):
    """Prints the readings, the progress and the results."""

    def __init__(self, as_json: bool, per_instance: bool) -> None:
        self._as_json, self._per_instance, self.display = as_json, per_instance, ExitStack()
        self.failed_verdicts: list[str] = []
        super().__init__(None)

    def started(self, study: "Study") -> None:
        for graph in study.graphs[:READINGS_SHOWN]:
            flags.say_how_read(graph)
        if (more := len(study.graphs) - READINGS_SHOWN) > 0:
            log.info(f"... and {more} more; results.csv says how each was read")
        self.show = self.display.enter_context(progress("starting"))

    def finished(self, record: "Record") -> None:
        from workbench.report.table import results_frame
        from workbench.report.terminal import gap_table

        self.display.close()
        self.failed_verdicts = record.failed_verdicts
        if self._as_json:
            runs = results_frame(record.instances, record.methods).to_json(
                orient="records", double_precision=15
            )
            print_json(
                {"runs": json.loads(runs), "conflicts": record.conflicts, "missing": record.missing}
            )
        else:
            print_rich(gap_table(record, self._per_instance))
        self.show = self.display.enter_context(progress("finishing"))

    def written(self, folder: Path) -> None:
        self.display.close()
        log.info(f"Wrote {folder / 'report.html'} and {folder / 'results.csv'}")


@contextmanager
def on_terminal(as_json: bool, per_instance: bool) -> Iterator[Terminal]:
    """An observer for a study. Exit with 1 at a contradiction, or a formulation that is wrong."""
    terminal = Terminal(as_json, per_instance)
    try:
        with terminal.display:
            yield terminal
    except ContradictionError as error:
        fail_at(error.conflicts)
    if as_json:  # the table shows them too
        for line in terminal.failed_verdicts:
            log.error(f"WRONG FORMULATION: {line}")
    if terminal.failed_verdicts:
        raise Exit(1)

"""The terminal: results on standard output; notes and progress on standard error."""

import io
import json
import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

from typer import Exit

from workbench.instances.formatting import printable
from workbench.instances.runtime.clock import graceful_interrupt, interrupted
from workbench.instances.runtime.compiling import observing_compiler

log = logging.getLogger("workbench")

SECONDS_BETWEEN_LINES = 5.0


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno == logging.WARNING else ""
        # sys.stderr is looked up each time, because a live display replaces it.
        print(prefix + printable(record.getMessage()), file=sys.stderr)


class _Pipe(io.FileIO):
    def write(self, content: Any) -> int:
        try:
            return super().write(content)
        except BrokenPipeError:
            return memoryview(content).nbytes


def outlast_readers() -> None:
    """Let a command go on and write its files when a reader, such as `head`, has had enough."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) and not stream.isatty():
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            setattr(sys, name, io.TextIOWrapper(pipe, stream.encoding, line_buffering=True))


def show_notes() -> None:
    """Print what the library logs."""
    log.handlers = [_Notes()]
    log.setLevel(logging.INFO)
    log.propagate = False


@contextmanager
def progress(first: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that shows how work stands: live on a terminal, else now and then."""
    if sys.stderr.isatty():
        with _live_progress(first) as show_live:
            yield show_live
        return
    last = time.monotonic()

    def show(text: str) -> None:
        nonlocal last
        if time.monotonic() - last >= SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            log.info(text)

    yield show


@contextmanager
def _live_progress(first: str) -> Iterator[Callable[[str], None]]:
    """One line for the work, and a bar below it whenever that waits for the compiler.

    The bar has no end, since which kernels a run needs is known only as it calls them.
    """
    from rich.console import Console, Group
    from rich.live import Live
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    description = TextColumn("{task.description}", markup=False)
    work = Progress(SpinnerColumn(), TimeElapsedColumn(), description)
    compiler = Progress(BarColumn(bar_width=9), description)
    task, wait = work.add_task(printable(first)), compiler.add_task("", total=None, visible=False)
    numbers = count(1)

    def show_kernel(kernel: str | None) -> None:
        text = kernel and f"compiling inner loop {next(numbers)}, only this once: {kernel}"
        compiler.update(wait, description=text, visible=kernel is not None)

    display = Live(
        Group(work, compiler), console=Console(stderr=True), transient=True, refresh_per_second=10
    )
    with display, observing_compiler(show_kernel):
        yield lambda text: work.update(task, description=printable(text))


@contextmanager
def stoppable() -> Iterator[None]:
    """After Ctrl-C the block still shows and writes what it has, and the exit code is 130."""
    with graceful_interrupt():
        yield
        if interrupted():
            raise Exit(130)


def fail_at(conflicts: Sequence[str]) -> None:
    """Announce each contradiction among the runs and, if there is any, exit with 1."""
    for conflict in conflicts:
        log.error(f"CONFLICT: {conflict}")
    if conflicts:
        raise Exit(1)


def print_json(fields: Mapping[str, object]) -> None:
    """One object on one line."""
    print(json.dumps(fields, allow_nan=False))


def print_fields(fields: Mapping[str, object]) -> None:
    """A name and a value a line; values of None are left out."""
    width = max(map(len, fields))
    for name, value in fields.items():
        if value is not None:
            print(f"{name.replace('_', ' '):<{width}}  {printable(str(value))}")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A table whose cells are never taken for markup."""
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text

    columns = [Column(name, overflow="fold", no_wrap=i == 0) for i, name in enumerate(header)]
    table = Table(*columns, title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(str(cell)) for cell in row))
    print_rich(table)


def print_rich(renderable: object) -> None:
    """Print for the terminal's width, or for a generous one when the output is redirected."""
    from rich.console import Console

    Console(width=None if sys.stdout.isatty() else 120).print(renderable)


def cell_text(value: object) -> object:
    """Options as `key=value`, and a flag as yes or nothing."""
    if isinstance(value, dict):
        return " ".join(f"{key}={default}" for key, default in value.items())
    if value is None or isinstance(value, bool):
        return "yes" if value else ""
    return value

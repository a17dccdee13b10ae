"""The commands, and the exit code of each way that one can end."""

import atexit
import gc
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, NoReturn

import typer

from workbench.cli.commands import (
    align,
    analyze,
    census,
    cluster_graphs,
    compare,
    compile,
    cut,
    export,
    generate,
    hunt,
    info,
    instances,
    landscape,
    merge,
    methods,
    report,
    run,
    score,
    solve,
    study,
    sweep,
    verify,
)
from workbench.cli.console import outlast_readers, show_notes
from workbench.cli.flags import add_command
from workbench.cli.help import Commands, help_text
from workbench.instances.errors import InputError
from workbench.instances.formatting import printable
from workbench.instances.runtime.clock import sigterm_as_interrupt
from workbench.instances.spelling import as_flags, spelling

ABOUT = """Prove the optimum of modularity, and measure heuristics and formulations against it.

Examples:
  workbench compare karate --exact auto
  workbench solve --help
"""
SIDE_TOPICS = "Side topics"
COMMANDS: dict[str, Sequence[Callable[..., None]]] = {
    "Judge a heuristic": (
        compare.compare,
        study.study,
        report.report,
        merge.merge,
        run.run,
        score.score,
        census.census,
        hunt.hunt,
        landscape.landscape,
    ),
    "Compare formulations (see also compare --exact and solve --model)": (export.export,),
    "Prove an optimum": (solve.solve, verify.verify, sweep.sweep),
    "Graphs and set-up": (
        info.info,
        instances.instances,
        generate.generate,
        methods.methods,
        compile.compile,
    ),
    SIDE_TOPICS: (cut.cut, cluster_graphs.cluster_graphs, align.align),
}

app = typer.Typer(
    cls=Commands,
    help=help_text(ABOUT),
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for heading, commands in COMMANDS.items():
    for command in commands:
        add_command(app, command, heading)
app.add_typer(analyze.app, name="analyze", short_help=analyze.SUMMARY, rich_help_panel=SIDE_TOPICS)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("workbench", version("modularity-workbench"))
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    show_notes()


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 for an answer, 1 for a failed check, 2 for bad input and 130 when stopped."""
    if arguments is None:  # the process is ours
        atexit.register(gc.freeze)  # it need not search for garbage as it ends
        outlast_readers()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with sigterm_as_interrupt(), spelling(as_flags):
            app(arguments, prog_name="workbench")
    except InputError as error:
        _refuse(str(error))
    except MemoryError:
        _refuse("out of memory: the graph is too large for this method on this machine")


def _refuse(message: str) -> NoReturn:
    print(f"error: {printable(message)}", file=sys.stderr)
    sys.exit(2)

"""What the commands on structure share: flags, lists of names, and a graph to draw."""

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.console import log
from workbench.cli.outputs import check_drawable, check_plot
from workbench.instances.formatting import printable
from workbench.instances.wording import texts

if TYPE_CHECKING:
    from workbench.instances.graph import Graph

ROWS_SHOWN = 20

Seed = Annotated[int, Option(metavar="N", min=0, help="The seed for random choices.")]
TotalTime = Annotated[
    float | None, Option(metavar="S", help="The time limit in seconds for the whole analysis.")
]


def listed(names: Iterable[Hashable], between: str = ", ", most: int | None = None) -> str:
    """Names for the terminal."""
    every = texts(names)
    more = [f"... ({len(every):,} in all)"] if most is not None and len(every) > most else []
    return printable(between.join(every[:most] + more))


def note_cut_list(rows: int) -> None:
    """Say so if the terminal got only the start of a list."""
    if rows > ROWS_SHOWN:
        log.info(f"Showing {ROWS_SHOWN:,} of {rows:,}; --json gives them all.")


def read_to_draw(source: str, reading: flags.Reading, plot: Path | None, force: bool) -> "Graph":
    """Load a graph that `--plot` would draw vertex by vertex."""
    check_plot(plot, force)
    graph = flags.read_graph(source, reading)
    if plot is not None:
        check_drawable(graph, "leave out --plot")
    return graph

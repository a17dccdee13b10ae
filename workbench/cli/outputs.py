"""The files that commands write: their flags, the checks before the work, the writing."""

import os
import sys
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from workbench.cli.console import log
from workbench.instances.errors import InputError, file_errors
from workbench.instances.runtime.files import check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from workbench.instances.graph import Graph
    from workbench.instances.partition import Partition
    from workbench.instances.problem import Problem
    from workbench.methods.result import Result

PLOT_ENDINGS = (".png", ".svg", ".pdf")
WRITTEN = ("out", "plot", "hierarchy", "certificate")
HIERARCHY_ENDINGS = (".nwk", ".newick", ".tree", ".csv")


class PlotView(StrEnum):
    """What `--plot` draws."""

    GRAPH = "graph"
    COMMUNITIES = "communities"
    MATRIX = "matrix"
    LAYERS = "layers"
    DENDROGRAM = "dendrogram"


PartitionOut = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="Write the partition (.csv), or the graph with its communities (.graphml, .gexf, "
        ".gml).",
    ),
]


Hierarchy = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="Write the hierarchy as Newick (.nwk, .newick, .tree) or a SciPy linkage (.csv).",
    ),
]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw the result (.png, .svg, .pdf).")]
PlotKind = Annotated[
    PlotView | None,
    Option(
        metavar="KIND",
        help="What to draw: graph, communities, matrix, layers, or (with `run`) dendrogram. By "
        "default any layers, or else the graph, or the communities if the graph is too large.",
    ),
]


@dataclass(frozen=True)
class Outputs:
    """The files that were asked for. One that we cannot or may not write is refused."""

    out: Path | None
    verbatim: bool
    plot: Path | None
    kind: PlotView | None
    hierarchy: Path | None = None
    certificate: Path | None = None
    checkpoint: Path | None = None  # the prover writes it
    force: bool = False

    @property
    def need_hierarchy(self) -> bool:
        """Whether only a method with a hierarchy can supply them."""
        return self.hierarchy is not None or self.kind == PlotView.DENDROGRAM

    def __post_init__(self) -> None:
        if self.kind and not self.plot:
            raise InputError("--plot-kind needs --plot FILE")
        check_graph_file(self.out, self.force)
        check_plot(self.plot, self.force)
        check_file(self.hierarchy, HIERARCHY_ENDINGS, self.force)
        if self.certificate is not None and not self._continues:
            check_destination(self.certificate, self.force)
        named = [flag for flag in (*WRITTEN, "checkpoint") if getattr(self, flag)]
        for one, other in combinations(named, 2):
            if (path := getattr(self, one)).resolve() == getattr(self, other).resolve():
                raise InputError(f"{path}: --{one} and --{other} name the same file")

    def check_problem(self, problem: "Problem") -> None:
        """Refuse another problem's certificate, and a drawing of a graph that is too large."""
        if self.certificate is not None and self._continues:
            from workbench.api.certificates import check_replaceable

            check_replaceable(self.certificate, problem)
        if self.kind == PlotView.LAYERS and problem.graph.layers is None:
            raise InputError(f"{problem.graph.title}: it has no layers to draw")
        if self.kind == PlotView.GRAPH:
            check_drawable(problem.graph, "use --plot-kind communities or matrix")

    def write(self, result: "Result") -> None:
        """Write each file in one step."""
        if not result.partition.count:
            for path in filter(None, (getattr(self, flag) for flag in WRITTEN)):
                log.warning(f"{path} was not written, since there is no partition.")
            return
        if self.certificate is not None:
            from workbench.api.certificates import write_certificate

            write_certificate(result, self.certificate, self.force)
        if self.out is not None:
            _write_partition(result, self.out, self.verbatim)
        if self.hierarchy is not None:
            _write_hierarchy(result, self.hierarchy)
        if self.plot is not None:
            from workbench.report.result_figure import cheeger_figure

            swept = result.profile is not None
            write_plot(self.plot, cheeger_figure(result) if swept else result.plot(kind=self.kind))

    @property
    def _continues(self) -> bool:
        """A proof that goes on from a checkpoint may replace the certificate of its last run."""
        return not self.force and self.checkpoint is not None and os.path.lexists(self.checkpoint)


def check_file(path: Path | None, endings: Collection[str], force: bool) -> None:
    """Refuse an output file that we cannot or may not write, or whose ending names no format."""
    if path is None:
        return
    if path.suffix.lower() not in endings:
        raise InputError(f"{path}: to choose a format, end the name in {', '.join(endings)}")
    check_destination(path, force)


def check_plot(path: Path | None, force: bool) -> None:
    """Refuse, before the work starts, a picture that we cannot or may not write."""
    check_file(path, PLOT_ENDINGS, force)


def check_graph_file(path: Path | None, force: bool) -> None:
    """Refuse, before the work starts, a graph file that we cannot or may not write."""
    from workbench.instances.formats.writers import format_of

    if path is not None:
        format_of(path)
        check_destination(path, force)


def check_destination(path: Path, force: bool) -> None:
    """Refuse a place where no file can go, and without `force` one that is taken."""
    with file_errors(path, "write"):
        check_writable(path.parent)
        if path.is_dir():
            raise InputError(f"{path}: a folder, not a file")
        if path.exists() and not force:
            raise InputError(f"{path}: the file exists; pass --force to replace it")


def check_drawable(graph: "Graph", advice: str) -> None:
    """Refuse to draw a large graph vertex by vertex."""
    from workbench.drawing.partition import MOST_EDGES, MOST_VERTICES, drawable

    if not drawable(graph):
        raise InputError(
            f"{graph.title}: too large to draw (over {MOST_VERTICES:,} vertices or "
            f"{MOST_EDGES:,} edges); {advice}"
        )


def write_file(path: Path, content: str | bytes) -> None:
    """In one step, and say so."""
    write_atomically(path, content)
    log.info(f"Wrote {path}")


def write_plot(path: Path, figure: "Figure") -> None:
    """In the format that the name asks for."""
    from workbench.drawing.style import as_file

    write_file(path, as_file(figure, path.suffix[1:].lower()))


def _write_partition(result: "Result", path: Path, verbatim: bool) -> None:
    from workbench.instances.formats.partitions import partition_csv

    if path.suffix.lower() == ".csv":
        write_file(path, partition_csv(result.graph, result.partition, verbatim))
    else:
        write_or_print_graph(result.graph, result.partition, path, verbatim)


def _write_hierarchy(result: "Result", path: Path) -> None:
    from workbench.methods.result import hierarchy_of

    tree = hierarchy_of(result)
    if path.suffix.lower() == ".csv":
        write_table(path, tree.linkage().astype(int).tolist(), verbatim=True)
    else:
        write_file(path, tree.newick(result.graph.names) + "\n")


def write_or_print_graph(
    graph: "Graph", partition: "Partition | None", out: Path | None, verbatim: bool
) -> None:
    """In the format that the name asks for; without one, as an edge list on standard output."""
    from workbench.instances.formats.writers import graph_text, write_graph

    if out is None:
        sys.stdout.write(graph_text(graph, "edgelist", partition, verbatim))
    else:
        write_graph(graph, out, partition, verbatim)
        log.info(f"Wrote {out}")


def write_table(path: Path, rows: Iterable[Iterable[object]], verbatim: bool) -> None:
    """As a CSV file."""
    from workbench.instances.formats.spreadsheet import csv_cells

    lines = (",".join(csv_cells(map(str, row), verbatim)) + "\n" for row in rows)
    write_file(path, "".join(lines))

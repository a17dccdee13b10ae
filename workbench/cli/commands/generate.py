"""`generate`: write a generated graph."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from workbench.cli import flags
from workbench.cli.outputs import check_graph_file, write_or_print_graph

GraphOut = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="A .graphml, .gexf, .gml, .net, .csv or .txt file. Without it, edges are printed.",
    ),
]


def generate(
    spec: Annotated[
        str,
        Argument(metavar="GENERATOR", help="A generator from `workbench instances`."),
    ],
    out: GraphOut = None,
    force: flags.Force = False,
) -> None:
    """Generate a graph, and write it to a file or print it.

    Example:
      workbench generate lfr:nodes=200,mixing=0.3 --out lfr.graphml
    """
    from workbench.instances.generators import registry

    check_graph_file(out, force)
    graph = registry.generate(spec)
    flags.say_how_read(graph)
    write_or_print_graph(graph, None, out, verbatim=False)

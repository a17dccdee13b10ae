"""Commands about the paths in a graph: `betweenness` and `connectivity`."""

from heapq import nlargest
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from workbench.cli import analyses, flags
from workbench.cli.console import log, print_fields, print_json, print_table, progress
from workbench.cli.outputs import Plot, write_plot
from workbench.cli.results import about

if TYPE_CHECKING:
    from workbench.analysis.menger import Connectivity


def betweenness(
    source: flags.GraphSource,
    top: Annotated[
        int,
        Option(
            metavar="N", min=1, help="Show the N highest vertices and edges. --json gives them all."
        ),
    ] = 10,
    time_limit: analyses.TotalTime = None,
    plot: Plot = None,
    force: flags.Force = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Give the betweenness of each vertex and each edge.

    Example:
      workbench analyze betweenness karate --top 5
    """
    from workbench import analysis

    graph = analyses.read_to_draw(source, reading, plot, force)
    if graph.weighted:
        log.info("The length of a path is its number of edges; the weights are not used.")
    with progress(f"searching from each vertex of {graph.title}"):
        found = analysis.betweenness(graph, time_limit=time_limit)
    if as_json:
        edges = [[u, v, value] for (u, v), value in found.edges.items()]
        print_json(
            {**about(graph), "vertex_betweenness": found.vertices, "edge_betweenness": edges}
        )
    else:
        vertices = (((name,), value) for name, value in found.vertices.items())
        for title, noun, values in (
            ("Vertices", "vertex", vertices),
            ("Edges", "edge", found.edges.items()),
        ):
            highest = nlargest(top, values, key=lambda entry: entry[1])
            rows = [(analyses.listed(ends, " - "), f"{value:,.2f}") for ends, value in highest]
            print_table(title, [noun, "betweenness"], rows)
    if plot is not None:
        from workbench.report.structure.drawings import betweenness_figure

        write_plot(plot, betweenness_figure(graph, found))


def connectivity(
    source: flags.GraphSource,
    one: Annotated[str, Argument(metavar="SOURCE", help="The name of a vertex.")],
    other: Annotated[str, Argument(metavar="TARGET", help="The name of another vertex.")],
    plot: Plot = None,
    force: flags.Force = False,
    as_json: flags.Json = False,
    *,
    reading: flags.Reading,
) -> None:
    """Give disjoint paths and minimum cuts between two vertices.

    It also gives the maximum flow, with the weights as capacities.

    Example:
      workbench analyze connectivity karate 0 33
    """
    from workbench import analysis

    graph = analyses.read_to_draw(source, reading, plot, force)
    pair = analysis.connectivity(graph, one, other)
    if as_json:
        print_json({**about(graph), **vars(pair), "source": one, "target": other})
    else:
        _print_pair(pair, graph.weighted)
    if plot is not None:
        from workbench.report.structure.drawings import connectivity_figure

        write_plot(plot, connectivity_figure(graph, pair))


def _print_pair(pair: "Connectivity", weighted: bool) -> None:
    most = analyses.ROWS_SHOWN
    edge_cut, flow_cut = (
        analyses.listed((f"{u} - {v}" for u, v in cut), most=most) or "none"
        for cut in (pair.edge_cut, pair.flow_cut)
    )
    vertex_cut = [analyses.listed(pair.vertex_cut, most=most)] * bool(pair.vertex_cut)
    print_fields(
        {
            "vertex connectivity": pair.vertex_connectivity,
            "vertex cut": " and ".join(vertex_cut + ["their own edge"] * pair.adjacent) or "none",
            "edge connectivity": pair.edge_connectivity,
            "edge cut": edge_cut,
            "maximum flow": f"{pair.max_flow:.12g}",
            "lightest cut": flow_cut if weighted else None,
        }
    )
    for shared, paths in (("inner vertex", pair.vertex_paths), ("edge", pair.edge_paths)):
        if paths:
            print(f"\nPaths that share no {shared}")
            print(*(f"  {analyses.listed(path, ' - ')}" for path in paths[:most]), sep="\n")
            analyses.note_cut_list(len(paths))

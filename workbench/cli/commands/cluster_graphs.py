"""`cluster-graphs`: cluster a set of graphs."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import workbench
from workbench.cli import analyses, flags
from workbench.cli.console import log, print_fields, print_json, progress
from workbench.cli.outputs import Plot, check_file, check_plot, write_plot, write_table
from workbench.instances.formatting import printable
from workbench.options.graph_sets import ClusterOptions

if TYPE_CHECKING:
    from workbench.analysis.graphclust.clusters import GraphClusters
    from workbench.instances.graph import Digraph

READINGS_SHOWN = 3


def cluster_graphs(
    sources: Annotated[
        list[str],
        Argument(
            metavar="GRAPH",
            help="Graphs, folders of graphs, or graph6 files that hold many graphs.",
        ),
    ],
    *,
    options: Annotated[flags.Keywords, ClusterOptions],
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the clusters (.csv).")] = None,
    plot: Plot = None,
    force: flags.Force = False,
    verbatim: flags.Verbatim = False,
    as_json: flags.Json = False,
    reading: flags.Reading,
) -> None:
    """Cluster a set of graphs by their substructures (GraphClust).

    The direction of arcs counts only with --directed.

    Example:
      workbench cluster-graphs graphs/ --clusters 2
    """
    from workbench.analysis.graphclust.sources import load_set

    check_file(out, (".csv",), force)
    check_plot(plot, force)
    graphs: list[Digraph] = []

    def read(show: Callable[[str], None]) -> Iterator["Digraph"]:
        """One at a time, so that bad options are refused before any graph is read."""
        for graph in load_set(sources, **reading):
            graphs.append(graph)
            show(f"read {len(graphs):,} graphs")
            if len(graphs) <= READINGS_SHOWN:
                log.info(f"{graph.title}: {graph.reading}")
            yield graph
        if len(graphs) > READINGS_SHOWN:
            log.info(f"Read {len(graphs):,} graphs; --json says how each was read.")

    with progress("reading") as show:
        directed = bool(reading["directed"])
        found = workbench.cluster_graphs(read(show), directed=directed, watch=show, **options)
    if as_json:
        print_json(_cluster_fields(found, graphs))
    else:
        _print_clusters(found)
    if out is not None:
        rows = zip(found.names, found.labels.tolist(), strict=True)
        write_table(out, [("graph", "cluster"), *rows], verbatim)
    if plot is not None:
        from workbench.report.structure.graph_clusters import clusters_figure

        write_plot(plot, clusters_figure(found))


def _cluster_fields(found: "GraphClusters", graphs: list["Digraph"]) -> dict[str, object]:
    clusters = [
        {
            "graphs": cluster.graphs,
            "diameter": cluster.diameter,
            "traits": [
                {"name": str(shape), **shape._asdict(), "inside": inside, "outside": outside}
                for shape, inside, outside in cluster.traits
            ],
        }
        for cluster in found.clusters
    ]
    return {
        "graphs": found.names,
        "labels": found.labels.tolist(),
        "substructures": len(found.substructures),
        "clusters": clusters,
        "readings": [graph.reading for graph in graphs],
    }


def _print_clusters(found: "GraphClusters") -> None:
    print_fields(
        {
            "graphs": len(found.names),
            "substructures": len(found.substructures),
            "clusters": len(found.clusters),
        }
    )
    for number, (graphs, diameter, traits) in enumerate(found.clusters[: analyses.ROWS_SHOWN]):
        print(f"\ncluster {number}, diameter {diameter:.4g}: {analyses.listed(graphs, most=5)}")
        for shape, inside, outside in traits:
            print(
                f"  {printable(str(shape))}: {inside:,.1f} per graph, against {outside:,.1f} in "
                "the others"
            )
    analyses.note_cut_list(len(found.clusters))
